# Running a plan on one table, and the object that comes of it.

# The sources of a table that a Poisson likelihood can use.
rate_sources <- c("deaths", "mx")

#' Fit one table
#' @param plan A list from `mixture_plan()` or `law_plan()`.
#' @inheritParams fit_mixture
#' @noRd
fit_table <- function(plan, x, age, n_deaths) {
  set <- table_set(x, plan, age, single = TRUE)
  if (!is.null(n_deaths)) set$n_deaths <- check_deaths(n_deaths)
  settings <- settle_plan(plan, set)
  fit <- run_fit(settings, c(set$tables, set["keys"]))
  if (!is.null(plan$age_range)) {
    fit$uncut <- c(list(x = x, age = age, age_range = plan$age_range), plan$options)
  }
  if (!fit$converged) {
    warn_mortmix("The fit did not converge. Try other bounds, or a model with fewer parameters.")
  }
  fit
}

#' The settings of a plan, with all that depends on the tables
#' @param plan A list from `mixture_plan()` or `law_plan()`.
#' @param set A list from `table_set()`.
#' @noRd
settle_plan <- function(plan, set) {
  tables <- set$tables
  n_deaths <- set[["n_deaths"]]
  settings <- plan$settings
  if (!is.null(plan$likelihood)) {
    settings$poisson <- plan$likelihood == "poisson" ||
      plan$likelihood == "auto" && tables$source %in% rate_sources
    if (settings$poisson && tables$source == "deaths" && !is.null(n_deaths)) {
      stop_mortmix("A Poisson fit takes its deaths from the data, so leave out `n_deaths`.")
    }
  }
  settings$n_deaths <- n_deaths
  if (!is.null(plan$reference)) settings <- add_reference(settings, plan$reference, set)
  if (!is.null(plan$shared)) settings <- hold_shared(settings, plan$shared, set$keys)
  settings
}

run_fit <- function(settings, table) new_fit(core(rs_fit(settings, table)), settings, table)

#' Build a `mortmix_fit`
#' @param result The list that Rust returned for the table.
#' @param settings,table What Rust was given. They are kept, so that the table can be refitted.
#' @noRd
new_fit <- function(result, settings, table) {
  optima <- t.default(result$optima)
  best <- optima[1L, ]
  fit <- list(
    format_version = format_version,
    spec = model_spec(result, settings),
    coefficients = best[seq_along(result$lower)],
    loglik = best[["loglik"]],
    n_deaths = result$n_deaths,
    e0 = result$e0,
    error = result$error,
    converged = best[["converged"]] == 1,
    trace = if (length(result$trace)) result$trace,
    lower = result$lower,
    upper = result$upper,
    limits = result$limits,
    observed = result$observed,
    fitted = result$fitted,
    adult_mode = adult_mode(result),
    falling_hazard = result$falling_hazard,
    optima = optima,
    notes = result$notes,
    settings = settings,
    table = table
  )
  if (under_standard(fit)) {
    row <- lapply(fit[c("coefficients", "lower", "upper")], t)
    fit <- c(fit, standard_suitability(list(result), row[[1L]], row$lower, row$upper, fit$n_deaths))
  }
  class(fit) <- "mortmix_fit"
  fit
}

# What picks a fitted model in Rust.
model_spec <- function(result, settings) {
  list(
    model = settings$model, infant = settings[["infant"]], poisson = settings[["poisson"]],
    first_class = result$limits[1:2]
  )
}

adult_mode <- function(result) {
  components <- result$components
  if (any(dimnames(components)[[2L]] == "adult")) components[["mode", "adult"]] else NA_real_
}

check_fit <- function(x, name = "fit") {
  check_class(x, name, "mortmix_fit", "`fit_mixture()` or `fit_law()`")
}

is_poisson <- function(fit) isTRUE(fit$settings[["poisson"]])

class_ages <- function(fit) fit$limits[-length(fit$limits)]

free_count <- function(fit) sum(fit$lower < fit$upper)

# Where the real deaths are not known, results are per 100,000.
deaths_or_radix <- function(n_deaths) replace(n_deaths, is.na(n_deaths), 1e5)

# A penalised fit is not at the maximum of its likelihood, so its AIC means nothing.
is_penalised <- function(fit) has_reference(fit) || isTRUE(fit$smoothed) || isTRUE(fit$pooled)

#' The number of real deaths, or an error that asks for it
#' @param fit A `mortmix_fit`.
#' @param needed_by String, what needs it.
#' @noRd
require_deaths <- function(fit, needed_by) {
  if (isTRUE(fit$pooled)) {
    stop_mortmix(
      needed_by, " does not apply to one area of a pooled series, which depends on the others. ",
      "Use `confint()` on the series."
    )
  }
  check_deaths_known(fit$n_deaths, needed_by)
  if (isTRUE(fit$smoothed)) {
    stop_mortmix(
      needed_by, " does not apply to one year of a smoothed series, which depends on its ",
      "neighbours. Use `bootstrap_fit()` on the series."
    )
  }
  fit$n_deaths
}

# `n_deaths` is numeric, with `NA` where it is not known.
check_deaths_known <- function(n_deaths, needed_by) {
  if (anyNA(n_deaths)) {
    stop_mortmix(
      needed_by, " needs the real number of deaths, and a life table's radix is not one. ",
      "Fit again with `n_deaths`."
    )
  }
  n_deaths
}

# The observed death rate of each class; NA where the table does not give one.
observed_rates <- function(fit) {
  table <- fit$table
  own <- switch(table$source, deaths = table$deaths / table$exposure, mx = table$mx)
  if (!is.null(own)) {
    return(replace(own, !is.finite(own), NA)[match(class_ages(fit), table$age)])
  }
  rates <- plain_life_tables(table)$mx[seq_along(fit$observed)]
  replace(rates, is.nan(rates) | is.infinite(diff(fit$limits)), NA)
}
