#' Infant, premature and adult mortality
#'
#' `mortality_components()` gives each component's share of deaths, its ages at death, and its part
#' of life expectancy. The [four-part model][four_part] also has an accident component. For a
#' series, use [as.data.frame()][as.data.frame.mortmix_series]. To split a change in life
#' expectancy by component, use [decompose_gap()].
#'
#' @section Columns:
#' * `share` is the component's share of all deaths.
#' * `mean`, `sd`, `skewness` and `mode` describe its ages at death.
#' * `e0` is `share` times `mean`. These values add up to [life_expectancy()].
#' * `peak` is its weighted density at the mode (thesis, equations 2.14-2.16).
#' * `share_over_10` is its deaths above age 10, as a share of all deaths (2.18).
#' * `variance_index` is its variance times its squared share (2.9, 2.12, 2.13).
#'
#' @section Indices of the whole distribution:
#' For a mixture, these are in the attribute `"indices"`, and [summary()] prints them.
#'
#' * `variance` is the variance of the age at death.
#' * `rectangularization` is the sum of `variance_index`. The thesis (2.11) calls it the variance,
#'   but a mixture's variance has no squared weights.
#' * `verticalization` is the adult term of that sum, and `horizontalization` is the rest.
#' * `symmetric_area` is twice the deaths above the adult mode: Lexis's normal deaths.
#'   `skewness_area` is the other deaths above age 10 (working paper, Table 1).
#'
#' @param fit A fit from [fit_mixture()], a fit of the law `"gompertz_exponential"`, or a named
#'   numeric vector of a mixture's parameters (see [dmortmix()]).
#' @return A data frame with a row for each component, named in `component`.
#' @inherit fit_mixture references
#' @examples
#' par <- c(
#'   eta = 0.003, alpha = 0.05, mu_m = 48, sigma_m = 16, gamma_m = 0.1,
#'   mu_M = 81, sigma_M = 10, gamma_M = -0.75
#' )
#' mortality_components(par)
#' attr(mortality_components(par), "indices")
#' life_expectancy(par, age = c(0, 65))
#' @export
mortality_components <- function(fit) {
  model <- as_model(fit, "fit")
  warn_of_flags(table_flags(fit))
  model_components(model)
}

model_components <- function(model) {
  result <- core(rs_components(model$spec, model$theta))
  if (!length(result$components)) {
    stop_mortmix("The law \"", model$spec$model, "\" does not split deaths into components.")
  }
  values <- matrix_columns(t(result$components))
  components <- new_data_frame(c(list(component = colnames(result$components)), values))
  if (length(result$indices)) attr(components, "indices") <- result$indices
  components
}

#' Life expectancy under a model
#'
#' `life_expectancy()` gives the remaining years of life under a fitted curve or a forecast. A
#' curve can miss the life expectancy of the data. For the observed value, use
#' [lifespan_summary()].
#'
#' @section Limits:
#' At age 0, a mixture gives the sum of its components' shares times their means (equation 7 of the
#' article in [fit_mixture()]). This includes the small mass below age 0, which [life_table()]
#' leaves out. So the life table's `ex` at birth is higher. In times of war the difference can pass
#' half a year, and printing the fit reports one above 0.1 years. At other ages, and for a Poisson
#' fit, the two agree.
#'
#' If a table starts after birth, the value at age 0 is an extrapolation, and so is `e0` in other
#' results. The law `"gompertz_exponential"` starts at the first age of the data. Its `e0` is the
#' mean age at death of those who reach that age.
#'
#' @param fit A fit, a named numeric vector of a mixture's parameters, a series from
#'   [fit_series()], or a forecast.
#' @param age Numeric vector of exact ages. For a fit, `NA` gives `NA`.
#' @return A numeric vector with a value for each age. It is `Inf` under a law in which some people
#'   never die. A series or a forecast gives a matrix, with a row for each table (`NA` if it
#'   failed) and a column for each age.
#' @examples
#' men <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' life_expectancy(fit_mixture(men), age = c(0, 65))
#' @export
life_expectancy <- function(fit, age = 0) {
  values <- if (inherits(fit, "mortmix_pooled")) {
    pooled_life_expectancy(fit, age)
  } else if (inherits(fit, "mortmix_forecast")) {
    forecast_life_expectancy(fit, age)
  } else if (inherits(fit, "mortmix_series")) {
    names <- list(table_labels(fit$keys), sprintf("e%s", check_numeric(age, "age")))
    each <- years_left(series_models(fit, fit$status == "ok"), age)
    values <- matrix(NA_real_, length(fit$status), length(age), dimnames = names)
    values[fit$status == "ok", ] <- by_rows(each, names[[2L]])
    values
  } else {
    years_left(as_model(fit, "fit"), age)
  }
  warn_of_flags(curve_flags(fit), if (is.matrix(values)) fit$keys)
  values
}

years_left <- function(model, age) {
  age <- check_numeric(age, "age")
  check_ages(age[!is.na(age)], model)
  predict_query(model, list(type = "ex", age = age))
}

#' Check ages at which a model is evaluated
#' @param age The argument `age`.
#' @param model A list from `as_model()`.
#' @noRd
check_ages <- function(age, model) {
  age <- check_numeric(age, "age")
  first <- max(0, if (model_fact(model$spec, "starts_at_first_age")) model_first_ages(model))
  bad <- which(is.na(age) | age < first | age > 200)
  if (length(bad)) {
    stop_mortmix(
      "`age` must lie between ", first, " and 200 for this model, but has ", age[bad[1L]], "."
    )
  }
  age
}
