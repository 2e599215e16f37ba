#' Life tables for small areas, by partial pooling
#'
#' `fit_series(x, pool = "region")` estimates the death rates of many small areas together,
#' with a hierarchical Poisson model (empirical Bayes). The areas form a *pool*. The fewer
#' deaths an area has, the more its rates are shrunk towards those of the pool. Every area
#' gets rates at all ages, a life expectancy and component shares, with intervals.
#'
#' **The pooled rates and life expectancies do not come from the mixture.** An area's log
#' rates are those of a standard, by default the pool's smoothed total, plus a spline in age.
#' The mixture is fitted afterwards, only to split each life table into components. All
#' areas have the same premature shape, so their shares can be compared; `shared` and
#' `shared_by` of [fit_series()] change that, and `likelihood` has no effect.
#' `vignette("methods")` has the equations.
#'
#' @section Data:
#' `x` needs counts of `deaths` and `exposure` (person-years) by `age`, in classes of whole
#' years. The classes may differ between areas. Name other keys, such as sex, in `by`. Each
#' of their values, and each year, is a separate pool. You do not need a `year` column.
#'
#' Keep the rows that have no deaths. Deaths with no exposure count for the pool, but not
#' for their area. An area with a missing value is not estimated, and its `status` says why.
#' An area that is the total of the others is left out with a warning.
#'
#' @section Suppressed counts:
#' If the publisher hides counts from 1 to 9, give `suppressed = c(1, 9)`. Every missing
#' count then enters the likelihood as that range (interval censoring). If zeros are hidden
#' too, give `c(0, 9)`. Keep these rows with their exposures. Their `deaths` may be `NA`, or
#' marks such as `"<10"`, `"Suppressed"` and `"[c]"`. You get a warning if the data
#' contradict the range.
#'
#' @section Covariates:
#' With `covariates = ~ deprivation`, each area is shrunk towards the areas with similar
#' deprivation. The columns must have one value for each area. A number acts linearly on
#' the log rates, and its effect changes smoothly with age. Terms such as `log(income)` are
#' allowed. Text, factors and logical values are categories. At most 60 numbers and
#' categories are allowed.
#'
#' @section Inequality between areas:
#' Shrinkage makes the estimates differ less than the true values do. So **do not measure
#' inequality from the estimates alone, and do not regress them on a covariate that was
#' left out**. Take these steps, as in the examples:
#'
#' 1. Fit the areas, with `suppressed` if needed. To study a gradient, such as by deprivation,
#'    give it in `covariates`.
#' 2. Draw the life expectancies of all areas with [simulate()][simulate.mortmix_pooled].
#' 3. Compute your index in each draw: the standard deviation or the interquartile range of the
#'    areas, or for a gradient the slope index of inequality.
#' 4. Report the median, with the 2.5% and 97.5% quantiles as the interval.
#'
#' @section An outside standard:
#' Give `standard` if all areas together have few deaths, or if there is only one area. It
#' may be a life table, a data frame of rates or counts, a fit or a series. Rates and counts
#' are better than a fit, whose errors are passed on. Each pool takes the table with its
#' own keys, such as sex and year. The standard gives the age pattern; the level is estimated.
#'
#' @section Results:
#' [as.data.frame()][as.data.frame.mortmix_series] has a row for each area, with:
#'
#' * `e0`, and its 95% interval from `e0_lower` to `e0_upper`. The shares have intervals too.
#'   If all areas of a pool start after birth, `e0` is `NA`, and the results are for the first age.
#'   If only some do, their younger ages come from the pool.
#' * `e0_raw`, from the area's own life table, or `NA` if that cannot be computed.
#' * `borrowed`, the weight of the prior in `e0`, from 0 to 1.
#' * `outlier`, which is `TRUE` if the area has far too few or too many deaths, in total or
#'   at some ages. Check its data. Smaller faults are not detected.
#' * `n_deaths`, the known deaths, and `n_suppressed`, the number of suppressed cells.
#' * `loglik` and `error`, which compare the mixture with the pooled life table.
#' * the columns of `x` that have one value for each area. A name that is taken gets the
#'   ending `_data`.
#'
#' `summary()` has a row for each pool, with:
#'
#' * the numbers of `areas`, `failed` areas, `outliers` and `deaths`, and whether the
#'   estimation `converged`.
#' * `e0` at the prior mean, and `e0_sd`, the standard deviation of the true life
#'   expectancies, without exceptional areas.
#' * the range of the estimates, and the `median_width` of their intervals.
#' * each covariate's effect on `e0`, such as `effect_deprivation`, with a 95% interval. It
#'   is in years for one unit, or against the first category. It is `NA` if it cannot be
#'   estimated in that pool.
#'
#' [life_table()] gives the pooled life tables, in the classes of the data or in those of
#' `age`; `level` adds intervals. [life_expectancy()], [plot()][plot.mortmix_pooled] and
#' [extract_fit()] work too. You do not need [bootstrap_fit()].
#'
#' @section Limits:
#' These figures come from simulations with real rates, in `vignette("small-populations")`.
#'
#' * The intervals are Laplace approximations to the posterior. On average over the areas,
#'   95% intervals covered the true `e0` in 92% to 100% of cases, and the premature share
#'   in 87% to 98%. The intervals of shares can be too short, partly because they take the shared
#'   shape as known. The priors were chosen partly on these populations.
#' * **A small area that is far from the others is shrunk too much.** For areas of 2,500
#'   people with ten years less life expectancy, coverage was 77% to 83%. For those with a
#'   large hump of young-adult deaths, it was only 69% to 73%, and `e0` was 3 to 4 years too
#'   high. The prior was tuned on this design, so other cases may be worse.
#' * Of the indices of inequality, only the slope was studied, without suppression. Its
#'   coverage was 88% to 100%.
#' * One range serves all suppressed cells. It does not suit large counts that were hidden
#'   to protect small ones (secondary suppression).
#' * Rates within a wide or open class are interpolated. Such a class is assumed to have the
#'   age structure of the areas that split it, or else that of the life table.
#' * Errors in the exposures are not in the intervals. Areas do not borrow more from their
#'   neighbours, or from other years.
#' * The components add up to `e0` only as closely as the mixture fits.
#'
#' @param x,object A series from `fit_series(pool = )`.
#' @param parm Character vector: life expectancies such as `"e65"`, shares such as
#'   `"share_premature"`, or parameters. The default is `e0`, all shares and all parameters.
#' @param level,conf.level A number such as 0.95 or 95.
#' @param conf.int Flag: whether to add `conf.low` and `conf.high`.
#' @param ... Must be empty.
#' @return `confint()` and `tidy()` return a row for each area and term. A parameter that is
#'   shared, on a bound or not determined has no interval. `fitted()` returns a list of each
#'   area's expected deaths, and `residuals()` of its observed minus expected deaths.
#'   [goodness_of_fit()] compares the two, without suppressed cells.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # Forty invented towns, whose rates rise with deprivation (a rank from 0 to 1)
#' set.seed(1)
#' rates <- 365.25 * as.vector(survival::survexp.us[1:101, "male", "2010"])
#' nation <- life_table(data.frame(age = 0:100, mx = rates), breaks = c(0, 1, seq(5, 90, 5)))
#' towns <- expand.grid(age = nation$age, town = 1:40)
#' deprivation <- (1:40 - 0.5) / 40
#' towns$deprivation <- deprivation[towns$town]
#' towns$exposure <- nation$Lx / 200
#' towns$deaths <- rpois(800, towns$exposure * nation$mx * exp(0.4 * towns$deprivation))
#' towns$deaths[towns$deaths %in% 1:9] <- NA
#'
#' pooled <- fit_series(towns, pool = "town", covariates = ~deprivation, suppressed = c(1, 9))
#' pooled
#' head(confint(pooled, "e0"))
#'
#' # Inequality between the towns, with 95% intervals
#' draws <- simulate(pooled, nsim = 1000, seed = 1)
#' e0 <- tapply(draws$e0, draws[c("town", "sim")], c)
#' slope_index <- coef(lm(e0 ~ deprivation))[2, ]
#' quantile(slope_index, c(0.5, 0.025, 0.975))
#' interquartile_range <- apply(e0, 2, IQR)
#' quantile(interquartile_range, c(0.5, 0.025, 0.975))
#'
#' # One town alone
#' fit_series(subset(towns, town == 1), pool = "town", standard = nation, suppressed = c(1, 9))
#' @name pooling
#' @aliases mortmix_pooled
NULL

#' Pool the rates of stacked tables, and fit the mixture to the pooled ones
#' @inheritParams fit_tables
#' @param pool,standard,covariates,suppressed As in `fit_series()`.
#' @return A series whose `tables` are the pooled rates at single ages. Its `pooling` has the
#'   `counts` and other `columns` that were given, and the estimates of each pool and area.
#' @noRd
fit_pooled <- function(set, settings, pool, standard = NULL, shared = FALSE, shared_by = NULL,
                       covariates = NULL, suppressed = NULL) {
  pool <- check_pool(pool, set, settings, shared_by)
  # The areas' deaths are Poisson in any case. The mixture is fitted to the pooled life tables.
  settings$poisson <- NULL
  set <- without_total_areas(set, pool)
  pools <- group_rows(set$keys[names(set$keys) != pool])
  if (is.null(standard) && !anyDuplicated(pools$group)) {
    stop_mortmix(
      "No two tables differ only in `", pool, "`, so an area has none to borrow from. Give ",
      "a `standard`, or leave out of `by` the keys that name the areas again."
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
      "`pool` needs the columns `deaths` and `exposure`, as the number of deaths sets how far an ",
      "area is shrunk. Rates or a life table alone do not give that number."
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

# The shape is estimated from the pools' own tables. Their fit is so close to each area's that the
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
  shape_source <- if (is.null(centres[["shared"]])) FALSE else centres
  series <- fit_tables(rates_set(set, seq_along(areas), areas), near, shape_source)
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
