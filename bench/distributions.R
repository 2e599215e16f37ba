# The density and distribution function against the same from sn.

source("bench/common.R")
source("bench/baselines.R")

x <- seq(0, 110, length.out = 1e6)

runs <- vapply(bench_tables(), FUN.VALUE = matrix(0, 2L, 3L), function(table) {
  # Our time, sn's, and the largest difference between the values.
  compare <- function(ours, theirs) {
    time <- system.time(expected <- theirs())[["elapsed"]]
    c(seconds(ours, 1L, 3L), time, max(abs(ours() - expected)))
  }
  fit <- fit_mixture(table)
  p <- coef(fit)[c("sigma_m", "sigma_M", "alpha", "gamma_m", "gamma_M", "mu_m", "mu_M", "eta")]
  p <- unname(replace(p, c(3L, 8L), stats::qlogis(p[c(3L, 8L)])))
  rbind(
    compare(function() dmortmix(x, fit), function() with_sn(x, p, 2 * dnorm(x), sn::dsn)),
    compare(function() pmortmix(x, fit), function() with_sn(x, p, 2 * pnorm(x) - 1, sn::psn))
  )
})
means <- rowMeans(runs, dims = 2L)

section(
  "Distribution functions",
  "A million ages from 0 to 110, at the fits to the same tables. The values differ from the ",
  "baselines' by at most ", format(max(runs[, 3L, ]), digits = 1L), "."
)
markdown_table(
  call = c("`dmortmix()`", "`pmortmix()`"), time = duration(means[, 1L]),
  baseline = paste(c("from `sn::dsn`,", "from `sn::psn`,"), duration(means[, 2L])),
  "times faster" = ratio(means[, 2L] / means[, 1L]),
  "on the least favourable table" = ratio(apply(runs[, 2L, ] / runs[, 1L, ], 1L, min))
)
