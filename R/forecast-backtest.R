#' Test forecasts against the years that followed
#'
#' Measures the out-of-sample errors of [forecast()][forecast.mortmix_series] on your data. It
#' forecasts from several past years, the origins, and compares each forecast with the observed
#' life tables. Five other methods, such as Lee-Carter, are tested on the same years.
#'
#' @section Methods:
#' * `"mixture"` is `forecast()` with the given `trend`. `print()` and `plot()` call it
#'   `"world_trend"` or `"series_trend"`.
#' * `"lee_carter"` is the Lee-Carter model. Its index is a random walk with drift, and it starts
#'   from the fitted rates of the last year.
#' * `"lee_miller"` is the Lee-Miller variant. Its index matches each year's life expectancy,
#'   and it starts from the observed rates.
#' * `"common_trend"` continues the linear trend of each log rate, averaged over all populations.
#' * `"e0_drift"` takes life expectancy as a random walk with drift.
#' * `"constant_gain"` adds 0.2 years a year to life expectancy at birth, or the equivalent at a
#'   later first age.
#'
#' `vignette("methods")` has the details.
#'
#' @section Limits:
#' * No forecast uses your tables after its origin, unless the series has a `reference`. The tables
#'   are then completed by their fits, which are not made again for each origin. So later years can
#'   enter through a later reference, `shared` or smoothing, and make the errors too small.
#' * The world's trend holds some hindsight. Its gains are those known at the origin (or in 1970,
#'   for an earlier origin). But its age patterns and the constants of the intervals come from the
#'   UN's tables of 1950-2020.
#' * The common trend and the constant gain have no intervals, so those columns are `NA`.
#'
#' @param series A series from [fit_series()], as for
#'   [forecast()][forecast.mortmix_series].
#' @param origins A numeric vector, the last year that each forecast may use. The default is up to
#'   six years, five years apart, which end five years before the data do. A short series gets its
#'   earliest possible origin. A population takes part if it has a table in that year, and five
#'   earlier ones.
#' @param h The forecast horizons in years. One whole number means all horizons up to it, and
#'   several mean only those.
#' @inheritParams forecast.mortmix_series
#' @param window A whole number, the years up to each origin from which the trends are estimated.
#' @param exclude A numeric vector of years that are neither used nor forecast.
#' @return A `mortmix_backtest`. [as.data.frame()][as.data.frame.mortmix_backtest] gives the errors
#'   and the coverage of the intervals, and [plot()][plot.mortmix_backtest] draws them.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, , as.character(1970:2014)]
#' us <- as.data.frame.table(rates, responseName = "mx")
#' test <- backtest(fit_series(us, by = "sex"), origins = c(1994, 1999, 2004), h = 10)
#' test
#' plot(test)
#' subset(summary(test, by = "sex"), horizon == 10)
#' @export
backtest <- function(series, origins = NULL, h = 20, level = c(80, 95), window = 25,
                     exclude = NULL, trend = "world") {
  trend <- check_choice(trend, "trend", names(trend_names))
  check_class(series, "series", "mortmix_series", "`fit_series()`")
  notes <- c(flag_note(table_flags(series), series$keys), cut_note_of(series))
  series <- forecastable(series, "series")
  level <- check_levels(level)
  horizons <- check_horizons(h)
  window <- check_count(window, "window", least = fewest_years)
  usable <- fitted_years(series, !covers_years(series$tables, check_years(exclude, "exclude")))
  years <- sort(unique(series$tables$time[unlist(usable)]))
  origins <- nearest_dates(check_years(origins, "origins"), series$tables)
  origins <- sort(unique(origins %||% usual_origins(years, window)))
  if (!length(origins)) {
    stop_mortmix(
      "Too few years: a backtest needs an origin with ", fewest_years, " years to learn from, and ",
      "a later year. Give a longer series."
    )
  }
  rounds <- lapply(origins, backtest_round, series, usable, horizons, window)
  targets <- sum(vapply(rounds, function(round) sum(lengths(round$targets)), 1))
  check_memory(
    6 * 8 * targets * 3 * (length(series$keys) + 8 + 2 * length(level)),
    paste("A backtest of", big_number(targets), "tables"), "Take fewer `origins` or horizons."
  )
  cases <- do.call(rbind, lapply(rounds, backtest_cases, series, level, trend))
  structure(class = "mortmix_backtest", list(
    format_version = format_version, by = series$by, time = series$time, level = level,
    trend = trend, origins = origins, cases = cases, notes = notes,
    sat_out = sum(length(usable) - lengths(lapply(rounds, `[[`, "learning")))
  ))
}

check_horizons <- function(h) {
  if (length(h) < 2L || !is.numeric(h)) {
    return(seq_len(check_count(h, "h", most = longest_horizon)))
  }
  if (length(h) > longest_horizon) {
    stop_mortmix(
      "`h` has ", big_number(length(h)), " horizons, but they run from 1 to ", longest_horizon, "."
    )
  }
  sort(unique(vapply(h, check_count, 1L, "h", most = longest_horizon)))
}

usual_origins <- function(years, window) {
  if (length(years) <= fewest_years) {
    return(NULL)
  }
  origins <- intersect(max(years) - 5 * (1:6), years[-seq_len(fewest_years - 1L)])
  if (!length(origins)) origins <- years[fewest_years]
  # Short runs of years are learnt from only if there are no others.
  origins[origins >= min(years) + window - 1 | seq_along(origins) == 1L]
}

#' The tables of one origin
#' @param origin A year.
#' @param series A series from `forecastable()`.
#' @param usable A list with each population's rows.
#' @param horizons,window Whole numbers.
#' @return A list of the `origin`, and the `learning` and `targets` rows of each population that
#'   takes part.
#' @noRd
backtest_round <- function(origin, series, usable, horizons, window) {
  time <- series$tables$time
  takes_part <- function(rows) origin %in% time[rows] && sum(time[rows] <= origin) >= fewest_years
  usable <- Filter(takes_part, usable)
  if (!length(usable)) {
    stop_mortmix(
      "Too few years for the origin ", plain_number(origin), ": no population has that year and ",
      fewest_years - 1L, " before it. Change `origins`."
    )
  }
  targets <- lapply(usable, function(rows) rows[time[rows] %in% (origin + horizons)])
  if (!any(lengths(targets))) {
    stop_mortmix(
      "The origin ", origin, " has no later year at the horizons of `h`. Change `origins`."
    )
  }
  learning <- lapply(usable, function(rows) last_years(rows[time[rows] <= origin], series, window))
  list(origin = origin, learning = learning, targets = targets)
}

backtest_cases <- function(round, series, level, trend) {
  rows <- Map(c, round$learning, round$targets)
  inputs <- forecast_inputs(series, rows, round$learning, new_shape(series, round$learning, trend))
  # Rust takes the horizons from the targets.
  arguments <- list(learning_jobs(inputs, 0), trend == "world", level / 100)
  label <- paste("Forecasting from", round$origin)
  result <- run_threaded(rs_backtest, arguments, 3 * length(inputs), label)
  result$estimates[is.nan(result$estimates)] <- NA
  keyed_frame(series$keys[series$by], last_of(rows)[result$population], c(
    list(origin = rep(round$origin, length(result$time)), horizon = result$time - round$origin),
    stats::setNames(list(result$time), series$time), result[c("method", "observed")],
    matrix_columns(by_rows(result$estimates, estimate_names(level))), result["log_rate_error"]
  ))
}
