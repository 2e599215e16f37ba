# The bootstrap of a whole series. It is documented with bootstrap_fit().

bootstrap_series <- function(series, times, resample) {
  if (inherits(series, "mortmix_pooled")) {
    stop_mortmix(
      "A pooled series has its intervals already: use `confint()`, or `life_table()` with `level`."
    )
  }
  if (isTRUE(series[["partial"]])) {
    stop_mortmix(
      "These years were smoothed with others that are left out. Bootstrap all the years, or ",
      "smooth these alone with `update()`."
    )
  }
  fitted <- fitted_tables(series)
  check_deaths_known(series$estimates$n_deaths[fitted], "The bootstrap")
  if (!has_reference(series) && any(series$estimates[["hidden_mode"]][fitted])) {
    warn_mortmix(
      "The intervals of the tables with a `hidden_mode` are far too narrow: give a `reference`."
    )
  }
  poisson <- resamples_poisson(resample, series$settings, series$tables)
  # Rust's copy of a replicate has about 30 statistics and R's two more, or 40 with four parts.
  check_memory(
    3 * 8 * 40 * times * length(fitted),
    paste(big_number(times), "replicates of each of", big_number(length(fitted)), "tables"),
    "Lower `times`, or bootstrap fewer tables at once."
  )
  replicates <- resample_series(series, fitted, times, poisson)
  warn_of_failures(unlist(lapply(replicates, `[[`, "failed")))
  structure(class = "mortmix_series_boot", list(
    format_version = format_version, series = series, rows = fitted, poisson = poisson,
    replicates = replicates
  ))
}

#' The replicates of each fitted table
#' @param series A `mortmix_series`.
#' @param fitted Integer, the positions of those tables.
#' @param times Number of replicates.
#' @param poisson Flag.
#' @noRd
resample_series <- function(series, fitted, times, poisson) {
  sharing <- if (isTRUE(series[["shared"]]$estimated)) series$shared
  smoothing <- series_smoothing(series)
  settings <- series$settings
  if (!is.null(sharing)) settings$held <- NULL
  population <- run_numbers(series$populations)
  # Independent tables are shared out among the workers, and of linked ones the replicates.
  if (is.null(sharing) && is.null(smoothing)) {
    batches <- lapply(split_work(length(fitted)), function(run) fitted[run])
    runs <- list(seq_len(times))
  } else {
    batches <- linked_rows(population[fitted], sharing$group[fitted], !is.null(smoothing))
    batches <- lapply(batches, function(rows) fitted[rows])
    runs <- split_work(times)
  }
  # Each table has its own range of streams, so the result does not depend on how work is shared.
  seeds <- draw_seed() + 2^20 * seq_along(series$status)
  terms <- model_parameters(settings)$name
  jobs <- unlist(recursive = FALSE, lapply(batches, function(rows) {
    optima <- lapply(series_results(series, rows), function(result) c(result$optima[terms, ]))
    own <- list(take_settings(settings, rows), take_tables(series$tables, rows))
    request <- c(
      list(poisson = poisson, optima = optima, series = TRUE),
      core_links(rows, population, sharing, smoothing)
    )
    lapply(runs, function(run) {
      streams <- list(times = as.double(length(run)), seed = seeds[rows] + run[1L] - 1)
      c(own, list(c(request, streams)))
    })
  }))
  parts <- run_jobs("rs_bootstrap", jobs, c(outer(lengths(runs), lengths(batches))), "Bootstrap")
  by_batch <- lapply(split(parts, rep(seq_along(batches), each = length(runs))), function(own) {
    lapply(seq_along(own[[1L]]), function(table) join_replicates(lapply(own, `[[`, table)))
  })
  unlist(by_batch, recursive = FALSE, use.names = FALSE)[order(unlist(batches))]
}

#' Stack a data frame for each table, behind its keys
#' @param object A `mortmix_series_boot`.
#' @param frame_of A function of one table's replicates.
#' @noRd
stack_by_table <- function(object, frame_of) {
  frames <- lapply(object$replicates, frame_of)
  # Tables with different first ages differ in a statistic.
  columns <- Reduce(intersect, lapply(frames, names))
  stacked_frame(object$series$keys, object$rows, lapply(frames, .subset, columns))
}

#' @export
coef.mortmix_series_boot <- function(object, ...) stats::coef(object$series, ...)

#' @export
summary.mortmix_series_boot <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  stack_by_table(object, function(replicates) replicate_summary(replicates, level))
}

#' @export
confint.mortmix_series_boot <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  stack_by_table(object, function(replicates) {
    kept <- rownames(pick_intervals(as.matrix(replicates$estimate), parm))
    replicates$estimate <- replicates$estimate[kept]
    replicates$values <- replicates$values[, kept, drop = FALSE]
    replicate_summary(replicates, level)[c("term", "estimate", "conf.low", "conf.high")]
  })
}

#' @export
as.data.frame.mortmix_series_boot <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_of_dots(..., row.names = row.names)
  stack_by_table(x, replicate_frame)
}

is_linked <- function(series) series$strength > 0 || isTRUE(series[["shared"]]$estimated)

#' @export
print.mortmix_series_boot <- function(x, ...) {
  warn_of_dots(...)
  all_of <- function(field) unlist(lapply(x$replicates, `[[`, field))
  say(c(
    paste0(
      big_number(length(x$replicates[[1L]]$failed)), if (x$poisson) " Poisson" else " multinomial",
      " bootstrap replicates of each of ", big_number(length(x$rows)), " tables"
    ),
    replicate_counts(all_of("failed"), if (!is_linked(x$series)) all_of("rival_won"))
  ))
  cat("\n")
  term <- if (under_standard(x$series)) "share_premature" else "e0"
  print(utils::head(stats::confint(x, term), 10L), digits = 4L, row.names = FALSE)
  print_remarks("confint() has all the tables and terms.")
  invisible(x)
}
