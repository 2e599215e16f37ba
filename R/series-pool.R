#' Life tables for small areas, by partial pooling
#'
#' `fit_series(x, pool = "region")` estimates the tables that differ only in that
#' key together. Each area borrows from the others as much as its own deaths call for:
#' a city keeps its own rates, and those of a village are shrunk towards its pool's.
#' Every area gets rates at every age, life expectancy and comparable component shares,
#' with intervals.
#'
#' @section Data:
#' `x` needs the real `deaths` and `exposure` (person-years) by `age`, in single
#' years or wider classes of whole years, which may differ between areas. Name the
#' other keys, such as sex, in `by`. Each of their values, and each year, is a pool
#' of its own; a `year` column is not needed.
#'
#' Cells and whole areas with no deaths are fine, but keep their rows. A cell with
#' deaths and no exposure has no rate: it counts in the pool's total but not for its
#' area, and `print()` says so. An area with a missing value gets a row with the
#' reason, and does not affect the others. An area that is the total of the others, by
#' its name or by its counts, is left out with a warning.
#'
#' Where some areas end at 75+ and others at 90+, the wide class is given the age
#' structure of the areas that split it. The same holds for any other wide class.
#'
#' @section Covariates:
#' Shrinkage towards one mean flattens every gradient. With `covariates = ~ deprivation`,
#' an area is shrunk towards the areas with similar values, and the gradient stays.
#' **Do not regress pooled values on a covariate that was left out.**
#'
#' The columns must have one value for each area. A number acts linearly on the log
#' rates, with an effect that changes smoothly with age; terms such as `log(income)`
#' and `poly(rank, 2)` are allowed. Text, factors and flags are categories. There can
#' be 60 numbers and categories in all. The effects are shrunk too, so a useless
#' covariate costs little. An effect is `NA` in a pool that cannot show it: the number
#' does not vary there, or the category or the first category is absent.
#'
#' @section Suppressed counts:
#' With `suppressed = c(1, 9)`, every missing count of deaths is known to lie from 1 to
#' 9, and enters the likelihood as that range. If zeros are suppressed too, give
#' `c(0, 9)`. The column may have `NA`, or marks such as `"<10"`, `"Suppressed"` and
#' `"[c]"`. Keep these rows, with their exposures. One range serves all cells, so it
#' does not suit larger counts that were hidden to protect small ones. There is a
#' warning if the counts that are shown, or those that are expected, contradict it.
#'
#' @section An outside standard:
#' `standard` takes the place of the pool's own total. It helps where the areas
#' have few deaths between them, and a single area can then be fitted. Give a life
#' table, a data frame of rates or counts, a fit or a series. If it has several
#' tables, each pool takes the one with its own keys, such as sex and year. Only its
#' pattern by age matters much: how far the areas lie from it is estimated. Rates
#' or counts serve better than a three-part fit, which passes on its misses in
#' childhood and old age.
#'
#' @section Method:
#' The pool's total is smoothed to single ages, as much as its deaths call for. This is
#' the standard \eqn{m^*}. The deaths of area \eqn{i} are Poisson, with the rates
#' \deqn{\log m_i(x) = \log m^*(x) + s(x)' \theta_i,}{log m_i(x) = log m*(x) + s(x)' theta_i,}
#' where \eqn{s} is a linear spline with 14 knots. With the covariates \eqn{z_i}, the prior is
#' \deqn{\theta_i \sim (1 - p) N(B z_i, \Sigma) + p N(B z_i, \Sigma + W).}{
#' theta_i ~ (1 - p) N(B z_i, Sigma) + p N(B z_i, Sigma + W).}
#' The second part gives it heavy tails: \eqn{W} is fixed, and lets an exceptional area
#' differ by many years. A rare third part with \eqn{16 W} takes areas with faulty data,
#' which then do not affect the prior. \eqn{B}, \eqn{\Sigma} and \eqn{p} are estimated
#' from the areas. With few areas or few deaths, weak priors keep \eqn{\Sigma} near to
#' what is usual between regions. If the estimation does not converge, there is a
#' warning. `likelihood` does not apply.
#'
#' The mixture (any `model`) is then fitted to each area's pooled life table, with
#' one premature shape for all pools, so that shares can be compared. `shared` and
#' `shared_by` of [fit_series()] change what is held. The rates and `e0` do not depend
#' on the mixture, so the components' parts of life expectancy add up to `e0` only
#' as closely as the mixture fits.
#'
#' @section What the intervals mean:
#' They are Laplace approximations to the posterior, and hold the truth at their
#' level on average over the areas. A small area that is truly far from the rest is still
#' shrunk, and is missed more often. As in any life table, the open class is
#' taken to have the age structure of the life table; rates at single ages within
#' it, or within any wide class, are interpolated. The intervals of shares take the
#' shared shape as known, and are somewhat short. `vignette("small-populations")`
#' has the evidence.
#'
#' @section Results:
#' The result is a series of class `mortmix_pooled`.
#'
#' * [as.data.frame()][as.data.frame.mortmix_series] has a row for each area, with
#'   `e0`, its 95% interval from `e0_lower` to `e0_upper`, the real `n_deaths`, and
#'   the shares with theirs, as in `share_premature_lower`. Its `loglik` and `error`
#'   compare the mixture with the pooled table. For data that start after birth,
#'   `e0` is `NA`. It also has:
#'   * `e0_raw`, from the area's own life table; `NA` if that cannot be made.
#'   * `borrowed`, from 0 to 1: the weight of the prior in `e0`. It is the posterior
#'     variance over the prior variance.
#'   * `outlier`: whether the area is probably exceptional, and has far too few or too
#'     many deaths (by 3.5 standard deviations); or probably has faulty data, as when the
#'     deaths of some ages are lost. Check its data. `print()` names it.
#'   * `n_suppressed`, the number of its suppressed cells, if there are any. `n_deaths`
#'     and [goodness_of_fit()] leave those out.
#'   * the columns of `x` that have one value for each area, such as its code. One with
#'     the name of a result gets the ending `_data`.
#' * [simulate()][simulate.mortmix_pooled] gives joint draws, for differences, ranks and
#'   indices of inequality.
#' * [life_table()] gives the pooled life tables in the classes of the data, or in
#'   any others with `age`, such as `0:110`. `level` adds intervals for `ex`.
#'   [life_expectancy()] gives their `ex` at whole ages.
#' * `confint()` and `tidy()` have intervals at any level for `e0`, the shares and
#'   the parameters. One that is shared, on a bound or not determined has `NA`.
#' * `fitted()` is a list of each area's expected deaths in its own classes, and
#'   `residuals()` of its observed deaths less those. [goodness_of_fit()] compares
#'   the two.
#' * `summary()` has a row for each pool: its `areas`, how many `failed`, their
#'   `deaths`, the `e0` of the prior mean, the estimated standard deviation of the true
#'   e0 of ordinary areas (`e0_sd`), the range of the estimates, the `median_width` of
#'   their 95% intervals, the number of `outliers`, and whether it `converged`. For data
#'   that start after birth, these are at the first age. The effect of a covariate on
#'   `e0` is in `effect_deprivation`, with its 95% interval from `effect_deprivation_lower`
#'   to `effect_deprivation_upper`. It is in years for one unit, with the other
#'   covariates at their means. A category, as in `effect_type_urban`, is compared with
#'   the first.
#' * [plot()][plot.mortmix_pooled] ranks the areas.
#' * [extract_fit()] gives the mixture of one area, for its components. There is
#'   no need for [bootstrap_fit()].
#'
#' @param x,object A series from `fit_series(pool = )`.
#' @param parm Character vector: life expectancies such as `"e0"` and `"e65"`, shares
#'   such as `"share_premature"`, or parameters. By default `e0` and all the shares
#'   and parameters.
#' @param level,conf.level A number such as 0.95 or 95.
#' @param conf.int Flag: whether to add `conf.low` and `conf.high`.
#' @param ... Must be empty.
#' @return See Results.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # Forty invented towns, whose rates are multiples of those of US men
#' set.seed(1)
#' rates <- 365.25 * as.vector(survival::survexp.us[1:101, "male", "2010"])
#' towns <- expand.grid(age = 0:100, town = paste("Town", 1:40))
#' towns$exposure <- 150 * exp(-cumsum(rates))
#' towns$deaths <- rpois(4040, towns$exposure * rates * rlnorm(40, sd = 0.15)[towns$town])
#'
#' pooled <- fit_series(towns, pool = "town")
#' pooled
#' plot(pooled)
#'
#' # The ten with the lowest life expectancy, with intervals
#' areas <- as.data.frame(pooled)
#' head(areas[order(areas$e0), c("town", "e0", "e0_lower", "e0_upper")], 10)
#'
#' head(life_table(pooled, age = c(0, 1, 15, 40, 65, 85), level = 0.95))
#'
#' # One town alone, with the nation as its standard
#' nation <- data.frame(age = 0:100, mx = rates)
#' confint(fit_series(subset(towns, town == "Town 1"), pool = "town", standard = nation), "e0")
#' @name pooling
#' @aliases mortmix_pooled
NULL

#' Pool the rates of stacked tables, and fit the mixture to the pooled ones
#' @inheritParams fit_tables
#' @param pool,standard,covariates,suppressed As in `fit_series()`.
#' @return A series whose `tables` are the pooled rates at single ages. Its `pooling` has the
#'   `counts` and other `columns` that were given, and what was learnt of each pool and area.
#' @noRd
fit_pooled <- function(set, settings, pool, standard = NULL, shared = FALSE, shared_by = NULL,
                       covariates = NULL, suppressed = NULL) {
  pool <- check_pool(pool, set, settings, shared_by)
  # The areas' deaths are Poisson in any case. The mixture meets their pooled life tables.
  settings$poisson <- NULL
  set <- without_total_areas(set, pool)
  pools <- group_rows(set$keys[names(set$keys) != pool])
  if (is.null(standard) && !anyDuplicated(pools$group)) {
    stop_mortmix(
      "No two tables differ only in `", pool, "`, so an area has none to lean on. Give a ",
      "`standard`, or leave out of `by` the keys that name the areas again."
    )
  }
  outside <- if (!is.null(standard)) standard_tables(standard, pools, set, pool)
  designs <- pool_designs(covariates, set, pools)
  membership <- list(
    pool = as.double(pools$group), standard = outside$rows, covariates = designs,
    suppressed = as.double(suppressed)
  )
  found <- run_threaded(
    rs_pool_rates, list(set$tables, membership, as.list(outside$tables)),
    length(pools$group), "Pooling"
  )
  areas <- with_suppressed_advice(areas_of_pools(found, pools$group))
  if (!any(vapply(areas, is.list, NA))) {
    stop_mortmix("No area could be pooled. The first", about_table(set$keys, 1L, unlist(areas)))
  }
  series <- fit_pooled_mixtures(set, settings, pools, found, areas, shared, shared_by)
  series$pool <- pool
  series$pooling <- list(
    counts = set$tables, group = pools$group, keys = pools$keys, outside = !is.null(standard),
    columns = set$columns, pools = Map(pool_record, found, designs),
    areas = lapply(areas, function(one) {
      if (is.list(one)) one[!names(one) %in% c("mx", "covariance")]
    }),
    errors = mixture_errors(series, areas)
  )
  series$estimates <- pooled_estimates(series)
  class(series) <- c("mortmix_pooled", class(series))
  if (!is.null(suppressed)) warn_of_unlikely_range(series, suppressed)
  if (length(convergence_note(series))) warn_mortmix(convergence_note(series))
  series
}

# What is kept of one pool from Rust; `NULL` if it failed.
pool_record <- function(found, design) {
  if (is.list(found)) {
    effects <- if (length(design)) list(effects = covariate_effects(found, design))
    c(found[!names(found) %in% c("first_age", "areas", "effect", "effect_se")], effects)
  }
}

# Returns the key's name as the data spell it.
check_pool <- function(pool, set, settings, shared_by) {
  if (set$tables$source != "deaths") {
    stop_mortmix(
      "`pool` needs the columns `deaths` and `exposure`, as an area leans on the others by its ",
      "real deaths. Rates or a life table alone do not tell how many those are."
    )
  }
  if (has_reference(list(settings = settings))) {
    stop_mortmix("`pool` takes no `reference`. Give that table as `standard`.")
  }
  pool <- names(set$keys)[match_keys(pool, names(set$keys))]
  if (is.character(shared_by) && !all(is.na(match_keys(shared_by, pool)))) {
    stop_mortmix("The areas of a pool share one shape, so leave `", pool, "` out of `shared_by`.")
  }
  pool
}

# An area that is the sum of the others would count them twice.
without_total_areas <- function(set, pool) {
  pools <- with_rows(group_rows(set$keys[names(set$keys) != pool]))$rows
  names <- key_text(set$keys[[pool]])
  totals <- unlist(lapply(pools[lengths(pools) > 1L], function(rows) {
    rows[is_total_area(take_tables(set$tables, rows), names[rows])]
  }))
  if (!length(totals)) {
    return(set)
  }
  warn_mortmix(
    "The `", pool, "` ", enumerate(unique(names[totals]), "\""), " is the total of the others, ",
    "and is left out so that they do not count twice. Leave out any subtotals too."
  )
  kept <- seq_along(names)[-totals]
  c(take_set(set, kept), list(columns = take_rows(set$columns, kept)))
}

# For each table, in the order of the keys, Rust's list or the reason why it has none.
areas_of_pools <- function(found, group) {
  areas_of <- function(pool, size) if (is.list(pool)) pool$areas else rep(list(pool), size)
  each <- Map(areas_of, found, tabulate(group))
  unlist(each, recursive = FALSE)[order(order(group))]
}

#' A set whose tables are rates at the single ages up to 110
#' @param set A list from `table_set()`.
#' @param rows Integer, the tables whose keys and options to take.
#' @param results For each of them a list with `mx`, or a failure, which gets one missing rate.
#' @param without `NULL`, or the name of a key to leave out.
#' @noRd
rates_set <- function(set, rows, results, without = NULL) {
  mx <- lapply(results, function(result) if (is.list(result)) result$mx else NA_real_)
  own <- function(values) if (length(values) > 1L) values[rows] else values
  tables <- c(
    list(
      source = "mx", age = as.double(sequence(lengths(mx), 111L - lengths(mx))), mx = unlist(mx),
      ends = as.double(cumsum(lengths(mx))), open = TRUE, a0 = set$tables$a0, close = "auto"
    ),
    lapply(set$tables[names(set$tables) %in% setdiff(table_fields, c("births", "open"))], own)
  )
  keys <- take_rows(set$keys[setdiff(names(set$keys), without)], rows)
  new_set(keys, if (!identical(set$time, without)) set$time, tables)
}

# The shape is learnt from the pools' own tables. Their fit is so close to each area's that the
# areas need no search.
fit_pooled_mixtures <- function(set, settings, pools, found, areas, shared, shared_by) {
  terms <- model_parameters(settings)$name
  if (is.null(shared) || isFALSE(shared)) shared <- "mu_m" %in% terms
  centres <- rates_set(set, pools$first, found, setdiff(names(set$keys), names(pools$keys)))
  centres <- fit_tables(centres, settings, shared, shared_by)
  fitted <- which(centres$status == "ok")
  if (!length(fitted)) {
    stop_mortmix("The mixture could not be fitted to any pool. ", centres$status[1L])
  }
  near <- replace(settings, "start", list(stats::coef(centres)[fitted[1L], ]))
  yardstick <- if (is.null(centres[["shared"]])) FALSE else centres
  series <- fit_tables(rates_set(set, seq_along(areas), areas), near, yardstick)
  series$settings$start <- settings[["start"]]
  failed <- !vapply(areas, is.list, NA)
  series$results[failed] <- areas[failed]
  series$status[failed] <- unlist(areas[failed])
  series$estimates$status[failed] <- series$status[failed]
  series
}

# A matrix of standard errors, with a row for each table and a column for each share and parameter.
mixture_errors <- function(series, areas) {
  terms <- model_parameters(series$settings)$name
  names <- c(share_terms(series), terms)
  errors <- matrix(NA_real_, length(areas), length(names), dimnames = list(NULL, names))
  rows <- which(series$status == "ok")
  if (!length(rows)) {
    return(errors)
  }
  arguments <- list(take_settings(series$settings, rows), take_tables(series$tables, rows), list(
    optimum = c(t(stats::coef(series)[rows, ])),
    covariance = unlist(lapply(areas[rows], `[[`, "covariance"))
  ))
  found <- run_threaded(rs_pool_errors, arguments, length(rows), "Intervals")
  values <- unlist(lapply(found, function(one) c(one$shares, one$parameters)))
  errors[rows[lengths(found) > 0L], ] <- by_rows(as.double(values), names)
  replace(errors, errors == 0, NA)
}

share_terms <- function(series) {
  layout <- core(rs_components(series$settings, model_parameters(series$settings)$upper))
  paste0("share_", colnames(layout$components))
}
