# A forecast as an R object. The methods are documented with those of a series.

#' @rdname subset.mortmix_series
#' @export
subset.mortmix_forecast <- function(x, subset, ...) {
  check_dots_empty(...)
  if (missing(subset)) {
    return(x)
  }
  years <- shown_years(x)
  population <- rep(seq_along(years), lengths(years))
  tables <- keyed_frame(x$keys, population, stats::setNames(list(unlist(years)), x$time))
  met <- meets_condition(substitute(subset), tables, parent.frame())
  x$years <- unname(Map(`[`, years, split(met, population)))
  x$estimates <- in_shown_years(x$estimates, x)
  take_forecast(x, picked_rows(lengths(x$years) > 0L, length(years)))
}

take_forecast <- function(x, rows) {
  x$estimates <- rows_of_populations(x, x$estimates, rows)
  x$past <- rows_of_populations(x, x$past, rows)
  # A longer horizon must borrow from the same populations.
  x$others <- c(x[["others"]], x$inputs[-rows])
  fields <- intersect(c("projections", "inputs", "years", "flags"), names(x))
  x[fields] <- lapply(x[fields], `[`, rows)
  x$keys <- take_rows(x$keys, rows)
  x
}

# For each population, the future years that `subset()` has left.
shown_years <- function(x) x[["years"]] %||% lapply(x$projections, future_years)

# The population of each row of a result, which has the keys of the forecast `x`.
frame_populations <- function(frame, x) {
  keys <- Map(function(own, key) c(plain_key(own), plain_key(key)), x$keys, frame[names(x$keys)])
  key_ids(keys, nrow(x$keys) + nrow(frame))[-seq_len(nrow(x$keys))]
}

rows_of_populations <- function(x, frame, picked) {
  take_rows(frame, which(frame_populations(frame, x) %in% picked))
}

in_shown_years <- function(frame, x) {
  if (is.null(x[["years"]])) {
    return(frame)
  }
  code <- function(population, year) population + length(x$years) * year
  shown <- code(rep(seq_along(x$years), lengths(x$years)), unlist(x$years))
  rows <- which(code(frame_populations(frame, x), frame[[x$time]]) %in% shown)
  kept <- attributes(frame)[setdiff(names(attributes(frame)), "row.names")]
  `attributes<-`(take_rows(frame, rows), c(kept, list(row.names = seq_along(rows))))
}

#' @rdname subset.mortmix_series
#' @export
update.mortmix_forecast <- function(object, ...) {
  changes <- named_changes(...)
  arguments <- stored_arguments(object, "forecast")
  if (any(c("h", "until") %in% names(changes))) arguments[c("h", "until")] <- NULL
  arguments[names(changes)] <- changes
  again <- do.call("forecast", Filter(Negate(is.null), arguments))
  if (length(object[["others"]])) again[match_tables(object$keys, again$keys)] else again
}

#' @rdname as.data.frame.mortmix_forecast
#' @param parm Character vector, the terms to give; by default all.
#' @param level One number, such as 0.95 or 95.
#' @export
confint.mortmix_forecast <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  level <- signif(100 * check_level(level), 10L)
  for (term in parm) check_choice(term, "parm", unique(object$estimates$term))
  frame <- object$estimates
  if (!level %in% object$level) {
    again <- project(object, object$inputs, forecast_lengths(object), level)
    frame <- in_shown_years(again$estimates, object)
    if (is.null(object[["trend"]])) frame <- with_saved_limits(frame, object, level, parm)
  }
  frame <- frame[c(names(object$keys), object$time, "term", estimate_names(level))]
  names(frame)[ncol(frame) - 1:0] <- interval_columns
  take_rows(frame, which(frame$term %in% (parm %||% frame$term)))
}

# A forecast of release 1.1.0 can give its own limits at a new `level` for life expectancy alone.
with_saved_limits <- function(frame, x, level, parm) {
  if (!all(is_expectancy(parm %||% frame$term))) {
    warn_mortmix(
      "This forecast is from an earlier release. At a new `level`, the intervals of its shares ",
      "and modes are worked out in today's way, and may not agree with the saved ones."
    )
  }
  tables <- life_table(x, level = level / 100)
  first <- !duplicated(tables[c(names(x$keys), x$time)])
  limits <- tables[first, c("ex_lower", "ex_upper")]
  frame[is_expectancy(frame$term), estimate_names(level)[-1L]] <- limits
  frame
}

#' @rawNamespace S3method("[", mortmix_forecast, "[.mortmix_series")
#' @rawNamespace S3method(head, mortmix_forecast, head.mortmix_series)
#' @rawNamespace S3method(tail, mortmix_forecast, tail.mortmix_series)
#' @rawNamespace S3method(predict, mortmix_forecast, predict.mortmix_series)
#' @rawNamespace S3method(glance, mortmix_forecast, glance.mortmix_series)
#' @rawNamespace S3method(forecast, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(coef, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(vcov, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(fitted, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(residuals, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(deviance, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(logLik, mortmix_forecast, refuse_for_forecast)
#' @rawNamespace S3method(nobs, mortmix_forecast, refuse_for_forecast)
NULL

refuse_for_forecast <- function(object, ...) {
  stop_mortmix(
    "A forecast has no data, fit or likelihood of its own: ask the series that it came from. ",
    "`life_table()` has its rates, `update()` makes it again, and `backtest()` tests the method."
  )
}

#' @export
augment.mortmix_forecast <- function(x, ...) refuse_for_forecast(x)
