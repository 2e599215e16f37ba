test_that("period tables are those of the forecast rates, and agree with the estimates", {
  tables <- life_table(couple_forecast(), level = 0.8)
  last <- subset(tables, sex == "male" & year == 2029)
  expect_equal(last$ex, life_table(data.frame(age = last$age, mx = last$mx), sex = "male")$ex)
  birth <- subset(tables, age == 0)
  expect_equal(
    unname(as.list(birth[c("ex", "ex_lower", "ex_upper")])),
    unname(as.list(e0_of(couple_forecast())[c("estimate", "lower_80", "upper_80")]))
  )
  joined <- life_table(couple_forecast(), breaks = c(0, 65), level = 0.8)
  expect_equal(joined$ex_upper, tables$ex_upper[tables$age %in% c(0, 65)])
  expect_equal(lifespan_summary(couple_forecast())$ex, birth$ex)
  remaining <- forecast_life_expectancy(couple_forecast(), c(0, 65))
  expect_equal(remaining["male, 2029", ], c(e0 = last$ex[1L], e65 = last$ex[66L]))
  expect_mortmix_error(forecast_life_expectancy(couple_forecast(), 0.5), "no class")
  expect_mortmix_error(life_table(couple_forecast(), age = 0:5), "`breaks`")
})

test_that("a cohort follows the diagonal of observed and forecast rates, past the horizon", {
  data <- falling_counts(noise = FALSE)
  series <- fit_series(data, shared = TRUE)
  cohort <- life_table(forecast(series, h = 2), cohort = 1940)
  expect_identical(cohort$age, as.double(55:100))
  expect_match(attr(cohort, "notes"), "first observed at age 55")
  rates <- rbind(
    with(data, data.frame(year, age, mx = deaths / exposure)),
    life_table(forecast(series, h = 40))[c("year", "age", "mx")]
  )
  diagonal <- function(born) subset(rates, year - age == born & age %in% 55:99)$mx
  expect_equal(cohort$mx[1:45], (diagonal(1940) + diagonal(1941)) / 2)
})

test_that("a cohort's intervals are those of the paths, and close once it is observed", {
  future <- couple_forecast()
  cohort <- subset(life_table(future, cohort = c(1900, 1926), level = 0.8), sex == "male")
  with(subset(cohort, cohort == 1900), expect_equal(ex_lower, ex))
  paths <- simulate(future, 1000, seed = 1, type = "mx", which = list(sex = "male"))
  paths <- subset(paths, (year - age) %in% 1926:1927 & age >= 84)
  rates <- tapply(paths$mx, paths[c("age", "sim")], mean)
  ex <- apply(rates, 2L, function(mx) life_table(data.frame(age = 84:100, mx = cummax(mx)))$ex[1L])
  own <- subset(cohort, cohort == 1926 & age == 84)
  expect_relative(diff(stats::quantile(ex, c(0.1, 0.9))), own$ex_upper - own$ex_lower, 0.15)
})

test_that("cohorts out of reach are refused", {
  expect_mortmix_error(life_table(couple_forecast(), cohort = 2100), "last possible `cohort`")
  expect_mortmix_error(life_table(couple_forecast(), cohort = 1800), "does not live within")
  expect_mortmix_error(life_table(couple_forecast(), cohort = "1950"), "`cohort`")
  data <- falling_counts(2008:2009, noise = FALSE)
  expect_mortmix_error(life_table(fit_series(data), cohort = 1955), "forecast.x., cohort = 1955")
  expect_mortmix_error(life_table(data, cohort = 1955), "forecast.fit_series.x.., cohort")
})

test_that("life expectancy is refused at no ages, and at too many", {
  expect_mortmix_error(life_expectancy(couple_forecast(), numeric()), "one or more ages")
  expect_mortmix_error(life_expectancy(couple_forecast(), rep(0, 3000)), "at most 2,000")
})
