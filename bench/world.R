# The whole analysis of the UN's tables, beside the last release.

source("bench/common.R")
source("bench/release.R")

# Both versions read the files, and keep the countries' tables up to 2020. `copies` repeats those.
read_un <- function(copies = 1L) {
  files <- c(female = "wpp2019_mxF.txt", male = "wpp2019_mxM.txt")
  each <- Map(names(files), files, f = function(sex, file) {
    rates <- read_life_table(data_path("world", file), what = "mx")
    # A few rows of the files are repeated.
    id <- 1e7 * rates$country_code + 1e3 * rates$year + rates$age
    kept <- which(rates$country_code < 900 & rates$year < 2020 & !duplicated(id))
    list(
      country = rates$name[kept], sex = rep(sex, length(kept)), year = rates$year[kept],
      age = rates$age[kept], mx = rates$mx[kept]
    )
  })
  tables <- list2DF(lapply(Map(c, each[[1L]], each[[2L]]), rep, copies))
  if (copies > 1L) {
    tables$country <- paste(tables$country, rep(seq_len(copies), each = nrow(tables) / copies))
  }
  tables
}

# Seconds for each step, the peak memory in MB, and a sum over all results.
whole_task <- function(read_un, copies = 1L, threads = 1L, workers = 0L) {
  options(mortmix.threads = threads)
  if (workers > 0L) future::plan("multisession", workers = workers)
  # The release has no world standard, but can hold the same values.
  standard <- c(mu_m = 50, sigma_m = 14, gamma_m = -0.5, sigma_M = 10, gamma_M = -0.5)
  if (utils::packageVersion("mortmix") > "1.1.0") standard <- "world"
  sexes <- list(sex = c("male", "female"))
  clock <- as.double(Sys.time())
  step <- function(result) {
    force(result)
    clock <<- c(clock, as.double(Sys.time()))
    result
  }
  suppressWarnings({
    tables <- step(read_un(copies))
    series <- step(fit_series(tables, by = c("country", "sex"), shared = standard))
    gaps <- step(decompose_gap(series, between = sexes))
    future <- step(as.data.frame(forecast(series, h = 85)))
  })
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  c(
    diff(clock), total = diff(range(clock)),
    memory = as.double(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))[1L] / 1024,
    check = sum(as.data.frame(series)$share_premature, gaps$contribution, future$estimate)
  )
}

fit_un <- function(tables, ...) suppressWarnings(fit_series(tables, by = c("country", "sex"), ...))
tables <- suppressWarnings(read_un())
series <- fit_un(tables, shared = "world")
timed <- function(work) function() seconds(function() suppressWarnings(work()))
steps <- in_turns(
  free = timed(function() fit_un(tables)),
  standard = timed(function() fit_un(tables, shared = "world")),
  gaps = timed(function() decompose_gap(series, between = list(sex = c("male", "female")))),
  lifespans = timed(function() lifespan_summary(series)),
  rounds = 7L
)
share <- function(step) sprintf("%.2f", steps[, step] / steps[, "free"])

runs <- in_turns(
  release = function() under_release(whole_task, read_un),
  now = function() under_current(whole_task, read_un),
  threads = function() under_current(whole_task, read_un, threads = 2L),
  workers = function() under_current(whole_task, read_un, workers = 2L)
)
stopifnot(identical(unique(runs["check", -1L]), runs[["check", "now"]]))
runs <- cbind(runs, under_current(whole_task, read_un, copies = 10L))

section(
  "The world",
  "Free fits of the UN's ", format(length(series$status), big.mark = ","), " tables take ",
  duration(steps[, "free"]), ". Of that time, the fits under the world standard take ",
  share("standard"), ", all sex gaps by age and component ", share("gaps"),
  ", and `lifespan_summary()` ", share("lifespans"), ". The whole task below goes from the UN's ",
  "two files to shares, sex gaps and forecasts to 2100, in a new process. The release holds the ",
  "standard's values by `shared`. Threads and workers give the same results; only the fits go to ",
  "workers. Memory is the peak of the main process."
)
markdown_table(
  task = c("release 1.1.0", "now", "two threads", "two `future` workers", "ten times the tables"),
  time = duration(runs["total", ]),
  "times as fast" = c(ratio(runs["total", 1L] / runs["total", 1:4]), ""),
  "reading / fits / gaps / forecasts" = apply(runs, 2L, function(run) {
    paste0(round(100 * run[1:4] / run[["total"]]), "%", collapse = " / ")
  }),
  memory = paste(round(runs["memory", ]), "MB")
)
