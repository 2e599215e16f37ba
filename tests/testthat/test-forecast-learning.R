data <- withr::with_seed(3, falling_couple(1996:2009))
shocked <- within(data, deaths <- round(deaths * ifelse(year > 2006 & age > 30 & age < 70, 2, 1)))
# The warning is that the shock does not suit the shared shape.
fit <- function(data, ...) {
  suppressWarnings(fit_series(data, by = "sex", shared = TRUE, ...), classes = "mortmix_warning")
}

test_that("data after the origin change nothing, through shared values or smoothing", {
  expected <- forecast(fit(subset(data, year <= 2006)), h = 5)
  for (series in list(fit(data), fit(shocked, smooth = TRUE), fit_series(shocked, by = "sex"))) {
    by_years <- forecast(series, h = 5, years = 1996:2006)
    expect_identical(as.data.frame(by_years), as.data.frame(expected))
  }
  excluded <- forecast(fit(shocked), h = 5, exclude = 2007:2009)
  expect_identical(life_table(excluded, cohort = 1950), life_table(expected, cohort = 1950))
})

test_that("a shock within the years can be left out", {
  hit <- within(data, deaths[year == 2007] <- 2 * deaths[year == 2007])
  without <- function(data) as.data.frame(forecast(fit(data), h = 3, exclude = 2007))
  expect_identical(without(hit), without(data))
  expect_lt(e0_of(forecast(fit(hit), h = 3))$estimate[3L], e0_of(without(hit))$estimate[3L] - 0.1)
})

test_that("a forecast leaves the random stream alone, and is the same on two threads", {
  series <- fit(data)
  withr::local_seed(1)
  before <- .Random.seed
  on_threads <- function(n) withr::with_options(list(mortmix.threads = n), forecast(series, 3))
  expect_identical(on_threads(1), on_threads(2))
  expect_identical(.Random.seed, before)
})

test_that("dates count as their years", {
  dated <- within(data, year <- as.Date(paste0(year, "-01-01")))
  expect_identical(e0_of(forecast(fit(dated), 2)), e0_of(forecast(fit(data), 2)))
})
