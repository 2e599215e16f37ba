param <- c(18, 14, 0.08, -3.5, 2.5, 92, 24, 0.99)
thesis_density <- function(x) {
  skew <- function(xi, omega, lambda) {
    2 / omega * dnorm((x - xi) / omega) * pnorm(lambda * (x - xi) / omega)
  }
  0.99 * (0.92 * skew(92, 18, -3.5) + 0.08 * skew(24, 14, 2.5)) + 0.01 * 2 * dnorm(x)
}
thesis_deaths <- function(age) mapply(quadrature, list(thesis_density), age, c(age[-1], 150))

test_that("lx.sbn() has the adult component first", {
  expect_equal(do.call(lx.sbn, c(list(0:110), as.list(param))), thesis_density(0:110))
})

test_that("lx.sbn.mle() uses class means up to 115, and is Inf for the impossible", {
  age <- c(0, 1, seq(5, 95, 5))
  means <- mapply(quadrature, list(thesis_density), age, c(age[-1], 115)) / diff(c(age, 115))
  expect_equal(lx.sbn.mle(age, 1:21, param), -sum(1:21 * log(means)))
  expect_identical(lx.sbn.mle(age, 1:21, c(0.1, 0.1, param[3:8])), Inf)
  expect_identical(lx.sbn.mle(age, 1:21, replace(param, 3, 4)), Inf)
  expect_mortmix_error(lx.sbn.mle(age, -(1:21), param), "negative")
})

test_that("EM() recovers the parameters behind an open class", {
  deaths <- thesis_deaths(0:85)
  result <- EM(deaths, 0:85)
  expect_named(result$parameter, c("w1", "w2", "a", "l1", "l2", "x1", "x2", "m"))
  expect_equal(unname(unlist(result$parameter)), param, tolerance = 1e-3)
  expect_equal(
    result$likelihood, log(lx.sbn.mle(0:105, thesis_deaths(0:105), param)), tolerance = 1e-5
  )
  expect_identical(EM(replace(deaths, 86, 0), 0:85, V = deaths[86]), result)
})

test_that("boot() repeats under set.seed(), and points to the other boot()", {
  deaths <- thesis_deaths(0:90)
  replicates <- withr::with_seed(1, boot(deaths, 0:90, 200))
  expect_identical(dim(replicates), c(8L, 200L))
  expect_identical(withr::with_seed(1, boot(deaths, 0:90, 200)), replicates)
  expect_equal(unname(rowMeans(replicates)), param, tolerance = 0.01)
  expect_gt(min(apply(replicates, 1, sd)), 0)
  expect_mortmix_error(boot(1:9, statistic = mean, R = 9), "boot::boot")
  expect_mortmix_error(boot(1:9, function(x, i) 1, 9), "boot::boot")
})

test_that("EM() completes US men in 2009 from 85+", {
  table <- hmd_year("USA.mltper", 2009)
  estimate <- EM(gather_at(table$dx, 85) / 1e5, 0:85)$parameter
  expect_close(life_expectancy(from_thesis(unlist(estimate))), table$ex[1], 0.3)
})
