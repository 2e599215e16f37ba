#' Test whether the premature component is needed
#'
#' This is a likelihood-ratio test of `alpha = 0`. That value lies on a bound, so the
#' statistic is not chi-squared. The p-value comes from a parametric bootstrap: tables
#' are drawn from the fit without the premature component, and both models are fitted
#' to each.
#'
#' @param fit A fit from [fit_mixture()] that knows its number of deaths, and has
#'   no `reference`.
#' @param times Whole number of simulated tables. The smallest possible p-value is
#'   `1 / (times + 1)`.
#' @return An `htest`, which also has the `simulated` statistics.
#' @section Limits:
#' With tens of thousands of deaths the test nearly always rejects. That shows that
#' one skew normal is not enough. It does not show that the second is a cause of death.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' set.seed(1)
#' premature_test(fit_mixture(table, n_deaths = 2000), times = 99)
#' @export
premature_test <- function(fit, times = 999) {
  name <- deparse1(substitute(fit))
  as_mixture(check_fit(fit), "fit")
  require_deaths(fit, "The test")
  if (has_reference(fit)) stop_mortmix("The test needs a fit without a `reference`.")
  times <- check_count(times, "times", most = most_replicates)
  arguments <- list(fit$settings, fit$table, as.double(times), draw_seed())
  result <- run_threaded(rs_premature_test, arguments, times, "Simulating")
  warn_of_failures(is.na(result$simulated))
  simulated <- result$simulated[!is.na(result$simulated)]
  structure(class = "htest", list(
    statistic = c(LR = result$statistic),
    parameter = c(tables = length(simulated)),
    p.value = (1 + sum(simulated >= result$statistic)) / (1 + length(simulated)),
    estimate = fit$coefficients["alpha"], null.value = c(alpha = 0), alternative = "greater",
    method = "Simulated likelihood-ratio test of the premature component", data.name = name,
    simulated = simulated, format_version = format_version
  ))
}
