test_that("each table's labels are read beside its own, and cut at its own ages", {
  rates <- function(area, age) data.frame(area, age, mx = 0.01 * seq_along(age))
  thirds <- rates("a", c("0", "1-3", "4-6", "7-9", "over 9"))
  singles <- rates("b", c(0:8, "over 9"))[1:9, ]
  both <- life_table(rbind(thirds, singles), by = "area")
  expect_identical(both$ex[both$area == "a"], life_table(thirds)$ex)

  counts <- falling_counts(2000, noise = FALSE)[c("age", "deaths", "exposure")]
  areas <- rbind(cbind(area = "a", counts), cbind(area = "b", in_classes(counts, five_years)))
  series <- fit_series(areas, NULL, "area", law = "gompertz", age_range = c(50, 82))
  for (area in c("a", "b")) {
    alone <- fit_law(areas[areas$area == area, ], "gompertz", age_range = c(50, 82))
    expect_identical(coef(series)[area, ], coef(alone))
  }
  expect_mortmix_warning(
    fit_series(areas, NULL, "area", law = "gompertz", age_range = c(91, 100)), "left out.*\\(b\\)"
  )
})
