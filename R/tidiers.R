#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as tidy data frames
#'
#' @param x A fit from [fit_mixture()] or [fit_law()].
#' @param conf.int Flag: whether to add the intervals of [confint.mortmix_fit()].
#' @param conf.level Number between 0 and 1.
#' @param ... Not used.
#' @return `tidy()`: a row for each parameter, with `term`, `estimate`,
#'   `std.error` (`NA` without the number of deaths, or on a bound) and, if asked
#'   for, `conf.low` and `conf.high`.
#'
#'   `glance()`: one row with `model`, `logLik`, `df`, `AIC`, `BIC`, `nobs`,
#'   `error`, `e0`, `n_optima` and `converged`.
#'
#'   `augment()`: a row for each age class, with `age`, `width`, and as shares of
#'   all deaths `observed`, `.fitted` and `.resid`.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table, n_deaths = 40000)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.mortmix_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  columns <- list(
    term = names(x$coefficients), estimate = unname(x$coefficients),
    std.error = standard_errors(x)$values
  )
  if (check_flag(conf.int, "conf.int")) {
    intervals <- stats::confint(x, columns$term, conf.level)
    columns[c("conf.low", "conf.high")] <- matrix_columns(intervals)
  }
  new_data_frame(columns)
}

#' @rdname tidy.mortmix_fit
#' @export
glance.mortmix_fit <- function(x, ...) {
  new_data_frame(list(
    model = x$spec$model, logLik = x$loglik, df = free_count(x), AIC = stats::AIC(x),
    BIC = stats::BIC(x), nobs = stats::nobs(x), error = x$error, e0 = x$e0,
    n_optima = nrow(local_optima(x)), converged = x$converged
  ))
}

#' @rdname tidy.mortmix_fit
#' @export
augment.mortmix_fit <- function(x, ...) {
  new_data_frame(list(
    age = class_ages(x), width = diff(x$limits), observed = x$observed, .fitted = x$fitted,
    .resid = stats::residuals(x)
  ))
}
