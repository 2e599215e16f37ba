test_that("replicates vary as the information says, and keep their labels", {
  withr::local_seed(1)
  fit <- fit_mixture(exact_deaths(), n_deaths = 50000)
  replicates <- bootstrap_fit(fit)
  expect_relative(sqrt(diag(vcov(replicates))), sqrt(diag(vcov(fit))), 0.12)
  frame <- as.data.frame(replicates)
  expect_identical(nrow(frame), 1000L)
  expect_true(all(frame$mu_m < frame$mu_M) && !any(frame$failed))
  expect_equal(frame$e0, frame$e0_infant + frame$e0_premature + frame$e0_adult)
  expect_equal(frame$mode_adult[7], mortality_components(frame[7, names(truth)])$mode[3])
  expect_true(all(c(names(truth), "e0", "share_premature") %in% rownames(confint(replicates))))
  band <- confint(replicates, "dx")
  expect_true(all(band[, 1] < fitted(fit) & fitted(fit) < band[, 2]))
})

test_that("Poisson resampling rebuilds the life table", {
  withr::local_seed(1)
  # A young population, in which few of the deaths tell about old age.
  counts <- noisy_counts(2e5)
  counts[-1] <- counts[-1] * exp(-0.04 * counts$age)
  fit <- fit_mixture(counts)
  by_hand <- replicate(
    300, fit_mixture(transform(counts, deaths = rpois(101, deaths)), start = fit)$e0
  )
  expect_relative(sd(as.data.frame(bootstrap_fit(fit))$e0), sd(by_hand), 0.12)
  expect_gt(sd(as.data.frame(bootstrap_fit(fit, resample = "multinomial"))$e0), 1.2 * sd(by_hand))
  expect_mortmix_error(
    bootstrap_fit(fit_mixture(exact_deaths(), n_deaths = 99), 9, "poisson"), "`exposure`"
  )
})

test_that("a law's replicates vary as its covariance says", {
  withr::local_seed(1)
  fit <- fit_law(exact_counts(gompertz, exposure = 2000), "gompertz")
  for (resample in c("poisson", "multinomial")) {
    expect_relative(sqrt(vcov(bootstrap_fit(fit, 600, resample))[2, 2]), sqrt(vcov(fit)[2, 2]), 0.1)
  }
})

test_that("rivals that would have won are counted", {
  withr::local_seed(1)
  weak <- fit_mixture(noisy_deaths(1e5, replace(truth, "alpha", 0)), n_deaths = 1e5)
  expect_gt(mean(as.data.frame(suppressWarnings(bootstrap_fit(weak, 200)))$rival_won), 0.1)
  expect_false(
    any(as.data.frame(bootstrap_fit(fit_mixture(exact_deaths(), n_deaths = 1e5), 200))$rival_won)
  )
})

test_that("with few deaths a replicate is the fit that a new search would give", {
  withr::local_seed(1)
  deaths <- noisy_deaths(500)
  alpha <- as.data.frame(bootstrap_fit(fit_mixture(deaths, n_deaths = 500), 300))$alpha
  by_hand <- apply(rmultinom(300, 500, deaths), 2, function(table) coef(fit_mixture(table))[[2]])
  expect_gt(ks.test(alpha, by_hand)$p.value, 0.01)
})

test_that("the rival of Hungarian men in 1988 wins as often as it does in new searches", {
  withr::local_seed(1)
  counts <- subset(hmd_counts("HUN"), year == 1988 & sex == "male")
  replicates <- as.data.frame(bootstrap_fit(fit_mixture(counts), 400))
  by_hand <- replicate(200, coef(fit_mixture(transform(counts, deaths = rpois(111, deaths))))[[2]])
  expect_gt(ks.test(replicates$alpha, by_hand)$p.value, 0.01)
  expect_close(mean(replicates$rival_won), 0.5, 0.15)
})
