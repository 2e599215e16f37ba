abridged_to <- function(open) c(0, 1, seq(5, open, 5))

# Counts gathered into the classes `before`, and from the year `from` on into those `after`.
reclassed <- function(counts, before, after = before, from = Inf) {
  lower <- function(breaks) breaks[findInterval(counts$age, breaks)]
  counts$age <- ifelse(counts$year < from, lower(before), lower(after))
  stats::aggregate(counts[c("deaths", "exposure")], counts[c("age", "year")], sum)
}

# The deaths and years lived of each year's life table, so that any classes tell the same.
stationary_counts <- function(years = 1995:2009, ...) {
  rates <- expand.grid(age = 0:100, year = years)
  tables <- life_table(cbind(rates, mx = falling_rates(rates$age, rates$year, ...)), by = "year")
  data.frame(rates, deaths = 10 * tables$dx, exposure = 10 * tables$Lx)
}

# The warning is that a low open class hides the adult mode.
shared_series <- function(...) {
  suppressWarnings(fit_series(..., shared = TRUE), classes = "mortmix_warning")
}

shared_forecast <- function(..., h = 30, trend = "series") {
  forecast(shared_series(...), h = h, trend = trend)
}

expectancies <- function(future, years) {
  estimates <- as.data.frame(future)
  estimates$estimate[grepl("^e[0-9]", estimates$term) & estimates$year %in% years]
}

swedish_women <- function(years = 1995:2019) {
  counts <- read_hmd(data_file("hmd", paste0("SWE.", c("Deaths", "Exposures"), "_1x1.txt")))
  counts <- as.data.frame(counts)
  counts[counts$sex == "female" & counts$year %in% years, c("age", "year", "deaths", "exposure")]
}

# The rates of US women in 2000, falling by 1.5% a year from 1995.
us_falling <- function(years, age = 0:100) {
  skip_if_not_installed("survival")
  rates <- expand.grid(age = age, year = years)
  base <- 365.25 * survival::survexp.us[rates$age + 1L, "female", "2000"]
  cbind(rates, mx = unname(base) * 0.985^(rates$year - 1995))
}

test_that("Swedish women's forecast is not moved by a change of classes", {
  women <- swedish_women()
  by_world <- function(data) expectancies(shared_forecast(data, h = 50, trend = "world"), 2069)
  whole <- by_world(women)
  for (mixed in list(
    reclassed(women, abridged_to(85), abridged_to(90), 2017),
    reclassed(women, abridged_to(100), 0:100, 2017),
    reclassed(women, abridged_to(90), abridged_to(85), 2017),
    reclassed(women, abridged_to(85), abridged_to(90), 2019)
  )) {
    expect_lt(abs(expectancies(shared_forecast(mixed, h = 50), 2069) - 90.5), 0.2)
    expect_close(by_world(mixed), whole, 0.3)
  }
})

test_that("the extrapolated tail of a few cut years is no trend", {
  cuts <- function(counts, last) {
    with(counts, list(counts[year > last - 3 | age < 80, ], counts[year < last - 1 | age < 80, ]))
  }
  counts <- stationary_counts()
  for (trend in names(trend_names)) {
    in_2029 <- function(data) expectancies(shared_forecast(data, trend = trend), 2029)
    expect_close(vapply(cuts(counts, 2009), in_2029, 1), in_2029(counts), 0.25)
  }
  future <- shared_forecast(cuts(counts, 2009)[[2L]])
  expect_identical(max(life_table(future)$age), 100)
  expect_drawn(future, type = "rates")
  for (cut in cuts(swedish_women(), 2019)) {
    expect_close(expectancies(shared_forecast(cut), 2039), 87, 0.3)
  }
})

test_that("years with other classes give the tables, paths and backtests of unchanged ones", {
  counts <- stationary_counts()
  results <- function(data, trend) {
    series <- shared_series(data)
    future <- forecast(series, h = 30, trend = trend)
    cases <- backtest(series, origins = 2007, h = 2, trend = trend)$cases
    list(
      e0 = expectancies(future, c(2010, 2039)), observed = summary(future)$observed,
      e80 = subset(life_table(future), age == 80 & year == 2020)$ex,
      cohort = life_table(future, cohort = 1916)$ex[1L], backtest = cases$estimate - cases$observed,
      paths = stats::median(subset(simulate(future, 200, seed = 1), year == 2020)$e0)
    )
  }
  changes <- list(
    list(abridged_to(85), abridged_to(95), 2007), list(abridged_to(85), 0:100, 2009),
    list(0:100, abridged_to(90), 2009), list(abridged_to(80), 0:100, 1999)
  )
  for (change in changes) {
    for (trend in names(trend_names)) {
      found <- results(do.call(reclassed, c(list(counts), change)), trend)
      expect_close(unlist(found), unlist(results(reclassed(counts, change[[2L]]), trend)), 0.15)
    }
  }
})

test_that("rates alone, and classes that overlap, may change too", {
  counts <- stationary_counts()
  decades <- c(0, 1, seq(10, 90, 10))
  mixed <- reclassed(counts, c(0, 1, seq(5, 95, 10)), decades, 2007)
  rates <- data.frame(mixed[c("age", "year")], mx = mixed$deaths / mixed$exposure)
  expected <- expectancies(shared_forecast(reclassed(counts, decades)), 2029)
  expect_lt(abs(expectancies(shared_forecast(rates), 2029) - expected), 0.3)
})

test_that("sexes with different classes do not cross", {
  couple <- rbind(
    cbind(sex = "female", reclassed(stationary_counts(), 0:100)),
    cbind(sex = "male", reclassed(stationary_counts(level = 1.3, pace = 2.5), abridged_to(90)))
  )
  couple <- couple[couple$year <= 2002, ]
  for (trend in names(trend_names)) {
    future <- shared_forecast(couple, by = "sex", h = 60, trend = trend)
    tables <- life_table(future, breaks = c(0, 40, 65, 90))
    adults <- split(tables$mx[tables$age >= 40], tables$sex[tables$age >= 40])
    expect_true(all(adults$male > adults$female))
  }
})

test_that("an open class is not lent the slope of its first age", {
  counts <- stationary_counts()
  wide <- cbind(place = "a", reclassed(counts, abridged_to(85)))
  places <- rbind(wide, cbind(place = "b", counts), cbind(place = "c", counts))
  open_rate <- function(data) {
    subset(life_table(shared_forecast(data, by = "place")), place == "a" & year == 2039)$mx[19L]
  }
  expect_equal(open_rate(places), open_rate(wide), tolerance = 0.01)
})

test_that("a series with a reference is forecast from its completed tables", {
  counts <- stationary_counts()
  reference <- fit_mixture(counts[counts$year == 1995, ])
  series <- fit_series(reclassed(counts, abridged_to(75)), reference = reference)
  completed <- subset(life_table(series, keep_observed = TRUE), age == 0)$ex
  future <- forecast(series)
  expect_equal(subset(future$past, term == "e0")$estimate, completed, tolerance = 1e-6)
  expect_identical(max(life_table(future)$age), 110)
  cases <- backtest(series, origins = 2008, h = 1)$cases
  expect_equal(cases$observed, rep(completed[15L], 6L), tolerance = 1e-6)

  women <- swedish_women(1994:2019)
  reference <- fit_mixture(women[women$year == 1994, ])
  series <- fit_series(reclassed(women[women$year > 1994, ], 0:75), reference = reference)
  expect_close(expectancies(forecast(series, trend = "series"), c(2020, 2039)), c(84.7, 87), 0.15)
  whole <- shared_forecast(women, trend = "world")
  expect_close(expectancies(forecast(series), 2039), expectancies(whole, 2039), 0.4)
})

test_that("populations that start at different ages have no effect on each other", {
  whole <- rbind(
    cbind(place = "a", sex = "female", stationary_counts()),
    cbind(place = "b", sex = "female", stationary_counts(level = 1.4))
  )
  old <- cbind(place = "a", sex = "male", subset(stationary_counts(pace = 2), age >= 50))
  for (trend in names(trend_names)) {
    results <- function(data) {
      series <- fit_series(data, by = c("place", "sex"))
      cases <- backtest(series, origins = 2004, h = 1, trend = trend)$cases
      list(as.data.frame(forecast(series, trend = trend))$upper_95, cases$estimate)
    }
    apart <- Map(c, results(whole), results(old))
    expect_equal(lapply(results(rbind(whole, old)), sort), lapply(apart, sort), tolerance = 1e-6)
  }
})

test_that("tables that are five or ten years apart are forecast from their dates", {
  expect_lt(abs(expectancies(shared_forecast(us_falling(seq(1967, 2017, 5))), 2020) - 83.67), 0.02)

  dates <- seq(1964.5, 2024.5, 10)
  rates <- us_falling(dates)
  truth <- life_table(us_falling(c(2015, 2024.5)), by = "year")
  truth <- truth$ex[truth$age == 0]
  inputs <- shared_forecast(transform(rates, year = floor(year)))$inputs
  inputs[[1L]]$tables$time <- dates
  inputs[[1L]]$learnt <- 1:6
  tables <- new_projection(inputs[[1L]], run_forecast(inputs, 5.5, 95, "series")[[1L]])$tables
  expect_identical(tables$time, as.double(2015:2020))
  first <- life_table(data.frame(age = 0:100, mx = tables$mx[1:101]))
  expect_lt(abs(first$ex[1L] - truth[1L]), 0.02)

  cases <- run_threaded(rs_backtest, list(learning_jobs(inputs, 1), FALSE, 0.95), 2, "Testing")
  # Half a year is worth 0.08 years of life.
  expect_lt(max(abs(cases$estimates[c(1, 4, 7, 10)] - truth[2L])), 0.04)
})

test_that("the extrapolated open class of a cut table follows the trend", {
  rates <- us_falling(1995:2019, 55:89)
  counts <- data.frame(rates[c("age", "year")], deaths = 1e5 * rates$mx, exposure = 1e5)
  for (data in list(counts, rates)) {
    future <- shared_forecast(data, h = 20)
    expect_lt(max(abs(unlist(summary(future)[c("observed", "estimate")]) - c(30.65, 33.58))), 0.25)
    open <- subset(life_table(future), age == 90)$mx
    expect_true(all(diff(log(open)) < -0.005))
    # Under the world's trend they gain what the same ages of the whole tables do.
    gain <- function(data) {
      tables <- life_table(shared_forecast(data, h = 20, trend = "world"))
      diff(tables$ex[tables$age == 55 & tables$year %in% c(2020, 2039)])
    }
    expect_relative(gain(data), gain(us_falling(1995:2019)), 0.15)
  }
})
