test_that("tables of the two sexes are found however they are laid out", {
  expected <- data.frame(
    sex = rep(c("male", "female"), each = 2), age = 0:1, width = c(1, Inf), open = c(FALSE, TRUE),
    qx = c(0.2, 1, 0.1, 1)
  )
  layouts <- list(
    c("Sex,Age,qx", "M,0,0.2", "M,1,1", "F,1,1", "F,0,0.1"),
    c("Males,,,Females,", "age,qx,,age,qx", "0,0.2,,0,0.1", "1,1,,1,1"),
    c("Age,Males,Females", ",qx,qx", "0,0.2,0.1", "1,1,1"),
    c("age,qx_male,qx_female", "0,0.2,0.1", "1,1,1"),
    c("Males", "age,qx", "0,0.2", "1,1", "Females", "age,qx", "0,0.1", "1,1")
  )
  for (lines in layouts) expect_identical(read_life_table(local_text(lines)), expected)
})

test_that("the user can name columns by heading or position", {
  rows <- c("0;0,1", "1+;1")
  file <- local_text("Leeftijd;Kans", rows)
  expect_mortmix_error(read_life_table(file), "columns = c\\(age = 1\\)")
  expect_mortmix_error(read_life_table(file, columns = c(age = 1)), "\"Kans\"")
  expect_mortmix_error(read_life_table(file, columns = c(age = 1, qx = 9)), "gives 9 for qx")
  x <- read_life_table(file, columns = c(age = "leeftijd", qx = "Kans"))
  expect_identical(x$qx, c(0.1, 1))
  expect_identical(read_life_table(local_text(rows), columns = c(age = 1, qx = 2)), x)
  expect_mortmix_error(read_life_table(local_text("age,qx,qx", "0,0.1,0.2")), "more than one")
})

test_that("columns of periods need `what`", {
  file <- local_text("name\tage\t1950-1955\t1955-1960", "A b\t0\t0.2\t0.1", "A b\t1\t0.4\t0.3")
  expect_mortmix_error(read_life_table(file), "what = \"mx\"")
  x <- read_life_table(file, what = "mx")
  expect_named(x, c("year", "year_end", "name", age_columns, "mx"))
  expect_identical(x$mx[x$year == 1955], c(0.1, 0.3))
})

test_that("a row with a faulty age or value is reported, wherever it is", {
  rows <- c("0,0.1,100", "1,0.2,90", "2,1,72")
  for (i in 1:3) {
    for (row in c("?,0.1,50", ",0.1,50", "7,x,50", "7,0,1,50")) {
      file <- local_text("age,qx,lx", replace(rows, i, row))
      expect_mortmix_error(read_life_table(file), paste("line", i + 1))
    }
  }
  noted <- local_text("age,qx,lx", rows, "Total,,262", "1,Provisional figures")
  expect_identical(quietly(read_life_table(noted))$lx, c(100, 90, 72))
})

test_that("a last row is not mistaken for a footnote", {
  ending <- function(row) read_life_table(local_text("age,deaths,exposure", "0,1,9", "1,2,8", row))
  expect_identical(ending("2+,,")$deaths, c(1, 2, NA))
  expect_mortmix_error(ending("2+,?,?"), "line 4")
  expect_mortmix_error(ending("Elderly,3,"), "line 4.*not an age")
  expect_identical(quietly(ending("Source: invented, 2020"))$deaths, c(1, 2))
})

test_that("a caption may stand in the middle of its columns, and persons may be a unit", {
  x <- read_rows(",,Men,,,Women,", "age,qx,lx,dx,qx,lx,dx", "0,0.2,10,2,0.1,10,1", "1,1,8,8,1,9,9")
  expect_identical(x$qx[x$sex == "female"], c(0.1, 1))
  units <- "Age,per 1000,persons,per 1000,persons"
  x <- read_rows(",Men,,Women,", ",qx,lx,qx,lx", units, "0,2,9,1,9")
  expect_identical(paste(x$sex, x$qx, x$lx), c("male 0.002 9", "female 0.001 9"))
})

test_that("actuaries' columns are told from counts at any first age", {
  lines <- readLines(input_file("commutation-columns.csv"))
  expect_named(read_rows(lines[-(2:15)]), names(read_rows(lines)))
  children <- read_rows("age,Dx,Nx", paste(0:9, 900 %/% 1:10, 1e4, sep = ","))
  expect_named(children, c("age", "width", "open", "deaths", "exposure"))
})

test_that("a letter for a sex does not span past a caption that is not understood", {
  x <- read_rows(",M,,W,,I,", "x,qx,lx,qx,lx,qx,lx", "0,0.3,10,0.1,10,0.2,10", "1+,1,7,1,9,1,8")
  expect_identical(x$sex[match(c(0.3, 0.1, 0.2), x$qx)], c("male", "female", NA))
})
