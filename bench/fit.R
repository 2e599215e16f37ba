# Whole R calls against the published procedures.

source("bench/common.R")
source("bench/baselines.R")
set.seed(1)

tables <- bench_tables()
times <- t(vapply(tables, FUN.VALUE = numeric(7L), function(table) {
  shares <- table$dx / sum(table$dx)
  short <- c(shares[1:85], sum(shares[-(1:85)]))
  fit <- fit_mixture(table, n_deaths = 1e5)
  article_time <- system.time(article <- article_local_fit(table$age, 1e5 * shares))[["elapsed"]]
  c(
    article = article_time,
    fit = seconds(function() fit_mixture(table), 50L, 3L),
    local = seconds(function() mix.cp.mle(shares, table$age, 1e5), 100L, 3L),
    bootstrap = seconds(function() bootstrap_fit(fit, 1000), 1L, 3L),
    thesis = seconds(function() thesis_em(short)),
    em = seconds(function() EM(short, 0:85), 5L, 3L),
    shortfall = fit$loglik + article$objective
  )
}))

section(
  "Fitting one table",
  "Each time is the mean over ", length(tables), " HMD life tables (Sweden, France, Italy and the ",
  "USA; 1900-2017; both sexes), and each ratio is that of those means. The article's local fit is ",
  "`nlminb` over `sn::psn` with its start, bounds and tolerances; it ended more than 2 below the ",
  "best log-likelihood per 100,000 deaths on ", sum(times[, "shortfall"] > 2), " of the tables. ",
  "It takes from ", duration(min(times[, "article"])), " to ", duration(max(times[, "article"])),
  ", as it stops early on some tables, and those are the least favourable here. ",
  "The thesis's EM is `integrate` inside `nlminb`, on the tables closed at 85+. It is cut ",
  "off after three iterations, while `EM()` runs to convergence."
)
ours <- c("fit", "local", "bootstrap", "em")
theirs <- c("article", "article", "article", "thesis")
markdown_table(
  call = c(
    "`fit_mixture()`, the whole search", "`mix.cp.mle()`", "`bootstrap_fit()`, 1,000 replicates",
    "`EM()`"
  ),
  time = duration(colMeans(times[, ours])),
  baseline = paste(
    c(rep("one local fit,", 3L), "the thesis's EM,"), duration(colMeans(times[, theirs]))
  ),
  "times faster" = ratio(colMeans(times[, theirs]) / colMeans(times[, ours])),
  "on the least favourable table" = ratio(apply(times[, theirs] / times[, ours], 2L, min))
)

table <- tables[[4L]]
global_time <- system.time(
  global <- article_global_fit(table$age, 1e5 * table$dx / sum(table$dx))
)[["elapsed"]]
paragraph(
  "The article's global procedure (`DEoptim`, 1,000 generations) took ", duration(global_time),
  " on Swedish men in 2010, which is ", ratio(global_time / times[4L, "fit"]),
  " times as long as `fit_mixture()`. Its log-likelihood was ",
  sprintf("%.1f, against %.1f", -global$optim$bestval, fit_mixture(table)$loglik),
  " here. The two are not quite comparable, as its half normal is approximate."
)

fit <- fit_mixture(table, n_deaths = 1e5)
by_threads <- vapply(1:2, FUN.VALUE = 1, function(threads) {
  options(mortmix.threads = threads)
  seconds(function() bootstrap_fit(fit, 10000), 1L, 3L)
})
options(mortmix.threads = 1)
limit <- 0.3
stopping <- seconds(function() {
  on.exit(setTimeLimit())
  setTimeLimit(elapsed = limit)
  try(bootstrap_fit(fit, 1e6), silent = TRUE)
})
paragraph(
  "On that table, two threads bootstrap ", ratio(by_threads[1L] / by_threads[2L]),
  " times as fast as one. A million replicates stopped ", duration(stopping - limit),
  " after R was told to stop them (by a time limit, which takes the same path as Ctrl-C)."
)

best_known <- data_path("..", "reference", "best_known.csv")
if (file.exists(best_known)) {
  best <- utils::read.csv(best_known)
  found <- unlist(lapply(split(best, best$file), function(known) {
    fits <- as.data.frame(fit_series(read_hmd(data_path("hmd", known$file[1L]))))
    fits$loglik[match(known$year, fits$year)] > known$loglik - 0.05
  }))
  paragraph(
    "The search reached the best known optimum (of 150 starts each, to within 0.05) on ",
    sum(found), " of ", length(found), " HMD tables."
  )
}
