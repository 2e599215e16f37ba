# Invented counts in the layouts of offices: deaths by single age to 5+, and people to 3+.

both <- c("deaths", "population")
classes <- list(age = 0:3, deaths = c(40, 3, 2, 1213))
join_lines <- function(deaths, people, ...) {
  heard(read_life_table(c(local_text(deaths), local_text(people)), what = both, ...))
}
dead <- c(40, 3, 2, 6, 7, 1200)
alive <- c(9000, 9100, 9200, 80000)
expect_joined <- function(read, exposure = alive, sex = "male") {
  x <- read$value[read$value$sex == sex, ][1:4, ]
  expect_identical(
    as.list(x[c("age", "deaths", "exposure")]), c(classes, list(exposure = exposure)),
    info = read$said
  )
  expect_false(grepl("not the sums|not read as", read$said), info = read$said)
}

test_that("the layouts of the ONS are joined", {
  marked <- function(x) paste0("\"", big_number(x), "\"", collapse = ",")
  read <- join_lines(
    c(
      "Table 1: Deaths registered by single year of age, males",
      "This worksheet contains one table.",
      "Area code,Area name,Age,2019",
      paste0("E1,Aton,", c("All ages", "<1", 1:4, "5+"), ",", c(sum(dead), dead)),
      paste0("E2,Beton,", c("<1", 1:4, "5+"), ",9")
    ),
    c(
      "MYE2: Population estimates: Males by single year of age, mid-2019",
      "Code,Name,Geography,All ages,Aged 0,Aged 1,Aged 2,Aged 3+",
      paste0("E2,Beton,District,", marked(c(4000, rep(1000, 4)))),
      paste0("E1,Aton,District,", marked(c(sum(alive), alive)))
    )
  )
  expect_joined(read)
  expect_match(read$said, "counted at the middle")
})

test_that("the layouts of Destatis are joined", {
  ages <- c(
    "unter 1 Jahr", paste0(1:4, "-J\u00e4hrige"), "5 Jahre und mehr", "Alter unbekannt", "Insgesamt"
  )
  counts <- c(dead, 0, sum(dead))
  read <- join_lines(
    c(
      "GENESIS-Tabelle: 12613-0003", "Gestorbene: Deutschland, Jahre, Geschlecht, Altersjahre;;;",
      ";;m\u00e4nnlich;weiblich;Insgesamt",
      paste("2019", ages, counts, counts, 2 * counts, sep = ";"),
      "__________", "\u00a9 Statistisches Bundesamt, 2024", "Stand: 01.01.2024 / 10:00:00"
    ),
    c(
      "Bev\u00f6lkerung: Deutschland, Stichtag, Altersjahre;;;;", ";31.12.2018;;31.12.2019;",
      ";m\u00e4nnlich;weiblich;m\u00e4nnlich;weiblich",
      paste(c(ages[1:3], "3 Jahre und mehr"), alive - 10, alive, alive + 10, alive, sep = ";")
    )
  )
  expect_joined(read)
})

test_that("the layouts of Spain's INE are joined", {
  rows <- function(ages, year, counts) {
    counts <- formatC(c(sum(counts), counts), format = "d", big.mark = ".", decimal.mark = ",")
    paste("Total Nacional", "Hombres", c("Todas las edades", ages), year, counts, sep = ";")
  }
  ages <- c("0 a\u00f1os", "1 a\u00f1o", "2 a\u00f1os", "3 y m\u00e1s a\u00f1os")
  files <- c(
    local_text(
      "Provincias;Sexo;Edad;Periodo;Total",
      rows(c(ages[1:3], "3 a\u00f1os", "4 a\u00f1os", "5 y m\u00e1s a\u00f1os"), 2019, dead)
    ),
    local_text(
      "Provincias;Sexo;Edad simple;Periodo;Total",
      rows(ages, "1 de enero de 2020", 100 * alive + 1),
      rows(ages, "1 de julio de 2019", 7 * alive), rows(ages, "1 de enero de 2019", 100 * alive - 1)
    )
  )
  expect_joined(heard(read_life_table(files, what = both, population_at = "start")), 100 * alive)
  expect_joined(heard(read_life_table(files, what = both)), 7 * alive)
})

test_that("the layouts of Statistics Canada are joined", {
  rows <- function(ages, counts, sex, kind = NULL) {
    ages <- paste0("\"", ages, "\"")
    paste(
      2019, "Canada", "2016A000011124", ages, paste(c(sex, kind), collapse = ","), "units",
      paste0("v", seq_along(ages), nchar(sex)), paste0("1.", seq_along(ages), ".1"), counts, "", 0,
      sep = ","
    )
  }
  header <- function(keys) {
    paste0("REF_DATE,GEO,DGUID,", keys, ",SCALAR_FACTOR,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS")
  }
  ages <- paste(
    "Age at time of death,",
    c("all ages", "under 1 year", "1 year", paste(2:4, "years"), "5 years and over", "not stated")
  )
  groups <- c(
    "All ages", "0 years", "1 year", "2 years", "0 to 2 years", "1 year and over",
    "3 years and over", "Median age"
  )
  people <- c(sum(alive), alive[1:3], sum(alive[1:3]), sum(alive[-1]), alive[4], 40.5)
  read <- join_lines(
    c(
      header("Age at time of death,Sex,Characteristics"),
      rows(ages, c(sum(dead) + 2, dead, 2), "Males", "Number of deaths"),
      rows(ages, c(sum(dead), dead, 0), "Females", "Number of deaths")
    ),
    c(header("Age group,Gender"), rows(groups, people, "Men+"), rows(groups, people, "Women+")),
    population_at = "middle"
  )
  expect_joined(read)
  expect_match(read$said, "2 deaths of unknown age")
})

test_that("the layouts of the ABS are joined", {
  header <- "DATAFLOW,SEX: Sex,AGE: Age,REGION: Region,TIME_PERIOD: Time Period,OBS_VALUE"
  rows <- function(flow, ages, counts) {
    paste(
      flow, "1: Males", c("TOT: All ages", ages), "AUS: Australia", 2019, c(sum(counts), counts),
      sep = ","
    )
  }
  expect_joined(join_lines(
    c(header, rows("ABS:DEATHS", c(paste0(0:4, ": ", 0:4), "A599: 5 and over"), dead)),
    c(header, rows("ABS:ERP", c(paste0(0:2, ": ", 0:2), "399: 3 and over"), alive)),
    population_at = "middle"
  ))
})

test_that("the layouts of e-Stat are joined", {
  ages <- c(
    "\u7dcf\u6570", "0\u6b73", "1\u6b73", "2\u6b73", "3\uff5e4\u6b73", "5\u6b73\u4ee5\u4e0a",
    "\u4e0d\u8a73"
  )
  counts <- c(sum(dead), dead[1:3], 13, dead[6], 0)
  expect_joined(join_lines(
    c(
      "\u6b7b\u4ea1\u6570 2019\u5e74", "\u5e74\u9f62,\u7dcf\u6570,\u7537,\u5973",
      paste(ages, 2 * counts, counts, counts, sep = ",")
    ),
    c(
      "\u4eba\u53e3\uff08\u5343\u4eba\uff09 2019\u5e74", "\u5e74\u9f62,\u7537,\u5973",
      paste(c(ages[2:4], "3\u6b73\u4ee5\u4e0a"), alive / 1000, 9, sep = ",")
    ),
    population_at = "middle"
  ))
})

test_that("Eurostat's deaths and population are joined", {
  rows <- function(ages, ...) {
    paste(paste0("A,NR,M,", c("TOTAL", "UNK", ages), ",HR"), ..., sep = " \t")
  }
  header <- "freq,unit,sex,age,geo\\TIME_PERIOD\t2019 "
  people <- c(sum(alive), 0, alive[1:3], ":", ":", alive[4])
  ages <- c("Y_LT1", paste0("Y", 1:4), "Y_OPEN")
  expect_joined(join_lines(
    c(header, rows(ages, c(sum(dead), 0, dead))),
    c(paste0(header, "\t2020 "), rows(ages, people, paste(people, "p"))), population_at = "start"
  ))
})
