# How well each estimate predicts deaths that it has not seen, in real areas.
# Usage: Rscript studies/pooling-prediction.R, with areas/ under MORTMIX_DATA.

source("studies/pooling-cases.R")
source("studies/pooling-rivals.R")
set.seed(2024)

counties <- areas("SWE_counties_2006-2015.csv")

pooled_rates <- function(tables) {
  lapply(tables, function(table) {
    life_table(fit_series(table[names(table) != "held_out"], by = "sex", pool = "region"))$mx
  })
}

# TOPALS has a row for each penalty.
deviances <- function(table, pooled) {
  standard <- smooth_rates(table)
  rates <- c(
    list(pool_rates = standard, one_multiplier = one_multiplier(table, standard)),
    topals = lapply(c(20, 60, 200), topals, table = table, standard = standard),
    list(pooled = pooled)
  )
  vapply(rates, held_out_deviance, 1, table = table)
}

some_districts <- function(own) own[own$region %in% sample(unique(own$region), 10L), ]
cases <- list(
  "347 districts, 2014" = function(sex) rep(list(districts[districts$sex == sex, ]), 3L),
  "10 districts at random" = function(sex) {
    replicate(20L, some_districts(districts[districts$sex == sex, ]), simplify = FALSE)
  },
  "21 counties, 2010-2015" = function(sex) {
    own <- counties[counties$sex == sex & counties$year >= 2010, ]
    split(own, own$year)
  }
)

score <- function(areas, sex) {
  columns <- c("region", "sex", "age", "deaths", "exposure")
  tables <- lapply(cases[[areas]](sex), function(table) split_deaths(table[columns]))
  each <- mapply(deviances, tables, pooled_rates(tables))
  # TOPALS gets the penalty that turns out best.
  penalties <- startsWith(rownames(each), "topals")
  topals <- each[penalties, ][which.min(rowMeans(each[penalties, ])), ]
  c(
    rowMeans(each[!penalties, ]), topals = mean(topals), splits = ncol(each),
    wins = sum(each["pooled", ] < pmin(each["one_multiplier", ], topals))
  )
}
write_scores(grid(areas = names(cases), sex = sexes), score, "prediction")
