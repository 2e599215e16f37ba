#' The results of a backtest
#'
#' Gives each method's forecast errors, and the coverage of its intervals.
#'
#' @param x,object A result of [backtest()].
#' @param by A character vector with keys of the series, or `"origin"`. Each of their groups is
#'   summarised separately.
#' @param cases `TRUE` gives every single forecast in place of the summary.
#' @param row.names,optional Not used.
#' @param ... Must be empty.
#' @return A data frame with a row for each `horizon` and `method`, and these columns:
#'
#'   * `method_name` repeats `method`, but names the trend in place of `"mixture"`.
#'   * `n` is the number of forecasts.
#'   * `e0_error` is the mean absolute error of life expectancy at the first age, in years.
#'   * `e0_bias` is its mean error. It is positive if the forecasts were too high.
#'   * `log_rate_error` is the mean absolute error of the log rates below age 95. An age class
#'     without deaths counts as half a death.
#'   * `coverage_80` is the share of observed life expectancies inside their 80% interval, and
#'     `width_80` is its mean width in years. Each `level` has such columns.
#'
#'   With `cases = TRUE`, there is a row for each population, `origin`, `horizon` and `method`.
#'   It has the `observed` life expectancy, its `estimate` and intervals, and `log_rate_error`.
#' @inherit backtest examples
#' @export
as.data.frame.mortmix_backtest <- function(x, row.names = NULL, optional = FALSE, ...,
                                           cases = FALSE) {
  warn_of_dots(..., row.names = row.names)
  if (check_flag(cases, "cases")) with_method_names(x$cases, x) else summary(x)
}

# Scripts know the package's forecast as the method "mixture", whatever its trend.
with_method_names <- function(frame, x) {
  frame$method_name <- replace(frame$method, frame$method == "mixture", trend_names[[trend_of(x)]])
  frame
}

#' @rdname as.data.frame.mortmix_backtest
#' @export
summary.mortmix_backtest <- function(object, by = NULL, ...) {
  check_dots_empty(...)
  for (key in by) check_choice(key, "by", c(object$by, "origin"))
  cases <- object$cases
  keys <- as.list(cases[c(unique(by), "horizon", "method")])
  keys$method <- factor(keys$method, unique(keys$method))
  groups <- with_rows(group_rows(keys, nrow(cases)))
  groups$keys$method <- as.character(groups$keys$method)
  average <- function(values) vapply(groups$rows, function(rows) mean(values[rows]), 1)
  intervals <- lapply(object$level, function(level) {
    ends <- cases[estimate_names(level)[-1L]]
    held <- ends[[1L]] <= cases$observed & cases$observed <= ends[[2L]]
    columns <- list(average(held), average(ends[[2L]] - ends[[1L]]))
    stats::setNames(columns, paste0(c("coverage_", "width_"), level_names(level)))
  })
  error <- cases$estimate - cases$observed
  errors <- keyed_frame(groups$keys, seq_along(groups$rows), c(
    list(
      n = lengths(groups$rows), e0_error = average(abs(error)), e0_bias = average(error),
      log_rate_error = average(cases$log_rate_error)
    ),
    unlist(intervals, recursive = FALSE)
  ))
  with_method_names(errors, object)
}

#' @rdname as.data.frame.mortmix_backtest
#' @export
tidy.mortmix_backtest <- function(x, ...) summary(x, ...)

#' @export
print.mortmix_backtest <- function(x, ...) {
  warn_of_dots(...)
  say(paste0("Backtest from ", enumerate(x$origins)))
  cat("\n")
  errors <- summary(x)
  shown <- unique(errors$horizon)
  if (length(shown) > 4L) shown <- intersect(shown, c(1, 5, 10, 20, max(shown)))
  columns <- grep("^(width_|method$)", names(errors), value = TRUE, invert = TRUE)
  columns <- union(c("horizon", "method_name"), columns)
  print(errors[errors$horizon %in% shown, columns], digits = 2L, row.names = FALSE)
  print_remarks(c(
    if (x$sat_out > 0) {
      paste("In", x$sat_out, "cases a population lacked the years for an origin, and took no part.")
    },
    x[["notes"]],
    "as.data.frame() has all horizons, and the widths. There the first `method` is \"mixture\"."
  ))
  invisible(x)
}
