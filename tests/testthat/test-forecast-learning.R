data <- withr::with_seed(3, falling_couple(1996:2009))
shocked <- within(data, deaths <- round(deaths * ifelse(year > 2006 & age > 30 & age < 70, 2, 1)))
# The warning is that the shock does not suit the shared shape.
fit <- function(data, ...) {
  suppressWarnings(fit_series(data, by = "sex", shared = TRUE, ...), classes = "mortmix_warning")
}

test_that("data after the origin change nothing, through shared values or smoothing", {
  expected <- forecast(fit(subset(data, year <= 2006)), h = 5)
  all_series <- list(fit(data), fit(shocked, smooth = TRUE), fit_series(shocked, by = "sex"))
  for (trend in names(trend_names)) {
    # Under the world's trend, a series without a shape gets the standard one.
    wanted <- function(x) if (trend == "world") e0_of(x) else as.data.frame(x)
    for (series in all_series) {
      by_years <- forecast(series, h = 5, years = 1996:2006, trend = trend)
      expect_identical(wanted(by_years), wanted(update(expected, trend = trend)))
    }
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

test_that("a shock in the last years warns, with the `exclude` that mends it", {
  expect_mortmix_warning(future <- forecast(fit(shocked)), "2007-2009.*`exclude = 2007:2009`")
  expect_match(printed(future), "was unusually low")
  expect_mortmix_warning(forecast(fit(shocked), exclude = 2000), "`exclude = c.2000, 2007:2009.`")
  expect_no_warning(forecast(fit(shocked), exclude = 2007:2009))
  expect_mortmix_warning(forecast(fit(subset(shocked, year > 2001))), "more of the earlier years")
  expect_mortmix_warning(forecast(fit(shocked), years = 2002:2009), "more of the earlier years")
})

test_that("the advice on a shock says when other places would lose their years", {
  places <- rbind(cbind(place = "a", shocked), cbind(place = "b", data))
  series <- suppressWarnings(fit_series(places, by = c("place", "sex"), shared = "world"))
  expect_mortmix_warning(future <- forecast(series, 1), "other places would lose")
  expect_no_match(shock_note(subset(future, place == "a")), "other places")
})

test_that("a shock that has lasted for two periods of five years warns", {
  counts <- falling_counts(seq(1980, 2015, 5), noise = FALSE)
  war <- within(counts, deaths <- deaths * ifelse(year >= 2010 & age < 60, 2, 1))
  expect_mortmix_warning(forecast(suppressWarnings(fit_series(war)), 1), "c.2010, 2015.`")
})

test_that("Poland to 2021 warns, and rich countries to 2019 do not", {
  counts <- function(country, last) {
    cbind(country, subset(hmd_counts(country), year %in% 1995:last & sex != "total"))
  }
  expect_mortmix_warning(forecast(fit(counts("POL", 2021)[-1L]), 1), "`exclude = 2020:2021`")
  rich <- do.call(rbind, lapply(c("USA", "ISL", "ESP"), counts, 2019))
  expect_no_warning(forecast(fit_series(rich, by = c("country", "sex"), shared = TRUE), 1))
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

test_that("the note on COVID-19 ends once 2020 is excluded", {
  series <- fit(transform(data, year = year + 14))
  expect_match(printed(forecast(series, 1)), "COVID-19")
  expect_no_match(printed(forecast(series, 1, exclude = 2020:2021)), "COVID-19")
})
