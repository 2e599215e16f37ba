most_replicates <- 1e6

#' Bootstrap a fit or a series
#'
#' `bootstrap_fit()` gives standard errors and confidence intervals for the
#' parameters, life expectancy and the components. It draws new deaths at random many
#' times, and fits the model to each such replicate.
#'
#' If several local optima fit about equally well (see [local_optima()]), each
#' replicate takes the best one for its own deaths. With fewer than 10,000 deaths,
#' every replicate gets a full search, which is slower. A fit with a `start`
#' keeps to its own optimum.
#'
#' The parameters of a `reference` are also drawn at random. [set.seed()] fixes the
#' result, on any number of threads.
#'
#' @param fit A fit or a series that knows its number of deaths.
#' @param times Whole number of replicates.
#' @param resample String. `"multinomial"` draws `n_deaths` deaths from the observed
#'   distribution. `"poisson"` draws each age's real deaths and rebuilds the life
#'   table, as suits a period table. `"auto"` is Poisson for a fit to
#'   deaths and exposures.
#' @param ... Must be empty.
#' @param object,x The result of `bootstrap_fit()`.
#' @param parm Character or numeric vector, the rows to give. The default is the
#'   parameters, `e0`, and each component's `e0_`, `mode_` and `share_`. For one
#'   fit, `"dx"` gives the fitted deaths by age on radix 1, with a wide open class split
#'   into single ages.
#' @param level A number such as 0.95 or 95.
#' @param row.names,optional Not used.
#' @return A `mortmix_boot`, or for a series a `mortmix_series_boot`.
#'
#'   `confint()` gives percentile intervals: a matrix, or for a series a data frame
#'   of the keys, `term`, `estimate`, `conf.low` and `conf.high`. `summary()` adds
#'   `std.error`. `as.data.frame()` has a row for each replicate, with the flags
#'   `failed` and `rival_won` (another local optimum was the best).
#' @section Limits:
#' The intervals of single parameters can be far too narrow. In simulations, the worst
#' 95% interval (`sigma_m`) covered the truth in 30% of tables with 200 deaths, 59% with
#' 5,000 and 82% with 50,000. For `e0` the coverage was 92% to 98%. For parameters,
#' prefer [confint()][confint.mortmix_fit] of the fit: see `vignette("uncertainty")`.
#'
#' The intervals assume that the model is right. A smoothed series is smoothed again in
#' each replicate, but its intervals ignore the bias of smoothing.
#'
#' Replicates that fail are left out, with a warning.
#' @seealso [plot.mortmix_fit()] for the curve with its band.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' set.seed(1)
#' replicates <- bootstrap_fit(fit_mixture(table, n_deaths = 40000), times = 200)
#' replicates
#' confint(replicates, c("e0", "share_premature"))
#' plot(replicates)
#' @order 1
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
  # A replicate has about two statistics for each parameter, held twice in Rust and twice in R.
  bytes <- 4 * 8 * (2 * length(fit$coefficients) + 4)
  check_memory(bytes * times, paste(big_number(times), "bootstrap replicates"), "Lower `times`.")
  optima <- list(region_input(fit)$optima)
  replicates <- resample_table(fit_settings(fit), fit$table, optima, times, poisson)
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
