# The tables of world-trend.R and forecasting.R, and which populations may set a constant.

library(mortmix)

data_file <- function(...) file.path(Sys.getenv("MORTMIX_DATA"), ...)

tuning <- c("AUS", "CAN", "CZE", "FIN", "GBR_NP", "JPN", "POL", "SWE")
other <- c(
  BGR = "Bulgaria", CHE = "Switzerland", ESP = "Spain", FRATNP = "France", HUN = "Hungary",
  NLD = "Netherlands", PRT = "Portugal", USA = "United States of America"
)

# The UN's rates of 201 countries. From 2020 on they are its projections.
un <- local({
  read <- function(name) {
    utils::read.delim(data_file("world", name), check.names = FALSE, quote = "")
  }
  places <- read("wpp2019_UNlocations.txt")
  by_sex <- Map(function(sex, file) {
    wide <- read(file)
    wide <- wide[wide$country_code %in% places$country_code[places$location_type == 4], ]
    wide <- wide[!duplicated(wide[c("country_code", "age")]), ]
    periods <- grep("^(19|20[0-4])", names(wide), value = TRUE)
    data.frame(
      country = wide$name, sex, period = rep(periods, each = nrow(wide)), age = wide$age,
      mx = unlist(wide[periods], use.names = FALSE)
    )
  }, c("female", "male"), c("wpp2019_mxF.txt", "wpp2019_mxM.txt"))
  do.call(rbind, unname(by_sex))
})
un_past <- un[un$period < "2020", ]
un_origins <- c(1977, 1987, 1997, 2007)

# Every third country, and the `other` eight, set nothing.
countries <- sort(unique(un$country), method = "radix")
held_out <- union(countries[c(FALSE, FALSE, TRUE)], other)

# The dates of periods such as "1975-1980", as the package has them.
period_date <- function(period) as.numeric(substr(period, 1L, 4L)) + 2

un_observed <- transform(un_past, date = period_date(period), observed = mx)

# The warnings are that the standard does not suit some tables, and that some years are shocks.
fitted <- function(tables, time = "year", by = c("country", "sex")) {
  suppressWarnings(fit_series(tables, by = by, time = time, shared = "world"))
}

forecasts_from <- function(series, origins) {
  lapply(origins, function(origin) {
    suppressWarnings(forecast(series[series$tables$time <= origin]))
  })
}

# A forecast's rates 10 and 20 years ahead, beside the `observed` ones.
rates_ahead <- function(future, observed) {
  tables <- cbind(life_table(future, level = 0.95), origin = summary(future)$from[1L])
  tables$date <- tables[[future$time]]
  keys <- c("country", "sex", "date", "age")
  tables <- tables[(tables$date - tables$origin) %in% c(10, 20), ]
  columns <- c(keys, "origin", "mx", "mx_lower", "mx_upper", "dx")
  merge(tables[columns], observed[c(keys, "observed")])
}
