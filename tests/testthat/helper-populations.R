# Counts from a Makeham hazard on ages 0-100, in a population that grows by 2% a year, so that its
# deaths are not those of its life table. Life expectancy is 76.01.
growing_population <- function(births = 1e5) {
  age <- 0:100
  rate <- 5e-5 * exp(0.09 * (age + 0.5)) + 3e-4
  exposure <- births * exp(-(cumsum(rate) - rate / 2) - 0.02 * (age + 0.5))
  data.frame(age = age, deaths = rate * exposure, exposure = exposure)
}

# Counts summed within the classes that start at `breaks`.
in_classes <- function(counts, breaks) {
  class <- findInterval(counts$age, breaks)
  data.frame(age = breaks, rowsum(counts[c("deaths", "exposure")], class), row.names = NULL)
}

first_ex <- function(...) life_table(...)$ex[1]

# A column as haven reads it from SPSS.
spss_column <- function(values, ...) {
  structure(values, ..., class = c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double"))
}

with_column <- function(frame, name, values) {
  new_data_frame(replace(as.list(frame), name, list(values)))
}

# The rates of US women in 2000, falling by 1.5% a year from 1995.
us_falling <- function(years = 1995:2019, level = 1) {
  testthat::skip_if_not_installed("survival")
  table <- expand.grid(age = 0:100, year = years)
  rates <- 365.25 * as.vector(survival::survexp.us[1:101, "female", "2000"])
  cbind(table, mx = level * rates * 0.985^(table$year - 1995))
}

# Whole numbers as bit64 keeps them, from their `high` and `low` 32 bits.
as_integer64 <- function(low, high = 0) {
  words <- rbind(low %% 2^16, low %/% 2^16 %% 2^16, (high + low %/% 2^32) %% 2^16, high %/% 2^16)
  bytes <- writeBin(as.integer(words), raw(), size = 2L, endian = "little")
  structure(readBin(bytes, "double", length(low), endian = "little"), class = "integer64")
}

# Three populations that differ in level, under the values `key` of the column `area`.
three_areas <- function(key) {
  tables <- do.call(rbind, lapply(1:3, function(k) falling_counts(2000, noise = FALSE, level = k)))
  with_column(tables, "area", take_values(key, rep(1:3, each = 101L)))
}
