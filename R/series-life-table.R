# The life tables of the fits in a series. They are documented with life_table().

#' @export
life_table_of.mortmix_series <- function(x, request) {
  fitted <- fitted_tables(x)
  plain <- is.null(request$level) && !request$keep_observed
  stack <- (if (plain) fitted_life_tables else life_tables_fit_by_fit)(x, fitted, request)
  keyed_life_tables(x$keys, with_failed_tables(stack, x$status), request$radix)
}

fitted_life_tables <- function(series, rows, request) {
  models <- series_models(series, rows)
  # The ages depend on a model only through its first age.
  first_ages <- model_first_ages(models)
  distinct <- which(!duplicated(first_ages))
  limits_of <- function(row) c(life_table_of(series_fit(series, row), request)$age, Inf)
  limits <- lapply(rows[distinct], limits_of)[match(first_ages, first_ages[distinct])]
  check_life_table_rows(sum(lengths(limits)), series$keys)
  run_threaded(rs_model_life_tables, list(models, limits), length(rows), "Life tables")
}

# Intervals and completed tables need the whole of each fit.
life_tables_fit_by_fit <- function(series, rows, request) {
  request$radix <- 1
  of_row <- function(row) life_table_of(series_fit(series, row), request)
  first <- of_row(rows[1L])
  check_life_table_rows(as.double(nrow(first)) * length(rows), series$keys)
  lives <- c(list(first), lapply(cli::cli_progress_along(rows[-1L], "Life tables"), function(i) {
    of_row(rows[i + 1L])
  }))
  c(stack_columns(lives), list(
    sizes = vapply(lives, nrow, 1L), status = rep("ok", length(rows)),
    notes = vapply(lives, function(life) paste(attr(life, "notes"), collapse = " "), "")
  ))
}

# Puts a row of NA into the stack for each table whose `status` is not "ok".
with_failed_tables <- function(stack, status) {
  fitted <- status == "ok"
  sizes <- replace(rep(1L, length(status)), fitted, stack$sizes)
  rows <- replace(rep(NA_integer_, sum(sizes)), rep(fitted, sizes), seq_along(stack$age))
  c(
    lapply(stack[!names(stack) %in% c("sizes", "notes", "status")], `[`, rows),
    list(
      sizes = sizes, notes = replace(character(length(status)), fitted, stack$notes),
      status = replace(status, fitted, stack$status)
    )
  )
}
