#' Predictions, likelihood and tidy summaries of many tables
#'
#' These methods do for each table of a series what [predict()][predict.mortmix_fit],
#' [glance()][tidy.mortmix_fit] and `augment()` do for one fit. A table that failed has `NA`.
#'
#' @section Limits:
#' A pooled series and a forecast predict from their life tables, with the radix 1. So `type` must
#' be `"dx"`, `"lx"`, `"qx"`, `"mx"` or `"ex"`, and only `"ex"` has intervals. Their `glance()` is
#' their `summary()`.
#'
#' Pooling, forecasts, smoothing and fits with a `reference` do not maximise a likelihood. So they
#' have no `logLik()`, `AIC()` or `BIC()`.
#'
#' @inheritParams predict.mortmix_fit
#' @param object,x A series from [fit_series()], pooled or not, or a forecast.
#' @return `predict()` gives a data frame with the keys, `age` and `estimate`. A `level` adds
#'   `conf.low` and `conf.high`. Classes from a life table also have their `width`.
#'
#'   `glance()` gives a row for each table. `augment()` gives a row for each table and age class,
#'   with `observed`, `.fitted` and `.resid`. These are shares of the deaths, or real deaths for a
#'   pooled series.
#'
#'   `logLik()` and `nobs()` give sums over the tables. A shared parameter counts as one degree of
#'   freedom, so [AIC()] can compare series with and without `shared`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, "female", as.character(2010:2014)]
#' series <- fit_series(rates, from = "mx", n_deaths = 1.2e6)
#' predict(series, c(0, 65), type = "ex")
#' glance(series)
#' AIC(series, update(series, shared = TRUE))
#' @export
predict.mortmix_series <- function(object, age = NULL, type = "dx", width = NULL, ...,
                                   newdata = NULL, level = NULL) {
  check_dots_empty(...)
  given <- if (is.data.frame(age)) age else newdata
  if (!all(is.na(match_keys(c(names(object$keys), object$time), names(given))))) {
    stop_mortmix("`newdata` gives the ages for all tables. Pick the tables with `subset()`.")
  }
  if (inherits(object, c("mortmix_pooled", "mortmix_forecast"))) {
    return(predict_from_tables(object, age, type, width, newdata, level))
  }
  fitted <- fitted_tables(object)
  pieces <- rep(list(list(age = NA_real_)), length(object$status))
  for (i in cli::cli_progress_along(fitted, "Predicting")) {
    fit <- series_fit(object, fitted[i])
    found <- stats::predict(fit, age, type, width, newdata = newdata, level = level)
    ages <- wanted_classes(age, newdata, fit)$age
    if (i == 1L) check_life_table_rows(as.double(length(ages)) * length(pieces), object$keys)
    pieces[[fitted[i]]] <- if (is.list(found)) found else list(age = ages, estimate = found)
  }
  if (!is.null(age) || !is.null(newdata)) pieces[-fitted] <- list(list(age = ages))
  warn_of_flags(table_flags(object), object$keys)
  stacked_frame(object$keys, seq_along(pieces), pieces)
}

predict_from_tables <- function(object, age, type, width, newdata, level) {
  check_choice(type, "type", c("dx", "lx", "qx", "mx", "ex"))
  classes <- if (!is.null(age) || !is.null(newdata)) wanted_classes(age, newdata)
  if (!is.null(width) || !all(is.na(classes$width))) {
    stop_mortmix("For classes of your own widths, use `life_table()` with `breaks`.")
  }
  if (!is.null(level) && type != "ex") stop_mortmix("Only `type = \"ex\"` has a `level` here.")
  single <- if (inherits(object, "mortmix_pooled") && length(classes)) min(object$tables$age):110
  life <- life_table(object, age = single, level = level, radix = 1)
  lacking <- setdiff(classes$age, life$age)
  if (length(lacking)) stop_mortmix("`age` has ", lacking[1L], ", at which no class starts.")
  rows <- which(is.na(life$age) | life$age %in% (classes$age %||% life$age))
  keys <- life[leading_keys(life)]
  rows <- rows[order(key_ids(keys)[rows], match(life$age[rows], classes$age))]
  columns <- list(
    age = life$age, width = if (type %in% c("dx", "qx", "mx")) life$width, estimate = life[[type]],
    conf.low = life$ex_lower, conf.high = life$ex_upper
  )
  keyed_frame(keys, rows, take_rows(Filter(length, columns), rows))
}

#' @rdname predict.mortmix_series
#' @export
glance.mortmix_series <- function(x, ...) {
  check_dots_empty(...)
  if (inherits(x, c("mortmix_pooled", "mortmix_forecast"))) {
    return(summary(x))
  }
  pieces <- rep(list(list(model = x$settings$model)), length(x$status))
  fitted <- fitted_tables(x)
  pieces[fitted] <- lapply(fitted, function(row) glance(series_fit(x, row)))
  stacked_frame(x$keys, seq_along(pieces), pieces)
}

#' @rdname predict.mortmix_series
#' @export
augment.mortmix_series <- function(x, ...) {
  check_dots_empty(...)
  if (inherits(x, "mortmix_pooled")) {
    counts <- x$pooling$counts
    rows <- pooled_rows(x)
    each <- Map(x$pooling$areas[rows], run_rows(counts$ends)[rows], f = function(area, own) {
      list(limits = area$limits, observed = counts$deaths[own], fitted = area$expected_deaths)
    })
  } else {
    rows <- fitted_tables(x)
    each <- x$results[rows]
  }
  pieces <- rep(list(list(age = NA_real_)), length(x$status))
  pieces[rows] <- lapply(each, class_residuals)
  stacked_frame(x$keys, seq_along(pieces), pieces)
}

#' @rdname predict.mortmix_series
#' @export
logLik.mortmix_series <- function(object, ...) {
  check_dots_empty(...)
  if (inherits(object, "mortmix_pooled") || object$strength > 0 || has_reference(object)) {
    stop_mortmix(
      "A series that is pooled, smoothed or steered by a reference is not at the maximum of a ",
      "likelihood. `deviance()` and `goodness_of_fit()` tell how closely it fits."
    )
  }
  if (any(object$status != "ok")) {
    stop_mortmix("Some tables failed. Leave them out with `subset(series, status == \"ok\")`.")
  }
  shared <- object[["shared"]]
  df <- sum(vapply(object$results, free_count, 1L)) +
    isTRUE(shared$estimated) * length(shared$terms) * length(shared$converged)
  structure(sum(object$estimates$loglik), df = df, nobs = stats::nobs(object), class = "logLik")
}

#' @rdname predict.mortmix_series
#' @export
nobs.mortmix_series <- function(object, ...) {
  check_dots_empty(...)
  fitted <- fitted_tables(object)
  if (is_poisson(object)) {
    sum(unlist(lapply(object$results[fitted], `[[`, "fitted")) > 0)
  } else {
    sum(object$estimates$n_deaths[fitted])
  }
}

#' @export
simulate.mortmix_series <- function(object, nsim = 1, seed = NULL, ...) {
  stop_mortmix(
    "A series has no draws of its own. Use `simulate()` on one table's fit from `extract_fit()`, ",
    "on a pooled series, or on a forecast."
  )
}
