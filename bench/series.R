# Time and memory of whole databases. Each size runs in a new process, which has its own peak.

source("bench/common.R")

rates <- unique(
  suppressWarnings(read_life_table(data_path("offices", "wpp2019_mxM.txt"), what = "mx"))
)
rates <- rates[c("country_code", "year", "age", "open", "mx")]
set.seed(1)
tables <- split(rates, rates[c("country_code", "year")], drop = TRUE)

database <- function(size) {
  drawn <- sample(tables, size, replace = TRUE)
  columns <- sapply(
    c("age", "open", "mx"), function(name) unlist(lapply(drawn, `[[`, name), use.names = FALSE),
    simplify = FALSE
  )
  data.frame(table = rep(seq_len(size), vapply(drawn, nrow, 1L)), columns)
}

measure <- function(data, threads) {
  callr::r(args = list(data, threads), function(data, threads) {
    options(mortmix.threads = threads)
    time <- system.time(suppressWarnings(mortmix::fit_series(data, NULL, "table")))[["elapsed"]]
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    c(time, as.double(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))[1L] / 1024)
  })
}

large <- database(10000L)
small <- large[large$table <= 1000L, ]
# The sizes take turns, so that a slow spell of the machine does not fall on one of them alone.
rounds <- replicate(7L, rbind(measure(small, 1L), measure(large, 1L), measure(large, 2L)))
results <- apply(rounds, c(1L, 2L), stats::median)
section(
  "Whole databases",
  "`fit_series()` from rates, on abridged tables drawn with replacement from the ",
  format(length(tables), big.mark = ","),
  " of the UN's World Population Prospects 2019 (men). ",
  "Figures are medians of seven runs. Memory is the peak of the whole R process."
)
markdown_table(
  tables = c("1,000", "10,000", "10,000"), threads = c(1L, 1L, 2L), time = duration(results[, 1L]),
  "peak memory" = paste(round(results[, 2L]), "MB")
)

sweden <- hmd_file("SWE.mltper")
smoothing <- function(data) seconds(function() fit_series(data, smooth = TRUE), 1L, 3L)
# The same sixty years are repeated there and back, so that only the length changes.
there_and_back <- function(turns) {
  years <- rep(c(1960:2019, 2019:1960), length.out = 60L * turns)
  cbind(
    sweden[unlist(lapply(years, function(year) which(sweden$year == year))), c("age", "dx")],
    year = rep(seq_along(years), each = 111L)
  )
}
smooth_times <- vapply(c(1L, 10L), function(turns) smoothing(there_and_back(turns)), 1)
paragraph(
  "Ten times the tables take ", ratio(results[2L, 1L] / results[1L, 1L]),
  " times as long, and two threads are ", ratio(results[2L, 1L] / results[3L, 1L]),
  " times as fast as one. Smoothing takes ", duration(smooth_times[1L]),
  " for 60 years of Swedish men, and ", ratio(smooth_times[2L] / smooth_times[1L]),
  " times that for the same years repeated to 600."
)
