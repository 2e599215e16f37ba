#' The results of a series
#'
#' `as.data.frame()` gives the estimates of a series, with a row for each table in the order of the
#' keys. `summary()` gives a row for each population.
#'
#' @section Columns:
#' * The keys and the parameters.
#' * `status` is `"ok"`, or says what went wrong. A table that failed has `NA` as its estimates.
#' * `e0` is the life expectancy at birth of the fitted curve. If `first_age` is not 0, it includes
#'   ages without data.
#' * `e0_observed` is the life expectancy at birth of the data, as from [life_table()], completed
#'   by any `reference`. Under the [world standard][world_standard], report this one. It is `NA` if
#'   the data start later. For one cause of death, it is the mean age at death.
#' * `share_premature`, `mode_adult` and similar columns are the results of
#'   [mortality_components()].
#' * `risk_15_60` is the observed probability of dying between 15 and 60 (45q15). It is `NA` if the
#'   table lacks those ages.
#' * `error` is the sum of the absolute differences between the observed and fitted shares of
#'   deaths.
#' * `n_deaths`, `loglik` and `AIC`. The AIC leaves out shared parameters, and is `NA` for a
#'   penalised fit.
#' * `sharing_cost` is the log-likelihood that a table loses by sharing its shape. The world
#'   standard has `survival_gap` instead: the largest difference between the observed and fitted
#'   shares of survivors.
#' * `smooth_strength` is the strength that `"auto"` chose.
#'
#' @section Flags:
#' These logical columns mark doubtful fits. `vignette("methods")` has their thresholds.
#'
#' * `unsuited`: the shared shape does not fit the table, so do not compare its share.
#' * `hidden_mode`: the data end before the adult mode.
#' * `falling_hazard`: the fitted hazard falls at old ages. Do not use the fitted rates or life
#'   expectancies there.
#' * `on_bound`: a parameter lies on a bound.
#' * `close_rival`: another local optimum fits almost as well. It is `NA` after smoothing.
#' * Six flags name the failures of the premature component in Pastrello's section 3.3.1. It can
#'   end abruptly (`cliff`), have almost no deaths (`vanished`), be `too_wide`, merge with the
#'   adult component (`collapsed`), move into old age (`takes_over`), or lie after the adult
#'   component (`switched`).
#'
#' A table keeps its numbers if it is `unsuited`, has a `hidden_mode` and no reference, or did not
#' converge. But its fit, life table, measures, forecasts and figures repeat the warning.
#'
#' @param x,object A series from [fit_series()].
#' @param row.names,optional Not used.
#' @param type String: `"centred"` or `"direct"`, as in [coef.mortmix_fit()].
#' @param ... Must be empty.
#' @return `as.data.frame()` gives the columns and flags below.
#'
#'   `coef()` gives a matrix with a row for each table. `fitted()` and `residuals()` give a list
#'   with a vector for each table, or `NULL` if it failed.
#'
#'   `summary()` counts each population's tables, its flags, and the `jumps` of `mu_m` by more than
#'   five years. It gives the range of `e0` (under the world standard, of `e0_observed`), and the
#'   medians of `error`, `share_premature` and `risk_15_60`.
#' @seealso [subset()][subset.mortmix_series], [predict()][predict.mortmix_series],
#'   [extract_fit()], [life_expectancy()] at other ages, and [bootstrap_fit()] for intervals.
#' @inherit fit_causes references
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, "male", as.character(2010:2014)]
#' series <- fit_series(rates, from = "mx", shared = "world")
#' as.data.frame(series)[c("year", "e0_observed", "share_premature", "unsuited")]
#' summary(series)
#' @export
as.data.frame.mortmix_series <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_of_dots(..., row.names = row.names)
  x$estimates
}

#' @rdname as.data.frame.mortmix_series
#' @export
coef.mortmix_series <- function(object, type = "centred", ...) {
  check_dots_empty(...)
  estimates <- as.matrix(object$estimates[model_parameters(object$settings)$name])
  if (check_choice(type, "type", c("centred", "direct")) == "direct") {
    estimates <- t(apply(estimates, 1L, reparametrise, direct = TRUE))
  }
  rownames(estimates) <- table_labels(object$keys)
  estimates
}

#' @rdname as.data.frame.mortmix_series
#' @export
fitted.mortmix_series <- function(object, ...) {
  check_dots_empty(...)
  by_table(object, function(result) result$fitted)
}

#' @rdname as.data.frame.mortmix_series
#' @export
residuals.mortmix_series <- function(object, ...) {
  check_dots_empty(...)
  by_table(object, function(result) result$observed - result$fitted)
}

#' @export
confint.mortmix_series <- function(object, parm, level = 0.95, ...) vcov.mortmix_series(object)

#' @export
vcov.mortmix_series <- function(object, ...) {
  stop_mortmix(
    "For the uncertainty of a series, use `confint(bootstrap_fit(series))`, or take one table's ",
    "fit out with `extract_fit()`."
  )
}

by_table <- function(series, of) {
  values <- lapply(series$results, function(result) if (is.list(result)) of(result))
  stats::setNames(values, table_labels(series$keys))
}

#' @rdname as.data.frame.mortmix_series
#' @export
summary.mortmix_series <- function(object, ...) {
  check_dots_empty(...)
  estimates <- object$estimates
  rows <- run_rows(object$populations)
  each <- function(column, of) {
    vapply(rows, function(own) {
      values <- stats::na.omit(estimates[[column]][own])
      if (length(values)) as.double(of(values)) else NA_real_
    }, 1)
  }
  flags <- intersect(c("on_bound", "close_rival", "cliff", "hidden_mode"), names(estimates))
  later_flags <- intersect(c("unsuited", "falling_hazard"), names(estimates))
  if (object$settings$model == "four_part") later_flags <- c(later_flags, "takes_over")
  medians <- intersect(c("share_premature", "risk_15_60"), names(estimates))
  keyed_frame(object$keys[object$by], object$populations, c(
    list(
      tables = lengths(rows), failed = each("status", function(status) sum(status != "ok")),
      e0_min = each(shown_e0(object), min), e0_max = each(shown_e0(object), max),
      median_error = each("error", stats::median)
    ),
    if ("mu_m" %in% names(estimates)) {
      list(jumps = each("mu_m", function(mean) sum(abs(diff(mean)) > 5)))
    },
    sapply(flags, each, sum, simplify = FALSE),
    stats::setNames(lapply(medians, each, stats::median), sprintf("median_%s", medians)),
    sapply(later_flags, each, sum, simplify = FALSE)
  ))
}

#' @export
print.mortmix_series <- function(x, ...) {
  warn_of_dots(...)
  populations <- length(x$populations)
  say(paste0(
    model_title(x$settings), ": ", big_number(length(x$status)), " tables of ",
    big_number(populations),
    if (populations == 1L) " population" else " populations",
    smoothing_phrase(x)
  ))
  cat("\n")
  print_shared(x)
  overview <- summary(x)
  # A cliff in the shared shape is no fact about one table.
  if ("gamma_m" %in% x[["shared"]]$terms) overview$cliff <- NULL
  jumps <- if (x$strength == 0 && !is.null(x$time)) sum(overview[["jumps"]], na.rm = TRUE) else 0
  print(utils::head(without_empty_counts(overview, x$by), 20L), digits = 3L, row.names = FALSE)
  print_remarks(c(
    if (populations > 20L) "summary() has all the populations.",
    series_problems(x),
    sharing_remarks(x),
    if (any(overview[["takes_over"]] > 0, na.rm = TRUE)) {
      paste("Where the premature component `takes_over`, it", old_age_advice)
    },
    sex_codes_note(x),
    cut_note_of(x),
    if (any(x$estimates[["falling_hazard"]], na.rm = TRUE)) {
      paste(
        "Where the hazard falls at old ages (`falling_hazard`), do not use the fitted rates after",
        "90. `life_table()` with `keep_observed = TRUE` has no such tail."
      )
    },
    if (length(unique(stats::na.omit(x$estimates$first_age))) > 1L) {
      "The tables start at different ages (`first_age`), so their e0 and shares are not comparable."
    },
    if (jumps > 1) "The premature component jumps between optima; `smooth = TRUE` keeps it to one."
  ))
  invisible(x)
}

# Flags that no table raises would only crowd out the rest.
without_empty_counts <- function(overview, keys) {
  empty <- vapply(overview, function(column) all(is.na(column) | column %in% 0), NA)
  overview[names(overview) %in% keys | !empty]
}
