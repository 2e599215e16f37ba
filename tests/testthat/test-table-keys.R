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

test_that("a key cannot pass for a result, and no keys leave no empty brackets", {
  data <- withr::with_seed(1, noisy_years(2000))
  expect_mortmix_error(fit_series(cbind(data, e0 = "a"), by = "e0"), "`e0` has the name of")
  series <- fit_series(cbind(data, estimate = "a"), by = "estimate")
  expect_mortmix_error(tidy(series), "`estimate` has the name of")
  data$deaths[5] <- -1
  expect_mortmix_warning(failed <- fit_series(data, time = NULL), "The first: ")
  expect_mortmix_error(extract_fit(failed), "The table could not")
})
