set.seed(1)
summary_fit <- quiet_causes(invented_causes(causes = c("a%s", "b{c}", "d, e")), draws = 501)

test_that("R-hat and the effective sizes are those of posterior", {
  skip_if_not_installed("posterior")
  set.seed(2)
  for (shape in list(c(400, 4), c(101, 3), c(300, 1))) {
    series <- function(ar) c(stats::arima.sim(list(ar = ar), prod(shape)))
    shifted <- series(0.3) + rep(seq_len(shape[2]), each = shape[1])
    draws <- array(c(series(0.9), series(-0.3), shifted, round(3 * series(0.5))), c(shape, 4))
    found <- draw_statistics(draws)
    for (name in c("rhat", "ess_bulk", "ess_tail")) {
      expected <- suppressWarnings(apply(draws, 3L, getExportedValue("posterior", name)))
      expect_equal(found[[name]], expected, tolerance = 1e-8)
    }
  }
  expect_identical(draw_statistics(array(1, c(20, 2, 1)))$rhat, NA_real_)
})

test_that("the interval is the shortest with its mass", {
  skewed <- array(stats::qexp(stats::ppoints(1e4)), c(5000, 2, 1))
  expect_equal(unname(unlist(highest_density(skewed, 0.9))), c(0, log(10)), tolerance = 1e-3)
  normal <- array(stats::qnorm(stats::ppoints(1e4)), c(5000, 2, 1))
  expect_equal(highest_density(normal, 0.95)$hpd_high, 1.96, tolerance = 1e-3)
})

test_that("the summary, the means and the draws name the same variables", {
  found <- summary(summary_fit, level = 0.5)
  expect_identical(found$variable[2:5], c("sd_gamma", "alpha[a%s]", "alpha[b{c}]", "alpha[d, e]"))
  expect_identical(found$cause[2:3], c(NA, "a%s"))
  draws <- as.data.frame(summary_fit)
  expect_equal(colMeans(draws[found$variable]), coef(summary_fit))
  inside <- draws$mu_M >= found$hpd_low[15] & draws$mu_M <= found$hpd_high[15]
  expect_equal(mean(inside), 0.5, tolerance = 0.005)
  expect_identical(
    confint(summary_fit, "mu_M", 0.5)[1L, ], unlist(found[15L, c("hpd_low", "hpd_high")])
  )
  expect_output(print(summary_fit), "b{c}", fixed = TRUE)
  expect_mortmix_error(summary(summary_fit, level = 100), "`level` must be")
  expect_mortmix_error(coef(summary_fit, year = 1), "no keys")
})

test_that("posterior takes a fit", {
  skip_if_not_installed("posterior")
  draws <- posterior::as_draws_df(summary_fit)
  expect_identical(c(posterior::nchains(draws), posterior::niterations(draws)), c(4L, 501L))
  expect_equal(as.data.frame(draws), as.data.frame(summary_fit))
  expect_identical(colnames(posterior::as_draws_matrix(summary_fit)), names(coef(summary_fit)))
  expect_equal(as.double(posterior::summarise_draws(summary_fit)$rhat), summary(summary_fit)$rhat)
  alpha <- posterior::as_draws_rvars(summary_fit)$alpha
  expect_named(alpha, c("a%s", "b{c}", "d, e"))
  expect_equal(unname(mean(alpha)), unname(coef(summary_fit)[3:5]))
})

test_that("one of several tables is picked by its keys", {
  set.seed(3)
  x <- merge(expand.grid(year = 1:2, sex = c("f", "m")), invented_causes())
  fit <- quick_causes(x, by = "sex")
  expected <- subset(summary(fit), sex == "m" & year == 1)$mean
  expect_identical(unname(coef(fit, sex = "m", year = 1)), expected)
  expect_mortmix_error(as.data.frame(fit, year = 1), "2 tables match")
  expect_output(print(fit), "4 tables")
})
