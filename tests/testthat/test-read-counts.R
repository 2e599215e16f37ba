test_that("suppressed counts are missing, and their range is passed on", {
  lines <- c("Area,Age,Deaths", "A,0,<5", "A,1+,9", "B,0,7", "B,1+,< 5")
  expect_warning(x <- read_rows(lines), "2 counts.*suppressed = c\\(1, 4\\)")
  expect_identical(x$deaths, c(NA, 9, 7, NA))
  for (mark in c("[c]", "x", "*", "np", "\u22649")) {
    expect_warning(x <- read_rows(gsub("< ?5", mark, lines)), "2 counts.*c\\(1, 9\\)")
    expect_identical(x$deaths, c(NA, 9, 7, NA))
  }
  ranges <- c("1-4" = "1, 4", "0 to 4" = "0, 4", "5 or fewer" = "1, 5", "Less than 10" = "1, 9")
  for (mark in names(ranges)) {
    advice <- paste0("2 counts.*their range.*c\\(", ranges[[mark]], "\\)")
    expect_warning(x <- read_rows(gsub("< ?5", mark, lines)), advice)
    expect_identical(x$deaths, c(NA, 9, 7, NA))
  }
  expect_message(read_rows(gsub("< ?5", "Suppressed", lines)), "2 counts")
  expect_warning(x <- read_rows("Deaths", "Area,<1,1-4,5+", "A,7,8,9", "B,<5,<5,<5"), "3 counts")
  expect_identical(x$Area, rep(c("A", "B"), each = 3))
  expect_warning(
    x <- read_rows("Deaths", ",Men,Women", "0-4,x,x", "5-9,6,7", "10-14,8,9", "15+,8,9"), "2 counts"
  )
  expect_identical(x$age[1], 0L)
})

test_that("a point among whole counts is a thousands mark", {
  file <- local_text("Age;Deaths", paste0(0:5, ";", c(11:15, "1.234")))
  expect_identical(follow_advice(read_life_table, file)$deaths[6], 1234)
  expect_silent(x <- read_rows("Age;Deaths;Rate", "0;1,234;0.5", "1+;2,000;0.7"))
  expect_identical(x$deaths, c(1234, 2000))
  expect_silent(x <- read_rows("Age;Deaths", "0;600.000", "1+;500.000", "Total;1.100.000"))
  expect_identical(x$deaths, c(6e5, 5e5))
})

test_that("dashes may be read as none", {
  file <- local_text("Age,Deaths", "0,3", "1-4,-", "5+,4")
  expect_identical(follow_advice(read_life_table, file)$deaths, c(3, 0, 4))
})

test_that("Lexis triangles are summed, by name or by year of birth", {
  x <- data.frame(year = 2000, age = rep(0:4, each = 2), deaths = 1:10, exposure = 101:110)
  halves <- data.frame(
    Lexis = c("TL", "TU"), part = paste(c("lower", "upper"), "triangle"), born = 2000 - x$age - 0:1
  )
  for (name in names(halves)) {
    expect_message(read <- read_life_table(local_frame(cbind(halves[name], x))), "triangles")
    expect_identical(list(read$deaths, read$exposure), list(4 * 1:5 - 1, 4 * 1:5 + 199))
  }
  x <- data.frame(Lexis = c("TL", "TU"), x[1:3], population = 100 + x$age)
  expect_identical(quietly(read_life_table(local_frame(x)))$population, 100 + 0:4)
})

test_that("counts in thousands become people", {
  lines <- c("AgeGrp,PopMale,PopFemale,PopTotal", "0,16.703,1.5,18.203", "1+,2,3,5")
  expect_message(x <- read_rows(lines), "thousands")
  expect_identical(x$population[x$age == 0], c(16703, 1500, 18203))
  expect_identical(read_life_table(local_text(lines), per = 1000), x)
  expect_identical(follow_advice(read_life_table, local_text(lines))$population[1], 16.703)
  x <- quietly(read_rows("Age,Deaths,Population (thousands)", "0,5,2", "1+,6,3"))
  expect_identical(list(x$deaths, x$population), list(c(5, 6), c(2000, 3000)))
  file <- local_text("Age,Deaths,Population", "0,5,200", "1+,6,300")
  expect_warning(read_life_table(file, per = 1000), "`per` is ignored")
})

test_that("the open class starts where each table's ages end", {
  x <- read_rows(
    "Population", "GEO,Less than 1 year,1 year,2 years,3 years,Open-ended age class",
    "NA,1,2,3,4,5", "HR,1,2,:,:,9"
  )
  expect_identical(x$age[x$open], c(4L, 2L))
  expect_identical(x$GEO, rep(c("NA", "HR"), c(5, 3)))
})

test_that("the offices' files of counts give their own values", {
  read <- function(name, ...) quietly(read_life_table(data_file("counts", name), ...))
  x <- read(
    c("scb_deaths.csv", "scb_population.csv"), what = c("deaths", "population"),
    population_at = "end"
  )
  expect_lt(abs(life_table(subset(x, year == 2019 & sex == "male"))$ex[1] - 81.51), 0.05)
  expect_identical(read("datasus_obitos_2010.csv")$deaths[1], 2471)
  expect_identical(read("statice_MAN02005.csv")$population[1], 1298)
  x <- subset(read("wonder_allcause.txt"), year == 2019 & sex == "male" & age == 0)
  expect_identical(c(x$deaths, x$population), c(11674, 1935117))
  x <- read("rusfmd_DR5a2015-2019.txt", what = "mx", per = 1e6)
  expect_identical(x$mx[x$sex == "male"][1], 0.007329)
  x <- subset(read("wpp2024_pop_rows.csv.gz"), Location == "Japan" & year == 2023 & sex == "male")
  expect_identical(x$population[x$open], 16703)
  skip_if_not_installed("readxl")
  x <- subset(
    read("eurostat_demo_pjan.xlsx"), year == 2012 & open & `GEO/AGE` %in% c("Belgium", "Croatia")
  )
  expect_identical(list(x$age, x$population), list(c(100L, 85L), c(1576, 47243)))
  expect_equal(
    read("insee_projpop1370.xls", sheet = "hyp_mortaliteH")$qx[1], 35.054e-4, tolerance = 1e-4
  )
})
