# Errors and coverage of pooled estimates, in areas simulated from real schedules.
# Usage: Rscript studies/pooling-coverage.R, with hmd/ and areas/ under MORTMIX_DATA.

source("studies/pooling-cases.R")
set.seed(2025)
breaks <- c(0, 1, seq(5, 90, 5))

# One population's counts in the classes of `breaks`.
abridged <- function(counts) {
  class <- findInterval(counts$age, breaks)
  data.frame(age = breaks, rowsum(counts[c("deaths", "exposure")], class, na.rm = TRUE))
}
schedules <- function(counts, keys) {
  of_one_sex <- function(own) lapply(split(own, own[keys], drop = TRUE), abridged)
  lapply(split(counts, counts$sex), of_one_sex)
}

codes <- c(
  "AUS", "BGR", "CAN", "CHE", "CZE", "ESP", "FIN", "FRATNP", "GBR_NP", "HUN", "JPN", "NLD", "POL",
  "PRT", "RUS", "SWE", "USA"
)
countries <- do.call(rbind, lapply(codes, function(code) {
  counts <- read_hmd(data_path("hmd", paste0(code, c(".Deaths_1x1.txt", ".Exposures_1x1.txt"))))
  kept <- counts$year %in% 2010:2019 & counts$sex %in% c("female", "male")
  cbind(code, counts[kept, c("year", "sex", "age", "deaths", "exposure")])
}))
sources <- list(
  countries = schedules(countries, c("code", "year")),
  districts = schedules(districts, "region"),
  counties = schedules(areas("SWE_counties_2006-2015.csv"), "region")
)

stacked <- function(tables) {
  cbind(region = rep(seq_along(tables), each = length(breaks)), do.call(rbind, tables))
}

# Each area has the age structure and the rates of one schedule, and `people` of one sex.
one_pool <- function(tables, sex, count, people) {
  truth <- stacked(sample(tables, count, replace = TRUE))
  towns <- truth
  towns$exposure <- people * truth$exposure / stats::ave(truth$exposure, truth$region, FUN = sum)
  towns$deaths <- stats::rpois(nrow(towns), towns$exposure * truth$deaths / truth$exposure)
  pooled <- fit_series(towns, pool = "region", sex = sex)
  found <- as.data.frame(pooled)
  e0 <- raw_e0(truth, sex = sex)
  # In many true tables of women the adult mode is hidden in the class 90+, with a warning.
  true_fits <- suppressWarnings(fit_series(truth, NULL, "region", sex = sex, shared = pooled))
  share <- as.data.frame(true_fits)$share_premature
  data.frame(
    covered = covers(found, e0), width = found$e0_upper - found$e0_lower,
    error = abs(found$e0 - e0), raw_error = abs(raw_e0(towns, sex = sex) - e0),
    share_covered = found$share_premature_lower <= share & share <= found$share_premature_upper
  )
}

score <- function(schedules, areas, people) {
  of_sex <- function(sex) one_pool(sources[[schedules]][[sex]], sex, areas, people)
  colMeans(do.call(rbind, lapply(rep(sexes, 200L / areas), of_sex)), na.rm = TRUE)
}
cases <- grid(schedules = names(sources), areas = c(10L, 100L), people = c(5000, 20000, 100000))
write_scores(cases, score, "coverage")
