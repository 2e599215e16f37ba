#' Fit many tables: on their own, with a shared shape, smoothed or pooled
#'
#' `fit_series()` fits the mixture, or a law of mortality, to many years or populations at once.
#' Use it to compare populations, to follow a trend, or to prepare a
#' [forecast][forecast.mortmix_series]. It runs on threads, or on the workers of your
#' [future::plan()]. `vignette("methods")` has the equations.
#'
#' @section Comparing tables:
#' By default each table gets its own premature component, so the premature shares of two tables
#' count deaths at different ages. To compare tables, give them one shape:
#'
#' * `shared = "world"` fixes the shape at the [world standard][world_standard]. A table then has
#'   the same share in every study. Start with this, and see `vignette("comparing")`.
#' * `shared = TRUE` estimates one `mu_m`, `sigma_m`, `gamma_m` and `gamma_M` from all tables. The
#'   estimates are in `$shared$values`, and [bootstrap_fit()] gives their intervals. Each table is
#'   weighted by its real deaths; `n_deaths = 1e5` gives equal weights.
#' * An earlier series as `shared` applies its shape to new tables, and treats the values as known.
#'
#' @section Smoothing:
#' When the years are fitted one by one, the premature component can jump between local optima.
#' `smooth = TRUE` estimates the years of each population together, with a penalty on changes in
#' the parameters. This smooths noise, but keeps a large change such as a war. Shared values are
#' estimated before smoothing. See `vignette("trends")`.
#'
#' @section Causes of death:
#' With `"cause"` in `by` (see [cause_table()]), the default model is `"two_part"`, and the bounds
#' are wider. The premature component is still the one with the lower mean. Such fits often fail,
#' as their [flags][as.data.frame.mortmix_series] show, so prefer [fit_causes()].
#'
#' @section Limits:
#' An estimated shape fits better than the standard, but its shares hold only within the series.
#' You get a warning if its premature component lies in childhood, or if the shares contradict the
#' observed probabilities of dying between 15 and 60.
#'
#' A shared shape does not suit every table, for example in years of war. Such a table is flagged
#' as `unsuited`, and you should not compare its share. These tables also distort an estimated
#' shape. So fit a period without them, and give that series as `shared`.
#'
#' Tables that are estimated together run on one worker of a future plan.
#'
#' @param x A long data frame with the columns that [fit_mixture()] takes, and with keys: columns
#'   such as year and sex that identify the tables. Or a numeric matrix of life table deaths, with
#'   ages as row names and years as column names. For a matrix of rates, add `from = "mx"`. For a
#'   matrix of real deaths, add `exposure`. [mortmix_data] lists the other forms.
#' @param time String, the column of the year or cohort. Use `NULL` if the tables have no time.
#' @param by Character vector, the columns that identify the populations.
#' @param smooth `TRUE` to estimate each population's years together.
#' @param ... The options of [fit_mixture()], or of [fit_law()] if `law` is given.
#' @param law `NULL` for the mixture, or the name of a law.
#' @param n_deaths The number of real deaths: one number for all tables, or the name of a column
#'   with each table's total. By default it comes from a column `deaths`.
#' @param age For a matrix, the lower limits of its age classes, in place of row names.
#' @param smooth_strength A positive number that multiplies the penalty. `"auto"` chooses a
#'   strength for each population by the AIC, and needs the real deaths. [bootstrap_fit()] keeps
#'   that choice.
#' @param shared `FALSE`, `"world"`, `TRUE` or an earlier series: see "Comparing tables". You can
#'   also give the names of the parameters to estimate in common, or a named numeric vector of
#'   values to fix.
#' @param shared_by Character vector, some of the keys. Parameters are then shared only among
#'   tables with the same values of these keys.
#' @param smooth_weights String. With `"equal"`, each year counts as 100,000 deaths. With
#'   `"deaths"`, it counts as its real deaths, so a small population is smoothed more. The default
#'   is `"equal"`, unless the strength is `"auto"`.
#' @param pool String, the column of small areas that are to borrow strength from each other. See
#'   [pooling].
#' @param standard With `pool`, an outside table towards which the areas are shrunk.
#' @param covariates With `pool`, a formula of columns that describe the areas, such as `~
#'   deprivation + urban`. An area then borrows from areas with similar values.
#' @param suppressed With `pool`, two whole numbers such as `c(1, 9)`: the range in which a missing
#'   count of deaths is known to lie.
#' @return A `mortmix_series`. [as.data.frame()][as.data.frame.mortmix_series] gives a row of
#'   results for each table. A table that cannot be fitted gets a row with the reason, and does not
#'   affect the others.
#' @seealso [decompose_gap()] splits a change in life expectancy by component. [extract_fit()]
#'   gives one table's fit, and [plot()][plot.mortmix_series] draws the series.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, , as.character(1970:2014)]
#' us <- as.data.frame.table(rates, responseName = "mx")
#' series <- fit_series(us, by = "sex", shared = "world")
#' series
#' plot(series)
#' extract_fit(series, sex = "male", year = 2000)
#'
#' # Later tables against a shape that is estimated from earlier ones
#' early <- fit_series(us[us$year %in% 1970:1989, ], by = "sex", shared = TRUE)
#' fit_series(us, by = "sex", shared = early, smooth = TRUE)
#' @export
fit_series <- function(x, time = "year", by = NULL, smooth = FALSE, ..., law = NULL,
                       n_deaths = NULL, age = NULL, smooth_strength = 1, shared = FALSE,
                       shared_by = NULL, smooth_weights = NULL, pool = NULL, standard = NULL,
                       covariates = NULL, suppressed = NULL) {
  smoothing <- smoothing_plan(smooth, smooth_strength, smooth_weights, time)
  plan <- if (!is.null(law)) {
    law_plan(law, ...)
  } else if (has_cause_key(by)) {
    cause_plan(...)
  } else {
    mixture_plan(...)
  }
  plan <- with_standard(plan, shared, shared_by, by)
  if (!is.null(pool)) {
    check_pool_options(pool, smooth, law, n_deaths)
    warn_if_ignored(
      shared = !missing(shared) && isFALSE(shared), likelihood = !is.null(plan$likelihood),
      why = "the areas of a pool have one shape, which is fitted to their pooled life tables"
    )
    if (is.data.frame(x)) pool <- find_columns(x, pool, "pool")
    if (!is.null(suppressed)) x <- without_marks(x, check_suppressed(suppressed))
    by <- union(by, pool)
    plan$pool <- pool
    plan$prefer <- union("deaths", plan$prefer)
    if (missing(time) && is.data.frame(x) && !"year" %in% standard_names(names(x))) time <- NULL
  } else if (!is.null(standard)) {
    stop_mortmix("`standard` needs `pool`. To hold another series' shape, give it as `shared`.")
  } else if (!is.null(covariates) || !is.null(suppressed)) {
    stop_mortmix("`covariates` and `suppressed` need `pool`, the column of the areas.")
  }
  set <- table_set(x, plan, age, time, by, n_deaths)
  settings <- settle_plan(plan, set)
  series <- if (is.null(pool)) {
    fit_tables(set, settings, shared, shared_by, smoothing)
  } else {
    fit_pooled(set, settings, pool, standard, shared, shared_by, covariates, suppressed)
  }
  if (!is.null(covariates)) covariates <- without_local_variables(covariates)
  # For `update()`. Exposures that are no column belong to these data alone.
  series$arguments <- Filter(Negate(is.null), c(
    list(...)[...names() != "exposure" | is.character(plan$options$exposure)],
    if (smooth) mget(c("smooth", "smooth_strength", "smooth_weights")),
    mget(c("law", "n_deaths", if (!isFALSE(shared)) "shared", "shared_by", pool_arguments))
  ))
  problems <- series_problems(series)
  if (length(problems)) warn_mortmix(paste(problems, collapse = "\n"))
  series
}

pool_arguments <- c("pool", "standard", "covariates", "suppressed")

check_pool_options <- function(pool, smooth, law, n_deaths) {
  check_string(pool, "pool")
  if (smooth || !is.null(law) || !is.null(n_deaths)) {
    stop_mortmix(
      "`pool` works on the real `deaths` and `exposure` of each year, with a mixture. ",
      "Leave out `smooth`, `law` and `n_deaths`."
    )
  }
}

has_cause_key <- function(by) is.character(by) && "cause" %in% tolower(by)

cause_plan <- function(..., model = "two_part", upper = NULL) {
  wider <- if (!identical(model, "bimodal")) c(alpha = 0.95, mu_m = 85, sigma_m = 40, mu_M = 100)
  if (!is.null(upper)) check_named(upper, "upper")
  mixture_plan(..., model = model, upper = c(upper, wider[!names(wider) %in% names(upper)]))
}

series_problems <- function(series) {
  estimates <- series$estimates
  bad <- which(series$status != "ok")
  stuck <- series$status != estimates$status
  hidden <- if (has_reference(series)) 0L else sum(estimates$hidden_mode, na.rm = TRUE)
  c(
    if (length(bad)) {
      paste0(
        length(bad), " of ", nrow(estimates), " tables could not be fitted; the column `status` ",
        "has the reasons. The first", bracketed_labels(series$keys, bad[1L]), ": ",
        estimates$status[bad[1L]]
      )
    },
    flag_note(ifelse(stuck, "not converged", ""), series$keys),
    if (!all(series[["shared"]]$converged, na.rm = TRUE)) "The shared values did not converge.",
    misleading_shape_note(series),
    if (hidden > 0L) {
      paste0(
        "In ", hidden, " of ", nrow(estimates), " tables the data end before the adult mode ",
        "(`hidden_mode`), so the tail is not determined. ",
        if (is.null(series[["pool"]])) "Give a `reference`." else "Check those areas' deaths."
      )
    }
  )
}
