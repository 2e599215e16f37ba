# Calls every routine of the bridge on small inputs, and fails if one is not reached. Run it with
# `make memcheck`: once under valgrind, and once with the argument "torture", for which R collects
# at every allocation of a call, and the result must be that of an undisturbed call.

library(mortmix)
set.seed(1)

torture <- "torture" %in% commandArgs(trailingOnly = TRUE)
# Later calls of a routine run undisturbed, which keeps the check short.
most_tortured <- 8L
namespace <- asNamespace("mortmix")
registered <- names(getDLLRegisteredRoutines("mortmix")$.Call)
routines <- sub("wrap__", "", grep("^wrap__rs_", registered, value = TRUE))
calls <- new.env()

without_pointers <- function(x) {
  if (is.list(x)) x[] <- lapply(x, without_pointers)
  if (typeof(x) != "externalptr") x
}

tortured <- function(name, routine, arguments) {
  # A progress bar would take minutes to draw.
  arguments <- lapply(arguments, function(argument) {
    if (is.list(argument) && is.function(argument[["monitor"]])) argument$monitor <- is.numeric
    argument
  })
  gctorture(TRUE)
  result <- do.call(routine, arguments)
  gctorture(FALSE)
  if (!identical(without_pointers(result), without_pointers(do.call(routine, arguments)))) {
    message(name, "() gives another result under gctorture.")
    quit(status = 1L)
  }
  result
}

watch <- function(name) {
  routine <- namespace[[name]]
  utils::assignInNamespace(name, ns = namespace, function(...) {
    arguments <- list(...)
    calls[[name]] <- c(calls[[name]], list(arguments))
    if (torture && length(calls[[name]]) <= most_tortured) {
      tortured(name, routine, arguments)
    } else {
      routine(...)
    }
  })
}
for (name in routines) watch(name)

sample_file <- function(name) system.file("extdata", name, package = "mortmix")

use_files <- function() {
  read_hmd(sample_file("invented-deaths-5x1.txt"))
  read_life_table(sample_file("invented-life-table.csv"))
}

use_fit <- function(men) {
  fit <- fit_mixture(men, n_deaths = 40000)
  law <- fit_law(men, "gompertz", n_deaths = 40000, age_range = c(60, 100))
  for (model in list(fit, law)) {
    dmortmix(0:20, model)
    qmortmix(0.5, model)
    rmortmix(20, model)
    hmortmix(70, model)
    life_table(model)
  }
  coef(fit, type = "direct")
  mortality_components(coef(fit))
  summary(fit)
  vcov(law)
  confint(law, "b", method = "profile")
  predict(law, 70, type = "ex", level = 0.95)
  confint(bootstrap_fit(fit, 10), "dx")
  premature_test(fit, 2)
  cross_validate(law)
  lifespan_summary(fit)
  years_gained(update(fit, shared = coef(fit)[3:5]), fit)
  world <- update(fit, shared = "world")
  years_gained(world, world)
  decompose_gap(fit, life_table(fit), breaks = c(0, 60))
  plot(fit)
  EM(tapply(men$dx, pmin(men$age, 85), sum), 0:85)
}

# Deaths and exposures of two areas, in eight years of falling mortality.
invented_counts <- function(men) {
  life <- life_table(men, breaks = c(0, 1, seq(5, 95, 5)))
  counts <- expand.grid(age = life$age, year = 2001:2008, area = c("north", "south"))
  counts$exposure <- life$Lx
  counts$deaths <- stats::rpois(nrow(counts), life$dx * 0.98^(counts$year - 2001))
  counts
}

use_series <- function(counts) {
  life_table(counts, by = c("area", "year"), breaks = c(0, 65), level = 0.95)
  first <- counts[counts$year == 2001, names(counts) != "year"]
  north <- first[first$area == "north", c("age", "deaths", "exposure")]
  life_table(fit_mixture(north), keep_observed = TRUE, breaks = c(0, 65))
  # A column of doubtful meaning is judged by its values.
  life_table(stats::setNames(north, c("age", "deaths", "n")))
  pooled <- fit_series(first, pool = "area", covariates = ~area)
  confint(pooled)
  simulate(pooled, 2)
  first$deaths[first$deaths < 200] <- NA
  fit_series(first, pool = "area", suppressed = c(0, 199))
  series <- fit_series(counts, by = "area", shared = TRUE)
  as.data.frame(series)
  life_table(series)
  future <- forecast(series, h = 2)
  simulate(future, nsim = 2)
  simulate(future, nsim = 2, cohort = 1910)
  life_table(future, level = 0.8)
  life_table(future, cohort = 1910)
  backtest(series, origins = 2007, h = 1)
}

use_causes <- function(men) {
  age <- c(1, seq(5, 95, 5))
  injury <- 0.02 + 0.7 * exp(-((age - 20) / 20)^2)
  deaths <- data.frame(
    age = age, cause = rep(c("injury", "disease"), each = 20L), deaths = c(injury, 1 - injury)
  )
  table <- cause_table(deaths, life_table(men))
  summary(fit_causes(table, chains = 2, warmup = 100, draws = 100))
}

# The routines that only the tests call, and a failure.
use_rest <- function() {
  namespace$rs_cause_posterior(calls$rs_sample_causes[[1L]][[1L]][[1L]], rep(0.1, 13L))
  namespace$rs_allow_vector_path(TRUE)
  stopifnot(inherits(namespace$rs_parameters(list(model = "100%")), "mortmix_failure"))
}

grDevices::pdf(NULL)
suppressWarnings(classes = "mortmix_warning", {
  use_files()
  men <- read_life_table(sample_file("invented-men.csv"))
  use_fit(men)
  use_series(invented_counts(men))
  use_causes(men)
  use_rest()
})
# The text of the files is freed here.
invisible(gc())

missed <- setdiff(routines, names(calls))
if (length(missed)) stop("Not reached: ", toString(missed), ". Use them in tools/memcheck.R.")
cat(length(routines), "routines checked in", sum(lengths(as.list(calls))), "calls\n")
