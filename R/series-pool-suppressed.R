# Counts of deaths that an office has suppressed. They are documented in ?pooling.

check_suppressed <- function(suppressed) {
  is_range <- is.numeric(suppressed) && length(suppressed) == 2L && all(suppressed %in% 0:1000)
  if (!is_range || suppressed[1L] > suppressed[2L]) {
    stop_mortmix(
      "`suppressed` must be two whole numbers from 0 to 1,000, the least and the most that a ",
      "missing count can be, such as `c(1, 9)`. It is ", describe(suppressed), "."
    )
  }
  as.double(suppressed)
}

#' What a column of text says of each count
#' @param column A character vector or a factor.
#' @return A list of the `text`, the `count` where it is a number, whether it `is_mark`, and the
#'   `most` that a mark such as "<5" or "1-4" allows.
#' @noRd
read_marks <- function(column) {
  text <- trimws(as_utf8(as.character(column)))
  count <- suppressWarnings(as.double(text))
  most <- mark_limits(text)$most
  # Many offices write a dash or a word for zero.
  zero <- grepl("^([-\u2013\u2014]|nil|none|zero)$", text, ignore.case = TRUE)
  worded <- !grepl("[0-9]", text) & !zero & !is.na(text)
  list(text = text, count = count, is_mark = is.na(count) & (!is.na(most) | worded), most = most)
}

# `name` is the user's name for a column of deaths.
refuse_marks <- function(column, name) {
  marks <- if (is.character(column) || is.factor(column)) read_marks(column)
  if (any(marks$is_mark) && !all(is.na(c(marks$count, marks$most)))) {
    found <- unique(marks$text[marks$is_mark])
    stop_mortmix(
      "`", name, "` must be numeric, but has ", enumerate(found, "\"", most = 3L), ". ",
      suppressed_advice(found)
    )
  }
}

# The user's data, with `NA` for each mark among the deaths. `range` is from `check_suppressed()`.
without_marks <- function(x, range) {
  force(range)
  at <- if (is.data.frame(x)) match("deaths", frame_names(x)$found) else NA
  if (is.na(at) || !is.character(x[[at]]) && !is.factor(x[[at]])) {
    return(x)
  }
  marks <- read_marks(x[[at]])
  unread <- which(is.na(marks$count) & !marks$is_mark & !is.na(marks$text))
  if (length(unread)) {
    stop_mortmix(
      "`", names(x)[at], "` has ", quote_text(marks$text[unread[1L]]), " in row ", unread[1L],
      ". Write a count as a plain number, none as 0, and a suppressed one as NA."
    )
  }
  if (!all(is.na(marks$most)) && max(marks$most, na.rm = TRUE) != range[2L]) {
    widest <- which.max(marks$most)
    warn_mortmix(
      "`suppressed` ends at ", range[2L], ", but the mark ", quote_text(marks$text[widest]),
      " stands for counts up to ", marks$most[widest], ". `suppressed` is used."
    )
  }
  x[[at]] <- marks$count
  x
}

# Whether each row of a set's `tables` is a cell with people and no count of deaths.
is_suppressed <- function(counts) is.na(counts$deaths) & (counts$exposure > 0) %in% TRUE

# Adds advice to the reasons of areas that failed for a missing count.
with_suppressed_advice <- function(areas) {
  lacks_count <- function(area) is.character(area) && startsWith(area, "`deaths` is missing")
  advised <- function(reason) replace(reason, 1L, paste(reason, suppressed_advice()))
  lapply(areas, function(area) if (lacks_count(area)) advised(area) else area)
}

# A range that is wrong moves every life expectancy, and the counts that are shown can tell.
warn_of_unlikely_range <- function(series, range) {
  pooled <- pooled_rows(series)
  counts <- take_tables(series$pooling$counts, pooled)
  hidden <- is_suppressed(counts)
  if (!any(hidden)) {
    return(warn_if_ignored(suppressed = TRUE, why = "no count of deaths is missing"))
  }
  expected <- unlist(lapply(series$pooling$areas, `[[`, "expected_deaths"))
  shown <- round(counts$deaths[!hidden & counts$exposure > 0])
  # How often some counts are shown, over how often they should occur; `NA` if that is seldom.
  shown_share <- function(values) {
    cells <- sum(outer(values, expected[expected > 0], stats::dpois))
    if (cells > 10) sum(shown %in% values) / cells else NA
  }
  # Counts above the range may be rounded to fives.
  is_narrow <- c(shown_share(range[1L] - 1), shown_share(range[2L] + 1:3)) == 0
  is_wide <- c(shown_share(range[1L]), shown_share(range[2L])) > 0.1
  too_large <- which(hidden & stats::ppois(range[2L], expected) < 1e-8)
  if (any(is_narrow, is_wide, na.rm = TRUE) && any(shown > 0)) {
    least <- min(shown[shown > 0])
    warn_mortmix(
      "`suppressed` does not agree with the counts that are shown: ",
      if (any(shown == 0)) "some" else "none", " are 0, and the least above 0 is ", least,
      ". Check the range that the publisher states",
      if (least > 1) paste0(": it may be `c(", as.integer(any(shown == 0)), ", ", least - 1, ")`"),
      "."
    )
  } else if (length(too_large)) {
    first <- pooled[run_numbers(counts$ends)[too_large[1L]]]
    warn_mortmix(
      "In ", length(too_large), " of the cells with no count, far more than ", range[2L],
      " deaths are expected. The first is at age ", counts$age[too_large[1L]],
      bracketed_labels(series$keys, first), ". If it is missing for another reason, its area's ",
      "life expectancy is too high: set its exposure to 0, so that the cell does not count."
    )
  }
}
