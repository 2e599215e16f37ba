# Whether pooled estimates keep a gradient, and the areas that are far from the rest.
# Usage: Rscript studies/pooling-inequality.R, with areas/ and world/ under MORTMIX_DATA.

source("studies/pooling-cases.R")
source("studies/un-tables.R")
set.seed(2026)

# The districts are ranked from 0 to 1 by the other sex's e0, which stands in for deprivation.
gradient <- function(sex, share) {
  own <- districts[districts$sex == sex, ]
  other <- raw_e0(districts[districts$sex != sex, ])
  area <- match(own$region, unique(own$region))
  own$other <- other[area]
  rank <- (rank(other) - 0.5) / length(other)
  slope <- function(e0) drop(stats::cov(rank, e0)) / stats::var(rank)
  full <- raw_e0(own)
  error <- function(pooled) sqrt(mean((pooled$estimates$e0 - full)^2))
  c(full = slope(full), averaged(25L, function() {
    towns <- cbind(thinned(own, share), noise = stats::rnorm(length(other))[area])
    plain <- pool(towns)
    informed <- pool(towns, covariates = ~other)
    slopes <- slope(matrix(simulate(informed, 400L)$e0, ncol = 400L, byrow = TRUE))
    bounds <- stats::quantile(slopes, c(0.025, 0.975), names = FALSE)
    c(
      without = slope(plain$estimates$e0), with = slope(informed$estimates$e0),
      covered = bounds[1L] <= slope(full) && slope(full) <= bounds[2L],
      error_without = error(plain), error_with = error(informed),
      error_noise = error(pool(towns, covariates = ~noise))
    )
  }))
}
write_scores(grid(sex = sexes, share = c(0.05, 0.25)), gradient, "gradient")

# The UN's countries in 2000-2020, as life tables in the classes of the districts.
recent_tables <- function(rates) {
  rates$table <- paste(rates$code, rates$year)
  tables <- life_table(rates[rates$year >= 2000, ], by = "table", breaks = unique(districts$age))
  split(as.data.frame(tables), tables$table)
}

# Ninety-five areas have the pooled rates of a district, and five those of a country whose e0 is 9
# to 11 years lower. A hump is in the quarter of those countries with the highest rates at 20-39
# against 60-69. The people are spread over the ages as in a district, or as in the life table.
far_areas <- function(sex, schedules, people) {
  own <- districts[districts$sex == sex, ]
  usual <- as.data.frame(life_table(pool(own)))
  usual <- split(cbind(usual, exposure = own$exposure), usual$region)
  e0 <- function(tables) vapply(tables, function(table) table$ex[1L], 1)
  far <- un[[sex]][abs(mean(e0(usual)) - 10 - e0(un[[sex]])) < 1]
  hump <- vapply(far, function(x) sum(x$mx[x$age %in% 20:39]) / sum(x$mx[x$age %in% 60:69]), 1)
  if (schedules == "humps") far <- far[hump > stats::quantile(hump, 0.75)]
  is_far <- seq_len(100L) <= 5L
  averaged(30L, function() {
    homes <- sample(usual, 100L)
    tables <- replace(homes, is_far, sample(far, 5L))
    towns <- do.call(rbind, Map(1:100, tables, homes, f = function(region, table, home) {
      weights <- if (people == "district") home$exposure else table$Lx
      exposure <- 2500 * weights / sum(weights)
      data.frame(region, age = table$age, exposure, deaths = stats::rpois(20L, exposure * table$mx))
    }))
    found <- as.data.frame(pool(towns, sex = sex))
    covered <- covers(found, e0(tables))
    c(
      far_covered = mean(covered[is_far]), others_covered = mean(covered[!is_far]),
      far_bias = mean((found$e0 - e0(tables))[is_far]),
      others_error = sqrt(mean((found$e0 - e0(tables))[!is_far]^2))
    )
  })
}
un <- lapply(split(un_tables(), ~sex), recent_tables)
cases <- grid(sex = sexes, schedules = c("all", "humps"), people = c("district", "life table"))
write_scores(cases, far_areas, "far-areas")
