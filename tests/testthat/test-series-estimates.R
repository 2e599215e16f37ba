data <- two_populations()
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
