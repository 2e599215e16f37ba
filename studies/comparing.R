# Whether the world standard makes shares comparable, and how much rests on its exact values.
# Writes comparing.csv and comparing-nearby.csv in vignettes/sources/results/. Needs MORTMIX_DATA.

library(mortmix)
source("studies/un-tables.R")

counts <- function(country) {
  files <- paste0(country, c(".Deaths_1x1.txt", ".Exposures_1x1.txt"))
  table <- read_hmd(file.path(Sys.getenv("MORTMIX_DATA"), "hmd", files))
  cbind(country, table[table$sex != "total", c("year", "sex", "age", "deaths", "exposure")])
}
hmd <- do.call(rbind, lapply(c(
  "AUS", "BGR", "CAN", "CHE", "CZE", "ESP", "FIN", "FRATNP", "GBR_NP", "HUN", "ISL", "JPN", "NLD",
  "POL", "PRT", "RUS", "SWE", "USA"
), counts))
sources <- list(
  UN = un_tables(), HMD = hmd[hmd$year >= 1950, ],
  Sweden = hmd[hmd$country == "SWE" & hmd$year < 1900, ]
)
places <- utils::read.delim(
  file.path(Sys.getenv("MORTMIX_DATA"), "world", "wpp2019_UNlocations.txt"), quote = ""
)

# The values were chosen on the first, third, ... country of each source, in the order of the names.
held_out <- function(country) country %in% sort(unique(country), method = "radix")[c(FALSE, TRUE)]

# The columns of a series, with the lowest premature or adult part of women's lead in e0.
with_sex_gaps <- function(series) {
  gap <- suppressWarnings(
    decompose_gap(series, between = list(sex = c("male", "female")), breaks = 0)
  )
  gap <- as.data.frame(gap)[gap$component %in% c("premature", "adult"), ]
  pairs <- gap[intersect(c("country", "year"), names(gap))]
  lowest <- stats::aggregate(list(lowest = gap$contribution), pairs, min)
  found <- merge(as.data.frame(series), lowest, all.x = TRUE)
  found[order(found$sex, found$country, found$year), ]
}

scores <- function(found) {
  men <- found[found$sex == "male", ]
  women <- found[found$sex == "female", ]
  riskier <- men$risk_15_60 > women$risk_15_60
  e0_errors <- abs(found$e0 - found$e0_observed)
  data.frame(
    tables = nrow(found), men_above = mean((men$share_premature > women$share_premature)[riskier]),
    rank = stats::cor(found$share_premature, found$risk_15_60, method = "spearman"),
    negative = mean(men$lowest[riskier] < -0.3, na.rm = TRUE), flagged = mean(found$unsuited),
    error = stats::median(found$error), e0_error = stats::median(e0_errors, na.rm = TRUE),
    e0_worst = max(e0_errors, na.rm = TRUE)
  )
}

sets_of <- function(source, country) {
  switch(source,
    UN = list(
      all = TRUE, `other half` = held_out(country),
      Africa = country %in% places$name[places$area_name == "Africa"]
    ),
    HMD = list(all = TRUE, `other half` = held_out(country), Hungary = country == "HUN"),
    Sweden = list(`before 1900` = TRUE)
  )
}

shapes <- list(
  world = list(shared = "world"), four_part = list(shared = "world", model = "four_part"),
  estimated = list(shared = TRUE)
)
cases <- expand.grid(source = names(sources), shape = names(shapes), stringsAsFactors = FALSE)
write_results(name = "comparing", do.call(rbind, .mapply(function(source, shape) {
  found <- with_sex_gaps(do.call(fit_countries, c(unname(sources[source]), shapes[[shape]])))
  sets <- sets_of(source, found$country)
  data.frame(shape, source, set = names(sets), do.call(rbind, lapply(sets, function(rows) {
    scores(found[rows, ])
  })))
}, cases, NULL)))

# One value at a time is moved, on the other half of the UN's countries.
standard <- c(mu_m = 50, sigma_m = 14, gamma_m = -0.5, sigma_M = 10, gamma_M = -0.5)
nearby <- data.frame(
  term = c("none", rep(names(standard), each = 2L)),
  value = c(NA, 45, 55, 12, 16, -0.7, -0.3, 9, 11, -0.7, -0.3)
)
other_half <- sources$UN[held_out(sources$UN$country), ]
under_standard <- with_sex_gaps(fit_countries(other_half, shared = "world"))$share_premature

# A component's part of the change in e0 between two years.
part_of_change <- function(tables, country, sex, years, component, shape) {
  own <- tables[tables$country == country & tables$sex == sex & tables$year %in% years, ]
  gap <- decompose_gap(fit_countries(own, shared = shape), between = list(year = years), breaks = 0)
  gap$contribution[gap$component == component] / sum(gap$contribution)
}

write_results(name = "comparing-nearby", do.call(rbind, .mapply(function(term, value) {
  shape <- replace(standard, names(standard) == term, value)
  # Equal bounds hold the shape without the free fit that `shared` would add.
  series <- fit_countries(
    other_half, lower = c(shape, mu_M = 60), upper = c(shape, alpha = 0.99, mu_M = 100)
  )
  found <- cbind(with_sex_gaps(series), unsuited = NA)
  part <- function(...) suppressWarnings(part_of_change(..., shape))
  data.frame(
    term, value, scores(found)[c("men_above", "rank", "negative")],
    ratio = stats::median(found$share_premature / under_standard),
    same_order = stats::cor(found$share_premature, under_standard, method = "spearman"),
    botswana = part(sources$UN, "Botswana", "female", c(1985, 2000), "premature"),
    south_africa = part(sources$UN, "South Africa", "female", c(1990, 2005), "premature"),
    russia = part(hmd, "RUS", "male", c(1987, 1994), "premature"),
    spain = part(hmd, "ESP", "male", c(2019, 2020), "adult")
  )
}, nearby, NULL)))
