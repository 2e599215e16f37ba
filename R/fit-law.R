#' Fit a law of mortality
#'
#' Fits a parametric law, such as Gompertz's, to one table by maximum likelihood. It needs no
#' starting values. Most laws describe adults only, so choose the ages with `age_range`.
#'
#' @inheritParams fit_mixture
#' @param x A data frame with one table, or a numeric vector of life table deaths. See
#'   [mortmix_data].
#' @param law String, the name of one of the laws below.
#' @param start A fit, or a named numeric vector of all the law's parameters. If it is given, there
#'   is no search.
#' @param likelihood String: `"auto"`, `"poisson"` or `"multinomial"`.
#' @return A `mortmix_fit`. Use [coef()], [summary()], [predict()], [plot()] and [life_table()] on
#'   it.
#' @section Laws:
#' In these formulas, \eqn{x} is the age in years since birth, whichever ages were fitted.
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
#' \deqn{q_x / (1 - q_x) = A^{(x + B)^C} + D \exp(-E (\log x - \log F)^2) + G H^x.}
#' Its hazard is constant between birthdays.
#'
#' `"gompertz_exponential"` is the old-age mixture of Patricio, Castellares and Queiroz. Its
#' survival at \eqn{t} years after the first fitted age is
#' \deqn{p \exp(-\lambda t) + (1 - p) \exp(-(a / b) (\exp(b t) - 1)).}
#' [mortality_components()] splits it into premature and senescent deaths. The paper's equations 3
#' and 4 lack the minus sign in the Gompertz exponent, and its estimates are printed in the order
#' `(b, a, lambda, p)`.
#'
#' The default bounds are wide, and [summary()] lists them. Slopes may be negative, and `c`,
#' `gamma`, `delta` and `a2` may be zero.
#'
#' @section Likelihood:
#' By default, deaths and exposures get the Poisson likelihood, with the same constant as in
#' [glm()]. So do rates alone (`mx`), with the person-years of their own life table as exposure.
#' `dx`, `qx` and `lx` get the multinomial likelihood of [fit_mixture()].
#'
#' In a Poisson fit, the rate of a single age is the hazard at the middle of that year. The rate of
#' a wider class is the model's deaths divided by its person-years. The last class is closed,
#' unless it is marked as open or clearly looks so (see [mortmix_data]).
#'
#' @section Limits:
#' The hazard falls steeply during the first year of life, but a Poisson fit uses only its value at
#' half a year. The fit's survival, life table and life expectancy therefore take that value for
#' the whole first year, while `predict(type = "hazard")` follows the formula. `print()` reports
#' the difference, which matters for Siler's law. There is none under the multinomial likelihood,
#' or if the first class covers several years.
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
