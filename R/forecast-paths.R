#' Simulate paths from a forecast
#'
#' Draws random future paths, with the same distribution as the forecast's intervals. Use them
#' for questions about several years together, such as when life expectancy first passes 90,
#' or what an annuity may cost.
#'
#' @section Limits:
#' The sexes of one place are correlated, as in past forecasts of the UN's countries. Different
#' places are independent, so the uncertainty of their mean is understated.
#'
#' @param object A forecast from [forecast()][forecast.mortmix_series].
#' @param nsim A whole number, the paths for each population.
#' @inheritParams simulate.mortmix_fit
#' @param type A string: `"terms"` for life expectancy, shares and modes, or `"mx"` for
#'   the death rates. With the same seed, both describe the same paths.
#' @param which A list of values of the keys, such as `list(sex = "female")`. The
#'   default is all populations.
#' @param cohort A numeric vector of years of birth. The paths then follow these cohorts.
#' @return A data frame with the keys, `sim` (the number of the path) and the year. The other
#'   columns are the terms of [as.data.frame()][as.data.frame.mortmix_forecast], or `age` and `mx`.
#'   With `cohort`, that column replaces the year, and `"terms"` gives `age` and the remaining life
#'   expectancy `ex`. The result is the same on any number of threads.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, "female", as.character(1990:2014)]
#' future <- forecast(fit_series(rates, from = "mx", shared = TRUE), until = 2050)
#' paths <- simulate(future, nsim = 1000, seed = 1)
#'
#' # The chance that life expectancy reaches 85 by 2050
#' mean(tapply(paths$e0 >= 85, paths$sim, any))
#'
#' # The years that women born in 1960 will live from age 65
#' lives <- simulate(future, nsim = 1000, seed = 1, cohort = 1960)
#' quantile(lives$ex[lives$age == 65], c(0.1, 0.5, 0.9))
#' @export
simulate.mortmix_forecast <- function(object, nsim = 1, seed = NULL, ..., type = "terms",
                                      which = NULL, cohort = NULL) {
  check_dots_empty(...)
  nsim <- check_count(nsim, "nsim")
  rates <- check_choice(type, "type", c("terms", "mx")) == "mx"
  picked <- picked_populations(object, which)
  cohort <- sort(unique(check_years(cohort, "cohort")))
  # Release 1.1.0 saved no uncertainty by age, or between the sexes.
  if (is.null(object$projections[[1L]][["spread"]])) {
    object$projections <- projected_again(object, forecast_lengths(object))
  }
  if (!is.null(cohort)) object <- reaching_cohorts(object, cohort)
  projections <- object$projections[picked]
  observed <- if (is.null(cohort)) list() else object$inputs[picked]
  terms <- if (rates) "mx" else if (is.null(cohort)) path_terms(object, projections) else "ex"
  labels <- path_labels(object, picked, rates, cohort)
  each <- lengths(lapply(labels, `[[`, 1L))
  rows <- as.double(nsim) * each
  check_memory(
    8 * sum(rows) * (length(object$keys) + 2 * length(terms) + 5),
    paste(big_number(nsim), "paths, in", big_number(sum(rows)), "rows,"),
    "Lower `nsim`, or pick fewer populations with `which`."
  )
  request <- list(
    paths = as.double(nsim), seed = with_seed(seed, draw_seed()), rates = rates, cohort = cohort
  )
  arguments <- list(projections, observed, request)
  columns <- run_threaded(rs_forecast_paths, arguments, nsim * length(picked), "Simulating")
  repeated <- function(name) unlist(lapply(labels, function(one) rep.int(one[[name]], nsim)))
  paths <- keyed_frame(object$keys, rep.int(picked, rows), c(
    list(sim = unlist(lapply(each, function(each) rep(seq_len(nsim), each = each)))),
    sapply(names(labels[[1L]]), repeated, simplify = FALSE), stats::setNames(columns, terms)
  ))
  if (is.null(cohort)) in_shown_years(paths, object) else paths
}

# For each of the `picked` populations, the year or cohort and any age in the rows of one path.
path_labels <- function(object, picked, rates, cohort) {
  if (!is.null(cohort)) {
    tables <- life_table(object[picked], cohort = cohort)
    return(unname(split(tables[c("cohort", "age")], frame_populations(tables, object))))
  }
  Map(function(projection, classes) {
    years <- stats::setNames(list(rep(future_years(projection), each = classes)), object$time)
    c(years, if (rates) list(age = projection$tables$age))
  }, object$projections[picked], if (rates) forecast_classes(object)[picked] else 1)
}

path_terms <- function(object, projections) {
  first_age <- unique(vapply(projections, function(one) one$tables$age[1L], 1))
  if (length(first_age) > 1L) {
    stop_mortmix("The populations start at different ages. Pick those of one with `which`.")
  }
  terms <- unique(object$estimates$term)
  c(paste0("e", first_age), terms[!is_expectancy(terms)])
}
