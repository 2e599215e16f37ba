test_that("a subset of a forecast has the same numbers", {
  future <- couple_forecast()
  part <- subset(future, sex == "male" & year %in% c(2015, 2020))
  own <- function(x) take_rows(x, which(x$sex == "male" & x$year %in% c(2015, 2020)))
  expect_identical(as.data.frame(part), own(as.data.frame(future)))
  expect_identical(c(life_table(part, level = 80)), c(own(life_table(future, level = 80))))
  expect_identical(confint(part, level = 50), own(confint(future, level = 50)))
  expect_identical(unique(simulate(part, 2, seed = 1)$year), c(2015, 2020))
  expect_identical(summary(part)$to, 2020)
  expect_identical(future[2], tail(future, 1))
  cohorts <- life_table(future, cohort = 2000)
  expect_identical(life_table(part, cohort = 2000)$ex, cohorts$ex[cohorts$sex == "male"])
  expect_identical(as.data.frame(update(part, h = 20)), as.data.frame(future[2]))
  expect_mortmix_error(subset(future, term == "e0"), "as.data.frame")
})

test_that("update() and confint() forecast again", {
  again <- update(couple_forecast(), until = 2012, level = 50)
  expect_identical(range(as.data.frame(again)$year), c(2010, 2012))
  intervals <- confint(couple_forecast(), "e0", 0.5)
  expect_identical(intervals$conf.low[intervals$year <= 2012], e0_of(again)$lower_50)
})

test_that("a gap may start from a year that was observed", {
  counts <- withr::with_seed(1, falling_couple())
  gap <- decompose_gap(couple_forecast(), between = list(year = c(2009, 2020)))
  for (sex in c("female", "male")) {
    then <- first_ex(counts[counts$sex == sex & counts$year == 2009, ])
    later <- life_expectancy(couple_forecast())[paste0(sex, ", 2020"), ]
    expect_equal(sum(gap$contribution[gap$sex == sex]), later - then, ignore_attr = TRUE)
  }
  back <- decompose_gap(couple_forecast()[1], between = list(year = c(2020, 1995)))
  expect_lt(sum(back$contribution), -2)
})
