#' Leave-one-out cross-validation
#'
#' Predicts each age class from a fit to all the others, which starts at the fit's
#' own optimum.
#'
#' `mape` is the measure of Patricio, Castellares and Queiroz, the mean of
#' \eqn{100 |\log m - \log \hat m| / |\log m|} over the classes with a positive
#' rate. It divides by \eqn{\log m}, which is near 0 at the top ages, so a class or
#' two can decide it. `deviance` is the Poisson deviance,
#' \eqn{2 \sum [D \log(D / \hat D) - (D - \hat D)]}, which weighs classes by their
#' deaths; it is per 100,000 deaths if their number is not known.
#'
#' A few ages often decide the deviance too: a class at either end of the table is
#' predicted from one side only, and nothing else in a table says how many die at
#' age 0. So `print()` names the ages that weigh most and gives the deviance without
#' them, and [plot()][plot.mortmix_goodness] draws each age's part. To compare models
#' on the other ages, sum the `deviance` of those rows.
#'
#' @param fit A fit from [fit_mixture()] or [fit_law()].
#' @return A `mortmix_cv`: a list with `mape`, `deviance`, and `classes`, a data
#'   frame with `age`, `mx`, `predicted_mx`, `deaths`, `predicted_deaths`, and the
#'   class's `deviance` and its `share` of the total. `as.data.frame()` and `tidy()`
#'   give that data frame.
#' @inherit fit_law references
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' cross_validate(fit_law(table, "gompertz", age_range = c(60, 110)))
#' @export
cross_validate <- function(fit) {
  count <- length(check_fit(fit)$observed)
  if (count <= free_count(fit) + !is_poisson(fit)) {
    stop_mortmix("Too few age classes: with one left out, the rest cannot determine the model.")
  }
  result <- run_threaded(
    rs_cross_validate, list(fit_settings(fit), fit$table, fit$coefficients), count, "Refitting"
  )
  predicted <- t(nan_to_na(result))
  size <- deaths_or_radix(fit$n_deaths)
  classes <- new_data_frame(list(
    age = class_ages(fit), mx = observed_rates(fit), predicted_mx = predicted[, "mx"],
    deaths = size * fit$observed, predicted_deaths = size * predicted[, "share"]
  ))
  failed <- is.na(classes$predicted_deaths) & fit$fitted > 0
  if (any(failed)) {
    warn_mortmix(
      "The refit failed without age ", enumerate(classes$age[failed]),
      ", which the measures leave out."
    )
  }
  log_rate <- log(classes$mx)
  errors <- abs(1 - log(classes$predicted_mx) / log_rate)[is.finite(log_rate) & log_rate != 0]
  classes <- with_deviances(classes)
  structure(class = "mortmix_cv", list(
    format_version = format_version, model = fit$spec$model,
    mape = 100 * mean(errors, na.rm = TRUE), deviance = sum(classes$deviance, na.rm = TRUE),
    classes = classes
  ))
}

with_deviances <- function(classes) {
  classes$deviance <- poisson_deviance(classes$deaths, classes$predicted_deaths)
  classes$share <- classes$deviance / sum(classes$deviance, na.rm = TRUE)
  classes
}

# A result saved in format 1 has no deviances by class.
#' @export
as.data.frame.mortmix_cv <- function(x, ...) {
  warn_of_dots(...)
  with_deviances(x$classes)
}

#' @export
tidy.mortmix_cv <- function(x, ...) {
  check_dots_empty(...)
  as.data.frame(x)
}

# A sentence on the ages, at most three, that each make a tenth of the deviance.
deciding_ages <- function(classes) {
  endless <- is.infinite(classes$deviance)
  if (any(endless)) {
    return(paste0("No deaths are predicted at age ", enumerate(classes$age[endless]), "."))
  }
  heavy <- utils::head(order(-classes$share), min(3L, sum(classes$share >= 0.1, na.rm = TRUE)))
  if (!length(heavy)) {
    return("No age makes a tenth of it.")
  }
  sprintf(
    "The deviance comes most from %s %s. The other ages have %s.",
    if (length(heavy) > 1L) "ages" else "age",
    enumerate(sprintf("%s (%.0f%%)", classes$age[heavy], 100 * classes$share[heavy])),
    decimals(sum(classes$deviance[-heavy], na.rm = TRUE), 1L)
  )
}

#' @export
print.mortmix_cv <- function(x, ...) {
  warn_of_dots(...)
  say(c(
    paste0(
      model_title(x), ": leave-one-out over ", sum(!is.na(x$classes$predicted_deaths)),
      " age classes"
    ),
    paste0("MAPE of the log rate: ", decimals(x$mape, 2L), "%"),
    paste("Poisson deviance:", decimals(x$deviance, 1L)),
    deciding_ages(as.data.frame(x))
  ))
  invisible(x)
}
