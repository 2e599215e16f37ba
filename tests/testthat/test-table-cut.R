skip_if_not_installed("survival")

# American women's rates of 2000, falling by 1.5% a year from 1995, in a stationary population.
falling <- function(ages, years = 2019, births = 1e5) {
  rates <- 365.25 * survival::survexp.us[, "female", "2000"]
  do.call(rbind, lapply(years, function(year) {
    mx <- unname(rates) * 0.985^(year - 1995)
    exposure <- births * exp(-cumsum(mx) + mx / 2)
    data.frame(year, age = 0:109, deaths = mx * exposure, exposure)[ages + 1, ]
  }))
}
as_rates <- function(data) {
  data.frame(data[setdiff(names(data), c("deaths", "exposure"))], mx = data$deaths / data$exposure)
}
is_cut <- function(notes) any(startsWith(as.character(notes), "The table is cut at age"))
table_is_cut <- function(...) is_cut(attr(life_table(...), "notes"))
e55 <- first_ex(falling(55:109))

test_that("counts at ages 55-89 get a tail and a note, as do their rates", {
  for (data in list(falling(55:89), as_rates(falling(55:89)))) {
    table <- expect_silent(life_table(data))
    expect_close(table$ex[1], 30.65, 0.05)
    expect_identical(table$width[35:36], c(1, Inf))
    expect_match(attr(table, "notes")[1], "^The table is cut at age 90.*\"89\\+\"")
    expect_close(lifespan_summary(data, age = 55)$ex, 30.65, 0.05)
  }
  bounds <- life_table(falling(55:89), level = 0.95)[1, ]
  expect_true(bounds$ex_lower < e55 && e55 < bounds$ex_upper)
  expect_lt(bounds$ex_upper - bounds$ex_lower, 0.3)
})

test_that("other cuts are told, at single ages and in wide classes", {
  for (last in c(79, 84, 85, 90, 94)) {
    expect_true(table_is_cut(as_rates(falling(55:last))))
    expect_close(first_ex(falling(55:last)), e55, if (last < 84) 0.8 else 0.25)
  }
  abridged <- in_classes(falling(0:89), c(0, 1, seq(5, 85, 5)))
  for (data in list(abridged, as_rates(abridged))) {
    expect_true(table_is_cut(data))
    expect_close(first_ex(data), first_ex(falling(0:109)), 0.2)
  }
})

test_that("an open class, a late cut and a mark are left as they are", {
  for (breaks in list(0:75, 0:85, 0:89, 0:99, c(0, 1, seq(5, 85, 5)), c(0, 1, seq(5, 90, 5)))) {
    open <- in_classes(falling(0:109), breaks)
    for (data in list(open, as_rates(open), cbind(as_rates(open)[1], exposure = 1e5,
                                                  deaths = 1e5 * as_rates(open)$mx))) {
      expect_identical(life_table(data), life_table(cbind(data, open = data$age == max(breaks))))
    }
  }
  expect_false(table_is_cut(falling(0:100)))
  expect_false(table_is_cut(growing_population()[1:100, ]))
  expect_identical(first_ex(data.frame(age = 40:89, mx = 0.05, ax = 0.5)), 20)
  cut <- falling(55:89)
  expect_equal(life_table(within(cut, age[35] <- "89+"))$ex[35], cut$exposure[35] / cut$deaths[35])
  expect_false(table_is_cut(cbind(cut, width = c(rep(1, 34), Inf))))
})

test_that("a marked cut of a period table gets the same tail, and a cohort gets none", {
  cut <- falling(55:89)
  expect_identical(life_table(cbind(cut, width = 1))$ex, life_table(cut)$ex)
  expect_true(table_is_cut(cbind(cut, width = 1)))
  expect_true(is.na(first_ex(cbind(cut, type = "cohort"))))
  expect_true(is.na(first_ex(cbind(cut, type = "cohort", width = 1))))
})

test_that("every fit knows of the cut", {
  cut <- falling(55:89, 1995)
  whole <- first_ex(falling(55:109, 1995))
  fits <- list(
    fit_mixture(cut), fit_mixture(cut, likelihood = "poisson"), fit_law(cut, "kannisto"),
    fit_mixture(falling(0:109, 1995), age_range = c(55, 89))
  )
  for (fit in fits) {
    expect_true(is_cut(fit$notes))
    expect_identical(max(fit$limits[is.finite(fit$limits)]), 90)
    expect_close(life_table(fit)$ex[1], whole, 0.15)
  }
  expect_identical(update(fits[[1]])$limits, fits[[1]]$limits)
})

test_that("deaths alone show a cut, though not its survivors", {
  dx <- exact_deaths()[1:90]
  expect_mortmix_error(life_table(dx), "too few deaths to be open")
  fit <- fit_mixture(dx)
  expect_true(is_cut(fit$notes))
  expect_close(life_expectancy(fit), life_expectancy(fit_mixture(exact_deaths())), 0.02)
})

test_that("a series of cut tables is forecast as the whole ones are, in any form", {
  data <- falling(55:89, 1995:2019)
  cells <- function(column) matrix(data[[column]], 35, dimnames = list(55:89, 1995:2019))
  stmomo <- structure(
    list(Dxt = cells("deaths"), Ext = cells("exposure"), ages = 55:89, years = 1995:2019,
         type = "central", series = "female", label = "US"),
    class = "StMoMoData"
  )
  all_series <- suppressWarnings(list(
    fit_series(data), fit_series(stmomo), fit_series(cells("deaths"), exposure = cells("exposure")),
    fit_series(as_rates(data)), fit_series(falling(55:109, 1995:2019), age_range = c(55, 89))
  ))
  for (series in all_series) {
    expect_true(is_cut(extract_fit(series, year = 1995)$notes))
    tables <- life_table(forecast(series, h = 20, trend = "series"))
    expect_close(tables$ex[tables$age == 55 & tables$year == 2039], 33.58, 0.2)
  }
  scores <- as.data.frame(backtest(all_series[[1]], h = 5, trend = "series"))
  expect_lt(max(scores$e0_error[scores$method == "mixture"]), 0.15)
})

test_that("the years of a small population are judged alike, and apart from other populations", {
  town <- withr::with_seed(1, within(falling(0:85, 2000:2019, 500), deaths <- rpois(1720, deaths)))
  rates <- as_rates(town)
  expect_lt(sum(suppressWarnings(vapply(split(rates, rates$year), table_is_cut, NA))), 15)
  open <- do.call(rbind, lapply(2000:2019, function(year) {
    cbind(year, as_rates(in_classes(falling(0:109, year), 0:85)))
  }))
  both <- rbind(cbind(area = "cut", rates), cbind(area = "open", open))
  series <- suppressWarnings(fit_series(both, by = "area", law = "gompertz", age_range = c(50, 85)))
  expect_identical(series$tables$open, rep(c(FALSE, NA), each = 20))
})

test_that("pooled areas that were cut have the life expectancy of whole ones", {
  areas <- withr::with_seed(1, do.call(rbind, lapply(1:6, function(area) {
    cbind(area, within(falling(0:109, births = 2000), deaths <- rpois(110, deaths)))
  })))
  e0 <- function(data) as.data.frame(fit_series(data, pool = "area"))$e0
  expect_close(e0(areas[areas$age <= 89, ]), e0(areas), 0.25)
})

test_that("a stored table keeps the classes that it was fitted with", {
  fit <- suppressWarnings(fit_mixture(cbind(falling(55:89, 1995), open = 55:89 == 89)))
  # As release 1.1.0 stored a table with no mark.
  fit$table$open <- logical()
  fit$table$width[] <- NA
  completed <- suppressWarnings(life_table(fit, keep_observed = TRUE))
  expect_match(attr(completed, "notes")[1], "from age 89 on")
})
