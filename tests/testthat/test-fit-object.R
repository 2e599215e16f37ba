test_that("what needs the number of deaths asks for it", {
  fit <- fit_mixture(1e5 * exact_deaths())
  for (method in list(vcov, confint, simulate, bootstrap_fit, premature_test)) {
    expect_mortmix_error(method(fit), "`n_deaths`")
  }
  expect_identical(nobs(fit), NA_real_)
})

test_that("the survivors of an unfinished cohort count towards its size", {
  deaths <- 20000 * exact_deaths()[1:90]
  fit <- fit_mixture(data.frame(age = 0:89, deaths = deaths), births = 20000)
  expect_equal(nobs(fit), 20000)
  expect_equal(coef(fit), truth, tolerance = 1e-4)
})
