test_that("a subset of a free series is the series of those tables", {
  counts <- withr::with_seed(1, falling_couple(2000:2003))
  series <- fit_series(counts, by = "sex")
  men <- fit_series(subset(counts, sex == "male" & year > 2000), by = "sex")
  first <- 2001
  for (part in list(
    subset(series, sex == "male" & year >= first), series[8:6], series[-(1:5)], tail(series, 3),
    series[1:8 > 5]
  )) {
    expect_identical(as.data.frame(part), as.data.frame(men))
    expect_identical(life_table(part), life_table(men))
    expect_identical(summary(part), summary(men))
  }
  expect_identical(head(series, -6), series[1:2])
  expect_identical(series[], series)
  expect_identical(series[c("keys", "by")], list(keys = series$keys, by = "sex"))
  expect_named(series[sapply(series, is.data.frame)], c("keys", "estimates"))
  for (bad in list(9, c(1, 1), c(-1, 2), NA, c(TRUE, FALSE), list(1))) {
    expect_mortmix_error(series[bad], "`i` must be")
  }
  expect_mortmix_error(series[1, ], "one index")
  expect_mortmix_error(subset(series, year > 2050), "No table")
  expect_mortmix_error(subset(series, age > 50), "`sex`, `year`.*age")
})

test_that("tables keep what they learnt from those that are left out", {
  counts <- withr::with_seed(1, falling_couple(2000:2003))
  series <- fit_series(
    counts, by = "sex", shared = TRUE, shared_by = "sex", smooth = TRUE, smooth_strength = "auto"
  )
  men <- subset(series, sex == "male")
  expect_identical(coef(men), coef(series)[5:8, ])
  expect_identical(men$shared$values, take_rows(series$shared$values, 2))
  expect_identical(men$smoothing$strength, series$smoothing$strength[2])
  expect_identical(sd(as.data.frame(bootstrap_fit(men, 3))$mu_m), 0)
  expect_mortmix_error(bootstrap_fit(head(men, 2)), "smoothed with others")

  towns <- rbind(cbind(year = 1, invented_towns(4L)), cbind(year = 2, invented_towns(4L, seed = 2)))
  pooled <- pool_towns(towns)
  some <- subset(pooled, year == 2 & town > "T002")
  expect_identical(confint(some, "e65"), take_rows(confint(pooled, "e65"), c(6, 8)))
  expect_identical(residuals(some), residuals(pooled)[c(6, 8)])
  expect_identical(summary(some)$e0, summary(pooled)$e0[2])
})

test_that("update() gives what the changed call would", {
  counts <- withr::with_seed(1, falling_couple(2000:2002))
  counts$size <- counts$year
  same <- function(series, ...) expect_identical(series$estimates, fit_series(...)$estimates)
  series <- fit_series(counts, by = "sex", shared = TRUE, n_deaths = "size", a0 = "coale_demeny")
  same(update(series), counts, by = "sex", shared = TRUE, n_deaths = "size", a0 = "coale_demeny")
  same(update(series, shared = NULL, n_deaths = NULL, a0 = NULL), counts, by = "sex")
  free <- fit_series(counts, by = "sex", lower = c(gamma_m = -0.5), smooth = TRUE)
  law <- update(free, law = "gompertz", age_range = c(50, 90))
  same(law, counts, by = "sex", smooth = TRUE, law = "gompertz", age_range = c(50, 90))
  expect_mortmix_error(update(law, age_range = c(30, 90)), "only the ages from 50 to 90")
  women <- counts[1:303, ]
  same(update(free, x = women, smooth = FALSE), women, by = "sex", lower = c(gamma_m = -0.5))
  rates <- matrix(counts$deaths / counts$exposure, 101, dimnames = list(0:100, letters[1:6]))
  same(
    update(fit_series(rates, NULL, from = "mx", sex = "male"), model = "two_part"),
    rates, NULL, from = "mx", sex = "male", model = "two_part"
  )
  same(update(fit_series(rates, from = "mx"), x = 2 * rates), 2 * rates, from = "mx")
  towns <- invented_towns(4L, breaks = five_years)
  same(update(pool_towns(towns), model = "four_part"), towns, pool = "town", model = "four_part")
  same(update(pool_towns(towns), pool = NULL), towns, NULL, "town")
  expect_mortmix_error(update(free, . ~ .), "no formula")
  expect_mortmix_error(update(replace(free, "arguments", NULL)), "`fit_series\\(\\)` again")
})
