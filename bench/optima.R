# How often the search reaches the best of 200 random starts, on tables that it was not tuned on.

source("bench/common.R")
source("bench/draw.R")

set.seed(1)
tables <- lapply(draw_tables(500L, tuned = FALSE), function(data) split(data[-1L], data$table))
tables <- unlist(tables, recursive = FALSE)

# How far the fit's log-likelihood, per 100,000 deaths, is below that of the best random start.
shortfall <- function(table) {
  fit <- fit_mixture(table, n_deaths = 1e5)
  from_random_start <- function(run) {
    start <- stats::setNames(stats::runif(8L, fit$lower, fit$upper), names(coef(fit)))
    # Half of the starts are helped by the parameters that all optima have about the same.
    if (run %% 2L == 0L) {
      known <- c("eta", "mu_M", "sigma_M")
      start[known] <- coef(fit)[known]
    }
    end <- tryCatch(
      fit_mixture(table, n_deaths = 1e5, start = start), mortmix_error = function(error) NULL
    )
    # The model requires the premature component to be the younger one.
    if (is.null(end) || coef(end)[["mu_m"]] > coef(end)[["mu_M"]]) -Inf else end$loglik
  }
  max(vapply(1:200, from_random_start, 1)) - fit$loglik
}
shortfalls <- suppressWarnings(vapply(tables, shortfall, 1))

paragraph(
  "The search reaches the best of 200 random starts (to within 0.05 per 100,000 deaths) on ",
  ratio(sum(shortfalls < 0.05)), " of ", ratio(length(tables)), " tables that it was not tuned ",
  "on, half from the HMD's counts and half from the UN's rates. Its largest shortfall is ",
  ratio(max(shortfalls)), "."
)
