#' Select tables of a series, or fit it again
#'
#' `subset()`, `[`, `head()` and `tail()` give a smaller series, in the order of the keys. Nothing
#' is fitted again. Shared values stay the same, and are then treated as known. From a forecast
#' these functions select populations, and `subset()` can also select years.
#'
#' `update()` fits a series again, or makes a forecast again, with some arguments changed. A new
#' `model` drops `start` and the options of the infant component. A change between a mixture and a
#' law keeps only the data and the smoothing.
#'
#' @param x,object A series from [fit_series()], pooled or not, or a forecast.
#' @param subset A condition on the columns of `as.data.frame(series)`, or on the keys and the year
#'   of a forecast. `NA` counts as false. When you compare a period or a date with a number, its
#'   middle year is used.
#' @param i A numeric or logical vector that selects rows of `as.data.frame(series)` or
#'   `summary(forecast)`. Names select fields of the list instead.
#' @param n Whole number of tables or populations to keep. A negative number says how many to leave
#'   out.
#' @param ... For `update()`, named arguments of [fit_series()] or
#'   [forecast()][forecast.mortmix_series]. `NULL` restores a default. For the other functions it
#'   must be empty.
#' @return An object of the same class.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' series <- fit_series(365.25 * survival::survexp.us[, "female", ], from = "mx")
#' recent <- subset(series, year >= 2000)
#' update(recent, smooth = TRUE)
#' @export
subset.mortmix_series <- function(x, subset, ...) {
  check_dots_empty(...)
  if (missing(subset)) {
    return(x)
  }
  x[meets_condition(substitute(subset), x$estimates, dated_comparisons(x, parent.frame()))]
}

#' @rdname subset.mortmix_series
#' @export
`[.mortmix_series` <- function(x, i, ...) {
  if (missing(i) && nargs() < 3L) {
    return(x)
  }
  if (nargs() > 2L) stop_mortmix("`x[i]` takes one index. For columns, use `as.data.frame(x)`.")
  # `sapply()` over the fields gives an index with their names.
  if (is.character(i) || length(names(i)) && all(names(i) %in% names(x))) {
    return(unclass(x)[i])
  }
  rows <- picked_rows(i, nrow(x$keys))
  if (length(rows) == nrow(x$keys)) {
    return(x)
  }
  if (inherits(x, "mortmix_forecast")) take_forecast(x, rows) else take_series(x, rows)
}

#' @rdname subset.mortmix_series
#' @importFrom utils head
#' @export
head.mortmix_series <- function(x, n = 6L, ...) at_one_end(x, n, utils::head, ...)

#' @rdname subset.mortmix_series
#' @importFrom utils tail
#' @export
tail.mortmix_series <- function(x, n = 6L, ...) at_one_end(x, n, utils::tail, ...)

at_one_end <- function(x, n, end, ...) {
  check_dots_empty(...)
  x[end(seq_len(nrow(x$keys)), check_count(n, "n", least = -.Machine$integer.max))]
}

# An environment in which a time of labels or days is compared with numbers by its dates.
dated_comparisons <- function(series, parent) {
  time <- if (!is.null(series$tables[["time"]])) series$keys[[series$time]]
  dated <- function(side, other) {
    is_time <- !is.null(time) && !is.numeric(time) && identical(side, time)
    if (is_time && is.numeric(other)) series$tables$time else side
  }
  list2env(parent = parent, sapply(c("<", "<=", ">", ">=", "==", "!=", "%in%"), function(name) {
    function(a, b) get(name, baseenv())(dated(a, b), dated(b, a))
  }))
}

# Whether each row of a data frame meets the user's unevaluated `condition`.
meets_condition <- function(condition, frame, environment) {
  met <- tryCatch(eval(condition, frame, environment), error = conditionMessage)
  if (!is.logical(met) || !length(met) %in% c(1L, nrow(frame))) {
    stop_mortmix(
      "`subset` must be true or false for each table, by ", enumerate(names(frame), "`", "or"),
      if (is.character(met)) paste(", but gives:", met[1L]) else ".",
      " For other rows, use `subset(as.data.frame(x), )`."
    )
  }
  rep_len(met & !is.na(met), nrow(frame))
}

picked_rows <- function(i, count) {
  is_flags <- is.logical(i) && length(i) %in% c(1L, count)
  is_numbers <- is.numeric(i) && isTRUE(all(abs(i) <= count) && (all(i >= 0) || all(i <= 0)))
  if (!(is_flags || is_numbers) || anyNA(i) || anyDuplicated(seq_len(count)[i])) {
    stop_mortmix("`i` must be ", count, " flags, or numbers up to ", count, " with none twice.")
  }
  rows <- sort(seq_len(count)[i])
  if (!length(rows)) stop_mortmix("No table is picked, and at least one is needed.")
  rows
}

# `rows` are increasing positions of tables.
take_series <- function(series, rows) {
  population <- run_numbers(series$populations)
  # Tables that were estimated with others cannot be estimated again without them.
  series$partial <- isTRUE(series[["partial"]]) || inherits(series, "mortmix_pooled") ||
    series$strength > 0 && any(population[-rows] %in% population[rows])
  if (length(series[["smoothing"]]$strength) > 1L) {
    series$smoothing$strength <- series$smoothing$strength[unique(population[rows])]
  }
  series[c("status", "results")] <- lapply(series[c("status", "results")], `[`, rows)
  series$settings <- take_settings(series$settings, rows)
  series$estimates <- take_rows(series$estimates, rows)
  if (!is.null(series[["shared"]])) {
    series$shared <- take_groups(series$shared, rows, "costs", c("values", "converged"))
    series$shared$estimated <- FALSE
  }
  if (!is.null(series[["pooling"]])) {
    by_table <- intersect(c("areas", "columns"), names(series$pooling))
    series$pooling <- take_groups(series$pooling, rows, by_table, c("keys", "pools"))
    series$pooling$counts <- take_tables(series$pooling$counts, rows)
    series$pooling$errors <- series$pooling$errors[rows, , drop = FALSE]
  }
  set <- take_set(series, rows)
  replace(series, names(set), set)
}

# Some tables of a list that has each table's `group`, and fields `by_table` and `by_group`.
take_groups <- function(fields, rows, by_table, by_group) {
  take <- function(field, at) if (is.data.frame(field)) take_rows(field, at) else field[at]
  groups <- sort(unique(fields$group[rows]))
  fields[by_table] <- lapply(fields[by_table], take, rows)
  fields[by_group] <- lapply(fields[by_group], take, groups)
  fields$group <- match(fields$group[rows], groups)
  fields
}

#' @rdname subset.mortmix_series
#' @export
update.mortmix_series <- function(object, ...) {
  changes <- named_changes(...)
  arguments <- stored_arguments(object, "fit_series")
  was_law <- !is_mixture(object$settings)
  is_law <- if (any(c("law", "model") %in% names(changes))) !is.null(changes[["law"]]) else was_law
  of_data <- c(names(formals(table_options)), "age_range", "n_deaths", pool_arguments)
  if (is_law != was_law) {
    arguments <- arguments[names(arguments) %in% of_data | startsWith(names(arguments), "smooth")]
  } else if (any(c("law", "model") %in% names(changes))) {
    arguments[c("start", "infant", "infant_scale")] <- NULL
  }
  if (isFALSE(changes[["smooth"]])) arguments[c("smooth_strength", "smooth_weights")] <- NULL
  if ("pool" %in% names(changes) && is.null(changes[["pool"]])) arguments[pool_arguments] <- NULL
  if ("shared" %in% names(changes)) arguments$shared_by <- NULL
  if (!"x" %in% names(changes)) {
    arguments[c("exposure", "from", "sex", "births", "n_deaths")] <- NULL
    arguments <- c(arguments, series_data(object, changes))
  }
  arguments$by <- object$by
  arguments[names(changes)] <- changes
  time <- if ("time" %in% names(changes)) changes[["time"]] else object$time
  arguments$time <- NULL
  do.call("fit_series", c(Filter(Negate(is.null), arguments), list(time = time)))
}

stored_arguments <- function(object, maker) {
  object[["arguments"]] %||% stop_mortmix(
    "This object is from a release that did not keep its arguments. Call `", maker, "()` again."
  )
}

# The arguments that give a series its own data again.
series_data <- function(series, changes) {
  tables <- series[["pooling"]]$counts %||% series$tables
  n_deaths <- series$settings[["n_deaths"]]
  check_new_ages(tables, n_deaths, changes, is_whole = is.null(series$arguments[["age_range"]]))
  keys <- c(series$keys, if (length(n_deaths) > 1L) list(.size = n_deaths))
  x <- with_area_columns(stored_frame(tables, keys), series[["pooling"]][["columns"]], tables)
  list(
    x = x, n_deaths = if (length(n_deaths) > 1L) ".size" else n_deaths,
    from = if (is.null(changes[["pool"]])) stored_source(tables, changes)
  )
}
