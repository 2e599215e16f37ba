towns <- invented_towns(breaks = five_years)
pooled <- pool_towns(towns)

test_that("fitted deaths and residuals add up to the observed ones", {
  expect_named(fitted(pooled), unique(towns$town))
  expect_equal(unname(unlist(fitted(pooled)) + unlist(residuals(pooled))), towns$deaths)
  expect_equal(sum(unlist(fitted(pooled))), sum(towns$deaths), tolerance = 0.005)
  expect_equal(sum(goodness_of_fit(pooled)$fitted), sum(unlist(fitted(pooled))))
})

test_that("the summary and the print describe each pool", {
  overview <- summary(pooled)
  expect_equal(overview$deaths, sum(towns$deaths))
  expect_equal(c(overview$e0_min, overview$e0_max), range(pooled$estimates$e0))
  expect_lt(abs(overview$e0 - mean(attr(towns, "e0"))), 0.5)
  expect_output(print(pooled), "pooled over town: 12 tables in 1 pool")
  expect_match(printed(pooled), "`e0_sd` is the standard deviation")
})

test_that("ages that the data lack are said to be extrapolated", {
  expect_null(data_remarks(pooled))
  expect_match(data_remarks(pool_towns(towns[-(21:23), ])), "\\(T002\\) starts at age 10")
  expect_match(data_remarks(pool_towns(towns, age_range = c(0, 80))), "age 80.*extrapolated")
})
