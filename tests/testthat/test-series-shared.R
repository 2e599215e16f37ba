shape_terms <- c("mu_m", "sigma_m", "gamma_m", "gamma_M")

test_that("exact tables give back the shared values, and each its own", {
  tables <- varied_tables(n = NULL)
  series <- fit_series(tables, shared = TRUE)
  expect_close(unlist(series$shared$values), truth[shape_terms], 1e-3)
  expect_close(coef(series), t(sapply(1:6, varied_truth)), 1e-3)
  estimates <- as.data.frame(series)
  expect_close(estimates$sharing_cost, 0, 1e-4)
  expect_false(any(estimates$unsuited))
  expect_identical(attr(logLik(extract_fit(series, 1)), "df"), 4L)
})

test_that("no start of a general optimiser finds a higher joint likelihood", {
  withr::local_seed(1)
  # Tables of unequal size, of which none has the others' shape.
  tables <- do.call(rbind, lapply(1:3, function(k) {
    par <- replace(varied_truth(k), c("mu_m", "sigma_m"), c(35 + 5 * k, 8 + k))
    data.frame(year = k, age = 0:110, dx = noisy_deaths(10000 * k^2, par), n = 10000 * k^2)
  }))
  joint <- function(shared) {
    sum(as.data.frame(fit_series(tables, n_deaths = "n", shared = shared))$loglik)
  }
  best <- joint(TRUE)
  for (start in list(c(25, 6, 0.5, -0.5), c(55, 17, -0.8, -0.7))) {
    found <- stats::nlminb(
      start, function(values) -joint(setNames(values, shape_terms)) + best,
      lower = c(18, 2, -0.995, -0.995), upper = c(60, 30, 0.995, 0.995),
      control = list(iter.max = 15L)
    )
    expect_gt(found$objective, -1e-3)
  }
})

test_that("the cost of sharing is the loss against the free fit, and a war is flagged", {
  withr::local_seed(2)
  war <- c(alpha = 0.45, mu_m = 25, sigma_m = 4)
  war <- noisy_deaths(5e4, replace(truth, names(war), war))
  war <- data.frame(year = 2007, age = 0:110, dx = war)
  peace <- varied_tables()
  tables <- rbind(peace, war)
  series <- fit_series(tables, n_deaths = 5e4, shared = fit_series(peace, shared = TRUE))
  estimates <- as.data.frame(series)
  free <- as.data.frame(fit_series(tables, n_deaths = 5e4))
  expect_close(estimates$sharing_cost, free$loglik - estimates$loglik, 1e-3)
  expect_identical(estimates$unsuited, estimates$year == 2007)
  expect_match(printed(series), "do not suit 1 of 7 tables .*\\(2007\\)")
})

test_that("only the named parameters are shared, and only within `shared_by`", {
  tables <- two_populations()
  series <- fit_series(tables, by = "sex", shared = c("gamma_M", "mu_m"), shared_by = "Sex")
  distinct <- apply(coef(series), 2L, function(values) length(unique(values)))
  expect_identical(unname(distinct[c("mu_m", "gamma_M", "sigma_m", "alpha")]), c(2L, 2L, 6L, 6L))
  expect_named(series$shared$values, c("sex", "mu_m", "gamma_M"))
  men <- fit_series(tables[tables$sex == "male", ], shared = c("gamma_M", "mu_m"))
  expect_equal(unname(coef(series)[4:6, ]), unname(coef(men)))

  by_year <- fit_series(tables, by = "sex", shared = TRUE, shared_by = "year", smooth = TRUE)
  expect_identical(unname(coef(by_year)[1:3, "mu_m"]), by_year$shared$values$mu_m)
  expect_identical(unname(coef(by_year)[4:6, "mu_m"]), by_year$shared$values$mu_m)
  laws <- fit_series(tables, by = "sex", law = "gompertz", age_range = c(60, 95), shared = "b")
  expect_length(unique(coef(laws)[, "b"]), 1L)
})

test_that("one table, failed tables and tables with other ages get a right result", {
  tables <- varied_tables(n = NULL)
  one <- withr::with_seed(3, data.frame(year = 1, age = 0:110, dx = noisy_deaths()))
  expect_close(as.data.frame(fit_series(one, shared = TRUE))$loglik, fit_mixture(one)$loglik, 1e-4)

  classes <- list(c(0, 1, seq(5, 100, 5)), 0:85, 20:110)
  others <- do.call(rbind, lapply(1:3, function(k) {
    data.frame(year = k, age = classes[[k]], dx = exact_deaths(varied_truth(k), classes[[k]]))
  }))
  broken <- data.frame(year = 9, age = 0:110, dx = c(NA, rep(1, 110)))
  expect_mortmix_warning(
    series <- fit_series(rbind(tables, others, broken), shared = TRUE),
    "1 of 10 .* missing at age 0"
  )
  expect_close(unlist(series$shared$values), truth[shape_terms], 1e-3)
  expect_close(coef(series)[1:3, "alpha"], sapply(1:3, varied_truth)["alpha", ], 1e-4)
  expect_identical(is.na(as.data.frame(series)$sharing_cost), series$keys$year == 9)
  expect_mortmix_warning(none <- fit_series(broken, shared = TRUE), "missing at age 0")
  expect_match(printed(none), "could not be fitted")
})

test_that("the bounds widen where they must, and the user's stay", {
  heavy <- replace(truth, c("alpha", "mu_M"), c(0.85, 93))
  tables <- data.frame(year = 1, age = 0:110, dx = exact_deaths(heavy))
  tables <- rbind(tables, varied_tables(n = NULL))
  expect_close(coef(fit_series(tables, shared = TRUE))[1L, ], heavy, 1e-3)
  expect_lte(max(coef(fit_series(tables, shared = TRUE, upper = c(alpha = 0.8)))[, "alpha"]), 0.8)
  narrow <- fit_series(varied_tables(n = NULL), shared = TRUE, upper = c(mu_m = 39))
  expect_identical(narrow$shared$values$mu_m, 39)
  expect_match(printed(narrow), "shared mu_m is on a bound")
})

test_that("a start, EM and smoothing keep the shared values", {
  tables <- withr::with_seed(4, varied_tables())
  series <- fit_series(tables, shared = TRUE)
  for (options in list(list(start = truth), list(method = "em"), list(smooth = TRUE))) {
    other <- do.call(fit_series, c(list(tables, shared = TRUE), options))
    expect_close(coef(other)[, shape_terms], coef(series)[, shape_terms], 1e-3)
  }
})

test_that("print() says when shares cannot be compared", {
  moving <- do.call(rbind, lapply(1:3, function(k) {
    data.frame(year = k, age = 0:110, dx = exact_deaths(replace(truth, "mu_m", 35 + 3 * k)))
  }))
  expect_match(printed(fit_series(moving)), "not comparable between tables.*`shared = TRUE`")
  expect_match(
    printed(fit_series(moving, shared = TRUE, shared_by = "year")), "between the groups of"
  )
  expect_no_match(printed(fit_series(moving, shared = TRUE)), "not comparable")
  expect_no_match(printed(fit_series(varied_tables(n = NULL))), "not comparable")
})

test_that("bad options name their cause", {
  tables <- varied_tables(n = NULL)
  expect_mortmix_error(fit_series(tables, shared = c("mu_m", "mu")), "unknown name `mu`.*`gamma_M`")
  expect_mortmix_error(fit_series(tables, shared = NA), "must be TRUE, FALSE, names")
  expect_mortmix_error(fit_series(tables, shared_by = "year"), "needs `shared = TRUE`")
  expect_mortmix_error(fit_series(tables, shared = TRUE, shared_by = "sex"), "`sex`, which is")
  expect_mortmix_error(fit_series(tables, shared = TRUE, law = "siler"), "no premature shape")
})

test_that("men's share is above women's in East and West, and follows the observed risk", {
  tables <- do.call(rbind, lapply(c("RUS", "FRATNP", "JPN"), function(country) {
    counts <- hmd_counts(country)
    counts <- counts[counts$sex != "total" & counts$year %in% c(1965, 1980, 1990, 1994, 2010), ]
    cbind(country, counts[c("year", "sex", "age", "deaths", "exposure")])
  }))
  for (smooth in c(FALSE, TRUE)) {
    series <- fit_series(tables, by = c("country", "sex"), shared = TRUE, smooth = smooth)
    estimates <- as.data.frame(series)
    shares <- split(estimates$share_premature, estimates$sex)
    expect_true(all(shares$male > shares$female))
    expect_gt(cor(estimates$share_premature, estimates$risk_15_60, method = "spearman"), 0.9)
    russia <- estimates[estimates$country == "RUS" & estimates$sex == "male", ]
    expect_true(all(estimates$mu_M > estimates$mu_m))
    expect_gt(diff(russia$share_premature[russia$year %in% c(1990, 1994)]), 0.1)
  }
})

test_that("a table keeps its components in order, although the other order fits it better", {
  counts <- hmd_counts("RUS")
  counts <- counts[counts$sex == "male" & counts$year == 1994, ]
  # Equal bounds leave the joint search nothing to estimate but the table's own optimum.
  shape <- c(mu_m = 58.8, sigma_m = 17.7, gamma_m = -0.66, gamma_M = -0.6)
  series <- fit_series(counts, shared = TRUE, lower = shape, upper = shape)
  expect_gt(coef(series)[, "mu_M"], 58.8)
})

test_that("a shared shape in childhood, or against the risks, points to the standard", {
  deaths <- function(...) {
    tables <- Map(function(...) exact_deaths(replace(truth, ...names(), c(...))), ...)
    do.call(cbind, tables)
  }
  young <- deaths(alpha = c(0.1, 0.2), mu_m = 20, sigma_m = 12, gamma_m = 0.95)
  expect_mortmix_warning(
    fit_series(young, from = "dx", shared = TRUE), "lies in childhood.*`shared = \"world\"`"
  )
  # The second table's early deaths come from a wide adult component.
  wide <- deaths(alpha = c(0.1, 0.03), mu_M = c(82, 68), sigma_M = c(8, 14))
  expect_mortmix_warning(fit_series(wide, from = "dx", shared = TRUE), "against.*100% of the pairs")
  expect_silent(fit_series(wide, from = "dx", shared = "world"))
})
