# From long data frames by cause to one age-by-cause matrix for each table.

#' The columns of a data frame, with standard names and parsed ages
#' @param x Any object.
#' @param name String, the argument.
#' @param needed Character, the columns that it must have.
#' @noRd
required_columns <- function(x, name, needed) {
  if (!is.data.frame(x)) stop_mortmix("`", name, "` must be a data frame, not ", describe(x), ".")
  found <- standard_names(names(x))
  if (!all(needed %in% found)) {
    stop_mortmix(
      "`", name, "` has no ", enumerate(setdiff(needed, found), "`", "or"), " column. Its ",
      "columns are ", enumerate(names(x), "`", most = 12L), ".",
      if ("dx" %in% setdiff(needed, found)) " `cause_table()` makes `dx` from deaths or rates."
    )
  }
  if (!nrow(x)) stop_mortmix("`", name, "` is empty: it has no rows.")
  columns <- parse_age_columns(input_columns(x))
  if (!is.null(columns[["cause"]])) columns$cause <- as_labels(columns[["cause"]])
  columns
}

#' The limits of adjoining classes; the last is open unless it has a width
#' @param age,width Numeric, in the order of age.
#' @param label String that starts an error message.
#' @noRd
adjoining_limits <- function(age, width, label) {
  last <- length(age)
  gap <- which(abs(age[-last] + width[-last] - age[-1L]) > 1e-8)[1L]
  if (!is.na(gap)) {
    stop_mortmix(
      label, "the class that starts at age ", age[gap], " ends at ", age[gap] + width[gap],
      ", but the next starts at ", age[gap + 1L], ". Classes must adjoin."
    )
  }
  if (isTRUE(width[last] <= 0)) stop_mortmix(label, "the last `width` must be positive.")
  c(age, if (is.na(width[last])) Inf else age[last] + width[last])
}

#' Stop unless values are finite and not negative
#' @param values Numeric.
#' @param name String, their column.
#' @param place A function that words where the value with an index stands.
#' @inheritParams adjoining_limits
#' @noRd
check_amounts <- function(values, name, place, label) {
  bad <- which(!is.finite(values) | values < 0)[1L]
  if (!is.na(bad)) {
    fault <- if (is.na(values[bad])) "missing" else if (values[bad] < 0) "negative" else "infinite"
    stop_mortmix(label, "`", name, "` is ", fault, " ", place(bad), ".")
  }
  values
}

#' One table as a matrix with a row for each class and a column for each cause
#' @param columns A list from `required_columns()`.
#' @param rows Integer, the table's rows.
#' @param value String, the column to take.
#' @param advice String, what to do about rows that other columns tell apart.
#' @inheritParams adjoining_limits
#' @return A list of `limits`, `causes` and `values`.
#' @noRd
cause_matrix <- function(columns, rows, value, label, advice) {
  cause <- columns[["cause"]][rows]
  if (!is.atomic(cause) || anyNA(cause)) stop_mortmix(label, "every row must have a `cause`.")
  groups <- group_rows(list(cause = cause), length(cause))
  causes <- groups$keys$cause
  ages <- sort(unique(columns$age[rows]))
  cell <- match(columns$age[rows], ages) + length(ages) * (groups$group - 1)
  place <- function(cell) {
    at <- arrayInd(cell, c(length(ages), length(causes)))
    paste0("for cause ", causes[at[2L]], " at age ", ages[at[1L]])
  }
  if (anyDuplicated(cell)) {
    twice <- cell[anyDuplicated(cell)]
    found <- distinguishing_columns(lapply(columns, `[`, rows[cell == twice]))
    stop_mortmix(
      label, "there are several rows ", place(twice),
      if (length(found)) paste0(", which differ in ", enumerate(found), ". ", advice) else "."
    )
  }
  if (length(cell) < length(ages) * length(causes)) {
    stop_mortmix(
      label, "there is no row ", place(setdiff(seq_len(length(cell) + 1L), cell)[1L]),
      ". All causes need the same age classes: add a row with 0 if nobody died."
    )
  }
  rows <- rows[order(cell)]
  widths <- matrix(columns$width[rows], length(ages))
  limits <- unique(apply(widths, 2L, adjoining_limits, age = ages, label = label, simplify = FALSE))
  if (length(limits) > 1L) stop_mortmix(label, "the causes' last classes end at different ages.")
  values <- check_amounts(columns[[value]][rows], value, place, label)
  list(limits = limits[[1L]], causes = causes, values = matrix(values, length(ages)))
}
