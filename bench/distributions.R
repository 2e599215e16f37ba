# The density and distribution function against the same from sn.

source("bench/common.R")
source("bench/baselines.R")

x <- seq(0, 110, length.out = 1e5)

runs <- vapply(bench_tables()[c(1L, 4L, 13L, 15L)], FUN.VALUE = matrix(0, 2L, 3L), function(table) {
  # Our time, sn's, and the largest difference between the values.
  compare <- function(ours, theirs) {
    time <- system.time(expected <- theirs())[["elapsed"]]
    c(seconds(ours, 5L, 3L), time, max(abs(ours() - expected)))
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

paragraph(
  "For 100,000 ages at four of those fits, `dmortmix()` takes ", duration(means[1L, 1L]),
  " and `pmortmix()` ", duration(means[2L, 1L]), ": ", ratio(means[1L, 2L] / means[1L, 1L]),
  " and ", ratio(means[2L, 2L] / means[2L, 1L]), " times as fast as with `sn::dsn` and `sn::psn`. ",
  "The values differ by at most ", format(max(runs[, 3L, ]), digits = 1L), "."
)
