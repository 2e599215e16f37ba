# Runs every benchmark, each in a new process, and writes docs/speed.md. Use `make bench`.

source("bench/common.R")

topics <- c(
  "world", "fit", "likelihood", "distributions", "optima", "bootstrap", "laws", "read", "series",
  "pooling", "forecast", "causes", "build"
)
hardware <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
processor <- c(grep("^model name", hardware, value = TRUE), Sys.info()[["machine"]])[1L]
page <- utils::capture.output({
  writeLines(c("# Speed", ""))
  paragraph(
    "`make bench` writes this page from one run, in about 15 minutes; it needs ",
    "`MORTMIX_DATA`. The release is 1.1.0, built from git. The two sides of a ratio are timed in ",
    "turns, on one thread unless stated. The machine: ",
    sub(".*: ", "", processor), ", ", parallel::detectCores(), " cores",
    if (mortmix:::rs_allow_vector_path(TRUE)) " with vector instructions",
    "; R ", format(getRversion()), "; ",
    sub(" \\(.*", "", system2("rustc", "--version", stdout = TRUE)),
    ". [CONTRIBUTING.md](../CONTRIBUTING.md) says where the speed comes from."
  )
})
for (name in topics) {
  message("Running bench/", name, ".R")
  lines <- system2(
    file.path(R.home("bin"), "Rscript"), file.path("bench", paste0(name, ".R")), stdout = TRUE
  )
  if (!is.null(attr(lines, "status"))) stop("bench/", name, ".R failed.", call. = FALSE)
  writeLines(lines)
  page <- c(page, lines)
}
dir.create("docs", showWarnings = FALSE)
writeLines(trimws(paste(page, collapse = "\n")), "docs/speed.md", useBytes = TRUE)
