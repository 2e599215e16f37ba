# Whole R calls against the last release and the published procedures.

source("bench/common.R")
source("bench/baselines.R")
source("bench/release.R")

tables <- bench_tables()
fit_time <- function(tables, ...) {
  fit_all <- function() for (table in tables) fit_mixture(table, ...)
  fit_all()
  seconds(fit_all, 2L, 3L) / length(tables)
}
single <- gain_on_release(fit_time, tables)[1L, ]
rates <- lapply(tables, `[`, c("age", "mx"))
turns <- in_turns(
  now = function() fit_time(tables), four = function() fit_time(tables, model = "four_part"),
  poisson = function() fit_time(rates, likelihood = "poisson"), rounds = 9L
)[1L, ]

# The published procedures take seconds, so they get few tables.
published <- rowMeans(vapply(tables[c(4L, 13L, 15L)], FUN.VALUE = numeric(3L), function(table) {
  fit <- fit_mixture(table, n_deaths = 1e5)
  c(
    article = seconds(function() article_local_fit(table$age, 1e5 * fit$observed)),
    fit = seconds(function() fit_mixture(table), 50L, 3L),
    bootstrap = seconds(function() bootstrap_fit(fit, 1000), 1L, 3L)
  )
}))
short <- c(rowsum(tables[[16L]]$dx, pmin(tables[[16L]]$age, 85))) / sum(tables[[16L]]$dx)
em <- seconds(function() EM(short, 0:85), 5L, 3L)
thesis <- seconds(function() thesis_em(short))

best_known <- data_path("..", "reference", "best_known.csv")
optima <- if (file.exists(best_known)) {
  best <- utils::read.csv(best_known)
  found <- unlist(lapply(split(best, best$file), function(known) {
    fits <- as.data.frame(fit_series(read_hmd(data_path("hmd", known$file[1L]))))
    fits$loglik[match(known$year, fits$year)] > known$loglik - 0.05
  }))
  paste0(
    " It reaches the best known optimum (of 150 starts, to within 0.05) on ", sum(found), " of ",
    length(found), " tables."
  )
}

section(
  "Fits",
  "On ", length(tables), " HMD life tables (1900-2017, both sexes) `fit_mixture()` takes ",
  duration(single[["now"]]), " with its whole search, and is ",
  ratio(single[["gain"]]), " times as fast as in the release.", optima,
  " The four-part model takes ", ratio(turns[["four"]] / turns[["now"]]),
  " times as long, and the Poisson likelihood ", ratio(turns[["poisson"]] / turns[["now"]]),
  " times. On three of the tables, one local fit as in the article (`nlminb` over `sn::psn`) ",
  "takes ", duration(published[["article"]]), ": ",
  ratio(published[["article"]] / published[["fit"]]),
  " times as long as the search, and ", ratio(published[["article"]] / published[["bootstrap"]]),
  " times as long as 1,000 bootstrap replicates. On one table cut at 85+, `EM()` converges in ",
  duration(em), "; three iterations of the thesis's EM take ", ratio(thesis / em), " times as long."
)
