test_that("an update is the fit that the changed call would give", {
  counts <- withr::with_seed(1, cbind(year = 2000, sex = "male", noisy_counts()))
  same <- function(updated, direct) {
    expect_equal(updated[c("coefficients", "loglik", "n_deaths", "lower", "upper")], direct[
      c("coefficients", "loglik", "n_deaths", "lower", "upper")
    ])
  }
  options <- list(upper = c(gamma_m = 0.5), infant = "exponential", infant_scale = 0.7, a0 = 0.3)
  direct <- function(...) do.call(fit_mixture, c(list(counts), modifyList(options, list(...))))
  fit <- direct()
  same(update(fit), fit)
  same(update(fit, n_deaths = 900), direct(n_deaths = 900))
  same(update(fit, upper = NULL), direct(upper = NULL))
  same(update(fit, infant_scale = "estimate"), direct(infant_scale = "estimate"))
  two_part <- direct(model = "two_part", infant = NULL, infant_scale = NULL)
  same(update(fit, model = "two_part"), two_part)
  same(update(fit, x = counts[1:91, ]), fit_mixture(
    counts[1:91, ], upper = options$upper, infant = "exponential", infant_scale = 0.7, a0 = 0.3
  ))
  law <- update(fit, law = "gompertz", age_range = c(60, 90))
  same(law, fit_law(counts, "gompertz", age_range = c(60, 90)))
  same(update(law, law = "makeham"), fit_law(counts, "makeham", age_range = c(60, 90)))
  same(update(law, age_range = c(40, 95)), fit_law(counts, "gompertz", age_range = c(40, 95)))
  steered <- fit_mixture(gather_at(exact_deaths(), 70), reference = truth, reference_gap = 3)
  expect_equal(update(steered)$settings[names(steered$settings)], steered$settings)
  expect_mortmix_error(update(fit, . ~ . + age), "Name the arguments")
  expect_mortmix_error(update(fit, modle = "two_part"), "`modle`")
})

test_that("fits from a series and from the first release can be updated, or say why not", {
  saved <- readRDS(test_path("saved", "format-1.rds"))$objects
  for (fit in saved[c("fit", "law", "steered")]) {
    expect_equal(logLik(update(fit)), logLik(fit), tolerance = 1e-7)
  }
  expect_mortmix_error(update(saved$steered, age_range = c(0, 90)), "give the data again")
  expect_mortmix_error(update(extract_fit(saved$series, 1)), "fit_series")
  years <- withr::with_seed(1, noisy_years(2000:2001))
  expect_equal(
    coef(update(extract_fit(fit_series(years), year = 2001), model = "two_part")),
    coef(fit_mixture(years[years$year == 2001, ], model = "two_part"))
  )
})

test_that("`shared = NULL` also drops the bounds that came with it, for any model", {
  table <- exact_deaths()
  for (shared in list("world", c(sigma_m = 14))) {
    fit <- fit_mixture(table, shared = shared)
    expect_equal(update(fit)[c("lower", "upper")], fit[c("lower", "upper")])
    for (model in c("three_part", "bimodal")) {
      fields <- c("coefficients", "lower", "upper")
      free <- fit_mixture(table, model = model)
      expect_equal(update(fit, model = model, shared = NULL)[fields], free[fields])
    }
  }
  expect_mortmix_error(update(fit_mixture(table, shared = "world"), model = "bimodal"), "shared")
})
