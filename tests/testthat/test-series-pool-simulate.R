towns <- invented_towns(people = 1e5, breaks = five_years)
pooled <- pool_towns(towns)

test_that("the draws agree with the intervals", {
  draws <- simulate(pooled, 4000L, seed = 1L, age = c(0, 65))
  expect_named(draws, c("town", "sim", "e0", "e65"))
  for (term in c("e0", "e65")) {
    found <- confint(pooled, term, level = 0.8)
    quantiles <- sapply(split(draws[[term]], draws$town), stats::quantile, c(0.1, 0.5, 0.9))
    expect_lt(max(abs(t(quantiles) - found[c("conf.low", "estimate", "conf.high")])), 0.08)
  }
})

test_that("the draws share the uncertainty of the pool's mean", {
  hamlets <- invented_towns(100L, people = 500, sd = 0, breaks = five_years)
  draws <- simulate(pool_towns(hamlets), 500L, seed = 1L)
  total <- life_table(stats::aggregate(cbind(deaths, exposure) ~ age, hamlets, sum), level = 0.95)
  chiang <- (total$ex_upper[1L] - total$ex[1L]) / stats::qnorm(0.975)
  expect_equal(stats::sd(tapply(draws$e0, draws$sim, mean)) / chiang, 1, tolerance = 0.2)
})

test_that("one seed gives the same draws as rates, for some areas, and on any threads", {
  draws <- simulate(pooled, 3L, seed = 2L)
  rates <- simulate(pooled, 3L, seed = 2L, type = "mx", age = 0:110)
  life <- life_table(rates, by = c("town", "sim"))
  expect_equal(life$ex[life$age == 0], draws$e0, tolerance = 1e-5)
  expect_equal(unique(simulate(pooled, type = "mx")$age), five_years)
  expect_equal(simulate(pooled, 3L, 2L, which = list(town = "T005"))$e0, draws$e0[13:15])
  expect_identical(withr::with_options(list(mortmix.threads = 2L), simulate(pooled, 3L, 2L)), draws)
  expect_equal(unique(simulate(pooled[c(2, 5)], 2L)$town), c("T002", "T005"))
})

test_that("a failed area has missing draws, and what cannot be drawn is refused", {
  towns$exposure[towns$town == "T002"] <- 0
  draws <- simulate(suppressWarnings(pool_towns(towns)), 2L)
  expect_equal(is.na(draws$e0), draws$town == "T002")
  expect_mortmix_error(simulate(pooled, 1e9), "GB")
  expect_mortmix_error(simulate(pooled, age = 111), "whole ages")
  pooled$pooling$areas <- lapply(pooled$pooling$areas, `[`, c("ex", "ex_se"))
  expect_mortmix_error(simulate(pooled), "`fit_series\\(\\)` on its data again")
})

test_that("a label that ends before its class does is reported", {
  expect_mortmix_warning(simulate(pooled, type = "mx", age = c("0-14", "15-74")), "starts at 75")
  expect_mortmix_warning(life_table(pooled, age = c("0-14", "45+")), "starts at 15")
  expect_no_warning(simulate(pooled, type = "mx", age = c("0", "1-74", "75+")))
})
