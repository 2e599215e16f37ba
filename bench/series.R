# How the cost of a series grows, and what sharing and smoothing add to it.

source("bench/common.R")
source("bench/release.R")

nine <- c("CZE", "ESP", "FRATNP", "HUN", "JPN", "PRT", "RUS", "SWE", "USA")
tables <- do.call(rbind, lapply(nine, function(country) {
  counts <- hmd_file(paste0(country, c(".Deaths", ".Exposures")))
  counts <- counts[counts$sex != "total" & counts$year >= 1950, ]
  cbind(country, counts[c("year", "sex", "age", "deaths", "exposure")])
}))
count <- nrow(tables) / 111L
# Copies, so that only the number of tables changes.
tenfold <- list2DF(lapply(tables, rep, 10L))
tenfold$country <- paste(tenfold$country, rep(1:10, each = nrow(tables)))

fit_time <- function(data, ...) {
  seconds(function() suppressWarnings(fit_series(data, by = c("country", "sex"), ...)))
}
each_way <- function(data) {
  c(fit_time(data), fit_time(data, shared = TRUE), fit_time(data, smooth = TRUE))
}
free <- gain_on_release(fit_time, tables, rounds = 9L)[1L, ]
# The small runs stand on both sides of the large one, as the machine's speed drifts.
before <- replicate(2L, each_way(tables))
large <- each_way(tenfold)
small <- apply(cbind(before, each_way(tables)), 1L, stats::median)

section(
  "Series, small areas and forecasts",
  "`fit_series()` takes ", duration(free[["now"]]), " for ", format(count, big.mark = ","),
  " tables by single age (both sexes of nine countries from 1950): ",
  ratio(free[["gain"]]), " times as fast as in the release. With ",
  "`shared = TRUE` it takes ", ratio(small[2L] / small[1L]), " times as long, and with ",
  "`smooth = TRUE` ", ratio(small[3L] / small[1L]), " times. Ten times the tables take ",
  paste(ratio(range(large / small)), collapse = " to "), " times as long."
)
