# The data frame of a series, with a row for each table.

#' The results of a series, field by field
#' @param series A `mortmix_series`.
#' @param wanted Character, the fields.
#' @return For each field a list with an element for each table, which is `NULL` if that failed.
#' @noRd
result_fields <- function(series, wanted) {
  fitted <- which(series$status == "ok")
  # All results have the same fields, so one flat list spares a call for each.
  flat <- unlist(series$results[fitted], FALSE, FALSE)
  known <- if (length(fitted)) names(series$results[[fitted[1L]]])
  starts <- (match(seq_along(series$status), fitted) - 1L) * length(known)
  lapply(stats::setNames(match(wanted, known), wanted), function(at) as.list(flat)[starts + at])
}

#' One of the `result_fields()` as a matrix, with a row for each table
#' @param field A list of numbers. A matrix counts as its columns, one after another.
#' @param names Character, the names of the numbers.
#' @param skip Number of values to pass over in each table. Those that it lacks are `NA`.
#' @noRd
field_matrix <- function(field, names, skip = 0L) {
  values <- nth_of_each(field, rep(skip + seq_along(names), each = length(field)))
  matrix(values, length(field), length(names), dimnames = list(NULL, names))
}

series_estimates <- function(series) {
  terms <- model_parameters(series$settings)$name
  first <- series_results(series, utils::head(which(series$status == "ok"), 1L))
  fields <- c(terms, "loglik", "penalty", "converged")
  if (length(first)) fields <- rownames(first[[1L]]$optima)
  results <- result_fields(series, c(
    "optima", "lower", "upper", "limits", "observed", "n_deaths", "e0", "error", "components",
    "indices", "falling_hazard"
  ))
  optimum <- function(rank) field_matrix(results$optima, fields, (rank - 1L) * length(fields))
  optima <- optimum(1L)
  estimates <- optima[, terms, drop = FALSE]
  fact <- function(field) nth_of_each(results[[field]])
  n_deaths <- fact("n_deaths")
  first_age <- fact("limits")
  lower <- field_matrix(results$lower, terms)
  upper <- field_matrix(results$upper, terms)
  penalised <- series$strength > 0 || has_reference(series)
  shortfall <- penalised_loglik(optima) - penalised_loglik(optimum(2L))
  indices <- series_indices(series, results)
  e0_observed <- observed_expectancy(series$tables, series$settings, estimates)
  flags <- c(
    list(
      on_bound = rowSums(on_bound(estimates, lower, upper)) > 0,
      close_rival = replace(is_close_rival(shortfall, n_deaths), series$strength > 0, NA)
    ),
    if (is_mixture(series$settings)) {
      n <- lengths(results$observed)
      last <- matrix(nth_of_each(results$limits, c(n, n + 1L)), ncol = 2L)
      share <- nth_of_each(results$observed, n)
      list(hidden_mode = hides_mode(last[, 1L], last[, 2L], share, indices[["mode_adult"]] %||% NA))
    },
    if ("mu_m" %in% terms) failure_flags(estimates, indices$mode_premature)
  )
  if (series$settings$model == "four_part") {
    is_free <- lower[, "mu_m"] < upper[, "mu_m"]
    moved <- in_old_age(matrix_columns(estimates), indices$mode_premature, is_free)
    flags$takes_over <- flags$takes_over | moved
  }
  columns <- c(
    matrix_columns(estimates),
    list(
      e0 = fact("e0"), loglik = optima[, "loglik"], error = fact("error"),
      status = replace(
        series$status, which(optima[, "converged"] == 0), "The fit did not converge."
      ),
      first_age = first_age, n_deaths = n_deaths,
      AIC = replace(2 * rowSums(lower < upper) - 2 * optima[, "loglik"], penalised, NA)
    ),
    indices,
    lapply(flags, replace, series$status != "ok", NA),
    list(risk_15_60 = core(rs_observed_risks(series$tables, 15, 60))),
    if (is_mixture(series$settings)) list(falling_hazard = fact("falling_hazard") == 1),
    if (under_standard(series)) {
      suitability <- standard_suitability(series$results, estimates, lower, upper, n_deaths)
      lapply(suitability, replace, series$status != "ok", NA)
    },
    sharing_columns(series, estimates, n_deaths),
    if (isTRUE(series[["smoothing"]]$automatic)) {
      list(smooth_strength = series$smoothing$strength[run_numbers(series$populations)])
    },
    list(e0_observed = replace(e0_observed, !first_age %in% 0, NA))
  )
  keyed_frame(series$keys, seq_along(series$status), lapply(columns, unname))
}

# The column of the life expectancy to show. A pool's `e0` does not come from its curve.
shown_e0 <- function(series) {
  if (under_standard(series) && !inherits(series, "mortmix_pooled")) "e0_observed" else "e0"
}

series_indices <- function(series, results) {
  if (!has_components(series$settings)) {
    return(NULL)
  }
  # Any valid parameters will do to learn the names.
  layout <- core(rs_components(series$settings, model_parameters(series$settings)$upper))
  names <- outer(rownames(layout$components), colnames(layout$components), paste, sep = "_")
  values <- cbind(
    field_matrix(results$components, c(names)),
    field_matrix(results$indices, as.character(names(layout$indices)))
  )
  matrix_columns(values[, union(t(names), colnames(values)), drop = FALSE])
}

failure_flags <- function(estimates, premature_mode) {
  adult_start <- estimates[, "mu_M"] - 0.5 * estimates[, "sigma_M"]
  list(
    cliff = ends_in_cliff(estimates),
    vanished = estimates[, "alpha"] < 0.01,
    too_wide = estimates[, "sigma_m"] > 25,
    collapsed = estimates[, "mu_m"] > adult_start,
    takes_over = premature_mode > adult_start,
    switched = estimates[, "mu_m"] >= estimates[, "mu_M"]
  )
}
