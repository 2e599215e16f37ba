true_e0 <- function(year, ...) {
  life_table(data.frame(age = 0:100, mx = falling_rates(0:100, year, ...)))$ex[1L]
}

by_series <- function(...) forecast(..., trend = "series")

test_that("a steady trend is continued, from the observed rates", {
  future <- by_series(fit_series(falling_counts(noise = FALSE), shared = TRUE), h = 10)
  e0 <- e0_of(future)
  expect_identical(e0$year, as.double(2010:2019))
  expect_close(e0$estimate[1L], true_e0(2010), 0.02)
  expect_close(e0$estimate[10L], true_e0(2019), 0.15)
  # The three-part curve itself is off by a factor of several at ages 1 to 9.
  expect_relative(subset(life_table(future), year == 2010)$mx, falling_rates(0:100, 2010), 0.1)
})

test_that("the estimates have their terms, nested intervals that widen, and shares that add up", {
  frame <- as.data.frame(couple_forecast())
  ends <- c("lower_95", "lower_80", "estimate", "upper_80", "upper_95")
  expect_setequal(names(frame), c("sex", "year", "term", ends))
  expect_identical(tidy(couple_forecast()), frame)
  expect_false(any(apply(frame[ends], 1L, is.unsorted)))
  shares <- subset(frame, startsWith(term, "share"))
  expect_close(tapply(shares$estimate, shares[c("sex", "year")], sum), 1, 1e-9)
  adult <- subset(frame, term == "mode_adult" & sex == "male")
  expect_true(all(diff(adult$estimate) > 0 & diff(adult$upper_80 - adult$lower_80) > 0))
  final <- subset(frame, term == "e0" & year == 2029)
  expect_identical(summary(couple_forecast())$upper_95, final$upper_95)
  expect_match(printed(couple_forecast()), "2 populations, learnt from 1995-2009")
})

test_that("a year's shares and modes are those of a fit to its rates, with smooth limits", {
  future <- forecast(suppressWarnings(fit_series(falling_counts(noise = FALSE))), h = 25)
  frame <- as.data.frame(future)
  for (when in c(2010, 2034)) {
    rates <- as.data.frame(subset(life_table(future), year == when))[c("age", "mx")]
    parts <- mortality_components(suppressWarnings(fit_mixture(rates, shared = "world")))
    expect_close(subset(frame, year == when)$estimate[-1L], c(parts$share, parts$mode[-1L]), 1e-5)
  }
  upper <- subset(as.data.frame(couple_forecast()), term == "mode_adult" & sex == "male")$upper_95
  expect_lt(max(abs(diff(upper[-(1:8)], differences = 3L))), 0.005)
})

test_that("a population's own trend fades into the others'", {
  places <- Map(function(place, pace) cbind(place, falling_counts(noise = FALSE, pace = pace)),
                c("a", "b", "stalled"), c(1, 1, 0))
  e0 <- e0_of(by_series(fit_series(do.call(rbind, places), by = "place", shared = TRUE), h = 20))
  gains <- lapply(split(e0$estimate, e0$place), diff)
  expect_lt(gains$stalled[1L], 0.5 * gains$a[1L])
  expect_gt(gains$stalled[19L], gains$a[19L])
})

test_that("men who gain fast do not pass women, and rates stay sound for 120 years", {
  series <- fit_series(falling_couple(noise = FALSE, men_pace = 2.2), by = "sex", shared = TRUE)
  for (future in list(forecast(series, h = 120), by_series(series, h = 120))) {
    e0 <- e0_of(future)
    expect_true(all(e0$estimate[e0$sex == "female"] > e0$estimate[e0$sex == "male"]))
    rates <- matrix(life_table(future)$mx, 101L)
    expect_true(all(is.finite(rates) & rates > 0))
    expect_true(all(diff(rates[41:101, ]) > 0))
  }
})

test_that("small, abridged and gappy data, and tables of adults, are forecast", {
  small <- withr::with_seed(2, falling_counts(c(1990:1996, 2000, 2003:2009), exposure = 1500))
  expect_gt(mean(small$deaths == 0), 0.1)
  small$age <- c(0, 1, seq(5, 90, 5))[findInterval(small$age, c(0, 1, seq(5, 90, 5)))]
  abridged <- stats::aggregate(cbind(deaths, exposure) ~ age + year, small, sum)
  future <- forecast(fit_series(abridged), h = 5)
  expect_close(e0_of(future)$estimate[5L], true_e0(2014), 1)
  expect_true(all(life_table(future)$mx > 0))
  expect_identical(unique(life_table(future)$age), unique(abridged$age))

  adults <- subset(falling_counts(noise = FALSE), age >= 50)
  e50 <- subset(as.data.frame(by_series(fit_series(adults), h = 5)), term == "e50")
  truth <- life_table(data.frame(age = 50:100, mx = falling_rates(50:100, 2014)))$ex[1L]
  expect_close(e50$estimate[5L], truth, 0.1)
})

test_that("a village's noise does not pile up over the years", {
  village <- withr::with_seed(1, falling_counts(exposure = 200))
  e0 <- e0_of(forecast(suppressWarnings(fit_series(village)), h = 20))
  width <- e0$upper_80 - e0$lower_80
  expect_gt(width[1L], 2)
  expect_lt(width[20L], 2.5 * width[1L])
})

test_that("an open class that moves up between years is no break in the trend", {
  data <- falling_counts(noise = FALSE)
  data$age[data$year < 2003] <- pmin(data$age[data$year < 2003], 90)
  data <- stats::aggregate(cbind(deaths, exposure) ~ age + year, data, sum)
  expect_close(e0_of(by_series(fit_series(data), h = 5))$estimate[5L], true_e0(2014), 0.15)
})

test_that("the four-part model is forecast, with its accident component", {
  series <- fit_series(falling_counts(2002:2009, noise = FALSE), model = "four_part", shared = TRUE)
  expect_close(e0_of(by_series(series, h = 5))$estimate[5L], true_e0(2014), 0.15)
  future <- forecast(series, h = 5)
  expect_true(all(c("share_accident", "mode_accident") %in% as.data.frame(future)$term))
})

test_that("`until` brings populations with different ends to one year", {
  data <- subset(falling_couple(noise = FALSE), sex == "male" | year <= 2006)
  future <- forecast(fit_series(data, by = "sex"), until = 2012, level = 0.9)
  expect_identical(split(e0_of(future)$year, e0_of(future)$sex),
                   list(female = as.double(2007:2012), male = as.double(2010:2012)))
  expect_true("lower_90" %in% names(as.data.frame(future)))
})

test_that("what cannot be forecast is refused with advice", {
  data <- falling_counts(2002:2009, noise = FALSE)
  series <- fit_series(data)
  expect_mortmix_error(forecast(series, years = 2005:2009), "Too few years.*has 5")
  expect_mortmix_error(forecast(series, h = 121), "from 1 to 120")
  expect_mortmix_error(forecast(series, h = 2050), "`until`")
  expect_mortmix_error(forecast(series, until = 2009), "from 2010 to 2129")
  expect_mortmix_error(forecast(series, h = 5, until = 2030), "not both")
  expect_mortmix_error(forecast(series, level = 100), "`level`")
  expect_mortmix_error(forecast(series, exclude = "2020"), "`exclude`")
  expect_mortmix_error(forecast(series, trend = "own"), "`trend`")
  expect_mortmix_error(forecast(series, horizon = 5), "Unused argument")
  expect_mortmix_error(forecast(fit_series(data, law = "siler")), "without `law`")
  expect_mortmix_error(forecast(fit_series(data, time = NULL, by = "year")), "`time`")
  expect_mortmix_error(forecast(extract_fit(series, 1)), "fit_series")
  withr::local_options(mortmix.max_gb = 1e-5)
  expect_mortmix_error(forecast(series), "GB of memory")
})

test_that("fifty years on, real rates are sound and women outlive men", {
  data <- do.call(rbind, lapply(c("RUS", "ISL", "NLD"), function(country) {
    cbind(country, subset(hmd_counts(country), year %in% 1981:2005 & sex != "total"))
  }))
  future <- forecast(fit_series(data, by = c("country", "sex"), shared = TRUE), h = 50)
  rates <- matrix(life_table(future)$mx, 111L)
  expect_true(all(is.finite(rates) & rates > 0))
  expect_true(all(diff(rates[41:101, ]) > 0))
  e0 <- split(e0_of(future)$estimate, e0_of(future)$sex)
  expect_true(all(e0$female > e0$male))
})
