# Writes lines, or raw bytes, to a file that goes when the calling test ends.
local_text <- function(..., end = "\n", encoding = "UTF-8", bom = FALSE, env = parent.frame()) {
  bytes <- c(...)
  if (!is.raw(bytes)) {
    text <- paste0(if (bom) "\ufeff", paste0(bytes, end, collapse = ""))
    bytes <- iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]]
  }
  file <- withr::local_tempfile(.local_envir = env)
  writeBin(bytes, file)
  file
}

sample_file <- function(name) system.file("extdata", name, package = "mortmix", mustWork = TRUE)

hmd_lines <- function(title = "Utopia, Deaths (period 1x1),", years = 2000, ages = c("0", "1+")) {
  rows <- paste(rep(years, each = length(ages)), ages, "1.50", "2.50", "4.00")
  c(paste0(title, "\tLast modified: 01 Jan 2020"), "", "Year Age Female Male Total", rows)
}

hcd_lines <- c(
  "country,year,sex,list,agf,cause,total,d0,d1,d85p,d85,d90p,d90,d95p,d95,d100p",
  "UTO,2000,1,short,1,0,13,1,2,10,.,.,.,.,.,.",
  "UTO,2000,2,short,4,1,13,.,2,10,4,6,3,3,2,1"
)

# One random fault of the kinds that editors and broken downloads make.
damage <- function(bytes) {
  at <- sample.int(length(bytes), 1L)
  span <- at:min(length(bytes), at + sample(c(0L, 3L, 40L, 400L), 1L))
  switch(sample.int(6L, 1L),
    bytes[seq_len(at)],
    bytes[-span],
    append(bytes, bytes[span], sample.int(length(bytes), 1L)),
    replace(bytes, at, as.raw(sample(0:255, 1L))),
    append(bytes, sample(charToRaw("\",;\t\n\r .-+%{x9e"), sample.int(3L, 1L)), at),
    replace(bytes, sample.int(min(length(bytes), 120L), 1L), sample(charToRaw(",\n \"1"), 1L))
  )
}

# Reads damaged copies of some bytes, expecting each to give a table or the package's own error.
expect_survives_damage <- function(reader, bytes, times = 60L) {
  file <- withr::local_tempfile()
  outcomes <- withr::with_seed(1L, replicate(times, {
    damaged <- damage(bytes)
    writeBin(if (length(damaged) && stats::runif(1L) < 0.5) damage(damaged) else damaged, file)
    tryCatch(
      {
        table <- quietly(reader(file))
        whole <- nrow(table) > 0L && !anyNA(table[names(table) %in% c("age", "width", "open")])
        if (whole) "table" else "broken table"
      },
      mortmix_error = function(condition) "refusal",
      condition = conditionMessage
    )
  }))
  testthat::expect_setequal(outcomes, c("table", "refusal"))
}

quietly <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "mortmix_warning"), classes = "mortmix_note")
}

# The `value` of some code, `NULL` if it is refused, and what its conditions have `said`.
heard <- function(code) {
  said <- character()
  hear <- function(condition) {
    said <<- c(said, conditionMessage(condition))
    invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  value <- tryCatch(
    withCallingHandlers(code, mortmix_warning = hear, mortmix_note = hear),
    mortmix_error = function(condition) {
      said <<- c(said, conditionMessage(condition))
      NULL
    }
  )
  list(value = value, said = paste(said, collapse = "\n"))
}

file_bytes <- function(file) readBin(file, "raw", file.size(file))

# An invented table in a layout that some publisher uses.
input_file <- function(name) testthat::test_path("inputs", name)

read_rows <- function(...) read_life_table(local_text(...))

#' Write a zip archive with stored members, which needs no zip program
#' @param members A list of lines or raw bytes, named by the members' paths.
#' @param size `NULL`, or the size that the archive claims for each member.
local_zip <- function(members, size = NULL, env = parent.frame()) {
  little <- function(x, bytes) as.raw(rep(x, each = bytes) %/% 256^(seq_len(bytes) - 1L) %% 256)
  entries <- directory <- raw()
  for (name in names(members)) {
    bytes <- members[[name]]
    if (!is.raw(bytes)) bytes <- charToRaw(paste0(bytes, "\n", collapse = ""))
    # A gz file ends with the checksum that zip wants too.
    checksum <- utils::tail(file_bytes(local_gz(bytes)), 8L)[1:4]
    shared <- c(
      little(c(20, 0, 0, 0, 33), 2L), checksum, little(rep(size %||% length(bytes), 2L), 4L),
      little(c(nchar(name, "bytes"), 0), 2L)
    )
    directory <- c(
      directory, charToRaw("PK\1\2"), little(20, 2L), shared, raw(10L), little(length(entries), 4L),
      charToRaw(name)
    )
    entries <- c(entries, charToRaw("PK\3\4"), shared, charToRaw(name), bytes)
  }
  counts <- little(c(0, 0, length(members), length(members)), 2L)
  end <- c(charToRaw("PK\5\6"), counts, little(lengths(list(directory, entries)), 4L), raw(2L))
  local_text(c(entries, directory, end), env = env)
}

local_gz <- function(bytes, env = parent.frame()) {
  file <- withr::local_tempfile(.local_envir = env)
  connection <- gzfile(file, "wb")
  writeBin(bytes, connection)
  close(connection)
  file
}

# Reads with the argument that an error or warning of the first attempt advises.
follow_advice <- function(reader, ...) {
  message <- heard(reader(...))$said
  advice <- regmatches(message, regexpr("(?<=`)[a-z_]+ = [^`]+", message, perl = TRUE))
  do.call(reader, utils::modifyList(list(...), eval(str2lang(paste0("list(", advice, ")")))))
}

# Writes a data frame as a CSV file that goes when the calling test ends.
local_frame <- function(x, title = NULL, env = parent.frame()) {
  local_text(
    title, paste(names(x), collapse = ","), do.call(paste, c(unname(x), sep = ",")), env = env
  )
}

# The files of deaths and people, joined.
join_frames <- function(deaths, people, ..., population_at = "middle") {
  files <- c(local_frame(deaths), local_frame(people))
  read_life_table(files, what = c("deaths", "population"), population_at = population_at, ...)
}
