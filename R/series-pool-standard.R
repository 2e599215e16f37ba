# An outside standard for pooling. It is documented in ?pooling.

#' The tables of a `standard`, and the one that each pool takes
#' @param standard A data frame, or a result that has a life table.
#' @param pools A list from `group_rows()`.
#' @param set A list from `table_set()`.
#' @param pool String, the key of the areas.
#' @return A list of the `tables` for Rust, and of their `rows`, one for each pool.
#' @noRd
standard_tables <- function(standard, pools, set, pool) {
  if (is_result(standard)) standard <- life_table(standard)
  if (!is.data.frame(standard)) {
    stop_mortmix(
      "`standard` must be a life table, a data frame of rates or counts, a fit or a series, not ",
      describe(standard), "."
    )
  }
  at <- match_keys(c(pool, names(pools$keys)), names(standard))
  varies <- names(standard)[at] %in% varying_keys(unclass(standard)[stats::na.omit(at)])
  if (varies[1L]) {
    stop_mortmix("`standard` has several values of `", pool, "`. Give one population's tables.")
  }
  plan <- list(options = table_options(), prefer = c("deaths", "mx", "qx", "lx", "dx"))
  own <- tryCatch(
    table_set(standard, plan, by = names(standard)[at[varies]]),
    mortmix_error = function(error) {
      stop_mortmix(
        "`standard` must have one table, or one for each pool with the same keys. Read as data: ",
        conditionMessage(error)
      )
    }
  )
  wanted <- pools$keys[varies[-1L]]
  rows <- match_tables(wanted, own$keys)
  if (anyNA(rows)) {
    stop_mortmix("`standard` has no table for ", table_labels(wanted)[is.na(rows)][1L], ".")
  }
  if (any(table_sex(own$tables)[rows] != table_sex(set$tables)[pools$first], na.rm = TRUE)) {
    warn_mortmix("`standard` is of another sex than some of the areas. Give a table for each sex.")
  }
  list(tables = own$tables, rows = as.double(rows))
}
