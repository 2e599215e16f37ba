# From checked tables and settings to a `mortmix_series`.

#' Fit stacked tables
#' @param set A list from `table_set()`.
#' @param settings A list from `settle_plan()`.
#' @param shared,shared_by As in `fit_series()`.
#' @param smoothing `NULL`, or a list from `smoothing_plan()`.
#' @noRd
fit_tables <- function(set, settings, shared = FALSE, shared_by = NULL, smoothing = NULL) {
  # The world standard is in the settings, and links no table to another.
  sharing <- if (is.null(settings[["world"]])) sharing_plan(shared, shared_by, set, settings)
  if (!is.null(sharing)) settings <- widen_bounds(settings)
  check_smoothable(smoothing, set, settings)
  population <- run_numbers(set$populations)
  units <- linked_rows(population, if (is.null(sharing$given)) sharing$group, !is.null(smoothing))
  batches <- lapply(split_work(length(units)), function(run) sort(unlist(units[run])))
  jobs <- lapply(batches, function(rows) {
    list(
      take_settings(settings, rows), take_tables(set$tables, rows),
      core_links(rows, population, sharing, smoothing)
    )
  })
  passes <- if (is.null(sharing)) 1 else 2
  parts <- run_jobs("rs_fit_series", jobs, passes * lengths(batches), "Fitting")
  joined <- function(field, position) {
    unlist(lapply(parts, `[[`, field), recursive = FALSE)[order(unlist(position))]
  }

  results <- joined("results", batches)
  series <- structure(class = "mortmix_series", list(
    format_version = format_version, keys = set$keys, time = set$time, by = set$by,
    populations = set$populations, strength = 0,
    status = vapply(results, function(result) if (is.list(result)) "ok" else unclass(result), ""),
    results = results, settings = settings, tables = set$tables
  ))
  if (!is.null(smoothing)) {
    chosen <- joined("strengths", lapply(batches, function(rows) unique(population[rows])))
    series <- record_smoothing(series, smoothing, chosen)
  }
  if (!is.null(sharing)) {
    series <- record_sharing(series, sharing, parts, batches, joined("costs", batches))
  }
  if (under_standard(series)) series$shared <- standard_sharing(series)
  series$estimates <- series_estimates(series)
  series
}

#' Fit some tables of a series again, from its stored data and without smoothing
#' @param series A `mortmix_series`.
#' @param rows Integer, increasing positions of tables.
#' @param shared,shared_by As in `fit_series()`. The world standard stays, whatever they are.
#' @noRd
refit_series <- function(series, rows, shared = FALSE, shared_by = NULL) {
  settings <- take_settings(series$settings, rows)
  if (!under_standard(series)) settings$held <- NULL
  fit_tables(take_set(series, rows), settings, shared, shared_by)
}

#' The sets of tables that must be estimated together
#' @param population Integer, each table's population.
#' @param group `NULL`, or integer: each table's group, if shared values are estimated.
#' @param smoothed Flag.
#' @return A list of integer vectors.
#' @noRd
linked_rows <- function(population, group, smoothed) {
  rows <- seq_along(population)
  if (is.null(group)) {
    return(if (smoothed) unname(split(rows, population)) else as.list(rows))
  }
  crossed <- smoothed && any(diff(group) != 0L & diff(population) == 0L)
  if (crossed) list(rows) else unname(split(rows, group))
}

#' How some of the tables are linked, as Rust takes it
#' @param rows Integer, increasing positions of tables.
#' @param sharing `NULL`, or a list of `terms`, each table's `group` and any `given` values.
#' @param smoothing `NULL`, or a list of `weights` and the `strength` of all populations or of each.
#' @inheritParams linked_rows
#' @noRd
core_links <- function(rows, population, sharing, smoothing) {
  links <- list()
  if (!is.null(sharing)) {
    groups <- unique(sharing$group[rows])
    links <- list(shared = sharing$terms, group = as.double(match(sharing$group[rows], groups)))
    if (!is.null(sharing$given)) links$given <- as.double(sharing$given[, groups])
  }
  if (!is.null(smoothing)) {
    links$populations <- run_ends(list(population[rows]))
    links$strength <- rep_len(smoothing$strength, max(population))[unique(population[rows])]
    links$by_deaths <- smoothing$weights == "deaths"
  }
  links
}

#' The settings of some of the tables
#' @param settings The list for Rust, in which a few fields have values for each table.
#' @param which Integer, the positions of the tables.
#' @noRd
take_settings <- function(settings, which) {
  for (name in c("n_deaths", "reference_gap")) {
    if (length(settings[[name]]) > 1L) settings[[name]] <- settings[[name]][which]
  }
  for (name in intersect(c("reference", "held"), names(settings))) {
    size <- length(model_parameters(settings)$name)
    if (length(settings[[name]]) > size) {
      settings[[name]] <- settings[[name]][rep((which - 1L) * size, each = size) + seq_len(size)]
    }
  }
  settings
}
