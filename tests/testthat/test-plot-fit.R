skip_if_not_installed("ggplot2")
counts <- withr::with_seed(1, noisy_counts())
fit <- fit_mixture(counts)

test_that("the components add up to the curve, and their modes are marked", {
  drawn <- expect_drawn(fit)
  areas <- drawn[drawn$geom == "area", ]
  expect_equal(c(tapply(areas$y, areas$x, sum)), drawn$y[drawn$geom == "line"], ignore_attr = TRUE)
  expect_equal(drawn$x[drawn$geom == "marks"][2:3], mortality_components(fit)$mode[2:3])
  expect_equal(drawn$y[drawn$geom == "points"], fit$observed[1:100])
})

test_that("every kind of fit draws in every way, with the data beside the curve", {
  age <- c(0, 1, seq(5, 90, 5))
  fits <- list(
    fit, fit_mixture(exact_deaths(age = age), age),
    fit_law(counts, "kannisto", age_range = c(70, 90)),
    fit_mixture(data.frame(age = 20:89, dx = exact_deaths()[21:90], open = FALSE))
  )
  for (one in fits) {
    for (type in c("deaths", "survival", "rates")) {
      drawn <- expect_drawn(one, type = type)
      points <- drawn[drawn$geom == "points" & drawn$x > 70 & drawn$x < 90 & !is.na(drawn$y), ]
      curve <- drawn[drawn$geom == "line", ]
      expect_true(all(abs(approx(curve$x, curve$y, points$x)$y / points$y - 1) < 0.15))
    }
    expect_drawn(one, type = "residuals")
  }
})

test_that("a comparison draws each model, and a bootstrap its band", {
  drawn <- expect_drawn(compare_models(fit, fit_law(counts, "siler")))
  expect_setequal(as.character(drawn$group), c("observed", "three_part", "siler"))
  drawn <- expect_drawn(withr::with_seed(1, bootstrap_fit(fit, 100)))
  expect_true(all(drawn$y0[drawn$geom == "band"] <= drawn$y[drawn$geom == "line"]))
})
