# Intervals from the profile likelihood. They are documented with confint().

# What Rust needs to follow the likelihood of a fit: its own optimum comes first.
region_input <- function(fit) {
  optima <- as.double(t(fit$optima[, names(fit$coefficients), drop = FALSE]))
  list(settings = fit_settings(fit), table = fit$table, optima = optima)
}

#' @inheritParams confint.mortmix_fit
#' @noRd
profile_intervals <- function(fit, parm, level) {
  require_deaths(fit, "`confint()`")
  if (has_reference(fit)) {
    stop_mortmix(
      "Profile intervals would miss the drift from the `reference`. Use `bootstrap_fit()`."
    )
  }
  terms <- rownames(pick_intervals(cbind(c(fit$coefficients, e0 = fit$e0)), parm))
  warn_if_open_tail(fit)
  pieces <- core(rs_profile(region_input(fit), as.character(terms), level))
  intervals <- by_rows(vapply(pieces, range, numeric(2L)), interval_names(level))
  rownames(intervals) <- names(pieces) <- terms
  broken <- pieces[vapply(pieces, ncol, 1L) > 1L]
  if (length(broken)) with_pieces(intervals, broken) else intervals
}

#' Tell of the intervals that are in pieces, and attach those
#' @param intervals A matrix with a row for each term.
#' @param pieces A named list of matrices with the rows `lower` and `upper`.
#' @noRd
with_pieces <- function(intervals, pieces) {
  in_words <- vapply(pieces, function(own) {
    enumerate(paste(signif(own["lower", ], 3L), "to", signif(own["upper", ], 3L)))
  }, "")
  message(
    "The data allow separate ranges, which belong to rival optima (see local_optima()). The ",
    "intervals span them all.", paste0("\n  ", names(pieces), ": ", in_words, collapse = "")
  )
  rows <- t(do.call(cbind, pieces))
  dimnames(rows) <- list(rep(names(pieces), vapply(pieces, ncol, 1L)), colnames(intervals))
  structure(intervals, pieces = rows)
}
