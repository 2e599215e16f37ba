#' mortmix: infant, premature and adult mortality
#'
#' Start with [fit_mixture()], or with `vignette("mortmix")`.
#'
#' @section Threads and clusters:
#' `options(mortmix.threads = n)` sets the threads for bootstraps, series and
#' chains. The default is all cores, at most two under `R CMD check`, and one
#' inside a parallel worker. If you have set a [future::plan()], series and
#' bootstraps go to its workers instead, each with only its own tables. Results
#' are the same whatever the threads or the plan. Long work shows a progress
#' bar, and stops on Ctrl-C.
#'
#' @section Conditions:
#' Errors have the class `mortmix_error`, and warnings `mortmix_warning`.
#'
#' @section Saving results:
#' Results are plain lists and data frames, which [saveRDS()] keeps whole. Their
#' `format_version` lets later releases open them. Use the accessor functions,
#' as the other fields are not part of the interface.
#'
#' @useDynLib mortmix, .registration = TRUE
#' @keywords internal
"_PACKAGE"

format_version <- 1L

#' Raise the failure that a call into Rust has returned as a value
#' @param result What an `rs_*()` function returned.
#' @noRd
core <- function(result) {
  if (inherits(result, "mortmix_failure")) stop_mortmix(unclass(result))
  result
}

#' A data frame without the cost of `data.frame()`
#' @param columns A named list of vectors of one length.
#' @param class Character, classes before `"data.frame"`.
#' @noRd
new_data_frame <- function(columns, class = NULL) {
  rows <- if (length(columns)) length(columns[[1L]]) else 0L
  attributes(columns) <- list(
    names = names(columns), class = c(class, "data.frame"), row.names = .set_row_names(rows)
  )
  columns
}

#' The columns of a matrix as a named list
#' @param x A matrix with column names.
#' @noRd
matrix_columns <- function(x) {
  stats::setNames(lapply(seq_len(ncol(x)), function(j) unname(x[, j])), colnames(x))
}

#' A matrix from values that stand one row after another
#' @param values A numeric vector.
#' @param names Character, the names of the columns.
#' @noRd
by_rows <- function(values, names) {
  matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
}

`%||%` <- function(x, fallback) if (is.null(x)) fallback else x
