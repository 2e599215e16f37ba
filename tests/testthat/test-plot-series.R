skip_if_not_installed("ggplot2")
data <- withr::with_seed(1, rbind(
  cbind(sex = "male", noisy_years(2000:2003)), cbind(sex = "female", noisy_years(2000:2003))
))
series <- fit_series(data, by = "sex")
frame <- as.data.frame(series)

test_that("trends and stacks show the series' own numbers", {
  drawn <- expect_drawn(series, terms = c("mode_adult", "lambda_M"))
  expect_equal(drawn$y, c(frame$mode_adult, unname(coef(series, "direct")[, "lambda_M"])))
  drawn <- expect_drawn(series, type = "e0")
  expect_equal(drawn$y[drawn$group == "adult"], frame$e0)
  expect_setequal(as.character(drawn$group), c("infant", "premature", "adult"))
  drawn <- expect_drawn(series, type = "shares")
  expect_equal(drawn$y[drawn$group == "adult"], rep(1, 8))
  expect_identical(nrow(expect_drawn(series, type = "residuals")), 800L)
  expect_mortmix_error(plot(series, terms = "height"), "`terms`")
})

test_that("tables can be picked, and failed ones leave a gap", {
  drawn <- expect_drawn(series, type = "deaths", which = list(year = c(2000, 2003), sex = "male"))
  expect_identical(levels(drawn$panel), c("2000", "2003"))
  for (type in c("survival", "curves", "rates")) expect_drawn(series, type = type)
  broken <- suppressWarnings(fit_series(within(data, deaths[150] <- NA), by = "sex"))
  for (type in c("parameters", "e0", "residuals")) expect_drawn(broken, type = type)
  expect_drawn(fit_series(subset(data, year == 2000), NULL, "sex"))
  expect_mortmix_error(plot(series, which = list(year = 1)), "nothing to plot")
})

test_that("a bootstrap draws its bands, and the device's settings are put back", {
  replicates <- withr::with_seed(1, bootstrap_fit(series, 50))
  drawn <- expect_drawn(replicates, terms = "e0")
  expect_true(all(drawn$y0[drawn$geom == "band"] < frame$e0))
  men <- expect_drawn(replicates, terms = "e0", which = list(sex = "male"))
  expect_equal(men$y[men$geom == "line"], frame$e0[frame$sex == "male"])
  withr::local_pdf(NULL)
  before <- par(c("mfrow", "mar", "oma", "cex"))
  plot(series)
  expect_identical(par(names(before)), before)
})

test_that("panels can be laid out, and a constant term still has an axis", {
  expect_drawn(series, ncol = 2)
  layout <- ggplot2::ggplot_build(ggplot2::autoplot(series, ncol = 2))$layout$layout
  expect_identical(max(layout$COL), 2L)
  expect_mortmix_error(plot(series, ncol = 0), "`ncol`")
  expect_drawn(series, terms = c("mode_infant", "mean_infant"))
})

test_that("tables with no time are named on the axis, and stacked as bars", {
  groups <- fit_series(subset(data, year == 2000), NULL, "sex")
  expect_identical(series_figure(groups, "parameters", "e0", NULL)$x_names, c("female", "male"))
  bars <- expect_drawn(groups, type = "e0")
  expect_equal(bars$y[bars$geom == "bars" & bars$group == "adult"], as.data.frame(groups)$e0)
})

test_that("shared parameters get no panel unless they are asked for", {
  series <- fit_series(falling_counts(2001:2003, noise = FALSE), shared = TRUE)
  panels <- series_figure(series, "parameters", NULL, NULL)$panels
  expect_identical(panels, term_label(c("eta", "alpha", "mu_M", "sigma_M")))
  expect_identical(series_figure(series, "parameters", "mu_m", NULL)$ylab, term_label("mu_m"))
})
