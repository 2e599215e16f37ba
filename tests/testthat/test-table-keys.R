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
