test_that("a reference steers a hidden tail, and leaves a complete table alone", {
  withr::local_seed(1)
  deaths <- noisy_deaths()
  earlier <- replace(truth, "mu_M", 75)
  steered <- expect_silent(
    fit_mixture(gather_at(deaths, 65), reference = earlier, n_deaths = 50000)
  )
  expect_close(life_expectancy(steered), life_expectancy(truth), 0.4)
  expect_equal(
    coef(fit_mixture(deaths, reference = earlier)), coef(fit_mixture(deaths)), tolerance = 1e-3
  )
  expect_equal(steered$loglik, sum(gather_at(deaths, 65) * log(fitted(steered))))
})

test_that("the penalty is the one that the help states", {
  withr::local_seed(1)
  deaths <- gather_at(noisy_deaths(), 70)
  fit <- fit_mixture(deaths, reference = truth, reference_strength = 2)
  working <- function(par) c(qlogis(par[2]), par[c(3:5, 7:8)])
  distance <- (working(coef(fit)) - working(truth)) / c(0.025, 0.25, 1, 0.025, 0.04, 0.004)
  expect_equal(local_optima(fit)$penalty[1], deaths[71] / sum(deaths) * sum(distance^2))
})

test_that("intervals hold the drift from the reference, whatever the number of deaths", {
  deaths <- gather_at(exact_deaths(), 65)
  width <- function(gap, interval = confint) {
    fit <- fit_mixture(deaths, reference = truth, n_deaths = 1e9, reference_gap = gap)
    diff(suppressWarnings(interval(fit))["e0", ])[[1]]
  }
  expect_gt(width(10), 1)
  expect_equal(width(40), 2 * width(10), tolerance = 1e-3)
  withr::local_seed(1)
  expect_equal(width(10, function(fit) confint(bootstrap_fit(fit))), width(10), tolerance = 0.15)
})

test_that("a series gives its latest earlier table of the same population", {
  withr::local_seed(1)
  data <- rbind(
    cbind(sex = "male", noisy_years(1990:1993)), cbind(sex = "female", noisy_years(1990:1993))
  )
  series <- fit_series(data, by = "sex")
  target <- subset(data, sex == "male" & year == 1993 & age < 70)
  target$open <- FALSE
  steered <- fit_mixture(target, reference = series)
  expected <- fit_mixture(target, reference = extract_fit(series, sex = "male", year = 1992))
  expect_identical(coef(steered), coef(expected))
  expect_identical(steered$settings$reference_gap, 1)
  later <- transform(subset(data, age < 70), year = year + 10, open = FALSE)
  expect_identical(
    coef(extract_fit(fit_series(later, by = "sex", reference = series), sex = "male", year = 2001)),
    coef(fit_mixture(subset(later, sex == "male" & year == 2001), reference = series))
  )
  expect_mortmix_error(
    fit_mixture(transform(target, year = 1980), reference = series), "before 1980"
  )
  expect_mortmix_error(fit_mixture(target[-1], reference = series), "several populations")
  expect_mortmix_error(fit_mixture(target, model = "bimodal", reference = truth), "same model")
})

test_that("sixty real tables are completed from those of ten years earlier", {
  cases <- expand.grid(
    year = seq(1960, 2015, 5), stringsAsFactors = FALSE,
    name = c("SWE.mltper", "SWE.fltper", "USA.mltper", "USA.fltper", "FRATNP.mltper")
  )
  for (open_age in c(75, 65)) {
    results <- mapply(function(name, year) {
      table <- hmd_year(name, year)
      reference <- fit_mixture(hmd_year(name, year - 10))
      fit <- fit_mixture(gather_at(table$dx, open_age), reference = reference, n_deaths = 1e5)
      c(fit$e0, suppressWarnings(confint(fit, "e0"))) - table$ex[1]
    }, cases$name, cases$year)
    expect_lte(median(abs(results[1, ])), if (open_age == 75) 0.15 else 0.35)
    expect_lte(quantile(abs(results[1, ]), 0.9), if (open_age == 75) 0.4 else 0.8)
    expect_gte(mean(results[2, ] < 0 & results[3, ] > 0), 0.85)
    expect_lt(median(results[3, ] - results[2, ]), 3)
  }
})

test_that("a reference whose own tail is unknown, or of another sex, is not used in silence", {
  withr::local_seed(1)
  data <- transform(noisy_years(1990:1992), open = age == 100, sex = "male")
  data <- data[data$year == 1990 | data$age < 65, ]
  series <- suppressWarnings(fit_series(data))
  target <- data[data$year == 1992, ]
  expect_identical(fit_mixture(target, reference = series)$settings$reference_gap, 2)
  expect_mortmix_warning(
    fit_mixture(target, reference = extract_fit(series, 2)), "not determined either"
  )
  women <- transform(target, sex = "female")
  expect_mortmix_warning(fit_mixture(women, reference = extract_fit(series, 1)), "another sex")
  expect_mortmix_warning(
    fit_mixture(women, reference = fit_series(data[1:101, ], by = "sex")), "another sex"
  )
})

test_that("years may be factors, text, periods or dates, and no later table is taken", {
  data <- withr::with_seed(1, noisy_years(seq(1980, 1995, 5)))
  target <- transform(subset(data, year == 1990 & age < 70), open = FALSE)
  expected <- fit_mixture(target, reference = fit_mixture(subset(data, year == 1985)))
  forms <- list(
    factor, as.character, function(year) paste0(year, "-", year + 4),
    function(year) paste0(year, "-", year + 5), function(year) paste0(year, "/", (year + 2) %% 100),
    function(year) as.Date(paste0(year, "-07-01")), function(year) paste0(year, "-01-01"),
    function(year) as.POSIXct(paste0(year, "-12-31"), tz = "UTC"), function(year) paste0("Y", year)
  )
  for (form in forms) {
    series <- fit_series(transform(data, year = form(year)))
    fit <- fit_mixture(transform(target, year = form(year)), reference = series)
    expect_equal(fit$settings$reference, expected$settings$reference)
    expect_close(fit$settings$reference_gap, 5, 0.01)
    mixed <- fit_mixture(transform(target, year = form(year)), reference = fit_series(data))
    expect_equal(mixed$settings$reference, expected$settings$reference)
  }
  periods <- fit_series(transform(data, year = paste0(year, "-", year + 4)))
  inside <- fit_mixture(transform(target, year = 1992), reference = periods)
  expect_equal(inside$settings$reference, expected$settings$reference)
  expect_mortmix_error(fit_mixture(transform(target, year = "now"), reference = periods), "no year")
})

test_that("the drift grows when the seen ages have moved far", {
  width <- function(mean) {
    reference <- replace(truth, "mu_M", mean)
    fit <- fit_mixture(gather_at(exact_deaths(), 65), reference = reference, n_deaths = 1e9)
    diff(suppressWarnings(confint(fit, "e0"))[1, ])[[1]]
  }
  expect_equal(width(77.5), width(78), tolerance = 0.01)
  expect_gt(width(73), 1.5 * width(78))
})

test_that("Eastern European men, cut at 65, are held by their intervals", {
  for (country in c("HUN", "RUS")) {
    men <- subset(hmd_counts(country), sex == "male")
    tables <- split(men, men$year)
    covered <- vapply(seq(1970, 2014, 3), function(year) {
      full <- life_table(tables[[paste(year)]])
      reference <- fit_mixture(tables[[paste(year - 10)]])
      fit <- fit_mixture(gather_at(full$dx, 65), reference = reference, n_deaths = 1e5)
      prod(suppressWarnings(confint(fit, "e0")) - full$ex[1]) < 0
    }, TRUE)
    expect_gte(mean(covered), 0.85)
  }
})

test_that("a four-part fit's adult mean does not run off behind a large premature component", {
  women <- subset(hmd_counts("ESP"), sex == "female")
  full <- life_table(subset(women, year == 2005))
  reference <- fit_mixture(subset(women, year == 1995), model = "four_part")
  fit <- fit_mixture(gather_at(full$dx, 65), model = "four_part", reference = reference)
  expect_close(fit$e0, full$ex[1], 1.5)
})

test_that("the print says how far away the reference is", {
  away <- function(gap) {
    printed(fit_mixture(life_table(truth), reference = truth, reference_gap = gap))
  }
  expect_match(away(1), "1 year away")
  expect_match(away(2), "2 years away")
})
