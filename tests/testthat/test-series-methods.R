series <- fit_series(two_populations(), by = "sex")

test_that("the summary has a row for each population", {
  expect_identical(
    summary(series)[1:3], data.frame(sex = c("female", "male"), tables = 3L, failed = 0)
  )
  expect_match(printed(series), "6 tables of 2 populations")
})
