# Effective draws per second of fit_causes() and of rstan, on French men in 2000.

source("bench/common.R")

deaths <- read_hcd(data_path("hcd", "FRATNP_d_short_idr.csv"))
life <- hmd_file("FRATNP.mltper")
table <- cause_table(subset(deaths, year == 2000 & sex == "male"), life)
table <- subset(table, age > 0 & cause != 15)
points <- c(3, seq(7.5, 92.5, 5), 98)

measure <- function(sample, as_draws) {
  seconds <- sum(system.time(fit <- suppressWarnings(sample()))[c("user.self", "sys.self")])
  draws <- as_draws(fit)
  c(
    seconds = seconds, size = min(apply(draws, 3L, posterior::ess_bulk)),
    rhat = max(apply(draws, 3L, posterior::rhat))
  )
}

ours <- function(points) {
  set.seed(1)
  as_draws <- function(fit) unclass(posterior::as_draws_array(fit))
  measure(function() fit_causes(table, points = points), as_draws)
}

stan <- function() {
  # Debian's rstan has no Boost headers of its own.
  boost <- if (!dir.exists(system.file("include", "boost", package = "BH"))) "/usr/include"
  model <- rstan::stan_model(file.path("bench", "causes.stan"), boost_lib = boost)
  input <- list(K = 20L, J = 15L, points = points, counts = matrix(table$dx, 20L))
  # Both samplers start near the posterior.
  start <- function() {
    list(
      sd_mu = 2, sd_gamma = 0.15, alpha = rep(0.3, 15L), mu_m = rep(60, 15L),
      sigma_m = rep(14, 15L), gamma_m = rep(-0.2, 15L), mu_M = 85, sigma_M = 8, gamma_M = -0.5
    )
  }
  measure(
    function() rstan::sampling(model, input, init = start, cores = 1L, seed = 1L, refresh = 0L),
    function(fit) as.array(fit)[, , names(fit) != "lp__"]
  )
}

results <- rbind(
  "rstan, points" = stan(), "mortmix, points" = ours(points), "mortmix, classes" = ours(NULL)
)
rate <- results[, "size"] / results[, "seconds"]
section(
  "Causes of death",
  "`fit_causes()` and `rstan` on the same model of French men in 2000, with each class's ",
  "deaths as one weighted point, and `fit_causes()` with its default class probabilities. ",
  "Times are CPU times with warm-up and without compiling. The effective size is the worst ",
  "parameter's bulk ESS."
)
markdown_table(
  sampler = rownames(results), time = duration(results[, "seconds"]),
  "effective size" = ratio(results[, "size"]), "largest R-hat" = sprintf("%.3f", results[, "rhat"]),
  "per second" = ratio(rate), "against rstan" = ratio(rate / rate[1L])
)
