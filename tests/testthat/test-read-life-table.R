test_that("the sample reads with its title, unit and open class", {
  x <- read_life_table(sample_file("invented-life-table.csv"))
  expect_identical(x[c(1, 22), ], data.frame(
    year = 2000L, sex = "female", age = c(0L, 100L), width = c(1, Inf), open = c(FALSE, TRUE),
    qx = c(3.25 / 1000, 1), lx = c(1e5, 956), dx = c(325, 956), ex = c(77.99, 1.82),
    row.names = c(1L, 22L)
  ))
})

test_that("a file saved again reads the same, in the C locale too", {
  file <- sample_file("invented-life-table.csv")
  lines <- readLines(file)
  grouped <- gsub(",([0-9]{2,3})([0-9]{3}),", ",\"\\1,\\2\",", lines)
  copies <- list(
    toupper(lines), rbind(lines, ",,,,"), chartr(",.", ";,", lines), chartr(",", "\t", lines),
    grouped, gsub("-", "\u2013", lines), gsub(",", " , ", lines), paste0(",", lines, ","),
    paste0("\"", gsub(",", "\",\"", lines), "\""), c("sep=;", chartr(",", ";", lines))
  )
  for (locale in c("C", Sys.getlocale("LC_CTYPE"))) {
    withr::local_locale(c(LC_CTYPE = locale))
    for (copy in copies) expect_identical(read_life_table(local_text(copy)), read_life_table(file))
  }
})

test_that("a guessed code page is reported if it reaches the result", {
  file <- local_text("city,age,qx", "\u0141\u00f3d\u017a,0,1", encoding = "CP1250")
  expect_warning(read_life_table(file), "`encoding`", class = "mortmix_warning")
  expect_identical(read_life_table(file, encoding = "CP1250")$city, "\u0141\u00f3d\u017a")
  expect_silent(read_life_table(local_text("Et\u00e0;qx", "0;1", encoding = "CP1252")))
})

test_that("a workbook is read by sheet and sex", {
  skip_if_not_installed("readxl")
  file <- test_path("invented-tables.xlsx")
  expect_identical(read_life_table(file, sheet = "2000-2002", sex = "female"), data.frame(
    year = 2000L, year_end = 2002L, sex = "female", age = 0:2, width = 1, open = FALSE,
    qx = c(0.1, 0.4, 0.8), lx = c(1000, 900, 540)
  ))
  expect_identical(unique(read_life_table(file, sheet = 2)$sex), c("male", "female"))
  expect_mortmix_error(read_life_table(file), "several sheets.*\"2000-2002\"")
  expect_mortmix_error(read_life_table(file, sheet = "1999"), "no sheet \"1999\"")
  expect_mortmix_error(read_life_table(file, sheet = "Notes"), "no table")
  expect_mortmix_error(read_life_table(file, sheet = "Faulty"), "line 4: \"oops\"")
})

test_that("arguments are checked", {
  file <- sample_file("invented-life-table.csv")
  wrong <- list(
    sex = "male", sex = 1, sheet = 1, columns = "qx", columns = c(qx = 0), columns = c(q = 1),
    what = "rates", what = "mx", per = 0, decimal = ";", encoding = 1
  )
  for (i in seq_along(wrong)) {
    expect_mortmix_error(do.call(read_life_table, c(file, wrong[i])), names(wrong)[i])
  }
  expect_mortmix_error(read_life_table(c(file, file)), "given twice")
})

test_that("a damaged file gives a table or a mortmix_error", {
  expect_survives_damage(read_life_table, file_bytes(sample_file("invented-life-table.csv")))
  pair <- local_text("Males;;;Females", "age;qx;;age;qx", "0;0,2;;0;0,1", "1;0,3;;1;0,2")
  expect_survives_damage(read_life_table, file_bytes(pair))
})

test_that("the NCHS and ISTAT tables need only their paths", {
  us <- expect_silent(read_life_table(data_file("offices", "US_man_lifetable2017_CDC.csv")))
  italy <- expect_silent(read_life_table(data_file("offices", "Italia_2014_Maschi.csv")))
  expect_identical(list(us$age, which(us$open), us$year[1]), list(0:100, 101L, 2017L))
  expect_identical(list(italy$age, any(italy$open), italy$year[1]), list(0:119, FALSE, 2014L))
  for (x in list(us, italy)) {
    expect_identical(unique(x$sex), "male")
    expect_equal(x$qx * x$lx, x$dx, tolerance = 1e-3)
    expect_equal(sum(x$Lx) / 1e5, x$ex[1], tolerance = 1e-3)
  }
})

test_that("the ONS workbook needs a sheet", {
  skip_if_not_installed("readxl")
  file <- data_file("offices", "nationallifetables3yruk.xlsx")
  x <- expect_silent(read_life_table(file, sheet = "2018-2020", sex = "female"))
  expect_identical(list(x$age, any(x$open), x$year_end[1]), list(0:100, FALSE, 2020L))
  expect_gt(x$ex[1], read_life_table(file, sheet = "2018-2020", sex = "male")$ex[1])
})

test_that("the UN's rates read whole, with a warning of their repeated rows", {
  file <- data_file("offices", "wpp2019_mxM.txt")
  expect_warning(x <- read_life_table(file, what = "mx"), "repeat", class = "mortmix_warning")
  expect_identical(nrow(x), 30L * (length(readLines(file)) - 1L))
  expect_identical(x$open, x$age == 100L)
})

test_that("each invented layout gives its sexes their life expectancy", {
  e0 <- c(male = 73.73, female = 79.34, total = 76.2)
  sexes <- list(
    "blocks-by-period.csv" = 1:2, "captions-french.csv" = 1:3, "captions-german.csv" = 1:2,
    "captions-men-and-women.csv" = 1:3, "eurostat-sdmx.csv" = 1, "eurostat.tsv" = 1,
    "hld.csv" = 1:2, "indicator-rows.csv" = 1:2, "row-of-units.csv" = 1:2, "wpp.csv" = 1
  )
  for (name in names(sexes)) {
    x <- expect_silent(read_life_table(input_file(name)))
    expect_setequal(x$sex, names(e0)[sexes[[name]]])
    tables <- life_table(x, by = intersect(c("year", "sex"), names(x)))
    expect_lt(max(abs(tables$ex - e0[tables$sex])[tables$age == 0]), 0.3)
  }
})

test_that("the new layouts read the same when they are saved again", {
  for (name in c("captions-french.csv", "indicator-rows.csv", "row-of-units.csv")) {
    lines <- readLines(input_file(name), encoding = "UTF-8")
    copies <- c(
      local_text(chartr(",.", ";,", lines), end = "\r\n", encoding = "CP1252"),
      local_text(chartr(",", "\t", lines), encoding = "UTF-16LE", bom = TRUE),
      local_text("Life table", "", paste0("\"", gsub(",", "\",\"", lines), "\",,"), "Source: none")
    )
    for (copy in copies) expect_identical(read_life_table(copy), read_life_table(input_file(name)))
  }
})

test_that("damage to the new layouts gives a table or a mortmix_error", {
  for (name in c("ages-across.csv", "blocks-by-period.csv", "eurostat.tsv", "indicator-rows.csv")) {
    expect_survives_damage(read_life_table, file_bytes(input_file(name)), 20L)
  }
})

test_that("`sex` relabels no table", {
  folder <- withr::local_tempdir()
  files <- file.path(folder, c("women.csv", "men.csv"))
  for (file in files) writeLines(c("age,qx", "0,0.1", "1,1"), file)
  expect_identical(read_life_table(files)$file, rep(basename(files), each = 2))
  expect_mortmix_error(read_life_table(files, sex = "male"), "name says \"female\"")
  expect_mortmix_error(read_life_table(input_file("wpp.csv"), sex = "female"), "only \"male\"")
  foreign <- local_text(",Miehet,Naiset", "age,qx,qx", "0,0.2,0.1", "1,1,1")
  expect_identical(read_life_table(foreign)$group, rep(c("Miehet", "Naiset"), each = 2))
  expect_warning(x <- read_life_table(foreign, sex = "male"), "column `group`")
  expect_null(x$sex)
  rows <- c("1,0,0.2", "1,1,1", "2,0,0.1", "2,1,1")
  expect_warning(x <- read_life_table(local_text("Kod,age,qx", rows), sex = "male"), "column `Kod`")
  expect_null(x$sex)
  x <- expect_silent(read_life_table(local_text("Region,age,qx", rows), sex = "male"))
  expect_identical(unique(x$sex), "male")
  expect_warning(x <- read_life_table(local_text("SexID,age,qx", rows), sex = "male"), "numbers")
  expect_identical(x$qx, c(0.2, 1))
  mixed <- local_text(",Men,Women,Kaikki", "age,qx,qx,qx", "0,0.3,0.1,0.2", "1,1,1,1")
  expect_identical(read_life_table(mixed, sex = "female")$qx, c(0.1, 1))
})

test_that("the offices' files give their own values", {
  skip_if_not_installed("readxl")
  cases <- list(
    list("ssa_PerLifeTables_M_Hist_TR2020.csv", NULL, 2017, c(male = 75.97)),
    list("statat_Population_Observed.xlsx", "2016", 2016, c(female = 83.95, total = 81.61)),
    list("insee_fm_t68.xlsx", "2019", 2017, c(male = 79.59, female = 85.48)),
    list("ine_mortalityRate.csv", NULL, 2019, c(male = 80.855)),
    list("abs_3302055001DO001_20212023.xlsx", "Table 9", 2021, c(male = 81.07, female = 85.11)),
    list("destatis_genesis_2022-2024.zip", NULL, 2022, c(male = 78.47, female = 83.19)),
    list("ons_singleyear_uk.xls", "2018", 2018, c(male = 79.24, female = 82.93))
  )
  for (case in cases) {
    read <- heard(read_life_table(data_file("offices", case[[1]]), sheet = case[[2]]))
    x <- read$value
    # Destatis prints px between the tables of men and women.
    expect_match(read$said, if (startsWith(case[[1]], "destatis")) "^[^\n]*p\\(x\\).*\n$" else "^$")
    for (sex in names(case[[4]])) {
      table <- x[x$year == case[[3]] & x$sex == sex, ]
      expect_equal(table$ex[1], case[[4]][[sex]], tolerance = 1e-4)
      expect_lt(abs(life_table(table)$ex[1] - table$ex[1]), 0.15)
    }
  }
})

test_that("a sex for each file is refused with the way to read them", {
  files <- sample_file(c("invented-life-table.csv", "invented-men.csv"))
  expect_mortmix_error(read_life_table(files, sex = c("female", "male")), "each sex.*rbind")
})
