test_that("keys that are written once a block hold for all its rows", {
  x <- read_life_table(input_file("blocks-by-period.csv"))
  expect_identical(as.vector(table(x$year, x$sex)), rep(22L, 4))
  x <- read_rows(
    "Age,Sex,qx", "0,Men,0.2", ",Women,0.1", "1,Men,0.4", ",Women,0.3", "2,Men,1", ",Women,1"
  )
  expect_identical(x$qx[x$sex == "female"], c(0.1, 0.3, 1))
  x <- read_rows(",,age,qx", "2000,North,0,0.2", ",,1,1", ",South,0,0.1", ",,1,1")
  expect_identical(paste(x$year, x$group), rep(c("2000 North", "2000 South"), each = 2))
})

test_that("keys that share a column are split, and flags after values dropped", {
  x <- read_life_table(input_file("eurostat.tsv"))
  expect_named(x, c("year", "sex", "freq", "geo", age_columns, "mx"))
  expect_identical(x$mx[x$year == 2020], x$mx[x$year == 2019])
})
