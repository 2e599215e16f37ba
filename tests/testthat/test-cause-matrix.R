test_that("rows in any order give the same matrix, and cause names stay text", {
  causes <- c("50% {x}", "b, [c]")
  x <- data.frame(Age = c("1-4", "5-9", "10+"), Cause = rep(causes, each = 3), dx = 1:6)
  read <- function(x) cause_input(x, NULL, NULL, NULL, NULL, NULL)$tables[[1L]]
  table <- read(x[c(6, 1, 3, 5, 2, 4), ])
  expect_identical(table$limits, c(1, 5, 10, Inf))
  expect_identical(table$causes, causes)
  expect_identical(table$counts, matrix(as.double(1:6), 3))
  expect_identical(read(x[-c(3, 6), ])$limits, c(1, 5, 10))
  expect_mortmix_error(read(x[-1, ]), "no row for cause 50% \\{x\\} at age 1")
})

test_that("tables that are not one grid of classes are refused", {
  x <- invented_causes(causes = 1:2)
  expect_mortmix_error(fit_causes(x$dx), "must be a data frame")
  expect_mortmix_error(fit_causes(x[0, ]), "no rows")
  expect_mortmix_error(fit_causes(transform(x, deaths = dx, dx = NULL)), "`cause_table")
  expect_mortmix_error(fit_causes(rbind(x, x)), "several rows for cause 1 at age 1")
  both <- merge(x, data.frame(sex = c("m", "f")))
  expect_mortmix_error(fit_causes(both), "`sex` .* Add that to `by`")
  expect_mortmix_error(fit_causes(transform(x, cause = c(NA, cause[-1]))), "must have a `cause`")
  expect_mortmix_error(fit_causes(transform(x, dx = c(Inf, dx[-1]))), "infinite for cause 1")
  expect_mortmix_error(fit_causes(transform(x, width = 5)), "starts at age 1 ends at 6")
  expect_mortmix_error(fit_causes(transform(x, width = c(rep(NA, 39), 5))), "end at different ages")
})

test_that("a total is known by its label or by its values, and is no cause", {
  deaths <- withr::with_seed(1, invented_causes(causes = c("a", "b", "c")))
  deaths$dx <- deaths$dx + 1
  age <- unique(deaths$age)
  sums <- c(rowsum(deaths$dx, deaths$age))
  with_total <- function(cause) rbind(deaths, data.frame(age, cause, dx = sums))
  share <- function(x) cause_table(setNames(x, c("age", "cause", "deaths")), life_table(truth))
  for (label in c("Total", "All causes", "S000", "A00-Y89", "Yhteensa")) {
    expect_identical(share(with_total(label)), share(deaths))
    taken <- cause_input(with_total(label), NULL, NULL, NULL, NULL, NULL)
    expect_identical(taken$tables[[1]]$causes, c("a", "b", "c"))
  }
  some <- subset(with_total("ALL CAUSES (A00-Y89)"), cause != "c")
  expect_equal(share(some)$dx, subset(share(deaths), cause != "c")$dx)
  twins <- data.frame(age, cause = rep(c("a", "All other causes"), each = 20), dx = sums)
  expect_length(unique(share(twins)$cause), 2)
})

test_that("a small cause is no total by its code, and a total may stand twice", {
  parts <- cbind(c(300, 900, 6000, 30000), c(100, 1500, 1000, 1200))
  totals <- function(causes, ...) is_total_part(causes, cbind(...))
  expect_false(any(totals(c("I21", "C34", "A00"), parts, 1:4)))
  expect_false(any(totals(c("AML", "CLL", "ALL"), parts, 1:4)))
  both <- rowSums(parts)
  expect_identical(which(totals(c("a", "b", "Total", "A00-Y89"), parts, both, both)), 3:4)
  expect_identical(totals(c("a", "Gesamt"), parts[, 1], both), c(FALSE, TRUE))
})
