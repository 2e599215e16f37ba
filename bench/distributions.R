# The density and distribution function against the same from sn.

source("bench/common.R")
source("bench/baselines.R")

x <- seq(0, 110, length.out = 1e6)
fits <- lapply(bench_tables(), fit_mixture)
times <- t(vapply(fits, FUN.VALUE = numeric(4L), function(fit) {
  p <- coef(fit)[c("sigma_m", "sigma_M", "alpha", "gamma_m", "gamma_M", "mu_m", "mu_M", "eta")]
  p <- unname(replace(p, c(3L, 8L), stats::qlogis(p[c(3L, 8L)])))
  c(
    seconds(function() dmortmix(x, fit), 1L, 3L), seconds(function() pmortmix(x, fit), 1L, 3L),
    seconds(function() with_sn(x, p, 2 * stats::dnorm(x), sn::dsn)),
    seconds(function() with_sn(x, p, 2 * stats::pnorm(x) - 1, sn::psn))
  )
}))

section("Distribution functions", "A million ages from 0 to 110, at the fits to the same tables.")
markdown_table(
  call = c("`dmortmix()`", "`pmortmix()`"), time = duration(colMeans(times[, 1:2])),
  baseline = paste(c("from `sn::dsn`,", "from `sn::psn`,"), duration(colMeans(times[, 3:4]))),
  "times faster" = ratio(colMeans(times[, 3:4]) / colMeans(times[, 1:2]))
)
