# fit_law() beside the last release: its time, and the log-likelihood at which it ends.

source("bench/common.R")
source("bench/release.R")

years <- list(SWE = c(1910, 1955, 2011), USA = c(1940, 2017), JPN = c(1950, 1990))
tables <- unlist(recursive = FALSE, Map(function(country, years) {
  counts <- read_hmd(data_path("hmd", paste0(country, c(".Deaths", ".Exposures"), "_1x1.txt")))
  kept <- counts$year %in% years & counts$sex != "total" & counts$age <= 100 & counts$exposure > 0
  counts <- counts[kept, c("year", "sex", "age", "deaths", "exposure")]
  split(counts, counts[c("year", "sex")], drop = TRUE)
}, names(years), years))
first_ages <- c(
  gompertz = 30, makeham = 30, beard = 30, perks = 30, kannisto = 30, weibull = 30, siler = 0,
  heligman_pollard = 0, gompertz_exponential = 70
)

# For each law, the seconds of a fit, or else the log-likelihoods.
measure <- function(tables, first_ages, timed = TRUE) {
  unlist(Map(law = names(first_ages), first_age = first_ages, function(law, first_age) {
    tables <- lapply(tables, function(table) table[table$age >= first_age, ])
    fit_all <- function() vapply(tables, function(table) fit_law(table, law)$loglik, 1)
    if (timed) seconds(fit_all, rounds = 3L) / length(tables) else fit_all()
  }))
}

times <- gain_on_release(measure, tables, first_ages)
before <- under_release(measure, tables, first_ages, FALSE)
loss <- max(before - measure(tables, first_ages, FALSE), 0)
between <- function(values) paste(values, collapse = " to ")

paragraph(
  "`fit_law()` by Poisson takes ", between(duration(range(times[, "now"]))), " for its ",
  length(first_ages), " laws, on ", length(tables), " tables of both sexes: ",
  between(ratio(range(times[, "gain"]))), " times as fast as in the release. ",
  "The largest loss of log-likelihood against it is ", signif(loss, 1L), "."
)
