#' Read files of the Human Mortality Database
#'
#' Reads any table that you have downloaded from the Human Mortality Database
#' (HMD), or from a database that uses its format: life tables, deaths,
#' exposures, rates, population, births and life expectancy, by period or
#' cohort, in any grouping of ages and years, and by Lexis triangle.
#'
#' The kind of table is told from its title and header, never from the file's
#' name. If the title has been removed from a table with the columns `Female`,
#' `Male` and `Total`, nothing says what they hold: the numbers go to a column
#' `value` unless you give `what`. A life table without its title has no `sex`
#' unless you give it. Files that a spreadsheet has saved again as text are read
#' too; notes and a row of totals that have been added to them are skipped.
#'
#' @section Joining files:
#' Several files are joined by their keys: deaths with exposures, say, or the
#' life tables of women with those of men. Years and sexes that only one file
#' has are kept, with `NA` in the columns of the others. Files are refused if
#' they differ in country, in type (period or cohort) or in the grouping of ages
#' or years, or if two give the same column for the same rows. A file without a
#' title is taken to be of the same country and type as the others.
#'
#' @section Limits:
#' A file may hold up to 100 MB (a workbook: once unpacked) and 30 million
#' cells, a line up to 50,000 bytes, and a table up to 2,000 age classes. The
#' header must lie in the first 200 rows.
#'
#' @param file Character vector, the paths of one or more local files.
#' @param what `NULL`, or a character vector with one element for each file:
#'   what a table without a title holds. One of `"deaths"`, `"exposure"`,
#'   `"mx"`, `"population"`, `"births"` and `"ex"`, or `NA` to go by the file.
#' @param sex `NULL`, or one of the strings `"female"`, `"male"` and `"total"`:
#'   the sex to keep, or the sex of a life table without a title.
#'
#' @return A data frame with a row for each year, sex and age, sorted by them,
#'   and those of these columns that apply:
#'   * `year`: integer; the first year of a group, and in cohort tables the year
#'     of birth.
#'   * `year_end`: integer, the last year, if years are grouped.
#'   * `territory`: if the file has a change of territory, `"before"` for a year
#'     written `1914-`, `"after"` for `1914+`, and else `"unchanged"`.
#'   * `cohort`: integer, the year of birth of a Lexis triangle. Other columns of
#'     the file, such as `PopName`, are kept under their own names.
#'   * `sex`: `"female"`, `"male"` or `"total"`.
#'   * `type`: `"period"` or `"cohort"`, if the title tells.
#'   * `age`, `width`, `open`: the integer lower limit of the class, its width
#'     (`Inf` if it is open), and whether it is open.
#'   * `deaths`, `exposure`, `births`, `population`, `value`, or the life table's
#'     `mx`, `qx`, `ax`, `lx`, `dx`, `Lx`, `Tx`, `ex`. A dot becomes `NA`.
#' @family readers
#' @export
#' @examples
#' # An invented table in the HMD's format
#' file <- system.file("extdata", "invented-deaths-5x1.txt", package = "mortmix")
#' head(read_hmd(file))
#' tail(read_hmd(file, sex = "male"))
read_hmd <- function(file, what = NULL, sex = NULL) {
  file <- check_files(file)
  what <- check_hmd_what(what, length(file))
  if (!is.null(sex)) {
    sex <- check_sex(sex)
  }
  parts <- lapply(seq_along(file), function(i) read_hmd_file(file[i], what[i], sex))
  types <- stats::na.omit(vapply(parts, function(part) part$facts[["type"]], ""))
  for (part in parts) {
    if (length(parts) > 1L && "value" %in% names(part$table)) {
      stop_file(
        part$file, NULL, "no title says what it holds, so it cannot be joined. ",
        "Say it for each file, as in `what = c(\"deaths\", \"exposure\")`."
      )
    }
  }
  table <- join_tables(parts)
  if (length(types) == 0L) {
    return(table)
  }
  list2DF(append(table, list(type = rep(types[[1L]], nrow(table))), length(key_columns(table))))
}

check_hmd_what <- function(what, n) {
  if (is.null(what)) {
    return(rep(NA_character_, n))
  }
  if (!is.atomic(what) || length(what) != n) {
    stop_mortmix("`what` must be one string for each file (", n, "), not ", describe(what), ".")
  }
  for (one in what[!is.na(what)]) {
    check_choice(one, "what", names(hmd_kinds)[-1L])
  }
  as.character(what)
}

read_hmd_file <- function(file, what, sex) {
  found <- hmd_grid(read_lines(file), file)
  grid <- found$grid
  header <- found$header
  title <- read_hmd_title(found$title)
  by_sex <- which(header %in% sex_names)
  values <- if (length(by_sex)) by_sex else which(header %in% value_columns)
  kind <- settle_hmd_kind(title$kind, what, length(by_sex) > 0L, file)
  grid <- drop_hmd_notes(grid, match("year", header), values)
  check_field_counts(grid, length(header))

  keys <- hmd_keys(grid, header, values)
  check_distinct_rows(grid, keys[!names(keys) %in% c("width", "open")])
  numbers <- grid_numbers(grid, values)
  if (length(by_sex)) {
    table <- lapply(keys, rep, length(by_sex))
    sexes <- list(sex = rep(header[by_sex], each = nrow(numbers)))
    table <- append(table, sexes, length(key_columns(keys)))
    table[[kind]] <- as.vector(numbers)
    table <- list2DF(table)
  } else {
    table <- list2DF(keys)
    for (name in intersect(value_columns, header)) {
      table[[name]] <- numbers[, match(name, header[values])]
    }
    if (!is.na(title$sex) && !"sex" %in% header) {
      table <- apply_sex(table, title$sex, file)
    }
  }
  span <- if (is.null(keys[["year_end"]])) 1L else max(keys$year_end - keys[["year"]]) + 1L
  facts <- c(country = title$country, type = title$type, "the years in a group" = span)
  list(table = apply_sex(table, sex, file), file = file, facts = facts)
}

settle_hmd_kind <- function(stated, what, by_sex, file) {
  if (!by_sex) {
    stated <- "life_table"
  } else if (identical(stated, "life_table")) {
    stated <- NA
  }
  if (!is.na(what) && !is.na(stated) && what != stated) {
    stop_file(
      file, NULL, "`what` is \"", what, "\", but the file says that it holds ",
      if (by_sex) paste0("\"", stated, "\"") else "a life table",
      ". Leave `what` out, or check the file."
    )
  }
  stats::na.omit(c(stated, what, "value"))[1L]
}

# Notes have neither a year nor values, and lie outside the table or start with "#".
drop_hmd_notes <- function(grid, year, values) {
  if (ncol(grid$cells) < max(year, values)) {
    stop_file(grid$file, NULL, "it has no complete rows under its header. Download it again.")
  }
  cut_short <- grid$count == 1L & is_number_text(grid$cells[, 1L])
  data <- cut_short | !is.na(try_years(grid$cells[, year])$year)
  data[!data] <- count_numbers(grid_rows(grid, !data), values) > length(values) / 2
  total <- is_total_row(grid, year)
  data <- data & !total
  if (!any(data)) {
    stop_file(grid$file, NULL, "it has no complete rows under its header. Download it again.")
  }
  inside <- cumsum(data) > 0L & seq_along(data) <= max(which(data))
  grid_rows(grid, data | (inside & !total & !startsWith(grid$cells[, 1L], "#")))
}

hmd_keys <- function(grid, header, values) {
  keys <- grid_years(grid, match("year", header))
  for (column in setdiff(which(!header %in% c("year", "age", "sex", "")), values)) {
    keys[[header[column]]] <- as_key(grid$cells[, column])
  }
  if ("sex" %in% header) {
    keys[["sex"]] <- grid_sexes(grid, match("sex", header))
  }
  if ("age" %in% header) {
    ages <- grid_ages(grid, match("age", header))
    check_class_count(grid$file, length(unique(ages$age)))
    # The HMD labels every class that is wider than a year.
    ages$width[is.na(ages$width)] <- 1
    keys <- c(keys, ages, list(open = ages$width == Inf))
  }
  keys
}
