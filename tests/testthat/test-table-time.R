test_that("a period is dated at its middle, and a day by its year", {
  dates <- function(...) table_dates(...)$time
  expect_identical(dates(c("2010-2014", "2015-2019")), c(2012, 2017))
  expect_identical(dates(c("2010-2015", "2015-2020")), c(2012, 2017))
  expect_identical(dates("2015-2020"), 2017)
  expect_identical(dates(c("2004-2009", "2010-2015")), c(2006.5, 2012.5))
  expect_identical(dates(c("2017-2019", "2018-2020", "2019-2021")), c(2018, 2019, 2020))
  expect_identical(dates(c("2000-2003", "2003-2006")), c(2001, 2004))
  expect_identical(dates(c("1998/00", "2022/24")), c(1999, 2023))
  expect_identical(dates(factor(c("2018 \u2013 2019", "2020 to 2022"))), c(2018.5, 2021))
  expect_identical(dates(c(1990, 1995), year_end = c(1994, 1999)), c(1992, 1997))
  expect_identical(dates(c("wave 2", "wave 10")), c(2, 10))
  expect_identical(dates(c(2017.5, 2022.5)), c(2017.5, 2022.5))
  days <- list(
    as.Date(c("2018-12-31", "2019-12-31")), c(20180101, 20190101), c("31.12.2018", "31.12.2019"),
    as.POSIXct(c("2018-01-01", "2019-01-01"), tz = "Asia/Tokyo"), c("12/31/2018", "12/31/2019"),
    c("2018-12-31 23:59", "2019-07-01"), c(201812L, 201912L), c("2018-12", "2019-12")
  )
  for (day in days) expect_identical(table_dates(day), list(time = c(2018, 2019)))
  expect_equal(dates(as.Date(c("2019-01-01", "2019-07-03"))), c(2019, 2019.5))
  expect_identical(dates(c("2009-12", "2010-12", "2011-12")), c(2009, 2010, 2011))
  expect_identical(dates(c(200811, 200812, 102200)), c(200811, 200812, 102200))
  expect_identical(dates(c("2000-2002", "2002-2004", "2006-2008")), c(2000.5, 2002.5, 2006.5))
  two_areas <- c("2000-2005", "2006-2011", "2000-2005", "2005-2010")
  expect_identical(dates(two_areas, c(1, 1, 2, 2)), c(2002.5, 2008.5, 2002, 2007))
  expect_null(table_dates(c("before", "after")))
  expect_null(table_dates(c("2019 Q1", "2019 Q2")))
})

test_that("periods and days are forecast from their dates", {
  rates <- us_falling(seq(1967, 2017, 5))
  in_2020 <- function(year, ..., exclude = NULL, trend = "world") {
    data <- cbind(rates[c("age", "mx")], year, ...)
    future <- forecast(fit_series(data), until = 2020, exclude = exclude, trend = trend)
    life_expectancy(future)["2020", ]
  }
  expected <- in_2020(rates$year)
  expect_close(in_2020(rates$year, trend = "series"), 83.67, 0.02)
  expect_identical(in_2020(paste0(rates$year - 2, "-", rates$year + 2)), expected)
  expect_identical(in_2020(paste0(rates$year - 2, "-", rates$year + 3)), expected)
  expect_identical(in_2020(rates$year - 2, year_end = rates$year + 2), expected)
  expect_identical(in_2020(as.Date(paste0(rates$year, "-12-31"))), expected)
  expect_identical(in_2020(1e4 * rates$year + 101), expected)
  expect_identical(
    in_2020(paste0(rates$year - 2, "-", rates$year + 2), exclude = 2019:2022),
    in_2020(rates$year, exclude = 2017)
  )
  periods <- fit_series(transform(rates, year = paste0(year - 2, "-", year + 2)))
  expect_identical(backtest(periods, 2005, 10)$cases, backtest(fit_series(rates), 2007, 10)$cases)
})

test_that("periods and days keep their dates in subsets, life tables and gaps", {
  rates <- us_falling(seq(1987, 2017, 5))
  periods <- fit_series(transform(rates, year = year - 2, year_end = year + 2))
  expect_identical(fit_series(life_table(periods))$tables$time, seq(1987, 2017, 5))
  labelled <- fit_series(transform(rates, year = factor(paste0(year - 2, "-", year + 2))))
  days <- fit_series(transform(rates, year = as.Date(paste0(year, "-12-31"))))
  for (series in list(periods, labelled, days)) {
    expect_identical(subset(series, year >= 2010), series[6:7])
  }
  expect_identical(subset(labelled, year == "2015-2019"), labelled[7])
  expect_identical(extract_fit(days, year = 2017), extract_fit(days, 7))
  future <- forecast(labelled, until = 2030)
  for (last in list("2015-2019", 2015, 2017)) {
    gap <- decompose_gap(future, between = list(year = c(last, 2030)))
    expected <- life_expectancy(future)[["2030", 1]] - first_ex(rates[rates$year == 2017, ])
    expect_equal(sum(gap$contribution), expected)
  }
})

test_that("days, weeks and months are put in their order in time", {
  in_order <- function(time) group_rows(list(time = rev(time)), length(time), "time")$keys$time
  orders <- list(
    c("01/06/2019", "01/13/2019", "01/20/2019", "02/03/2019"),
    c("06/01/2019", "13/01/2019", "20/01/2019", "03/02/2019"),
    c("2019-9", "2019-10", "2019-11", "2020-1"), c("9/2019", "10/2019", "1/2020"),
    c("2019 W9", "2019 W10", "2019 W52", "2020 W1"),
    c("Jan 2019", "Feb 2019", "Mar 2019", "April 2019", "Jan 2020")
  )
  for (time in orders) expect_identical(in_order(time), time)
})
