counts <- invented_counts(2017:2020)
deaths <- counts[counts$year %in% 2018:2019, c("year", "sex", "age", "deaths")]
people <- counts[c("year", "sex", "age", "population")]
people_of <- function(years) people$population[people$year %in% years]

test_that("person-years come from the ends of each year, or from its middle", {
  exposure <- function(at) quietly(join_frames(deaths, people, population_at = at))$exposure
  expect_identical(exposure("middle"), people_of(2018:2019))
  expect_identical(exposure("start"), (people_of(2018:2019) + people_of(2019:2020)) / 2)
  expect_identical(exposure("end"), (people_of(2017:2018) + people_of(2018:2019)) / 2)
})

test_that("a code of the year does not tie the people to one year", {
  x <- quietly(join_frames(
    transform(deaths, code = year), transform(people, code = year), population_at = "end"
  ))
  expect_identical(x$exposure, (people_of(2017:2018) + people_of(2018:2019)) / 2)
})

test_that("any layout of deaths joins any other of people", {
  ours <- count_layouts()
  theirs <- count_layouts(name = "population")
  truth <- invented_counts()
  for (i in seq_along(ours)) {
    files <- c(
      local_text(layout_lines(theirs[[i %% length(theirs) + 1]])),
      local_text(layout_lines(ours[[i]]))
    )
    expect_silent(
      x <- read_life_table(files, what = c("population", "deaths"), population_at = "middle")
    )
    x <- x[order(x$year, x$sex != "male"), ]
    expect_identical(
      list(x$deaths, x$exposure), list(truth$deaths, truth$population), label = names(ours)[i]
    )
  }
})

test_that("a period has the person-years of all its years, and a date of its own", {
  period <- transform(deaths[deaths$year == 2018, ], year = "2018-2019")
  x <- quietly(join_frames(period, people, population_at = "start"))
  expect_named(x, c("year", "year_end", "sex", age_columns, "deaths", "exposure"))
  expect_identical(x$exposure, people_of(2018) / 2 + people_of(2019) + people_of(2020) / 2)
  expect_silent(life_table(x, by = c("year", "sex")))
  expect_identical(unique(fit_series(x, by = "sex", law = "gompertz")$tables$time), 2018.5)
  mean <- transform(people[people$year == 2018, ], year = "2018-2019")
  expect_warning(x <- join_frames(period, mean), "multiplied by its years")
  expect_identical(x$exposure, 2 * people_of(2018))
  expect_mortmix_error(join_frames(deaths, mean), "periods differ")
})

test_that("both are summed to the classes and the open age that each table allows", {
  dead <- data.frame(
    area = rep(c("A", "B"), 4:3), age = c("0", "1-4", "5-9", "10+", "0", "1-4", "5+"), deaths = 1:7
  )
  alive <- data.frame(
    area = rep(c("B", "A"), c(13, 2)), age = c(0:11, "12+", "0-4", "5+"), population = 100
  )
  expect_silent(x <- join_frames(dead, alive))
  expect_identical(as.list(x[c("age", "width", "deaths", "exposure")]), list(
    age = c(0L, 5L, 0L, 1L, 5L), width = c(5, Inf, 1, 4, Inf), deaths = c(3, 7, 5, 6, 7),
    exposure = c(100, 100, 100, 400, 800)
  ))
})

test_that("a bare last age is open only if it looks so", {
  dead <- data.frame(age = c(80:84, "85+"), deaths = 100)
  expect_identical(join_frames(dead, data.frame(age = 80:90, population = 1000))$exposure[6], 6000)
  expect_message(
    x <- join_frames(dead, data.frame(age = 80:83, population = c(1, 1, 1, 4) * 1000)), "83.*open"
  )
  expect_identical(x$deaths, c(100, 100, 100, 300))
  expect_warning(
    x <- join_frames(dead, data.frame(age = 80:83, population = 1000)), "84 and 85.*200 deaths"
  )
  expect_false(any(x$open))
})

test_that("what has no partner is reported", {
  expect_warning(
    x <- join_frames(deaths, people[people$year == 2018, ]),
    paste0("38 rows with ", sum(deaths$deaths[deaths$year == 2019]), " deaths.*2019, male")
  )
  expect_identical(unique(x$year), 2018L)
  top_unknown <- within(people[people$year %in% 2018:2019, ], population[age == 85] <- NA)
  expect_message(join_frames(deaths, top_unknown), "4 classes.*age 85")
  expect_message(join_frames(deaths, people), "more years.*The result covers 2018-2019")
  men <- deaths[deaths$year == 2018 | deaths$sex == "male", ]
  expect_message(join_frames(men, people), "rows have no partner.*2019, female")
  dead <- data.frame(age = c("0-4", "10-14", "15+"), deaths = 1)
  expect_warning(
    x <- join_frames(dead, data.frame(age = c("0-4", "5-9", "10-14", "15+"), population = 99)),
    "file: 5"
  )
  expect_identical(x$deaths, c(1, NA, 1, 1))
  files <- c(local_frame(deaths[deaths$year == 2018, ]), local_frame(people[people$year == 2018, ]))
  x <- follow_advice(read_life_table, files, population_at = "end")
  expect_identical(x$exposure, people_of(2018))
  expect_mortmix_error(join_frames(deaths, people[people$year == 2020, ]), "no table of deaths")
  expect_mortmix_error(join_frames(deaths[1:19, -1], people), "Write the year in a title")
  files <- c(local_frame(deaths[1:19, -1], "Deaths 2018"), local_frame(people))
  expect_identical(
    quietly(read_life_table(files, population_at = "middle"))$exposure, people_of(2018)[1:19]
  )
})

test_that("thousands are noticed by the rates", {
  files <- c(local_frame(transform(people, population = population / 1000)), local_frame(deaths))
  read <- function(...) {
    read_life_table(files, what = c("population", "deaths"), population_at = "middle", ...)
  }
  expect_match(heard(read())$said, "people are in thousands")
  for (x in quietly(list(read(), read(per = 1000), follow_advice(read)))) {
    expect_identical(x$exposure, people_of(2018:2019))
  }
  expect_match(heard(join_frames(transform(deaths, deaths = 30 * deaths), people))$said, "times")
})

test_that("files in the wrong order are not taken for thousands", {
  files <- c(
    local_frame(stats::setNames(people, c(names(people)[1:3], "value"))),
    local_frame(stats::setNames(deaths, c(names(deaths)[1:3], "value")))
  )
  read <- function(...) suppressMessages(read_life_table(files, population_at = "middle", ...))
  said <- heard(read(what = c("deaths", "population")))$said
  expect_match(said, "`what = c(\"population\", \"deaths\")`", fixed = TRUE)
  expect_identical(read(what = c("population", "deaths"))$exposure, people_of(2018:2019))
})

test_that("two territories are never summed", {
  moved <- transform(people, year = c("2018", "2019-", "2019+", "2020")[year - 2016])
  expect_mortmix_error(join_frames(deaths, moved), "territory changes.*read_hmd")
})

test_that("the deaths that are summed with a missing count are reported", {
  dead <- data.frame(age = c("0", "1-4", "5+"), deaths = c("7", "..", "50"))
  alive <- data.frame(age = c("0-4", "5+"), population = c(1000, 9000))
  expect_warning(x <- join_frames(dead, alive), "leaves out 7 deaths")
  expect_identical(x$deaths, c(NA, 50))
  expect_identical(join_frames(dead, alive, labels = c(".." = "0"))$deaths, c(7, 50))
})
