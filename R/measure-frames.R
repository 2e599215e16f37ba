# What the data frames of gaps, lifespans and goodness of fit have in common.

#' A data frame of results, with what its methods need to know
#' @param frame A data frame.
#' @param class String.
#' @param source The user's object. A series or a forecast tells which key is the time.
#' @param notes `NULL`, or sentences to print.
#' @inheritParams flag_note
#' @param ... Further attributes.
#' @noRd
measure_frame <- function(frame, class, source, notes, flags, keys, ...) {
  structure(
    frame, ...,
    class = c(class, "data.frame"), notes = c(notes, flag_note(flags, keys)),
    flags = if (any(nzchar(flags))) raised_flags(flags), format_version = format_version,
    time = if (inherits(source, c("mortmix_series", "mortmix_forecast"))) source[["time"]]
  )
}

print_noted <- function(x, ...) {
  print.data.frame(x, ...)
  say(attr(x, "notes"))
  invisible(x)
}

plain_frame <- function(x, ...) {
  check_dots_empty(...)
  new_data_frame(unclass(x)[names(x)])
}

#' @export
tidy.mortmix_gap <- function(x, ...) plain_frame(x, ...)

#' @export
tidy.mortmix_lifespan <- function(x, ...) plain_frame(x, ...)

#' @export
tidy.mortmix_goodness <- function(x, ...) plain_frame(x, ...)

# `subset()` would drop such things as a gap's measure, and the radix of a table by cause.
subset_noted <- function(result, x) {
  if (is.data.frame(result)) {
    for (name in c("measure", "from", "time", "notes", "flags", "radix", "format_version")) {
      attr(result, name) <- attr(x, name, exact = TRUE)
    }
  }
  result
}

#' @export
`[.mortmix_gap` <- function(x, ...) subset_noted(NextMethod(), x)

#' @export
`[.mortmix_lifespan` <- function(x, ...) subset_noted(NextMethod(), x)

#' @export
`[.mortmix_goodness` <- function(x, ...) subset_noted(NextMethod(), x)
