# Lints every R file of the project, and fails on any finding.

# With the package and the test helpers at hand, only names that really are undefined are reported.
invisible(loadNamespace("mortmix"))
library(lintr)
library(testthat)
invisible(source_test_helpers("tests/testthat", env = globalenv()))

files <- list.files(
  c("R", "tests", "tools", "bench", "studies", "vignettes/sources"), "[.]R(md)?$",
  recursive = TRUE, full.names = TRUE
)

# A script also knows the names that are defined in the files which it sources.
calls_to <- function(file, name) {
  Filter(function(code) is.call(code) && identical(code[[1L]], as.name(name)), as.list(parse(file)))
}
scripts <- grep("^(bench|studies|tools)/.*[.]R$", files, value = TRUE)
sourced <- lapply(unlist(lapply(scripts, calls_to, "source")), `[[`, 2L)
shared <- attach(NULL, name = "sourced")
for (file in c(unique(Filter(is.character, sourced)), "vignettes/sources/helpers.R")) {
  for (code in calls_to(file, "<-")) assign(deparse(code[[2L]]), function(...) NULL, shared)
}

# R would take the later of two definitions in silence.
sources <- unlist(lapply(Sys.glob("R/*.R"), readLines))
defined <- regmatches(sources, regexpr("^[[:alnum:]_.]+(?= <- )", sources, perl = TRUE))
if (anyDuplicated(defined)) stop("Defined twice: ", toString(defined[duplicated(defined)]))

findings <- parallel::mclapply(c(files, Sys.glob("vignettes/mortmix.Rmd")), lint, mc.cores = 2L)
for (found in Filter(length, findings)) print(found)
cat(sum(lengths(findings)), "lints in", length(findings), "files\n")
if (any(lengths(findings) > 0L)) quit(status = 1L)
