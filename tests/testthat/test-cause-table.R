small_life <- data.frame(age = 0:5, dx = c(100, 10, 20, 30, 40, 800))
small_deaths <- data.frame(
  age = c(0, 1, 4), cause = rep(c("a", "b"), each = 3), deaths = c(1, 3, 10, 3, 1, 30)
)

test_that("a table worked by hand comes out, from deaths or from rates", {
  table <- cause_table(small_deaths, small_life)
  expect_named(table, c("cause", "age", "width", "open", "dx"))
  expect_identical(table$dx, c(25, 45, 210, 75, 15, 630))
  expect_identical(table$width, rep(c(1, 3, Inf), 2))
  expect_identical(table$open, rep(c(FALSE, FALSE, TRUE), 2))
  rates <- transform(small_deaths, mx = deaths / c(100, 400, 50), deaths = NULL)
  expect_equal(cause_table(rates, small_life), table)
  expect_identical(cause_table(small_deaths[6:1, ], small_life[6:1, ]), table)
})

test_that("cause 0 is the total, so that some of the causes will do", {
  deaths <- data.frame(age = c(0, 1, 4), cause = rep(0:1, each = 3), deaths = c(4, 4, 40, 1, 3, 10))
  table <- cause_table(deaths, small_life)
  expect_identical(table$cause, rep(1L, 3))
  expect_identical(table$dx, c(25, 45, 210))
  expect_mortmix_error(cause_table(deaths[1:3, ], small_life), "only cause 0")
  deaths$deaths[5] <- 5
  expect_mortmix_error(cause_table(deaths, small_life), "more than their total .* at age 1")
})

test_that("classes are joined to those that both have", {
  coarse <- data.frame(age = c(0, 2, 4), dx = c(110, 50, 840))
  expect_identical(cause_table(small_deaths, coarse)$dx, c(80, 210, 80, 630))
  expect_identical(cause_table(subset(small_deaths, age > 0), small_life)$dx, c(45, 210, 15, 630))
  rates <- transform(small_deaths, mx = deaths, deaths = NULL)
  expect_mortmix_error(cause_table(rates, coarse), "no class limit at age 1")
  expect_mortmix_error(cause_table(small_deaths, small_life[-1, ]), "no class limit at age 0")
  expect_mortmix_error(cause_table(small_deaths, cbind(small_life, width = 1)), "no open class")
})

test_that("a life table is built where there is no dx", {
  rates <- data.frame(age = 0:5, mx = c(0.1, 0.01, 0.02, 0.03, 0.04, 0.5))
  expect_equal(cause_table(small_deaths, rates), cause_table(small_deaths, life_table(rates)))
})

test_that("tables are matched by their keys, and none is dropped in silence", {
  deaths <- merge(data.frame(year = 1:2, sex = "male"), small_deaths)
  life <- merge(small_life, data.frame(year = c(2, 1, 3)))
  life$dx[life$year == 2] <- rev(small_life$dx)
  table <- cause_table(deaths, cbind(life, Sex = "M"))
  expect_identical(table$dx[table$age == 0], c(25, 75, 200, 600))
  expect_warning(cause_table(deaths, life[life$year != 2, ]), "no table: \\(2, male\\)")
  expect_mortmix_error(cause_table(deaths, life[life$year == 3, ]), "no table for \\(1, male\\)")
  expect_mortmix_error(cause_table(deaths, small_life), "several values of `year`")
  expect_mortmix_error(cause_table(small_deaths, life), "differ in `year`")
  expect_identical(attr(subset(table, cause == "a"), "radix"), 1000)
})

test_that("bad deaths are named", {
  with_deaths <- function(...) cause_table(transform(small_deaths, ...), small_life)
  expect_mortmix_error(with_deaths(deaths = c(1, NA, 1:4)), "missing for cause a at age 1")
  expect_mortmix_error(with_deaths(deaths = c(1:5, -1)), "negative for cause b at age 4")
  expect_mortmix_error(with_deaths(deaths = c(1, 0, 1)), "no cause has deaths at age 1")
  expect_mortmix_error(with_deaths(deaths = NULL), "needs a column `deaths`")
  expect_mortmix_error(with_deaths(cause = NULL), "`deaths` has no `cause` column")
  expect_mortmix_error(cause_table(small_deaths[-2, ], small_life), "no row for cause a at age 1")
  expect_mortmix_error(cause_table(small_deaths, 1:3), "`life_table` must be a data frame")
  expect_mortmix_error(cause_table(small_deaths, small_life, single_ages = TRUE), "at least 4")
})

test_that("the French causes add up to the life table, from deaths and from rates", {
  files <- data_file("hcd", c("FRATNP_d_short_idr.csv", "FRATNP_m_short_idr.csv"))
  life <- subset(read_hmd(data_file("hmd", "FRATNP.mltper_1x1.txt")), year == 2000)
  hcd <- subset(read_hcd(files), year == 2000 & sex == "male")
  table <- cause_table(hcd, life)
  expect_identical(unique(table$cause), 1:16)
  expected <- rowsum(life$dx, findInterval(life$age, table$age[1:21]))
  expect_equal(c(rowsum(table$dx, table$age)), c(expected), tolerance = 1e-12)
  expect_equal(cause_table(hcd[names(hcd) != "deaths"], life)$dx, table$dx, tolerance = 1e-3)
  single <- cause_table(hcd, life, single_ages = TRUE)
  expect_equal(rowsum(single$dx, single$cause), rowsum(table$dx, table$cause), tolerance = 0.005)
})
