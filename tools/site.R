# Builds the pkgdown site in build/site, from a copy of the checkout that is laid out for it.

site <- file.path(getwd(), "build", "site")
copy <- tempfile("site-")
files <- system2("git", c("ls-files", "--cached", "--others", "--exclude-standard"), stdout = TRUE)
# pkgdown would run the vignettes' sources, and takes pages only from the top folder.
files <- files[file.exists(files) & !startsWith(files, "vignettes/sources/")]
copies <- file.path(copy, sub("^docs/", "", files))
for (folder in unique(dirname(copies))) dir.create(folder, showWarnings = FALSE, recursive = TRUE)
stopifnot(file.copy(files, copies))

for (page in Sys.glob(file.path(copy, "*.md"))) {
  text <- gsub("\\]\\(vignettes/([a-z-]+)\\.Rmd\\)", "](articles/\\1.html)", readLines(page))
  writeLines(gsub("\\]\\((docs|\\.\\.)/", "](", text), page)
}

# pkgdown would otherwise ask CRAN about the package, and fail offline.
options(pkgdown.internet = FALSE)
unlink(site, recursive = TRUE)
pkgdown::build_site(
  copy,
  override = list(destination = site), install = FALSE, new_process = FALSE, preview = FALSE
)
