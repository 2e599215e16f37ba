test_that("exact deaths give their parameters back, however they are grouped", {
  for (age in list(0:110, 0:85, c(0, 1, seq(5, 100, 5)), seq(0, 110, 0.5))) {
    expect_equal(coef(fit_mixture(exact_deaths(age = age), age)), truth, tolerance = 1e-5)
  }
})

test_that("random parameters are found with no start", {
  withr::local_seed(1)
  for (case in 1:40) {
    par <- truth
    par[] <- runif(8, c(0.002, 0.02, 30, 4, 0, 70, 8, -0.9), c(0.2, 0.3, 50, 8, 0.99, 88, 11, -0.2))
    expect_equal(coef(fit_mixture(exact_deaths(par))), par, tolerance = 1e-3)
  }
})

test_that("an optimum at the kink of zero skewness converges", {
  # Near 0, any skewness adds kurtosis. With too little of it, the likelihood peaks there.
  shaped <- function(gamma) {
    exact_deaths(replace(truth, c("alpha", "mu_m", "gamma_m"), c(0.4, 50, gamma)))
  }
  for (shift in c(-1, -0.5, 0.5, 1)) {
    deaths <- shaped(0) + shift * (shaped(0) - (shaped(-0.1) + shaped(0.1)) / 2)
    fit <- expect_silent(fit_mixture(pmax(deaths, 0)))
    expect_close(coef(fit)[["gamma_m"]], 0, 0.15)
  }
})

test_that("the fit depends on neither seed nor radix, and leaves the random stream alone", {
  deaths <- withr::with_seed(1, noisy_deaths())
  fit <- fit_mixture(deaths)
  for (seed in 1:10) {
    withr::local_seed(seed)
    before <- .Random.seed
    expect_identical(coef(fit_mixture(deaths)), coef(fit))
    expect_identical(.Random.seed, before)
  }
  expect_equal(coef(fit_mixture(deaths / sum(deaths))), coef(fit), tolerance = 1e-8)
  expect_identical(coef(fit_mixture(deaths, n_deaths = 500)), coef(fit))
})

test_that("a start with the skew normals swapped gives the same labels", {
  swapped <- setNames(c(0.01, 0.92, truth[6:8], truth[3:5]), names(truth))
  expect_equal(coef(fit_mixture(exact_deaths(), start = swapped)), truth, tolerance = 1e-5)
})

test_that("a start is complete, in either parametrisation", {
  direct <- reparametrise(truth, direct = TRUE)
  expect_equal(coef(fit_mixture(exact_deaths(), start = direct)), truth, tolerance = 1e-5)
  expect_mortmix_error(fit_mixture(exact_deaths(), start = truth[3]), "lacks `eta`, `alpha`")
  expect_mortmix_error(fit_mixture(exact_deaths(), start = -truth), "impossible")
})

test_that("a table that starts at 20 is fitted conditionally, with no infant component", {
  fit <- fit_mixture(exact_deaths(age = 20:110), 20:110)
  expect_equal(coef(fit), replace(truth, "eta", 0), tolerance = 1e-5)
  expect_identical(attr(logLik(fit), "df"), 7L)
  expect_equal(life_expectancy(fit, 20), life_expectancy(truth, 20), tolerance = 1e-6)
})

test_that("the other models recover their parameters, and reduce to simpler ones", {
  expect_equal(
    coef(fit_mixture(exact_deaths(truth[-1]), model = "two_part")), truth[-1], tolerance = 1e-5
  )
  bimodal <- c(eta = 0.03, alpha = 0.9, xi = 68, omega = 11, lambda = 0.5, scale_half_normal = 1.6)
  expect_equal(
    coef(fit_mixture(exact_deaths(bimodal), model = "bimodal")), bimodal, tolerance = 1e-4
  )
  for (family in rs_infant_families()) {
    par <- c(truth, setNames(0.45, paste0("scale_", family)))
    estimated <- fit_mixture(exact_deaths(par), infant = family, infant_scale = "estimate")
    chosen <- fit_mixture(exact_deaths(par), infant = family, infant_scale = 0.45)
    expect_equal(coef(estimated), par, tolerance = 1e-4)
    expect_equal(coef(chosen), par, tolerance = 1e-4)
    expect_identical(free_count(estimated) - free_count(chosen), 1L)
  }
  x <- 0:110
  expect_equal(dmortmix(x, replace(truth, "eta", 0)), dmortmix(x, truth[-1]))
  expect_equal(dmortmix(x, c(truth, scale_half_normal = 1)), dmortmix(x, truth))
  one_skew <- setNames(direct_of(78, 9.5, -0.7), c("xi", "omega", "lambda"))
  expect_equal(
    dmortmix(x, c(eta = 0.01, alpha = 0, one_skew)), dmortmix(x, replace(truth, "alpha", 0))
  )
})

test_that("EM never falls, and ends where direct maximisation from its start does", {
  withr::local_seed(1)
  start <- replace(truth, c("mu_m", "gamma_m", "mu_M", "gamma_M"), c(25, 0, 80, -0.3))
  for (open_age in c(100, 85, 75, 65)) {
    for (from in list(start, NULL)) {
      deaths <- gather_at(noisy_deaths(), open_age)
      em <- suppressWarnings(fit_mixture(deaths, method = "em", start = from))
      expect_gt(length(em$trace), 2)
      expect_gte(min(diff(em$trace)), 0)
      expect_equal(em$trace[length(em$trace)], em$loglik)
      expect_close(em$loglik, suppressWarnings(fit_mixture(deaths, start = from))$loglik, 0.01)
    }
  }
})

test_that("an open class that hides the adult mode is warned of", {
  expect_mortmix_warning(fit_mixture(gather_at(exact_deaths(), 70)), "not determined.*`reference`")
  expect_silent(fit_mixture(gather_at(exact_deaths(), 90)))
})

test_that("the best known optima are found", {
  best <- read.csv(data_file("..", "reference", "best_known.csv"))
  found <- mapply(function(file, year) {
    fit_mixture(hmd_year(sub("_1x1.txt", "", file), year))$loglik
  }, best$file, best$year)
  expect_gte(sum(found > best$loglik - 0.05), 597)
})

test_that("the search is not beaten by many random starts on other tables", {
  withr::local_seed(1)
  abridged <- read_hmd(data_file("hmd", "CA_mltper_5x1.txt"))
  counts <- rbind(
    hmd_counts("ESP"), hmd_counts("HUN")
  )[c("year", "sex", "age", "deaths", "exposure")]
  tables <- c(
    split(abridged, abridged$year)[seq(1, 61, 10)],
    split(counts, rep(seq_len(nrow(counts) / 111), each = 111))[seq(5, 550, 45)]
  )
  for (table in tables) {
    fit <- fit_mixture(table)
    climbs <- replicate(40, {
      start <- replace(coef(fit), 2:5, runif(4, c(0.01, 18, 2, -0.995), c(0.4, 60, 30, 0.995)))
      suppressWarnings(fit_mixture(table, start = start))$loglik
    })
    expect_lt((max(climbs) - fit$loglik) / max(1, fit$n_deaths / 1e5, na.rm = TRUE), 0.05)
  }
})

test_that("Swedish men in 2010 have the best optimum first, and the article's among the others", {
  table <- hmd_year("SWE.mltper", 2010)
  optima <- local_optima(fit_mixture(table))
  expect_close(optima$loglik[1], -383106.3, 0.06)
  expect_close(
    optima[1, c("mu_m", "sigma_m", "gamma_m")] |> unlist(), c(47.802, 14.417, -0.987), 0.002
  )
  expect_close(min(abs(optima$loglik + 383154.2)), 0, 0.06)
  expect_close(1e5 * fitted(fit_mixture(table))[1:2], c(208, 86), 1)
  expect_close(1e5 * fitted(fit_mixture(table, infant_scale = "estimate"))[1:2], c(271, 23), 2)
})

test_that("statistical offices' files give their own life expectancy", {
  skip_if_not_installed("readxl")
  tables <- list(
    read_life_table(data_file("offices", "US_man_lifetable2017_CDC.csv")),
    read_life_table(data_file("offices", "Italia_2014_Maschi.csv")),
    read_life_table(
      data_file("offices", "nationallifetables3yruk.xlsx"), sheet = "2016-2018", sex = "male"
    ),
    read_life_table(
      data_file("offices", "nationallifetables3yruk.xlsx"), sheet = "1990-1992", sex = "female"
    )
  )
  for (table in tables) {
    expect_close(life_expectancy(fit_mixture(table)), table$ex[1], 0.2)
    expect_close(life_table(table)$ex[1], table$ex[1], 0.06)
  }
})

test_that("the search finds a peak that lies just short of a cliff", {
  counts <- subset(hmd_counts("CZE"), year == 2001 & sex == "female")
  fit <- fit_mixture(counts, n_deaths = 1e5)
  cliff <- update(fit, upper = c(gamma_m = -0.99))
  expect_gt(fit$loglik, cliff$loglik + 0.3)
})
