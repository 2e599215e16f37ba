#' The world standard: compare premature mortality between populations
#'
#' `shared = "world"`, in [fit_mixture()] and [fit_series()], fixes the shapes of the components.
#' Only their weights and the adult mean `mu_M` are estimated. So a table has the same premature
#' share alone and in any series. You can compare that share between studies, like an
#' age-standardised rate.
#'
#' @section Values:
#' | component | fixed at |
#' | --- | --- |
#' | premature | `mu_m` = 50, `sigma_m` = 14, `gamma_m` = -0.5 |
#' | adult | `sigma_M` = 10, `gamma_M` = -0.5 |
#' | accident hump (four parts only) | `nu_A` = 22, `kappa_A` = 4 |
#' | infant (four parts only) | `kappa_I` = 1 |
#'
#' The standard is this package's own, and does not come from the UN, the WHO or the papers. Its
#' values will not change in later releases. They were chosen on half of the world's countries, and
#' `vignette("comparing")` tests them on the other half. `vignette("methods")` has the bounds and
#' thresholds.
#'
#' @section What to report:
#' Report `share_premature` and the model, because the three-part and four-part shares differ. It
#' is a share of all deaths, so high child mortality lowers it. Where child mortality differs much,
#' compare `alpha`, the share among those who survive childhood.
#'
#' For life expectancy, report a series' column `e0_observed`, or use [lifespan_summary()]. Like
#' [decompose_gap()] and [years_gained()], these use the observed life table.
#'
#' @section What an epidemic or a crisis cost:
#' Fit the years before and during the event, and split the change in life expectancy by component.
#' This example is for HIV in Botswana, from 1985-1990 to 2000-2005. A period is named by its first
#' year. The rates are from the UN's *World Population Prospects 2019*: the files are in the folder
#' `data` of the source of the CRAN package wpp2019. Their periods from 2020 on are projections.
#' The men's file warns of repeated rows, which are not Botswana's.
#'
#' ```r
#' women <- read_life_table("mxF.txt", what = "mx", sex = "female")
#' men <- read_life_table("mxM.txt", what = "mx", sex = "male")
#' botswana <- subset(rbind(women, men), name == "Botswana" & year < 2020)
#' series <- fit_series(botswana, by = "sex", shared = "world")
#' decompose_gap(series, between = list(year = c(1985, 2000)), breaks = 0)
#' ```
#'
#' For women, the adult component shows a gain of 1.8 years. This is not progress: the fit gives
#' some deaths at older ages to the premature component. So report the total too. The result is the
#' change between two periods, and not a comparison with a Botswana without HIV.
#'
#' @section Limits:
#' The components are age patterns, and not causes of death. The standard assumes that adult deaths
#' shift to later ages without changing their shape, and counts earlier deaths as premature. An
#' epidemic such as HIV makes the adult component seem later. So a higher `mode_adult` or a small
#' adult gain is then no sign of progress.
#'
#' The three-part curve misses life expectancy by a median of 0.2 years in countries of the Human
#' Mortality Database, and of 1.9 years in Africa. (Both include countries that set the values.) So
#' do not report the `e0`, [life_expectancy()] or [life_table()] of the curve.
#'
#' A table is flagged as `unsuited` if the curve is far from its survivors, as in wars, famines and
#' the worst years of HIV, or with very high child mortality. It is also flagged if the accident
#' hump is very large, `alpha` is on its upper bound, `mu_M` is on its lower bound, or the table
#' starts after age 40. Do not compare its share.
#'
#' The standard is for all causes together, and for the models `"three_part"` and `"four_part"`. It
#' is fitted to the life table's deaths, so `likelihood = "poisson"` is ignored, with a warning.
#'
#' Pooling, forecasts and backtests keep the standard. With `smooth` or `pool`, a share depends on
#' other tables again. It also changes with an open class from 85 or earlier, `age_range`,
#' `infant`, `infant_scale` and `reference`, so report those. Intervals show only the sampling
#' error.
#'
#' @concept HIV
#' @concept epidemic
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit_mixture(table, shared = "world")
#' @name world_standard
NULL

# Published shares rest on these values, so they must never change.
world_shape <- c(
  kappa_I = 1, nu_A = 22, kappa_A = 4, mu_m = 50, sigma_m = 14, gamma_m = -0.5, sigma_M = 10,
  gamma_M = -0.5
)

# Beyond these the standard does not suit a table. `studies/comparing.R` counts what they flag.
world_limits <- c(young_gap = 0.1, young_until = 30, gap = 0.15, beta = 0.15, first_age = 40)

# `x` is a fit, a series or a plan.
under_standard <- function(x) isTRUE(x$settings[["world"]])

has_standard <- function(settings, by) {
  settings$model %in% c("three_part", "four_part") && !has_cause_key(by)
}

#' A plan with the standard's shape held, if `shared` asks for it
#' @param plan A list from `mixture_plan()` or `law_plan()`.
#' @param shared,shared_by,by As in `fit_series()`.
#' @noRd
with_standard <- function(plan, shared, shared_by = NULL, by = NULL) {
  is_named <- is.character(shared) && identical(unname(shared), "world")
  if (!is_named && !(inherits(shared, "mortmix_series") && under_standard(shared))) {
    return(plan)
  }
  settings <- plan$settings
  if (!has_standard(settings, by)) {
    stop_mortmix(
      "The world standard is for all causes together, with `model = \"three_part\"` or ",
      "`\"four_part\"`. Use one of those, or leave out `shared`."
    )
  }
  held <- unname(world_shape[model_parameters(settings)$name])
  bounds_held <- function(side) !all(is.na(settings[[side]][!is.na(held)]))
  warn_if_ignored(
    lower = bounds_held("lower"), upper = bounds_held("upper"),
    why = "the world standard holds the shape. Bounds of the other parameters still apply"
  )
  warn_if_ignored(shared_by = !is.null(shared_by), why = "all tables have the same world standard")
  warn_if_ignored(
    likelihood = !is.null(plan$likelihood),
    why = "the world standard is fitted to the life table, whatever the age structure"
  )
  for (side in intersect(c("lower", "upper"), names(settings))) settings[[side]][!is.na(held)] <- NA
  plan$settings <- keep_adult_old(widen_bounds(c(settings, list(held = held, world = TRUE))))
  plan$prefer <- names(table_sources)
  plan$likelihood <- plan$shared <- NULL
  plan
}

# Without this bound, the adult component would take the young deaths of a catastrophe.
keep_adult_old <- function(settings) {
  at <- model_parameters(settings)$name == "mu_M"
  settings$lower <- settings[["lower"]] %||% rep(NA_real_, length(at))
  if (is.na(settings$lower[at])) settings$lower[at] <- min(60, settings$upper[at])
  settings
}

#' How well the standard describes some tables
#' @param results The list that Rust returned for each, or the reason why it failed.
#' @param theta,lower,upper Matrices of the estimates and their bounds, with a row for each table.
#' @param n_deaths Numeric, the real deaths of each, or `NA`.
#' @return A list of the `survival_gap` and the flag `unsuited` of each.
#' @noRd
standard_suitability <- function(results, theta, lower, upper, n_deaths) {
  results[!vapply(results, is.list, NA)] <- list(list(observed = 0, fitted = 0, limits = c(0, 0)))
  gaps <- lapply(results, function(result) abs(cumsum(result$observed - result$fitted)))
  limits <- lapply(results, `[[`, "limits")
  table <- rep.int(seq_along(gaps), lengths(gaps))
  # Each table has one more limit than classes, so this skips its first.
  ends <- unlist(limits)[seq_along(table) + table]
  is_young <- ends <= world_limits[["young_until"]]
  allowed <- c(world_limits[["gap"]], world_limits[["young_gap"]])[1L + is_young]
  chance <- 2 / sqrt(deaths_or_radix(n_deaths))
  at <- function(values, name) unname(values[, match(name, colnames(theta))])
  unsuited <- seq_along(gaps) %in% table[unlist(gaps) > pmax(allowed, chance[table])] |
    (at(theta, "beta") > world_limits[["beta"]]) %in% TRUE |
    at(theta, "alpha") >= at(upper, "alpha") |
    at(theta, "mu_M") <= pmax(at(theta, "mu_m"), at(lower, "mu_M")) |
    nth_of_each(limits) > world_limits[["first_age"]]
  list(survival_gap = vapply(gaps, max, 1), unsuited = unsuited)
}
