standard <- c(mu_m = 50, sigma_m = 14, gamma_m = -0.5, sigma_M = 10, gamma_M = -0.5)

standard_deaths <- function(alpha = 0.2, mu_M = 78, age = 0:110) {
  exact_deaths(c(eta = 0.02, alpha = alpha, mu_M = mu_M, standard), age)
}

# Nearly a quarter of all deaths are added at ages 20 to 29.
war_deaths <- function() standard_deaths() + 0.03 * (0:110 %in% 20:29)

test_that("the standard's values never change", {
  three <- fit_mixture(exact_deaths(), shared = "world")
  expect_identical(coef(three)[names(standard)], standard)
  four <- fit_mixture(exact_deaths(), model = "four_part", shared = "world")
  held <- c(kappa_I = 1, nu_A = 22, kappa_A = 4, standard)
  expect_identical(coef(four)[four$lower == four$upper], held)
})

test_that("the standard recovers its own weights, from single and from wide classes", {
  for (age in list(0:110, c(0, 1, seq(5, 85, 5)))) {
    fit <- fit_mixture(standard_deaths(0.8, 70, age), age, shared = "world")
    expect_relative(coef(fit)[c("eta", "alpha", "mu_M")], c(0.02, 0.8, 70), 0.002)
    expect_false(fit$unsuited)
  }
})

test_that("a table has the same results alone and in any series", {
  tables <- varied_tables(NULL)
  for (model in c("three_part", "four_part")) {
    series <- fit_series(tables, model = model, shared = "world")
    alone <- fit_mixture(tables[tables$year == 2003, ], model = model, shared = "world")
    fields <- c("coefficients", "loglik", "survival_gap", "unsuited")
    expect_identical(extract_fit(series, year = 2003)[fields], alone[fields])
    few <- fit_series(tables[tables$year > 2002, ], model = model, shared = series)
    expect_identical(as.data.frame(few), as.data.frame(subset(series, year > 2002)))
  }
})

test_that("update() keeps the standard, and takes that of another model", {
  tables <- varied_tables(NULL)
  fit <- fit_mixture(exact_deaths(), shared = "world")
  four <- fit_mixture(exact_deaths(), model = "four_part", shared = "world")
  expect_identical(coef(expect_silent(update(fit, model = "four_part"))), coef(four))
  expect_false(under_standard(update(fit, shared = NULL)))
  series <- update(fit_series(tables, shared = "world")[1:3], smooth = TRUE)
  expect_identical(unlist(series$shared$values)[names(standard)], standard)
  expect_equal(unique(coef(series)[, "sigma_M"]), 10)
})

test_that("the observed life expectancy is shown, and not the curve's", {
  counts <- falling_counts(2000:2001, noise = FALSE)
  series <- fit_series(counts, shared = "world")
  observed <- subset(life_table(counts, by = "year"), age == 0)$ex
  expect_equal(series$estimates$e0_observed, observed)
  expect_equal(unlist(summary(series)[c("e0_min", "e0_max")]), observed, ignore_attr = TRUE)
  expect_match(printed(series), "world standard.*Quote `e0_observed`")
  expect_match(printed(extract_fit(series, 1)), sprintf("%.2f years in the life", observed[1L]))
  expect_identical(fit_series(counts[counts$age > 9, ])$estimates$e0_observed, c(NA_real_, NA))
})

test_that("a war and a late start are flagged, and chance is not", {
  for (model in c("three_part", "four_part")) {
    expect_mortmix_warning(
      war <- fit_mixture(war_deaths(), model = model, shared = "world"), "unsuited"
    )
    expect_mortmix_warning(mortality_components(war), "unsuited")
  }
  series <- fit_series(cbind(standard_deaths(), war_deaths()), from = "dx", shared = "world")
  expect_identical(table_flags(series), c("", "unsuited"))
  survivors <- 1 - cumsum(war_deaths()) / sum(war_deaths())
  curve <- life_table(coef(series)[2L, ], age = 0:110)$lx[-1L] / 1e5
  expect_close(series$estimates$survival_gap[2L], max(abs(survivors[-111L] - curve)), 0.002)
  expect_mortmix_warning(fit_mixture(standard_deaths()[51:111], 50:110, shared = "world"), "unsui")
  withr::local_seed(1)
  villages <- matrix(rmultinom(100, 30, standard_deaths()), 111L, dimnames = list(0:110, 1:100))
  expect_lt(sum(fit_series(villages, n_deaths = 30, shared = "world")$estimates$unsuited), 3)
})

test_that("the young deaths of a catastrophe are premature, and not adult", {
  deaths <- 0.3 * standard_deaths() + 0.7 * dnorm(0:110, 28, 10)
  expect_mortmix_warning(fit <- fit_mixture(deaths, shared = "world"), "unsuited")
  expect_gt(coef(fit)[["alpha"]], 0.7)
})

test_that("options that the standard overrules are named", {
  counts <- growing_population()
  plain <- fit_mixture(counts, shared = "world")
  for (option in list(list(likelihood = "poisson"), list(lower = c(gamma_m = -0.2)))) {
    expect_mortmix_warning(
      fit <- do.call(fit_mixture, c(list(counts, shared = "world"), option)), names(option)
    )
    expect_identical(coef(fit), coef(plain))
  }
  tables <- varied_tables(NULL)
  expect_mortmix_warning(fit_series(tables, shared = "world", shared_by = "year"), "shared_by")
  expect_mortmix_error(fit_series(tables, law = "siler", shared = "world"), "three_part")
  expect_mortmix_error(fit_mixture(counts, model = "bimodal", shared = "world"), "three_part")
  expect_mortmix_error(fit_series(tables, shared = c("world", "mu_M")), "\"world\" alone")
})

test_that("pools, forecasts and backtests keep the whole standard", {
  pooled <- pool_towns(invented_towns(4L), shared = "world")
  expect_identical(coef(pooled)[3L, names(standard)], standard)
  expect_identical(summary(pooled)$e0, summary(pool_towns(invented_towns(4L)))$e0)
  series <- fit_series(falling_counts(noise = FALSE), shared = "world")
  future <- forecast(series, 5, exclude = 2000)
  expect_false(future$own_shape)
  shares <- subset(as.data.frame(future), term == "share_premature")$estimate
  expect_relative(shares[1L], series$estimates$share_premature[15L], 0.05)
  shape <- estimate_shape(forecastable(series, "series"), list(1:8))[[1L]]
  expect_identical(shape$optima[names(standard), 1L], standard)
})

test_that("France's years of war are flagged, and those of peace are not", {
  counts <- subset(hmd_counts("FRATNP"), sex == "male" & year %in% c(1910, 1915, 1944, 1950, 2015))
  for (model in c("three_part", "four_part")) {
    found <- as.data.frame(fit_series(counts, model = model, shared = "world"))
    expect_equal(found$year[found$unsuited], c(1915, 1944))
  }
})
