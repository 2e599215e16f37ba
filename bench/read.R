# Reading against utils::read.table(), and how time and memory grow with the size of a file.

source("bench/common.R")

deaths <- data_path("hmd", "SWE.Deaths_1x1.txt")
tables <- data_path("hmd", "SWE.fltper_1x1.txt")

# Each copy is a population of its own.
write_copies <- function(n) {
  lines <- readLines(tables)
  file <- tempfile(fileext = ".txt")
  rows <- paste(rep(LETTERS[seq_len(n)], each = length(lines) - 3L), lines[-(1:3)])
  writeLines(c(lines[1:2], paste("PopName", lines[3L]), rows), file)
  file
}
copies <- c(write_copies(1L), write_copies(10L))

# The growth of a new process's peak memory, in MB, which includes what Rust holds. Needs Linux.
peak_memory <- function(file, read = mortmix::read_hmd) {
  callr::r(args = list(file, read), function(file, read) {
    peak <- function() {
      status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
      as.double(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))[1L] / 1e3
    }
    mortmix::read_hmd(system.file("extdata", "invented-deaths-5x1.txt", package = "mortmix"))
    before <- peak()
    read(file)
    peak() - before
  })
}

plain <- function(file) utils::read.table(file, header = TRUE, skip = 2L, na.strings = ".")
times <- sapply(c(deaths, tables), function(file) {
  # R grows its heap during the first calls, at a cost that falls on whichever reader is first.
  replicate(3L, list(read_hmd(file), plain(file)))
  c(seconds(function() read_hmd(file), 3L, 7L), seconds(function() plain(file), 3L, 7L))
})
growth <- vapply(copies, function(file) seconds(function() read_hmd(file), 2L, 5L), 1)
memory <- vapply(copies, peak_memory, 1)
unlink(copies)

# Deaths in classes and people by single age, for ten years of `n` areas. The time is the
# processor's, and the memory the growth of a new process's peak.
join_cost <- function(n) {
  write_counts <- function(ages, years, count) {
    rows <- expand.grid(age = ages, sex = c("men", "women"), year = years, area = paste0("a", 1:n))
    file <- tempfile(fileext = ".csv")
    utils::write.csv(cbind(rows[4:1], value = count), file, row.names = FALSE)
    file
  }
  classes <- c("0", "1-4", paste0(seq(5, 85, 5), "-", seq(9, 89, 5)), "90+")
  files <- c(write_counts(classes, 2010:2019, 90), write_counts(c(0:99, "100+"), 2009:2019, 900))
  on.exit(unlink(files))
  join <- function(files) {
    mortmix::read_life_table(files, what = c("deaths", "population"), population_at = "end")
  }
  time <- replicate(4L, sum(system.time(join(files))[c("user.self", "sys.self")]))
  c(time = min(time), memory = peak_memory(files, join))
}
joins <- sapply(c(50L, 500L), join_cost)

section(
  "Reading files", "`read_hmd()` takes ", duration(times[1L, 1L]), " for Sweden's deaths since ",
  "1751 and ", duration(times[1L, 2L]), " for its women's life tables: ",
  paste(ratio(times[2L, ] / times[1L, ]), collapse = " and "), " times as fast as ",
  "`utils::read.table()`. Ten copies of those tables in one file take ",
  ratio(growth[2L] / growth[1L]), " times the time of one, and ", ratio(memory[2L] / memory[1L]),
  " times the memory (", ratio(memory[2L]), " MB)."
)
paragraph(
  "`read_life_table()` reads and joins the deaths and population of 500 areas (1.3 million rows) ",
  "in ", duration(joins["time", 2L]), " of processor time and ", ratio(joins["memory", 2L]),
  " MB: ",
  ratio(joins["time", 2L] / joins["time", 1L]), " times the time of 50 areas, and ",
  ratio(joins["memory", 2L] / joins["memory", 1L]), " times their memory."
)
