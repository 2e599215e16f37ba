# Messages are pasted, never interpolated, so that braces and percent signs in
# a user's text stay text.

#' Signal an error of class `mortmix_error`
#' @param ... Pieces of the message, pasted together.
#' @noRd
stop_mortmix <- function(...) {
  stop(errorCondition(paste0(..., collapse = ""), class = "mortmix_error"))
}

#' Signal a warning of class `mortmix_warning`
#' @param ... Pieces of the message, pasted together.
#' @noRd
warn_mortmix <- function(...) {
  warning(warningCondition(paste0(..., collapse = ""), class = "mortmix_warning"))
}

#' List values in a sentence, cutting a long list short
#' @param values An atomic vector.
#' @param quote String put on both sides of each value.
#' @param last String, the word before the last value.
#' @param most Number of values to spell out.
#' @noRd
enumerate <- function(values, quote = "", last = "and", most = 6L) {
  shown <- paste0(quote, utils::head(values, most), quote)
  if (length(values) > most) {
    shown <- c(shown, paste(length(values) - most, "more"))
  }
  n <- length(shown)
  if (n < 2L) shown else paste(paste(shown[-n], collapse = ", "), last, shown[n])
}

#' Describe a wrong value for an error message
#' @param x Any object.
#' @noRd
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && !is.object(x) && length(x) == 1L) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(x)
  } else {
    paste0("an object of class ", class(x)[1L], " and length ", length(x))
  }
}

#' Raise the failure that a call into Rust has returned as a value
#' @param result What an `rs_*()` function returned.
#' @noRd
core <- function(result) {
  if (inherits(result, "mortmix_failure")) stop_mortmix(unclass(result))
  result
}

# The value of a call that R may refuse in its own words, or `NULL` if it warns or fails.
attempt <- function(code) {
  tryCatch(code, warning = function(condition) NULL, error = function(condition) NULL)
}

#' Warn of arguments that were given, but have no effect
#' @param ... Flags, named by the arguments: whether each is such a one.
#' @param why String, the reason.
#' @noRd
warn_if_ignored <- function(..., why) {
  ignored <- names(which(c(..., logical())))
  if (length(ignored)) {
    verb <- if (length(ignored) > 1L) " are" else " is"
    warn_mortmix(enumerate(ignored, "`"), verb, " ignored, as ", why, ".")
  }
  invisible()
}

# As `check_dots_empty()`, for methods to which R itself passes arguments, as `data.frame()` does.
warn_of_dots <- function(..., row.names = NULL, optional, stringsAsFactors, use.fallback) {
  warn_if_ignored(row.names = !is.null(row.names), why = "the keys name the rows")
  if (...length()) {
    tryCatch(check_dots_empty(...), mortmix_error = function(e) warn_mortmix(conditionMessage(e)))
  }
}
