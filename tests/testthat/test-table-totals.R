test_that("an area that is the total of the others does not count twice", {
  towns <- invented_towns(6L, breaks = five_years)
  expected <- as.data.frame(pool_towns(towns))
  total <- in_classes(towns, five_years)
  for (sum in list(
    cbind(town = "Total", total), cbind(town = "Ruritania", total),
    cbind(town = "All", in_classes(towns, five_years[1:17])),
    cbind(town = "Totalt", transform(total, deaths = 2 * deaths, exposure = 2 * exposure))
  )) {
    expect_mortmix_warning(pooled <- pool_towns(rbind(towns, sum)), paste0(sum$town[1], ".*total"))
    expect_identical(as.data.frame(pooled), expected)
  }
  north <- cbind(town = "North", in_classes(towns[towns$town < "T004", ], five_years))
  expect_mortmix_warning(pool_towns(rbind(towns, north, cbind(town = "Total", total))), "subtotals")
  expect_no_warning(pool_towns(transform(towns, town = match(town, unique(town)) - 1)))
})
