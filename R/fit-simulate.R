#' Simulate tables of deaths from a fit
#'
#' Draws death counts by age from the fitted model. They are multinomial with a total of
#' `n_deaths`, or Poisson for a Poisson fit.
#'
#' @param object A fit that knows its number of deaths.
#' @param nsim Whole number of tables.
#' @param seed `NULL`, or a number for [set.seed()]. R's random state is then restored afterwards.
#' @param ... Must be empty.
#' @return A data frame with a column for each table, and a row for each age class. The row names
#'   are the classes' lower limits.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' head(simulate(fit_mixture(table, n_deaths = 40000), nsim = 3, seed = 1))
#' @importFrom stats simulate
#' @export
simulate.mortmix_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_dots_empty(...)
  nsim <- check_count(nsim, "nsim", most = 1e6)
  deaths <- check_deaths_known(object$n_deaths, "`simulate()`")
  check_memory(
    nsim * (24 * length(object$fitted) + 400), paste(big_number(nsim), "simulated tables"),
    "Lower `nsim`."
  )
  tables <- with_seed(seed, if (is_poisson(object)) {
    matrix(stats::rpois(nsim * length(object$fitted), deaths * object$fitted), ncol = nsim)
  } else {
    stats::rmultinom(nsim, check_count(round(deaths), "n_deaths"), object$fitted)
  })
  dimnames(tables) <- list(class_ages(object), paste0("sim_", seq_len(nsim)))
  as.data.frame(tables)
}
