#' Split a table's deaths into infant, premature and adult mortality
#'
#' Fits the mixture of a half normal and two skew normals (see [dmortmix()]) to
#' the deaths of one life table, by maximum likelihood. It needs no starting
#' values: the likelihood has several optima, and it searches for the best.
#'
#' @section Data:
#' A data frame needs an `age` column and, in the order in which they are
#' tried, `dx`; `deaths` and `exposure`; `deaths` and `births`; `mx`; `qx`; or
#' `lx`. All but the first go through [life_table()]. If the columns of a life table
#' plainly disagree, as after one was edited, a warning asks for `from`. Columns
#' may be in any order or letter case, rows in any order, and ages may be labels
#' such as `"1-4"` and `"110+"`. Zero cells and fractional deaths are fine. A table
#' has at most 2,000 classes, starting at ages up to 200.
#'
#' The last class is open unless a label, a `width` or a logical column `open`
#' says that it is not, or the values show that the table was cut (see
#' [mortmix_data]). The survivors of a cut table, or of an unfinished cohort, then
#' form an open class, and a note says so. If `dx` alone cannot tell how many they
#' are, the fit is conditional on dying before the end.
#'
#' @section Likelihood:
#' By default it is multinomial, \eqn{\sum_x d_x \log p_x}, where \eqn{p_x} is
#' the model's probability of the class. From age 0 the \eqn{p_x} are used as
#' they are, as in the article. A table that starts later is conditioned on
#' reaching its first age, and from age 5 on `eta` is held at 0. Its components'
#' shares and its `e0` then include ages that were not seen.
#'
#' `likelihood = "poisson"` fits the death rates, from `deaths` and `exposure` or
#' from `mx`, as [fit_law()] does. The rate of every class is the model's deaths
#' over its years lived. That includes the open class, whose rate the multinomial
#' ignores and which tells much about the tail. But it also reflects the age
#' structure within the class: where the old are growing in number, the rate is
#' lower than in a life table, and life expectancy comes out too high. That costs
#' little at 85+, and at 75+ most of the gain (see `vignette("four-part")`). Rates
#' say nothing of the mass below age 0, so this fit's `e0` and components leave it
#' out.
#'
#' The default bounds are the article's: `sigma_` from 2 to 30, `gamma_` within
#' 0.995 of 0, `mu_m` from 18 to 60, `mu_M` from 30 to 90, and logits of `eta`
#' and `alpha` from -10 to 1. The premature component is the one with the lower
#' mean. The search is deterministic, and does not use R's random numbers.
#'
#' In recent tables with low mortality, the best optimum often has a premature
#' component that rises slowly and ends in a cliff (`gamma_m` near -1). It fits
#' best, but may be an artefact, and `print()` says so. Compare [local_optima()],
#' or exclude it with `lower = c(gamma_m = -0.8)`.
#'
#' @section Models:
#' * `"three_part"` is the model of the article.
#' * `"two_part"` has no infant component (thesis, equation 3.4).
#' * `"bimodal"` has the infant component and one skew bimodal normal, with
#'   density \eqn{(2 / \omega) \phi(z) \Phi(\lambda z) (1 + \alpha z^2) / (1 + \alpha)}
#'   (thesis 2.20, whose leading factor is misprinted). Its term in \eqn{z^2} is
#'   reported as the premature component, but shares all its parameters with the
#'   adult one, so it is no free measure of premature mortality.
#' * `"four_part"` is [this package's extension][four_part], with a component for
#'   the accident hump. It follows the rates of childhood and of the oldest ages,
#'   which the others miss.
#'
#' The papers' half normal of scale 1 puts too few modern infant deaths at age 0
#' and too many at age 1. `infant_scale = "estimate"` mends this. The half Cauchy
#' has no mean, so it is cut at age 105.
#'
#' @section A wide open class:
#' No method can know a tail that it has not seen, and a fit whose open class
#' hides the adult mode warns of this. `method = "em"` is the thesis's EM
#' algorithm, with small steps accelerated, and keeps its log-likelihood at each
#' iteration in `$trace`. It reaches the same maximum as `"ml"`: where plain EM
#' would drift to another local optimum, its first steps are direct ones. If the
#' tail is not determined, the two can stop at different points of a flat ridge.
#' `life_table(fit, keep_observed = TRUE)` gives the completed table.
#'
#' A `reference` steers the unseen part. The log-likelihood per 100,000 deaths is
#' penalised by
#' \deqn{\frac{s h}{2} \sum_i (\theta_i - \theta_i^{ref})^2 / \tau_i^2,}
#' where \eqn{s} is `reference_strength` and \eqn{h} the share of deaths in the
#' open class, so that a complete table is left as it is. `mu_M` and the infant
#' component are free, except that the four-part model's `mu_M` is held loosely.
#' Standard errors and the bootstrap also let the truth
#' drift from the reference, by \eqn{\delta_i \sqrt{gap / 10}}, or by more if the
#' seen ages have moved far from it. `vignette("open-classes")` lists \eqn{\tau}
#' and \eqn{\delta}, and says how they were chosen and tested.
#'
#' @param x A data frame with one table (see Data), or a numeric vector of life
#'   table deaths on any scale. For a vector of rates, add `from = "mx"`.
#'   [mortmix_data] lists the other forms.
#' @param age For a vector `x`, the lower limits of its classes, as numbers or
#'   labels. By default they are its names, if those are plainly ages, and else
#'   0, 1, 2, ...
#' @param n_deaths One number, the real deaths at the ages that are fitted: not the
#'   table's radix, and with an `age_range` not the deaths at all ages. By default
#'   the sum of a `deaths` column. Estimates do not need it; standard errors do.
#'   Without it the log-likelihood is per 100,000 deaths. Where the survivors form
#'   the open class, their deaths to come count too: the default adds them, and
#'   for a cohort the number is its births.
#' @param model String: `"three_part"`, `"two_part"`, `"bimodal"` or
#'   `"four_part"`.
#' @param method String: `"ml"` or `"em"`.
#' @param start A fit or a named numeric vector of parameters. If given, there is
#'   no search: the fit climbs to the optimum nearest to it within the bounds.
#' @param lower,upper Named numeric vectors with bounds for some of the
#'   parameters. Equal bounds hold a parameter fixed.
#' @param reference A fit, a named numeric vector of parameters, or a series from
#'   [fit_series()], of which the latest table before that of `x` is used whose
#'   own tail is determined.
#' @param ... `sex`, `a0`, `close`, `births`, `from` and `exposure`, as in
#'   [life_table()].
#' @param age_range Two numbers: only the classes that start between them, both
#'   included, are used.
#' @param infant String: `"half_normal"`, `"half_cauchy"` or `"exponential"`.
#' @param infant_scale A positive number, or `"estimate"`. The default is 1 for
#'   the three-part model's half normal, and otherwise `"estimate"`.
#' @param reference_strength A positive number that multiplies the penalty.
#' @param reference_gap A positive number, the years between the reference and
#'   `x`. By default it comes from their `year` columns, or is 10.
#' @param likelihood String: `"multinomial"` or `"poisson"`.
#' @param shared `"world"` for the [world standard][world_standard], under which the
#'   premature share can be compared with that of any other table. Or other values to
#'   hold: a series from [fit_series()] with shared parameters, or a named numeric vector.
#' @return A `mortmix_fit`. See [mortality_components()], [local_optima()],
#'   [summary.mortmix_fit()], [predict.mortmix_fit()] and [plot.mortmix_fit()].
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
#' # A table that ends at 75+, steered by the one of ten years earlier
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
  plan$yardstick <- shared
  fit <- fit_table(with_standard(plan, shared), x, age, n_deaths)
  if (has_open_tail(fit)) {
    warn_mortmix(
      "The data end before the adult mode, so the tail of this fit and its life expectancy are ",
      "not determined. Give an earlier year or cohort as `reference`."
    )
  }
  if (isTRUE(fit[["unsuited"]])) warn_of_flags("unsuited")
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
