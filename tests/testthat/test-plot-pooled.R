towns <- invented_towns(40L, breaks = five_years)
pooled <- pool_towns(towns)
figure_of <- function(series = pooled, type = "ranks", terms = NULL, which = NULL, ends = NULL) {
  pooled_figure(series, type, terms, which, 0.95, ends)
}

test_that("areas are ranked with their intervals, and the names stand by the right ones", {
  found <- as.data.frame(pooled)[order(pooled$estimates$e0), ]
  figure <- figure_of()
  ranges <- figure$data[figure$data$geom == "ranges", ]
  expect_equal(ranges[c("x0", "x")], found[c("e0_lower", "e0_upper")], ignore_attr = TRUE)
  expect_equal(figure$y_names$label, found$town[figure$y_names$y])
  expect_equal(range(figure$y_names$y), c(1, 40))
  expect_lte(nrow(figure$y_names), 30L)
  expect_equal(figure_of(ends = 3L)$y_names$label, found$town[c(1:3, 38:40)])
})

test_that("of several years the last is ranked, unless another is picked", {
  few <- towns[towns$town < "T004", ]
  years <- pool_towns(rbind(cbind(few, year = 2000), cbind(few, year = 2001)))
  expect_equal(figure_of(years)$panels, "2001")
  expect_equal(figure_of(years, which = list(year = 2000))$panels, "2000")
})

test_that("every type is drawn, by both systems", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  for (type in c("ranks", "rates", "parameters", "e0", "shares")) {
    picked <- list(town = c("T001", "T002"))
    expect_invisible(plot(pooled, type, which = picked))
    expect_s3_class(ggplot2::ggplotGrob(ggplot2::autoplot(pooled, type, which = picked)), "gtable")
  }
  expect_mortmix_error(plot(pooled, "rates"), "at most 30")
  expect_mortmix_error(plot(pooled, terms = "height"), "`terms` must be among")
})

test_that("the ranking has the pool's line", {
  line_of <- function(term) with(figure_of(terms = term)$data, unique(x[geom == "rule"]))
  expect_equal(line_of("e0"), summary(pooled)$e0)
  expect_equal(line_of("mu_M"), stats::median(pooled$estimates$mu_M))
})

test_that("among many areas, the pool's line stands out from their grey intervals", {
  many <- pool_towns(invented_towns(101L, breaks = five_years))
  line <- subset(figure_of(many)$data, geom == "line")
  expect_equal(line$x, rep(summary(many)$e0, 2L))
  expect_equal(fixed_colours[[line$group[1L]]], "#000000")
  expect_false("observed" %in% figure_of(many, ends = 5L)$data$group)
})

test_that("a ranking explains its outliers, and names the flags of the mixtures that it shows", {
  expect_no_match(figure_of()$xlab, "outliers")
  pooled$estimates$outlier[1L] <- TRUE
  pooled$estimates$unsuited[2L] <- TRUE
  expect_match(figure_of(pooled)$xlab, "red: outliers")
  expect_null(figure_of(pooled)[["flags"]])
  expect_equal(figure_of(pooled, terms = "share_premature")$flags, "flagged: unsuited")
})
