# The one way in for data. This file settles columns, types and the order of rows; the values of
# each table are checked in Rust, so that one bad table in a series costs only its own row.

table_columns <- c("dx", "deaths", "exposure", "mx", "qx", "lx", "ax", "ex")

# The columns that each source needs. Fits take the first that is there.
table_sources <- list(
  dx = "dx", deaths = c("deaths", "exposure"), births = c("deaths", "births"),
  mx = "mx", qx = "qx", lx = "lx"
)

#' Check the options that say how data become a life table
#' @inheritParams life_table
#' @noRd
table_options <- function(sex = NULL, a0 = "andreev_kingkade", close = "auto", births = NULL,
                          from = NULL, ...) {
  check_dots_empty(...)
  if (!is.null(sex)) {
    sex <- if (is.factor(sex)) as.character(sex) else sex
    known <- standard_sex(check_string(sex, "sex"))
    sex <- check_choice(if (is.na(known)) sex else known, "sex", c("female", "male", "total"))
  }
  list(
    sex = sex,
    a0 = if (is.numeric(a0)) {
      check_number(a0, "a0", above = 0, below = 1)
    } else {
      check_choice(a0, "a0", c("andreev_kingkade", "coale_demeny"))
    },
    close = check_choice(close, "close", c("auto", "kannisto")),
    births = if (!is.null(births)) check_number(births, "births", above = 0),
    from = if (!is.null(from)) check_choice(from, "from", setdiff(names(table_sources), "births"))
  )
}

#' The user's data as a list of columns with standard names
#' @param x A data frame, or a numeric vector of deaths.
#' @param age `NULL`, or the ages of that vector.
#' @noRd
input_columns <- function(x, age = NULL) {
  if (is.data.frame(x)) {
    if (!is.null(age)) {
      stop_mortmix("`age` is for a vector of deaths. A data frame has its ages in a column.")
    }
    return(frame_columns(x))
  }
  if (sum(dim(x) > 1L) > 1L) {
    stop_mortmix("`x` is a matrix of several tables. Take one column, or use `fit_series()`.")
  }
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    stop_mortmix("`x` must be a numeric vector of deaths or a data frame, not ", describe(x), ".")
  }
  age <- age %||% ages_in_names(x) %||% (seq_along(x) - 1)
  if (length(age) != length(x)) {
    stop_mortmix(
      "`age` has length ", length(age), " and `x` has length ", length(x),
      ". They must be the same."
    )
  }
  if (!is.numeric(age) || isTRUE(age[1L] == 0)) warn_if_survivors(x)
  list(age = age, dx = as.double(x))
}

# Bare numbers that do not start at 0 may be ages, or the positions that R has put there.
ages_in_names <- function(x) {
  labels <- names(x)
  if (is.null(labels) || anyNA(labels) || identical(labels, as.character(seq_along(x)))) {
    return(NULL)
  }
  ages <- try_ages(labels)
  if (anyNA(ages$age) || any(ages$age > 200)) {
    return(NULL)
  }
  if (all(ages$age > 0 & is.na(ages$width))) {
    stop_mortmix(
      "`x` has the names ", enumerate(labels, most = 3L), ", which may or may not be its ages. ",
      "Give `age`."
    )
  }
  labels
}

# Deaths have a mode after childhood; survivors fall slowly from the start, and never rise.
warn_if_survivors <- function(deaths) {
  n <- length(deaths)
  if (n >= 9L && isTRUE(deaths[n %/% 3L] > 0.3 * deaths[1L] && deaths[n] < 0.5 * deaths[1L]) &&
        isFALSE(is.unsorted(-deaths))) {
    warn_mortmix("`x` is taken as deaths, but looks like survivors. If so, give it as `lx`.")
  }
}

frame_columns <- function(x) {
  columns <- unclass(x)
  given <- names(x)
  found <- names(columns) <- remembered_names(given)
  twice <- found[duplicated(found) & found %in% c("age", table_columns)]
  if (length(twice)) {
    stop_mortmix(
      "The columns ", enumerate(given[found == twice[1L]], "`"), " all stand for `", twice[1L],
      "`. Keep one of them."
    )
  }
  if (!"age" %in% found) {
    stop_mortmix(
      "`x` has no `age` column. Its columns are ", enumerate(given, "`", most = 12L), "."
    )
  }
  for (i in which(found %in% c(table_columns, "width", "births"))) {
    columns[[i]] <- check_numeric(columns[[i]], given[i])
    if (length(columns[[i]]) != nrow(x)) {
      stop_mortmix("`", given[i], "` must be one column of numbers, not a matrix.")
    }
  }
  # Cohort files come as rates and exposures.
  if (!"deaths" %in% found && all(c("mx", "exposure") %in% found)) {
    columns$deaths <- columns[["mx"]] * columns[["exposure"]]
  }
  columns
}

# Loops pass the same columns again and again, and reading their names costs a fifth of a fit.
remembered_names <- function(names) {
  if (!identical(process_state$names$given, names)) {
    process_state$names <- list(given = names, found = standard_names(names))
  }
  process_state$names$found
}

choose_source <- function(present, prefer, from) {
  ambiguous <- all(c("dx", "exposure") %in% present) && !any(c("deaths", "lx") %in% present)
  if (is.null(from) && ambiguous) {
    stop_mortmix(
      "`dx` stands beside `exposure`. If it holds real deaths, name it `deaths`; if a life ",
      "table's, add `from = \"dx\"`."
    )
  }
  for (source in from %||% prefer) {
    if (all(table_sources[[source]] %in% present)) {
      return(source)
    }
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
      " Deaths alone depend on the age structure: if they are a life table's, name them `dx`."
    }
  )
}

#' Columns of one or more tables, as Rust takes them
#' @param columns A list from `input_columns()`, whose `age` is parsed.
#' @param rows Integer, the rows in the order of table and age; `NULL` for all as they stand.
#' @param ends Numeric, the position in `rows` at which each table ends.
#' @param options A list from `table_options()`.
#' @param prefer Character, the names of `table_sources` in the order to try.
#' @noRd
core_tables <- function(columns, rows, ends, options, prefer) {
  last <- if (is.null(rows)) ends else rows[ends]
  source <- choose_source(
    c(names(columns), if (!is.null(options$births)) "births"), prefer, options$from
  )
  table <- columns[c("age", "width", table_columns[table_columns %in% names(columns)])]
  if (!is.null(rows)) table <- lapply(table, `[`, rows)
  sex <- options$sex %||% if (!is.null(columns[["sex"]])) standard_sex(columns[["sex"]][last])
  c(table, list(
    source = source, ends = as.double(ends), a0 = options$a0, close = options$close,
    births = options$births %||% columns[["births"]][last],
    open = as.double(columns[["open"]][last]),
    cohort = match(as.character(columns[["type"]][last]), c("period", "cohort")) - 1,
    male = match(sex, c("female", "male")) - 1
  ))
}

#' Turn the age labels into lower limits and widths
#' @param columns A list from `input_columns()`.
#' @noRd
parse_age_columns <- function(columns) {
  ages <- parse_ages(columns[["age"]])
  columns$age <- ages$age
  columns$width <- columns[["width"]] %||% ages$width
  open <- columns[["open"]]
  if (!is.null(open)) {
    if (!is.logical(open)) {
      stop_mortmix("The column `open` must be logical, not ", describe(open), ".")
    }
    columns$width[open & !is.na(open)] <- Inf
  }
  columns
}

check_age_range <- function(age_range) {
  is_range <- is.numeric(age_range) && length(age_range) == 2L && isTRUE(diff(age_range) >= 0)
  if (!is.null(age_range) && !is_range) {
    stop_mortmix("`age_range` must be two increasing numbers, not ", describe(age_range), ".")
  }
  age_range
}

#' Keep the classes that start within a range of ages
#' @param columns A list from `parse_age_columns()`.
#' @param age_range `NULL`, or two numbers.
#' @noRd
within_ages <- function(columns, age_range) {
  if (is.null(age_range)) {
    return(columns)
  }
  kept <- columns$age >= age_range[1L] & columns$age <= age_range[2L]
  if (!any(kept)) stop_mortmix("No age class starts within `age_range`.")
  beyond <- columns$age[columns$age > age_range[2L]]
  if (length(beyond)) {
    # The class at the cut must not pass for an open one.
    top <- columns$age == max(columns$age[kept]) & is.na(columns$width)
    columns$width[top] <- min(beyond) - columns$age[top]
  }
  lapply(columns, `[`, kept)
}

#' One table, ready for Rust
#' @param x,age As in `fit_mixture()`.
#' @param age_range `NULL`, or two numbers.
#' @inheritParams core_tables
#' @return The list of `core_tables()`, with the table's `keys` (year, sex, cause).
#' @noRd
age_table <- function(x, age, options, prefer = names(table_sources), age_range = NULL) {
  columns <- within_ages(parse_age_columns(input_columns(x, age)), age_range)
  if (!length(columns$age)) stop_mortmix("`x` is empty: it has no age classes.")
  rows <- NULL
  if (is.data.frame(x) && is.unsorted(columns$age, strictly = TRUE)) {
    if (anyDuplicated(columns$age)) refuse_several_tables(columns)
    rows <- order(columns$age)
  }
  table <- core_tables(columns, rows, length(columns$age), options, prefer)
  table$keys <- lapply(columns[names(columns) %in% c("year", "sex", "cause")], `[`, 1L)
  table
}

# The columns that tell several tables apart, each with some of its values.
distinguishing_columns <- function(columns) {
  others <- columns[!names(columns) %in% c("age", "width", "open", "Lx", "Tx", table_columns)]
  values <- lapply(Filter(is.atomic, others), unique)
  is_key <- lengths(values) > 1L &
    (lengths(values) <= max(table(columns$age)) | names(values) %in% c("year", "sex", "cause"))
  sprintf("`%s` (%s)", names(values), vapply(values, enumerate, "", most = 4L))[is_key]
}

# If no column explains a repeated age, Rust reports it.
refuse_several_tables <- function(columns) {
  found <- distinguishing_columns(columns)
  if (length(found)) {
    stop_mortmix(
      "`x` holds several tables, which differ in ", enumerate(found),
      ". Pick one with `subset()`, or fit them all with `fit_series()`."
    )
  }
}

#' Some of the tables of a stack
#' @param tables A list from `core_tables()`.
#' @param which Integer, increasing positions of tables.
#' @noRd
take_tables <- function(tables, which) {
  sizes <- diff(c(0, tables$ends))[which]
  rows <- sequence(sizes, from = tables$ends[which] - sizes + 1)
  by_row <- names(tables) %in% c("age", "width", table_columns)
  tables[by_row] <- lapply(tables[by_row], `[`, rows)
  by_table <- names(tables) %in% c(
    "births", "open", "cohort", "male", "time"
  ) & lengths(tables) > 1L
  tables[by_table] <- lapply(tables[by_table], `[`, which)
  tables$ends <- cumsum(sizes)
  tables
}
