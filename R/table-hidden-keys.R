# Data that hold more tables than the user has said.

# The columns that tell several tables apart, each with some of its values.
distinguishing_columns <- function(columns) {
  others <- columns[!names(columns) %in% c("age", "width", "open", "Lx", "Tx", table_columns)]
  values <- lapply(Filter(is.atomic, others), unique)
  is_key <- lengths(values) > 1L &
    (lengths(values) <= max(table(columns$age)) | names(values) %in% c("year", "sex", "cause"))
  sprintf("`%s` (%s)", names(values), vapply(values, enumerate, "", most = 4L))[is_key]
}

# The names of the columns that split each year and age into its two Lexis triangles: by their
# headings, by their labels, or as years of birth.
triangle_columns <- function(columns) {
  others <- columns[!names(columns) %in% c("age", "width", "open", "year", "sex", table_columns)]
  is_triangle <- function(column, name) {
    if (is.numeric(column) && is.numeric(columns[["year"]]) && is.numeric(columns[["age"]])) {
      offset <- columns[["year"]] - columns$age - column
      if (mean(offset %in% 0) > 0.4 && mean(offset %in% 1) > 0.4) return(TRUE)
    }
    labels <- if (is.atomic(column)) unique(column)
    length(labels) %in% 2:4 && (has_words(fold_text(name), "triangle") ||
      sum(has_words(fold_text(labels), "triangle_label", "^", "$")) == 2L && length(labels) == 2L)
  }
  names(others)[unlist(Map(is_triangle, others, names(others)))]
}

# The deaths of one age and year belong to two cohorts. Either half alone is no life table.
triangle_advice <- function(name) {
  paste0(
    "`", name, "` splits each age into Lexis triangles. Sum their deaths within each year and ",
    "age. Sum the exposures too, unless both rows repeat that of the whole age: then take it ",
    "once. `read_life_table()` does so with a file; for the HMD's files, use ",
    "`read_hmd(..., exposure = TRUE)`."
  )
}

warn_of_triangle_keys <- function(keys) {
  halves <- triangle_columns(keys)
  if (length(halves)) warn_mortmix("Each table is only half of one. ", triangle_advice(halves[1L]))
}

#' Refuse tables that repeat their ages because a key was not named
#'
#' A few such tables are just bad ones, and Rust reports a repeat that no column explains.
#' @param sorted A list from `sort_rows()`.
#' @param used Character, the standard names of the keys; `NULL` if one table is wanted.
#' @noRd
refuse_hidden_keys <- function(sorted, used) {
  tables <- repeating_tables(sorted)
  if (length(tables) > length(sorted$ends) / 2) {
    halves <- setdiff(triangle_columns(sorted$columns), used)
    if (length(halves)) stop_mortmix(triangle_advice(halves[1L]))
    first <- sorted$rows[run_numbers(sorted$ends) == tables[1L]]
    others <- sorted$columns[!names(sorted$columns) %in% used]
    found <- distinguishing_columns(lapply(others, `[`, first))
    if (length(found) && is.null(used)) {
      stop_mortmix(
        "`x` holds several tables, which differ in ", enumerate(found),
        ". Pick one with `subset()`, or name the keys as `by` in `life_table()` or `fit_series()`."
      )
    } else if (length(found)) {
      stop_mortmix(
        "Each table of `x` holds several, which differ in ", enumerate(found), ". Add that to `by`."
      )
    }
  }
}

repeating_tables <- function(sorted) {
  again <- setdiff(which(diff(sorted$columns$age[sorted$rows]) == 0), sorted$ends)
  unique(run_numbers(sorted$ends)[again])
}

# A key may be missing for whole tables. Rows that have lost theirs make up no table.
refuse_stray_missing_keys <- function(keys, sorted) {
  sizes <- diff(c(0L, sorted$ends))
  for (name in names(Filter(anyNA, keys))) {
    missing <- which(is.na(keys[[name]]))
    if (any(sizes[missing] < min(5L, max(sizes)) | missing %in% repeating_tables(sorted))) {
      stop_mortmix(
        "The column `", name, "` is missing in rows that make up no table of their own. Give it a ",
        "value in every row."
      )
    }
  }
}
