# From a long data frame or a matrix to stacked tables, in the order of their keys.

#' @inheritParams fit_series
#' @param plan A list from `mixture_plan()` or `law_plan()`.
#' @param needs_time Flag: whether the time must be a number.
#' @return A list of the `tables` for Rust, their `keys` and `n_deaths`, the last table of each of
#'   the `populations`, and the names of the `time` and `by` columns.
#' @noRd
series_input <- function(x, time, by, age, n_deaths, plan, needs_time) {
  if (is.matrix(x)) {
    x <- matrix_to_long(x, age, check_string(time %||% "table", "time"), plan$options$from)
    by <- if (is.null(time)) "table" else by
    age <- NULL
  }
  if (!is.data.frame(x)) {
    stop_mortmix("`x` must be a data frame or a matrix, not ", describe(x), ".")
  }
  if (!nrow(x)) stop_mortmix("`x` is empty: it has no rows.")
  named <- key_names(x, time, by)
  time <- named$time
  by <- named$by
  columns <- parse_age_columns(input_columns(x, age))
  columns$.row <- seq_len(nrow(x))
  columns <- within_ages(columns, plan$age_range)
  keys <- lapply(unclass(x)[c(by, time)], `[`, columns$.row)
  years <- if (!is.null(time)) time_as_number(keys[[time]], time, needs_time)

  sorting <- unname(c(keys[by], if (!is.null(years)) list(years), keys[time], list(columns$age)))
  rows <- do.call(order, c(sorting, method = "radix"))
  ends <- run_ends(keys, rows)
  refuse_hidden_keys(columns, rows, ends, standard_names(names(x))[match(names(keys), names(x))])
  last <- rows[ends]
  tables <- core_tables(columns, rows, ends, plan$options, plan$prefer)
  tables$time <- years[last]
  keys <- take_rows(keys, last)
  list(
    tables = tables, keys = keys, time = time, by = by,
    populations = as.double(run_ends(keys[by], seq_along(last))),
    n_deaths = table_deaths(x, n_deaths, columns$.row[rows], ends)
  )
}

table_deaths <- function(x, n_deaths, rows, ends) {
  if (!is.character(n_deaths)) {
    return(if (!is.null(n_deaths)) check_deaths(n_deaths))
  }
  column <- find_columns(x, check_string(n_deaths, "n_deaths"), "n_deaths")
  deaths <- check_numeric(x[[column]], column)[rows]
  if (!all(deaths > 0 & deaths < 1e15)) {
    stop_mortmix("`", column, "` must hold positive numbers of deaths.")
  }
  if (any(deaths != rep(deaths[ends], diff(c(0, ends))))) {
    stop_mortmix(
      "`n_deaths` names `", column, "`, which varies within a table. It must repeat each table's ",
      "total. Deaths by age belong in a column `deaths`, and need no `n_deaths`."
    )
  }
  deaths[ends]
}

matrix_to_long <- function(x, age, time, from) {
  values <- check_numeric(x, "x")
  age <- age %||% rownames(x) %||% default_ages(nrow(x))
  check_length(age, "age", nrow(x), "`x` has", " rows")
  if (anyDuplicated(colnames(x))) stop_mortmix("The columns of `x` must have different names.")
  if (is.null(from) && length(x)) {
    if (mean(apply(x, 2L, looks_like_rates)) > 0.5) stop_mortmix("The matrix ", like_rates_advice)
    warn_if_survivors(x[, 1L])
  }
  years <- utils::type.convert(colnames(x) %||% seq_len(ncol(x)), as.is = TRUE)
  long <- list(rep(years, each = nrow(x)), rep(age, ncol(x)), values)
  new_data_frame(stats::setNames(long, c(time, "age", from %||% "dx")))
}
