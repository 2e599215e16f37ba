# Every kind of series under every operation.

operations <- alist(
  printed(x), summary(x), as.data.frame(x), coef(x), vcov(x), confint(x), confint(x, level = 90),
  fitted(x), residuals(x), deviance(x), logLik(x), AIC(x), BIC(x), nobs(x), tidy(x), glance(x),
  augment(x), predict(x), predict(x, c(60, 80), "ex"), predict(x, 60, "hazard"), update(x),
  simulate(x, 2), subset(x, sex == "male"), x[1], head(x, 1), life_table(x), life_expectancy(x, 60),
  life_table(x[1], level = 95), life_table(x[1], keep_observed = TRUE), lifespan_summary(x, 60),
  life_table(x, breaks = c(0, 60)), decompose_gap(x, between = list(sex = c("male", "female"))),
  goodness_of_fit(x), extract_fit(x, 1), mortality_components(x), years_gained(x, x),
  death_shares(x, 60), local_optima(x), bootstrap_fit(x, 2), forecast(x, h = 2),
  backtest(x, 2005, h = 1), ggplot2::autoplot(x[1:2]), cross_validate(x), premature_test(x),
  compare_models(x, x)
)

internal_fields <- c("format_version", "settings", "projections", "results")

expect_crossings <- function(x, kind) {
  for (operation in operations) {
    result <- tryCatch(
      suppressWarnings(eval(operation), classes = "mortmix_warning"),
      mortmix_error = function(error) "refused", error = identity, warning = identity
    )
    is_bare <- !is.object(result) && any(names(result) %in% internal_fields)
    expect(
      length(result) > 0L && !inherits(result, "condition") && !is_bare,
      paste(kind, deparse(operation), "gives", toString(if (is_bare) "internal fields" else result))
    )
  }
}

# A series has two life expectancies, its curves' and the observed: see ?lifespan_summary. At birth,
# a mixture's own counts its little mass below age 0: see ?life_expectancy.
expect_one_expectancy <- function(x, counts, kind) {
  life <- life_table(x)
  routes <- suppressWarnings(cbind(life_expectancy(x, 60), predict(x, 60, "ex")$estimate))
  expect_lt(max(abs(routes - life$ex[life$age == 60])), 1e-4, label = kind)
  if (identical(class(x), "mortmix_series")) life <- life_table(counts, by = names(x$keys))
  found <- suppressWarnings(lifespan_summary(x, c(0, 60)))$ex
  expect_lt(max(abs(found - life$ex[life$age %in% c(0, 60)])), 1e-4, label = kind)
  at_birth <- suppressWarnings(c(life_expectancy(x)))
  if (inherits(x, "mortmix_series")) expect_equal(as.data.frame(x)$e0, at_birth, label = kind)
  if (inherits(x, "mortmix_forecast")) expect_equal(e0_of(x)$estimate, at_birth, label = kind)
}

test_that("every kind of series and forecast gives a result, or says why not", {
  skip_if_not_installed("ggplot2")
  withr::local_seed(1)
  counts <- falling_couple(2000:2006)
  counts$age <- five_years[findInterval(counts$age, five_years)]
  counts <- aggregate(cbind(deaths, exposure) ~ age + sex + year, counts, sum)
  towns <- rbind(cbind(counts, town = "A"), transform(counts, deaths = 1.1 * deaths, town = "B"))
  mixtures <- lapply(mixture_models(), function(model) list(model = model))
  for (model in c(mixtures, list(list(law = "makeham")))) {
    terms <- model_parameters(list(model = model[[1]]))$name
    kinds <- list(
      free = list(counts), smoothed = list(counts, smooth = TRUE),
      shared = list(counts, shared = if ("mu_m" %in% terms) TRUE else terms[length(terms)]),
      pooled = if (is.null(model$law)) list(towns, pool = "town")
    )
    for (kind in names(Filter(length, kinds))) {
      series <- suppressWarnings(do.call(fit_series, c(kinds[[kind]], model, by = "sex")))
      if ("mu_m" %in% terms) future <- suppressWarnings(forecast(series, h = 2))
      for (x in c(list(series), if ("mu_m" %in% terms) list(future))) {
        name <- paste(kind, model[[1]], class(x)[1])
        expect_crossings(x, name)
        expect_one_expectancy(x, counts, name)
      }
    }
  }
})
