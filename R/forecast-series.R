#' @importFrom generics forecast
#' @export
generics::forecast

#' Forecast mortality
#'
#' Forecasts the death rates of every population of a series, and from them life
#' tables, life expectancy, and the components' shares and modes, with intervals.
#' `vignette("forecasting")` has the equations, the errors of past forecasts, and where
#' they fail.
#'
#' A forecast starts from the observed rates of the last three years, smoothed over age
#' and brought to the last year. The population's own recent trend then fades, by a fifth
#' a year, into the `trend` that you choose. If the last years are a shock, such as a
#' pandemic, a warning gives the `exclude` that leaves them out.
#'
#' @section The world's trend:
#' Life expectancy gains what the countries of the world have gained at the same level: about
#' 0.5 years a year at 55, and 0.2 at 80. The curve comes from the UN's World Population
#' Prospects 2019, from periods that had ended by the forecast's first date (or by 1970).
#' Beyond 90, which no country has reached, the gain is assumed to fall to nothing at 110.
#' Rates fall in the world's age pattern at that level, and slowly near its standard
#' schedule. That schedule also gives the level of tables that start at a later age.
#'
#' The rates do not depend on the other places in the series. The level of men is their life
#' expectancy plus 4 years, and that of a population of unknown sex plus 2: so state the sex.
#'
#' @section The trend of the series:
#' Use `trend = "series"` for populations that you expect to share a future, such as the
#' areas of one country. Each year's change in a log rate is the mean of two: that of the
#' mixture's hazard as its parameters drift, and that age's own slope. Both turn into the
#' median recent ones of all populations, and slowly into their median over all `years`. A
#' population that trails the median is expected to catch up, and a rise in a rate fades.
#'
#' @section Under both trends:
#' Rates rise with age from 40 on. Where men's rate is above women's it stays so, between the
#' age limits that both have. The sex `"total"` is forecast as a population of its own.
#'
#' The shares and modes are those of the mixture fitted to the forecast rates, with a shape
#' that is held. A series that holds one (see `shared` in [fit_series()]) keeps it; if it was
#' estimated, and `years` or `exclude` leave tables out, it is estimated again without them.
#' Any other series gets the [world_standard], or under `trend = "series"` one shape for all
#' its populations. Smoothing is not used. With a `reference`, the tables are those of
#' `life_table(series, keep_observed = TRUE)`, also in a [backtest()].
#'
#' The age classes may change over the years, and the forecast has those of the last
#' one. Other years' finer classes are joined, and their wider ones are split as in the
#' nearest years that have the detail. A table that is cut at some age takes its higher ages
#' from the nearest years that have them. Give deaths and exposures if you have them: with
#' rates alone, each class is taken to have a stationary population. Populations borrow
#' only from those that start at the same age.
#'
#' @section Intervals:
#' Those of life expectancy hold the noise of a single year, yearly changes that last, and
#' changes of trend, which are larger where mortality is high. They have Student's tails, reach
#' further down than up, and stay within 30 and 110 years at birth (a forecast below 45 may lose
#' a third). Those of rates also hold the separate paths of groups of ages, and the chance
#' variation of the deaths; a table of rates alone counts as `n_deaths`, or 100,000 deaths.
#' The intervals are worked out, so a forecast needs no seed;
#' [simulate()][simulate.mortmix_forecast] draws paths from the same distribution.
#'
#' @section Life tables:
#' `life_table(forecast)` has a table for each population and future year, on the
#' age classes of the last observed one. `breaks` joins classes, and `level`, such
#' as 0.95, adds `ex_lower`, `ex_upper`, `mx_lower` and `mx_upper`.
#' [lifespan_summary()] takes a forecast too.
#'
#' `life_table(forecast, cohort = 1980)` follows those born in 1980 through the
#' observed and forecast years, past `h` if need be. Each class has the rate of the
#' time at which the cohort is in its middle, interpolated between years. Years up
#' to the last one learnt from count as observed, even if they are excluded. A
#' cohort born before the data starts at the first age that they cover.
#'
#' @param object A series from [fit_series()], of a mixture with premature and adult
#'   components, and with at least 6 years of each population. The tables may be
#'   abridged, and the years may have gaps. A period such as `"2015-2019"` is dated at
#'   its middle, from which `h` counts, and any of its years stands for it in `years`
#'   and `exclude`.
#' @param h Whole number of years to forecast, at most 120. They follow each
#'   population's last year that is learnt from.
#' @param level Numeric vector, the coverage of the intervals, such as 95 or 0.95.
#' @param ... Must be empty.
#' @param until One year, in place of `h`: every population is forecast up to it.
#' @param years Numeric vector, the years to learn from, such as `1990:2019`. By
#'   default each population's last 25.
#' @param exclude Numeric vector, years to leave out, such as `2020:2022`.
#' @param trend String: `"world"`, or `"series"` to borrow within the series.
#' @return A `mortmix_forecast`. See [as.data.frame.mortmix_forecast()],
#'   [plot.mortmix_forecast()], [simulate.mortmix_forecast()] and [backtest()].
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
  families <- vapply(x$inputs, `[[`, 1, "family")
  paste0(
    "Life expectancy fell sharply in ", year_spans(years),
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
  all <- c(inputs, x[["others"]])
  horizons <- c(rep_len(horizons, length(inputs)), rep(max(horizons), length(x[["others"]])))
  results <- run_forecast(all, horizons, level, trend_of(x))[seq_along(inputs)]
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

learnt_years <- function(input) input$tables$time[input$learnt]

future_years <- function(projection) projection$tables$time

#' @export
forecast.mortmix_fit <- function(object, ...) {
  stop_mortmix("A forecast learns from many years. Give it the result of `fit_series()`.")
}
