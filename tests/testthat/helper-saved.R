# One small result of each kind, and what its methods give. tools/save-objects.R uses these too.

example_results <- function() {
  set.seed(1)
  age <- c(0, 1, seq(5, 95, 5))
  table <- life_table(truth, age = age, radix = 50000)
  counts <- function(year) {
    data.frame(year, age, open = age == 95, deaths = rpois(21, table$dx), exposure = table$Lx)
  }
  years <- rbind(counts(2000), counts(2001), counts(2002))
  one <- years[years$year == 2002, ]
  fit <- fit_mixture(one)
  law <- fit_law(one, "siler")
  series <- fit_series(years, smooth = TRUE)
  share <- plogis((45 - age) / 15)
  causes <- cause_table(
    data.frame(age, cause = rep(c("injury", "disease"), each = 21), deaths = c(share, 1 - share)),
    table
  )
  falling <- fit_series(falling_counts(2002:2009, noise = FALSE), shared = TRUE)
  shared <- fit_series(years, shared = TRUE, smooth = TRUE, smooth_strength = "auto")
  couple <- falling_couple(years = 2004:2009, noise = FALSE)
  world <- fit_series(couple, by = "sex", shared = "world")
  towns <- invented_towns(8L, breaks = five_years)
  towns$income <- match(towns$town, unique(towns$town))
  towns$deaths[towns$deaths %in% 1:2] <- NA
  list(
    world = world, world_fit = fit_mixture(one, model = "four_part", shared = "world"),
    world_subset = world[1:2], world_forecast = forecast(world, h = 2),
    world_gap = decompose_gap(world, between = list(sex = c("male", "female")), breaks = 0),
    series_forecast = forecast(falling, h = 2, trend = "series"),
    pooled_covariate = pool_towns(towns, covariates = ~income, suppressed = c(1, 2)),
    shared = shared, shared_bootstrap = bootstrap_fit(shared, 5),
    held = fit_mixture(one, shared = shared),
    four_part = fit_mixture(one, model = "four_part"),
    poisson = fit_mixture(one, likelihood = "poisson"),
    life_tables = life_table(years, by = "year", breaks = c(0, 65), level = 0.95),
    gap = decompose_gap(shared, between = list(year = c(2000, 2002)), breaks = c(0, 15, 60)),
    lifespan = lifespan_summary(series), goodness = goodness_of_fit(fit),
    pooled = pool_towns(invented_towns(3L, breaks = five_years)),
    forecast = forecast(falling, h = 3), backtest = backtest(falling, origins = 2007, h = 2),
    life_table = table, fit = fit, law = law, summary = summary(fit),
    steered = fit_mixture(one, age_range = c(0, 70), reference = series, method = "em"),
    bootstrap = bootstrap_fit(fit, 10), series = series,
    series_bootstrap = bootstrap_fit(series, 5),
    comparison = compare_models(fit, law), validation = cross_validate(law),
    test = premature_test(fit, 5), cause_table = causes, priors = cause_priors("female"),
    causes = suppressWarnings(
      fit_causes(causes[causes$age > 0, ], chains = 2, draws = 20, warmup = 50)
    )
  )
}

# Self-contained, so that it can be sent to a new process. It returns what does not depend on
# wording or on random numbers, and only runs the rest.
use_result <- function(x) {
  loadNamespace("mortmix")
  options(mortmix.threads = 1)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  has <- function(generic) !is.null(utils::getS3method(generic, class(x)[1L], optional = TRUE))
  utils::capture.output(print(x))
  if (has("plot")) {
    plot(x)
    print(ggplot2::autoplot(x))
  }
  generics <- c(
    "coef", "vcov", "confint", "logLik", "fitted", "residuals", "predict", "as.data.frame"
  )
  # Some methods only say what to use in their place.
  answer <- function(generic) tryCatch(do.call(generic, list(x)), mortmix_error = function(e) NULL)
  values <- suppressWarnings(sapply(Filter(has, generics), answer, simplify = FALSE))
  if (has("summary")) summary(x)
  tidies <- !is.null(utils::getS3method("tidy", class(x)[1L], TRUE, asNamespace("generics")))
  if (tidies) values$tidy <- mortmix::tidy(x)
  if (inherits(x, "mortmix_fit")) {
    stats::simulate(x)
    suppressWarnings(mortmix::bootstrap_fit(x, 2))
    values <- c(values, list(
      glance = mortmix::glance(x), augment = mortmix::augment(x),
      optima = mortmix::local_optima(x), table = mortmix::life_table(x)$ex
    ))
  }
  if (inherits(x, "mortmix_series")) {
    if (!inherits(x, "mortmix_pooled")) mortmix::bootstrap_fit(x, 2)
    values$tables <- mortmix::life_table(x)$ex
    values$first <- mortmix::mortality_components(mortmix::extract_fit(x, 1))
  }
  if (inherits(x, "mortmix_forecast")) {
    stats::simulate(x, 2)
    values$tables <- mortmix::life_table(x)$ex
  }
  if (inherits(x, "mortmix_causes")) values$draws <- unclass(posterior::as_draws_array(x))
  if (is.data.frame(x)) values$columns <- c(x)
  values
}
