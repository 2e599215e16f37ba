# Reading against utils::read.table(), and how the time grows with the size of a file.

source("bench/common.R")

deaths <- data_path("hmd", "SWE.Deaths_1x1.txt")
tables <- data_path("hmd", "SWE.fltper_1x1.txt")

# A file of `n` copies of another's rows. Each copy is a population of its own.
write_copies <- function(file, n, header, sep, key = "PopName") {
  lines <- readLines(file)
  rows <- lines[-seq_len(header)]
  # The cause-of-death files have a column for the country already.
  if (key == "country") lines[header] <- sub("country", "original", lines[header])
  copy <- tempfile(fileext = ".txt")
  rows <- paste(rep(LETTERS[seq_len(n)], each = length(rows)), rows, sep = sep)
  writeLines(c(lines[seq_len(header - 1L)], paste(key, lines[header], sep = sep), rows), copy)
  copy
}

# Seconds for each of two functions, over so many `calls` of each.
both_times <- function(first, second, calls) {
  timer <- function(work, calls) function() seconds(work, calls)
  in_turns(timer(first, calls[1L]), timer(second, calls[2L]), rounds = 5L)[1L, ]
}

against_plain <- sapply(c(deaths, tables), function(file) {
  plain <- function() utils::read.table(file, header = TRUE, skip = 2L, na.strings = ".")
  both_times(function() read_hmd(file), plain, c(5L, 2L))
})

# The times of one copy and of ten.
growth <- function(read, files, ..., calls = 10L) {
  copies <- lapply(c(1L, 10L), function(n) vapply(files, write_copies, "", n, ...))
  on.exit(unlink(unlist(copies)))
  both_times(function() read(copies[[1L]]), function() read(copies[[2L]]), c(calls, 1L))
}
read_rates <- function(file) suppressWarnings(read_life_table(file, what = "mx"))
times <- cbind(
  growth(read_hmd, tables, 3L, " "),
  growth(read_hmd, deaths, 3L, " "),
  growth(read_hmd, c(deaths, data_path("hmd", "SWE.Exposures_1x1.txt")), 3L, " "),
  growth(read_hcd, data_path("hcd", "USA_d_short_idr.csv"), 1L, ",", "country"),
  growth(read_rates, data_path("world", "wpp2019_mxF.txt"), 1L, "\t", calls = 3L)
)
tenfold <- ratio(times[2L, ] / times[1L, ])

section(
  "Reading files", "`read_hmd()` takes ", duration(against_plain[1L, 1L]), " for Sweden's deaths ",
  "since 1751 and ", duration(against_plain[1L, 2L]), " for its women's life tables: ",
  paste(ratio(against_plain[2L, ] / against_plain[1L, ]), collapse = " and "), " times as fast as ",
  "`utils::read.table()`. `read_life_table()` takes ", duration(times[1L, 5L]), " for the UN's ",
  "death rates of women. Ten copies in one file take ", tenfold[1L], " times as long as one for ",
  "those life tables, ", tenfold[2L], " for the deaths, ", tenfold[3L], " for deaths with ",
  "exposures, ", tenfold[4L], " for US deaths by cause (`read_hcd()`) and ", tenfold[5L],
  " for the UN's rates. What passes ten is mostly the time that R takes to enlarge its memory."
)
