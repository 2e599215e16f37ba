#' Infant, premature and adult mortality
#'
#' The size, place and shape of each component, and its part of life expectancy.
#' The [four-part model][four_part] also has an accident component.
#'
#' @section Columns:
#' * `share`: the component's share of all deaths.
#' * `mean`, `sd`, `skewness`, `mode`: of its ages at death.
#' * `e0`: `share` times `mean`. These add up to [life_expectancy()].
#' * `peak`: its weighted density at the mode (thesis 2.14-2.16).
#' * `share_over_10`: the share of all deaths that it puts above age 10 (thesis
#'   2.18).
#' * `variance_index`: its variance times its squared share (thesis 2.9, 2.12,
#'   2.13).
#'
#' @section Indices of the whole distribution:
#' For a mixture, the attribute `"indices"` has, and [summary()] prints:
#'
#' * `variance`: the variance of the age at death.
#' * `rectangularization`: the sum of `variance_index`. The thesis (2.11) calls
#'   this the variance, but its squared weights are not those of a mixture.
#' * `horizontalization`, `verticalization`: its terms before the adult one,
#'   and that one.
#' * `symmetric_area`: twice the deaths above the adult mode, which are Lexis's
#'   normal deaths; `skewness_area`: the other deaths above age 10 (working paper,
#'   Table 1).
#'
#' @param fit A fit from [fit_mixture()], one of the law `"gompertz_exponential"`,
#'   or a named numeric vector of a mixture's parameters (see [dmortmix()]).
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
#' At age 0 a mixture gives the papers' closed form, the sum of its components'
#' shares times their means (article, equation 7). That counts the mass
#' below age 0 where it lies, so the `ex` of [life_table()], which leaves that
#' mass out, is higher at birth. The gap can pass half a year in times of war, and
#' `print()` tells of one above 0.1. At other ages, and for a Poisson fit, the two
#' are the same.
#'
#' For a series this is the life expectancy of the fitted curves, which can miss that of
#' the data. [lifespan_summary()] gives the observed one.
#'
#' For a table that starts later, the value at age 0 rests on ages that were not
#' seen. The same goes for the `e0` that other results report. For the law
#' `"gompertz_exponential"`, which starts at its first age, their `e0` is the mean
#' age at death of those who reach it.
#'
#' @param fit A fit, a named numeric vector of a mixture's parameters, a series
#'   from [fit_series()], or a forecast of one.
#' @param age Numeric vector of exact ages. `NA` gives `NA`.
#' @return A numeric vector: the years left at each age. It is `Inf` for a law
#'   under which some never die. For a series or a forecast, a matrix with a row
#'   for each table (`NA` if it failed) and a column for each age.
#' @inherit mortality_components examples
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
