#' Fit the hierarchical Bayesian model by cause of death
#'
#' @description
#' Estimates which causes of death make up premature mortality, with the model of Pastrello (2017,
#' equations 4.3-4.13). The ages at death from cause \eqn{j} follow a mixture of two skew normals,
#' \deqn{\alpha_j SN(\mu_{mj}, \sigma_{mj}, \gamma_{mj}) +
#'   (1 - \alpha_j) SN(\mu_M, \sigma_M, \gamma_M).}
#' Each cause has its own premature component, with the weight \eqn{\alpha_j}. All causes share the
#' adult component.
#'
#' Make the data with [cause_table()]. The model has no infant component, so first remove age 0 and
#' the perinatal causes. All causes need the same age classes. Each year and population is fitted
#' separately.
#'
#' The posterior is sampled by Markov chain Monte Carlo, with the No-U-Turn Sampler; Stan is not
#' needed. [set.seed()] makes the draws reproducible on any number of threads.
#'
#' @param x A long data frame with `age`, `cause` and `dx`, as from [cause_table()].
#' @param ... Must be empty.
#' @param priors The result of [cause_priors()]. `NULL` gives the published priors: those for women
#'   if a `sex` column says so, and otherwise those for men.
#' @param points `NULL`, or a numeric vector with one age within each class. See Likelihood.
#' @param n_deaths One number, the real deaths in the rows of each table; or a string, the column
#'   that has each table's number. The default is the sum of a `deaths` column, if there is one.
#' @param time String, the column of the year, or `NULL`. The default is used only if `x` has it.
#' @param by Character vector, the columns that identify each population.
#' @param chains,draws,warmup Whole numbers: the number of chains, the draws that are kept from
#'   each, and the earlier draws that tune the sampler.
#' @param target_accept Number between 0 and 1. A higher value gives shorter steps and fewer
#'   divergent transitions.
#' @return A `mortmix_causes`. Printing it shows each cause's share of the premature deaths. See
#'   [summary.mortmix_causes()] and [plot.mortmix_causes()].
#' @section Likelihood:
#' By default, each cause's deaths are multinomial over the age classes, given that cause's total.
#' If the table starts after age 0, or its last class is closed, the probabilities are conditional
#' on dying within the table's ages. `alpha` is the weight before this conditioning.
#'
#' With `points`, all deaths of a class are placed at one age, and the likelihood is the density at
#' that age, without conditioning. This is Pastrello's likelihood.
#'
#' @section Warnings:
#' You get a warning for divergent transitions, and for poor mixing (an R-hat of 1.01 or more, or
#' an effective sample size below 400). You also get one if the posterior is piled against a limit
#' of its prior: the limit then decides the estimate. If the posterior has several modes, `print()`
#' says so. `vignette("methods")` describes the sampler.
#'
#' @section Limits:
#' The published priors are informative, and were chosen for France. Even there, `sd_mu` and
#' `sd_gamma` lie at their limits (Pastrello's Table 5.2). Much wider priors can leave a cause's
#' premature component undetermined, and the chains then mix poorly.
#'
#' If the number of deaths is unknown, `dx` is taken as the death counts, as Pastrello does. The
#' width of the intervals and the weight of the priors then reflect the radix, and not the real
#' population.
#'
#' @section Differences from Pastrello's thesis:
#' Its section 4.1.1 names the middles of the classes as the points, but its tables are reproduced
#' with `points = c(3, seq(7, 92, 5), 98)`. Its fit for women (section 6.2) fails because all
#' deaths from age 95 on are placed at one point, which drives `gamma_M` to its limit. The default
#' likelihood avoids this.
#' @references Pastrello, C. (2017). *La mortalità prematura in Francia: un modello
#'   gerarchico bayesiano per l'analisi delle cause di morte*. Master's thesis,
#'   University of Padua.
#' @examplesIf requireNamespace("Epi", quietly = TRUE)
#' # Danish men in 1988-92. The columns r1 to r15 are rates by cause.
#' data(mortDK, package = "Epi")
#' men <- subset(mortDK, per == 88 & sex == 1)
#' rates <- with(men, cbind(cancer = r2, liver = r10, violent = r15))
#' rates <- cbind(rates, other = men$rt - rowSums(rates))
#' deaths <- data.frame(
#'   age = men$age, cause = rep(colnames(rates), each = nrow(men)), mx = c(rates) / 1000
#' )
#' life <- life_table(data.frame(age = men$age, deaths = men$dt, exposure = men$risk), "male")
#' table <- cause_table(deaths, life)
#'
#' # These men died younger than the French. As there, the priors' limits on the
#' # spread between causes bind, and a warning says so.
#' priors <- cause_priors(mu_M = c(mean = 78, sd = 3), sigma_M = c(0, 12), sigma_m = c(0, 25))
#' set.seed(1)
#' fit <- fit_causes(subset(table, age > 0), priors = priors, draws = 1500)
#' fit
#' plot(fit)
#' @export
fit_causes <- function(x, ..., priors = NULL, points = NULL, n_deaths = NULL, time = "year",
                       by = NULL, chains = 4, draws = 2500, warmup = 500, target_accept = 0.93) {
  check_dots_empty(...)
  request <- list(
    chains = check_count(chains, "chains", most = 100L),
    draws = check_count(draws, "draws", least = 12L, most = 1e6),
    warmup = check_count(warmup, "warmup", least = 20L, most = 1e6),
    target_accept = check_number(target_accept, "target_accept", above = 0, below = 1)
  )
  if (!is.null(priors)) priors <- check_priors(priors)
  if (missing(time) && !time %in% standard_names(names(x) %||% "")) time <- NULL
  fit <- cause_input(x, time, by, n_deaths, priors, points)
  fit$tables <- sample_tables(fit$tables, request)
  fit <- structure(c(format_version = format_version, fit, request), class = "mortmix_causes")
  for (problem in cause_problems(fit)) warn_mortmix(problem)
  fit
}

# What Rust takes of a table.
core_causes <- function(table) {
  c(table[c("limits", "points", "counts")], unclass(table$priors)[names(published_priors)])
}

#' Add to each table its `draws` (iteration by chain by variable) and their diagnostics
#' @param tables A list, from `cause_input()`.
#' @param request A list of the sampler's settings.
#' @noRd
sample_tables <- function(tables, request) {
  variables <- lapply(tables, function(table) cause_variables(table$causes))
  size <- sum(lengths(lapply(variables, `[[`, "term"))) * as.double(request$draws) * request$chains
  if (size > 5e8) {
    stop_mortmix(
      "The draws would take ", round(8 * size / 1e9), " GB. Ask for fewer `draws` or `chains`, or ",
      "fit fewer tables at once."
    )
  }
  seeds <- vapply(tables, function(table) draw_seed(), 1)
  runs <- split_work(length(tables))
  jobs <- lapply(runs, function(run) {
    list(lapply(tables[run], core_causes), seeds[run], lapply(request, as.double))
  })
  iterations <- request$chains * (request$warmup + request$draws)
  results <- run_jobs("rs_sample_causes", jobs, lengths(runs) * as.double(iterations), "Sampling")
  Map(function(table, result, variables) {
    result$draws <- unlist(result$draws[unique(variables$term)], use.names = FALSE)
    dim(result$draws) <- c(request$draws, request$chains, length(variables$term))
    dimnames(result$draws) <- list(NULL, NULL, variables$variable)
    c(table, result, list(statistics = draw_statistics(result$draws)))
  }, tables, unlist(results, recursive = FALSE), variables)
}
