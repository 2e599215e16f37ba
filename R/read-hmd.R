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
#' has are kept, with `NA` in the columns of the others. Files of one country are
#' refused if they differ in type (period or cohort) or in the grouping of ages
#' or years, or if two give the same column for the same rows. A file without a
#' title is taken to be of the same country and type as the others.
#'
#' Files of several countries are stacked behind the key `country`, unless they
#' have no column of values in common.
#'
#' @section Archives:
#' Files may be compressed (gz) or lie in a zip archive, such as the
#' HMD's bundles. All tables of an archive are read, unless `pattern` picks some.
#' Where they differ in type or in grouping, `type` and `grouping` are keys.
#' Nothing is unpacked to disk under its own name.
#'
#' @section Populations and Lexis triangles:
#' A life table needs deaths and exposure by year and age. With
#' `exposure = TRUE`, the two triangles of each age are summed, and populations on
#' 1 January become `exposure`: the mean of those at the start and at the end of
#' the year, both on that year's territory. The HMD's own exposures also allow for
#' the timing of births and deaths within the year, so prefer them if you have them.
#'
#' @section Limits:
#' Once unpacked, a file may hold up to 100 MB, 5 million rows, 2,500 columns and
#' 30 million cells, a line up to 50,000 bytes, and a table up to 2,000 age
#' classes. The header must lie in the first 200 rows. Up to 1,000 files and
#' 250 MB are read from one archive.
#'
#' @param file Character vector, the paths of one or more local files.
#' @param what `NULL`, or a character vector with one element for each file:
#'   what a table without a title holds. One of `"deaths"`, `"exposure"`,
#'   `"mx"`, `"population"`, `"births"` and `"ex"`, or `NA` to go by the file.
#' @param sex `NULL`, or one of the strings `"female"`, `"male"` and `"total"`:
#'   the sex to keep, or the sex of a life table without a title.
#' @param pattern `NULL`, or a regular expression (a string): which files of a
#'   zip archive to read, by their names in it, as in `"Deaths_1x1"`.
#' @param exposure Flag: whether to turn Lexis triangles and populations into
#'   deaths and exposure by year and age.
#'
#' @return A data frame with a row for each year, sex and age, sorted by them,
#'   and those of these columns that apply:
#'   * `country`: if there are several, the code that starts the files' names
#'     (`"SWE"`), or else the name in their titles.
#'   * `grouping`: if an archive has several, `"1x1"`, `"5x1"` and so on.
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
