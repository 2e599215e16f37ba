# The long data frames that the readers return: keys, ages, then values.

max_file_classes <- 2000L
time_keys <- c("year", "year_end", "territory")
known_keys <- c(time_keys, "sex", "cause")
age_columns <- c("age", "width", "open")
life_table_columns <- c("mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex")
count_columns <- c("deaths", "exposure", "births", "population")
value_columns <- c(count_columns, life_table_columns)

key_columns <- function(table) {
  setdiff(names(table), c(age_columns, value_columns, "value"))
}

# The order of rows by their keys and age, with the old territory before the new.
table_order <- function(table) {
  by <- as.list(table)[intersect(names(table), c(key_columns(table), "age"))]
  if ("territory" %in% names(by)) {
    by[["territory"]] <- by[["territory"]] == "after"
  }
  # The two Lexis triangles of an age stay together.
  by <- by[order(names(by) == "cohort")]
  do.call(order, c(unname(by), method = "radix"))
}

sort_table <- function(table) {
  rows <- table_order(table)
  if (is.unsorted(rows)) take_rows(table, rows) else new_data_frame(as.list(table))
}

#' Stack whole tables behind the keys that tell them apart
#' @param tables A list of data frames.
#' @param keys A named list of vectors, with an element for each table.
#' @noRd
stack_keyed <- function(tables, keys) {
  if (length(tables) == 1L) {
    return(tables[[1L]])
  }
  table <- stack_columns(tables)
  if (!is.null(table[["territory"]])) table$territory[is.na(table$territory)] <- "unchanged"
  if (!is.null(table[["year_end"]])) {
    table$year_end <- pmax(table$year_end, table$year, na.rm = TRUE)
  }
  names(table) <- utils::tail(make.unique(c(names(keys), names(table))), length(table))
  new_data_frame(c(lapply(keys, rep, vapply(tables, nrow, 1L)), table))
}

check_class_count <- function(file, count) {
  if (count > max_file_classes) {
    stop_file(
      file, NULL, "a table has ", big_number(count), " age classes, and the limit is ",
      big_number(max_file_classes), ". Check the age column, or group the ages."
    )
  }
}

check_distinct_rows <- function(grid, keys) {
  if (attr(do.call(grouping, unname(keys)), "maxgrpn") > 1L) {
    id <- key_ids(keys)
    again <- anyDuplicated(id)
    stop_file(
      grid$file, grid$line[again], "the row has the same ", enumerate(names(keys)), " as line ",
      grid$line[match(id[again], id)], ". Remove one of them."
    )
  }
}

#' Keep the rows of one sex, or name the sex of a table that has none
#' @param table A data frame.
#' @param sex One of `sex_names`.
#' @noRd
apply_sex <- function(table, sex, file) {
  if (!"sex" %in% names(table)) {
    before <- seq_len(match(TRUE, names(table) %in% c("type", "cause", "age")) - 1L)
    return(list2DF(append(table, list(sex = rep(sex, nrow(table))), length(before))))
  }
  if (!sex %in% table$sex) {
    stop_file(
      file, NULL, "`sex` is \"", sex, "\", but the file has only ",
      enumerate(unique(table$sex), "\""), ". Leave `sex` out, or check the file."
    )
  }
  take_rows(table, which(table$sex == sex))
}

# The positions of the `chosen` runs, among runs of some `sizes` that follow each other.
run_positions <- function(sizes, chosen) {
  sequence(sizes[chosen], cumsum(sizes)[chosen] - sizes[chosen] + 1L)
}

# Whether each row is the first, or the last, of its table. `id` is sorted.
is_first_row <- function(id) id != c(0L, id)[seq_along(id)]

is_last_row <- function(id) id != c(id, 0L)[seq_along(id) + 1L]

#' The columns that do not vary within groups, with one value for each group
#' @param id Integer, each row's group from `key_ids()`.
#' @noRd
columns_by_group <- function(columns, id) {
  first <- which(!duplicated(id))
  take_rows(Filter(function(column) identical(column, column[first][id]), columns), first)
}
