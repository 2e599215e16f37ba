test_that("one error lists every unknown label, with a call that mends them", {
  ages <- c("Nyf\u00f8dt", "1-4", "Skolebarn", "10-14", "Eldre")
  file <- local_text(
    "Sex,Age,Deaths", paste0(rep(c("Men", "Naiset"), each = 5), ",", ages, ",", 11:20)
  )
  expect_mortmix_error(read_life_table(file), "line 2.*Skolebarn.*Eldre.*Naiset.*labels = c")
  x <- follow_advice(read_life_table, file)
  expect_identical(x$age, rep(c(0L, 1L, 5L, 10L, 15L), 2))
  expect_identical(x$deaths[x$sex == "female"], as.double(16:20))
  file <- local_text("Age,Deaths", "0,1", "1+,2", "Abroad,7")
  expect_identical(follow_advice(read_life_table, file)$deaths, c(1, 2))
  ages <- c("0", "1-4", paste(c("5-9", "10-14", "15 tai yli"), "vuotta"))
  x <- follow_advice(read_life_table, local_text("Age,Deaths", paste0(ages, ",", 11:15)))
  expect_identical(x$width, c(1, 4, 5, 5, Inf))
})

test_that("a first row is no header because its counts look like years", {
  file <- local_text(
    "Population", "Area,Age,Men,Women", "A,Baby,1998,1999", "A,1 year,5,6", "A,2 years,7,8"
  )
  expect_identical(follow_advice(read_life_table, file)$population[c(1, 4)], c(1998, 1999))
})

test_that("labels rename headings and keys, in any script", {
  words <- c(
    "\uc5f0\ub839", "\ub0a8\uc790", "\uc5ec\uc790", "\uacc4", "0\uc138", "1\uc138 \uc774\uc0c1"
  )
  file <- local_text(
    paste(words[1:3], collapse = ","), paste0(words[4:6], c(",4,6", ",1,2", ",3,4"))
  )
  labels <- stats::setNames(c("age", "male", "female", NA, "0", "1+"), words)
  expect_silent(x <- read_life_table(file, what = "deaths", labels = labels))
  expect_identical(x$deaths[x$sex == "female"], c(2, 4))
})

test_that("NA leaves out rows, columns and blocks", {
  read <- function(labels, ...) read_life_table(local_text("Deaths", ...), labels = labels)
  x <- read(c(Total = NA), "Area,<1,1-4,5+,Total", "A,1,2,3,9", "Total,1,2,3,9")
  expect_identical(x$deaths, c(1, 2, 3))
  header <- c(",2018,,2019,", "Age,Men,Women,Men,Women", "0,1,2,3,4", "1+,5,6,7,8")
  expect_identical(read(c(men = NA), header)[c("year", "deaths")]$deaths, c(2, 6, 4, 8))
  expect_identical(read(c(Men = NA), header)$year, rep(2018:2019, each = 2))
  expect_identical(read(c("2018" = NA), header)$deaths, c(3, 7, 4, 8))
  x <- read(c(North = NA), "Age,Value", "North", "0,1", "1+,2", "South", "0,3", "1+,4")
  expect_identical(x$deaths, c(3, 4))
  expect_identical(read(c("?" = NA), "Age,Value", "0,?", "1,5", "2+,2")$deaths, c(NA, 5, 2))
  expect_mortmix_error(read(c(A = NA), "Area,Age,Value", "A,0,1", "A,1+,2"), "leaves no table")
})

test_that("a number in `labels` is a code, never a value", {
  file <- local_text("Sex,Age,Deaths", "1,0,1", "1,1,999", "1,999,5", "2,0,2", "2,1,1")
  x <- read_life_table(file, labels = c("1" = "female", "2" = "male", "999" = NA))
  expect_identical(list(x$age, x$deaths[x$sex == "female"]), list(rep(0:1, 2), c(1, 999)))
  expect_mortmix_error(read_life_table(file, labels = c("1" = NA)), "columns 1 and 2")
})

test_that("faulty and unused labels are named", {
  file <- local_text("Age,Deaths", "0,1", "1+,2")
  expect_mortmix_error(read_life_table(file, labels = "0"), "`labels` must name")
  expect_mortmix_error(read_life_table(file, labels = c(a = "0", a = "1")), "twice")
  expect_warning(read_life_table(file, labels = c(Baby = "0")), "\"Baby\", which no")
})

test_that("advice neither calls an unknown sex the total, nor leaves out all sexes", {
  read <- function(sex) read_life_table(local_frame(data.frame(sex, age = 0, deaths = 1)))
  expect_mortmix_error(read(c("Male", "Female", "Unknown")), "\"Unknown\" = NA")
  expect_mortmix_error(read(c("Miehet", "Naiset")), "Fill in: .*\"Miehet\" = \"\\?\"")
})

test_that("areas beside their total are read after the advice", {
  file <- local_frame(data.frame(age = 0:2, North = 1:3, South = 4:6, Total = c(5, 7, 9)))
  expect_warning(read_life_table(file, what = "deaths"), "labels = c\\(\"Total\" = NA\\)")
  x <- suppressMessages(read_life_table(file, what = "deaths", labels = c(Total = NA)))
  expect_identical(x$deaths, 1:6 + 0)
})
