test_that("missing and forgotten keys are named", {
  data <- withr::with_seed(1, noisy_years(2000:2001))
  expect_mortmix_error(fit_series(data, by = "country"), "`by` names `country`")
  expect_mortmix_error(fit_series(data[-1]), "time = NULL")
  expect_mortmix_error(fit_series(transform(data, n = age + 1), n_deaths = "n"), "varies within")
  expect_mortmix_error(fit_series(within(data, year[3] <- NA)), "value in every row")
  expect_mortmix_error(
    fit_series(rbind(cbind(data, sex = "f"), cbind(data, sex = "m"))), "`sex`.*Add that to `by`"
  )
  expect_mortmix_error(fit_series(data, time = NULL, smooth = TRUE), "needs a `time`")
})

test_that("Lexis triangles are named as such", {
  halves <- data.frame(year = 2000, age = rep(0:100, each = 2), deaths = 1, exposure = 50)
  halves$cohort <- halves$year - halves$age - 0:1
  expect_mortmix_error(life_table(halves), "Lexis triangles.*exposure = TRUE")
  expect_mortmix_error(fit_series(halves), "Lexis triangles")
})

test_that("a column of triangles is never advised as a key", {
  halves <- data.frame(age = rep(0:100, each = 2), Lexis = c("TL", "TU"), exposure = 5e3)
  halves$deaths <- 5e3 * (1e-3 + 3e-5 * exp(0.1 * halves$age))
  expect_mortmix_error(life_table(halves), "`Lexis` splits each age into Lexis triangles. Sum")
  expect_warning(life_table(halves, by = "Lexis"), "only half")
  summed <- stats::aggregate(deaths ~ age + exposure, halves, sum)
  expect_equal(life_table(quietly(read_life_table(local_frame(halves))))$ex, life_table(summed)$ex)
})
