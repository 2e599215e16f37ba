# The death rates of the UN's 201 countries in 1950-2020 (World Population Prospects 2019), from
# world/ under MORTMIX_DATA. `year` is the first of five.
un_tables <- function() {
  of_sex <- function(sex, file) {
    rates <- read_life_table(file.path(Sys.getenv("MORTMIX_DATA"), "world", file), what = "mx")
    rates <- unique(rates[rates$country_code < 900 & rates$year < 2020, ])
    data.frame(country = rates$name, code = rates$country_code, sex, rates[c("year", "age", "mx")])
  }
  rbind(of_sex("female", "wpp2019_mxF.txt"), of_sex("male", "wpp2019_mxM.txt"))
}

fit_countries <- function(tables, ...) {
  suppressWarnings(fit_series(tables, by = c("country", "sex"), ...))
}

write_results <- function(results, name) {
  print(results, digits = 3L, row.names = FALSE)
  is_number <- vapply(results, is.double, NA)
  results[is_number] <- signif(results[is_number], 4L)
  file <- file.path("vignettes/sources/results", paste0(name, ".csv"))
  utils::write.csv(results, file, row.names = FALSE)
}
