test_that("what is probably something else is not taken in silence", {
  table <- life_table(truth)
  expect_mortmix_error(fit_mixture(setNames(table$dx, 0:110)[31:111]), "may or may not be its ages")
  expect_mortmix_error(
    fit_mixture(data.frame(age = 0:110, dx = 1, exposure = 9)), "name it `deaths`"
  )
  expect_mortmix_error(fit_mixture(data.frame(age = 0:110, mx = 1000 * table$mx)), "per 1,000")
  expect_mortmix_warning(fit_mixture(table$lx), "looks like survivors")
  expect_mortmix_warning(fit_series(cbind(table$lx)), "looks like survivors")
})

test_that("a vector of rates or of wide classes is not taken for deaths by single ages", {
  table <- life_table(truth)
  expect_mortmix_warning(life_table(table$mx), "looks like rates")
  for (column in c("mx", "qx", "lx")) {
    expect_identical(
      coef(expect_silent(fit_mixture(table[[column]], from = column))),
      coef(fit_mixture(as.data.frame(table)[c("age", column)]))
    )
  }
  expect_silent(fit_mixture(gather_at(table$dx, 90)[-(1:30)] / 1e5, age = 30:90))
  expect_match(warnings_of(fit_mixture(table$mx[1:75])), "looks like rates")
  abridged <- exact_deaths(age = c(0, 1, seq(5, 100, 5)))
  expect_match(warnings_of(fit_mixture(abridged)), "single ages 0 to 21")
  expect_match(warnings_of(fit_series(cbind(abridged))), "single ages 0 to 21")
})

test_that("a column that was edited is not passed over in silence", {
  table <- life_table(truth)
  for (column in c("mx", "qx")) {
    edited <- replace(table, column, list(0.8 * table[[column]]))
    expect_mortmix_warning(fit_mixture(edited), paste0("`", column, "` does not agree with `dx`"))
    expect_gt(life_expectancy(expect_silent(fit_mixture(edited, from = column))), table$ex[1] + 1)
  }
  young <- within(table, mx[age %in% 15:40] <- 2 * mx[age %in% 15:40])
  expect_mortmix_warning(fit_mixture(young), "`mx` does not agree")
  edited <- replace(table, "dx", list(rev(table$dx)))
  expect_mortmix_warning(life_table(edited), "`dx` does not agree with `mx`")
  expect_match(
    warnings_of(fit_series(rbind(cbind(table, year = 1), cbind(edited, year = 2)))), "not agree"
  )
})

test_that("the columns of real tables agree, also when they are abridged or cut", {
  for (age in list(c(0, 1, seq(5, 85, 5)), c(0, 15, 45, 65, 85), seq(0, 95, 5), 40:110)) {
    expect_silent(life_table(life_table(replace(truth, "eta", 0.4), age = age)))
  }
  french <- hmd("FRATNP.mltper")
  for (rows in list(TRUE, french$age >= 30, french$age >= 95, french$age < 100)) {
    expect_no_match(warnings_of(fit_series(french[rows, ], law = "gompertz")), "not agree")
  }
})

test_that("`sex` does not contradict the data in silence", {
  men <- cbind(life_table(truth), sex = "M")
  expect_mortmix_warning(fit_mixture(men, sex = "female"), "the data say \"male\".*subset")
  expect_identical(suppressWarnings(fit_mixture(men, sex = "female"))$table$keys$sex, "M")
  rates <- men[c("age", "mx", "sex")]
  expect_identical(suppressWarnings(life_table(rates, "female")), life_table(rates[1:2], "f"))
  expect_silent(fit_mixture(men, sex = "Males"))
})

test_that("a last row that is far from old age does not pass for an open class in silence", {
  rates <- data.frame(age = 0:100, mx = 5e-5 * exp(0.09 * (0:100 + 0.5)) + 3e-4)
  expect_match(printed(life_table(rates[1:71, ])), "cut at age 71")
  expect_match(printed(life_table(rates[1:61, ])), "remaining life is unknown.*`close")
  # Too few classes to tell by their trend.
  few <- data.frame(age = c(0, 15, 45, 60), mx = c(0.001, 0.002, 0.006, 0.012))
  expect_mortmix_warning(life_table(few), "ages 60 and over.*`width`")
  advised <- expect_silent(life_table(cbind(rates[1:61, ], width = 1), close = "makeham"))
  expect_equal(advised$ex[1], life_table(rates)$ex[1], tolerance = 1e-3)
  expect_silent(life_table(rates[1:91, ]))
})
