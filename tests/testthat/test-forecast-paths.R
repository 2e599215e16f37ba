future <- couple_forecast()

test_that("the paths' quantiles are the forecast's intervals", {
  paths <- subset(simulate(future, 4000, seed = 1), sex == "male")
  for (term in c("e0", "share_premature", "mode_adult")) {
    for (year in c(2010, 2029)) {
      stated <- merge(as.data.frame(future), data.frame(sex = "male", year, term))
      drawn <- paths[[term]][paths$year == year]
      below <- stats::ecdf(drawn)(unlist(stated[c("lower_80", "estimate", "upper_95")]))
      expect_close(below, c(0.1, 0.5, 0.975), 0.025)
    }
  }
  expect_close(rowSums(paths[startsWith(names(paths), "share")]), 1, 1e-12)
})

test_that("a path's life expectancy is that of its rates", {
  terms <- simulate(future, 3, seed = 2)
  rates <- simulate(future, 3, seed = 2, type = "mx")
  expect_named(rates, c("sex", "sim", "year", "age", "mx"))
  tables <- life_table(rates, by = c("sex", "sim", "year"))
  expect_close(subset(tables, age == 0)$ex, terms$e0, 1e-4)
})

test_that("paths repeat under a seed, on any threads, and the sexes move together", {
  draw <- function(threads) {
    withr::local_options(mortmix.threads = threads)
    withr::with_seed(5, simulate(future, 130))
  }
  paths <- draw(1)
  expect_identical(draw(2), paths)
  expect_false(identical(simulate(future, 130, seed = 6), paths))
  last <- with(subset(paths, year == 2029), split(e0, sex))
  stated <- vapply(future$projections, function(one) one$spread[["correlation"]], 1)
  expect_close(stats::cor(last$female, last$male, method = "spearman"), mean(stated), 0.15)
})

test_that("the limits of single and joined rates are the paths' quantiles", {
  men <- subset(future, sex == "male" & year == 2012)
  rates <- matrix(simulate(men, 1500, seed = 3, type = "mx")$mx, 101L)
  below <- function(rates, table) rowMeans(table$mx_lower < rates & rates < table$mx_upper)
  single <- life_table(men, level = 0.8)
  expect_close(below(rates, single), 0.8, 0.05)
  expect_close(rowMeans(rates < single$mx_lower), 0.1, 0.04)
  joined <- life_table(men, level = 0.8, breaks = c(0, 20, 30, 100))[2L, ]
  expect_close(below(t(colMeans(rates[21:30, ])), joined), 0.8, 0.05)
})

test_that("a cohort's paths have its table's intervals, and its own rates", {
  paths <- simulate(future, 1500, seed = 1, cohort = c(1900, 1945), which = list(sex = "male"))
  expect_named(paths, c("sex", "sim", "cohort", "age", "ex"))
  table <- subset(life_table(future, cohort = c(1900, 1945), level = 0.8), sex == "male")
  expect_equal(paths$ex[paths$sim == 1 & paths$cohort == 1900], table$ex[table$cohort == 1900])
  stated <- unlist(subset(table, cohort == 1945 & age == 65, c(ex_lower, ex, ex_upper)))
  drawn <- paths$ex[paths$cohort == 1945 & paths$age == 65]
  expect_close(stats::quantile(drawn, c(0.1, 0.5, 0.9)), stated, 0.1)
  rates <- simulate(future, 1, seed = 1, cohort = 1945, type = "mx")
  expect_close(life_table(rates[1:51, c("age", "mx")])$ex[1L],
               simulate(future, 1, seed = 1, cohort = 1945)$ex[1L], 1e-3)
  expect_mortmix_error(simulate(future, cohort = 2100), "last possible `cohort`")
  expect_mortmix_error(simulate(future, cohort = 1800), "does not live within")
})

test_that("too many paths are refused at once", {
  expect_mortmix_error(simulate(future, 1e9), "Lower `nsim`")
  expect_mortmix_error(simulate(future, 1e5, type = "mx"), "GB of memory")
  expect_mortmix_error(simulate(future, which = list(sex = "other")), "No population")
})
