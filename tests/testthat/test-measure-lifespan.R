measures <- c("ex", "median", "mode", "sd", "iqr", "e_dagger", "entropy", "gini")
measured <- function(x, ..., which = measures) unlist(lifespan_summary(x, ...)[which])

test_that("exponential lifetimes have their closed forms, in any classes and from any age", {
  rate <- 0.04
  exact <- c(1, log(2), 0, 1, log(3), 1, rate, rate / 2) / rate
  for (age in list(0:110, c(0, 1, seq(5, 85, 5)), c(0, 30))) {
    width <- diff(c(age, Inf))
    ax <- ifelse(is.finite(width), 1 / rate - width / expm1(rate * width), 1 / rate)
    table <- data.frame(age = age, mx = rate, ax = ax)
    expect_close(measured(table), exact, 1e-8)
    expect_close(measured(table, age = 30), exact + c(0, 30, 30, 0, 0, 0, 0, 0), 1e-8)
  }
})

test_that("uniform lifetimes have their closed forms", {
  table <- data.frame(age = seq(0, 100, 10), qx = c(1 / 10:1, 1), ax = 5)
  exact <- c(50, 50, 100 / sqrt(12), 50, 25, 1 / 2, 1 / 3)
  expect_close(measured(table, which = measures[-3]), exact, 1e-4)
})

test_that("a mixture's measures agree with quadrature and with its closed forms", {
  alive <- function(x) pmortmix(x, truth, lower.tail = FALSE) / pmortmix(30, truth, FALSE)
  over <- function(f) quadrature(f, 30, 125)
  ex <- over(alive)
  disparity <- over(function(x) -alive(x) * log(alive(x)))
  quantile <- function(p) uniroot(function(x) 1 - alive(x) - p, c(30, 120), tol = 1e-12)$root
  exact <- c(
    ex, quantile(0.5),
    optimize(plain_density, c(60, 100), truth, maximum = TRUE, tol = 1e-9)$maximum,
    sqrt(over(function(x) 2 * (x - 30) * alive(x)) - ex^2), quantile(0.75) - quantile(0.25),
    disparity, disparity / ex, 1 - over(function(x) alive(x)^2) / ex
  )
  expect_close(measured(truth, age = 30), exact, 1e-5)
  expect_close(measured(truth, age = 30)[-3], exact[-3], 1e-8)

  wide <- replace(truth, c("alpha", "mu_m", "sigma_m", "gamma_m"), c(0.3, 30, 25, -0.9))
  closed <- c(
    life_expectancy(wide), qmortmix(0.5, wide),
    sqrt(attr(mortality_components(wide), "indices")[["variance"]])
  )
  expect_close(measured(wide, which = c("ex", "median", "sd")), closed, 1e-8)
})

test_that("a law's mode and median are Gompertz's", {
  fit <- fit_law(exact_counts(gompertz), "gompertz")
  level <- gompertz(40)
  exact <- 40 + c(log1p(0.1 * log(2) / level), log(0.1 / level)) / 0.1
  expect_close(measured(fit, age = 40, which = c("median", "mode")), exact, 1e-3)
  expect_mortmix_warning(lifespan_summary(fit), "no ages below 40")
})

test_that("a table's measures are near those of the curve it came from", {
  exact <- measured(truth)
  expect_relative(measured(life_table(truth)), exact, 1e-3)
  abridged <- life_table(truth, age = c(0, 1, seq(5, 85, 5)))
  expect_relative(measured(abridged), exact, 0.015)
  expect_match(printed(lifespan_summary(abridged)), "fall in an open class")
})

test_that("many tables come behind their keys, and one that fails has NA", {
  counts <- two_populations()
  long <- lifespan_summary(counts, age = c(65, 0))
  expect_named(long, c("sex", "year", "age", measures))
  one <- subset(counts, sex == "male" & year == 2001)
  row <- subset(long, sex == "male" & year == 2001 & age == 65)
  expect_equal(unlist(row[measures]), measured(one, 65))
  expect_equal(lifespan_summary(life_table(counts, by = c("sex", "year")), c(65, 0)), long)

  counts$deaths[counts$sex == "male" & counts$year == 2001] <- NA
  series <- suppressWarnings(fit_series(counts, by = "sex"))
  expect_mortmix_warning(summary <- lifespan_summary(series), "1 of 6 tables.*male, 2001")
  expect_equal(summary$ex, replace(long$ex[long$age == 0], 5, NA), tolerance = 1e-9)
})

test_that("ages that a table does not have, and an unknown end, are refused", {
  abridged <- life_table(truth, age = c(15, 40, 65))
  expect_mortmix_error(lifespan_summary(abridged), "starts at age 15")
  expect_mortmix_error(lifespan_summary(abridged, 50), "None of its classes starts at age 50")
  expect_mortmix_error(lifespan_summary(abridged, NA), "`age` must be")
  cut_short <- life_table(truth)[1:60, c("age", "width", "qx")]
  expect_mortmix_error(lifespan_summary(cut_short), "at age 60 is not known")
})
