pc_axis <- c(
  "CHARSET=\"ANSI\";", "TITLE=\"Deaths by sex, \"", "\"age and year\";", "STUB=\"sex\",\"age\";",
  "HEADING=\"year\";", "VALUES(\"sex\")=\"Men\",\"Women\";", "VALUES(\"age\")=\"0\",", "\"1+\";",
  "VALUES[da](\"alder\")=\"0\";", "VALUES(\"year\")=\"2018\",\"2019\";", "DATA=", "1 2", "3 \"-\"",
  "5 6", "\"..\" 8;"
)

test_that("a PC-Axis file is read, unless values are lacking", {
  x <- read_rows(pc_axis)
  expect_identical(x$deaths[x$year == 2018], c(1, 3, 5, NA))
  expect_identical(x$deaths[x$year == 2019 & x$sex == "male"], c(2, 0))
  expect_mortmix_error(read_rows(utils::head(pc_axis, -1)), "PC-Axis.*CSV")
})

test_that("other formats are named for what they are", {
  expect_mortmix_error(
    read_rows("<?xml version=\"1.0\"?>", "<Workbook>"), "workbook in XML.*save it as xlsx"
  )
  expect_mortmix_error(read_rows("<html><body><table><tr>"), "HTML.*spreadsheet")
  expect_mortmix_error(read_rows("{\"version\": \"2.0\"}"), "JSON")
})
