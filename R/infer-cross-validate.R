#' Leave-one-out cross-validation
#'
#' `cross_validate()` measures how well a model predicts ages that it has not seen.
#' It leaves out each age class in turn, fits the model to the others, and predicts
#' that class.
#'
#' @param fit A fit from [fit_mixture()] or [fit_law()].
#' @return A list of class `mortmix_cv`:
#'   * `mape` is the mean absolute percentage error of Patricio, Castellares and
#'     Queiroz: the mean of \eqn{100 |\log m - \log \hat m| / |\log m|} over the
#'     classes with a positive rate.
#'   * `deviance` is the Poisson deviance (see [goodness_of_fit()]). It is per
#'     100,000 deaths if their number is not known.
#'   * `classes` is a data frame with `age`, `mx`, `predicted_mx`, `deaths`,
#'     `predicted_deaths`, and each class's `deviance` and its `share` of the total.
#'     `as.data.frame()` and `tidy()` return it.
#' @section Limits:
#' A few ages can decide either measure. The MAPE divides by \eqn{\log m}, which is
#' near 0 at the oldest ages. The deviance is often large in the first and last
#' classes, which are predicted from one side only: no other age tells how many die
#' at age 0. `print()` names the ages that weigh most, and
#' [plot()][plot.mortmix_goodness] draws each age's part. To compare models on the
#' other ages, sum the `deviance` of those rows.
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
