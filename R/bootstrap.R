most_replicates <- 1e6

#' Bootstrap a fit or a series
#'
#' Refits resampled tables, on threads. Each replicate climbs from the fit's own
#' optimum, so the components keep their meaning. It also climbs from each rival
#' in [local_optima()], to count how often one of those would have won. If that is
#' often, the intervals understate the doubt about the premature component.
#'
#' `"multinomial"` draws `n_deaths` deaths from the observed shares. `"poisson"`
#' draws each age's real deaths and rebuilds the life table, which is how a period
#' table really varies. With a `reference`, its parameters are drawn too, so the
#' intervals hold the uncertainty of the unseen tail. In a smoothed series all
#' years are drawn and smoothed again; those intervals do not hold the bias of
#' smoothing.
#'
#' A replicate fails if it has no deaths, does not converge, or its components
#' change places. Failures are counted, warned of, and left out of the intervals.
#' [set.seed()] governs the result, which is the same on any number of threads.
#'
#' @param fit A fit or a series that knows its number of deaths.
#' @param times Whole number of replicates.
#' @param resample String: `"multinomial"`, `"poisson"`, or `"auto"` for Poisson
#'   where the fit was made from deaths and exposures.
#' @param ... Must be empty.
#' @param object,x The result of `bootstrap_fit()`.
#' @param parm Character or numeric vector, the rows to give. By default the
#'   parameters, `e0`, and each component's `e0_`, `mode_` and `share_`. For one
#'   fit, `"dx"` gives the fitted deaths of each class on radix 1, with a wide open class split
#'   into single ages.
#' @param level Number between 0 and 1.
#' @param row.names,optional Not used.
#' @return A `mortmix_boot`, or for a series a `mortmix_series_boot`.
#'
#'   `confint()` gives percentile intervals: a matrix, or for a series a data frame
#'   of the keys, `term`, `estimate`, `conf.low` and `conf.high`. `summary()` gives
#'   such a data frame with `std.error` too. `as.data.frame()` has a row for each
#'   replicate, with the flags `failed` and `rival_won`.
#' @seealso [plot.mortmix_fit()] for the curve with its band.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' set.seed(1)
#' replicates <- bootstrap_fit(fit_mixture(table, n_deaths = 40000), times = 200)
#' replicates
#' confint(replicates, c("e0", "share_premature"))
#' plot(replicates)
#' @export
bootstrap_fit <- function(fit, times = 1000, resample = "auto", ...) {
  check_dots_empty(...)
  times <- check_count(times, "times", most = most_replicates)
  if (inherits(fit, "mortmix_series")) {
    return(bootstrap_series(fit, times, resample))
  }
  require_deaths(check_fit(fit), "The bootstrap")
  warn_if_open_tail(fit)
  poisson <- resamples_poisson(resample, fit$settings, fit$table)
  optima <- as.double(t(fit$optima[, names(fit$coefficients), drop = FALSE]))
  replicates <- resample_table(fit$settings, fit$table, list(optima), times, poisson)
  structure(
    c(list(format_version = format_version, fit = fit, poisson = poisson), replicates),
    class = "mortmix_boot"
  )
}

resamples_poisson <- function(resample, settings, tables) {
  check_choice(resample, "resample", c("auto", "multinomial", "poisson"))
  possible <- tables$source == "deaths" && is.null(settings[["n_deaths"]])
  if (resample == "poisson" && !possible) {
    stop_mortmix("Poisson resampling needs a fit from `deaths` and `exposure`, without `n_deaths`.")
  }
  possible && resample != "multinomial"
}

#' Replicates of one table
#' @param settings,table The lists for Rust.
#' @param optima A list of one numeric vector: the fit's parameters, then its rivals'.
#' @param times Number of replicates.
#' @param poisson Flag.
#' @noRd
resample_table <- function(settings, table, optima, times, poisson) {
  seed <- draw_seed()
  runs <- split_work(times)
  # Replicate i has stream seed + i, wherever it runs.
  jobs <- lapply(runs, function(run) {
    request <- list(
      times = as.double(length(run)), seed = seed + run[1L], poisson = poisson, optima = optima
    )
    list(settings, table, request)
  })
  replicates <- join_replicates(
    lapply(run_jobs("rs_bootstrap", jobs, lengths(runs), "Bootstrap"), `[[`, 1L)
  )
  warn_of_failures(replicates$failed)
  replicates
}

#' Join what Rust returned for runs of replicates of one table
#' @param parts A list of those results.
#' @noRd
join_replicates <- function(parts) {
  joined <- function(field) unlist(lapply(parts, `[[`, field), use.names = FALSE)
  list(
    estimate = stats::setNames(parts[[1L]]$estimate, parts[[1L]]$names),
    values = by_rows(joined("statistics"), parts[[1L]]$names),
    failed = joined("failed"), rival_won = joined("rival_won")
  )
}

warn_of_failures <- function(failed) {
  if (any(failed)) {
    warn_mortmix(sum(failed), " of ", length(failed), " bootstrap replicates failed, and are NA.")
  }
}

#' Percentile intervals of the columns of a matrix, one in each row
#' @param values A numeric matrix with a row for each replicate.
#' @param level Number between 0 and 1.
#' @noRd
percentiles <- function(values, level) {
  probabilities <- 0.5 + c(-0.5, 0.5) * check_level(level)
  intervals <- t(apply(values, 2L, stats::quantile, probabilities, na.rm = TRUE, names = FALSE))
  colnames(intervals) <- interval_names(level)
  intervals
}

# The fit's classes, with an open one split into single ages up to 110.
band_limits <- function(fit) {
  if (is.finite(max(fit$limits))) {
    return(fit$limits)
  }
  ages <- class_ages(fit)
  c(ages, seq_len(110)[seq_len(110) > max(ages)], Inf)
}

# The fitted deaths of each replicate that succeeded, on radix 1.
replicate_deaths <- function(object) {
  fit <- object$fit
  limits <- band_limits(fit)
  estimates <- object$values[!object$failed, names(fit$coefficients), drop = FALSE]
  deaths <- vapply(seq_len(nrow(estimates)), function(i) {
    probability <- core(rs_classes(fit$spec, estimates[i, ], unique(c(limits, Inf))))$probability
    probability[seq_len(length(limits) - 1L)] / sum(probability)
  }, numeric(length(limits) - 1L))
  by_rows(deaths, paste0("dx_", limits[-length(limits)]))
}

#' @rdname bootstrap_fit
#' @export
confint.mortmix_boot <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  if (identical(parm, "dx")) {
    return(percentiles(replicate_deaths(object), level))
  }
  pick_intervals(percentiles(object$values, level), parm)
}

# `replicates` is a list as from `join_replicates()`.
replicate_summary <- function(replicates, level) {
  intervals <- unname(percentiles(replicates$values, level))
  new_data_frame(list(
    term = names(replicates$estimate), estimate = unname(replicates$estimate),
    std.error = unname(apply(replicates$values, 2L, stats::sd, na.rm = TRUE)),
    conf.low = intervals[, 1L], conf.high = intervals[, 2L]
  ))
}

replicate_frame <- function(replicates) {
  new_data_frame(c(
    list(replicate = seq_along(replicates$failed)), matrix_columns(replicates$values),
    replicates[c("failed", "rival_won")]
  ))
}

replicate_counts <- function(failed, rival_won) {
  paste0(
    big_number(sum(failed)), " failed.",
    if (!is.null(rival_won)) {
      sprintf(
        " A rival optimum would have won in %s (%.1f%%).", big_number(sum(rival_won)),
        100 * mean(rival_won)
      )
    }
  )
}

#' @rdname bootstrap_fit
#' @export
summary.mortmix_boot <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  replicate_summary(object, level)
}

#' @rdname bootstrap_fit
#' @export
as.data.frame.mortmix_boot <- function(x, row.names = NULL, optional = FALSE, ...) {
  replicate_frame(x)
}

#' @export
coef.mortmix_boot <- function(object, ...) stats::coef(object$fit, ...)

#' @export
vcov.mortmix_boot <- function(object, ...) {
  stats::cov(object$values[!object$failed, names(object$fit$coefficients), drop = FALSE])
}

#' @export
print.mortmix_boot <- function(x, digits = 4L, ...) {
  say(c(
    paste0(
      model_title(x$fit$spec), ": ", big_number(length(x$failed)),
      if (x$poisson) " Poisson" else " multinomial", " bootstrap replicates, with 95% intervals"
    ),
    replicate_counts(x$failed, x$rival_won)
  ))
  shown <- summary(x)
  shown[-1L] <- lapply(shown[-1L], function(column) vapply(column, format, "", digits = digits))
  cat("\n")
  print(shown, row.names = FALSE)
  invisible(x)
}
