#' Take one table's fit out of a series
#'
#' Use this for functions that need a single fit, such as [mortality_components()].
#'
#' @section Limits:
#' One year of a smoothed series depends on its neighbours, so it has no standard errors of its
#' own. Use [bootstrap_fit()] on the series.
#'
#' @param series A series from [fit_series()].
#' @param ... Values of the keys that select one table, such as `year = 1990`. Or give its row
#'   number in [as.data.frame()][as.data.frame.mortmix_series].
#' @return A `mortmix_fit`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' series <- fit_series(365.25 * survival::survexp.us[, "female", ], from = "mx")
#' extract_fit(series, year = 2000)
#' @export
extract_fit <- function(series, ...) {
  check_class(series, "series", "mortmix_series", "`fit_series()`")
  row <- matching_row(series$keys, list(...))
  if (series$status[row] != "ok") {
    stop_mortmix(
      "The table", bracketed_labels(series$keys, row), " could not be fitted. ", series$status[row]
    )
  }
  series_fit(series, row)
}

series_fit <- function(series, row) {
  table <- take_tables(series$tables, row)
  table$keys <- with_year(take_rows(series$keys, row), series$time)
  fit <- new_fit(series_results(series, row)[[1L]], take_settings(series$settings, row), table)
  if (series$strength > 0) fit$smoothed <- TRUE
  if (inherits(series, "mortmix_pooled")) fit$pooled <- TRUE
  if (isTRUE(series$estimates[["unsuited"]][row])) fit$unsuited <- TRUE
  fit
}

# The positions of the tables that were fitted, of which there must be some `to` do a thing.
fitted_tables <- function(series, rows = seq_along(series$status), to = "work on") {
  fitted <- rows[series$status[rows] == "ok"]
  if (!length(fitted)) stop_mortmix("There is nothing to ", to, ": no fitted table matches.")
  fitted
}

# The models of some fitted tables. As from `as_model()`, but with a column of `theta` and of
# `first_class` for each.
series_models <- function(series, rows) {
  some <- list(results = series$results[rows], status = series$status[rows])
  results <- result_fields(some, c("optima", "limits"))
  list(
    spec = model_spec(NULL, series$settings),
    theta = t(field_matrix(results$optima, model_parameters(series$settings)$name)),
    first_class = t(field_matrix(results$limits, c("from", "to")))
  )
}

# The age at which each of some models' tables starts.
model_first_ages <- function(models) {
  first <- models[["first_class"]][1L, ] %||% models$spec[["first_class"]][1L] %||% 0
  rep_len(first, NCOL(models$theta))
}
