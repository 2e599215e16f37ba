#' @importFrom generics forecast
#' @export
generics::forecast

#' Forecast mortality
#'
#' Forecasts the death rates of every population in a series, with prediction intervals.
#' The rates give life tables, life expectancy, and the shares and modal ages of the
#' components. `vignette("forecasting")` reports the errors of past forecasts, and
#' `vignette("methods")` has the equations.
#'
#' A forecast starts from the smoothed rates of the last three years. The population's own
#' recent trend then fades into the `trend` that you choose:
#'
#' * With `"world"`, life expectancy gains what the UN's countries have gained at the same
#'   level: about 0.5 years a year at a life expectancy of 55, and 0.2 at 80. The rates do not
#'   depend on the other places in the series. Give the sex, because men and women have
#'   different curves.
#' * With `"series"`, each population follows the median trend of the series, and those that
#'   lag behind catch up. Use this for populations with a common future, such as the areas of
#'   one country.
#'
#' If both sexes are in the series, men's rates stay above women's wherever they start above
#' them. If the last years are a shock, such as a pandemic, a warning tells you which years
#' to `exclude`.
#'
#' @section Life tables:
#' `life_table(forecast)` gives a period life table for each population and future year.
#' Its argument `breaks` joins age classes. A `level`, such as 0.95, adds the columns `ex_lower`,
#' `ex_upper`, `mx_lower` and `mx_upper`. [lifespan_summary()] also takes a forecast.
#'
#' `life_table(forecast, cohort = 1980)` gives a cohort life table. It follows the people born in
#' 1980 through the observed and the forecast years, beyond `h` if necessary. It uses the observed
#' rates of excluded years too, up to the start of the forecast. If the cohort was born before the
#' data begin, its table starts at the first age that they cover.
#'
#' @section Shares and modes:
#' The mixture is fitted to each year's forecast rates, with a fixed shape. If the series has a
#' `shared` shape (see [fit_series()]), the forecast keeps it. If `years` or `exclude` leave out
#' tables, any shape but the world standard is estimated again without them. If the series has no
#' shared shape, the forecast uses the [world_standard], or with `trend = "series"` it estimates one
#' shape for all populations. The shares can then differ from those of the series.
#'
#' @section Limits:
#' * The forecast foresees no wars, epidemics or cohort effects.
#' * No country has reached a life expectancy of 90. The world's gains above that are assumed.
#' * Under the world's trend, rates above age 90 fell too fast in backtests. For old
#'   ages and cohorts, compare with `trend = "series"`. `vignette("forecasting")` has the figures.
#' * The intervals were tested up to 20 years ahead, and not for shares, modes or cohorts.
#'   Those of life expectancy reach further down than up, and normally stay between 30 and 110
#'   years at birth.
#' * The intervals of rates include the Poisson variation of deaths, so give deaths and exposures if
#'   you have them. A table of rates alone counts as `n_deaths` deaths, or else as 100,000.
#' * The sex `"total"` is forecast by itself, and not as the sum of both sexes.
#' * Populations that start at different ages have no effect on each other.
#' * Smoothing of the series over time is ignored. A series with a `reference` is forecast from the
#'   completed tables of `life_table(series, keep_observed = TRUE)`.
#'
#' @param object A series from [fit_series()], of a mixture with premature and adult
#'   components. Each population needs at least 6 tables. The tables may be abridged, and the years
#'   may have gaps. If the age classes change, the forecast has those of the last year.
#'   A period such as `"2015-2019"` is dated at its middle, and any of its years names it in
#'   `years` and `exclude`.
#' @param h A whole number, the forecast horizon in years, at most 120. It counts from the date of
#'   the last table that each population uses.
#' @param level A numeric vector, the levels of the intervals, such as 95 or 0.95.
#' @param ... Must be empty.
#' @param until The last year to forecast, in place of `h`.
#' @param years A numeric vector, the years from which the trends are estimated, such as
#'   `1990:2019`. The default is each population's last 25 years.
#' @param exclude A numeric vector of years to leave out, such as `2020:2022`.
#' @param trend A string, `"world"` or `"series"`: the long-run trend.
#' @return A `mortmix_forecast`. It involves no random numbers, so it needs no seed.
#'   [as.data.frame()][as.data.frame.mortmix_forecast] gives its estimates,
#'   [plot()][plot.mortmix_forecast] draws them, and [simulate()][simulate.mortmix_forecast] gives
#'   random paths. [backtest()] tests the method on your data.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, , as.character(1990:2014)]
#' us <- as.data.frame.table(rates, responseName = "mx")
#' future <- forecast(fit_series(us, by = "sex", shared = TRUE), until = 2050)
#' future
#' plot(future)
#' subset(as.data.frame(future), year == 2050)
#'
#' # Life expectancy at 65 in 2050, and that of the people born in 1985
#' subset(life_table(future, level = 0.8), year == 2050 & age == 65)
#' subset(life_table(future, cohort = 1985, level = 0.8), age == 65)
#' @export
forecast.mortmix_series <- function(object, h = 20, level = c(80, 95), ..., until = NULL,
                                    years = NULL, exclude = NULL, trend = "world") {
  check_dots_empty(...)
  trend <- check_choice(trend, "trend", names(trend_names))
  if (!missing(h) && !is.null(until)) stop_mortmix("Give `h` or `until`, not both.")
  series <- forecastable(object, "object")
  level <- check_levels(level)
  time <- series$tables$time
  wanted <- (is.null(years) | covers_years(series$tables, check_years(years, "years"))) &
    !covers_years(series$tables, check_years(exclude, "exclude"))
  kept <- check_enough_years(fitted_years(series, wanted), series)
  learning <- if (is.null(years)) lapply(kept, last_years, series, usual_window) else kept
  horizons <- forecast_horizons(floor(time[last_of(learning)]), h, until)
  check_forecast_size(series, learning, horizons)

  is_shared <- holds_shape(series, kept)
  as_fitted <- is_shared && (all(wanted) || under_standard(series))
  shapes <- if (as_fitted) {
    series_results(series, last_of(kept))
  } else if (is_shared) {
    estimate_shape(series, kept)
  } else {
    new_shape(series, learning, trend)
  }
  observed <- Map(function(rows, last) rows[rows <= last], fitted_years(series), last_of(learning))
  flags <- table_flags(object)
  future <- list(
    format_version = format_version, keys = population_keys(series), time = series$time,
    level = level, trend = trend, own_shape = !as_fitted, notes = cut_note_of(object),
    flags = vapply(learning, function(rows) toString(raised_flags(flags[rows])), ""),
    arguments = mget(
      c("object", if (is.null(until)) "h", "level", "until", "years", "exclude", "trend")
    )
  )
  inputs <- forecast_inputs(series, observed, learning, shapes)
  future <- c(future, project(future, inputs, horizons, level))
  note <- shock_note(future)
  if (length(note)) warn_mortmix(note)
  structure(future, class = "mortmix_forecast")
}

# Of the populations whose last years are a shock, if there are any.
shock_note <- function(x) {
  shocks <- lapply(x$projections, `[[`, "shock")
  hit <- which(lengths(shocks) > 0L)
  if (!length(hit)) {
    return(NULL)
  }
  years <- sort(unique(floor(unlist(shocks))))
  # Unless `years` is given, earlier tables take the place of those that are left out.
  at_hand <- if (is.null(x$arguments$years)) function(input) input$tables$time else learnt_years
  left <- vapply(x$inputs, function(input) sum(!floor(at_hand(input)) %in% years), 1)
  spans <- year_runs(c(x$arguments$exclude, years), ":")
  families <- families_of(x$inputs)
  paste0(
    "Life expectancy was unusually low in ", year_spans(years),
    if (length(x$keys)) paste0(" (", enumerate(key_labels(x$keys, hit), '"'), ")"),
    ", and the forecast takes that for the level and the trend. If it was a passing shock, ",
    if (min(left) < fewest_years) "give more of the earlier years and ", "use `exclude = ",
    if (length(spans) > 1L) paste0("c(", toString(spans), ")") else spans, "`.",
    if (!all(families %in% families[hit])) {
      " The other places would lose those years too: `subset()` of the series keeps them apart."
    }
  )
}

check_enough_years <- function(rows, series) {
  short <- which(lengths(rows) < fewest_years)
  if (length(short)) {
    stop_mortmix(
      "Too few years: a forecast needs at least ", fewest_years, " fitted years to learn from, ",
      "and the population", bracketed_labels(population_keys(series), short[1L]), " has ",
      length(rows[[short[1L]]]), ". Give more years, or leave it out of the series."
    )
  }
  rows
}

forecast_horizons <- function(origins, h, until) {
  if (is.null(until)) {
    if (is_number(h) && h > 1000) {
      stop_mortmix(
        "`h` counts the years ahead, and is at most ", longest_horizon, ". To forecast up to a ",
        "year, use `until`."
      )
    }
    return(rep(check_count(h, "h", most = longest_horizon), length(origins)))
  }
  until <- check_years(check_number(until, "until"), "until")
  if (until <= max(origins) || until > min(origins) + longest_horizon) {
    stop_mortmix(
      "`until` must be a year after the last one learnt from, and at most ", longest_horizon,
      " years on: from ", max(origins) + 1, " to ", min(origins) + longest_horizon, ", not ",
      plain_number(until), "."
    )
  }
  until - origins
}

check_forecast_size <- function(series, learning, horizons) {
  classes <- diff(c(0, series$tables$ends))[last_of(learning)]
  check_memory(
    8 * sum(horizons * (5 * classes + 150)),
    paste("A forecast of", big_number(sum(horizons)), "tables"),
    "Forecast fewer years or populations."
  )
}

#' Run the forecast
#' @param x The forecast, for its `keys`, `time` and `trend`, and any `others` that it borrows from.
#' @param inputs A list from `forecast_inputs()`.
#' @param horizons Numeric, one for each population.
#' @param level Numeric, in per cent.
#' @return The fields of a `mortmix_forecast` that hold results.
#' @noRd
project <- function(x, inputs, horizons, level) {
  others <- x[["others"]]
  # Under the world's trend, a population depends only on the other sex of its place.
  if (trend_of(x) == "world") others <- others[families_of(others) %in% families_of(inputs)]
  horizons <- c(rep_len(horizons, length(inputs)), rep(max(horizons), length(others)))
  results <- run_forecast(c(inputs, others), horizons, level, trend_of(x))[seq_along(inputs)]
  projections <- Map(new_projection, inputs, results)
  by_term <- function(years, field, columns) {
    terms <- lapply(results, function(result) c(paste0("e", result$age[1L]), result$terms))
    keyed_frame(x$keys, rep(seq_along(years), lengths(years) * lengths(terms)), c(
      stats::setNames(list(unlist(Map(rep, years, each = lengths(terms)))), x$time),
      list(term = unlist(Map(rep, terms, lengths(years)))),
      matrix_columns(by_rows(unlist(lapply(results, `[[`, field)), columns))
    ))
  }
  list(
    estimates = by_term(lapply(projections, future_years), "estimates", estimate_names(level)),
    past = by_term(lapply(inputs, learnt_years), "past", "estimate"),
    projections = projections, inputs = inputs
  )
}

# The projections of a forecast, made again for other `horizons`.
projected_again <- function(x, horizons) project(x, x$inputs, horizons, x$level)$projections

forecast_lengths <- function(x) lengths(lapply(x$projections, future_years))

# Populations that differ only in sex have the same number.
families_of <- function(inputs) vapply(inputs, `[[`, 1, "family")

learnt_years <- function(input) input$tables$time[input$learnt]

future_years <- function(projection) projection$tables$time

#' @export
forecast.mortmix_fit <- function(object, ...) {
  stop_mortmix("A forecast learns from many years. Give it the result of `fit_series()`.")
}
