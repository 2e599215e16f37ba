skip_if_not_installed("ggplot2")

test_that("a fan shows the forecast's own numbers, and rates those of its last table", {
  future <- couple_forecast()
  drawn <- expect_drawn(future)
  expect_equal(drawn$y[drawn$geom == "line"], e0_of(future)$estimate)
  expect_equal(drawn$y[drawn$geom == "band"], e0_of(future)$upper_95)
  expect_equal(drawn$y0[drawn$geom == "inner_band"], e0_of(future)$lower_80)
  drawn <- expect_drawn(future, terms = c("mode_adult", "e0"), which = list(sex = "male"))
  expect_identical(nlevels(drawn$panel), 2L)
  drawn <- expect_drawn(future, type = "rates")
  expect_equal(drawn$y[drawn$geom == "line"], subset(life_table(future), year == 2029)$mx)
  expect_mortmix_error(plot(future, terms = "height"), "`terms`")
})

test_that("a single population's forecast and backtest are drawn", {
  series <- fit_series(withr::with_seed(1, falling_counts(2000:2009)))
  expect_drawn(forecast(series, h = 1, level = 90))
  test <- backtest(series, 2006, h = 3)
  drawn <- expect_drawn(test)
  expect_equal(drawn$y[1:18], as.data.frame(test)$e0_error)
})

test_that("a forecast's measures are drawn over its time, whatever that is called", {
  future <- couple_forecast()
  future$time <- "season"
  expect_identical(lifespan_figure(lifespan_summary(future), "ex")$xlab, "Season")
})
