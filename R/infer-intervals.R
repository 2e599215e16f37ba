#' Standard errors and confidence intervals
#'
#' `vcov()` gives the covariance matrix of a fit's parameters, from the observed
#' information. `confint()` gives confidence intervals for the parameters and for life
#' expectancy at birth. Neither uses random numbers.
#'
#' The default intervals come from the profile likelihood: they contain the values that
#' a likelihood-ratio test does not reject. They take in every local optimum that the
#' data allow, unless the fit has a `start`. If the values form separate ranges, the
#' interval spans them all, and a message lists them.
#'
#' Wald intervals come from the covariance. With a `reference`, it includes the
#' uncertainty about how far the population differs from that reference.
#'
#' @param object A fit that knows its number of deaths.
#' @param parm Character or numeric vector, the rows to give; by default all.
#' @param level A number such as 0.95 or 95.
#' @param method String: `"profile"`, `"wald"`, or `"auto"` for the profile
#'   unless the fit has a `reference`.
#' @param complete Flag: whether to keep the rows and columns of `NA` that belong to
#'   parameters on a bound.
#' @param ... Must be empty.
#' @return `vcov()` returns a matrix for the parameters of [coef()]. `confint()` returns
#'   a matrix with a row for each parameter and one for `e0`. Its attribute `"pieces"`
#'   lists any separate ranges.
#' @section Limits:
#' The intervals show sampling error only, and assume that the model is right. A
#' multinomial fit also treats a period life table as a sample of `n_deaths` lives,
#' which the Poisson resampling of [bootstrap_fit()] avoids.
#'
#' Standard errors and Wald intervals are far too small, except for `eta` and `e0`, if
#' deaths are few or the premature component merges with the adult one. In simulations
#' with 200 to 50,000 deaths, the worst coverage of a 95% interval was 1.5% for Wald
#' intervals and 90% for profile intervals. One of the two simulated populations helped
#' to calibrate the profile intervals: see `vignette("uncertainty")`.
#'
#' A parameter on a bound has no standard error, and the other standard errors treat it
#' as known. You get a warning if a parameter is on or near a bound.
#' @seealso [predict.mortmix_fit()] for intervals of rates and of `ex` at any age.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_law(table, "gompertz", n_deaths = 40000, age_range = c(50, 110))
#' vcov(fit)
#' confint(fit, c("a", "b"))
#' @export
vcov.mortmix_fit <- function(object, complete = TRUE, ...) {
  check_dots_empty(...)
  check_flag(complete, "complete")
  covariance <- trusted_covariance(object, "`vcov()`")$matrix
  terms <- names(object$coefficients)
  if (!complete) terms <- terms[!is.na(diag(covariance)[terms])]
  covariance[terms, terms, drop = FALSE]
}

#' @rdname vcov.mortmix_fit
#' @export
confint.mortmix_fit <- function(object, parm = NULL, level = 0.95, method = "auto", ...) {
  check_dots_empty(...)
  level <- check_level(level)
  if (check_choice(method, "method", c("auto", "profile", "wald")) == "auto") {
    method <- if (has_reference(object)) "wald" else "profile"
  }
  if (method == "profile") {
    return(profile_intervals(object, parm, level))
  }
  pick_intervals(trusted_covariance(object, "`confint()`", level)$intervals, parm)
}

warn_if_open_tail <- function(fit) {
  if (has_open_tail(fit)) {
    warn_mortmix(
      "The data end before the adult mode, so these intervals are far too narrow: they show ",
      "sampling error, but not the uncertainty about the oldest ages. Fit with a `reference`."
    )
  }
}

interval_names <- function(level) {
  paste(format(50 + c(-50, 50) * level, trim = TRUE, digits = 3L), "%")
}

#' The rows of a matrix of intervals that the user asks for
#' @param intervals A matrix with row names.
#' @param parm `NULL`, names or positions.
#' @noRd
pick_intervals <- function(intervals, parm) {
  known <- if (is.numeric(parm)) seq_len(nrow(intervals)) else rownames(intervals)
  if (!is.null(parm) && (!is.numeric(parm) && !is.character(parm) || !all(parm %in% known))) {
    stop_mortmix("`parm` must be among ", enumerate(rownames(intervals), "`", most = 20L), ".")
  }
  intervals[parm %||% TRUE, , drop = FALSE]
}

undetermined <- paste(
  "The data do not determine all the parameters, so there are no standard errors.",
  "Hold some fixed with `lower` and `upper`, or use `bootstrap_fit()`."
)

# NULL if the information has no inverse.
fit_covariance <- function(fit, level = 0.95) {
  result <- core(rs_covariance(fit_settings(fit), fit$table, fit$coefficients, level))
  if (is.null(result)) {
    return(NULL)
  }
  intervals <- nan_to_na(t(result$intervals))
  dimnames(intervals) <- list(rownames(result$matrix), interval_names(level))
  near <- names(fit$coefficients)[result$near_bound]
  list(
    matrix = nan_to_na(result$matrix), intervals = intervals,
    caution = if (length(near)) {
      paste0(
        "Standard errors are not valid on or near a bound, which is the case for ",
        enumerate(near, most = 20L), ". Use confint() or bootstrap_fit()."
      )
    }
  )
}

trusted_covariance <- function(fit, needed_by, level = 0.95) {
  require_deaths(fit, needed_by)
  warn_if_open_tail(fit)
  covariance <- fit_covariance(fit, level) %||% stop_mortmix(undetermined)
  if (!is.null(covariance$caution)) warn_mortmix(covariance$caution)
  covariance
}

# For tables of estimates, which show NA and give the reason where there are none.
standard_errors <- function(fit) {
  none <- function(reason) list(values = rep(NA_real_, length(fit$coefficients)), caution = reason)
  if (isTRUE(fit$smoothed)) {
    return(none("For standard errors, use bootstrap_fit() on the series."))
  }
  if (is.na(fit$n_deaths)) {
    return(none("Standard errors need `n_deaths`."))
  }
  covariance <- fit_covariance(fit)
  if (is.null(covariance)) {
    return(none(undetermined))
  }
  errors <- sqrt(diag(covariance$matrix))[names(fit$coefficients)]
  list(values = unname(errors), caution = covariance$caution)
}
