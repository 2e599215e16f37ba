# Which columns a set of tables is built from.

table_columns <- c("dx", "deaths", "exposure", "mx", "qx", "lx", "ax", "ex")

# The columns that each source needs. Fits take the first that is there.
table_sources <- list(
  dx = "dx", deaths = c("deaths", "exposure"), births = c("deaths", "births"),
  mx = "mx", qx = "qx", lx = "lx"
)

#' What follows from the names of the columns alone
#'
#' As in `frame_names()`, the last answer is remembered.
#' @param present Character, the standard names.
#' @param options A list from `table_options()`.
#' @param prefer Character, the names of `table_sources` in the order to try.
#' @return A list of the `source` (`NULL` if there is none), the columns that go `to_rust`, whether
#'   there are `counts` that may lack their exposure, and whether there are columns to `compare`.
#' @noRd
column_roles <- function(present, options, prefer) {
  question <- list(present, options$from, is.null(options$births), prefer)
  if (identical(question, process_state$roles$question)) {
    return(process_state$roles)
  }
  available <- c(present, if (!is.null(options$births)) "births")
  is_there <- function(source) all(table_sources[[source]] %in% available)
  process_state$roles <- list(
    question = question,
    source = if (!is_ambiguous(present, options$from)) Find(is_there, options$from %||% prefer),
    to_rust = match(c("age", "width", intersect(table_columns, present)), present),
    counts = counts_without_exposure(available, options$from),
    compare = is.null(options$from) && sum(c("dx", "mx", "qx", "lx") %in% present) > 1L
  )
  process_state$roles
}

is_ambiguous <- function(present, from) {
  is.null(from) && all(c("dx", "exposure") %in% present) && !any(c("deaths", "lx") %in% present)
}

refuse_columns <- function(present, from) {
  if (is_ambiguous(present, from)) {
    stop_mortmix(
      "`dx` stands beside `exposure`. If it holds real deaths, name it `deaths`; if a life ",
      "table's, add `from = \"dx\"`."
    )
  }
  if (!is.null(from)) {
    stop_mortmix(
      "`from = \"", from, "\"` needs ", enumerate(table_sources[[from]], "`"), " in `x`."
    )
  }
  stop_mortmix(
    "`x` needs the column `dx`, or `deaths` and `exposure`, or one of `mx`, `qx` and `lx`. It has ",
    enumerate(present, "`", most = 12L), ".",
    if ("deaths" %in% present) {
      paste(
        " Real deaths depend on the age structure, so give their `exposure`. Only if they are a",
        "life table's, name them `dx`."
      )
    } else if ("population" %in% present) {
      paste(
        " A population needs its deaths: for the HMD's files, use",
        "`read_hmd(c(deaths, population), exposure = TRUE)`."
      )
    }
  )
}

#' Columns of one or more tables, as Rust takes them
#' @param sorted A list from `sort_rows()`.
#' @inheritParams table_set
#' @noRd
core_tables <- function(sorted, plan) {
  columns <- sorted$columns
  rows <- sorted$rows
  ends <- sorted$ends
  options <- plan$options
  roles <- column_roles(names(columns), options, plan$prefer)
  # Beside `age`, `width` and the counts, there must be a column that could be it.
  if (!is.null(roles$counts) && length(columns) > 3L) {
    columns <- with_stand_in_exposure(columns, roles$counts, rows, ends)
    roles <- column_roles(names(columns), options, plan$prefer)
  }
  if (is.null(roles$source)) refuse_columns(names(columns), options$from)
  if (!is.null(options$births)) {
    warn_if_ignored(births = roles$source != "births", why = "the table is not built from them")
  }
  last <- rows[ends]
  table <- columns[roles$to_rust]
  if (length(rows) < length(columns$age) || is.unsorted(rows)) table <- lapply(table, `[`, rows)
  sex <- if (!is.null(columns[["sex"]])) standard_sex(columns[["sex"]][last])
  if (!is.null(options$sex)) warn_if_other_sex(sex, options$sex)
  tables <- c(table, list(
    source = roles$source, ends = as.double(ends), a0 = options$a0, close = options$close,
    births = options$births %||% columns[["births"]][last],
    open = as.logical(columns[["open"]][last]),
    cohort = c(FALSE, TRUE)[match(columns[["type"]][last], c("period", "cohort"))],
    sex = as.character(options$sex %||% sex), judge_classes = TRUE, note = attr(columns, "note")
  ))
  if (ends[1L] <= 30L) warn_if_age_codes(tables)
  if (roles$compare) warn_if_columns_disagree(tables)
  tables
}
