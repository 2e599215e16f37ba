test_that("print says what the log-likelihood is for", {
  expect_match(printed(fit_mixture(exact_deaths())), "per 100,000 deaths.*infant.*premature.*adult")
  expect_match(printed(fit_mixture(exact_deaths(), n_deaths = 43900)), "for 43,900 deaths")
})

test_that("a summary has standard errors, or says why not", {
  fit <- fit_mixture(exact_deaths(), n_deaths = 50000)
  expect_equal(summary(fit)$coefficients$std.error, unname(sqrt(diag(vcov(fit)))))
  expect_match(printed(summary(fit)), "std. error.*verticalization")
  expect_mortmix_error(print(summary(fit), digits = "a"), "digits")
  expect_match(printed(summary(fit_mixture(exact_deaths()))), "Standard errors need `n_deaths`")
  expect_match(
    printed(summary(fit_law(exact_counts(gompertz), "gompertz"))), "Gompertz law.*Poisson"
  )
})
