test_that("a series with failed and late tables measures each table as its own fit does", {
  tables <- withr::with_seed(1, varied_tables())
  tables <- tables[tables$year <= 2004 & (tables$year != 2003 | tables$age >= 30), ]
  tables$dx[tables$year == 2002 & tables$age == 50] <- -1
  series <- suppressWarnings(fit_series(tables, shared = "world"))
  fits <- lapply(c(2001, 2003, 2004), function(year) extract_fit(series, year = year))
  stacked <- function(of) unlist(lapply(fits, of))

  expect_mortmix_warning(found <- lifespan_summary(series, c(65, 30)), "1 of 4 tables have `NA`")
  expect_equal(found$sd[-(3:4)], stacked(function(fit) lifespan_summary(fit, c(65, 30))$sd))
  expect_identical(found$sd[3:4], c(NA_real_, NA_real_))
  expect_equal(
    c(t(life_expectancy(series, c(30, 65))[-2L, ])),
    stacked(function(fit) life_expectancy(fit, c(30, 65)))
  )
  gap <- function(x) decompose_gap(x, fits[[1L]], age = 30, breaks = c(30, 60))$contribution
  expect_mortmix_warning(found <- gap(series), "1 of 4 tables are left out")
  expect_equal(found, stacked(gap))
})
