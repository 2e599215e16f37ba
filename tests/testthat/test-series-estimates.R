data <- withr::with_seed(
  1,
  rbind(cbind(sex = "male", noisy_years(2000:2002)), cbind(sex = "female", noisy_years(2000:2002)))
)
series <- fit_series(data, by = "sex")

test_that("a row holds what the table's own fit gives", {
  fit <- extract_fit(series, year = 2001, sex = "male")
  row <- as.data.frame(series)[5, ]
  components <- mortality_components(fit)
  expect_equal(vcov(fit), vcov(fit_mixture(subset(data, sex == "male" & year == 2001))))
  expect_identical(
    c(row$share_premature, row$mode_adult), c(components$share[2], components$mode[3])
  )
  expect_identical(row$verticalization, attr(components, "indices")[["verticalization"]])
  expect_equal(c(row$AIC, row$error), c(AIC(fit), sum(abs(residuals(fit)))))
  expect_identical(residuals(series)[["male, 2001"]], residuals(fit))
  expect_identical(life_expectancy(row), row$e0)
  expect_identical(coef(series, "direct")["male, 2001", ], coef(fit, "direct"))
})

test_that("the summary has a row for each population", {
  expect_identical(
    summary(series)[1:3], data.frame(sex = c("female", "male"), tables = 3L, failed = 0)
  )
  expect_match(printed(series), "6 tables of 2 populations")
})

test_that("one table must be picked, and a smoothed one has no standard errors of its own", {
  expect_mortmix_error(extract_fit(series, year = 2001), "2 tables match")
  expect_mortmix_error(extract_fit(series, country = "A"), "keys of this series")
  expect_mortmix_error(extract_fit(series, 2001), "Row numbers")
  smoothed <- extract_fit(fit_series(data, by = "sex", smooth = TRUE), 2)
  expect_mortmix_error(vcov(smoothed), "smoothed series")
  expect_identical(local_optima(smoothed), local_optima(extract_fit(series, 2)))
})
