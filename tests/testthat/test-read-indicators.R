indicator_rows <- c(
  "Measure,Code,Age,Period,Value",
  "Death rate per 1000,a,0,2000,100", "Death rate per 1000,a,1+,2000,500",
  "Life expectancy,b,0,2000,7.2", "Life expectancy,b,1+,2000,7", "Sx,c,0,2000,0.9"
)

test_that("a column of indicators gives a column for each", {
  expect_identical(read_rows(indicator_rows), data.frame(
    year = 2000L, age = 0:1, width = c(1, Inf), open = c(FALSE, TRUE), mx = c(0.1, 0.5),
    ex = c(7.2, 7), Sx = c(0.9, NA)
  ))
})

test_that("no argument makes one indicator of all", {
  file <- local_text(indicator_rows)
  expect_identical(read_life_table(file, what = "mx"), read_life_table(file))
  expect_identical(read_life_table(file, columns = c(mx = "Value")), read_life_table(file))
  expect_mortmix_error(read_life_table(file, what = "qx"), "holds \"mx\" and \"ex\"")
})

test_that("indicators of one kind stay apart, and contradictions are refused", {
  causes <- paste0("Deaths by ", rep(c("fire", "flood"), each = 2), c(",0,", ",1+,"), 1:4)
  x <- read_rows("Series,Age,Value", causes)
  expect_identical(x$deaths[x$indicator == "Deaths by flood"], c(3, 4))
  expect_mortmix_error(read_rows(indicator_rows, "Life expectancy,b,0,2000,3"), "line 7")
})

test_that("a title says what bare columns hold, unless the user does", {
  x <- read_life_table(input_file("infant-label.csv"))
  expect_identical(x$deaths[x$age == 0], c(150, 110))
  x <- read_life_table(input_file("infant-label.csv"), what = "dx")
  expect_named(x, c("sex", age_columns, "dx"))
  expect_mortmix_error(read_rows("Deaths", "Life expectancy", "Age,Men", "0,1"), "`what`")
})

test_that("the advice on columns and `what` can be followed", {
  rates <- local_text("Age,Men", "0,0.1", "1+,0.5")
  expect_identical(follow_advice(read_life_table, rates)$mx, c(0.1, 0.5))
  unknown <- local_text("Ika,qx", "0,0.1", "1,1")
  expect_identical(follow_advice(read_life_table, unknown)$age, 0:1)
  unknown <- local_text("Alue,Ika,qx", "7,0,0.1", "7,1,1")
  expect_identical(follow_advice(read_life_table, unknown)$age, 0:1)
  twice <- local_text("age,qx,qx", "0,0.1,0.2", "1,1,1")
  expect_identical(follow_advice(read_life_table, twice)$qx, c(0.2, 1))
})

test_that("no unknown column is proposed as a kind of value", {
  file <- local_text("Age,AgeStart,Oslo,Bergen", "0,0,1,2", "1+,1,3,4")
  said <- heard(read_life_table(file))$said
  expect_match(said, "among \"Oslo\" and \"Bergen\"")
  expect_false(grepl("qx = ", said))
  expect_identical(read_life_table(file, columns = c(deaths = "Bergen"))$deaths, c(2, 4))
  expect_message(x <- read_life_table(file, what = "deaths"), "told apart by `group`")
  expect_identical(x$deaths[x$group == "Bergen"], c(2, 4))
})
