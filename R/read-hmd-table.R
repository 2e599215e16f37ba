# One file in the HMD's format, from its grid to a sorted table.

#' @param source A source from `file_sources()`.
#' @param what,sex As in `read_hmd()`, for this file.
#' @return A part, as `combine_parts()` takes them; `NULL` for a member that is no HMD table.
#' @noRd
read_hmd_file <- function(source, what, sex) {
  text <- read_text(source)
  found <- hmd_grid(text)
  if (is.null(found)) {
    return(if (!source$member) stop_no_hmd_table(text))
  }
  header <- found$header
  title <- read_hmd_title(found$title)
  by_sex <- any(header %in% sex_names)
  values <- which(header %in% if (by_sex) sex_names else value_columns)
  kind <- settle_hmd_kind(title$kind, what, by_sex, source$file)
  grid <- drop_hmd_notes(found$grid, match("year", header), values)
  check_field_counts(grid, length(header))

  keys <- hmd_keys(grid, header, values)
  check_distinct_rows(grid, keys[!names(keys) %in% c("width", "open")])
  # Numbers are read in their final order, which spares a copy of them.
  rows <- table_order(keys)
  if (is.unsorted(rows)) {
    keys <- lapply(keys, `[`, rows)
    grid <- grid_rows(grid, rows)
  }
  numbers <- stats::setNames(grid_numbers(grid, values), header[values])
  if (by_sex) {
    table <- stack_sexes(keys, numbers[if (isTRUE(sex %in% header)) sex else header[values]], kind)
  } else {
    table <- new_data_frame(c(keys, numbers[intersect(value_columns, header)]))
    if (!"sex" %in% header && !is.na(title$sex)) table <- apply_sex(table, title$sex, source$file)
  }
  span <- if (is.null(keys[["year_end"]])) 1L else max(keys$year_end - keys[["year"]]) + 1L
  facts <- c(
    country = title$country, type = title$type, "the years in a group" = span,
    grouping = if (source$member) title$grouping
  )
  list(table = table, source = source, facts = facts)
}

# The name for the values in the columns of the sexes. A life table has no such columns.
settle_hmd_kind <- function(stated, what, by_sex, file) {
  if (!by_sex) {
    return(check_what(what, NULL, file, "a life table"))
  }
  stated <- setdiff(stated, c("life_table", NA))
  if (length(stated)) check_what(what, stated, file)
  setdiff(c(stated, what, "value"), NA)[1L]
}

# Notes have neither a year nor values, and lie outside the table or start with "#".
drop_hmd_notes <- function(grid, year, values) {
  years <- grid_labels(grid, year)
  dated <- !is.na(try_years(years$labels)$year)
  if (!all(dated)) {
    data <- dated[years$index]
    odd <- grid_rows(grid, !data)
    first <- by_label(odd, 1L)
    total <- is_total_row(odd, year)
    cut_short <- odd$count == 1L & is_number_text(first)
    skip <- replace(logical(length(data)), !data, total | startsWith(first, "#"))
    data[!data] <- !total & (cut_short | count_cells(odd, values)$numbers > length(values) / 2)
    inside <- cumsum(data) > 0L & seq_along(data) <= max(which(data), 0L)
    grid <- grid_rows(grid, data | (inside & !skip))
  }
  if (max(grid$count, 0L) < max(year, values)) {
    stop_file(grid$file, NULL, "it has no complete rows under its header. Download it again.")
  }
  grid
}

hmd_keys <- function(grid, header, values) {
  keys <- grid_years(grid, match("year", header))
  for (column in setdiff(which(!header %in% c("year", "age", "sex", "")), values)) {
    keys[[header[column]]] <- by_label(grid, column, as_key)
  }
  if ("sex" %in% header) {
    keys[["sex"]] <- grid_sexes(grid, match("sex", header))
  }
  if ("age" %in% header) {
    keys <- c(keys, grid_ages(grid, match("age", header), function(ages) {
      check_class_count(grid$file, length(unique(ages$age)))
      # The HMD labels every class that is wider than a year.
      ages$width[is.na(ages$width)] <- 1
      c(ages, list(open = ages$width == Inf))
    }))
  }
  keys
}

#' A sorted long table from a column for each sex
#' @param keys,numbers Named lists of columns, in the order of `table_order()`.
#' @param kind String, the name of the column of values.
#' @noRd
stack_sexes <- function(keys, numbers, kind) {
  sexes <- intersect(sex_names, names(numbers))
  # The rows of each year come once for each sex.
  blocks <- keys[setdiff(key_columns(keys), "cohort")]
  sizes <- tabulate(key_ids(blocks))
  starts <- rep(cumsum(sizes) - sizes + 1L, each = length(sexes))
  sizes <- rep(sizes, each = length(sexes))
  table <- append(
    lapply(keys, `[`, sequence(sizes, starts)),
    list(sex = rep.int(rep_len(sexes, length(sizes)), sizes)), length(key_columns(keys))
  )
  positions <- sequence(sizes, starts + length(keys$year) * (seq_along(sexes) - 1L))
  table[[kind]] <- unlist(numbers[sexes], use.names = FALSE)[positions]
  new_data_frame(table)
}
