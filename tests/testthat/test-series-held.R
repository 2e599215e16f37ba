test_that("an earlier series holds its values in a series and in one fit, as equal bounds do", {
  tables <- withr::with_seed(1, varied_tables())
  earlier <- fit_series(tables[tables$year <= 2003, ], shared = TRUE)
  values <- unlist(earlier$shared$values)
  last <- tables[tables$year == 2006, ]
  bounded <- coef(fit_mixture(last, lower = values, upper = values))
  expect_close(coef(fit_series(tables, shared = earlier))["2006", ], bounded, 1e-5)
  expect_close(coef(fit_series(tables, shared = values))["2006", ], bounded, 1e-5)
  expect_close(coef(fit_mixture(last, shared = earlier)), bounded, 1e-5)
  expect_close(coef(fit_series(tables, shared = earlier))[1:3, ], coef(earlier), 1e-4)
})

test_that("each new table takes the values of its own group", {
  tables <- two_populations()
  earlier <- fit_series(tables, by = "sex", shared = TRUE, shared_by = "sex")
  renamed <- transform(tables[tables$year == 2002, ], sex = ifelse(sex == "male", "Men", "Women"))
  series <- fit_series(renamed, by = "sex", shared = earlier)
  expect_identical(unname(coef(series)[, "mu_m"]), rev(earlier$shared$values$mu_m))
  men <- tables[tables$year == 2002 & tables$sex == "male", ]
  expect_identical(coef(fit_mixture(men, shared = earlier))[["mu_m"]], coef(series)[[1L, "mu_m"]])

  expect_mortmix_error(fit_mixture(men[-1L], shared = earlier), "values for each `sex`")
  men$sex <- "total"
  expect_mortmix_error(fit_mixture(men, shared = earlier), "no values for total")
})

test_that("a `shared` with no values to hold is refused", {
  tables <- varied_tables(n = NULL)
  expect_mortmix_error(fit_series(tables, shared = fit_series(tables)), "shares no parameters")
  shared <- fit_series(tables, shared = TRUE)
  expect_mortmix_error(fit_series(tables, shared = shared, model = "two_part"), "both the same")
  expect_mortmix_error(fit_series(tables, shared = c(sigma_m = -1)), "must be positive")
  expect_mortmix_error(fit_mixture(exact_deaths(), shared = TRUE), "must be a series")
})
