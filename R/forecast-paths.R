#' Simulate paths from a forecast
#'
#' Draws whole futures, for questions that the yearly intervals cannot answer, such
#' as when life expectancy first passes 90, or what an annuity may cost.
#'
#' A path moves the mixture's parameters off their central forecast, and the log
#' rates follow by their slopes in those parameters. The sexes of one place share
#' their lasting changes, and differ by each year's noise, so the paths understate
#' the uncertainty of the gap between them. Other populations are drawn
#' independently, which understates the uncertainty of their mean.
#'
#' @param object A forecast from [forecast()][forecast.mortmix_series].
#' @param nsim Whole number of paths for each population.
#' @inheritParams simulate.mortmix_fit
#' @param type String: `"terms"` for life expectancy, shares and modes, or `"mx"` for
#'   the death rates. Under one seed these are the same paths.
#' @param which A list of values of the keys, such as `list(sex = "female")`; by
#'   default all populations.
#' @return A data frame with the keys, `sim` and the year; and then a column for each
#'   term of [as.data.frame()][as.data.frame.mortmix_forecast], or `age` and `mx`. It
#'   is the same on any number of threads.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, "female", as.character(1990:2014)]
#' future <- forecast(fit_series(rates, from = "mx", shared = TRUE), until = 2050)
#' paths <- simulate(future, nsim = 1000, seed = 1)
#'
#' # The chance that life expectancy reaches 85 by 2050
#' mean(tapply(paths$e0 >= 85, paths$sim, any))
#' @export
simulate.mortmix_forecast <- function(object, nsim = 1, seed = NULL, ..., type = "terms",
                                      which = NULL) {
  check_dots_empty(...)
  nsim <- check_count(nsim, "nsim")
  rates <- check_choice(type, "type", c("terms", "mx")) == "mx"
  picked <- picked_populations(object, which)
  projections <- object$projections[picked]
  terms <- if (rates) "mx" else path_terms(object, projections)
  # The rows of one path of each population.
  classes <- if (rates) forecast_classes(object)[picked] else 1
  years <- Map(rep, lapply(projections, future_years), each = classes)
  rows <- as.double(nsim) * lengths(years)
  check_memory(
    8 * sum(rows) * (length(object$keys) + 2 * length(terms) + 5),
    paste(big_number(nsim), "paths, in", big_number(sum(rows)), "rows,"),
    "Lower `nsim`, or pick fewer populations with `which`."
  )
  arguments <- list(projections, as.double(nsim), with_seed(seed, draw_seed()), rates)
  columns <- run_threaded(rs_forecast_paths, arguments, nsim * length(picked), "Simulating")
  repeated <- function(values) unlist(lapply(values, rep.int, nsim))
  paths <- keyed_frame(object$keys, rep.int(picked, rows), c(
    list(sim = unlist(lapply(lengths(years), function(each) rep(seq_len(nsim), each = each)))),
    stats::setNames(list(repeated(years)), object$time),
    if (rates) list(age = repeated(lapply(projections, function(one) one$tables$age))),
    stats::setNames(columns, terms)
  ))
  in_shown_years(paths, object)
}

path_terms <- function(object, projections) {
  first_age <- unique(vapply(projections, function(one) one$tables$age[1L], 1))
  if (length(first_age) > 1L) {
    stop_mortmix("The populations start at different ages. Pick those of one with `which`.")
  }
  terms <- unique(object$estimates$term)
  c(paste0("e", first_age), terms[!is_expectancy(terms)])
}
