#' Fit a law of mortality
#'
#' Fits a classical law with the optimiser, the data intake and the methods of
#' [fit_mixture()]. It needs no starting values.
#'
#' @section Laws:
#' The coefficients work in these formulas as printed, with \eqn{x} the age in
#' years, whatever ages were fitted.
#'
#' | `law` | hazard |
#' | --- | --- |
#' | `"gompertz"` | `a exp(b x)` |
#' | `"makeham"` | `a exp(b x) + c` |
#' | `"beard"` | `a exp(b x) / (1 + delta exp(b x))` |
#' | `"perks"` | `(gamma + a exp(b x)) / (1 + delta exp(b x))` |
#' | `"kannisto"` | `a exp(b x) / (1 + a exp(b x))` |
#' | `"weibull"` | `a x^b` |
#' | `"siler"` | `a1 exp(-b1 x) + a2 + a3 exp(b3 x)` |
#'
#' `"heligman_pollard"` gives the odds of dying at the whole age \eqn{x},
#' \deqn{q_x / (1 - q_x) = A^{(x + B)^C} + D \exp(-E (\log x - \log F)^2) + G H^x,}
#' with the hazard taken as constant between birthdays.
#'
#' `"gompertz_exponential"` is the old-age mixture of Patricio, Castellares and
#' Queiroz. With \eqn{t} the years since the first age fitted, its survival is
#' \deqn{p \exp(-\lambda t) + (1 - p) \exp(-(a / b) (\exp(b t) - 1)),}
#' and [mortality_components()] gives its split into premature and senescent
#' deaths. The paper's equations 3 and 4 lack the minus sign in the Gompertz
#' exponent, and its printed estimates read as `(b, a, lambda, p)`.
#'
#' The default bounds are wide: slopes may be negative, and `c`, `gamma`, `delta`
#' and `a2` may be zero. [summary()] lists them.
#'
#' @section Likelihood:
#' Deaths and exposures get the Poisson likelihood, with the constant that
#' [glm()] includes. The rate of a single year is the hazard at mid-age, and that
#' of a wider class is the model's deaths over its years lived. The last class is
#' closed unless it is marked open. Rates alone (`mx`) are weighted by the years
#' lived in their own life table. A distribution of deaths (`dx`, `qx`, `lx`) gets
#' the multinomial likelihood of [fit_mixture()].
#'
#' An infant hazard can be many times higher at birth than at half a year, and a
#' Poisson fit has seen only the latter. So its survival, life table and life
#' expectancy take the first year's hazard as constant at that value, while
#' `predict(type = "hazard")` gives the formula. Where the two part, as they do for
#' Siler's law, `print()` says by how much. The multinomial likelihood, or a first
#' class of several years, fits the hazard's integral and leaves no such gap.
#'
#' @inheritParams fit_mixture
#' @param x A data frame with one table, or a numeric vector of life table
#'   deaths, as in [fit_mixture()].
#' @param law String, the name of a law.
#' @param start A fit or a named numeric vector of all the law's parameters. If
#'   given, there is no search.
#' @param likelihood String: `"auto"`, `"poisson"` or `"multinomial"`.
#' @return A `mortmix_fit`.
#' @references
#' Patricio, S. C., Castellares, F. and Queiroz, B. L. Mortality modeling at
#' old-age: a mixture model approach. Preprint.
#'
#' Heligman, L. and Pollard, J. H. (1980). The age pattern of mortality. *Journal
#' of the Institute of Actuaries*, 107, 49-80.
#' @seealso [compare_models()], [cross_validate()]
#' @examplesIf requireNamespace("Epi", quietly = TRUE)
#' data(M.dk, package = "Epi")
#' men <- with(
#'   subset(M.dk, sex == 1 & P == 2010),
#'   data.frame(age = A, deaths = D, exposure = Y)
#' )
#' fit <- fit_law(men, "makeham", age_range = c(30, 95))
#' summary(fit)
#' plot(fit)
#' @export
fit_law <- function(x, law, age = NULL, n_deaths = NULL, start = NULL, lower = NULL, upper = NULL,
                    ..., age_range = NULL, likelihood = "auto") {
  plan <- law_plan(
    law = if (!missing(law)) law, start = start, lower = lower, upper = upper,
    age_range = age_range, likelihood = likelihood, ...
  )
  fit_table(plan, x, age, n_deaths)
}

#' Check the options of a law
#' @inheritParams fit_law
#' @return A plan, as from `mixture_plan()`.
#' @noRd
law_plan <- function(law, start = NULL, lower = NULL, upper = NULL, ..., age_range = NULL,
                     likelihood = "auto") {
  settings <- list(model = check_choice(law, "law", law_names()))
  parameters <- model_parameters(settings)
  settings <- c(settings, check_bounds(lower, upper, parameters))
  if (!is.null(start)) {
    if (inherits(start, "mortmix_fit")) start <- start$coefficients
    if (is.list(start)) start <- unlist(start[names(start) %in% parameters$name])
    settings$start <- match_parameters(start, parameters, "start")
  }
  check_choice(likelihood, "likelihood", c("auto", "poisson", "multinomial"))
  first <- switch(likelihood, auto = "deaths", poisson = c("deaths", "mx"))
  list(
    settings = settings, options = table_options(...), prefer = union(first, names(table_sources)),
    age_range = check_age_range(age_range), likelihood = likelihood
  )
}

#' Say where a law's formula and its life table part in infancy
#' @param fit A `mortmix_fit`.
#' @return A string, or `NULL` if their survivors differ by less than 1 in 100,000.
#' @noRd
infancy_remark <- function(fit) {
  if (!is_poisson(fit)) {
    return(NULL)
  }
  end <- fit$limits[2L]
  alive <- function(spec) exp(core(rs_lifetime(spec, fit$coefficients, end, "log_survival")))
  in_table <- alive(fit$spec)
  by_formula <- alive(replace(fit$spec, "poisson", FALSE))
  if (isTRUE(abs(in_table - by_formula) >= 1e-5)) {
    paste0(
      "Below age ", signif(end, 3L), " the life table does not follow the formula: the Poisson ",
      "fit saw the infant hazard only at age ", signif(end / 2, 3L), ", and takes it as constant ",
      "at that value. So survival to age ", signif(end, 3L), " is ", decimals(in_table, 5L),
      ", where the formula's hazard integrates to ", decimals(by_formula, 5L), ". With ",
      "`likelihood = \"multinomial\"` the two agree."
    )
  }
}
