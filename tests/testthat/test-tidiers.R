test_that("the tidy forms repeat the fit's own numbers", {
  fit <- fit_mixture(withr::with_seed(1, noisy_deaths()), n_deaths = 50000)
  tidied <- tidy(fit, conf.int = TRUE)
  expect_identical(setNames(tidied$estimate, tidied$term), coef(fit))
  expect_equal(tidied$conf.high, unname(confint(fit)[1:8, 2]))
  expect_equal(glance(fit)[c("AIC", "nobs")], data.frame(AIC = AIC(fit), nobs = 50000))
  expect_equal(with(augment(fit), sum(abs(observed - .fitted))), glance(fit)$error)
  expect_true(all(is.na(tidy(fit_mixture(exact_deaths()))$std.error)))
})
