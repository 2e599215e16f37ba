dead <- c("Deaths", "Age,2019", "0-4,1", "5+,2")
alive <- c("Age,2018,2019,2020", "0-4,100,200,400", "5+,100,200,400")
both <- c("deaths", "population")

test_that("the date of a population is the file's, or an assumption that is said", {
  exposure <- function(...) {
    heard(read_life_table(c(local_text(dead), local_text(...)), what = both))
  }
  expect_identical(exposure("Population on 1 January", alive)$value$exposure[1], 300)
  expect_identical(exposure("Mid-year population", alive)$value$exposure[1], 200)
  expect_identical(exposure(gsub("(20[12].)", "31.12.\\1", alive))$value$exposure[1], 150)
  unsaid <- exposure(alive)
  expect_match(unsaid$said, "middle of the year is assumed.*`population_at`")
  expect_identical(unsaid$value$exposure[1], 200)
})

test_that("files that are stacked say how to join them", {
  files <- c(local_text(dead), local_text("Population", alive))
  expect_identical(quietly(follow_advice(read_life_table, files))$exposure, c(200, 200))
})

test_that("one file may hold both, and several may hold each", {
  file <- local_text(
    "Year,Age,Deaths,Population", "2018,0-4,1,10", "2018,5+,2,20", "2019,0-4,3,30", "2019,5+,4,40"
  )
  expect_identical(quietly(read_life_table(file, population_at = "end"))$exposure, c(20, 30))
  files <- c(local_text(dead), local_text(sub("2019", "2020", dead)), local_text(alive))
  x <- quietly(read_life_table(files, what = both[c(1, 1, 2)]))
  expect_identical(x$exposure, c(200, 200, 400, 400))
  files[2] <- local_text(dead)
  expect_mortmix_error(quietly(read_life_table(files, what = both[c(1, 1, 2)])), "several files")
})

test_that("arguments that do not fit the files are named", {
  files <- c(local_text(dead), local_text(alive))
  expect_mortmix_error(read_life_table(files, what = c("deaths", "mx")), "can join")
  expect_mortmix_error(read_life_table(files[1], what = both), "`file` has length 1")
  expect_mortmix_error(
    read_life_table(files, what = both, population_at = "june"), "`population_at`"
  )
  expect_warning(read_life_table(files[1], population_at = "end"), "`population_at` is ignored")
  expect_match(
    heard(read_life_table(files, what = c("deaths", "exposure"), population_at = "end"))$said,
    "ignored"
  )
})

test_that("two files that do not say what they hold are pointed to the join", {
  files <- c(local_text("Age,2019", "0,3", "1+,8"), local_text("Age,2019", "0,90", "1+,80"))
  expect_error(read_life_table(files), "c(\"deaths\", \"population\")", fixed = TRUE)
})
