# A series is measured by its observed life tables, which the fits only split.

held_shape <- c(mu_m = 45, sigma_m = 15, gamma_m = 0, sigma_M = 10, gamma_M = -0.6)
sexes <- list(sex = c("male", "female"))

couple_counts <- function(breaks = 0:100) {
  counts <- withr::with_seed(1, falling_couple(2000:2001))
  counts$age <- breaks[findInterval(counts$age, breaks)]
  aggregate(cbind(deaths, exposure) ~ age + sex + year, counts, sum)
}

# The share of each class's fitted deaths that is premature, by quadrature.
premature_shares <- function(fit, limits) {
  par <- coef(fit)
  premature <- function(x) (1 - par[[1]]) * par[[2]] * plain_density(x, replace(par, 1:2, 0:1))
  mapply(head(limits, -1), limits[-1], FUN = function(from, to) {
    if (from >= 85) 0 else
      quadrature(premature, from, to) / quadrature(function(x) plain_density(x, par), from, to)
  })
}

test_that("the totals of a series are those of its observed life tables", {
  for (breaks in list(0:100, five_years)) {
    counts <- couple_counts(breaks)
    for (series in list(
      fit_series(counts, by = "sex", shared = held_shape),
      fit_series(counts, by = "sex", model = "four_part", shared = TRUE, smooth = TRUE),
      fit_series(counts, by = "sex", law = "makeham")
    )) {
      lifespans <- suppressWarnings(lifespan_summary(series, c(0, 65)))
      expect_equal(tidy(lifespans), tidy(lifespan_summary(counts, c(0, 65), by = c("sex", "year"))))
      for (measure in c("ex", "gini")) {
        gap <- suppressWarnings(decompose_gap(series, between = sexes, measure = measure))
        observed <- decompose_gap(counts, between = sexes, measure = measure)
        by_age <- rowsum(gap$contribution, key_ids(gap[c("year", "age")]))
        expect_close(by_age, observed$contribution, 1e-10)
      }
    }
  }
  tables <- life_table(couple_counts(), by = c("sex", "year"))
  tables$dx <- round(tables$dx)
  expect_equal(lifespan_summary(fit_series(tables, by = "sex"))$ex, lifespan_summary(tables)$ex)
})

test_that("each observed rate is split as causes are, in the proportions of the fit", {
  counts <- subset(couple_counts(five_years), year == 2000)
  series <- fit_series(counts, by = "sex", shared = held_shape)
  sides <- lapply(c(male = "male", female = "female"), function(one) {
    own <- counts[counts$sex == one, ]
    fit <- fit_mixture(own, shared = held_shape)
    share <- premature_shares(fit, c(five_years, 200))
    life <- life_table(own)
    causes <- data.frame(
      age = five_years, sex = one, cause = rep(c("premature", "rest"), each = length(share)),
      dx = life$dx * c(share, 1 - share)
    )
    list(fit = fit, causes = causes, life = life, share = share)
  })
  gap <- decompose_gap(series, between = sexes)
  by_cause <- decompose_gap(sides$male$causes, sides$female$causes)
  expect_close(
    gap$contribution[gap$component == "premature"],
    by_cause$contribution[by_cause$cause == "premature"], 0.002
  )
  expect_identical(gap$contribution, decompose_gap(sides$male$fit, sides$female$fit)$contribution)

  rates <- with(sides, male$life$mx * (1 - male$share) + female$life$mx * female$share)
  gain <- years_gained(series[2], series[1])
  expect_equal(gain$e0, sides$male$life$ex[1])
  expect_close(gain$e0_counterfactual, first_ex(rates, "male", age = five_years, from = "mx"), 0.01)
  expect_identical(years_gained(sides$male$fit, sides$female$fit), gain)
  expect_identical(years_gained(series, series)$gain, c(0, 0))
  expect_mortmix_error(years_gained(series, counts), "`standard` has no premature component")
})

test_that("a series is measured at any age, also inside its classes and before them", {
  counts <- couple_counts(five_years)
  series <- fit_series(counts, by = "sex", shared = held_shape)
  single <- lifespan_summary(couple_counts(), c(0, 62, 93), by = c("sex", "year"))
  inside <- lifespan_summary(series, c(0, 62, 93))
  expect_close(inside$ex, single$ex, 0.5)
  expect_identical(inside$mode[inside$age == 0], lifespan_summary(series)$mode)
  total <- function(...) sum(decompose_gap(series, between = sexes, ...)$contribution)
  expect_equal(total(breaks = c(0, 18, 67, 97)), total())
  expect_equal(total(age = 62), sum(c(1, 1, -1, -1) * inside$ex[inside$age == 62]))
  late <- fit_series(counts[counts$age >= 30, ], by = "sex", shared = held_shape)
  expect_mortmix_warning(at_birth <- lifespan_summary(late), "no ages below 30")
  expect_equal(at_birth$ex, c(life_expectancy(late)))
})

test_that("the areas of a gap's bars are its contributions", {
  gap <- decompose_gap(fit_series(couple_counts(five_years), by = "sex")[1], life_table(truth))
  bars <- subset(expect_drawn(gap), geom == "bars")
  expect_equal(((bars$x - bars$x0) * (bars$y - bars$y0))[order(bars$x0)], gap$contribution)
})

test_that("a curve meets a curve, a law goes on past its data, and a reference completes a table", {
  counts <- subset(couple_counts(), sex == "male")
  series <- fit_series(counts, shared = "world")
  fit <- extract_fit(series, 1)
  expect_identical(years_gained(fit, coef(fit))$gain, 0)
  expect_close(years_gained(series[1], coef(fit))$gain, 0, 1e-9)
  expect_close(decompose_gap(fit, coef(fit))$contribution, 0, 1e-9)
  expect_identical(update(fit, shared = NULL)$upper, fit_mixture(exact_deaths())$upper)

  law <- fit_series(counts, law = "kannisto", age_range = c(80, 95))
  for (age in c(100, 115)) {
    expect_close(lifespan_summary(law, age)$ex, life_expectancy(law, age), 1e-4)
  }
  short <- subset(couple_counts(0:75), sex == "male")
  steered <- fit_series(short, shared = "world", reference = fit)
  expect_equal(as.data.frame(steered)$e0_observed, lifespan_summary(steered)$ex)
  expect_match(printed(extract_fit(steered, 1)), decimals(lifespan_summary(steered)$ex[1], 2L))
})
