test_that("keys keep their names, types and text", {
  data <- withr::with_seed(1, noisy_years(2000:2001))
  groups <- transform(data, year = NULL, Group = factor(year, labels = c("007", "5% {x}")))
  expect_identical(
    as.data.frame(fit_series(groups, NULL, "Group"))$Group, factor(c("007", "5% {x}"))
  )
  periods <- transform(data, year = NULL, Year = paste0(year, "-", year + 1))
  expect_identical(
    unname(coef(fit_series(periods, smooth = TRUE))), unname(coef(fit_series(data, smooth = TRUE)))
  )
  sizes <- transform(data, size = year - 1000)
  expect_identical(as.data.frame(fit_series(sizes, n_deaths = "size"))$n_deaths, c(1000, 1001))
  expect_identical(nrow(as.data.frame(fit_series(data[1:101, ], time = NULL))), 1L)
})

test_that("a key cannot pass for a result, and no keys leave no empty brackets", {
  data <- withr::with_seed(1, noisy_years(2000))
  expect_mortmix_error(fit_series(cbind(data, e0 = "a"), by = "e0"), "`e0` has the name of")
  series <- fit_series(cbind(data, estimate = "a"), by = "estimate")
  expect_mortmix_error(tidy(series), "`estimate` has the name of")
  data$deaths[5] <- -1
  expect_mortmix_warning(failed <- fit_series(data, time = NULL), "The first: ")
  expect_mortmix_error(extract_fit(failed), "The table could not")
})

test_that("names in any encoding are keys like any other", {
  plain <- c(life_expectancy(fit_series(three_areas(c("c", "a", "b")), by = "area")))
  names <- c("\u00c1lava", "Burgos", "\u00c0vila")
  unmarked <- `Encoding<-`(names, "unknown")
  latin <- iconv(names, "UTF-8", "latin1")
  invalid <- `Encoding<-`(latin, "unknown")
  for (key in list(names, unmarked, latin, invalid, factor(names, names[c(2, 3, 1)]))) {
    series <- fit_series(three_areas(key), by = "area")
    expect_identical(c(life_expectancy(series)), plain)
    expect_identical(series$keys$area, key[c(2, 3, 1)])
    expect_identical(extract_fit(series, area = names[1])$e0, plain[3])
    expect_output(print(series), "Burgos")
    expect_output(print(extract_fit(series, 3)), "lava")
    expect_identical(nrow(fit_series(three_areas(key), pool = "area")$keys), 3L)
  }
  mixed <- three_areas(names)
  mixed$area[1:50] <- latin[1]
  expect_identical(c(life_expectancy(fit_series(mixed, by = "area"))), plain)
})

test_that("long codes stay apart, in any type, and are found by their value", {
  plain <- life_table(three_areas(1:3), by = "area")$ex
  codes <- 360610001000 + 1:3
  for (key in list(codes, as_integer64(codes), 1 + 1e-13 * 1:3, as_integer64(1:3, 2^30))) {
    life <- life_table(three_areas(key), by = "area")
    expect_identical(life$ex, plain)
    expect_identical(take_values(life$area, c(1, 102, 203)), key)
  }
  series <- fit_series(three_areas(as_integer64(codes)), by = "area")
  expect_identical(rownames(coef(series))[2], "360610001002, 2000")
  expect_identical(coef(extract_fit(series, area = codes[2])), coef(series)[2, ])
  expect_identical(key_text(as_integer64(c(1, 5), c(2^30, 0))), c("4611686018427387905", "5"))

  towns <- c(4e5, 5e5, 6e5)
  for (key in list(as.integer(towns), towns, factor(towns), format(towns, scientific = FALSE))) {
    series <- fit_series(three_areas(key), by = "area")
    for (town in list(5e5, 500000L, "500000")) {
      expect_identical(coef(extract_fit(series, area = town)), coef(series)[2, ])
    }
  }
})

test_that("a missing key is a key like any other", {
  plain <- c(life_expectancy(fit_series(three_areas(1:3), by = "area")))
  for (key in list(c("MZ", "ZA", NA), c("MZ", "NA", NA), c(1, 2, NA), factor(c("a", "b", NA)))) {
    series <- fit_series(three_areas(key), by = "area")
    expect_identical(c(life_expectancy(series)), plain)
    expect_identical(extract_fit(series, area = NA)$e0, plain[3])
    expect_identical(nrow(lifespan_summary(three_areas(key), by = "area")), 3L)
    expect_identical(nrow(fit_series(three_areas(key), pool = "area")$keys), 3L)
    expect_drawn(series)
  }
  namibia <- fit_series(three_areas(c("MZ", "ZA", NA)), by = "area")
  expect_identical(extract_fit(namibia, area = "NA")$e0, plain[3])
  merged_cells <- within(three_areas(c("a", "b", "c")), area[age > 0] <- NA)
  expect_mortmix_error(life_table(merged_cells, by = "area"), "`area` is missing in rows")
})

test_that("recoding keys, shuffling rows or adding a population changes no table's result", {
  withr::local_seed(1)
  counts <- rbind(
    cbind(place = 1L, falling_couple(2000:2001)),
    cbind(place = 2L, falling_couple(2000:2001, exposure = 2e4))
  )
  counts$id <- key_ids(counts[c("place", "sex", "year")])
  results <- function(data, names) {
    series <- fit_series(data, names[3], names[1:2])
    id <- data$id[match_tables(series$keys, data[names(series$keys)])]
    life <- life_table(data, by = names)
    first <- which(life$age == life$age[1])
    life_id <- data$id[match_tables(take_rows(life[names], first), data[names])]
    list(
      take_rows(as.data.frame(series)[-(1:3)], match(1:8, id)), life$ex[first][match(1:8, life_id)],
      lifespan_summary(series)$gini[match(1:8, id)]
    )
  }
  expected <- results(counts, c("place", "sex", "year"))
  places <- list(
    c("\u6771\u4eac", "\u041c\u043e\u0441\u043a\u0432\u0430", "%s"), c(2e11 + 2, 2e11 + 1, 2e11),
    factor(c("z", "y", "x")), c(TRUE, NA, FALSE), as.Date("2000-01-01") + 3:1, c("", " ", "NA"),
    as_integer64(c(7, 5, 6), 2^28), c("a, b", "a", "b")
  )
  sexes <- list(c("F", "M"), factor(c("kvinnor", "m\u00e4n")), c("Vrouwen", "Mannen"))
  years <- list(c("2000", "2001"), as.Date(c("2000-12-31", "2001-12-31")), c(20000101, 20010101))
  for (place in places) {
    stranger <- cbind(place = 3L, sex = "male", falling_counts(2001, level = 3), id = 9L)
    data <- rbind(counts, stranger[stranger$age %in% sample(list(0:100, 0:80), 1)[[1]], ])
    data <- data[sample(nrow(data)), ]
    data <- with_column(data, "place", take_values(place, data$place))
    data$sex <- sample(sexes, 1)[[1]][match(data$sex, c("female", "male"))]
    data$year <- sample(years, 1)[[1]][data$year - 1999]
    names <- sample(c("\u5730\u57df", "k\u00f6n", "my key", "Zeit", "x.1"), 3)
    names(data)[1:4] <- c(names[1:2], "age", names[3])
    expect_identical(results(data, names), expected)
  }
})
