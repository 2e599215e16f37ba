test_that("ages across the columns become rows, with a note on the age reached", {
  expect_warning(
    x <- read_life_table(input_file("ages-across.csv")), "reached", class = "mortmix_warning"
  )
  expect_named(x, c("year", "sex", age_columns, "qx"))
  expect_identical(x$qx[x$year == 2019 & x$age %in% c(0, 100)], c(379 / 1e5, 1))
})

test_that("ages across may have keys, captions and indicators", {
  x <- read_rows(
    "Deaths by age", "Region,Sex,0,1-4,5-9,10+", "North,Men,1,2,3,4", ",Women,5,6,7,8",
    "South,Men,9,10,11,12", "Source: invented"
  )
  expect_identical(x$deaths[x$Region == "North" & x$sex == "female"], c(5, 6, 7, 8))
  x <- read_rows("Deaths", ",Men,,,Women,,", "Year,<1,1-4,5+,<1,1-4,5+", "2000,1,2,3,4,5,6")
  expect_identical(x$deaths[x$sex == "female"], c(4, 5, 6))
  x <- read_rows("Age,<1,1-4,5+", "qx,0.1,0.5,1", "lx,100,90,45")
  expect_identical(list(x$qx, x$lx), list(c(0.1, 0.5, 1), c(100, 90, 45)))
  expect_mortmix_error(read_rows("Deaths", "Year,<1,1-4,5+", "2000,1,y,3"), "line 3: \"y\"")
})

test_that("ages may stand inside headings, with a sex or the kind of value", {
  ages <- c(0, 1, seq(5, 85, 5))
  row <- function(...) paste(c(...), collapse = ",")
  rates <- round(100 + 25 * exp(0.1 * ages))
  file <- local_text(row("Year,Reg", paste0("DrA", ages)), row("2015,1100", rates))
  x <- follow_advice(read_life_table, file, what = "mx")
  expect_identical(list(x$age, x$mx, x$Reg[1]), list(as.integer(ages), rates / 1e6, 1100L))
  x <- read_rows(row("area", paste0("deaths_", ages)), row("A", 1:19))
  expect_identical(x$deaths, as.double(1:19))
  file <- local_text(row("area", paste0("M", ages), paste0("F", ages)), row("A", 1:38))
  x <- read_life_table(file, what = "population")
  expect_identical(x$population[x$sex == "female"], as.double(20:38))
  x <- read_rows(
    row("year", paste0("Deaths ", ages), paste0("Population ", ages)), row(2000, 1:19, 50 * 1:19)
  )
  expect_identical(x$population, 50 * x$deaths)
})

test_that("no column of numbers beside the ages is lost", {
  file <- local_text(
    "Deaths", "Area,Babies,1-4,5-9,10-14,Elders", "A,2471,2,3,4,5", "B,2207,2,3,4,5"
  )
  expect_identical(follow_advice(read_life_table, file)$deaths[1:5], c(2471, 2:5))
  expect_warning(read_rows("Deaths", "Area,<1,1-4,5+,Other", "A,1,2,3,70"), "\"Other\".*up to 70")
  expect_silent(x <- read_rows("Deaths", "Area,Total,<1,1-4,5+", "A,6,1,2,3"))
  expect_named(x, c("Area", age_columns, "deaths"))
  expect_message(
    read_rows("Deaths", "Area,Young,60-64,65-69,70+", "A,6,1,2,3"), "\"Young\" is taken"
  )
})

test_that("flags may stand between the ages", {
  x <- read_rows(
    "Deaths", "GEO,Less than 1 year,,1 year,,2 years,,3 years or over,", "A,1,p,2,,3,e,4,"
  )
  expect_identical(x$deaths, c(1, 2, 3, 4))
})

test_that("ages that head several columns are named, and so are weeks", {
  ages <- "0-14,15-64,65+,0-14,15-64,65+"
  expect_mortmix_error(read_rows(paste0("Year,Week,", ages), "2020,1,1,2,3,4,5,6"), "weekly")
  lines <- c(paste0("Year,", ages), "2020,1,2,3,400,500,600")
  expect_mortmix_error(read_rows(lines), "Add a row above")
  expect_identical(read_rows(",Deaths,,,Population,,", lines)$population, c(400, 500, 600))
})
