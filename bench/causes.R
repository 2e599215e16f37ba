# Effective draws per second of fit_causes() and of rstan, on French men in 2000.
# Run from the package's folder, with it installed and MORTMIX_DATA set: Rscript bench/causes.R
# Times are of one thread, with warm-up and without compiling. The size is the worst parameter's.

if (!isNamespaceLoaded("mortmix")) library(mortmix)
options(mortmix.threads = 1, cli.progress_show_after = Inf)

data <- Sys.getenv("MORTMIX_DATA")
if (!nzchar(data)) stop("Set MORTMIX_DATA to the folder of downloaded data.")
deaths <- read_hcd(file.path(data, "hcd", "FRATNP_d_short_idr.csv"))
life <- read_hmd(file.path(data, "hmd", "FRATNP.mltper_1x1.txt"))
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
writeLines(c(
  "| sampler | CPU seconds | least bulk ESS | largest R-hat | ESS per second | against rstan |",
  "| --- | ---: | ---: | ---: | ---: | ---: |",
  sprintf(
    "| %s | %.1f | %.0f | %.3f | %.0f | %.0f |", rownames(results), results[, "seconds"],
    results[, "size"], results[, "rhat"], rate, rate / rate[1L]
  )
))
