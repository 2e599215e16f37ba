test_that("pooling beats the raw life tables, and its intervals hold the truth", {
  towns <- invented_towns(150L, people = 5000, breaks = five_years)
  truth <- attr(towns, "e0")
  found <- as.data.frame(pool_towns(towns))
  raw <- suppressWarnings(life_table(towns, by = "town"))
  expect_lt(mean(abs(found$e0 - truth)), 0.8 * mean(abs(raw$ex[raw$age == 0] - truth)))
  covered <- mean(found$e0_lower < truth & truth < found$e0_upper)
  expect_gt(covered, 0.9)
  expect_lt(covered, 0.99)
})

test_that("the amount of pooling follows how much the areas differ", {
  spreads <- vapply(c(0, 0.2), function(sd) {
    towns <- invented_towns(60L, people = 5e4, sd = sd, breaks = five_years)
    c(summary(pool_towns(towns))$e0_sd, stats::sd(attr(towns, "e0")))
  }, numeric(2L))
  expect_lt(spreads[1L, 1L], 0.4)
  expect_equal(spreads[1L, 2L], spreads[2L, 2L], tolerance = 0.1)
})

test_that("a large area keeps its own life expectancy, with Chiang's standard error", {
  towns <- invented_towns(people = c(5e6, rep(1e4, 11L)), breaks = five_years)
  own <- towns[towns$town == "T001", ]
  raw_e0 <- function(deaths) life_table(replace(own, "deaths", deaths))$ex[1L]
  slopes <- vapply(seq_along(five_years), function(i) {
    raw_e0(replace(own$deaths, i, own$deaths[i] + 1)) - raw_e0(own$deaths)
  }, 1)
  found <- tidy(pool_towns(towns))[1L, ]
  expect_lt(abs(found$estimate - raw_e0(own$deaths)), 0.04)
  expect_equal(found$std.error / sqrt(sum(slopes^2 * own$deaths)), 1, tolerance = 0.05)
})

test_that("each sex and year is a pool of its own, with one shape for all", {
  men <- cbind(invented_towns(5L, breaks = five_years), sex = "male")
  women <- cbind(invented_towns(6L, seed = 2L), sex = "female")
  both <- rbind(cbind(men, year = 2000), cbind(women, year = 2000), cbind(men, year = 2001))
  pooled <- pool_towns(both[rev(seq_len(nrow(both))), ], by = "sex")
  found <- as.data.frame(pooled)
  expect_s3_class(pooled, c("mortmix_pooled", "mortmix_series"), exact = TRUE)
  expect_equal(found$e0[found$year == 2001], as.data.frame(pool_towns(men))$e0)
  expect_equal(found$e0[found$sex == "female"], as.data.frame(pool_towns(women))$e0)
  expect_equal(summary(pooled)$areas, c(6L, 5L, 5L))
  expect_length(unique(found$mu_m), 1L)
})

test_that("results do not depend on the threads, nor on the mixture, and use no random numbers", {
  towns <- invented_towns(70L, breaks = five_years)
  withr::local_seed(1L)
  state <- .Random.seed
  on_threads <- function(n) withr::with_options(list(mortmix.threads = n), pool_towns(towns))
  one <- on_threads(1L)
  expect_identical(on_threads(2L), one)
  expect_identical(.Random.seed, state)
  for (model in setdiff(mixture_models(), "three_part")) {
    other <- as.data.frame(pool_towns(towns, model = model))
    expect_identical(other$e0, one$estimates$e0)
    # The bimodal model's weight is not determined near zero.
    if (model != "bimodal") expect_true(all(other$share_premature_lower < other$share_premature))
  }
})

test_that("empty cells and areas are pooled, and a faulty area costs only its own row", {
  towns <- invented_towns(people = c(60, rep(2e4, 11L)))
  towns$deaths[towns$town == "T001"] <- 0
  towns[towns$town == "T002" & towns$age == 100, c("deaths", "exposure")] <- c(1, 0)
  towns <- towns[!(towns$town == "T003" & towns$age > 89), ]
  sound <- pool_towns(towns[towns$town < "T010", ])
  expect_true(all(is.finite(sound$estimates$e0_upper)))
  expect_lt(abs(sound$estimates$e0[1L] - summary(sound)$e0), 0.5)
  expect_match(data_remarks(sound), "no exposure \\(1 in all\\).*age 100 \\(T002\\)")

  towns$deaths[towns$town == "T010" & towns$age == 50] <- NA
  towns$exposure[towns$town == "T011"] <- towns$exposure[towns$town == "T011"] / 1000
  towns$exposure[towns$town == "T012"] <- 0
  expect_warning(pooled <- pool_towns(towns), "3 of 12 tables", class = "mortmix_warning")
  expect_equal(pooled$estimates$e0, c(sound$estimates$e0, NA, NA, NA))
  for (i in 1:3) {
    expect_match(pooled$estimates$status[9L + i], c("missing at age 50", "thousands", "zero")[i])
  }
  expect_warning(life <- life_table(pooled, level = 0.9), "missing at age 50")
  expect_equal(life$town[is.na(life$ex_lower)], c("T010", "T011", "T012"))
  expect_null(residuals(pooled)$T010)
})

test_that("what cannot be pooled is refused with the way out", {
  towns <- invented_towns(3L, breaks = five_years)
  rates <- data.frame(towns[c("town", "age")], mx = town_rates(age = five_years))
  expect_mortmix_error(pool_towns(rates), "`deaths` and `exposure`")
  expect_mortmix_error(pool_towns(towns[towns$town == "T001", ]), "Give a `standard`")
  expect_mortmix_error(pool_towns(transform(towns, deaths = 0)), "no deaths")
  expect_mortmix_error(pool_towns(transform(towns, age = age / 2)), "whole years")
  expect_mortmix_error(pool_towns(towns, shared_by = "town"), "out of `shared_by`")
})

test_that("in real districts the pooled rates predict unseen deaths better than one multiplier", {
  districts <- utils::read.csv(data_file("areas", "ENW_districts_2014.csv"))
  men <- districts[districts$sex == "male", ]
  men <- men[order(men$region, men$age, method = "radix"), ]
  seen <- withr::with_seed(1L, stats::rbinom(nrow(men), men$deaths, 0.5))
  half <- transform(men, deaths = seen, exposure = exposure / 2)
  score <- function(expected) sum(stats::dpois(men$deaths - seen, expected, log = TRUE))
  national <- half$exposure * ave(seen, half$age) / ave(half$exposure, half$age)
  multiplied <- national * ave(seen, half$region) / ave(national, half$region)
  expect_gt(score(unlist(fitted(fit_series(half, pool = "region")))), score(multiplied) + 200)
})

test_that("asking for the Poisson likelihood changes nothing, and too many ages are refused", {
  towns <- invented_towns(3L, breaks = five_years)
  pooled <- pool_towns(towns)
  expect_mortmix_warning(poisson <- pool_towns(towns, likelihood = "poisson"), "is ignored")
  expect_equal(as.data.frame(poisson), as.data.frame(pooled))
  expect_mortmix_error(life_expectancy(pooled, rep(0, 3000)), "at most 2,000")
})

test_that("an area far from the rest keeps its difference, and is named", {
  towns <- invented_towns(40L, people = 2e4, sd = 0.03, breaks = five_years)
  usual <- pool_towns(towns)$estimates
  expect_false(any(usual$outlier))
  for (factor in c(0, 0.5, 3)) {
    spoilt <- transform(towns, deaths = round(deaths * ifelse(town == "T007", factor, 1)))
    pooled <- suppressWarnings(pool_towns(spoilt))
    found <- as.data.frame(pooled)
    expect_equal(found$town[found$outlier], "T007")
    expect_lt(max(abs(found$e0 - usual$e0)[-7L]), 0.15)
    expect_output(print(pooled), "outlier.*T007")
    expect_true(summary(pooled)$converged)
    kept <- (found$e0[7L] - usual$e0[7L]) / (found$e0_raw[7L] - usual$e0[7L])
    if (factor > 0) expect_equal(kept, 1, tolerance = 0.2)
    expect_lt(found$e0[7L], 120)
  }
})

test_that("each area has its raw life expectancy, and borrows less as it grows", {
  towns <- invented_towns(6L, people = 10^(2:7), breaks = five_years)
  found <- as.data.frame(pool_towns(towns))
  raw <- suppressWarnings(life_table(towns, by = "town"))
  expect_equal(found$e0_raw, raw$ex[!duplicated(raw$town)])
  expect_equal(order(found$borrowed), 6:1)
  expect_equal(found$borrowed[c(1L, 6L)], c(1, 0), tolerance = 0.25)
})

test_that("areas with an early open class get the others' age structure, and do not harm them", {
  towns <- invented_towns(20L, people = 1e6, breaks = five_years, exact = TRUE)
  # A growing population, whose open class is younger than its life table's.
  towns[c("deaths", "exposure")] <- towns[c("deaths", "exposure")] * exp(-0.03 * towns$age)
  whole <- pool_towns(towns)
  short <- towns$town %in% whole$keys$town[c(TRUE, FALSE)]
  towns$age[short] <- pmin(towns$age[short], 75)
  mixed <- pool_towns(stats::aggregate(cbind(deaths, exposure) ~ town + age, towns, sum))
  shift <- matrix(mixed$estimates$e0 - whole$estimates$e0, 2L)
  expect_lt(max(abs(shift[2L, ])), 0.02)
  expect_lt(abs(mean(shift[1L, ])), 0.1)
  rates <- matrix(life_table(mixed, age = 0:110)$mx, 111L)
  expect_lt(max(abs(diff(log(rates[61:101, ]), differences = 2L))), 0.03)
})

test_that("a pool that did not converge says so", {
  pooled <- pool_towns(invented_towns(3L, breaks = five_years))
  pooled$pooling$pools[[1L]]$converged <- FALSE
  expect_false(summary(pooled)$converged)
  expect_output(print(pooled), "did not converge")
})

test_that("the largest district can lose its deaths without moving the others", {
  districts <- utils::read.csv(data_file("areas", "ENW_districts_2014.csv"))
  women <- districts[districts$sex == "female", ]
  before <- fit_series(women, pool = "region")$estimates
  women$deaths[women$region == "Birmingham"] <- 0
  after <- fit_series(women, pool = "region")$estimates
  expect_equal(after$region[after$outlier], "Birmingham")
  expect_lt(max(abs(after$e0 - before$e0)[!after$outlier]), 0.05)
})

test_that("a pool is not advised a `reference`, which it refuses", {
  pooled <- pool_towns(invented_towns(3L, breaks = five_years))
  pooled$estimates$hidden_mode[1L] <- TRUE
  expect_match(series_problems(pooled), "hidden_mode.*Check those areas' deaths")
})

test_that("an area that has lost the deaths of some ages alone is an outlier", {
  towns <- invented_towns(30L, people = 1e5, breaks = five_years)
  towns$deaths[towns$town == "T007" & towns$age %in% 50:65] <- 0
  found <- as.data.frame(pool_towns(towns))
  expect_equal(found$town[found$outlier], "T007")
})
