# The options of smoothing over time. They are documented with fit_series().

#' @inheritParams fit_series
#' @return `NULL` for no smoothing, or a list of the `weights` and the `strength`, which is `NA`
#'   if it is to be chosen.
#' @noRd
smoothing_plan <- function(smooth, smooth_strength, smooth_weights, time) {
  automatic <- is.character(smooth_strength)
  if (automatic) check_choice(smooth_strength, "smooth_strength", "auto")
  strength <- if (automatic) NA_real_ else check_number(smooth_strength, "smooth_strength", 0)
  if (!check_flag(smooth, "smooth")) {
    if (automatic || !is.null(smooth_weights)) {
      stop_mortmix("`smooth_weights` and `smooth_strength = \"auto\"` need `smooth = TRUE`.")
    }
    return(warn_if_ignored(smooth_strength = strength != 1, why = "`smooth` is not TRUE"))
  }
  if (is.null(time)) stop_mortmix("`smooth = TRUE` needs a `time`.")
  weights <- smooth_weights %||% if (automatic) "deaths" else "equal"
  if (check_choice(weights, "smooth_weights", c("equal", "deaths")) == "equal" && automatic) {
    stop_mortmix("Only the real deaths can tell how much to smooth, so leave out `smooth_weights`.")
  }
  list(weights = weights, strength = strength)
}

check_smoothable <- function(smoothing, set, settings) {
  if (!is.null(smoothing) && is.null(set$tables[["time"]])) {
    stop_mortmix("Smoothing needs a number for each year, and `", set$time, "` does not give that.")
  }
  known <- !is.null(set$tables[["deaths"]]) || !is.null(settings[["n_deaths"]])
  if (identical(smoothing$weights, "deaths") && !known) {
    check_deaths_known(NA_real_, "Smoothing by the deaths")
  }
}

# `chosen` has each population's strength, which is NaN if none of its tables was fitted.
record_smoothing <- function(series, smoothing, chosen) {
  automatic <- is.na(smoothing$strength)
  strength <- if (automatic) replace(chosen, is.na(chosen), 1) else smoothing$strength
  series$strength <- stats::median(strength)
  series$smoothing <- list(weights = smoothing$weights, strength = strength, automatic = automatic)
  series
}

# NULL if the series is not smoothed. One saved in format 1 has only its `strength`.
series_smoothing <- function(series) {
  if (series$strength > 0) {
    series[["smoothing"]] %||%
      list(weights = "equal", strength = series$strength, automatic = FALSE)
  }
}

smoothing_phrase <- function(series) {
  smoothing <- series_smoothing(series)
  if (!is.null(smoothing)) {
    paste0(
      ", smoothed over ", series$time, if (smoothing$weights == "deaths") " by their deaths",
      " with strength ", paste(signif(unique(range(smoothing$strength)), 3L), collapse = " to "),
      if (smoothing$automatic) " (chosen)"
    )
  }
}
