# Forecasts and their paths by single age, beside the last release.

source("bench/common.R")
source("bench/release.R")

countries <- c(
  "AUS", "BGR", "CAN", "CHE", "CZE", "ESP", "FIN", "FRATNP", "GBR_NP", "HUN", "JPN", "NLD", "POL",
  "PRT", "SWE", "USA"
)
counts <- do.call(rbind, lapply(countries, function(country) {
  table <- hmd_file(paste0(country, c(".Deaths", ".Exposures")))
  cbind(country, table[table$year %in% 1995:2019 & table$sex != "total", ])
}))

measure <- function(counts) {
  series <- fit_series(counts, by = c("country", "sex"), shared = TRUE)
  future <- forecast(series, h = 50)
  c(
    central = seconds(function() forecast(series, h = 50), rounds = 3L),
    paths = seconds(function() simulate(future, nsim = 1000))
  )
}
turns <- in_turns(
  release = function() under_release(measure, counts),
  now = function() under_current(measure, counts)
)

paragraph(
  "For both sexes of 16 countries, from a shared fit of 1995-2019 and 50 years ahead, ",
  "`forecast()` takes ", duration(turns["central", "now"]), " with its intervals, and ",
  "`simulate()` ", duration(turns["paths", "now"]), " for 1,000 paths of each: ",
  paste(ratio(turns[, "now"] / turns[, "release"]), collapse = " and "),
  " times as long as in the release."
)
