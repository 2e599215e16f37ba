#' Fit many tables: on their own, with a shared shape, smoothed or pooled
#'
#' Fits every table of a long data frame or an age-by-year matrix, on threads or
#' on the workers of your [future::plan()]. A table that cannot be fitted gets a
#' row with the reason, and does not affect the others.
#'
#' @section Comparing tables:
#' Fitted on its own, each table picks its own premature component, so the shares
#' of two tables count deaths at different ages. To compare them, use
#' `shared = "world"`. It holds the shape at the [world standard][world_standard], so
#' a table's share is the same in every study. See `vignette("comparing")`.
#'
#' @section Estimating a shared shape:
#' `shared = TRUE` estimates one `mu_m`, `sigma_m`, `gamma_m` and `gamma_M` for all
#' tables, and leaves the rest free. This fits better than the standard, but the shares
#' hold only within the series: other tables would give another shape, and other shares.
#' A warning says if the premature component then lies in childhood, or if the shares
#' run against the observed risks of dying between 15 and 60.
#'
#' The shared values maximise the sum of the tables' `loglik`, in which a table
#' counts for its real deaths; `n_deaths = 1e5` makes all count alike. The search
#' needs no start, and its cost grows linearly with the tables. The upper bounds
#' widen to 0.99 for `alpha` and 100 for `mu_M`, unless you set them. The values
#' are in `$shared$values`, and [bootstrap_fit()] lets them vary.
#'
#' The column `sharing_cost` is the log-likelihood that a table loses against its
#' own best fit within the same bounds. `unsuited` flags a loss above 1,000 per
#' 100,000 deaths (and above 10 in all), as in years of war, and an adult mean below
#' the premature one: do not compare such a table's share. These tables also pull at
#' the shared values, so fit a period without them, and give that series as
#' `shared`. Its values are then held, and taken as known. Under a [future::plan()],
#' tables whose values are estimated together stay on one worker.
#'
#' @section Smoothing:
#' Fitted year by year, the premature component jumps between optima. With
#' `smooth = TRUE` the years of each population are estimated together. The sum of
#' their log-likelihoods, each per 100,000 deaths, is penalised for each parameter
#' and pair of neighbouring years by
#' \deqn{200 s (\sqrt{0.5^2 + d^2} - 0.5),}
#' where \eqn{s} is `smooth_strength`, and \eqn{d} is the change over the square
#' root of the years between them, so that gaps loosen the tie. Changes are in
#' units of 10 years for a mean, 5 for a standard deviation, 0.5 for a skewness
#' and 1 for the logit of a weight. The penalty is quadratic for small changes and
#' linear for large ones: noise is smoothed, while a war stays. Its cost grows
#' linearly with the years. Shared values come from the unsmoothed tables, and the
#' other parameters are then smoothed.
#'
#' With `smooth_weights = "deaths"` each year counts for its real deaths, so a
#' small population is smoothed more than a large one. `smooth_strength = "auto"`
#' does so too, and gives each population the strength, of 0.01, 0.03, ..., 1,000,
#' with the lowest AIC for its effective number of parameters. It is in the column
#' `smooth_strength`, and the bootstrap keeps it.
#'
#' @section Causes of death:
#' With `"cause"` in `by` (see [cause_table()]), the model defaults to
#' `"two_part"`, and the bounds widen to `alpha` up to 0.95, `mu_m` up to 85,
#' `sigma_m` up to 40 and `mu_M` up to 100. The premature component is still the
#' one with the lower mean. Such fits often fail in the ways that the flags of
#' [as.data.frame.mortmix_series()] name; [fit_causes()] avoids them.
#'
#' @param x A long data frame with the columns that [fit_mixture()] takes and the
#'   keys; or a numeric matrix of life table deaths, with ages as row names and
#'   years as column names. For a matrix of rates, add `from = "mx"`; for
#'   one of real deaths, `exposure`. [mortmix_data] lists the other forms.
#' @param time String, the column of the year or cohort; or `NULL` for groups with
#'   no time.
#' @param by Character vector, the columns that tell the populations apart.
#' @param smooth Flag: whether to estimate each population's years together.
#' @param ... The options of [fit_mixture()], or of [fit_law()] if `law` is given.
#' @param law `NULL` for the mixture, or the name of a law.
#' @param n_deaths `NULL`; one number for all tables; or a string, the column that
#'   has each table's number of deaths. By default from a `deaths` column.
#' @param age For a matrix, the lower limits of its classes, in place of row names.
#' @param smooth_strength A positive number that multiplies the penalty, or `"auto"`.
#' @param shared `"world"` for the [world standard][world_standard]; `TRUE` or `FALSE`;
#'   the names of the parameters that the tables have in common; or values to hold, as
#'   an earlier series with shared parameters or as a named numeric vector.
#' @param shared_by Character vector, some of the keys. The parameters are shared
#'   only among tables that agree in these.
#' @param smooth_weights String: `"equal"` or `"deaths"`. The default is `"equal"`,
#'   unless the strength is `"auto"`.
#' @param pool String, the column of small areas that are to borrow from each other.
#'   See [pooling].
#' @param standard With `pool`, an outside table for the areas to lean on.
#' @param covariates With `pool`, a formula such as `~ deprivation + urban`, of columns
#'   that describe the areas. An area then borrows from those with similar values.
#' @param suppressed With `pool`, two whole numbers such as `c(1, 9)`: the range in
#'   which a missing count of deaths is known to lie.
#' @return A `mortmix_series`. See [as.data.frame.mortmix_series()],
#'   [plot.mortmix_series()], [extract_fit()] and [bootstrap_fit()].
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
