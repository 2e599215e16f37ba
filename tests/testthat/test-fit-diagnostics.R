test_that("bounds, cliffs and close local optima are put into words", {
  expect_no_match(printed(fit_mixture(exact_deaths())), "bound|cliff|optimum")
  bounded <- fit_mixture(exact_deaths(replace(truth, "mu_M", 92), 0:120))
  expect_match(printed(bounded), "mu_M is on its upper bound \\(90\\); `upper`")
  expect_true(local_optima(bounded)$on_bound[1])
  cliff <- fit_mixture(exact_deaths(replace(truth, c("mu_m", "gamma_m"), c(50, -0.9))))
  expect_match(printed(cliff), "ends in a cliff")
  expect_true(local_optima(cliff)$cliff[1])
  weak <- fit_mixture(withr::with_seed(1, noisy_deaths(1e5, replace(truth, "alpha", 0))))
  expect_match(printed(weak), "local optimum is close")
})

test_that("each listed optimum is one, and they come best first", {
  deaths <- withr::with_seed(1, noisy_deaths(3000, replace(truth, "alpha", 0.01)))
  optima <- local_optima(fit_mixture(deaths))
  expect_gt(nrow(optima), 1)
  expect_false(is.unsorted(-optima$loglik))
  for (i in seq_len(nrow(optima))) {
    expect_close(
      fit_mixture(deaths, start = optima[i, ])$loglik, optima$loglik[i], 1e-4
    )
  }
})

test_that("deaths below age 0 are told of when they move life expectancy", {
  wide <- replace(truth, c("alpha", "mu_m", "sigma_m", "gamma_m"), c(0.4, 25, 15, 0))
  fit <- fit_mixture(exact_deaths(wide), lower = wide, upper = wide)
  below <- 100 * 0.99 * 0.4 * pnorm(0, 25, 15)
  expect_match(
    printed(fit), sprintf("%.1f%% of deaths below age 0.*e0 is %.2f", below, life_table(fit)$ex[1])
  )
  expect_no_match(printed(fit_mixture(exact_deaths())), "below age 0")
})

test_that("a hazard that falls at old ages is flagged", {
  outliving <- replace(truth, c("mu_m", "sigma_m", "gamma_m"), c(50, 20, 0.9))
  hazard <- hmortmix(90:109, outliving)
  expect_lt(hazard[20L], 0.5 * max(hazard))
  fit <- fit_mixture(exact_deaths(outliving))
  expect_true(fit$falling_hazard)
  expect_match(printed(fit), "hazard falls between ages 90 and 109")
  rising <- fit_mixture(exact_deaths(replace(truth, "gamma_m", -0.3)))
  expect_false(rising$falling_hazard)
  expect_false(grepl("hazard falls", printed(rising)))
})
