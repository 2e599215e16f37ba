ages <- c(0, 20, 60)
first <- data.frame(age = ages, qx = c(0.1, 0.2, 1), ax = c(5, 25, 15))
second <- data.frame(age = ages, qx = c(0.05, 0.1, 1), ax = c(4, 30, 20))
better <- replace(truth, c("eta", "alpha", "mu_M"), c(0.004, 0.03, 83))
by_part <- function(gap) c(tapply(gap$contribution, gap[[3L]], sum))

test_that("the split by age is Arriaga's, worked by hand in both directions", {
  # Survivors are 1, 0.9, 0.72 and 1, 0.95, 0.855. Years lived by one who enters a class are 18.5,
  # 37, 15 and 19.2, 39, 20, so life expectancies are 62.6, 49, 15 and 73.35, 57, 20.
  forward <- c(19.2 - 18.5 + (0.95 - 0.9) * 57, 0.9 * (39 - 37 + (0.9 - 0.8) * 20), 0.72 * 5)
  back <- c(18.5 - 19.2 + (0.9 - 0.95) * 49, 0.95 * (37 - 39 + (0.8 - 0.9) * 15), 0.855 * -5)
  gap <- decompose_gap(first, second)
  expect_equal(gap$age, ages)
  expect_close(gap$contribution, (forward - back) / 2, 1e-12)
  expect_match(printed(gap), "from 62.60 to 73.35, a gap of 10.75")
})

test_that("every measure's contributions sum to its gap, and change sign with the order", {
  withr::local_seed(1)
  abridged <- life_table(better, age = c(0, 1, seq(5, 85, 5)))
  pairs <- list(
    list(truth, better), list(noisy_counts(2000), noisy_counts(2000, better)),
    list(noisy_counts(), abridged), list(truth, abridged)
  )
  for (pair in pairs) {
    for (measure in c("ex", "median", "sd", "iqr", "e_dagger", "entropy", "gini")) {
      age <- sample(c(0, 0, 15, 65), 1L)
      gap <- decompose_gap(pair[[1L]], pair[[2L]], measure = measure, age = age)
      ends <- vapply(pair, function(x) lifespan_summary(x, age)[[measure]], 1)
      expect_close(sum(gap$contribution), diff(ends), 1e-9)
      back <- decompose_gap(pair[[2L]], pair[[1L]], measure = measure, age = age)
      expect_close(back$contribution, -gap$contribution, 1e-9)
    }
  }
})

test_that("a gap between fits goes to the component that differs", {
  gap <- decompose_gap(truth, better)
  expect_close(sum(gap$contribution), life_expectancy(better) - life_expectancy(truth), 1e-9)
  for (change in list(c(infant = "eta"), c(premature = "alpha"), c(adult = "mu_M"))) {
    parts <- by_part(decompose_gap(truth, replace(truth, change, better[change])))
    expect_close(parts[[names(change)]] / sum(parts), 1, 0.03)
  }
  expect_equal(decompose_gap(truth, truth)$contribution, numeric(333))
  wide <- decompose_gap(truth, better, breaks = c(15, 60))
  expect_equal(unique(wide$age), c(0, 15, 60))
  expect_equal(by_part(wide), by_part(gap))
  older <- replace(better, "mu_m", 58)
  expect_mortmix_warning(decompose_gap(truth, older), "not comparable")
})

test_that("fits of any model and likelihood keep their own life expectancies", {
  tables <- withr::with_seed(1, list(noisy_counts(), noisy_counts(par = better)))
  wide <- c(mu_m = 30, sigma_m = 25, gamma_m = 0, alpha = 0.1)
  fitters <- list(
    function(x) fit_mixture(x, model = "four_part"),
    function(x) fit_mixture(x, likelihood = "poisson", lower = wide, upper = wide),
    function(x) fit_law(x, "heligman_pollard"),
    function(x) fit_law(x, "gompertz_exponential", age_range = c(70, 99))
  )
  parts <- lapply(fitters, function(fitter) {
    fits <- lapply(tables, fitter)
    gap <- suppressWarnings(decompose_gap(fits[[1L]], fits[[2L]]))
    expect_close(sum(gap$contribution), diff(sapply(fits, life_expectancy, gap$age[1L])), 1e-8)
    unique(gap[["component"]])
  })
  expect_identical(parts[[1L]], c("infant", "accident", "premature", "adult"))
  expect_identical(parts[3:4], list(NULL, c("premature", "senescent")))
  expect_mortmix_warning(decompose_gap(fitters[[1L]](tables[[1L]]), truth), "different models")
})

causes_with <- function(injury, disease) {
  age <- c(0, 1, seq(5, 100, 5))
  rates <- cbind(injury = injury * 4e-4, disease = disease * gompertz(age + 2.5))
  deaths <- data.frame(age = age, cause = rep(colnames(rates), each = 22), mx = c(rates))
  cause_table(deaths, life_table(data.frame(age = age, mx = rowSums(rates))))
}

test_that("causes share a class as the gaps in their rates do, also where these cancel", {
  base <- causes_with(1, 1)
  gap <- subset(decompose_gap(base, causes_with(0.5, 0.8)), age == 40)
  rates <- c(disease = 0.2 * gompertz(42.5), injury = 0.5 * 4e-4)
  expect_close(proportions(gap$contribution), proportions(rates)[gap$cause], 1e-3)

  # At 40-44 the total rate stays as it is.
  offset <- subset(decompose_gap(base, causes_with(1 + rates[[1L]] / 4e-4, 0.8)), age == 40)
  expect_relative(offset$contribution, c(1, -1) * gap$contribution[1L], 0.05)
  expect_mortmix_error(decompose_gap(base, subset(base, cause == "injury")), "all causes")
  expect_mortmix_error(decompose_gap(base, truth), "components and the other causes")
})

test_that("tables with different ages meet in common classes, or are refused with the reason", {
  single <- life_table(truth)
  abridged <- life_table(better, age = c(0, 1, seq(5, 85, 5)))
  regrouped <- decompose_gap(life_table(truth, age = abridged$age), abridged)
  expect_close(decompose_gap(single, abridged)$contribution, regrouped$contribution, 1e-9)
  late <- life_table(better, age = 25:110)
  expect_mortmix_error(decompose_gap(single, late), "different ages \\(0 and 25\\)")
  gap <- decompose_gap(single, late, age = 25)
  expect_close(sum(gap$contribution), late$ex[1] - single$ex[26], 1e-9)
  expect_mortmix_error(decompose_gap(single, abridged, age = 62), "`y`.*starts at age 62")
  expect_mortmix_error(decompose_gap(single, abridged, breaks = 62), "starts at age 62")
  expect_mortmix_error(decompose_gap(single, abridged, measure = "mode"), "`measure` must be")
})

test_that("many tables are compared pair by pair", {
  counts <- two_populations()
  men <- subset(counts, sex == "male")
  women <- subset(counts, sex == "female")
  gap <- decompose_gap(counts, between = list(sex = c("male", "female")))
  expect_named(gap, c("year", "age", "width", "contribution"))
  one <- decompose_gap(subset(men, year == 2001), subset(women, year == 2001))
  expect_equal(gap$contribution[gap$year == 2001], one$contribution)
  expect_equal(decompose_gap(men, women, by = "year"), gap)
  expect_mortmix_warning(decompose_gap(men, subset(women, year > 2000), by = "year"), "1 of 5")
  expect_mortmix_error(decompose_gap(men, women), "several tables, which differ in `year`")
  expect_mortmix_error(decompose_gap(counts, between = list(year = c(2000, 1990))), "1990")
  expect_mortmix_error(decompose_gap(men), "Give either")

  series <- fit_series(counts, by = "sex")
  change <- suppressWarnings(decompose_gap(series, between = list(year = c(2000, 2002))))
  e0 <- subset(life_table(counts, by = c("sex", "year")), age == 0)$ex
  expect_close(tapply(change$contribution, change$sex, sum), e0[c(3, 6)] - e0[c(1, 4)], 1e-8)
})

test_that("a long gap prints its first rows in plain numbers, and the totals of all", {
  gap <- decompose_gap(truth, better)
  lines <- utils::capture.output(print(gap))
  expect_lt(length(lines), 25L)
  expect_false(any(grepl("e-[0-9]", lines)))
  expect_match(printed(gap), "12 of 333 rows")
  adult <- sum(gap$contribution[gap$component == "adult"])
  expect_match(lines[length(lines)], as.character(signif(adult, 3L)), fixed = TRUE)
})

test_that("the print has the totals of each pair, to two decimals", {
  gap <- decompose_gap(truth, better, breaks = c(0, 60))
  sums <- c(rowsum(gap$contribution, gap$component, reorder = FALSE), sum(gap$contribution))
  expect_match(printed(gap), paste("adult total", paste(sprintf("%.2f", sums), collapse = " ")))
  towns <- cbind(town = rep(1:21, each = 3L), rbind(second, first[rep(1:3, 20L), ]))
  text <- printed(decompose_gap(cbind(town = 0, first), towns, by = "town"))
  expect_match(text, "first 20 of 21 pairs: town total 1 10.75 2 0.00 .* 20 0.00$")
})

test_that("a value of `between` that no table has is refused with those that there are", {
  years <- cbind(year = rep(c(1985, 2000), each = 3L), rbind(first, second))
  expect_mortmix_error(
    decompose_gap(years, between = list(year = c("1985-1990", "2000-2005"))),
    "1985-1990. Its values include 1985 and 2000"
  )
})
