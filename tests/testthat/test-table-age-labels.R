test_that("numbers pass through, and bare labels have no width", {
  expected <- list(age = c(5, 0, 1), width = rep(NA_real_, 3))
  expect_identical(parse_ages(c(5L, 0L, 1L)), expected)
  expect_identical(parse_ages(c(" 5", "0.0", "1 year")), expected)
  expect_identical(parse_ages(factor(c("5", "0", "1"))), expected)
  expect_identical(parse_ages(character()), list(age = double(), width = double()))
})

test_that("open classes and first classes are read in their usual spellings", {
  open <- c(
    "85+", "85 +", "85 and over", "85 years and over", "85 OR OLDER", "85 e oltre", "Y_GE85",
    "85 e pi\u00f9", "85 ans et plus", "85 y m\u00e1s", "\u226585", ">=85", "85plus", "[85,Inf)"
  )
  for (label in open) expect_identical(parse_ages(label), list(age = 85, width = Inf))
  for (label in c("<1", "< 1 year", "under 1", "Less than 1 year", "Y_LT1", "[0,1)")) {
    expect_identical(parse_ages(label), list(age = 0, width = 1))
  }
  expect_identical(parse_ages(c("Y5", "Y10-14"))$width, c(1, 5))
  expect_identical(parse_ages(c("80-84", "over 85"))$age, c(80, 85))
  expect_identical(parse_ages(c("85", "over 85"))$age, c(85, 86))
})

test_that("the set of labels settles whether an upper limit is included", {
  width <- function(...) parse_ages(c(...))$width
  expect_identical(width("0-1", "1\u20132", "2-3", "3-4"), c(1, 1, 1, 1))
  expect_identical(width("5 to 9", "0", "10-14", "1-4"), c(5, NA, 5, 4))
  expect_identical(width("0-1", "1-5", "5-10", "10+"), c(1, 4, 5, Inf))
  expect_identical(width("0-1", "1-4", "5-9"), c(1, 4, 5))
  expect_identical(width("0-1", "2-4", "5-9"), c(2, 3, 5))
  expect_identical(width("1-4", "5-9", "3-4", "4-5", "5-6"), c(4, 5, 1, 1, 1))
  expect_identical(width("20-30"), NA_real_)
})

test_that("unmarked UTF-8 is read in the C locale", {
  withr::local_locale(c(LC_CTYPE = "C"))
  label <- rawToChar(as.raw(c(0x31, 0xe2, 0x80, 0x93, 0x34)))
  expect_identical(parse_ages(label), list(age = 1, width = 4))
})

test_that("what is not an age is named", {
  expect_mortmix_error(parse_ages(c("0", "Total"), "x$Age"), "`x\\$Age`.*\"Total\" in row 2")
  for (label in c("", "9-5", "-1", "<0", "1,000", "04-Jan", "3 months")) {
    expect_mortmix_error(parse_ages(label), "not an age")
  }
  expect_mortmix_error(parse_ages(c("0", NA)), "missing.*row 2")
  expect_mortmix_error(parse_ages(c(0, NA)), "missing.*row 2")
  expect_mortmix_error(parse_ages(list(1)), "numbers, text or a factor")
})

test_that("an open class over an age starts after it, if another class holds that age", {
  for (label in c(">84", "over 84", "Over 84 years", "older than 84", "plus de 84 ans", "84<")) {
    expected <- list(age = c(70, 75, 80, 85), width = c(5, 5, 5, Inf))
    expect_identical(parse_ages(c("70-74", "75-79", "80-84", label)), expected)
    expect_identical(parse_ages(c("75", "80", label))$age, c(75, 80, 85))
  }
  rates <- data.frame(age = c("70-74", "75-79", "80-84", ">84"), mx = c(0.02, 0.035, 0.06, 0.16))
  expect_equal(life_table(rates)$ex[1], 15.77, tolerance = 1e-3)
  expect_identical(parse_ages(c("0-14", "15-64", "over 64"))$age, c(0, 15, 65))
  expect_identical(parse_ages(c("76-80", "81-85", "over 85"))$age, c(76, 81, 86))
  expect_identical(parse_ages(c("75-80", "80-85", "over 85"))$age, c(75, 80, 85))
  expect_mortmix_error(life_table(transform(rates, age = sub(">84", "84+", age))), "84")
})

test_that("a first class may name its last age, and codes may carry their meaning", {
  for (label in c("<=4", "\u22644", "4 and under", "4 years or younger", "Y_LE4", "0 to 4 years")) {
    expect_identical(parse_ages(c(label, "5-9")), list(age = c(0, 5), width = c(5, 5)))
  }
  expect_identical(
    parse_ages(c("Infant", "Y1:1 year", "2 bis unter 5 Jahre", "Y5T9", "Y_OPEN")),
    list(age = c(0, 1, 2, 5, 10), width = c(1, 1, 3, 5, Inf))
  )
})

test_that("Eurostat's open class starts where the values of each table end", {
  x <- data.frame(geo = rep(c("A", "B"), each = 101), age = c("Y_LT1", paste0("Y", 1:99), "Y_OPEN"))
  x$mx <- replace(1e-3 + 3e-5 * exp(0.1 * rep(0:100, 2)), 187:201, NA)
  x$mx[202] <- 0.2
  tables <- life_table(x, by = "geo")
  expect_equal(as.vector(tapply(tables$age, tables$geo, max)), c(100, 85))
  expect_equal(tables$ex[nrow(tables)], 5)
})
