test_that("divergences, poor mixing, rival modes and piling are warned of", {
  set.seed(4)
  x <- invented_causes()
  expect_match(warnings_of(fit_causes(x, draws = 20)), "mix poorly")
  expect_match(warnings_of(fit_causes(x, draws = 200, target_accept = 0.05)), "diverged")
  narrow <- cause_priors(sigma_M = c(upper = 7))
  expect_match(warnings_of(fit <- fit_causes(x, priors = narrow, draws = 200)), "sigma_M at 7")
  expect_true(subset(summary(fit), term == "sigma_M")$at_limit)
  expect_false(subset(summary(fit), term == "mu_M")$at_limit)

  # With the same priors for both components, they can change places.
  alike <- cause_priors(
    alpha = c(0, 1), mu_m = c(70, -Inf, Inf), sd_mu = c(19, 21), mu_M = c(mean = 70, sd = 20),
    sigma_M = c(0, 20), gamma_m = c(0, -0.9, 0.9), sd_gamma = c(0.9, 1.1),
    gamma_M = c(0, 1, 0, -0.9, 0.9)
  )
  swapped <- quiet_causes(subset(x, cause == 1), priors = alike, draws = 300)
  expect_match(paste(cause_remarks(swapped), collapse = " "), "has several modes")
})

test_that("infant deaths, for which the model has no component, are warned of", {
  set.seed(5)
  x <- invented_causes()
  with_infants <- function(dx) rbind(data.frame(age = 0, cause = 1:4, dx = dx), x)
  problems <- function(x) paste(cause_problems(quick_causes(x)), collapse = " ")
  expect_match(problems(with_infants(100)), "no infant component")
  expect_no_match(problems(with_infants(0)), "no infant component")
})
