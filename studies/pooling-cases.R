# What the studies of pooling share: the districts, and ways to thin or spoil them.

library(mortmix)

data_path <- function(...) file.path(Sys.getenv("MORTMIX_DATA"), ...)
sexes <- c("female", "male")

areas <- function(name) {
  table <- utils::read.csv(data_path("areas", name))
  table[order(table$region, table$age, method = "radix"), ]
}
districts <- areas("ENW_districts_2014.csv")

pool <- function(table, ...) fit_series(table, pool = "region", ...)

# NA where an area's raw table cannot be made.
raw_e0 <- function(counts, ...) {
  tables <- suppressWarnings(life_table(counts, by = "region", ...))
  tables$ex[!duplicated(tables$region)]
}

# Each death is kept with the probability `share`.
thinned <- function(table, share) {
  table$deaths <- stats::rbinom(nrow(table), table$deaths, share)
  table$exposure <- share * table$exposure
  table
}

covers <- function(found, truth) found$e0_lower <= truth & truth <= found$e0_upper

# The mean of `times` results of `trial()`.
averaged <- function(times, trial) rowMeans(replicate(times, trial()))

# Scores each row of a data frame of cases, and writes both to a file of results.
write_scores <- function(cases, score, name) {
  scores <- do.call(rbind, do.call(Map, c(list(score), cases, USE.NAMES = FALSE)))
  results <- cbind(cases, round(scores, 3L))
  file <- paste0("vignettes/sources/results/pooling-", name, ".csv")
  utils::write.csv(results, file, row.names = FALSE)
  print(results)
}

grid <- function(...) rev(expand.grid(rev(list(...)), stringsAsFactors = FALSE))
