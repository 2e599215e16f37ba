# Which populations `decompose_gap()` compares with which, and over which ages.

#' The populations to compare
#' @inheritParams decompose_gap
#' @return A list of `keys`, with a row for each pair; the two sides `x` and `y`, as from
#'   `as_populations()`; and any `causes` and `note`.
#' @noRd
gap_pairs <- function(x, y, between, by, ...) {
  if (is.null(y) == is.null(between)) {
    stop_mortmix(
      "Give either `y`, or `between` to compare two parts of `x`, as in ",
      "`between = list(sex = c(\"male\", \"female\"))`."
    )
  }
  sides <- if (is.null(y)) {
    split_between(x, between, by, ...)
  } else {
    list(x = gap_side(x, "x", by, ...), y = gap_side(y, "y", by, ...))
  }
  of_both <- function(field) unique(c(sides$x[[field]], sides$y[[field]]))
  c(pair_up(sides$x, sides$y), list(causes = of_both("causes"), note = of_both("note")))
}

# Several tables in a data frame are probably a mistake, unless `by` names their keys.
gap_side <- function(x, name, by, ...) {
  side <- as_populations(x, name, by, ...)
  if (is.data.frame(x) && is.null(by) && nrow(side$keys) > 1L) {
    stop_mortmix(
      "`", name, "` holds several tables, which differ in ",
      enumerate(varying_keys(side$keys), "`"),
      ". Pick one with `subset()`, or name the keys in `by` to compare them pair by pair."
    )
  }
  side
}

split_between <- function(x, between, by, ...) {
  is_pair <- is.list(between) && length(between) == 1L && !is.null(names(between)) &&
    is.atomic(between[[1L]]) && length(between[[1L]]) == 2L
  if (!is_pair) {
    stop_mortmix(
      "`between` must be a list of one key with two values, such as `list(year = c(1990, 2010))`."
    )
  }
  if (is.data.frame(x)) {
    by <- union(by %||% implied_keys(x, guess = TRUE), find_columns(x, names(between), "between"))
  }
  all <- as_populations(x, "x", by, ...)
  if (inherits(x, "mortmix_forecast") && !is.na(match_keys(names(between), x$time))) {
    all <- with_observed_years(all, x, between[[1L]])
  }
  lapply(c(x = 1L, y = 2L), function(side) {
    wanted <- lapply(between, take_values, side)
    rows <- matching_rows(all$keys, wanted)
    key <- match_keys(names(between), names(all$keys))
    if (!length(rows)) {
      stop_mortmix(
        "No table of `x` has the `", names(wanted), "` ", key_text(wanted[[1L]]), ". Its values ",
        "include ", enumerate(unique(key_text(all$keys[[key]])), most = 15L), "."
      )
    }
    all$keys <- all$keys[-key]
    take_populations(all, rows)
  })
}

# Adds to the populations of a forecast those of some `years` that it has seen.
with_observed_years <- function(all, forecast, years) {
  population <- frame_populations(all$keys, forecast)
  time <- all$keys[[forecast$time]]
  for (i in seq_along(forecast$inputs)) {
    tables <- forecast$inputs[[i]]$tables
    for (year in setdiff(key_text(years), key_text(time[population == i]))) {
      at <- which(tables$time %in% nearest_dates(table_dates(year)$time, tables))
      if (!length(at)) next
      life <- stacked_life_tables(list2DF(nrow = 1L), take_tables(tables, at), life_table_request())
      fields <- intersect(population_fields, names(all))
      all[fields] <- Map(c, all[fields], table_populations(life)[fields])
      population <- c(population, i)
      time <- c(time, year)
    }
  }
  all$keys <- keyed_frame(forecast$keys, population, stats::setNames(list(time), forecast$time))
  all
}

# One table meets all of the other side's. Otherwise the keys that vary must agree.
pair_up <- function(x, y) {
  counts <- c(nrow(x$keys), nrow(y$keys))
  if (min(counts) == 1L) {
    keys <- if (max(counts) == 1L) list2DF(nrow = 1L) else list(x, y)[[which.max(counts)]]$keys
    rows <- lapply(counts, function(count) rep_len(seq_len(count), max(counts)))
    return(c(list(keys = keys), Map(take_populations, list(x = x, y = y), rows)))
  }
  keys <- union(varying_keys(x$keys), varying_keys(y$keys))
  lacking <- setdiff(keys, intersect(names(x$keys), names(y$keys)))
  if (length(lacking)) {
    stop_mortmix("The tables cannot be paired: only one side has the key `", lacking[1L], "`.")
  }
  partner <- match_tables(x$keys[keys], y$keys[keys])
  rows <- which(!is.na(partner))
  if (!length(rows)) {
    stop_mortmix("The tables cannot be paired: none agree in ", enumerate(keys, "`"), ".")
  }
  alone <- sum(counts) - 2L * length(rows)
  if (alone > 0L) {
    warn_mortmix(
      "Tables with no partner of the same ", enumerate(keys, "`"), " are left out: ", alone, " of ",
      sum(counts), "."
    )
  }
  x <- take_populations(x, rows)
  list(keys = x$keys[keys], x = x, y = take_populations(y, partner[rows]))
}

# The age at which all the populations start.
common_first_age <- function(sides) {
  first <- unique(unlist(lapply(sides, function(side) first_ages(side)[!nzchar(side$reason)])))
  if (length(first) > 1L) {
    stop_mortmix(
      "The tables start at different ages (", enumerate(sort(first)), "). Give `age = ", max(first),
      "` to compare them from there."
    )
  }
  c(first, 0)[1L]
}
