test_that("mix.cp() has the article's order of arguments", {
  x <- c(-1, 0:110)
  expect_equal(
    mix.cp(x, 10, 9.5, qlogis(0.08), 0.7, -0.7, 40, 78, qlogis(0.01)), plain_density(x, truth)
  )
  expect_mortmix_error(mix.cp(x, -10, 11, 0, 0.6, -0.7, 35, 78, 0), "impossible")
})

test_that("mix.cp.mle() returns the article's list", {
  deaths <- exact_deaths()
  result <- mix.cp.mle(deaths, 0:110, 43900)
  expect_named(result, c("coef", "like.value", "convergence", "n.iter"))
  expect_equal(
    result$coef, c(10, 9.5, qlogis(0.08), 0.7, -0.7, 40, 78, qlogis(0.01)), tolerance = 1e-5
  )
  expect_equal(result$like.value, 43900 * sum(deaths * log(deaths)))
  expect_identical(result$convergence, 0L)
  expect_mortmix_error(mix.cp.mle(deaths, 0:100, 43900), "`Age` has length 101")
  expect_mortmix_error(mix.cp.mle(deaths, 0:110, 43900, start = 1:3), "8 numbers")
})

test_that("the article's example ends in the article's optimum", {
  deaths <- hmd_year("SWE.mltper", 2010)$dx / 1e5
  result <- mix.cp.mle(deaths, Age = 0:110, Deaths = 43900)
  expect_close(result$coef, c(18.421, 10.038, -2.836, 0.011, -0.734, 49.867, 81.480, -5.803), 0.01)
  published <- c(
    18.357712, 10.2197981, -3.0281946, 0.1514778, -0.7464761, 47.2506847, 81.2854968, -5.8011668
  )
  expect_gte(result$like.value, 43900 * sum(deaths * log(exact_deaths(from_article(published)))))
})
