# Where the ages, the header and the title of a grid are.

oldest_age <- 200

#' Find the header of a grid
#' @param grid A grid.
#' @param age The age column's heading or position, or `NULL` to look for it.
#' @return `NULL` if there is no table. Else a list of the column `age`; the rows of the `header`
#'   and the `title`; the header's `last` row (or 0), the rows above it (`captions`) and the `first`
#'   under it; the `cells` above that; and the lines of the `title_text`.
#' @noRd
find_header <- function(grid, age = NULL) {
  cells <- grid_cells(top_rows(grid))
  number <- is_number_text(cells)
  # "x" may be a heading and "<5" an age, but not to the right of an age.
  hidden <- hides_count(cells)
  if (any(hidden)) {
    aged <- array(try_ages(c(cells))$age <= oldest_age, dim(cells)) %in% TRUE
    first <- max.col(cbind(array(aged, dim(cells)), TRUE), "first")
    hidden <- hidden & col(cells) > first
  }
  value <- number | hidden | cells %in% c(".", "..", ":")
  headed <- headed_ages(cells, value, age)
  start <- Find(function(start) start$plausible, headed)
  if (is.null(start) && is.null(age)) start <- unheaded_ages(cells, value)
  # A column that is headed as ages and holds none is taken last, so that its fault is reported.
  start <- start %||% if (length(headed)) headed[[1L]]
  if (!is.null(start)) header_rows(cells, number, start, grid$sep == " ")
}

# The ages in a column, where other numbers stand beside them.
ages_beside_values <- function(cells, value, column) {
  replace(try_ages(cells[, column])$age, rowSums(value) <= value[, column], NA)
}

# The columns with a heading for ages: for each, the rows of its `heading` and `first` age.
headed_ages <- function(cells, value, age) {
  heading <- array(FALSE, dim(cells))
  if (is.null(age)) heading[!value] <- is_age_heading(cells[!value])
  if (is.character(age)) heading[] <- fold_text(cells) == fold_text(age)
  columns <- if (is.numeric(age)) age[age <= ncol(cells)] else which(colSums(heading) > 0L)
  # "x", or a code, is the age only for want of a better heading.
  only_x <- vapply(columns, function(j) all(cells[heading[, j], j] %in% c("x", "X")), NA)
  only_code <- vapply(columns, function(j) all(is_code_heading(cells[heading[, j], j])), NA)
  found <- lapply(utils::head(columns[order(only_x, only_code)], 20L), function(column) {
    ages <- ages_beside_values(cells, value, column)
    above <- if (is.numeric(age)) 0L else which(heading[, column])
    # Labels may repeat their heading, as in "Age, all ages".
    repeats <- startsWith(cells[, column], paste0(cells[above[1L], column], ", "))
    above <- setdiff(above, which(repeats))
    rows <- which(!is.na(ages) & seq_along(ages) > min(above))
    if (length(rows)) {
      list(
        age = column, first = rows[1L], heading = max(above[above < rows[1L]]),
        plausible = mean(ages[rows] %% 1 == 0 & ages[rows] <= oldest_age) > 0.5
      )
    }
  })
  Filter(length, found)
}

# Without a heading, ages show themselves by their words ("5 years"), or as the only run of numbers
# that goes up like ages and does not start at 1, as the numbers of rows do.
unheaded_ages <- function(cells, value) {
  found <- lapply(seq_len(min(ncol(cells), 20L)), function(column) {
    ages <- ages_beside_values(cells, value, column)
    rows <- which(ages %% 1 == 0 & ages <= oldest_age)
    steps <- diff(ages[rows][c(TRUE, diff(ages[rows]) != 0)])
    worded <- sum(!value[rows, column]) >= 3L && isTRUE(mean(steps > 0) > 0.5)
    run <- length(steps) >= 9L && mean(steps %in% c(1, 4, 5)) > 0.8 && ages[rows[1L]] != 1
    # Labels in an unknown language may be the real ages.
    rivals <- run && any(grepl("^[0-9]", cells[rows, ], perl = TRUE) & !value[rows, ])
    if (worded || run && !rivals) {
      list(age = column, first = rows[1L], heading = 0L, worded = worded)
    }
  })
  found <- Filter(length, found)
  Find(function(start) start$worded, found) %||% if (length(found) == 1L) found[[1L]]
}

#' @param start A list of the `age` column, and the rows of its `heading` (or 0) and `first` age.
#' @param by_blanks Flag: whether blanks separate the cells, which then do not line up.
#' @noRd
header_rows <- function(cells, number, start, by_blanks) {
  age <- start$age
  filled <- rowSums(cells != "")
  first <- first_data_row(cells, number, start)
  # The captions of the first block, such as its period, belong to the body.
  rows <- seq_len(first - 1L)
  beyond_age <- rowSums(cells[rows, -seq_len(age), drop = FALSE] != "") > 0L
  wide <- rows[filled[rows] > 1L | beyond_age]
  if (length(wide) > 1L && is_block_caption(cells, max(wide), age)) wide <- wide[-length(wide)]
  lowest <- max(start$heading, wide, 0L)
  if (lowest > 0L && first - lowest <= 4L) first <- lowest + 1L
  top <- if (start$heading > 0L) start$heading else first - 1L
  header <- rows[rows >= top & rows < first]
  if (!by_blanks && top > 1L) {
    full <- filled[top - 1L] >= max(filled[start$first] - 1L, 3L)
    header <- extend_header(cells, c(if (full) top - 1L, header), age)
  }
  title <- rows[rows < top]
  last <- max(header, 0L)
  list(
    age = age, header = header, title = title, last = last, first = first,
    captions = setdiff(union(title, header), last),
    title_text = join_cells(cells[setdiff(title, header), , drop = FALSE]),
    cells = cells[seq_len(first - 1L), , drop = FALSE]
  )
}

# Whether a row names the sex or the period of the first block, though it has more than its first
# cell: later blocks have a row like it, or it starts with a period and heads no values.
is_block_caption <- function(cells, row, age) {
  filled <- cells != ""
  alike <- which(colSums(t(filled) != filled[row, ]) == 0L & seq_len(nrow(cells)) >= row)
  alike <- alike[alike == row | is.na(try_ages(cells[alike, age])$age)]
  text <- unique(join_cells(cells[alike, , drop = FALSE]))
  keyed <- !is.na(stated_sex(text)) | !is.na(caption_period(text))
  rest <- cells[row, -1L]
  noted <- !is.na(try_years(cells[row, 1L])$year) && !any(is_bare_heading(rest))
  keyed[1L] && (noted || any(keyed[-1L])) &&
    all(is.na(name_headings(t(rest))) & !is_age_heading(rest))
}

# A row above the first age that has values like it is data too, with a total or a fault for its
# age. Years are a header, however.
first_data_row <- function(cells, number, start) {
  rows <- seq_len(start$first - 1L)
  columns <- setdiff(which(number[start$first, ]), start$age)
  above <- cells[rows, columns, drop = FALSE]
  values <- rowSums(number[rows, columns, drop = FALSE])
  years <- array(try_years(c(above))$year, dim(above))
  # Counts may have four digits too, but they jump about, and stand under headings of their own.
  headings <- cells[start$heading, columns]
  label <- cells[rows, start$age]
  counted <- rowSums(years < 1600L | years > 2200L, na.rm = TRUE) > 0L |
    start$heading > 0L & all(nzchar(headings)) & !anyDuplicated(headings) & nzchar(label) &
      !is_age_heading(label) & !is_word_for(label, "unit") & !is_word_for(label, "year")
  years <- rowSums(!is.na(years)) * !counted
  numbered <- colSums(t(above) != seq_along(columns)) == 0L & start$heading == 0L
  data <- values > length(columns) / 2 & values > years & !numbered
  # The first ages may have only marks for values.
  younger <- try_ages(label)$age < try_ages(cells[start$first, start$age])$age
  data <- data | values == 0L & younger %in% TRUE
  if (start$heading > 0L) {
    return(min(start$first, rows[data & rows > start$heading]))
  }
  max(rows[!data], 0L) + 1L
}

# A header that names no values takes in the rows above it, if one of them does. Titles start on
# the left, and are not taken in.
extend_header <- function(cells, header, age) {
  names_values <- function(rows) {
    any(name_headings(heading_words(cells[rows, , drop = FALSE], age)) %in% value_columns)
  }
  rows <- header
  while (!names_values(rows)) {
    above <- rows[1L] - 1L
    left <- cells[above, seq_len(age)]
    if (above < 1L || length(rows) > 5L || any(nzchar(left) & !is_age_heading(left))) {
      return(header)
    }
    rows <- c(above, rows)
  }
  rows
}

#' A header as its columns are named from it
#'
#' A row of units ("no.", "years") names nothing. A heading over sexes or periods spans them all.
#' @param headings Character matrix.
#' @param age Number of the age column.
#' @noRd
heading_words <- function(headings, age) {
  last <- nrow(headings)
  if (last < 2L) {
    return(headings)
  }
  columns <- seq_len(ncol(headings))[-seq_len(age)]
  # Before the ages, "years" with nothing above it heads a key.
  under_words <- seq_len(ncol(headings)) < age & nzchar(headings[last - 1L, ])
  units <- c(which(under_words), columns)
  headings[last, units[is_word_for(headings[last, units], "unit")]] <- ""
  spanned <- is_bare_heading(headings[last, columns])
  for (row in seq_len(last - 1L)) {
    cells <- headings[row, columns]
    headings[row, columns] <- carry_on(cells, nzchar(cells) | !spanned, "")
  }
  headings
}

#' Each value carried on to the elements after it
#' @param given Logical, the elements that have a value of their own.
#' @param otherwise The value before the first of them.
#' @noRd
carry_on <- function(x, given = !is.na(x), otherwise = NA) {
  c(otherwise, x)[cummax(seq_along(x) * given) + 1L]
}

# A heading that is only a period or a sex.
is_bare_heading <- function(text) {
  !is.na(try_years(text)$year) | !is.na(standard_sex(sub("[.:]$", "", text, useBytes = TRUE)))
}

# A title may explain the symbols of the header: "S(x)" takes the words of "Survivors S(x) at x".
with_legend <- function(headings, title) {
  symbol <- grepl("^[A-Za-z]\\(x[^)]*\\)$", headings, perl = TRUE)
  lines <- gsub(" ", "", title, fixed = TRUE)
  for (text in unique(headings[symbol])) {
    at <- grep(gsub(" ", "", text, fixed = TRUE), lines, fixed = TRUE)
    if (length(at) == 1L && is.na(stated_sex(title[at], "total"))) {
      headings[headings == text] <- title[at]
    }
  }
  headings
}

# How to name a column of ages that was not found. Only one that looks like ages is proposed.
age_advice <- function(grid) {
  cells <- grid_cells(top_rows(grid))
  likely <- Find(x = seq_len(min(ncol(cells), 20L)), function(column) {
    ages <- try_ages(unique(cells[, column]))$age
    ages <- ages[which(ages %% 1 == 0 & ages <= 130)]
    length(ages) >= max(2, length(unique(cells[, column])) / 2) && ages[1L] != 1 &&
      !is.unsorted(ages)
  })
  if (is.null(likely)) {
    return("If it has one, give that as `age` in `columns`, or translate its labels with `labels`.")
  }
  paste0("Name it by its heading or position, as in `columns = c(age = ", likely, ")`.")
}
