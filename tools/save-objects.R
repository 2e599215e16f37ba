# Saves one result of each kind in the current format, for later releases to be tested on.

library(mortmix)
source("tests/testthat/helper-tables.R")
source("tests/testthat/helper-saved.R")

file <- sprintf("tests/testthat/saved/format-%d.rds", mortmix:::format_version)
if (file.exists(file)) {
  stop(file, " is a released format, and must not be rewritten.", call. = FALSE)
}
dir.create(dirname(file), showWarnings = FALSE)
objects <- example_results()
saveRDS(list(objects = objects, values = lapply(objects, use_result)), file, compress = "xz")
