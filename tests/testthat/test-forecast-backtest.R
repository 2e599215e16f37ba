data <- withr::with_seed(4, falling_counts(1995:2009, exposure = 1e6))
cases_of <- function(data, ...) {
  as.data.frame(backtest(fit_series(data, ...), origins = 2004, h = c(1, 5)), cases = TRUE)
}
cases <- cases_of(data, shared = TRUE)
e0_at <- function(log_rates) life_table(data.frame(age = 0:100, mx = exp(log_rates)))$ex[1L]

test_that("Lee-Carter and Lee-Miller agree with a working by svd() and uniroot()", {
  all <- matrix(log(data$deaths / data$exposure), 101L)
  logs <- all[, 1:10]
  a <- rowMeans(logs)
  first <- svd(logs - a, 1L, 1L)
  b <- first$u[, 1L]
  k <- first$d[1L] * first$v[, 1L]
  matched <- vapply(1:10, function(t) {
    excess <- function(k) e0_at(a + b * k) - e0_at(logs[, t])
    stats::uniroot(excess, c(-5, 5), tol = 1e-10)$root
  }, 1)
  worked <- list(lee_carter = list(a + b * k[10L], k), lee_miller = list(logs[, 10L], matched))
  for (name in names(worked)) {
    steps <- diff(worked[[name]][[2L]])
    centre <- worked[[name]][[1L]] + 5 * mean(steps) * b
    reach <- stats::qnorm(0.9) * stats::sd(steps) * sqrt(5 + 25 / 9)
    found <- subset(cases, method == name & horizon == 5)
    expect_close(
      unlist(found[c("lower_80", "estimate", "upper_80")]),
      sort(vapply(-1:1, function(side) e0_at(centre + side * reach * b), 1)), 1e-3
    )
    expect_close(found$log_rate_error, mean(abs(centre - all[, 15L])[1:95]), 1e-5)
    expect_equal(found$observed, e0_at(all[, 15L]))
  }
})

test_that("the common trend gives each population the mean slope", {
  exact <- function(place, slope) {
    table <- expand.grid(age = 0:100, year = 1995:2009, place = place, exposure = 1e8)
    within(table, deaths <- exposure * falling_rates(age, 2000) * exp(slope * (year - 2004)))
  }
  found <- cases_of(rbind(exact("slow", -0.01), exact("fast", -0.03)), by = "place")
  found <- subset(found, method == "common_trend" & horizon == 5)
  # The mean of the last three years stands for 2003, so six years pass at the mean slope.
  shifts <- c(0.01, 0.03) - 6 * 0.02
  expected <- vapply(shifts, function(by) e0_at(log(falling_rates(0:100, 2000)) + by), 1)
  expect_close(found$estimate, expected, 0.005)
  expect_true(all(is.na(found$lower_80)))
})

test_that("drift and a constant gain continue the last life expectancy", {
  e0 <- subset(life_table(data, by = "year"), age == 0)$ex[1:10]
  found <- split(subset(cases, horizon == 5), ~method)
  reach <- stats::qnorm(0.9) * stats::sd(diff(e0)) * sqrt(5 + 25 / 9)
  expect_close(
    unlist(found$e0_drift[c("lower_80", "estimate", "upper_80")]),
    e0[10L] + 5 * mean(diff(e0)) + c(-1, 0, 1) * reach, 1e-6
  )
  expect_close(found$constant_gain$estimate, e0[10L] + 1, 1e-6)
  expect_identical(found$mixture$method_name, "world_trend")
})

test_that("rivals stay possible with empty cells, and with rates that move both ways", {
  town <- withr::with_seed(1, falling_counts(exposure = 1000))
  expect_gt(mean(town$deaths == 0), 0.2)
  crossed <- within(data, deaths <- deaths * exp(0.07 * (year - 2000) * (age %in% 30:60)))
  for (counts in list(town, crossed)) {
    found <- suppressWarnings(cases_of(counts))
    last <- life_table(subset(counts, year == 2004))$ex[1L]
    miller <- subset(found, method == "lee_miller")
    expect_close(miller$estimate[1L], last, 0.5)
    expect_true(all(miller$upper_95 - miller$lower_95 > 0.1))
    expect_close(found$estimate, last, 4)
    expect_gt(min(found$lower_95, na.rm = TRUE), last - 15)
  }
})

test_that("data after an origin change what is observed, and no forecast", {
  changed <- cases_of(within(data, deaths <- deaths * ifelse(year > 2004 & age < 60, 3, 1)),
                      shared = TRUE, smooth = TRUE)
  forecasts <- c("estimate", "lower_80", "upper_95")
  expect_identical(changed[forecasts], cases[forecasts])
  expect_true(all(changed$observed < cases$observed - 1))
  own <- e0_of(forecast(fit_series(subset(data, year <= 2004)), h = 5))
  expect_identical(subset(cases, method == "mixture")$upper_95, own$upper_95[c(1, 5)])
})

test_that("the summary averages the cases", {
  test <- backtest(fit_series(data), origins = 2002:2004, h = 6, level = 50, exclude = 2006)
  own <- subset(as.data.frame(test, cases = TRUE), method == "lee_miller" & horizon == 3)
  row <- subset(as.data.frame(test), method == "lee_miller" & horizon == 3)
  expect_identical(own$origin, c(2002, 2004))
  expect_equal(row$e0_error, mean(abs(own$estimate - own$observed)))
  expect_equal(row$coverage_50, mean(with(own, lower_50 < observed & observed < upper_50)))
  expect_equal(row$width_50, mean(own$upper_50 - own$lower_50))
  expect_identical(unique(summary(test, by = "origin")$n), 1L)
  expect_match(printed(test), "Backtest from 2002, 2003 and 2004")
})

test_that("origins without a past or a future are refused", {
  series <- fit_series(data)
  expect_identical(backtest(series, h = 1)$origins, 2004)
  expect_mortmix_error(backtest(series, 1998), "Too few years for the origin 1998")
  expect_mortmix_error(backtest(series, 2009), "no later year")
  expect_mortmix_error(backtest(series, 2004, h = c(1, 500)), "from 1 to 120")
  expect_mortmix_error(backtest(data), "`series`")
})

test_that("a short series is tested from its earliest origin, and endless horizons are refused", {
  series <- fit_series(falling_counts(2001:2008, noise = FALSE))
  expect_equal(backtest(series)$origins, 2006)
  expect_mortmix_error(backtest(series, h = 1:1e9), "1,000,000,000 horizons")
})

test_that("a wider interval holds a narrower one where life expectancy turns with the index", {
  counts <- withr::with_seed(1, falling_counts(2000:2009))
  # The young gain what the old lose, in fits and starts.
  index <- c(0, 2, -1, 1, -2, 0.5, 0, 0, 0, 0)[counts$year - 1999]
  counts$deaths <- counts$deaths * exp(index * ifelse(counts$age < 50, -0.3, 0.15))
  cases <- backtest(suppressWarnings(fit_series(counts)), 2005, 4)$cases
  expect_true(all(cases$upper_95 > cases$upper_80 - 1e-6, na.rm = TRUE))
})
