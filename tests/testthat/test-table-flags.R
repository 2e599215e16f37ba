test_that("flags follow a table into its fit, measures, gaps, forecasts and figures", {
  counts <- falling_counts(2000:2007, noise = FALSE)
  shape <- fit_series(counts, shared = TRUE)
  war <- counts$year == 2003 & counts$age %in% 18:30
  unsuited <- fit_series(transform(counts, deaths = deaths * (1 + 100 * war)), shared = shape)
  to_65 <- cbind(year = 2003, in_classes(counts[counts$year == 2003, ], 0:65))
  short <- rbind(counts[counts$year != 2003, ], to_65)
  hidden <- suppressWarnings(fit_series(short))
  stuck <- fit_series(counts)
  stuck$estimates$status[4] <- "The fit did not converge."
  stuck$results[[4]]$optima["converged", 1] <- 0
  cases <- list(unsuited = unsuited, "hidden mode" = hidden, "not converged" = stuck)
  for (flag in names(cases)) {
    series <- cases[[flag]]
    fit <- extract_fit(series, year = 2003)
    expect_match(printed(fit), sub("hidden mode", "adult mode", sub("ed$", "", flag)))
    for (x in list(series, fit)) {
      expect_mortmix_warning(life_expectancy(x), flag)
      expect_mortmix_warning(lifespans <- lifespan_summary(x), flag)
      expect_mortmix_warning(gap <- decompose_gap(x, life_table(truth)), flag)
      for (result in list(lifespans, head(gap), life_table(x), goodness_of_fit(x))) {
        expect_match(attr(result, "notes"), flag, all = FALSE)
      }
      for (result in list(x, lifespans, gap, goodness_of_fit(x))) {
        expect_match(ggplot2::autoplot(result)$labels$x, flag)
      }
    }
    expect_mortmix_warning(mortality_components(fit), flag)
    expect_mortmix_warning(years_gained(fit, coef(fit)), flag)
    expect_mortmix_warning(predict(series, 0), "The first is 2003")
    expect_true("flagged" %in% expect_drawn(series)$group)
    expect_no_warning(lifespan_summary(subset(series, year > 2003)))
    future <- forecast(series, h = 2)
    expect_match(printed(future), flag)
    expect_match(ggplot2::autoplot(future)$labels$x, flag)
  }
})

test_that("a table that fails is missing everywhere", {
  counts <- falling_counts(2000:2002, noise = FALSE)
  counts$deaths[150] <- -1
  series <- suppressWarnings(fit_series(counts))
  of_2001 <- function(frame, column) frame[[column]][frame$year == 2001]
  values <- suppressWarnings(c(
    life_expectancy(series)[2], coef(series)[2, ], deviance(series)[2],
    of_2001(life_table(series), "ex"), of_2001(lifespan_summary(series), "ex"),
    of_2001(predict(series, 0:1), "estimate"), of_2001(glance(series), "e0"),
    of_2001(augment(series), ".fitted")
  ))
  expect_identical(unname(is.na(values)), rep(TRUE, 16))
  expect_mortmix_error(AIC(series), "subset")
})

test_that("every result of a table that was cut says so", {
  counts <- falling_counts(2000:2006, noise = FALSE)
  cut <- counts[counts$age < 90, ]
  whole <- life_table(truth)
  series <- fit_series(cut)
  future <- forecast(series, h = 2)
  pooled <- fit_series(transform(cut, town = year, year = NULL), pool = "town")
  for (x in list(series, future, pooled, extract_fit(series, 1))) {
    for (result in list(x, life_table(x), lifespan_summary(x), decompose_gap(x, whole))) {
      expect_match(printed(result), "cut at age 90")
    }
  }
  expect_match(printed(backtest(series, 2005, 1)), "cut at age 90")
  five_classes <- in_classes(cut[cut$year == 2000 & cut$age >= 65, ], seq(65, 85, 5))
  expect_match(printed(life_table(five_classes)), "cut at age 90")
  expect_match(printed(lifespan_summary(cut)), "cut at age 90.* 7 tables")
})
