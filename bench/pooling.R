# Pooled fits of small areas: against release 1.1.0, and as the areas grow in number.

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

# They take turns, so that a slow spell of the machine does not fall on one of them alone.
rounds <- replicate(5L, c(
  release = under_release(pooling_time, 1L, calls = 2L, commit = release_1_1_0),
  current = under_current(pooling_time, 1L, calls = 2L),
  covariate = under_current(pooling_time, 1L, calls = 2L, covariates = ~rank)
))
against_release <- function(row) ratio(stats::median(rounds[row, ] / rounds["release", ]))
copies <- c(1L, 9L, 87L)
each <- vapply(copies, function(n) under_current(pooling_time, n, "male"), 1)

section(
  "Small areas",
  "Pooling the 694 tables of the districts of England and Wales, with intervals, takes ",
  duration(694 * stats::median(rounds["current", ])), " of processor time: ",
  against_release("current"), " times as long as in release 1.1.0, or ",
  against_release("covariate"), " times with a covariate. One pool of men grows like this:"
)
markdown_table(
  areas = prettyNum(347L * copies, big.mark = ","), time = duration(347 * copies * each),
  `for each area` = duration(each)
)
