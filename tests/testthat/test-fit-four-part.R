four <- c(
  eta = 0.015, rho_I = 0.5, kappa_I = 0.3, beta = 0.015, nu_A = 24, kappa_A = 3, alpha = 0.15,
  mu_m = 58, sigma_m = 10, gamma_m = -0.4, mu_M = 81, sigma_M = 9, gamma_M = -0.55
)

# The components' survivals, written out from the help page.
plain_survivals <- function(x, par) {
  p <- as.list(par)
  bounded <- function(from, to, c, kappa, age, share) {
    odds <- function(d) expm1(c * (d + 0.1) / (to - from - d))^kappa * d / sqrt(d^2 + 0.01)
    1 / (1 + odds(pmin(pmax(x, from), to) - from) / odds(age - from) * share / (1 - share))
  }
  skew <- function(...) 1 - sn::psn(x, dp = unname(direct_of(...)))
  adult <- skew(p$mu_M, p$sigma_M, p$gamma_M)
  cbind(
    bounded(0, 60, 3, p$kappa_I, 1, p$rho_I), bounded(10, 80, 0.3, p$kappa_A, p$nu_A, 0.5),
    skew(p$mu_m, p$sigma_m, p$gamma_m) * adult, adult
  )
}

random_four <- function() {
  bounds <- model_parameters(list(model = "four_part"))
  setNames(runif(13L, bounds$lower, bounds$upper), bounds$name)
}

fit_four <- function(x, ...) fit_mixture(x, model = "four_part", ...)

test_that("the distribution is the one that the help page gives", {
  skip_if_not_installed("sn")
  x <- c(0, 0.01, 0.5, 1, 7, 10, 12.5, 24, 45, 59.9, 60, 79, 85, 100)
  shares <- c(0.015, 0.985 * c(0.015, 0.985 * c(0.15, 0.85)))
  expect_equal(mortality_components(four)$share, shares)
  above <- drop(plain_survivals(x, four) %*% shares)
  expect_close(pmortmix(x, four, lower.tail = FALSE), above, 1e-8)
  expect_close(exp(pmortmix(x, four, log.p = TRUE)), 1 - above, 1e-8)
  classes <- core(rs_classes(list(model = "four_part"), four, c(x, Inf)))
  expect_close(classes$probability, -diff(c(above, 0)), 1e-8)
})

test_that("density, hazard, quantiles and summaries agree with each other", {
  withr::local_seed(1)
  for (par in c(list(four), replicate(4L, random_four(), simplify = FALSE))) {
    x <- c(0.05, 3, 18, 40, 70, 90)
    slope <- (pmortmix(x + 1e-5, par) - pmortmix(x - 1e-5, par)) / 2e-5
    expect_close(dmortmix(x, par), slope, 1e-7)
    expect_relative(hmortmix(x, par), dmortmix(x, par) / pmortmix(x, par, FALSE), 1e-9)
    expect_close(qmortmix(pmortmix(x, par, FALSE), par, FALSE), x, 1e-6)
    parts <- mortality_components(par)
    ages <- c(seq(-149.99, 0, 0.02), seq(1e-4, 2, 2e-4), seq(2.01, 250, 0.02))
    weights <- ifelse(ages > 0 & ages < 2, 2e-4, 0.02)
    density <- t(matrix(core(rs_component_densities(list(model = "four_part"), par, ages)), 4L))
    moment <- function(k) colSums(weights * ages^k * density) / parts$share
    expect_close(moment(0), 1, 1e-5)
    expect_close(moment(1), parts$mean, 1e-4)
    expect_close(sqrt(moment(2) - moment(1)^2), parts$sd, 1e-3)
    peaks <- ages[apply(density, 2L, which.max)]
    expect_close(peaks[-1L], parts$mode[-1L], 0.02)
    # The infant mode is given as 0, for a peak in the first weeks.
    expect_close(parts$mode[1L], peaks[1L], 0.1)
    if (par[["kappa_I"]] <= 1) expect_identical(parts$mode[1L], 0)
  }
  expect_gt(ks.test(rmortmix(20000, replace(four, c(1, 4), 0.3)), function(q) {
    pmortmix(q, replace(four, c(1, 4), 0.3))
  })$p.value, 0.01)
})

test_that("no component outlives the adult one", {
  withr::local_seed(2)
  for (par in replicate(50L, random_four(), simplify = FALSE)) {
    adult <- c(alpha = 0, mu_m = 50, sigma_m = 10, gamma_m = 0, par[11:13])
    expect_true(all(hmortmix(80:130, par) >= hmortmix(80:130, adult) * (1 - 1e-9)))
  }
})

test_that("the search recovers the parameters from single and from abridged ages", {
  for (age in list(0:110, c(0, 1, seq(5, 100, 5)))) {
    fit <- fit_four(exact_deaths(four, age), age)
    expect_equal(coef(fit), four, tolerance = 1e-3)
    expect_length(fit$notes, 0L)
  }
  short <- gather_at(exact_deaths(four), 95)
  expect_close(fit_four(short, method = "em")$loglik, fit_four(short)$loglik, 1e-3)
  expect_equal(as_model(reparametrise(four, TRUE), "x")$spec$model, "four_part")
  expect_equal(life_expectancy(reparametrise(four, TRUE)), life_expectancy(four))
})

test_that("what a table cannot determine is held and named", {
  held <- function(age) {
    fit <- fit_four(exact_deaths(four, age), age)
    expect_close(life_expectancy(fit, 40), life_expectancy(four, 40), 0.01)
    names <- names(four)[fit$lower == fit$upper]
    expect_match(printed(fit), paste0("held: ", paste0(names, " = [0-9.]+", collapse = ", ")))
    names
  }
  expect_identical(held(1:110), "rho_I")
  expect_identical(held(15:110), names(four)[1:3])
  expect_identical(held(25:110), names(four)[c(1:3, 5:6)])
  expect_identical(held(40:110), names(four)[1:6])
  expect_identical(held(seq(0, 100, 10)), names(four)[c(2:3, 5:6)])
  expect_mortmix_error(fit_four(exact_deaths(four), infant = "exponential"), "leave out `infant`")
})

test_that("real tables are followed in childhood and at the oldest ages", {
  counts <- hmd_counts("USA")
  for (sex in c("female", "male")) {
    table <- counts[counts$year == 2009 & counts$sex == sex, ]
    fit <- fit_four(table)
    group <- findInterval(0:110, c(0, 1, 2, 5, 10, 15, 20, 45))
    expect_close(log(rowsum(fit$fitted, group) / rowsum(fit$observed, group)), 0, 0.2)
    expect_lt(AIC(fit), AIC(fit_law(table, "heligman_pollard", likelihood = "multinomial")))
    expect_true(all(diff(hmortmix(40:120, fit)) > 0))
  }
})

test_that("a childhood with many deaths after infancy is recovered", {
  sahel <- replace(four, c("eta", "rho_I", "kappa_I"), c(0.3, 0.4, 1.6))
  age <- c(0, 1, seq(5, 100, 5))
  expect_relative(coef(fit_four(exact_deaths(sahel, age), age))[1:3], sahel[1:3], 0.01)
})

test_that("a premature component in old age is flagged, alone and in a series", {
  deaths <- sapply(c(50, 68), function(mean) exact_deaths(replace(four, "mu_m", mean)))
  series <- fit_series(deaths, from = "dx", model = "four_part")
  expect_identical(series$estimates$takes_over, c(FALSE, TRUE))
  expect_match(printed(series), "`takes_over`, it lies in old age")
  expect_match(printed(extract_fit(series, 2)), "lies in old age")
  for (advice in list(list(shared = "world"), list(upper = c(mu_m = 50)))) {
    expect_false(any(do.call(update, c(list(series), advice))$estimates$takes_over))
  }
})
