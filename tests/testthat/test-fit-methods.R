test_that("the likelihood, fitted values and residuals belong together", {
  deaths <- withr::with_seed(1, noisy_deaths())
  fit <- fit_mixture(deaths, n_deaths = 50000)
  probabilities <- exact_deaths(coef(fit))
  expect_equal(fitted(fit), probabilities)
  expect_equal(residuals(fit), deaths / 50000 - probabilities)
  expect_equal(
    residuals(fit, "pearson"), (deaths - 50000 * probabilities) / sqrt(50000 * probabilities)
  )
  expect_equal(BIC(fit), 8 * log(50000) - 2 * sum(deaths * log(probabilities)))
  expect_equal(c(logLik(fit_mixture(deaths))), 2 * c(logLik(fit)))
  expect_equal(dmortmix(0:110, coef(fit, "direct")), dmortmix(0:110, fit))
  expect_mortmix_error(coef(fit, "centered"), "`type`")
})
