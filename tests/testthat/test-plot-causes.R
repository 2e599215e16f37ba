set.seed(1)
plot_fit <- quick_causes(merge(data.frame(year = 2000:2002), invented_causes()))

figure_of <- function(type, term = "alpha", cause = NULL, which = list(year = 2000)) {
  causes_figure(plot_fit, type, term, cause, which, 0.9)
}

test_that("each cause's fitted curve passes through its deaths", {
  data <- figure_of("deaths", cause = 2:1)$data
  expect_identical(unique(data$panel), c("Cause 2", "Cause 1"))
  own <- split(data[data$panel == "Cause 2", ], ~geom)
  expect_lt(max(abs(stats::approx(own$line$x, own$line$y, own$points$x)$y - own$points$y)), 0.002)
})

test_that("a trend shows the means and intervals of the summary", {
  data <- figure_of(NULL, "mu_m", 3, NULL)$data
  expected <- subset(summary(plot_fit, level = 0.9), variable == "mu_m[3]")
  expect_equal(data$y[data$geom == "line"], expected$mean)
  expect_equal(data$y0[data$geom == "band"], expected$hpd_low)
  shares <- subset(figure_of("trend", "share_premature", 3, NULL)$data, geom == "line")
  expect_equal(shares$y, subset(summary(plot_fit), variable == "alpha[3]")$mean / 4)
})

test_that("every plot is drawn, by both systems", {
  withr::local_pdf(NULL)
  calls <- c(
    list(list(plot_fit), list(plot_fit, terms = "mu_M")),
    lapply(c("deaths", "posterior", "trace"), function(type) {
      list(plot_fit, type, which = list(year = 2001))
    })
  )
  for (call in calls) expect_identical(do.call(plot, call), call[[1L]])
  skip_if_not_installed("ggplot2")
  for (call in calls) {
    expect_s3_class(ggplot2::ggplot_build(do.call(ggplot2::autoplot, call)), "ggplot_built")
  }
})

test_that("bad requests are named", {
  expect_mortmix_error(figure_of("deaths", which = NULL), "shows one table")
  expect_mortmix_error(figure_of("trend"), "several years")
  expect_mortmix_error(figure_of("trace", "beta"), "`terms` must be")
  expect_mortmix_error(figure_of("deaths", cause = 9), "`cause` must be among 1, 2, 3 and 4")
  expect_mortmix_error(figure_of(NULL, which = list(year = 1)), "no table matches")
})
