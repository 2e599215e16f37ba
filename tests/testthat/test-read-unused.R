test_that("every layout gives the same deaths, and its totals agree", {
  truth <- invented_counts()
  layouts <- count_layouts()
  for (name in names(layouts)) {
    read <- heard(read_rows(layout_lines(layouts[[name]])))
    expect_identical(read$said, "", label = name)
    x <- read$value[order(read$value$year, read$value$sex != "male"), ]
    expect_identical(list(x$deaths, x$age), list(truth$deaths, as.integer(truth$age)), label = name)
  }
})

test_that("with an unknown word for any label, the deaths still add up", {
  withr::local_seed(1)
  all <- sum(invented_counts()$deaths)
  layouts <- count_layouts()
  for (name in names(layouts)) {
    labels <- layouts[[name]]$labels
    ends <- labels[c(1, min(19, length(labels)), length(labels))]
    for (label in unique(c(ends, sample(labels, 1)))) {
      layout <- layouts[[name]]
      layout$cells[layout$cells == label] <- "Zork"
      file <- local_text(layout_lines(layout))
      read <- heard(read_life_table(file))
      case <- paste(name, label)
      named <- regmatches(read$said, gregexpr("(?<=add up to )[0-9]+", read$said, perl = TRUE))[[1]]
      if (!is.null(read$value)) {
        expect_identical(
          sum(read$value$deaths, as.double(utils::head(named, 1))), all, label = case
        )
      }
      mended <- heard(read_life_table(file, labels = c(Zork = label)))
      expect_identical(list(sum(mended$value$deaths), mended$said), list(all, ""), label = case)
    }
  }
})

test_that("subtotals are known by their sums, wherever the columns stand", {
  layout <- count_layouts()$subtotals
  for (columns in list(2:5, c(4, 3, 5, 2, 1), c(3, 2, 4, 5))) {
    expect_silent(x <- read_rows(layout_lines(list(cells = layout$cells[, columns], sep = "\t"))))
    expect_identical(sum(x$deaths), sum(invented_counts()$deaths))
  }
  one_year <- layout$cells[layout$cells[, 3] != "2018", -1]
  expect_message(read_rows(layout_lines(list(cells = one_year, sep = "\t"))), "not the sums")
  areas <- c("State,Age,Deaths", "A,0,1", "B,0,2", ",0,3", "A,1+,4", "B,1+,5")
  expect_identical(read_rows(areas, ",1+,9")$deaths, c(1, 4, 2, 5))
  expect_identical(read_rows(areas, ",1+,7")$State, rep(c("A", "B", ""), each = 2))
  expect_silent(x <- read_rows("Deaths", "Age,2018,2019,Total", "0,1,2,3", "1+,4,5,9"))
  expect_identical(x$year, rep(2018:2019, each = 2))
})

test_that("the order of the columns does not matter", {
  layout <- count_layouts()$years_across
  x <- read_rows("Deaths", layout_lines(list(cells = layout$cells[-1, 4:1], sep = ",")))
  expect_identical(sum(x$deaths[x$year == 2019]), sum(invented_counts(2019)$deaths))
  x <- read_rows("Deaths,Age Code,Age", "1,0,< 1 year", "2,1,1+ years", "0,NS,Not Stated")
  expect_identical(x$open, c(FALSE, TRUE))
})

test_that("wider classes among finer ones are subtotals", {
  lines <- c("Age,Deaths", "0,1", "1-4,2", "5-9,4", "5+,12", "10+,8")
  expect_silent(x <- read_rows(lines, "0-4,3", "Total,15"))
  expect_identical(x$deaths, c(1, 2, 4, 8))
  expect_message(read_rows(lines, "0-4,5"), "start at 0 .line 7.*not the sums")
})

test_that("what is no total of its parts is named", {
  lines <- c("Age,Deaths", "0,1", "1-4,2", "5+,4")
  expect_message(
    read_rows(lines, "Total of men,9"), "line 5.*is 9.*add up to 7", class = "mortmix_note"
  )
  expect_message(
    x <- read_rows(lines, "Life expectancy at birth,71.5"), "\"Life expectancy at birth\""
  )
  expect_identical(x$deaths, c(1, 2, 4))
  lines <- c("Deaths", "Age,Men,Naiset", "0,1,2", "1+,3,4")
  expect_warning(read_rows(lines), "\"Naiset\".*up to 6.*`labels`")
  x <- read_life_table(local_text(lines), labels = c(Naiset = "Women"))
  expect_identical(x$deaths[x$sex == "female"], c(2, 4))
})

test_that("deaths of unknown age are counted once", {
  expect_warning(
    read_rows(
      "Deaths", "Area,<1,1-4,5+,Unknown,Total", "A,1,2,3,4,10", "B,1,1,1,3,6", "Total,2,3,4,7,16"
    ),
    "7 deaths of unknown age.*4 .A. and 3 .B."
  )
  expect_warning(
    read_rows("Deaths", "Age,Men,Women,Total", "0,1,1,2", "1+,1,1,2", "Unknown,2,3,5"), "5 deaths"
  )
  expect_silent(read_rows("Age,Deaths", "0,1", "1+,2", "Unknown,0"))
})

test_that("the age 999 is a total if it adds up, and else an unknown age", {
  read <- function(last) {
    read_life_table(local_frame(data.frame(age = c(0:3, 999), deaths = c(1:4, last))))
  }
  expect_identical(expect_silent(read(10))$age, 0:3)
  expect_warning(x <- read(2), "2 deaths of unknown age")
  expect_identical(x$age, 0:3)
})

test_that("columns of numbers between tables are named", {
  expect_message(
    read_rows(c(
      ",Males,,,Females,,", "age,qx,px,Sx,qx,px,Sx", "0,0.02,0.98,0.97,0.01,0.99,0.98",
      "1,0.04,0.96,0.95,0.03,0.97,0.96"
    )),
    "under \"px\" and \"Sx\" are"
  )
})
