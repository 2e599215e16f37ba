# What the hidden code of the vignettes shares: the studies' results, and words for the data.

results <- function(name) utils::read.csv(file.path("sources/results", paste0(name, ".csv")))

# Adding 0 turns a rounded -0 into 0.
number <- function(x, digits = 1L) sprintf("%.*f", digits, round(x, digits) + 0)
percent <- function(share, digits = 0L) paste0(number(100 * share, digits), "%")
span <- function(x, as = number, ...) paste(unique(as(range(x), ...)), collapse = " to ")
in_words <- function(count) if (count == 0) "none" else format(count)

# A table whose headings are the names of the arguments.
table_of <- function(..., digits = 2L) {
  knitr::kable(data.frame(..., check.names = FALSE), digits = digits, row.names = FALSE)
}

line_colours <- c("#000000", "#E69F00", "#7B5BD6", "#1B9AAA", "#E88BBA", "#8C510A")

# Names files of the HMD, such as "Deaths" of "SWE", with the date in each country's first one.
hmd_files <- function(kinds, countries) {
  paths <- file.path(Sys.getenv("MORTMIX_DATA"), "hmd", paste0(countries, ".", kinds[1L]))
  titles <- vapply(paste0(paths, "_1x1.txt"), readLines, "", n = 1L)
  dates <- sub(".*Last modified: [0-9]+ ([^;]+);.*", "\\1", titles)
  files <- paste0("`", kinds, "_1x1.txt`", collapse = " and ")
  paste(files, "for", toString(sprintf("%s (%s)", countries, dates)))
}
hmd_counts <- function(...) hmd_files(c("Deaths", "Exposures"), c(...))

hmd_steps <- function(...) {
  paste0(
    "Register at the Human Mortality Database (HMD, <https://www.mortality.org>) and download ",
    paste(c(...), collapse = "; "), ". The dates are those of our editions. Save each file under ",
    "a name like `hmd/SWE.Deaths_1x1.txt`, in the folder that the environment variable ",
    "`MORTMIX_DATA` names."
  )
}

studies_note <- "The folder `studies/` is in the package's source repository, and is not installed."
