# The rows of each table: their age classes, their order, and those that are used.

#' Bring rows into the order of their tables and ages
#' @param columns A list from `input_columns()`.
#' @param table Integer, the table of each row; `NULL` if there is one.
#' @param age_range `NULL`, or two numbers.
#' @param reorder Flag. If not, as for a vector, Rust refuses ages that are out of order.
#' @return A list of the `columns` with parsed ages, the `rows` of them that are used, the position
#'   in those at which each table `ends`, and whether any table `repeats` an age.
#' @noRd
sort_rows <- function(columns, table, age_range, reorder) {
  columns <- parse_age_columns(columns, table)
  age <- columns$age
  if (!length(age)) stop_mortmix("`x` is empty: it has no age classes.")
  rows <- if (is.null(table)) seq_along(age) else order(table, method = "radix")
  ends <- if (is.null(table)) length(age) else cumsum(tabulate(table))
  in_order <- if (is.null(table)) {
    !reorder || !is.unsorted(age, strictly = TRUE)
  } else {
    core(rs_ages_increase(age, rows, ends))
  }
  if (!in_order) rows <- rows[order(run_numbers(ends), age[rows], method = "radix")]
  sorted <- list(columns = columns, rows = rows, ends = ends)
  if (!is.null(attr(columns, "unused"))) sorted <- keep_rows(sorted, !attr(columns, "unused")[rows])
  if (!is.null(age_range)) sorted <- within_ages(sorted, age_range)
  sorted$repeats <- !in_order && !core(rs_ages_increase(age, sorted$rows, sorted$ends))
  sorted
}

#' Turn the age labels into lower limits and widths
#' @inheritParams sort_rows
#' @noRd
parse_age_columns <- function(columns, table = NULL) {
  labels <- columns[["age"]]
  if (!is.null(attributes(labels))) labels <- as_age_labels(labels)
  ages <- parse_ages(labels)
  # What "5-10" or "over 84" means depends on the labels beside it, and tables differ in those.
  if (!is.null(table) && !is.numeric(labels) && any(is.finite(ages$width))) {
    # A hash of each table's labels that does not depend on their order.
    fingerprint <- rowsum(round(2^30 * sin(key_ids(list(labels)))), table)
    layout <- key_ids(list(fingerprint))
    for (rows in if (any(layout > 1L)) split(seq_along(table), layout[table])) {
      own <- try_ages(as.character(labels[rows]))
      rows <- rows[!is.na(own$age)]
      ages$age[rows] <- own$age[!is.na(own$age)]
      ages$width[rows] <- own$width[!is.na(own$age)]
    }
  }
  if (!is.numeric(labels) && any(is_open_rest(unique(labels)))) {
    rest <- is_open_rest(labels)
    table <- table %||% rep(1L, length(rest))
    empty <- Reduce(`&`, lapply(columns[names(columns) %in% unlist(table_sources)], is.na), TRUE)
    ages$age <- place_open_rest(ages$age, ages$width, rest, empty, table)
    # The ages that a table's open class holds are listed too, with no values.
    start <- ages$age[rest][match(table, table[rest])]
    attr(columns, "unused") <- (empty & !rest & ages$age >= start) %in% TRUE
  }
  columns$age <- ages$age
  columns$width <- columns[["width"]] %||% ages$width
  open <- columns[["open"]]
  if (!is.null(open)) {
    if (!is.logical(open)) {
      stop_mortmix("The column `open` must be logical, not ", describe(open), ".")
    }
    if (any(open, na.rm = TRUE)) columns$width[open] <- Inf
  }
  columns
}

# Keeps the classes that start within a range of ages. `sorted` is as from `sort_rows()`.
within_ages <- function(sorted, age_range) {
  age <- sorted$columns$age[sorted$rows]
  kept <- age >= age_range[1L] & age <= age_range[2L]
  if (!any(kept)) stop_mortmix("No age class starts within `age_range`.")
  # The class at the cut must not pass for an open one.
  top <- setdiff(which(kept & c(age[-1L] > age_range[2L], FALSE)), sorted$ends)
  top <- top[is.na(sorted$columns$width[sorted$rows[top]])]
  sorted$columns$width[sorted$rows[top]] <- age[top + 1L] - age[top]
  keep_rows(sorted, kept)
}

keep_rows <- function(sorted, kept) {
  ends <- unique(cumsum(kept)[sorted$ends])
  list(columns = sorted$columns, rows = sorted$rows[kept], ends = ends[ends > 0L])
}
