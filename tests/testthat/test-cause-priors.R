test_that("the defaults are the published priors, and the women's differ in one limit", {
  men <- cause_priors()
  expect_identical(men$mu_m, c(mean = 60, lower = -Inf, upper = 75))
  expect_identical(men$gamma_M[c("xi", "omega", "lambda")], c(xi = -1, omega = 0.5, lambda = 1))
  expect_identical(cause_priors("female"), cause_priors(mu_m = c(upper = 80)))
  expect_identical(cause_priors("F"), cause_priors("female"))
  expect_output(print(men), "mu_m +normal \\(mean = 60, sd = sd_mu\\) from -Inf to 75")
})

test_that("a prior is changed by name or as a whole", {
  priors <- cause_priors(mu_M = c(sd = 5L, mean = 80L), sigma_M = c(1, 15))
  expect_identical(priors$mu_M, c(mean = 80, sd = 5, lower = -Inf, upper = Inf))
  expect_identical(priors$sigma_M, c(lower = 1, upper = 15))
  expect_identical(priors$alpha, cause_priors()$alpha)
})

test_that("impossible priors are refused", {
  expect_mortmix_error(cause_priors("total"), "`sex` must be")
  expect_mortmix_error(cause_priors(beta = 1), "Unused argument: `beta`")
  expect_mortmix_error(cause_priors(alpha = 0.5), "names among `lower` and `upper`")
  expect_mortmix_error(cause_priors(mu_m = c(sd = 2)), "names among `mean`")
  expect_mortmix_error(cause_priors(alpha = c(upper = NA_real_)), "missing value")
  expect_mortmix_error(cause_priors(alpha = c(0.5, 0.2)), "`lower` below `upper`")
  expect_mortmix_error(cause_priors(alpha = c(0, 2)), "from 0 to 1")
  expect_mortmix_error(cause_priors(sigma_m = c(0, Inf)), "from 0 to 1000")
  expect_mortmix_error(cause_priors(gamma_M = c(lower = -1)), "from -0.995")
  expect_mortmix_error(cause_priors(mu_M = c(sd = 0)), "above 0")
  expect_mortmix_error(cause_priors(mu_m = c(mean = 76)), "below 75")
  edited <- cause_priors()
  edited$sd_mu[["upper"]] <- -1
  expect_mortmix_error(fit_causes(invented_causes(), priors = edited), "`sd_mu` must have")
})
