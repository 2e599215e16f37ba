# Lists the vendored crates with their authors and licences.
# Usage: Rscript tools/credit-crates.R VENDOR_FOLDER OUTPUT_FILE

arguments <- commandArgs(trailingOnly = TRUE)

credit <- function(folder) {
  manifest <- paste(readLines(file.path(folder, "Cargo.toml"), encoding = "UTF-8"), collapse = "\n")
  field <- function(name) {
    found <- regmatches(
      manifest, regexpr(paste0("\n", name, " = (\\[[^]]*\\]|\"[^\"]*\")"), manifest)
    )
    gsub("\"| *<[^>]*>", "", unlist(regmatches(found, gregexpr("\"[^\"]*\"", found))))
  }
  authors <- field("authors")
  if (!length(authors)) authors <- paste("the", field("name"), "contributors")
  paste0(field("name"), " ", field("version"), " (", field("license"), "): ", toString(authors))
}

writeLines(useBytes = TRUE, con = arguments[2L], c(
  "mortmix is by the mortmix developers, and is built with the Rust crates below. Its tarball",
  "holds them in src/rust/vendor.tar.xz, each with its own licence text and copyright holders.", "",
  vapply(list.dirs(arguments[1L], recursive = FALSE), credit, "")
))
