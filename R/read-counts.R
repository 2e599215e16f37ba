# What only counts need: marks that hide small ones, Lexis triangles, thousands, and their date.

hides_count <- function(cells) {
  labels <- unique(as.vector(cells))
  short <- labels[nchar(labels, "bytes") <= 20L & !is_number_text(labels)]
  `dim<-`(cells %in% short[has_words(fold_text(short), "suppressed", "^", "$")], dim(cells))
}

# The `least` and the `most` that marks such as "<5", "1-4" or "5 or fewer" allow; else `NA`.
mark_limits <- function(marks) {
  text <- gsub(" ", "", fold_text(marks), fixed = TRUE)
  below <- grepl("^(<|lessthan|fewerthan|under)[0-9]+$", text, perl = TRUE)
  up_to <- grepl("^(<=[0-9]+|[0-9]+or(fewer|less))$", text, perl = TRUE)
  range <- grepl("^[0-9]+(-|to)[0-9]+$", text, perl = TRUE)
  text[!(below | up_to | range)] <- NA
  most <- as.double(sub(".*?([0-9]+)[a-z]*$", "\\1", text, perl = TRUE)) - below
  first <- as.double(sub("[^0-9].*", "", text, perl = TRUE))
  # Offices show a count of zero, unless their range includes it.
  list(least = ifelse(range, first, pmin(1, most)), most = most)
}

# How to use the counts that some `marks` hide. The advice follows `opening`.
suppressed_advice <- function(marks = NA, opening = "If such counts are suppressed") {
  limits <- unlist(mark_limits(marks))
  stated <- !anyNA(limits)
  paste0(
    opening, ", give ", if (stated) "their range" else "the range that the publisher states",
    ", as in `fit_series(pool = , suppressed = c(", toString(range(if (stated) limits else 1:9)),
    "))`."
  )
}

# The cells of some columns that are no numbers.
worded_cells <- function(grid, columns) {
  rows <- count_cells(grid, columns)$numbers < length(columns)
  cells <- grid_cells(grid_rows(grid, rows), columns)
  cells[!is_number_text(cells)]
}

#' Tell of the counts that are missing because marks stand for them
#' @param grid A grid of data rows.
#' @param columns Integer, its columns of counts.
#' @noRd
report_marks <- function(grid, columns) {
  cells <- worded_cells(grid, columns)
  marks <- cells[hides_count(cells)]
  if (length(marks)) {
    # A word for a missing value is no surprise.
    tell <- if (all(marks %in% missing_marks())) note_file else warn_file
    tell(
      grid$file, length(marks), if (length(marks) > 1L) " counts are" else " count is",
      " suppressed (", enumerate(quote_text(unique(marks))), ") and read as NA. ",
      suppressed_advice(unique(marks), "For the deaths of small areas")
    )
  }
  dashes <- cells[cells %in% c("-", "\u2013", "\u2014")]
  if (length(dashes)) {
    note_file(
      grid$file, "dashes stand for ", length(dashes), " of the counts, and are read as NA. ",
      "If they mean none, add ", labels_call(unique(dashes), "0"), "."
    )
  }
}

#' The decimal mark of counts such as 1.234, which do not show it themselves
#'
#' They are whole if totals or other columns show it, or many counts have no mark.
#' @param grid,whole The grid of the counts, and one that has their totals too.
#' @param columns Integer, the columns of counts.
#' @return `NULL` if the counts do show it, or nothing does.
#' @noRd
decimal_of_counts <- function(grid, whole, columns) {
  find_mark <- function(grid, columns) core(rs_decimal_mark(grid$pointer, grid$row, columns))
  at <- find_mark(grid, columns)$ambiguous
  if (is.null(at) || grid$sep %in% c(",", "")) {
    return(NULL)
  }
  cells <- grid_cells(grid, columns)
  decimal <- if (grepl(".", cells[at], fixed = TRUE)) "," else "."
  marks <- lapply(list(columns, seq_len(grid_width(grid))), find_mark, grid = whole)
  if (decimal %in% unlist(lapply(marks, `[[`, "mark"))) {
    return(decimal)
  }
  if (sum(grepl("^[1-9][0-9]{0,2}$", cells, perl = TRUE)) >= max(5, 0.02 * length(cells))) {
    warn_file(
      grid$file, quote_text(cells[at]), " is read as a whole number with a thousands mark, as ",
      "other counts are whole. Confirm it with `decimal = \"", decimal, "\"`."
    )
    decimal
  }
}

#' Sum the two Lexis triangles of each year and age
#' @param stacked A list from `stack_tables()`.
#' @noRd
sum_stacked_triangles <- function(stacked, file) {
  counts <- intersect(names(stacked$known), value_columns)
  halves <- if (all(counts %in% count_columns)) triangle_columns(c(stacked$known, stacked$others))
  if (!length(halves)) {
    return(stacked)
  }
  others <- Filter(Negate(is.double), stacked$others[!names(stacked$others) %in% halves])
  keys <- stacked$known[!names(stacked$known) %in% counts]
  # What differs in every row, such as its number, is no key.
  telling <- telling_columns(
    c(keys[names(keys) != "age"], stacked$others[halves[1L]]), others, keys$age
  )
  id <- key_ids(c(keys, others[telling]))
  first <- which(!duplicated(id))
  once <- character()
  for (name in counts) {
    values <- stacked$known[[name]]
    # A file may give the people of the whole age beside each triangle, or beside one.
    whole <- name != "deaths" && all(values == values[first][id], na.rm = TRUE)
    given <- !is.na(values)
    values <- if (whole) values[given][match(id, id[given])] else rowsum(values, id)[id]
    stacked$known[[name]] <- values
    if (whole) once <- c(once, name)
  }
  note_file(
    file, "the Lexis triangles in ", enumerate(halves, "`"), " are summed by year and age.",
    if (length(once)) paste0(" `", once[1L], "` is the same in both, and is taken once.")
  )
  stacked$known <- lapply(stacked$known, `[`, first)
  stacked$others <- as.list(columns_by_group(others, id))
  stacked$line <- stacked$line[first]
  stacked
}

#' Bring counts to the unit of one person
#' @param table A data frame.
#' @param plan,title The plan of its columns, and the text above them.
#' @param per As in `read_life_table()`.
#' @return A list of the `table`, and whether the unit of its counts is `settled`.
#' @noRd
rescale_counts <- function(table, plan, title, per, file) {
  held <- intersect(names(table), value_columns)
  counts <- intersect(held, count_columns)
  if (!is.null(per) && !any(c("qx", "mx") %in% held)) {
    alone <- identical(held, counts) && length(held) == 1L
    warn_if_ignored(per = !alone, why = "the file holds neither rates nor one kind of counts")
    if (alone) table[[held]] <- in_persons(table[[held]], per)
    return(list(table = table, settled = alone))
  }
  settled <- FALSE
  for (name in counts) {
    text <- fold_text(c(plan$heading[plan$name %in% name], if (length(held) == 1L) title))
    fractions <- any(table[[name]] %% 1 != 0, na.rm = TRUE)
    coded <- fractions & has_words(text, "thousands_code", "^", "$")
    if (any(has_words(text, "thousands") | coded)) {
      table[[name]] <- in_persons(table[[name]], 1000)
      settled <- TRUE
      note_file(
        file, "`", name, "` is in thousands, and was multiplied by 1000. If not, give `per = 1`."
      )
    }
  }
  list(table = table, settled = settled)
}

# 16.703 thousands are 16703 people, to the last bit.
in_persons <- function(counts, per) if (per == 1) counts else signif(counts * per, 14L)

population_dates <- c("start", "middle", "end")

# For each label of a year, when in it people were counted; `NULL` unless that differs.
differing_dates <- function(labels) {
  dates <- if (!all(is_number_text(labels))) vapply(labels, stated_date, "", USE.NAMES = FALSE)
  if (length(unique(dates)) > 1L && !anyNA(dates)) dates
}

# When in the year some text says that people were counted; `NA` unless it names one time.
stated_date <- function(text) {
  text <- without_release_date(fold_text(unique(text)))
  said <- vapply(paste0("at_", population_dates), function(at) any(has_words(text, at)), NA)
  if (sum(said) == 1L) population_dates[said] else NA_character_
}
