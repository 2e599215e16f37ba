test_that("a model's table agrees with quadrature of the papers' density", {
  age <- c(0, 1, 15, 60, 61, 95)
  table <- life_table(truth, age = age, radix = 1)
  density <- function(x) plain_density(x, truth)
  left <- vapply(age, function(from) {
    quadrature(function(x) (x - from) * density(x), from, 160) / quadrature(density, from, 160)
  }, 1)
  expect_relative(table$ex, left, 1e-9)
  expect_mortmix_error(life_table(truth, age = seq(0, 100, 0.01)), "at most 2,000")
  expect_mortmix_error(life_table(truth, level = 0.9), "give the fit")
})

test_that("a fit's table has the intervals of its predictions", {
  fit <- fit_mixture(withr::with_seed(1, noisy_deaths()), n_deaths = 50000)
  table <- life_table(fit, breaks = c(0, 40, 65), level = 0.9)
  expect_equal(table$ex_upper[-1], predict(fit, c(40, 65), "ex", level = 0.9)$conf.high)
  expect_close(c(table$ex_lower[1], table$ex_upper[1]), confint(fit, "e0", 0.9), 1e-4)
  expect_mortmix_error(life_table(fit, level = 0.9, keep_observed = TRUE), "no intervals")
})

test_that("a law completes the observed table", {
  counts <- exact_counts(gompertz, 40:84)
  counts$deaths[1] <- 2 * counts$deaths[1]
  fit <- fit_law(transform(counts, open = FALSE), "gompertz")
  completed <- life_table(fit, keep_observed = TRUE)
  expect_equal(completed$age, 40:110)
  expect_equal(completed$mx[1:45], counts$deaths / counts$exposure)
  expect_equal(completed$ex[46:71], predict(fit, 85:110, "ex"))
})

test_that("the hazard of a completed table does not fall where the model's does", {
  for (sigma in c(12, 16, 25)) {
    par <- replace(truth, "sigma_m", sigma)
    fit <- fit_mixture(gather_at(exact_deaths(par), 90), start = par)
    expect_true(is.unsorted(life_table(fit)$mx[91:111]))
    completed <- life_table(fit, keep_observed = TRUE)
    expect_gt(min(diff(completed$mx[91:111])), -1e-9)
    expect_match(attr(completed, "notes")[2], "hazard falls")
  }
})

test_that("US men in 2009, cut at 85, are completed with a human tail", {
  table <- hmd_year("USA.mltper", 2009)
  for (model in c("three_part", "four_part")) {
    fit <- suppressWarnings(fit_mixture(gather_at(table$dx, 85), model = model))
    completed <- life_table(fit, keep_observed = TRUE)
    expect_close(completed$ex[101], 2.5, 1.5)
    expect_close(completed$ex[1], table$ex[1], 0.5)
  }
})

test_that("a table under the world standard says that it is the standard's curve", {
  fit <- fit_mixture(exact_deaths(), shared = "world")
  expect_match(attr(life_table(fit), "notes"), "standard's curve")
  expect_no_match(printed(life_table(fit, keep_observed = TRUE)), "standard's curve")
  expect_no_match(printed(life_table(fit_mixture(exact_deaths()))), "standard's curve")
})
