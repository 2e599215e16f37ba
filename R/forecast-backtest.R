#' Test forecasts against the years that followed
#'
#' Forecasts a series from each of several past years, with nothing after that
#' year, and sets the forecasts against what happened. Five other methods learn
#' from the same years.
#'
#' @section Methods:
#' * `"mixture"`: [forecast()][forecast.mortmix_series] with this `trend`. Its `method_name`,
#'   which `print()` and `plot()` show, is `"world_trend"` or `"series_trend"`.
#' * `"lee_carter"`: the first singular vectors of the centred log rates, and a random
#'   walk with drift from the fitted last year.
#' * `"lee_miller"`: the same, with the index refitted to each year's life
#'   expectancy, and from the observed last year. If no nearby index gives that life
#'   expectancy, the vectors are noise, and all ages move together as in `"e0_drift"`.
#' * `"common_trend"`: least-squares slopes of the log rates, averaged over five
#'   years of age and over all populations, and added to the smoothed rates of the
#'   last three years.
#' * `"e0_drift"`: life expectancy is a random walk with drift from its last value. All
#'   rates move with it, and low ones most.
#' * `"constant_gain"`: the same with a gain of 0.2 years a year at birth, or the gain at a
#'   later first age that goes with that.
#'
#' The intervals of a random walk hold its steps and the error of its drift. The common
#' trend and the constant gain have none, so those columns are `NA`. Every method stops at
#' the limits of life expectancy that the forecast has.
#'
#' The world's curve of gains is that of the origin, or of 1970 for an earlier one. Its standard
#' schedules and the constants of the intervals come from all of 1950-2020, and so hold some
#' hindsight.
#'
#' Observed rates are those of [life_table()]. For the other methods, a class that has no
#' deaths in some year is shrunk to its rate over all years; and if there is one, Lee-Carter's
#' vectors are smoothed over age and weighted by the deaths; if they are still noise, all ages
#' move together. In `log_rate_error`, a class without deaths counts half a death.
#'
#' @param series A series from [fit_series()], as for
#'   [forecast()][forecast.mortmix_series].
#' @param origins Numeric vector, the last years to learn from. By default up to six,
#'   five years apart, the last of them five years before the end; or else the
#'   earliest possible one. A population takes part where it has that year and five
#'   before it.
#' @param h One whole number, for all horizons up to it; or several, for just those.
#' @inheritParams forecast.mortmix_series
#' @param window Whole number of years to learn from at each origin.
#' @param exclude Numeric vector, years that are neither learnt from nor forecast.
#' @return A `mortmix_backtest`. See [as.data.frame.mortmix_backtest()] and
#'   [plot.mortmix_backtest()].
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
  horizons <- pmax(series$tables$time[last_of(rows)] - round$origin, 1)
  arguments <- list(learning_jobs(inputs, horizons), trend == "world", level / 100)
  label <- paste("Forecasting from", round$origin)
  result <- run_threaded(rs_backtest, arguments, 3 * length(inputs), label)
  result$estimates[is.nan(result$estimates)] <- NA
  keyed_frame(series$keys[series$by], last_of(rows)[result$population], c(
    list(origin = rep(round$origin, length(result$time)), horizon = result$time - round$origin),
    stats::setNames(list(result$time), series$time), result[c("method", "observed")],
    matrix_columns(by_rows(result$estimates, estimate_names(level))), result["log_rate_error"]
  ))
}
