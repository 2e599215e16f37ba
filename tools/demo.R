# Fits real life tables, prints their components, and draws them.
# Usage: Rscript tools/demo.R [picture.png]

library(mortmix)

picture <- c(commandArgs(trailingOnly = TRUE), "demo.png")[1]

# The survival package ships daily death rates for the United States.
rates <- 365.25 * survival::survexp.us[, "male", ]
series <- fit_series(rates, from = "mx", smooth = TRUE)
years <- c(1980, 2010)

for (year in years) {
  fit <- extract_fit(series, year = year)
  cat(sprintf("US men, %d: life expectancy %.1f years\n", year, life_expectancy(fit)))
  components <- mortality_components(fit)[c("component", "share", "mean", "mode", "e0")]
  components[-1] <- round(components[-1], 3)
  print(components, row.names = FALSE)
  cat("\n")
}

png(picture, width = 760, height = 340, res = 96)
plot(series, type = "deaths", which = list(year = years), main = "Deaths of US men by age")
invisible(dev.off())
cat("The fits are drawn in ", picture, ".\n", sep = "")
