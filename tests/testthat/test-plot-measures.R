skip_if_not_installed("ggplot2")
counts <- two_populations()

test_that("a gap's bars stack away from zero, and add up to it", {
  gap <- decompose_gap(truth, replace(truth, c("alpha", "mu_M"), c(0.2, 83)), breaks = c(20, 60))
  bars <- subset(expect_drawn(gap), geom == "bars")
  expect_equal(sum((bars$x - bars$x0) * (bars$y - bars$y0)), sum(gap$contribution))
  expect_true(all(abs(bars$y) >= abs(bars$y0) & bars$y * bars$y0 > -1e-12))
  expect_drawn(subset(gap, age < 60))
  expect_mortmix_error(plot(gap, type = "trend"), "several years")
  expect_mortmix_error(plot(gap["age"]), "needs the column")
})

test_that("gaps over time are stacked by age class, and lifespans get a line for each sex", {
  gap <- decompose_gap(counts, between = list(sex = c("male", "female")), breaks = c(15, 60))
  bars <- subset(expect_drawn(gap), geom == "bars")
  expect_identical(levels(bars$group), c("Ages 0-14", "Ages 15-59", "Ages 60+"))
  expect_close(rowsum(bars$y - bars$y0, bars$x), rowsum(gap$contribution, gap$year), 1e-12)
  expect_identical(levels(expect_drawn(gap, type = "ages")$panel), c("2000", "2001", "2002"))
  summary <- lifespan_summary(counts)
  drawn <- expect_drawn(summary, terms = "gini")
  expect_equal(drawn$y[drawn$group == "male"], summary$gini[summary$sex == "male"])
  expect_identical(class(tidy(summary)), "data.frame")
})
