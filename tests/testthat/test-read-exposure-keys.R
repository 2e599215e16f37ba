by_age <- function(name, values, ...) {
  keys <- expand.grid(age = c("0-4", "5+"), ..., stringsAsFactors = FALSE)
  stats::setNames(cbind(rev(keys), values), c(rev(names(keys)), name))
}

test_that("keys pair by their labels, in any order and spelling of codes", {
  x <- join_frames(
    by_age("deaths", 1:4, geo = c("NA", "SE")), by_age("population", 11:14, Country = c("se", "NA"))
  )
  expect_identical(list(x$geo, x$exposure), list(rep(c("NA", "SE"), each = 2), c(13, 14, 11, 12)))
  x <- join_frames(
    by_age("deaths", 1:4, area = c("01", "02")), by_age("population", 11:14, area = 2:1)
  )
  expect_identical(x$exposure, c(13, 14, 11, 12))
  dead <- by_age("deaths", 1:4, area = c("North", "South"))
  alive <- by_age("population", 11:14, area = c("Nord", "Sud"))
  expect_mortmix_error(join_frames(dead, alive), "\"North\".*\"Nord\".*`labels`")
  expect_identical(
    join_frames(dead, alive, labels = c(Nord = "North", Sud = "South"))$exposure, 11:14 + 0
  )
  expect_warning(join_frames(dead[1:2, ], alive[3:4, ]), "differ in `area`")
})

test_that("a key of one file is summed, or its total used", {
  dead <- by_age("deaths", 1:2)
  expect_warning(
    x <- join_frames(dead, by_age("population", 11:14, status = c("single", "married"))), "summed"
  )
  expect_identical(x$exposure, c(24, 26))
  expect_message(
    x <- join_frames(dead, by_age("population", c(11:14, 24, 26), sex = c("m", "f", "total"))),
    "total"
  )
  expect_identical(x$exposure, c(24, 26))
  expect_warning(
    x <- join_frames(by_age("deaths", 1, week = 1:52), by_age("population", 900)), "whole year"
  )
  expect_identical(x$deaths, c(52, 52))
  x <- join_frames(dead, by_age("population", 11:14, sex = c("m", "f")), sex = "female")
  expect_identical(x$exposure, c(13, 14))
  alive <- by_age("population", 11:14, variant = c("Medium", "High"))
  expect_identical(follow_advice(join_frames, dead, alive)$exposure, c(11, 12))
})

test_that("each cause has all the people", {
  expect_silent(
    x <- join_frames(by_age("deaths", 1:4, cause = c("fire", "flood")), by_age("population", 11:12))
  )
  expect_identical(x$exposure, c(11, 12, 11, 12))
})

test_that("keys that would multiply the rows are refused", {
  dead <- by_age("deaths", 1, cause = paste0("c", 1:2000))
  alive <- by_age("population", 9, town = paste0("t", 1:2000))
  expect_mortmix_error(join_frames(dead, alive), "8,000,000 rows, and the limit is 5,000,000")
  dead <- by_age("deaths", 1, area = c("A", "B"))
  expect_mortmix_error(join_frames(dead, alive[1:4, ]), "only the deaths have `area`")
  expect_identical(
    join_frames(dead, alive[1:4, ], labels = c(t1 = "A", t2 = "B"))$exposure, rep(9, 4)
  )
})

test_that("a key of one file is summed where it has no total, and missing parts are named", {
  dead <- by_age("deaths", c(1:4, 0, 0, 5:8, 12, 14), area = c("A", "B", "Total"), year = 2018:2019)
  alive <- by_age("population", 100, year = 2018:2019)
  expect_warning(x <- suppressMessages(join_frames(dead[-(5:6), ], alive)), "no total")
  expect_identical(x$deaths, c(4, 6, 12, 14))
  expect_warning(join_frames(dead[c(1:4, 7:8), ], alive), "missing in \\(2019\\)")
})

test_that("a sex or area that only one file states is reported, and so are keys of like numbers", {
  alive <- by_age("population", 100)
  expect_warning(join_frames(by_age("deaths", 1:2, sex = "male"), alive), "only \"male\"")
  expect_silent(join_frames(by_age("deaths", 1:2, sex = "male"), alive, sex = "male"))
  expect_message(join_frames(by_age("deaths", 1:2, region = "North"), alive), "only \"North\"")
  expect_warning(
    join_frames(by_age("deaths", 1:4, month = 1:2), by_age("population", 100, region = 1:2)),
    "taken as one key"
  )
})

test_that("years are years under any heading, and doubts about them are told", {
  alive <- by_age("population", 11:16, Vuosi = 2018:2020)
  expect_message(x <- join_frames(by_age("deaths", 1:6, year = 2018:2020), alive), "as the year")
  expect_identical(x$exposure, 11:16 + 0)
  names(alive)[1L] <- "year"
  dead <- by_age("deaths", 1:4, year = c("2018/19", "2019/20"))
  expect_warning(join_frames(dead, alive), "two calendar years")
  x <- suppressMessages(
    join_frames(dead, alive, labels = c("2018/19" = "2019", "2019/20" = "2020"))
  )
  expect_identical(x$exposure, 13:16 + 0)
  alive$year <- paste0(alive$year, "-01-01")
  expect_message(join_frames(by_age("deaths", 1:6, year = 2018:2020), alive), "says the start")
})
