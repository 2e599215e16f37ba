# Pooled fits of small areas: against the last release, and as the areas grow in number.

source("bench/common.R")
source("bench/release.R")

# Seconds of processor time for one table, in `copies` of the districts with deaths drawn anew.
pooling_time <- function(copies, sexes = c("female", "male"), calls = 1L, ...) {
  districts <- utils::read.csv(data_path("areas", "ENW_districts_2014.csv"))
  districts <- districts[districts$sex %in% sexes, ]
  districts$rank <- match(districts$region, unique(districts$region))
  fit_series(districts[districts$rank <= 3L, ], by = "sex", pool = "region")
  many <- list2DF(lapply(districts, rep, copies))
  if (copies > 1L) {
    set.seed(1)
    many$region <- paste(many$region, rep(seq_len(copies), each = nrow(districts)))
    many$deaths <- stats::rpois(nrow(many), many$deaths)
  }
  fit <- function(call) fit_series(many, by = "sex", pool = "region", ...)
  used <- system.time(lapply(seq_len(calls), fit))
  sum(used[c("user.self", "sys.self")]) / calls / sum(many$age == 0)
}

turns <- in_turns(
  release = function() under_release(pooling_time, 1L, calls = 2L),
  now = function() under_current(pooling_time, 1L, calls = 2L),
  covariate = function() under_current(pooling_time, 1L, calls = 2L, covariates = ~rank)
)[1L, ]
each <- vapply(c(1L, 87L), function(n) under_current(pooling_time, n, "male"), 1)

paragraph(
  "Pooling the 694 tables of the districts of England and Wales, with intervals, takes ",
  duration(694 * turns[["now"]]), " of processor time: ",
  ratio(turns[["now"]] / turns[["release"]]), " times as long as in the release, or ",
  ratio(turns[["covariate"]] / turns[["release"]]), " times with a covariate. One pool of men ",
  "takes ", duration(each[1L]), " an area with 347 areas, and ", duration(each[2L]), " with 30,189."
)
