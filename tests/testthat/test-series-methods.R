series <- fit_series(two_populations(), by = "sex")

test_that("the summary has a row for each population", {
  expect_identical(
    summary(series)[1:3], data.frame(sex = c("female", "male"), tables = 3L, failed = 0)
  )
  expect_match(printed(series), "6 tables of 2 populations")
})

test_that("life expectancy at any age is that of each table's fit", {
  found <- life_expectancy(series, c(0, 65))
  expect_identical(unname(found[, "e0"]), as.data.frame(series)$e0)
  expect_identical(found["male, 2001", "e65"], life_expectancy(extract_fit(series, 5), 65))
  expect_identical(dim(life_expectancy(series, 65)), c(6L, 1L))
  expect_mortmix_error(life_expectancy(series, -1), "`age`")
})

test_that("requests that a series cannot meet say what to do", {
  expect_mortmix_error(confint(series), "bootstrap_fit")
  expect_mortmix_error(coef(series, tpye = "direct"), "Unused argument: `tpye`")
})
