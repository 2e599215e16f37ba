towns <- invented_towns(60L, people = seq(1e4, 2e5, length.out = 60L), breaks = five_years)
hidden <- function(least, most, mark = NA) {
  towns$deaths[towns$deaths >= least & towns$deaths <= most] <- mark
  towns
}
pooled <- pool_towns(hidden(1, 4), suppressed = c(1, 4))

test_that("suppressed counts leave life expectancy where it was", {
  whole <- pool_towns(towns)$estimates
  expect_lt(abs(mean(pooled$estimates$e0 - whole$e0)), 0.05)
  found <- pool_towns(hidden(1, 9), suppressed = c(1, 9))$estimates
  expect_lt(abs(mean(found$e0 - whole$e0)), 0.05)
  expect_gt(mean(found$e0_upper - found$e0_lower), mean(whole$e0_upper - whole$e0_lower))
  # A range of one count is that count.
  expect_equal(pool_towns(hidden(2, 2), suppressed = c(2, 2))$estimates$e0, whole$e0)
})

test_that("results say which cells were suppressed, and survive update()", {
  found <- as.data.frame(pooled)
  expect_equal(sum(found$n_suppressed), sum(towns$deaths %in% 1:4))
  expect_equal(is.na(found$e0_raw), found$n_suppressed > 0)
  expect_equal(sum(goodness_of_fit(pooled)$observed), sum(found$n_deaths))
  cells <- augment(pooled)
  expect_equal(sum(is.na(cells$observed)), sum(found$n_suppressed))
  expect_equal(cells$.fitted, unlist(fitted(pooled), use.names = FALSE))
  expect_equal(cells$.resid, unlist(residuals(pooled), use.names = FALSE))
  expect_output(print(pooled), "cells are\\s+suppressed")
  expect_equal(as.data.frame(update(pooled)), found)
})

test_that("marks lead to `suppressed`, and are then read", {
  for (mark in c("<5", "Suppressed", "[c]")) {
    marked <- hidden(1, 4, mark)
    expect_mortmix_error(pool_towns(marked), "suppressed = ")
    expect_mortmix_error(life_table(marked, by = "town"), "suppressed = ")
    marked$deaths <- factor(marked$deaths)
    expect_equal(pool_towns(marked, suppressed = c(1, 4))$estimates, pooled$estimates)
  }
  expect_mortmix_error(pool_towns(hidden(1, 4, "<5")), "suppressed = c\\(1, 4\\)")
  expect_mortmix_error(pool_towns(hidden(0, Inf, "<10")), "suppressed = ")
  expect_mortmix_error(pool_towns(hidden(0, 20)), "missing at age.*suppressed = ")
})

test_that("a range or a mark that cannot be right is reported", {
  for (range in list(5, c(9, 1), c(0.5, 4), c(1, Inf), c(NA, 4), "1-4")) {
    expect_mortmix_error(pool_towns(hidden(1, 4), suppressed = range), "two whole numbers")
  }
  for (mark in c("-", "Nil", "1,200")) {
    expect_mortmix_error(pool_towns(hidden(0, 0, mark), suppressed = c(1, 4)), "plain number")
  }
  expect_mortmix_warning(pool_towns(hidden(1, 4, "<10"), suppressed = c(1, 4)), "up to 9")
  expect_mortmix_warning(pool_towns(hidden(0, 4), suppressed = c(1, 4)), "c\\(0, 4\\)")
  expect_mortmix_warning(pool_towns(towns, suppressed = c(1, 4)), "is ignored")
})

test_that("the counts that are shown tell of a range that is too narrow or too wide", {
  expect_mortmix_warning(pool_towns(hidden(1, 9), suppressed = c(1, 4)), "c\\(1, 9\\)")
  expect_mortmix_warning(pool_towns(hidden(1, 4), suppressed = c(1, 9)), "c\\(1, 4\\)")
  expect_mortmix_warning(pool_towns(hidden(1, 9), suppressed = c(0, 9)), "c\\(1, 9\\)")
  rounded <- transform(hidden(1, 7), deaths = 5 * round(deaths / 5))
  expect_no_warning(pool_towns(rounded, suppressed = c(1, 7)))
})

test_that("a large count that is missing does not pass for a suppressed one", {
  lost <- hidden(1, 4)
  cell <- lost$town == "T030" & lost$age == 75
  lost$deaths[cell] <- NA
  expect_mortmix_warning(pool_towns(lost, suppressed = c(1, 4)), "age 75 \\(T030\\)")
  lost$exposure[cell] <- 0
  found <- pool_towns(lost, suppressed = c(1, 4))$estimates
  expect_lt(abs(found$e0[30L] - pooled$estimates$e0[30L]), 0.3)
})

test_that("a total is found among areas with suppressed counts", {
  total <- cbind(town = "Land", stats::aggregate(cbind(deaths, exposure) ~ age, towns, sum))
  expect_mortmix_warning(pool_towns(rbind(hidden(1, 4), total), suppressed = c(1, 4)), "Land")
})
