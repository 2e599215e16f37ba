#' The world standard
#'
#' `shared = "world"`, in [fit_mixture()] and [fit_series()], holds the shapes of the
#' components at fixed values. Only their weights and the adult mean `mu_M` are estimated.
#' So a table has the same premature share alone and in any series, and the share can be
#' compared between studies, as a rate that is standardised for age can.
#'
#' @section Values:
#' | component | held at |
#' | --- | --- |
#' | premature | `mu_m` = 50, `sigma_m` = 14, `gamma_m` = -0.5 |
#' | adult | `sigma_M` = 10, `gamma_M` = -0.5 |
#' | accident hump (four parts only) | `nu_A` = 22, `kappa_A` = 4 |
#' | infant (four parts only) | `kappa_I` = 1; `rho_I` is estimated |
#'
#' The standard is this package's own, and not one of the UN, the WHO or the papers. Its
#' values will not change in later releases. They are round numbers, chosen on half of the
#' world's countries so that the share ranks tables as the risk of dying between 15 and 60
#' does. `vignette("comparing")` tests them on the other half.
#'
#' It assumes that longer life moves the hill of adult deaths to later ages without changing
#' its form, and it counts the deaths before that hill as premature. The components are age
#' patterns, and not causes of death.
#'
#' @section What to quote:
#' Quote `share_premature`, and name the model: the three-part and the four-part shares differ.
#' It is a share of all deaths, so many deaths in childhood lower it. Where child mortality
#' differs much between tables, compare `alpha`, the share among those who survive childhood.
#'
#' An epidemic such as HIV takes deaths from the young side of the adult hill, which then
#' seems to lie later. So do not read `mode_adult`, or a small adult gain, as progress there.
#'
#' The standard is a measuring rod, and not the best fit. Its curve misses life expectancy
#' by tenths of a year in rich countries, and by years where many children die. So do not
#' quote the curve's `e0`, nor [life_expectancy()] or [life_table()] of such a fit.
#' A series has the life table's own value in the column `e0_observed`, which `print()` and
#' `summary()` show. [decompose_gap()], [years_gained()] and [lifespan_summary()] use the
#' observed life tables too, and the fit only splits them.
#'
#' @section Flag:
#' `survival_gap` is the largest difference between the observed and the fitted share of
#' survivors. A table is flagged as `unsuited`, and its share should not be compared, if
#'
#' * that difference is above 0.10 at an age up to 30, or above 0.15 later. This happens in
#'   wars, in famines, at the worst of HIV, and where very many children die after infancy.
#'   In a table of \eqn{n} deaths it must also be above \eqn{2 / \sqrt{n}}, which chance could give;
#' * the accident hump has more than 15% of the deaths after childhood (`beta`);
#' * `alpha` is on its upper bound, or `mu_M` on its lower one;
#' * or the table starts after age 40, so that it shows too little of the premature deaths.
#'
#' @section With other options:
#' The standard is for all causes together, and for the models `"three_part"` and
#' `"four_part"`. It is always fitted to the deaths of the life table, so that the age
#' structure of a population has no effect: `likelihood = "poisson"` is ignored, with a warning.
#' Unless you set other bounds, `alpha` may reach 0.99, and `mu_M` lies between 60 and 100.
#'
#' Pools, forecasts and backtests keep the standard. With `smooth` or `pool`, a table's share
#' depends on its neighbours again. An open class from 85 or earlier, `age_range`, `infant`,
#' `infant_scale` and `reference` also change the share, so report them with it.
#' Intervals show the sampling error alone.
#'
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
  ends <- unlist(limits)[seq_along(table) + table]
  allowed <- world_limits[c("gap", "young_gap")]
  allowed <- unname(allowed)[1L + (ends <= world_limits[["young_until"]])]
  chance <- 2 / sqrt(replace(n_deaths, is.na(n_deaths), 1e5))
  at <- function(values, name) unname(values[, match(name, colnames(theta))])
  unsuited <- seq_along(gaps) %in% table[unlist(gaps) > pmax(allowed, chance[table])] |
    (at(theta, "beta") > world_limits[["beta"]]) %in% TRUE |
    at(theta, "alpha") >= at(upper, "alpha") |
    at(theta, "mu_M") <= pmax(at(theta, "mu_m"), at(lower, "mu_M")) |
    nth_of_each(limits) > world_limits[["first_age"]]
  list(survival_gap = vapply(gaps, max, 1), unsuited = unsuited)
}
