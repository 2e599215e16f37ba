test_that("each variable has its own position in a point, one cause after another", {
  variables <- cause_variables(c("x", "y"))
  expect_identical(variables$variable[order(variables$position)], c(
    paste0(c("alpha", "mu_m", "sigma_m", "gamma_m"), rep(c("[x]", "[y]"), each = 4L)),
    "sd_mu", "sd_gamma", "mu_M", "sigma_M", "gamma_M"
  ))
})
