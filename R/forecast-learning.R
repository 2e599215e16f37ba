# The tables that a forecast learns from.

fewest_years <- 6L
usual_window <- 25
longest_horizon <- 120L

#' Check that a series can be forecast
#' @param series The user's argument.
#' @param name String, that argument.
#' @return The series, with at most one table a year, and its sexes settled.
#' @noRd
forecastable <- function(series, name) {
  check_class(series, name, "mortmix_series", "`fit_series()`")
  if (!all(forecast_shape() %in% model_parameters(series$settings)$name)) {
    stop_mortmix(
      "A forecast follows the premature and adult components, which the model \"",
      series$settings$model, "\" does not have. Fit the same data with ",
      "`fit_series(shared = TRUE)`, without `law` or `model`, and forecast that."
    )
  }
  if ("cause" %in% standard_names(series$by)) {
    stop_mortmix("Forecasts are for all causes together. Fit a series without `cause` in `by`.")
  }
  if (is.null(series$tables[["time"]])) {
    stop_mortmix("A forecast needs a number for each year. Fit the series with such a `time`.")
  }
  time <- series$keys[[series$time]]
  # Earlier releases dated a period by its first year.
  if (is.null(series[["arguments"]]) && !is.numeric(time)) {
    dates <- table_dates(time, run_numbers(series$populations))
    series$tables[names(dates)] <- dates
  }
  moments <- which(series$tables[["span"]] == 0)
  series$tables$time[moments] <- floor(series$tables$time[moments])
  twice <- which(diff(series$tables$time) == 0 & diff(run_numbers(series$populations)) == 0)
  if (length(twice)) {
    stop_mortmix(
      "A forecast takes one table a year, and the year ", series$tables$time[twice[1L]],
      " has several. Add up the deaths and exposures of each year."
    )
  }
  with_completed_tables(with_coded_sexes(series))
}

# The sexes' forecasts must not cross, so codes are read by who lives longer.
with_coded_sexes <- function(series) {
  codes <- sex_codes_of(series)
  if (length(codes)) {
    ranked <- names(sort(tapply(series$estimates$e0, codes, mean, na.rm = TRUE)))
    sexes <- c(male = ranked[1L], female = ranked[length(ranked)])
    warn_mortmix(
      "The sexes are codes. ", sexes[["female"]], " lives longest and is taken for the women, and ",
      sexes[["male"]], " for the men. Write \"female\" and \"male\" to settle it."
    )
    series$tables$sex <- names(sexes)[match(codes, sexes)]
  }
  series
}

forecast_shape <- function() c(premature_shape, "gamma_M")

check_years <- function(years, name) {
  if (is.null(years)) {
    return(NULL)
  }
  years <- check_numeric(years, name)
  if (!all(is.finite(years) & years == round(years))) {
    stop_mortmix("`", name, "` must hold whole years, none of them missing.")
  }
  years
}

#' Levels in per cent, in increasing order
#' @param level Numeric: percentages, or shares.
#' @noRd
check_levels <- function(level) {
  if (is.numeric(level)) level <- level * ifelse(level < 1, 100, 1)
  if (!is.numeric(level) || !length(level) %in% 1:20 || !isTRUE(all(level >= 1 & level < 100))) {
    stop_mortmix("`level` must be at most 20 percentages from 1 to below 100, such as `c(80, 95)`.")
  }
  sort(unique(signif(as.double(level), 10L)))
}

# The names of an estimate and of its intervals' ends, in Rust's order.
estimate_names <- function(level) {
  c("estimate", paste0(c("lower_", "upper_"), rep(level_names(level), each = 2L)))
}

level_names <- function(level) vapply(level, plain_number, "", digits = 10L)

#' For each population, the rows of its fitted tables in some years
#' @param series A series from `forecastable()`.
#' @param wanted Logical, one for each table.
#' @noRd
fitted_years <- function(series, wanted = TRUE) {
  usable <- series$status == "ok" & wanted
  lapply(run_rows(series$populations), function(rows) rows[usable[rows]])
}

# The last `window` years of one population's rows, and more if those have too few tables.
last_years <- function(rows, series, window) {
  time <- series$tables$time[rows]
  rows[time > time[length(time)] - window | rev(seq_along(rows)) <= fewest_years]
}

population_keys <- function(series) take_rows(series$keys[series$by], series$populations)

last_of <- function(rows) vapply(rows, function(own) own[length(own)], 1)
