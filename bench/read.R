# Reading time grows in proportion to the size of the file.

source("bench/common.R")

lines <- readLines(data_path("hmd", "SWE.fltper_1x1.txt"))
body <- lines[-(1:3)]

# Each copy is a population of its own.
write_copies <- function(n) {
  file <- tempfile(fileext = ".txt")
  rows <- paste(rep(LETTERS[seq_len(n)], each = length(body)), body)
  writeLines(c(lines[1:2], paste("PopName", lines[3L]), rows), file)
  file
}
files <- c(write_copies(1L), write_copies(10L))

readers <- c("read_hmd", "read_life_table")
times <- sapply(files, function(file) {
  vapply(readers, function(reader) seconds(function() match.fun(reader)(file), 1L, 3L), 1)
})
sizes <- sprintf("%.1f MB", file.size(files) / 1e6)
section(
  "Reading files", "The life tables of Swedish women since 1751 (", sizes[1L],
  "), and ten copies in one file."
)
markdown_table(
  call = paste0("`", readers, "()`"), "one copy" = duration(times[, 1L]),
  "ten copies" = duration(times[, 2L]), ratio = ratio(times[, 2L] / times[, 1L])
)
unlink(files)
