test_that("the readers' words for the sexes hold everywhere", {
  expect_identical(
    standard_sex(c("kvinnor", "M\u00e4n", "Vrouwen", "mannen", "FMLE", "MLE", "Totalt", "Oman")),
    c(rep(c("female", "male"), 3), "total", NA)
  )
  expect_false(any(grepl("[][?*+|\\\\()]", names(sex_words()))))
  expect_false(anyDuplicated(unique(data.frame(names(sex_words()), sex_words()))[[1]]) > 0)
  expect_identical(
    stated_sex(c("Smoothed by Kannisto MLE", "Women, MLE fit", "MLE")), c(NA, "female", "male")
  )
})

test_that("the sexes' forecasts do not cross, however they are written", {
  counts <- falling_couple(2000:2009, noise = FALSE, men_pace = 2)
  future <- function(labels, name = "sex") {
    data <- replace(counts, "sex", list(labels[match(counts$sex, c("female", "male"))]))
    names(data)[1] <- name
    e0 <- life_expectancy(subset(forecast(fit_series(data, by = name), h = 80), year == 2089))
    unname(e0[paste0(labels, ", 2089"), ])
  }
  expected <- future(c("female", "male"))
  expect_gt(expected[1], expected[2])
  expect_equal(future(c("kvinnor", "m\u00e4n"), "k\u00f6n"), expected, tolerance = 1e-6)
  expect_equal(future(c("vrouwen", "mannen")), expected, tolerance = 1e-6)
  for (codes in list(2:1, 0:1, c("\uc5ec", "\ub0a8"))) {
    expect_mortmix_warning(found <- future(codes), "sexes are codes.*taken for the women")
    expect_close(found, expected, 0.01)
  }
  coded <- transform(counts, sex = match(sex, c("male", "female")))
  expect_match(printed(fit_series(coded, by = "sex")), "sexes are the codes 1 and 2")
  expect_match(attr(life_table(coded, by = c("sex", "year")), "notes")[1], "codes 1 and 2")
})
