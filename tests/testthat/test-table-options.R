test_that("the options of a table are checked, and a sex may be spelt in any usual way", {
  expect_identical(table_options(sex = factor("Women"))$sex, "female")
  expect_mortmix_error(table_options(sex = "unknown"), "`sex` must be")
  expect_mortmix_error(table_options(a0 = 1.5), "`a0` must be one finite number")
  expect_mortmix_error(table_options(from = "ex"), "`from` must be")
  expect_mortmix_error(check_age_range(c(80, 30)), "two increasing numbers")
})
