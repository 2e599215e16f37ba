test_that("a series answers for each table what its fit would", {
  series <- fit_series(withr::with_seed(1, falling_counts(2000:2002)))
  fits <- lapply(1:3, function(row) extract_fit(series, row))
  stacked <- function(of, ...) do.call(rbind, lapply(fits, of, ...))
  expect_identical(glance(series)[-1], stacked(glance))
  expect_identical(augment(series)[-1], stacked(augment))
  expect_identical(
    predict(series, 65, "ex", level = 95)[-1], stacked(predict, 65, "ex", level = 0.95)
  )
  expect_identical(predict(series, "60-64", "qx")$estimate, c(stacked(predict, "60-64", "qx")))
  expect_equal(c(AIC(series), nobs(series)), c(sum(stacked(AIC)), sum(stacked(nobs))))
  shared <- update(series, shared = TRUE)
  expect_equal(AIC(series, shared)$df, c(24, 16))
  poisson <- update(series, likelihood = "poisson")
  expect_warning(expect_mortmix_warning(AIC(series, poisson), "Poisson"), "number of observations")
  expect_mortmix_error(predict(series, newdata = data.frame(year = 2000, age = 1)), "subset")
})

test_that("`level` may be a share or in per cent", {
  counts <- withr::with_seed(1, falling_counts(2000))
  fit <- fit_mixture(counts)
  replicates <- withr::with_seed(1, bootstrap_fit(fit, 20))
  pooled <- pool_towns(invented_towns(3L, breaks = five_years))
  for (x in list(fit, replicates, pooled, couple_forecast())) {
    expect_identical(confint(x, "e0", level = 90), confint(x, "e0", level = 0.9))
  }
  for (x in list(counts, fit, pooled, couple_forecast())) {
    expect_identical(life_table(x, level = 95), life_table(x, level = 0.95))
  }
  expect_identical(tidy(fit, TRUE, 95), tidy(fit, TRUE))
  expect_identical(check_levels(c(0.8, 95)), c(80, 95))
  expect_mortmix_error(confint(fit, level = 2), "0.95 or 95")
})

test_that("no argument is ignored in silence", {
  counts <- falling_counts(2000:2001, noise = FALSE)
  series <- fit_series(counts)
  expect_mortmix_warning(life_table(series, sex = "male"), "`sex` is ignored.*subset")
  expect_mortmix_warning(fit_series(counts, smooth_strength = 3), "`smooth_strength` is ignored")
  expect_mortmix_warning(pool_towns(invented_towns(3L), shared = FALSE), "`shared` is ignored")
  expect_mortmix_warning(fit_series(counts, reference_gap = 5), "`reference_gap` is ignored")
  expect_mortmix_warning(life_table(counts[1:101, ], births = 1e6), "`births` is ignored")
  expect_mortmix_warning(predict(series[1], 60, "ex", width = 5), "`width` is ignored")
  expect_mortmix_warning(ggplot2::autoplot(series, "e0", "alpha"), "`terms` is ignored")
  expect_mortmix_warning(as.data.frame(series, level = 0.9), "Unused argument: `level`")
  expect_mortmix_warning(summary(couple_forecast(), level = 50), "Unused argument: `level`")
  expect_mortmix_error(nobs(series, level = 0.9), "Unused argument: `level`")
  expect_no_warning(data.frame(series))
})
