# Bootstraps of free national tables, beside the last release.

source("bench/common.R")
source("bench/draw.R")
source("bench/release.R")

set.seed(1)
count <- 120L
times <- 200L
tables <- draw_tables(count, tuned = TRUE)
is_small <- stats::ave(tables$hmd$deaths, tables$hmd$table, FUN = sum) < 10000

# Processor time for each of the sets of tables.
bootstrap_times <- function(sets, times) {
  vapply(sets, FUN.VALUE = 1, function(data) {
    deaths <- if (is.null(data[["deaths"]])) 50000
    series <- suppressWarnings(fit_series(data, time = NULL, by = "table", n_deaths = deaths))
    set.seed(1)
    sum(system.time(suppressWarnings(bootstrap_fit(series, times)))[1:2])
  })
}
sets <- list(large = tables$hmd[!is_small, ], small = tables$hmd[is_small, ], un = tables$un)
turns <- in_turns(
  release = function() under_release(bootstrap_times, sets, times),
  now = function() under_current(bootstrap_times, sets, times)
)
time_of <- function(...) duration(sum(turns[c(...), "now"]) / count)
gain <- function(...) ratio(sum(turns[c(...), "release"]) / sum(turns[c(...), "now"]))

paragraph(
  "`bootstrap_fit()` takes ", time_of("large", "small"), " for ", times, " replicates of a table ",
  "of HMD counts, and ", time_of("un"), " for one of UN rates with 50,000 deaths (", count,
  " random tables of each). That is ", gain("large", "small"), " and ", gain("un"), " times as ",
  "fast as in the release. The ", length(unique(sets$small$table)), " HMD tables with under ",
  "10,000 deaths are searched in every replicate, to keep their coverage. They are ", gain("small"),
  " times as fast, and the others ", gain("large"), " times."
)
