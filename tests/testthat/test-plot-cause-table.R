plot_men <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
plot_table <- cause_table(
  data.frame(age = seq(0, 95, 5), cause = rep(1:3, each = 20), deaths = rep(c(1, 1, 2), each = 20)),
  life_table(plot_men),
  single_ages = TRUE
)

test_that("causes are added up as shares of all deaths, also after subset()", {
  data <- cause_table_figure(subset(plot_table, cause < 3), fit_mixture(plot_men), NULL)$data
  expect_equal(data$y[data$geom == "points"], life_table(plot_men)$dx[1:95] / 2e5)
  expect_identical(unique(data$group), c("premature", "Causes 1 and 2"))
})

test_that("both systems draw it, and a bad fit is named", {
  skip_if_not_installed("ggplot2")
  expect_drawn(plot_table, cause = 1)
  expect_mortmix_error(plot(plot_table, fit = 1), "`fit` must come from")
})
