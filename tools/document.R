# Rewrites R/extendr-wrappers.R, NAMESPACE and man/. Run it with `make document`.

library_file <- file.path("src", paste0("mortmix", .Platform$dynlib.ext))
routine <- getNativeSymbolInfo("wrap__make_mortmix_wrappers", dyn.load(library_file))
wrappers <- strsplit(.Call(routine, TRUE, "mortmix"), "\n")[[1L]]
writeLines(
  c(
    "# Written by tools/document.R from the Rust bridge: do not edit.",
    "# nolint start",
    grep("^rs_", wrappers, value = TRUE),
    "# nolint end"
  ),
  "R/extendr-wrappers.R"
)
dyn.unload(library_file)
roxygen2::roxygenise(load_code = function(path) {
  pkgload::load_all(path, compile = FALSE, helpers = FALSE, attach_testthat = FALSE)$env
})
