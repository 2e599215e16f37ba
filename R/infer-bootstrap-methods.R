# What the replicates of one fit tell. These methods are documented with bootstrap_fit().

#' @rdname bootstrap_fit
#' @export
confint.mortmix_boot <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  if (identical(parm, "dx")) {
    return(percentiles(replicate_deaths(object), level))
  }
  pick_intervals(percentiles(object$values, level), parm)
}

#' @rdname bootstrap_fit
#' @export
summary.mortmix_boot <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  replicate_summary(object, level)
}

#' @rdname bootstrap_fit
#' @export
as.data.frame.mortmix_boot <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_of_dots(..., row.names = row.names)
  replicate_frame(x)
}

#' @export
coef.mortmix_boot <- function(object, ...) stats::coef(object$fit, ...)

#' @export
vcov.mortmix_boot <- function(object, complete = TRUE, ...) {
  check_dots_empty(...)
  check_flag(complete, "complete")
  stats::cov(object$values[!object$failed, names(object$fit$coefficients), drop = FALSE])
}

#' @export
print.mortmix_boot <- function(x, digits = 4L, ...) {
  warn_of_dots(...)
  digits <- check_count(digits, "digits", most = 15L)
  say(c(
    paste0(
      model_title(x$fit$spec), ": ", big_number(length(x$failed)),
      if (x$poisson) " Poisson" else " multinomial", " bootstrap replicates, with 95% intervals"
    ),
    replicate_counts(x$failed, x$rival_won)
  ))
  shown <- summary(x)
  shown[-1L] <- lapply(shown[-1L], format_each, digits)
  cat("\n")
  print(shown, row.names = FALSE)
  invisible(x)
}

#' Percentile intervals of the columns of a matrix, one in each row
#' @param values A numeric matrix with a row for each replicate.
#' @param level A number such as 0.95 or 95.
#' @noRd
percentiles <- function(values, level) {
  level <- check_level(level)
  probabilities <- 0.5 + c(-0.5, 0.5) * level
  intervals <- t(apply(values, 2L, stats::quantile, probabilities, na.rm = TRUE, names = FALSE))
  colnames(intervals) <- interval_names(level)
  intervals
}

# The fit's classes, with an open one split into single ages up to 110.
band_limits <- function(fit) {
  if (is.finite(max(fit$limits))) {
    return(fit$limits)
  }
  ages <- class_ages(fit)
  c(ages, seq_len(110)[seq_len(110) > max(ages)], Inf)
}

# The fitted deaths of each replicate that succeeded, on radix 1.
replicate_deaths <- function(object) {
  fit <- object$fit
  limits <- band_limits(fit)
  estimates <- object$values[!object$failed, names(fit$coefficients), drop = FALSE]
  check_memory(
    24 * nrow(estimates) * length(limits),
    paste("The curves of", big_number(nrow(estimates)), "replicates"), "Bootstrap fewer `times`."
  )
  deaths <- vapply(seq_len(nrow(estimates)), function(i) {
    probability <- core(rs_classes(fit$spec, estimates[i, ], unique(c(limits, Inf))))$probability
    probability[seq_len(length(limits) - 1L)] / sum(probability)
  }, numeric(length(limits) - 1L))
  by_rows(deaths, paste0("dx_", limits[-length(limits)]))
}

# `replicates` is a list as from `join_replicates()`.
replicate_summary <- function(replicates, level) {
  intervals <- unname(percentiles(replicates$values, level))
  new_data_frame(list(
    term = names(replicates$estimate), estimate = unname(replicates$estimate),
    std.error = unname(apply(replicates$values, 2L, stats::sd, na.rm = TRUE)),
    conf.low = intervals[, 1L], conf.high = intervals[, 2L]
  ))
}

replicate_frame <- function(replicates) {
  new_data_frame(c(
    list(replicate = seq_along(replicates$failed)), matrix_columns(replicates$values),
    replicates[c("failed", "rival_won")]
  ))
}

replicate_counts <- function(failed, rival_won) {
  paste0(
    big_number(sum(failed)), " failed.",
    if (!is.null(rival_won)) {
      paste0(
        " A rival optimum was the best in ", big_number(sum(rival_won)), " (",
        decimals(100 * mean(rival_won), 1L), "%)."
      )
    }
  )
}
