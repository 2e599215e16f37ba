#' Split a table's deaths into infant, premature and adult mortality
#'
#' @description
#' Fits a mixture model to the distribution of deaths by age in one life table. The default model
#' has a half normal for infant deaths, and two skew normals for premature and adult deaths (see
#' [dmortmix()]). It is fitted by maximum likelihood, and needs no starting values: the likelihood
#' has several local optima, and the function searches for the highest. The search uses no random
#' numbers.
#'
#' To compare the premature share between tables, use `shared = "world"`. To fit many tables, use
#' [fit_series()]. `vignette("methods")` has the equations.
#'
#' @param x A data frame with one table, or a numeric vector of life table deaths on any scale. For
#'   a vector of rates, add `from = "mx"`. [mortmix_data] lists the other forms.
#' @param age For a vector `x`, the lower limits of its age classes, as numbers or labels. The
#'   default is the names of `x` if those are ages, and otherwise 0, 1, 2, ...
#' @param n_deaths One number, the real deaths at the fitted ages (not the radix). Standard errors
#'   need it, but estimates do not. The default is the sum of a `deaths` column. If survivors form
#'   the open class, count them too, as the default does; for a cohort, give its births. If the
#'   number is unknown, the log-likelihood is per 100,000 deaths.
#' @param model String: `"three_part"`, `"two_part"`, `"bimodal"` or `"four_part"`.
#' @param method String: `"ml"` for direct maximisation, or `"em"` for the EM algorithm.
#' @param start A fit, or a named numeric vector of parameters. If it is given, there is no search,
#'   and the result is the nearest local optimum within the bounds.
#' @param lower,upper Named numeric vectors of bounds for some parameters. Equal bounds fix a
#'   parameter.
#' @param reference A fit or a named numeric vector of parameters, as a prior for the ages in a
#'   wide open class. Or a series from [fit_series()]: its latest earlier table with a determined
#'   tail is then used.
#' @param ... `sex`, `a0`, `close`, `births`, `from` and `exposure`, as in [life_table()].
#' @param age_range Two numbers. Only the classes that start in this range, ends included, are used.
#' @param infant String, the infant component: `"half_normal"`, `"half_cauchy"` (cut at age 105, so
#'   that it has a mean) or `"exponential"`.
#' @param infant_scale A positive number, or `"estimate"`. The default is 1 for the three-part
#'   model's half normal, and otherwise `"estimate"`.
#' @param reference_strength A positive number that multiplies the weight of the `reference`.
#' @param reference_gap A positive number, the years between the reference and `x`. A longer gap
#'   widens the intervals. The default comes from their `year` columns, or is 10.
#' @param likelihood String: `"multinomial"` or `"poisson"`.
#' @param shared Values at which to fix the shapes of the components: `"world"` for the
#'   [world standard][world_standard], a series from [fit_series()] with shared parameters, or a
#'   named numeric vector.
#' @return A `mortmix_fit`. Printing it shows each component's share of deaths and mean age, the
#'   parameters, and any cautions. See [mortality_components()], [summary.mortmix_fit()],
#'   [predict.mortmix_fit()] and [plot.mortmix_fit()].
#' @section Data:
#' The fit uses the first of these that `x` has: `dx`; `deaths` and `exposure`; `deaths` and
#' `births`; `mx`; `qx`; `lx`. [life_table()] turns the others into `dx`.
#'
#' The survivors of a cut table or an unfinished cohort form an open class. If `dx` alone does not
#' tell their number, the fit is conditional on dying before the table ends. A table that starts
#' after age 0 is conditional on reaching its first age, and `eta` is 0 if that age is 5 or more.
#'
#' @section Models:
#' * `"three_part"` is the model of Zanotto and others (2020).
#' * `"two_part"` has no infant component (Zanotto 2016, equation 3.4).
#' * `"bimodal"` has the infant component and one skew bimodal normal (Zanotto 2016, equation
#'   2.20). Its premature and adult parts share their parameters, so it does not measure premature
#'   mortality freely.
#' * `"four_part"` is [this package's extension][four_part]. It adds the accident hump, and fits
#'   childhood and the oldest ages better.
#'
#' The default bounds are the article's: 2 to 30 for `sigma_m` and `sigma_M`, -0.995 to 0.995 for
#' `gamma_m` and `gamma_M`, 18 to 60 for `mu_m`, 30 to 90 for `mu_M`, and -10 to 1 for the logits
#' of `eta` and `alpha`. The premature component is the one with the lower mean.
#'
#' @section Likelihood:
#' The default is the article's multinomial likelihood, \eqn{\sum_x d_x \log p_x}, where \eqn{p_x}
#' is the model's probability of dying in class \eqn{x}.
#'
#' `likelihood = "poisson"` fits the death rates instead, and needs `deaths` and `exposure`, or
#' `mx`. It also uses the rate of the open class, which the multinomial ignores. This improves life
#' expectancy if the table is open from age 85. If it is open from 75, life expectancy comes out
#' about half a year too high, because a growing old population has a lower rate in that class than
#' a life table has (`vignette("other-models")`). The components and `e0` of a Poisson fit leave
#' out the small probability that the skew normals put below age 0.
#'
#' @section A wide open class:
#' If the open class starts before the modal age at death, the data do not determine the tail, and
#' you get a warning. Give an earlier year or cohort as `reference`. A penalty then shrinks the
#' shapes of the components towards the reference. The penalty grows with the share of deaths in
#' the open class, so a complete table is not affected. See `vignette("open-classes")`.
#'
#' `life_table(fit, keep_observed = TRUE)` gives the completed table. `method = "em"` reaches the
#' same maximum as `"ml"` if the tail is determined, and keeps the log-likelihood of each iteration
#' in `$trace`.
#'
#' @section Limits:
#' * Local optima can have almost the same curve but very different premature shares. Look at
#'   [local_optima()] before you interpret the share.
#' * In recent tables with low mortality, the best premature component often rises slowly and then
#'   drops sharply (a "cliff", with `gamma_m` near -1). This may be an artefact, and
#'   `lower = c(gamma_m = -0.8)` excludes it.
#' * The default half normal puts too few modern infant deaths at age 0, and too many at age 1.
#'   `infant_scale = "estimate"` corrects this.
#' * If the table starts after age 0, the shares and `e0` include ages that were not observed.
#' @references
#' Zanotto, L., Canudas-Romo, V. and Mazzuco, S. (2020). A mixture-function
#' mortality model: illustration of the evolution of premature mortality.
#' *European Journal of Population*. \doi{10.1007/s10680-019-09552-x}
#'
#' Zanotto, L. (2016). *A mixture model to distinguish mortality components*. PhD
#' thesis, University of Padua.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' us_men <- function(year) {
#'   data.frame(age = 0:109, mx = 365.25 * survival::survexp.us[, "male", year])
#' }
#' fit <- fit_mixture(us_men("2010"))
#' fit
#' plot(fit)
#'
#' # A better fit at ages 0 and 1
#' fit_mixture(us_men("2010"), infant_scale = "estimate")
#'
#' # A table that ends at 75+, with the table of ten years earlier as its reference
#' short <- fit_mixture(us_men("2010")[1:76, ], reference = fit_mixture(us_men("2000")))
#' c(life_expectancy(short), life_expectancy(fit))
#' @export
fit_mixture <- function(x, age = NULL, n_deaths = NULL, model = "three_part", method = "ml",
                        start = NULL, lower = NULL, upper = NULL, reference = NULL, ...,
                        age_range = NULL, infant = "half_normal", infant_scale = NULL,
                        reference_strength = 1, reference_gap = NULL, likelihood = "multinomial",
                        shared = NULL) {
  plan <- mixture_plan(
    model = model, method = method, start = start, lower = lower, upper = upper,
    reference = reference, age_range = age_range, infant = infant, infant_scale = infant_scale,
    reference_strength = reference_strength, reference_gap = reference_gap,
    likelihood = likelihood, ...
  )
  plan$shared <- shared
  fit <- fit_table(with_standard(plan, shared), x, age, n_deaths)
  if (has_open_tail(fit)) {
    warn_mortmix(
      "The data end before the adult mode, so the tail of this fit and its life expectancy are ",
      "not determined. Give an earlier year or cohort as `reference`."
    )
  }
  if (!is.null(shared) && isTRUE(fit[["unsuited"]])) warn_of_flags("unsuited")
  fit
}

#' Check the options of a mixture
#' @inheritParams fit_mixture
#' @return A plan: `settings` for Rust, `options` for the table, the sources to `prefer`, and
#'   the `reference`, which is resolved once the tables are known.
#' @noRd
mixture_plan <- function(model = "three_part", method = "ml", start = NULL, lower = NULL,
                         upper = NULL, reference = NULL, ..., age_range = NULL,
                         infant = "half_normal", infant_scale = NULL, reference_strength = 1,
                         reference_gap = NULL, likelihood = "multinomial") {
  settings <- list(
    model = check_choice(model, "model", mixture_models()),
    em = check_choice(method, "method", c("ml", "em")) == "em"
  )
  poisson <- check_choice(likelihood, "likelihood", c("multinomial", "poisson")) == "poisson"
  if (poisson && settings$em) {
    stop_mortmix(
      "`method = \"em\"` shares out the deaths of a multinomial table. With `likelihood = ",
      "\"poisson\"`, leave out `method`."
    )
  }
  scale <- check_infant(model, infant, infant_scale)
  if (!is.null(scale)) settings$infant <- infant
  held <- if (!anyNA(scale)) scale
  if (length(held) || !is.null(lower) || !is.null(upper)) {
    settings <- c(
      settings, check_bounds(c(lower, held), c(upper, held), model_parameters(settings))
    )
  }
  if (!is.null(start)) settings$start <- mixture_start(start, settings, names(scale))
  if (!is.null(reference)) {
    settings$reference_strength <- check_number(reference_strength, "reference_strength", above = 0)
    settings$reference_gap <- if (!is.null(reference_gap)) {
      check_number(reference_gap, "reference_gap", above = 0)
    }
  } else if (!identical(reference_strength, 1) || !is.null(reference_gap)) {
    warn_if_ignored(
      reference_strength = !identical(reference_strength, 1),
      reference_gap = !is.null(reference_gap), why = "there is no `reference`"
    )
  }
  list(
    settings = settings, options = table_options(...),
    prefer = if (poisson) union(rate_sources, names(table_sources)) else names(table_sources),
    reference = reference, age_range = check_age_range(age_range),
    likelihood = if (poisson) likelihood
  )
}

# NULL for the papers' infant component; else its scale by name, which is NA if it is estimated.
check_infant <- function(model, infant, infant_scale) {
  if (identical(infant, "half_normal") && is.null(infant_scale) && model != "bimodal") {
    return(NULL)
  }
  standard <- check_choice(infant, "infant", rs_infant_families()) == "half_normal"
  if (!paste0("scale_", infant) %in% model_parameters(list(model = model, infant = infant))$name) {
    stop_mortmix(
      "The model \"", model, "\" has no infant component to choose, so leave out `infant` and ",
      "`infant_scale`."
    )
  }
  infant_scale <- infant_scale %||% "estimate"
  scale <- if (is.character(infant_scale)) {
    check_choice(infant_scale, "infant_scale", "estimate")
    NA_real_
  } else {
    check_number(infant_scale, "infant_scale", above = 0)
  }
  if (!(standard && identical(scale, 1))) stats::setNames(scale, paste0("scale_", infant))
}

# A start in either parametrisation, in the model's order. It need not give the infant scale.
mixture_start <- function(start, settings, scale_name) {
  if (inherits(start, "mortmix_fit") || is.list(start) || any(names(start) %in% direct_names)) {
    start <- reparametrise(as_mixture(start, "start")$theta, direct = FALSE)
  }
  start <- check_named(start, "start")
  start[setdiff(scale_name, names(start))] <- 1
  match_parameters(start, model_parameters(settings), "start")
}
