#' Read files of the Human Mortality Database
#'
#' Reads the tables that you have downloaded from the Human Mortality Database (HMD), or from a
#' database with the same format: life tables, deaths, exposures, death rates, population, births
#' and life expectancy. They may be by period, cohort or Lexis triangle, in any grouping of ages and
#' years.
#'
#' The title and the header tell what a file holds; its name does not matter. If the title has been
#' removed, give `what` or, for a life table, `sex`. You can also read a file that a spreadsheet has
#' saved again as text. Added notes and totals are skipped.
#'
#' @section Several files:
#' Files of one country are joined by year, sex and age: deaths with exposures, for example, or the
#' life tables of women and men. Rows that only one file has are kept, with `NA` in the other
#' columns. The files must have the same type (period or cohort) and the same grouping, and no two
#' may give the same value. A file without a title is assumed to match the others.
#'
#' Files of several countries are stacked, if they have a column of values in common.
#'
#' Files may be compressed (gz or zip). All tables of a zip archive are read, unless `pattern`
#' selects some. They may differ in type and grouping.
#'
#' @section Populations and Lexis triangles:
#' A life table needs deaths and exposures by year and age. With `exposure = TRUE`, the two Lexis
#' triangles of each age are summed. Populations on 1 January become `exposure`: the mean of those
#' at the start and the end of the year, on that year's territory. Prefer the HMD's own exposures if
#' you have them, because they also allow for the timing of births and deaths within the year.
#'
#' @section Limits:
#' An unpacked file may have up to 100 MB, 5 million rows, 2,500 columns, 30 million cells and
#' 50,000 bytes in a line. A table may have up to 2,000 age classes. The header must be in the first
#' 200 rows. Up to 1,000 files and 250 MB are read from one archive.
#'
#' @param file Character vector, the paths of local files.
#' @param what `NULL`, or a character vector that says what each file without a title holds:
#'   `"deaths"`, `"exposure"`, `"mx"`, `"population"`, `"births"` or `"ex"`. Give `NA` for a file
#'   that has a title.
#' @param sex `NULL`, `"female"`, `"male"` or `"total"`: the sex to keep, or the sex of a life table
#'   without a title.
#' @param pattern `NULL`, or a regular expression that selects files of a zip archive by name, such
#'   as `"Deaths_1x1"`.
#' @param exposure `TRUE` to turn Lexis triangles and populations into deaths and exposures by year
#'   and age.
#'
#' @return A data frame with a row for each year, sex and age, sorted by them. It has those of these
#'   columns that apply:
#'   * `country`, if there are several: the code that starts the file's name (`"SWE"`), or else the
#'     name in its title.
#'   * `grouping`, if an archive has several: `"1x1"`, `"5x1"` and so on.
#'   * `year`: an integer. In cohort tables it is the year of birth.
#'   * `year_end`: the last year of a period, whose first is `year`.
#'   * `territory`, if it changes: `"before"` for a year written `1914-`, `"after"` for `1914+`,
#'     and otherwise `"unchanged"`.
#'   * `cohort`: the year of birth of a Lexis triangle.
#'   * Other keys of the file, such as `PopName`.
#'   * `sex`: `"female"`, `"male"` or `"total"`.
#'   * `type`: `"period"` or `"cohort"`, if the title says which.
#'   * `age`, `width`, `open`: the lower limit of the age class, its width (`Inf` if it is open),
#'     and whether it is open.
#'   * `deaths`, `exposure`, `births`, `population`, or the life table's `mx`, `qx`, `ax`, `lx`,
#'     `dx`, `Lx`, `Tx` and `ex`. The column is called `value` if neither a title nor `what` names
#'     it. A dot becomes `NA`.
#' @family readers
#' @export
#' @examples
#' # An invented table in the HMD's format
#' file <- system.file("extdata", "invented-deaths-5x1.txt", package = "mortmix")
#' head(read_hmd(file))
#' tail(read_hmd(file, sex = "male"))
read_hmd <- function(file, what = NULL, sex = NULL, pattern = NULL, exposure = FALSE) {
  file <- check_files(file)
  what <- check_hmd_what(what, length(file))
  if (!is.null(sex)) sex <- check_sex(sex)
  check_flag(exposure, "exposure")
  sources <- file_sources(file, pattern)
  parts <- read_sources(sources, function(source) read_hmd_file(source, what[source$given], sex))
  if (exposure) parts <- lapply(parts, as_yearly_counts)
  if (length(parts) == 1L) {
    return(join_hmd_parts(select_sex(parts, sex)))
  }
  for (part in parts) {
    if ("value" %in% names(part$table)) {
      stop_file(
        part$source$file, NULL, "no title says what it holds, so it cannot be joined. ",
        "Say it for each file, as in `what = c(\"deaths\", \"exposure\")`."
      )
    }
  }
  bundled <- any(vapply(sources, `[[`, NA, "member"))
  by <- c("country", if (bundled) c("grouping", "type"))
  table <- combine_parts(with_country_codes(select_sex(parts, sex)), by, join_hmd_parts)
  # As a key, `type` has taken the place of the column.
  table[names(table) != "type.1"]
}

check_hmd_what <- function(what, n) {
  what <- what %||% rep(NA, n)
  if (!is.atomic(what) || length(what) != n) {
    stop_mortmix("`what` must be one string for each file (", n, "), not ", describe(what), ".")
  }
  for (one in what[!is.na(what)]) {
    check_choice(one, "what", names(hmd_kinds)[-1L])
  }
  as.character(what)
}

# A bundle has a file for each sex, and those of the others are passed over.
select_sex <- function(parts, sex) {
  if (is.null(sex)) {
    return(parts)
  }
  other <- vapply(parts, FUN.VALUE = NA, function(part) {
    part$source$member && !sex %in% (part$table[["sex"]] %||% sex)
  })
  lapply(parts[!other | all(other)], function(part) {
    part$table <- apply_sex(part$table, sex, part$source$file)
    part
  })
}

join_hmd_parts <- function(parts) {
  table <- join_tables(parts)
  type <- setdiff(part_facts(parts, "type"), NA)
  if (length(type) == 0L) {
    return(table)
  }
  type <- list(type = rep.int(type[1L], nrow(table)))
  new_data_frame(append(unclass(table), type, length(key_columns(table))))
}

# The HMD starts a file's name with the code of its country, which is also the key of its
# cause-of-death files. Codes are used if they group the files just as their titles do.
with_country_codes <- function(parts) {
  country <- fold_text(part_facts(parts, "country"))
  names <- last_part(source_names(lapply(parts, `[[`, "source")))
  code <- sub("^([A-Z]{3}[A-Z_]{0,4})[.].*[.].*|.*", "\\1", names, perl = TRUE)
  titled <- !is.na(country)
  if (length(unique(country[titled])) < 2L || !all(nzchar(code)) ||
        !identical(key_ids(list(code[titled])), key_ids(list(country[titled])))) {
    return(parts)
  }
  Map(function(part, code) `[[<-`(part, "facts", replace(part$facts, "country", code)), parts, code)
}
