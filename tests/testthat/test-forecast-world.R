test_that("life expectancy follows the curve of its origin, worked by hand", {
  gains <- read_world("gains.csv")
  for (level in c(1, 8)) {
    counts <- falling_counts(1990:2004, noise = FALSE, level = level, pace = 0)
    e0 <- life_table(subset(counts, year == 2004), sex = "male")$ex[1L]
    curve <- unlist(gains[gains$until == 2000, -1L])
    gain <- function(e0) stats::approx(seq(20, 110, 5), curve, e0 + 4)$y
    # The population has stood still, and that fades.
    expected <- Reduce(function(now, t) now + gain(now) - 0.8^t * gain(e0), 1:20, e0)
    future <- forecast(suppressWarnings(fit_series(counts, sex = "male")))
    expect_close(e0_of(future)$estimate[20L], expected, 0.05)
  }
})

test_that("a country's forecast is the same in any company", {
  own <- cbind(place = "a", falling_couple(2002:2009, noise = FALSE))
  other <- cbind(place = "b", sex = "female", falling_counts(2002:2009, noise = FALSE, pace = 3))
  results <- function(data) {
    future <- forecast(fit_series(data, by = c("place", "sex")), h = 30)
    subset(as.data.frame(future), place == "a")
  }
  expect_identical(results(rbind(own, other)), results(own))
  all <- forecast(fit_series(rbind(own, other), by = c("place", "sex")), h = 30)
  expect_identical(confint(all[2], "e0", 0.5)$conf.low, confint(all, "e0", 0.5)$conf.low[31:60])
})

test_that("intervals widen with mortality, reach further down, and stay possible", {
  final <- function(level, h) {
    counts <- withr::with_seed(1, falling_counts(level = level))
    summary(forecast(suppressWarnings(fit_series(counts)), h = h, level = 99.9))
  }
  ends <- function(x) unlist(x[c("lower_99.9", "estimate", "upper_99.9")])
  low <- diff(ends(final(1, 5)))
  expect_gt(low[1L], 1.1 * low[2L])
  expect_gt(sum(diff(ends(final(8, 5)))), 2 * sum(low))
  far <- c(ends(final(8, 120)), ends(final(0.3, 120)))
  expect_true(all(far > 30 & far < 110))
})

test_that("a step in the rates wears away", {
  counts <- within(falling_counts(noise = FALSE), deaths <- deaths * ifelse(age >= 60, 2, 1))
  rates <- matrix(life_table(forecast(fit_series(counts), h = 50))$mx, 101L)
  rises <- diff(log(rates[41:91, ]))
  expect_gt(max(rises[, 1L]), 0.15)
  expect_true(all(rises[, 50L] > 0.05 & rises[, 50L] < 0.14))
})

test_that("the standard schedules have their levels, and fall with them at every age", {
  for (standard in split(read_world("standard.csv"), ~sex)) {
    logs <- as.matrix(standard[-(1:2)])
    e0 <- apply(logs, 2L, function(own) {
      mx <- exp(stats::approx(standard$age, own, 0:110 + 0.5, rule = 2L)$y)
      life_table(data.frame(age = 0:110, mx), sex = standard$sex[1L])$ex[1L]
    })
    expect_close(e0 + 4 * (standard$sex[1L] == "male"), read_world("levels.csv")$level, 0.05)
    expect_true(all(diff(t(logs)) < 0))
  }
})

test_that("a forecast saved by release 1.1.0 keeps its intervals", {
  old <- readRDS(list.files(test_path("saved"), full.names = TRUE)[2L])$objects$forecast
  birth <- subset(life_table(old, level = 0.8), age == 0)
  expect_equal(birth$ex_lower, e0_of(old)$lower_80)
  expect_equal(birth$ex_upper, e0_of(old)$upper_80)
  expect_equal(confint(old, "e0", 0.5)$estimate, e0_of(old)$estimate)
  expect_close(confint(old, "e0", 0.80001)$conf.low, e0_of(old)$lower_80, 1e-3)
  expect_mortmix_warning(confint(old, level = 0.5), "shares and modes")
  expect_true(all(is.finite(simulate(old, 2, cohort = 1950)$ex)))
})
