counts <- growing_population()

test_that("rows that were left out for having no deaths are named", {
  town <- withr::with_seed(1, within(growing_population(400), deaths <- rpois(101, deaths)))
  abridged <- in_classes(counts, c(0, 1, seq(5, 85, 5)))
  gapped <- list(
    town[town$deaths > 0, ], counts[-9, ], counts[-(2:15), ], abridged[-4, ], abridged[-2, ],
    life_table(counts)[-9, c("age", "dx")], life_table(counts)[-(32:40), c("age", "mx")],
    life_table(abridged)[-6, c("age", "dx")]
  )
  for (data in gapped) expect_mortmix_error(life_table(data), "Rows seem to be missing between")
  expect_mortmix_error(fit_law(counts[-9, ], "makeham"), "between ages 7 and 9")
  years <- rbind(cbind(year = 1, counts), cbind(year = 2, counts[-9, ]))
  expect_mortmix_warning(fit_series(years), "1 of 2.*missing between")
  expect_silent(life_table(cbind(counts[-9, ], width = c(diff(counts$age[-9]), Inf))))
})

test_that("the classes that publishers use are not taken for gaps", {
  layouts <- list(
    c(0, 1, seq(5, 85, 10)), c(0:5, seq(10, 95, 5)), c(0, 1, 5, seq(15, 85, 5)), c(0, 15:100),
    c(0, 1, 5:100), c(0, 1, seq(5, 60, 5), 61:100), c(0:80, 85, 90, 95), c(0, 15, 45, 65, 85),
    c(0, 5, 10, 15, 18, 20:22, seq(25, 60, 5), 62, 65, 67, seq(70, 85, 5))
  )
  for (age in layouts) {
    data <- in_classes(counts, age)
    expect_silent(life_table(data))
    expect_silent(life_table(data.frame(age, mx = data$deaths / data$exposure)))
  }
})

test_that("wide classes of the young are no gaps, however few children an area has", {
  adults <- seq(30, 85, 5)
  # A city centre, with three times as many people in their twenties and thirties.
  centre <- counts
  centre[counts$age %in% 20:39, -1] <- 3 * counts[counts$age %in% 20:39, -1]
  for (young in list(c(0, 1, 20), c(0, 20), c(0, 20, 25), c(0, 1, 15, 25), c(0, 1, 10, 20))) {
    areas <- lapply(list(counts, centre), in_classes, c(young, adults))
    both <- expect_silent(life_table(cbind(area = rep(1:2, each = nrow(areas[[1]])),
                                           do.call(rbind, areas)), by = "area"))
    expect_close(both$ex[both$age == 0], rep(first_ex(counts), 2), 0.3)
  }
  abridged <- in_classes(centre, c(0, 1, seq(5, 85, 5)))
  for (lost in list(3:5, 4, c(4, 6), 2:5)) {
    expect_mortmix_error(life_table(abridged[-lost, ]), "Rows seem to be missing")
  }
})

test_that("no district is refused for classes that all of them have", {
  areas <- read.csv(data_file("areas", "ENW_districts_2014.csv"))
  breaks <- c(0, 1, 20, seq(30, 90, 5))
  areas$age <- breaks[findInterval(areas$age, breaks)]
  joined <- aggregate(cbind(deaths, exposure) ~ age + region + sex, areas, sum)
  expect_false(anyNA(expect_silent(life_table(joined, by = c("region", "sex")))$ex))
})

test_that("a law sees that an unmarked last row is open", {
  alive <- function(x) exp(-2e-4 * exp(0.1 * x))
  for (age in list(40:85, 50:95, seq(40, 85, 5))) {
    years <- mapply(quadrature, list(alive), age, c(age[-1], 130))
    data <- data.frame(age, deaths = -1e5 * diff(c(alive(age), 0)), exposure = 1e5 * years)
    marked <- coef(fit_law(cbind(data, open = age == max(age)), "gompertz"))
    expect_close(marked[["b"]], 0.1, 1e-4)
    expect_identical(coef(fit_law(data, "gompertz")), marked)
    rates <- fit_law(data.frame(age, mx = data$deaths / data$exposure), "gompertz")
    expect_close(coef(rates)[["b"]], 0.1, 1e-4)
    expect_match(printed(rates), "taken as the open class")
    expect_true(all(is.finite(fit_law(data[-length(age), ], "gompertz")$limits)))
    expect_true(all(is.finite(fit_law(cbind(data, open = FALSE), "gompertz")$limits)))
  }
})

test_that("a first class that holds infants and children follows the infant rule", {
  for (m0 in c(0.004, 0.17)) {
    child <- m0 * if (m0 > 0.1) c(0.28, 0.15, 0.1, 0.07) else c(0.08, 0.05, 0.04, 0.03)
    single <- life_table(data.frame(age = 0:20, mx = c(m0, child, rep(0.028 * m0, 15), 0.1)))
    for (width in c(2, 5, 10)) {
      joined <- life_table(single, breaks = c(0, width, 15, 20))
      expect_relative(life_table(joined[c("age", "mx")])$ax[1], joined$ax[1], 0.15)
    }
  }
  expect_close(life_table(data.frame(age = c(0, 5, 10), mx = c(0.17, 0.02, 0.1)))$ax[1], 1.1, 0.06)
})

test_that("`ax` in fractions of wide classes is turned into years", {
  data <- in_classes(counts, c(0, 1, seq(5, 85, 5)))
  fractions <- c(0.1, rep(0.5, 18))
  years <- life_table(data, ax = c(0.1, 2, rep(2.5, 16), NA))
  expect_identical(life_table(cbind(data, ax = fractions))$ex, years$ex)
  expect_match(printed(life_table(data, ax = fractions)), "fractions of the classes")
  expect_length(attr(years, "notes"), 0)
  # The last 0.5 is no remaining life.
  expect_close(first_ex(cbind(years[c("age", "qx")], ax = fractions)), years$ex[1], 0.2)
  expect_gt(life_table(cbind(life_table(counts[1:86, ])[c("age", "qx")], ax = 0.5))$ex[86], 4)
  by_two <- life_table(in_classes(counts[-(1:20), ], seq(20, 90, 2)))
  expect_equal(life_table(by_two)$ax, by_two$ax)
})

test_that("a cohort's rate at age 0 is read as the Lexis triangles count it", {
  # Of 1,000 born, 140 die in their year of birth and 60 in the next.
  exposure <- 1000 - 140 + (140 - 60) / 3
  cohort <- data.frame(age = 0:1, mx = c(200 / exposure, 0.02), type = "cohort")
  expect_close(life_table(cohort, "male")$qx[1], 0.2, 1e-4)
  expect_identical(life_table(cohort, a0 = 0.3)$mx, cohort$mx)
  rates <- hmd("DNK.cMx")
  tables <- life_table(rates[rates$sex == "male" & rates$year %in% 1835:1910, ], by = "year")
  published <- hmd("DNK.mltcoh")
  expect_close(tables$ex[tables$age == 0], published$ex[published$age == 0][1:76], 0.08)
})
