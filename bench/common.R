# What the benchmarks share. Each of them prints a section of docs/speed.md.

library(mortmix)
options(mortmix.threads = 1, cli.progress_show_after = Inf)

data_path <- function(...) {
  root <- Sys.getenv("MORTMIX_DATA")
  if (!nzchar(root)) stop("Set MORTMIX_DATA to the folder of downloaded data.", call. = FALSE)
  file.path(root, ...)
}

hmd_file <- function(name) read_hmd(data_path("hmd", paste0(name, "_1x1.txt")))

# Twenty life tables of both sexes, from high infant mortality and wars to the present.
bench_tables <- function() {
  years <- list(
    SWE.mltper = c(1900, 1935, 1973, 2010), SWE.fltper = c(1920, 1965, 2015),
    FRATNP.mltper = c(1915, 1944, 1990, 2010), FRATNP.fltper = c(1950, 2000),
    USA.mltper = c(1940, 1980, 2017), USA.fltper = c(1960, 2005), ITA.mltper = c(1930, 1985)
  )
  unlist(recursive = FALSE, Map(function(name, years) {
    tables <- hmd_file(name)
    lapply(years, function(year) tables[tables$year == year, ])
  }, names(years), years))
}

# Seconds for one call of `work`: the median of `rounds` rounds of `calls` calls.
seconds <- function(work, calls = 1L, rounds = 1L) {
  stats::median(replicate(rounds, {
    start <- Sys.time()
    for (call in seq_len(calls)) work()
    as.double(Sys.time() - start, units = "secs") / calls
  }))
}

# Calls the functions in turns, so that a change in the machine's speed falls on all alike. Gives a
# column for each, with the median over the rounds of each number that it returns.
in_turns <- function(..., rounds = 3L) {
  sides <- list(...)
  runs <- replicate(rounds, do.call(cbind, lapply(sides, function(side) side())), simplify = FALSE)
  apply(simplify2array(runs, except = NULL), 1:2, stats::median)
}

duration <- function(seconds) {
  unit <- findInterval(seconds, c(1e-3, 1)) + 1L
  paste(signif(seconds * c(1e6, 1e3, 1)[unit], 3L), c("\u00b5s", "ms", "s")[unit])
}

ratio <- function(x) prettyNum(signif(x, 3L), big.mark = ",", scientific = FALSE)

section <- function(title, ...) {
  writeLines(c(paste("##", title), ""))
  paragraph(...)
}

paragraph <- function(...) writeLines(c(strwrap(paste0(...), 100L), ""))

markdown_table <- function(...) {
  columns <- data.frame(..., check.names = FALSE)
  rows <- rbind(names(columns), "---", as.matrix(format(columns, justify = "none", trim = TRUE)))
  writeLines(c(paste("|", apply(rows, 1L, paste, collapse = " | "), "|"), ""))
}
