#' The results of a series
#'
#' @section Columns:
#' `as.data.frame()` has a row for each table, in the order of the keys:
#'
#' * the keys, the parameters, the fitted curve's `e0`, `loglik` and `error` (the sum of
#'   absolute differences between observed and fitted shares of deaths);
#' * `status`: `"ok"`, or why the table could not be fitted;
#' * `first_age` (if it is not 0, `e0` includes ages that were not seen),
#'   `n_deaths` and `AIC` (`NA` for a penalised fit);
#' * the columns of [mortality_components()] for each component, as in
#'   `share_premature`, `mode_adult` and `e0_infant`, and the indices of the whole
#'   distribution;
#' * the flags `on_bound` and `close_rival` (see [summary.mortmix_fit()]; `NA` if
#'   smoothed), and for a mixture `hidden_mode` (the data end before the adult
#'   mode);
#' * for two skew normals, the failures of Pastrello's section 3.3.1: `cliff`
#'   (`gamma_m` below -0.8), `vanished` (`alpha` below 0.01), `too_wide` (`sigma_m`
#'   above 25), `collapsed` (the two means are within half of `sigma_M`), `takes_over`
#'   (the premature mode is past the adult mean less half of `sigma_M`; in the
#'   [four-part model][four_part], also if the component has moved into old age) and
#'   `switched` (`mu_m` is not below `mu_M`);
#' * `risk_15_60`, the observed probability of dying between 15 and 60, to set
#'   beside the premature share. It is `NA` if the table does not cover those ages,
#'   and takes the hazard as constant in a class that straddles one of them;
#' * for a mixture, the flag `falling_hazard`: the fitted hazard falls at old ages,
#'   so its rates there, and the years left, are not to be used;
#' * with `shared`, `sharing_cost` and the flag `unsuited`; with a chosen strength,
#'   `smooth_strength` (see [fit_series()]). `AIC` then counts only a table's own
#'   parameters. Under the [world standard][world_standard], `survival_gap` takes the place
#'   of `sharing_cost`;
#' * `e0_observed`, the life expectancy at birth that [life_table()] gives for the data,
#'   completed by any `reference`, or `NA` if they start later. For one cause of death it is
#'   the mean age at death. Under the world standard, quote this and not `e0`.
#'
#' A table that is `unsuited`, has a `hidden_mode` and no reference, or did not converge
#' (as its `status` then says) is *flagged*. It keeps its numbers, but its fit, life
#' table, measures, forecasts and figures say so again. A table that failed has `NA`.
#'
#' @param x,object A series from [fit_series()].
#' @param row.names,optional Not used.
#' @param type String: `"centred"` or `"direct"`, as in [coef.mortmix_fit()].
#' @param ... Must be empty.
#' @return `as.data.frame()`: see Columns. `coef()`: a matrix with a row for each
#'   table. `fitted()`, `residuals()`: a list with a vector for each table, which
#'   is `NULL` if it failed. `summary()`: a data frame with a row for each
#'   population, which counts its tables, its flags and the `jumps` of `mu_m` by
#'   more than five years, and gives the range of `e0` (under the world standard, of
#'   `e0_observed`) and the medians of `error`, `share_premature` and `risk_15_60`.
#' @seealso [subset()][subset.mortmix_series], [predict()][predict.mortmix_series],
#'   [extract_fit()], [life_expectancy()] at other ages, and
#'   [bootstrap_fit()] for intervals.
#' @inherit fit_causes references
#' @inherit fit_series examples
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
