test_that("a matrix is read by its names, and rates are not taken for deaths", {
  tables <- withr::with_seed(1, replicate(3, noisy_deaths()))
  dimnames(tables) <- list(c(0:109, "110+"), c(1990, 1980, 2000))
  series <- fit_series(tables)
  expect_identical(as.data.frame(series)$year, c(1980L, 1990L, 2000L))
  expect_identical(coef(series)["1990", ], coef(fit_mixture(tables[, 1])))
  rates <- cbind(life_table(truth)$mx, life_table(truth)$mx)
  expect_mortmix_error(fit_series(rates), "looks like rates")
  expect_equal(coef(fit_series(rates, from = "mx"))[1, ], truth, tolerance = 0.01)
})

test_that("keys keep their names, types and text", {
  data <- withr::with_seed(1, noisy_years(2000:2001))
  groups <- transform(data, year = NULL, Group = factor(year, labels = c("007", "5% {x}")))
  expect_identical(
    as.data.frame(fit_series(groups, NULL, "Group"))$Group, factor(c("007", "5% {x}"))
  )
  periods <- transform(data, year = NULL, Year = paste0(year, "-", year + 1))
  expect_identical(
    unname(coef(fit_series(periods, smooth = TRUE))), unname(coef(fit_series(data, smooth = TRUE)))
  )
  sizes <- transform(data, size = year - 1000)
  expect_identical(as.data.frame(fit_series(sizes, n_deaths = "size"))$n_deaths, c(1000, 1001))
  expect_identical(nrow(as.data.frame(fit_series(data[1:101, ], time = NULL))), 1L)
})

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
