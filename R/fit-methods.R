#' Estimates, likelihood and residuals of a fit
#'
#' @param object A fit from [fit_mixture()] or [fit_law()].
#' @param type String. For `coef()`, `"centred"` or `"direct"` parameters of the two skew normals
#'   (see [dmortmix()]); other models have only one form. For `residuals()`, `"response"` or
#'   `"pearson"`. Pearson residuals need the number of deaths.
#' @param ... Must be empty.
#' @return `coef()` gives a named numeric vector.
#'
#'   `logLik()` gives the log-likelihood of the real deaths, or of 100,000 deaths if their number
#'   is unknown. It leaves out the multinomial constant and the penalty of a reference.
#'
#'   `nobs()` gives the number of deaths, or `NA` if that is unknown. For a Poisson fit it gives
#'   the number of classes, as for [glm()].
#'
#'   `fitted()` and `residuals()` give one value for each age class. Fitted values and response
#'   residuals are shares of all deaths.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table)
#' coef(fit)
#' coef(fit, type = "direct")
#' logLik(fit)
#' sum(abs(residuals(fit)))
#' @name fit-methods
NULL

#' @rdname fit-methods
#' @export
coef.mortmix_fit <- function(object, type = "centred", ...) {
  check_dots_empty(...)
  direct <- check_choice(type, "type", c("centred", "direct")) == "direct"
  if (direct) reparametrise(object$coefficients, direct = TRUE) else object$coefficients
}

#' @rdname fit-methods
#' @export
logLik.mortmix_fit <- function(object, ...) {
  warn_of_dots(...)
  structure(object$loglik, df = free_count(object), nobs = stats::nobs(object), class = "logLik")
}

#' @rdname fit-methods
#' @importFrom stats nobs
#' @export
nobs.mortmix_fit <- function(object, ...) {
  warn_of_dots(...)
  if (is_poisson(object)) sum(object$fitted > 0) else object$n_deaths
}

#' @rdname fit-methods
#' @export
fitted.mortmix_fit <- function(object, ...) {
  check_dots_empty(...)
  object$fitted
}

#' @rdname fit-methods
#' @export
residuals.mortmix_fit <- function(object, type = "response", ...) {
  check_dots_empty(...)
  difference <- object$observed - object$fitted
  if (check_choice(type, "type", c("response", "pearson")) == "response") {
    return(difference)
  }
  deaths <- check_deaths_known(object$n_deaths, "A Pearson residual")
  ifelse(difference == 0, 0, difference * sqrt(deaths / object$fitted))
}
