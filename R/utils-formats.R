# Reading what objects saved in an earlier format hold in another form.

#' What Rust returned for some tables of a series: a list for a fit, or a string for a failure
#' @param series A `mortmix_series`. Format 1 holds the same numbers without their names.
#' @param rows Integer, the positions of the tables; by default all.
#' @noRd
series_results <- function(series, rows = seq_along(series$results)) {
  results <- series$results[rows]
  fitted <- which(series$status[rows] == "ok")
  if (!length(fitted) || is.matrix(results[[fitted[1L]]]$optima)) {
    return(results)
  }
  parameters <- model_parameters(series$settings)
  fields <- c(parameters$name, "loglik", "penalty", "iterations", "converged")
  template <- core(rs_components(series$settings, parameters$upper))
  results[fitted] <- lapply(results[fitted], function(result) {
    result$optima <- matrix(result$optima, length(fields), dimnames = list(fields, NULL))
    for (part in names(template)) attributes(result[[part]]) <- attributes(template[[part]])
    result
  })
  results
}

# A fit's settings for Rust. The four-part model's default bounds were narrower up to release 1.1.0.
fit_settings <- function(fit) {
  own <- if (fit$spec$model == "four_part") fit[c("lower", "upper")]
  replace(fit$settings, names(own), own)
}
