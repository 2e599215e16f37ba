# What suppressed counts, differing open classes and lost deaths do to the pooled districts.
# Usage: Rscript studies/pooling-faults.R, with areas/ under MORTMIX_DATA.

source("studies/pooling-cases.R")
set.seed(2026)

by_sex <- split(districts, districts$sex)
whole <- lapply(by_sex, pool)

# The shift is that of the real districts. Coverage needs a truth, so it is that of deaths drawn
# from their pooled rates.
suppression <- function(sex, range) {
  limits <- as.double(strsplit(range, "-", fixed = TRUE)[[1L]])
  hidden <- function(table) {
    table$deaths[table$deaths >= limits[1L] & table$deaths <= limits[2L]] <- NA
    as.data.frame(pool(table, suppressed = limits))
  }
  truth <- whole[[sex]]$estimates$e0
  found <- hidden(by_sex[[sex]])
  expected <- unlist(fitted(whole[[sex]]))
  c(
    cells = sum(found$n_suppressed) / length(expected), shift = mean(found$e0 - truth),
    averaged(4L, function() {
      drawn <- transform(by_sex[[sex]], deaths = stats::rpois(length(expected), expected))
      c(
        covered = mean(covers(hidden(drawn), truth)),
        covered_whole = mean(covers(as.data.frame(pool(drawn)), truth))
      )
    })
  )
}
write_scores(grid(sex = sexes, range = c("1-4", "1-9", "0-9")), suppression, "suppressed")

# The largest second difference of the log rates from age 60 to 100.
roughness <- function(pooled) {
  rates <- matrix(life_table(pooled, age = 0:110)$mx, 111L)
  max(abs(diff(log(rates[61:101, ]), differences = 2L)))
}

open_classes <- function(sex, open, which) {
  own <- by_sex[[sex]]
  before <- whole[[sex]]$estimates
  short <- switch(which,
    "every second" = seq_len(nrow(before)) %% 2L == 0L,
    "nine in ten" = seq_len(nrow(before)) %% 10L != 0L,
    "lower half" = before$e0 < stats::median(before$e0)
  )
  own$age <- ifelse(own$region %in% before$region[short], pmin(own$age, open), own$age)
  pooled <- pool(stats::aggregate(cbind(deaths, exposure) ~ region + sex + age, own, sum))
  shift <- pooled$estimates$e0 - before$e0
  c(
    others_shift = mean(shift[!short]), others_moved = mean(abs(shift[!short])),
    own_shift = mean(shift[short]), roughness = roughness(pooled[!short]),
    roughness_before = roughness(whole[[sex]][!short])
  )
}
cases <- grid(sex = sexes, open = c(75, 80), which = c("every second", "nine in ten", "lower half"))
write_scores(cases, open_classes, "open-classes")

lost_deaths <- function(sex, city, kept) {
  own <- by_sex[[sex]]
  own$deaths[own$region == city] <- round(kept * own$deaths[own$region == city])
  found <- as.data.frame(pool(own))
  others <- found$region != city
  c(
    flagged = found$outlier[!others], e0 = found$e0[!others],
    others_flagged = sum(found$outlier[others]),
    most_moved = max(abs(found$e0 - whole[[sex]]$estimates$e0)[others])
  )
}
cases <- grid(sex = sexes, city = c("Manchester", "Birmingham"), kept = c(0, 0.25))
write_scores(cases, lost_deaths, "lost-deaths")
