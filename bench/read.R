# Reading time grows in proportion to the size of the file.
# Run with the package installed and MORTMIX_DATA set: Rscript bench/read.R

if (!isNamespaceLoaded("mortmix")) library(mortmix)

source_file <- file.path(Sys.getenv("MORTMIX_DATA"), "hmd", "SWE.fltper_1x1.txt")
lines <- readLines(source_file)
body <- lines[-(1:3)]

# Each copy is a population of its own.
write_copies <- function(n) {
  file <- tempfile(fileext = ".txt")
  rows <- paste(rep(LETTERS[seq_len(n)], each = length(body)), body)
  writeLines(c(lines[1:2], paste("PopName", lines[3L]), rows), file)
  file
}
files <- c(write_copies(1L), write_copies(10L))

for (reader in c("read_hmd", "read_life_table")) {
  seconds <- vapply(files, FUN.VALUE = 1, function(file) {
    min(replicate(3L, system.time(match.fun(reader)(file))[["elapsed"]]))
  })
  cat(sprintf(
    "%-16s %.1f MB in %.2f s, %.1f MB in %.2f s: ratio %.1f\n", reader, file.size(files[1L]) / 1e6,
    seconds[1L], file.size(files[2L]) / 1e6, seconds[2L], seconds[2L] / seconds[1L]
  ))
}
unlink(files)
