test_that("years of 100,000 deaths are smoothed alike under both weights", {
  tables <- withr::with_seed(1, varied_tables(1e5))
  smoothed <- function(...) coef(fit_series(tables, smooth = TRUE, n_deaths = 1e5, ...))
  expect_close(smoothed(smooth_weights = "deaths"), smoothed(), 0.01)
})

test_that("weighing by a tenth of the deaths is smoothing ten times as strongly", {
  tables <- withr::with_seed(2, varied_tables(1e4))
  smoothed <- function(...) coef(fit_series(tables, smooth = TRUE, n_deaths = 1e4, ...))
  expect_close(smoothed(smooth_weights = "deaths"), smoothed(smooth_strength = 10), 0.05)
})

test_that("the chosen strength follows how much the truth moves, and lowers the error", {
  withr::local_seed(3)
  means <- cbind(calm = 78 + 0.02 * (1:30), rough = 78 + cumsum(rnorm(30, sd = 1.5)))
  tables <- do.call(rbind, lapply(seq_along(means), function(i) {
    counts <- noisy_counts(1500, replace(truth, "mu_M", means[i]))
    cbind(place = colnames(means)[col(means)[i]], year = row(means)[i], counts)
  }))
  fitted <- function(...) fit_series(tables, by = "place", shared = truth[3:5], ...)
  chosen <- fitted(smooth = TRUE, smooth_strength = "auto")
  strengths <- as.data.frame(chosen)$smooth_strength[c(1, 31)]
  expect_gt(strengths[1L], 10 * strengths[2L])
  errors <- function(series) colMeans(abs(coef(series)[, "mu_M"] - means))
  expect_lt(errors(chosen)[["calm"]], 0.5 * errors(fitted())[["calm"]])
  expect_match(printed(chosen), "by their deaths with strength .* to .*\\(chosen\\)")
  expect_false(any(as.data.frame(bootstrap_fit(chosen, 2))$failed))
})

test_that("weights that cannot be had are refused", {
  tables <- varied_tables(n = NULL)
  expect_mortmix_error(fit_series(tables, smooth = TRUE, smooth_strength = "auto"), "`n_deaths`")
  expect_mortmix_error(fit_series(tables, smooth_weights = "deaths"), "need `smooth = TRUE`")
  expect_mortmix_error(
    fit_series(tables, smooth = TRUE, smooth_strength = "auto", smooth_weights = "equal"),
    "leave out `smooth_weights`"
  )
})

test_that("years that share a flat ridge of the likelihood are smoothed to convergence", {
  counties <- utils::read.csv(data_file("areas", "SWE_counties_2006-2015.csv"))
  counts <- counties[counties$region == "Skane" & counties$year >= 2008, -1L]
  for (model in list(list(model = "four_part"), list(law = "siler"))) {
    series <- do.call(fit_series, c(list(counts, by = "sex", smooth = TRUE), model))
    expect_identical(as.data.frame(series)$status, rep("ok", 16L))
  }
})
