#' @rdname as.data.frame.mortmix_series
#' @export
extract_fit <- function(series, ...) {
  check_class(series, "series", "mortmix_series", "`fit_series()`")
  row <- matching_rows(series, list(...))
  if (length(row) != 1L) {
    stop_mortmix(
      length(row), " tables match, and one is needed. Give values of ",
      enumerate(names(series$keys), "`"), "."
    )
  }
  if (series$status[row] != "ok") {
    stop_mortmix(
      "The table (", table_labels(series, row), ") could not be fitted. ", series$status[row]
    )
  }
  table <- take_tables(series$tables, row)
  table$keys <- lapply(series$keys, `[`, row)
  if (!is.null(series$time)) {
    names(table$keys)[names(table$keys) == series$time] <- "year"
    table$keys$year <- table[["time"]] %||% table$keys$year
  }
  fit <- new_fit(series$results[[row]], take_settings(series$settings, row), table)
  if (series$strength > 0) fit$smoothed <- TRUE
  fit
}
