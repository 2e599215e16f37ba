# Tables that have a column for each age.

#' The row that has ages across its columns
#' @param cells Character matrix, the top of a grid.
#' @return A list of the `row` and the `columns`, or `NULL`.
#' @noRd
find_ages_across <- function(cells) {
  # A header lies above the rows that are full of numbers.
  cells <- cells[cumsum(rowSums(is_number_text(cells)) >= 3L) <= 3L, , drop = FALSE]
  ages <- array(try_ages(c(cells))$age, dim(cells))
  ages[which(ages %% 1 != 0 | ages > oldest_age)] <- NA
  for (row in which(rowSums(!is.na(ages)) >= 3L)) {
    columns <- which(!is.na(ages[row, ]))
    steps <- diff(ages[row, columns])
    if (all(steps < 0)) steps <- -steps
    worded <- mean(!is_number_text(cells[row, columns])) > 0.5 && mean(steps > 0) > 0.6
    run <- length(steps) >= 9L && max(ages[row, columns]) >= 40 && mean(steps %in% c(1, 4, 5)) > 0.9
    # Tables that lie side by side have several ages in a row too, but with values between them.
    filled <- nzchar(cells[row, ]) |
      colSums(is_number_text(cells[-seq_len(row), , drop = FALSE])) > 0L
    if ((worded || run) && mean(diff(cumsum(filled)[columns]) == 1L) > 0.5) {
      return(list(row = row, columns = columns))
    }
  }
  NULL
}

#' As `find_ages_across()`, for ages inside headings such as "deaths_0", "M85p" or "Age 5-9 men"
#' @return Its list, with the `labels` of the ages and the `stems` that remain, for all columns.
#' @noRd
find_ages_in_headings <- function(cells) {
  cells <- utils::head(cells, 30L)
  age <- "<? ?[0-9]{1,3}(?:[-_][0-9]{1,3}|[+]|p(?:lus)?\\b)?"
  pattern <- sprintf("^([^0-9<]*?)[ _.:]*(%s)[ _.:]*([^0-9]*)$", age)
  inside <- grepl(pattern, cells, perl = TRUE) & !is_number_text(cells)
  labels <- replace(cells, inside, sub(pattern, "\\2", cells[inside], perl = TRUE))
  stems <- array("", dim(cells))
  stems[inside] <- trim(sub(pattern, "\\1 \\3", cells[inside], perl = TRUE))
  for (row in which(rowSums(inside) >= 5L)) {
    stem <- stems[row, ]
    columns <- which(inside[row, ] & stats::ave(seq_along(stem), stem, FUN = length) >= 5L)
    ages <- try_ages(labels[row, columns[stem[columns] == stem[columns[1L]]]])$age
    if (length(columns) && !anyNA(ages) && max(ages) >= 40 && !is.unsorted(ages)) {
      labels <- replace(cells[row, ], columns, labels[row, columns])
      stem[-columns] <- NA
      return(list(row = row, columns = columns, labels = labels, stems = stem))
    }
  }
  NULL
}

#' The columns of numbers among and beside the ages
#' @param headings Character, the row of the ages.
#' @param ages Integer, the columns whose headings are ages.
#' @param numeric Logical, the columns that hold numbers.
#' @return A list of the `columns` to turn, the `spare` ones among them, which are probably no ages,
#'   and the column that is `ambiguous` as a key.
#' @noRd
columns_to_turn <- function(headings, ages, numeric) {
  index <- seq_along(headings)
  classes <- try_ages(headings[ages])
  labelled <- is_total_label(headings) | is_word_for(headings, "no_age")
  free <- numeric & !labelled & !is_key_heading(headings) & !is_age_heading(headings)
  # An unknown heading may be the class that is missing at either end.
  before <- free & index == min(ages) - 1L & classes$age[1L] > 0 & nzchar(headings)
  infants <- before & min(classes$age) <= 5
  oldest <- free & index == max(ages) + 1L & !Inf %in% classes$width[length(ages)] &
    nzchar(headings)
  between <- numeric & index > min(ages) & index < max(ages)
  # Keys stand behind the ages if none stands before them.
  first_key <- which(!(index %in% ages | labelled & numeric | infants))[1L]
  spare <- numeric & index > max(ages) & !labelled & !oldest & isTRUE(first_key < min(ages))
  list(
    columns = which(index %in% ages | labelled & numeric | infants | oldest | between | spare),
    spare = which(spare), ambiguous = which(before & !infants)
  )
}

refuse_repeated_ages <- function(file, headings) {
  stop_file(
    file, NULL, if (any(has_words(fold_text(headings), "part_of_year"))) {
      paste(
        "it holds weekly or monthly data, with each age in several columns. A life table needs",
        "whole years: use the publisher's yearly deaths and population."
      )
    } else {
      "each age heads several columns. Add a row above them that says what each block holds."
    }
  )
}

# From a column for each age to a row for each, under the headings "age" and "value".
turn_ages <- function(grid) {
  top <- grid_cells(top_rows(grid))
  words <- top[!is_number_text(top)]
  found <- find_ages_across(top) %||% if (!any(is_age_heading(words[!hides_count(words)]))) {
    find_ages_in_headings(top)
  }
  if (is.null(found)) {
    return(grid)
  }
  body <- grid_rows(grid, -seq_len(found$row))
  cells <- grid_cells(body, seq_len(grid_width(grid)))
  values <- cells[, found$columns, drop = FALSE]
  repeated <- colSums(t(values) != top[found$row, found$columns]) == 0L
  numbers <- rowSums(is_number_text(values) | hides_count(values)) > 0L & !repeated
  inside <- cumsum(numbers) > 0L & seq_along(numbers) <= max(which(numbers), 0L)
  data <- inside & !repeated & rowSums(values != "") > 0L
  if (!any(data)) {
    return(grid)
  }
  headings <- found$labels %||% top[found$row, ]
  numeric <- colSums(is_number_text(cells[data, seq_along(headings), drop = FALSE])) > 0L
  turned <- columns_to_turn(headings, found$columns, numeric)
  columns <- turned$columns
  values <- cells[, columns, drop = FALSE]
  if (sum(data) * length(columns) > grid_limits$rows) stop_at_limit(grid$file, NULL, "rows")
  check_field_counts(grid_rows(body, data), max(found$columns), grid$count[found$row])

  keys <- setdiff(seq_len(min(found$columns)), columns)
  if (!length(keys)) keys <- setdiff(seq_along(headings)[-seq_len(max(found$columns))], columns)
  for (key in keys) {
    cells[data, key] <- carry_on(cells[data, key], nzchar(cells[data, key]), "")
  }
  above <- top[seq_len(found$row - 1L), , drop = FALSE]
  # What a heading says beside its age is a caption, or else the name of the values.
  stems <- unique(stats::na.omit(found$stems))
  spans <- spanning_rows(above, columns)
  if (length(stems) > 1L) {
    spans <- rbind(spans, carry_on(found$stems, otherwise = stems[1L])[columns])
  }
  if (!nrow(spans) && mean(duplicated(headings[found$columns])) >= 0.5) {
    refuse_repeated_ages(grid$file, headings)
  }
  name <- c(intersect(if (length(stems) == 1L) name_headings(t(stems)), value_columns), "value")[1L]
  captions <- !data & !repeated & seq_along(data) < max(which(data))
  rows <- rep(seq_along(data), ifelse(data, length(columns), captions))
  long <- matrix("", length(rows), length(keys) + nrow(spans) + 2L)
  long[!data[rows], 1L] <- join_cells(cells[captions, , drop = FALSE])
  long[data[rows], ] <- cbind(
    cells[rows[data[rows]], keys, drop = FALSE],
    t(spans)[rep(seq_along(columns), sum(data)), , drop = FALSE],
    headings[columns], c(t(values[data, , drop = FALSE]))
  )
  # The corner may be headed "Year\Age".
  corner <- sub("\\\\.*", "", top[found$row, keys])
  header <- c(replace(corner, is_age_heading(corner), ""), character(nrow(spans)), "age", name)
  title <- matrix("", nrow(above), ncol(long))
  title[, 1L] <- join_cells(above)
  lines <- c(grid$line[seq_len(found$row)], body$line[rows])
  grid$reshaped <- TRUE
  grid$spare <- headings[turned$spare]
  grid$ambiguous <- headings[turned$ambiguous]
  cells_grid(rbind(title, header, long), lines, grid)
}

# The rows above the ages that give some of their columns one caption, and others another.
spanning_rows <- function(above, columns) {
  above <- above[, columns, drop = FALSE]
  several <- apply(above, 1L, function(row) nzchar(row[1L]) && length(setdiff(row, "")) > 1L)
  spans <- above[as.logical(several), , drop = FALSE]
  for (row in seq_len(nrow(spans))) spans[row, ] <- carry_on(spans[row, ], nzchar(spans[row, ]))
  spans
}
