deaths_phrase <- function(fit) {
  paste(
    if (is.na(fit$n_deaths)) "per 100,000" else paste("for", big_number(fit$n_deaths)), "deaths"
  )
}

fit_heading <- function(fit) {
  ages <- class_ages(fit)
  end <- max(fit$limits)
  first <- ages[1L]
  expectancy <- paste(decimals(years_left(as_model(fit), first), 2L), "years")
  if (under_standard(fit)) {
    observed <- observed_expectancy(fit$table, fit$settings, t(fit$coefficients))
    expectancy <- paste0(
      if (is.finite(observed)) paste(decimals(observed, 2L), "years") else "not known",
      " in the life table (the standard's curve has ", expectancy, ")"
    )
  }
  c(
    paste0(
      model_title(fit$spec), bracketed_labels(fit$table$keys, 1L), ": ", length(ages),
      " age classes, ", first,
      if (is.finite(end)) paste(" to under", end) else paste0(" to ", max(ages), "+")
    ),
    paste0(
      if (is_poisson(fit)) "Poisson log-likelihood " else "Log-likelihood ",
      decimals(fit$loglik, 1L),
      " ", deaths_phrase(fit), if (is.na(fit$n_deaths) && !isTRUE(fit$pooled)) " (no `n_deaths`)",
      "; error ", signif(fit$error, 3L)
    ),
    paste0("Life expectancy at age ", first, ": ", expectancy)
  )
}

fit_remarks <- function(fit) {
  c(
    if (under_standard(fit)) {
      "The shapes are fixed at the world standard: quote the shares, and not the curve's e0."
    },
    fit$notes,
    infancy_remark(fit),
    if (fit$limits[1L] > 0 && !is_poisson(fit)) {
      paste0("The fit is conditional on reaching age ", fit$limits[1L], ".")
    },
    if (has_reference(fit)) {
      gap <- fit$settings$reference_gap
      unit <- ifelse(gap == 1, "year", "years")
      paste("A reference", gap, unit, "away is the prior for the tail.")
    },
    if (!is.null(fit$trace)) paste("EM took", length(fit$trace) - 1L, "iterations."),
    if (isTRUE(fit$smoothed)) "The estimates are smoothed over time.",
    fit_cautions(fit)
  )
}

print_components <- function(components, digits) {
  shown <- as.matrix(components[c("share", "mean", "sd", "skewness", "mode", "e0")])
  rownames(shown) <- components$component
  cat("\n")
  print(round(shown, digits))
}

#' Print and summarise a fit
#'
#' @description
#' `print()` shows the components and the estimates. `summary()` adds standard errors, bounds and
#' indices. The `error` in the heading is the sum of the absolute differences between the observed
#' and fitted shares of deaths (thesis, equation 3.1).
#'
#' Both end with any cautions, for example that:
#'
#' * a parameter is on a bound;
#' * the premature component ends in a cliff (see [fit_mixture()]);
#' * another local optimum is nearly as good;
#' * the data end before the modal age at death;
#' * the fitted hazard falls between ages 90 and 109 (the fit's field `falling_hazard`).
#'
#' @param object,x A fit from [fit_mixture()] or [fit_law()].
#' @param digits Whole number of digits to print.
#' @param ... Must be empty.
#' @return `summary()` gives a list of `coefficients` (a data frame with `term`, `estimate`,
#'   `std.error`, `lower_bound` and `upper_bound`), `components` and `indices` (see
#'   [mortality_components()]), `dispersion` (see [goodness_of_fit()]), and `remarks`.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' summary(fit_mixture(table, n_deaths = 40000))
#' @export
summary.mortmix_fit <- function(object, ...) {
  warn_of_dots(...)
  errors <- standard_errors(object)
  components <- if (has_components(object$spec)) model_components(as_model(object))
  structure(class = "summary.mortmix_fit", list(
    format_version = format_version,
    heading = fit_heading(object),
    coefficients = new_data_frame(list(
      term = names(object$coefficients), estimate = unname(object$coefficients),
      std.error = errors$values, lower_bound = object$lower, upper_bound = object$upper
    )),
    components = components,
    dispersion = dispersion(object),
    indices = attr(components, "indices"),
    remarks = c(fit_remarks(object), errors$caution)
  ))
}

#' @rdname summary.mortmix_fit
#' @export
print.mortmix_fit <- function(x, digits = 3L, ...) {
  warn_of_dots(...)
  digits <- check_count(digits, "digits", most = 15L)
  say(fit_heading(x))
  if (has_components(x$spec)) print_components(model_components(as_model(x)), digits)
  cat("\n")
  print(noquote(format_each(x$coefficients, digits + 1L)))
  print_remarks(fit_remarks(x))
  invisible(x)
}

#' @export
print.summary.mortmix_fit <- function(x, digits = 3L, ...) {
  warn_of_dots(...)
  digits <- check_count(digits, "digits", most = 15L)
  say(x$heading)
  if (isTRUE(x$dispersion >= 0)) {
    say(paste(
      "Dispersion", decimals(x$dispersion, 1L),
      "(near 1 if chance explains the residuals; see goodness_of_fit())"
    ))
  }
  shown <- vapply(x$coefficients[-1L], format_each, x$coefficients$term, digits + 1L)
  dimnames(shown) <- list(
    x$coefficients$term, c("estimate", "std. error", "lower bound", "upper bound")
  )
  cat("\n")
  print(noquote(shown), right = TRUE)
  if (!is.null(x$components)) print_components(x$components, digits)
  if (!is.null(x$indices)) {
    cat("\n")
    print(round(x$indices, digits))
  }
  print_remarks(x$remarks)
  invisible(x)
}
