test_that("what is probably something else is not taken in silence", {
  table <- life_table(truth)
  expect_mortmix_error(fit_mixture(setNames(table$dx, 0:110)[31:111]), "may or may not be its ages")
  expect_mortmix_error(
    fit_mixture(data.frame(age = 0:110, dx = 1, exposure = 9)), "name it `deaths`"
  )
  expect_mortmix_error(fit_mixture(data.frame(age = 0:110, mx = 1000 * table$mx)), "per 1,000")
  expect_mortmix_warning(fit_mixture(table$lx), "looks like survivors")
  expect_mortmix_warning(fit_series(cbind(table$lx)), "looks like survivors")
})
