#' The results of a forecast
#'
#' Gives the forecast life expectancy, shares and modal ages, with their prediction intervals.
#'
#' @param x,object A forecast from [forecast()][forecast.mortmix_series].
#' @param row.names,optional Not used.
#' @param ... Must be empty.
#' @return `as.data.frame()` and `tidy()` give a data frame with the keys, the year, `term`,
#'   `estimate`, and the limits of each interval, such as `lower_80` and `upper_80`. The terms are:
#'
#'   * `"e0"`, life expectancy at birth. If the tables start at another age, the term is named
#'     after that age, as in `"e60"`.
#'   * `"share_infant"`, `"share_premature"` and so on: each component's share of the deaths.
#'   * `"mode_adult"` and the other modal ages at death. The premature mode is usually fixed, so
#'     its interval has no width.
#'
#'   `summary()` has one row for each population. It gives the last year used (`from`), the life
#'   expectancy in that year (`observed`), and the forecast for the final year (`to`).
#'
#'   `confint()` gives one interval at any level, as `conf.low` and `conf.high`.
#' @seealso [life_table()] for the rates, and for life expectancy at other ages.
#' @inherit forecast.mortmix_series examples
#' @export
as.data.frame.mortmix_forecast <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_of_dots(..., row.names = row.names)
  x$estimates
}

#' @rdname as.data.frame.mortmix_forecast
#' @export
tidy.mortmix_forecast <- function(x, ...) as.data.frame(x, ...)

#' @rdname as.data.frame.mortmix_forecast
#' @export
summary.mortmix_forecast <- function(object, ...) {
  warn_of_dots(...)
  last <- last_expectancies(object$past, lapply(object$inputs, learnt_years))
  final <- last_expectancies(object$estimates, shown_years(object))
  keyed_frame(object$keys, seq_len(nrow(object$keys)), c(
    list(from = last[[object$time]], observed = last$estimate, to = final[[object$time]]),
    final[estimate_names(object$level)]
  ))
}

#' @export
print.mortmix_forecast <- function(x, ...) {
  warn_of_dots(...)
  count <- nrow(x$keys)
  learnt <- lapply(x$inputs, learnt_years)
  say(paste0(
    "Forecast of ", big_number(count), if (count == 1L) " population" else " populations",
    ", learnt from ", year_spans(unlist(learnt)), ", with the ", trend_of(x),
    " trend. Life expectancy:"
  ))
  cat("\n")
  print(utils::head(summary(x), 20L), digits = 4L, row.names = FALSE)
  print_remarks(c(
    shock_note(x) %||% if (any(unlist(learnt) %in% 2020:2022) && !2020 %in% x$arguments$exclude) {
      "The years of COVID-19 count as trend. To leave them out, use exclude = 2020:2022."
    },
    flag_note(table_flags(x), x$keys),
    x[["notes"]],
    if (x$own_shape) {
      "This forecast holds a shape of its own, so its shares may not be the series'."
    },
    if (count > 20L) "summary() has all the populations.",
    "as.data.frame() has every year's shares and modes; life_table() has the rates."
  ))
  invisible(x)
}

#' Each population's row for life expectancy in the last of its years
#' @param frame A forecast's `estimates` or its `past`.
#' @param years A list with each population's years in that frame.
#' @noRd
last_expectancies <- function(frame, years) {
  take_rows(frame, which(is_expectancy(frame$term))[cumsum(lengths(years))])
}

is_expectancy <- function(term) startsWith(term, "e")

# "1995-2019 and 2023"
year_spans <- function(years) enumerate(year_runs(years, "-"))

year_runs <- function(years, dash) {
  years <- sort(unique(years))
  ends <- c(which(diff(years) > 1), length(years))
  from <- years[c(1L, ends[-length(ends)] + 1L)]
  ifelse(from == years[ends], from, paste0(from, dash, years[ends]))
}

#' The populations that `which` picks
#' @param x A `mortmix_forecast`.
#' @param which `NULL`, or a list of values of the keys.
#' @noRd
picked_populations <- function(x, which) {
  picked <- matching_rows(x$keys, which)
  if (!length(picked)) stop_mortmix("No population of the forecast matches `which`.")
  picked
}
