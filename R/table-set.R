# The one way in for data: every form becomes a set of tables, which all features take. R settles
# keys, time, sex, columns and the order of rows. Rust checks each table's values and settles its
# classes, so that one bad table costs only its own row.
#
# A set is a list, and a series is a set with its fits:
#   keys         a data frame of the user's own values, a row for each table
#   by, time     the names of the keys of the populations, and of the time (or NULL)
#   populations  the position of the last table of each population
#   tables       what Rust takes: `row_fields` stacked in the order of the keys and ages, the row
#                at which each table `ends`, `table_fields`, and the options of a life table

row_fields <- function() c("age", "width", table_columns)

# These have a value for each table, one for all, or none. Format 1 has `male` for `sex`.
table_fields <- c("births", "open", "cohort", "sex", "male", "time", "span", "year_end")

#' Make a set of tables
#' @param x Data in any form of `?mortmix_data`.
#' @param plan A list of `options` from `table_options()`, the sources to `prefer`, and any
#'   `age_range` and `pool`.
#' @param age,time,by,n_deaths As in `fit_series()`.
#' @param single Flag: whether `x` is to be one table, which may then be a vector.
#' @return A set, with the `n_deaths` of its tables. That of a single table has as `keys` a list of
#'   the year, sex and cause that describe it. That of a pool has the areas' other `columns`.
#' @noRd
table_set <- function(x, plan, age = NULL, time = NULL, by = NULL, n_deaths = NULL,
                      single = FALSE) {
  if (!inherits(x, "data.frame") && (!single || is_matrix_list(x))) {
    name <- check_string(time %||% if (is.matrix(x)) "table" else "year", "time")
    x <- long_frame(x, age, plan$options, name)
    if (!single) by <- union(by, setdiff(leading_keys(x), c(time, fold_text(by))))
    age <- plan$options$exposure <- NULL
  }
  set <- if (single) list() else key_rows(x, time, by)
  columns <- input_columns(x, age, plan$options)
  sorted <- sort_rows(columns, set$group, plan$age_range, is.data.frame(x))
  if (sorted$repeats) {
    # Groups may be left over from other work, so they count only where the tables need them.
    carried <- if (!single) setdiff(implied_keys(x), names(set$keys))
    if (length(carried)) {
      return(table_set(x, plan, age, time, c(by, carried), n_deaths))
    }
    refuse_hidden_keys(sorted, if (!single) standard_names(names(set$keys)))
  }
  if (single) {
    tables <- mark_cut_tables(core_tables(sorted, plan))
    return(list(keys = describing_keys(sorted$columns), tables = tables))
  }
  sex <- sex_key(set$keys)
  if (is.null(columns[["sex"]]) && !is.null(sex)) sorted$columns$sex <- as_labels(x[[sex]])
  last <- sorted$rows[sorted$ends]
  keys <- tables_with_rows(set$keys, set$group[last])
  refuse_stray_missing_keys(keys, sorted)
  warn_of_triangle_keys(keys)
  set <- new_set(keys, set$time, core_tables(sorted, plan))
  # The years of a population end alike, and so do the areas of a pool.
  alike <- if (is.null(plan$pool)) set$by[standard_names(set$by) != "year"]
  set$tables <- mark_cut_tables(set$tables, run_ends(keys[alike], nrow(keys)))
  year_end <- set$tables$year_end <- if (is.numeric(columns[["year_end"]])) columns$year_end[last]
  if (!is.null(set$time)) {
    dates <- table_dates(take_values(x[[set$time]], last), run_numbers(set$populations), year_end)
    set$tables[names(dates)] <- dates
  }
  if (!is.null(plan$pool)) set$columns <- constant_columns(x, names(keys), sorted)
  c(set, list(n_deaths = table_deaths(x, n_deaths, sorted$rows, sorted$ends)))
}

new_set <- function(keys, time, tables) {
  by <- setdiff(names(keys), time)
  list(
    keys = keys, time = time, by = by, populations = run_ends(keys[by], nrow(keys)), tables = tables
  )
}

#' The table to which each row of a data frame belongs
#' @inheritParams table_set
#' @return The list of `group_rows()`, with the names of the `time` and `by` columns.
#' @noRd
key_rows <- function(x, time, by) {
  if (!nrow(x)) stop_mortmix("`x` is empty: it has no rows.")
  time <- if (!is.null(time)) find_columns(x, check_string(time, "time"), "time")
  by <- setdiff(find_columns(x, by, "by"), time)
  if (names(x)[match("age", frame_names(x)$found)] %in% c(by, time)) {
    stop_mortmix("Keys tell tables apart, so the column of ages cannot be one.")
  }
  c(group_rows(unclass(x)[c(by, time)], nrow(x), time), list(time = time, by = by))
}

# `kept` has the positions of the tables that `age_range` has left some rows.
tables_with_rows <- function(keys, kept) {
  lost <- setdiff(seq_len(nrow(keys)), kept)
  if (length(lost)) {
    warn_mortmix(
      length(lost), " of ", nrow(keys), " tables have no class within `age_range`, and are left ",
      "out. The first is the table", bracketed_labels(keys, lost[1L]), "."
    )
  }
  take_rows(keys, kept)
}

# One table's year, sex and cause. Its time may go by another name.
describing_keys <- function(columns) {
  keys <- columns[match(c("year", "sex", "cause"), names(columns), 0L)]
  for (i in seq_along(keys)) keys[[i]] <- keys[[i]][1L]
  if (is.null(keys[["year"]]) && length(columns) > 3L) {
    times <- columns[match(c("period", "date", "time", "cohort"), tolower(names(columns)), 0L)]
    is_one <- function(x) is.atomic(x) && !is.logical(x) && !anyNA(x) && length(unique(x)) == 1L
    keys$year <- Find(is_one, times)[1L]
  }
  keys
}

# A set's keys as those of a single table have them, with the time called `year`.
with_year <- function(keys, time) {
  stats::setNames(as.list(keys), replace(names(keys), names(keys) %in% time, "year"))
}

table_deaths <- function(x, n_deaths, rows, ends) {
  if (!is.character(n_deaths)) {
    return(if (!is.null(n_deaths)) check_deaths(n_deaths))
  }
  column <- find_columns(x, check_string(n_deaths, "n_deaths"), "n_deaths")
  deaths <- check_numeric(without_declared_missing(x[[column]]), column)[rows]
  if (!isTRUE(all(deaths > 0 & deaths < 1e15))) {
    stop_mortmix("`", column, "` must hold positive numbers of deaths.")
  }
  if (any(deaths != deaths[ends][run_numbers(ends)])) {
    stop_mortmix(
      "`n_deaths` names `", column, "`, which varies within a table. It must repeat each table's ",
      "total. Deaths by age belong in a column `deaths`, and need no `n_deaths`."
    )
  }
  deaths[ends]
}

#' Some of the tables of a set
#' @param set,tables A set or a series, and its `tables`.
#' @param which Integer, increasing positions of tables.
#' @noRd
take_set <- function(set, which) {
  new_set(take_rows(set$keys, which), set$time, take_tables(set$tables, which))
}

take_tables <- function(tables, which) {
  # The time must not grow with the tables that are left, as this is called for each population.
  which <- seq_along(tables$ends)[which]
  before <- tables$ends[which - (which > 1L)] * (which > 1L)
  sizes <- as.double(tables$ends[which] - before)
  rows <- sequence(sizes, from = before + 1)
  by_row <- names(tables) %in% row_fields()
  tables[by_row] <- lapply(tables[by_row], `[`, rows)
  by_table <- names(tables) %in% table_fields & lengths(tables) > 1L
  tables[by_table] <- lapply(tables[by_table], `[`, which)
  tables$ends <- cumsum(sizes)
  tables
}

#' A set's tables as the data frame from which they could have come
#' @param keys A list of columns with a value for each table.
#' @inheritParams take_set
#' @noRd
stored_frame <- function(tables, keys) {
  table <- run_numbers(tables$ends)
  by_row <- function(values) if (length(values)) rep_len(values, length(tables$ends))[table]
  columns <- list(
    open = by_row(tables[["open"]]) & (seq_along(table) %in% tables$ends),
    births = by_row(tables[["births"]]), type = c("period", "cohort")[by_row(tables$cohort) + 1],
    sex = if (is.null(sex_key(keys)) && !all(is.na(table_sex(tables)))) by_row(table_sex(tables)),
    year_end = by_row(tables[["year_end"]])
  )
  columns <- c(take_rows(keys, table), tables[intersect(row_fields(), names(tables))], columns)
  new_data_frame(columns[lengths(columns) > 0L & !duplicated(names(columns))])
}
