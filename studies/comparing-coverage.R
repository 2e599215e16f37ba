# Whether the bootstrap's 95% intervals hold, for a share under the world standard and for shared
# values. Writes comparing-coverage*.csv in vignettes/sources/results/.

library(mortmix)
source("studies/un-tables.R")

# A rich and a poor population with the standard's shape, in 1,000 samples each.
standard <- c(mu_m = 50, sigma_m = 14, gamma_m = -0.5, sigma_M = 10, gamma_M = -0.5)
levels <- list(
  rich = c(eta = 0.005, alpha = 0.08, mu_M = 83), poor = c(eta = 0.08, alpha = 0.4, mu_M = 74)
)
cases <- expand.grid(
  population = names(levels), deaths = c(1000, 30000), model = c("three_part", "four_part"),
  stringsAsFactors = FALSE
)
set.seed(1)
cases$coverage <- unlist(.mapply(function(population, deaths, model) {
  young <- c(rho_I = 0.6, kappa_I = 1, beta = 0.015, nu_A = 22, kappa_A = 4)
  par <- c(levels[[population]], standard, if (model == "four_part") young)
  truth <- with(mortality_components(par), share[component == "premature"])
  ages <- c(0, 1, seq(5, 100, 5))
  samples <- stats::rmultinom(1000L, deaths, death_shares(par, ages)$share)
  series <- fit_series(samples, age = ages, n_deaths = deaths, model = model, shared = "world")
  intervals <- confint(bootstrap_fit(series, 200), "share_premature")
  mean(intervals$conf.low <= truth & truth <= intervals$conf.high)
}, cases, NULL))
write_results(cases, "comparing-coverage-world")

# Eight tables of 30,000 deaths. The likelihood loses any mass below age 0, which would bias the
# skewness, so this shape has next to none.
shape <- c(mu_m = 50, sigma_m = 9, gamma_m = -0.2, gamma_M = -0.6)
expected <- vapply(1:8, function(k) {
  own <- c(eta = 0.02 / k, alpha = 0.35 - 0.035 * k, mu_M = 75 + k, sigma_M = 10 - 0.2 * k)
  death_shares(c(own, shape), 0:110)$share
}, numeric(111L))
set.seed(1)
runs <- replicate(400L, {
  deaths <- apply(expected, 2L, stats::rmultinom, n = 1L, size = 30000)
  dimnames(deaths) <- list(0:110, 1:8)
  series <- fit_series(deaths, n_deaths = 30000, shared = TRUE)
  intervals <- confint(bootstrap_fit(series, 200), names(shape))[1:4, ]
  cbind(intervals$estimate, intervals$conf.low <= shape & shape <= intervals$conf.high)
})
coverage <- data.frame(
  term = names(shape), truth = shape, mean = rowMeans(runs[, 1L, ]),
  sd = apply(runs[, 1L, ], 1L, stats::sd), coverage = rowMeans(runs[, 2L, ])
)
write_results(coverage, "comparing-coverage")
