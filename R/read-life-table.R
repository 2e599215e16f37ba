#' Read a life table as a statistical office publishes it
#'
#' Reads delimited text or an xlsx workbook. It finds the header under any
#' title, skips footnotes and totals over all ages, and works out the separator,
#' the decimal and thousands marks, the encoding, and whether probabilities are
#' per 1,000. What the file does not settle gets an error that names the
#' argument to give.
#'
#' @section Layouts:
#' Columns are recognised by their symbols (`qx`, `nMx`, `l(x)`) or by the usual
#' headings in English, Italian, French, Spanish and German. Tables may be
#' stacked, with columns or captions for year and sex; side by side under a
#' caption for each sex; or wide, with a column for each period or sex, as in
#' the United Nations' World Population Prospects. A title gives the sex and
#' the year if it names just one of each.
#'
#' Other columns are kept under their headings, except for columns of numbers
#' between tables that lie side by side. A row that the file has twice is kept
#' twice, with a warning.
#'
#' @section The last class:
#' It is open if its label says so (`100+`, `100 and over`). With a bare label
#' (`100`) it is open if everyone in it dies (`qx` is 1, or `dx` equals `lx`)
#' and closed if some survive. Where the file cannot show that, it is open in a
#' table of `dx` or `lx`, and in an abridged table that reaches age 80. Otherwise
#' `open` and `width` are `NA`, and the fits treat the class as they do in any
#' data frame: see [fit_mixture()] and [fit_law()].
#'
#' @inheritSection read_hmd Limits
#' @param file String, the path of a local file. Workbooks need the package
#'   readxl.
#' @param sex `NULL`, or one of the strings `"female"`, `"male"` and `"total"`:
#'   the sex to keep, or the sex of a table that does not state it.
#' @param sheet `NULL`, or the name (a string) or position (a number) of a
#'   sheet. Needed if several sheets hold tables.
#' @param columns `NULL`, or a named vector or list of headings (strings) or
#'   positions (numbers), for columns that are not recognised, as in
#'   `c(age = "Leeftijd", qx = "Sterftekans")`. The names may be `age`, `year`,
#'   `sex`, `cause`, and those of the columns of values below.
#' @param what `NULL`, or a string such as `"mx"`: what the columns hold if they
#'   are headed only by periods or sexes. One of the columns of values below.
#' @param per `NULL`, or a positive number: how many people `qx` and `mx` refer
#'   to in the file, such as 1000. By default it is taken from their headings,
#'   or else from `dx` and `lx`.
#' @param decimal `NULL`, or the decimal mark, `"."` or `","`. By default it is
#'   told from the numbers.
#' @param encoding `NULL`, or a string from [iconvlist()]. By default UTF-8 and
#'   UTF-16 are detected, and anything else is read as Windows-1252, with a
#'   warning if that affects text in the result.
#'
#' @return A data frame, sorted by age within each table, with those of these
#'   columns that the file has:
#'   * `year` and, for periods, `year_end`: integers, as the file writes them.
#'   * `sex` (`"female"`, `"male"` or `"total"`), `cause`, and other keys.
#'   * `age`, `width`, `open`: the integer lower limit of the class, its width
#'     (`Inf` if it is open), and whether it is open.
#'   * The values `deaths`, `exposure`, `births`, `population`, `mx`, `qx`, `ax`,
#'     `lx`, `dx`, `Lx`, `Tx` and `ex`, with `mx` and `qx` per person. Empty
#'     cells, dots and dashes become `NA`.
#' @family readers
#' @export
#' @examples
#' # An invented table with a title, a footnote and probabilities per 1,000
#' file <- system.file("extdata", "invented-life-table.csv", package = "mortmix")
#' writeLines(head(readLines(file)))
#' head(read_life_table(file))
read_life_table <- function(file, sex = NULL, sheet = NULL, columns = NULL, what = NULL,
                            per = NULL, decimal = NULL, encoding = NULL) {
  file <- check_files(check_string(file, "file"))
  if (!is.null(sex)) sex <- check_sex(sex)
  if (!is.null(what)) check_choice(what, "what", value_columns)
  if (!is.null(per)) per <- check_number(per, "per", above = 0)
  if (!is.null(decimal)) check_choice(decimal, "decimal", c(".", ","))
  if (!is.null(encoding)) check_encoding(encoding)
  columns <- check_columns(columns)

  grid <- life_table_grid(file, sheet, encoding, columns[["age"]])
  layout <- find_header(grid, columns[["age"]])
  if (is.null(layout)) {
    stop_file(
      file, NULL, "no table was found: no column of ages has a heading like \"Age\" and numbers ",
      "beside it. Name it by its heading or position, as in `columns = c(age = 1)`."
    )
  }
  plan <- plan_columns(grid, layout, columns, what)
  table <- settle_classes(stack_tables(grid, layout, plan, per, decimal), file)
  if (isTRUE(grid$guessed)) {
    warn_of_encoding(table, file)
  }
  apply_sex(table, sex, file)
}

check_columns <- function(columns) {
  if (is.null(columns)) {
    return(list())
  }
  if (!is.vector(columns) || is.null(names(columns)) || anyDuplicated(names(columns))) {
    stop_mortmix(
      "`columns` must have a different name for each element, as in `c(age = 1, qx = 3)`, not be ",
      describe(columns), "."
    )
  }
  for (name in names(columns)) {
    check_choice(name, "names(columns)", c("age", "year", "sex", "cause", value_columns))
    check <- if (is.numeric(columns[[name]])) check_count else check_string
    check(columns[[name]], paste0("columns[[\"", name, "\"]]"))
  }
  as.list(columns)
}

life_table_grid <- function(file, sheet, encoding, age) {
  if (is_workbook(file)) {
    sheet <- choose_sheet(file, sheet, age)
    return(c(sheet_grid(file, sheet), list(sheet = sheet)))
  }
  if (starts_with_bytes(read_bytes(file, 4L), 0xd0, 0xcf, 0x11, 0xe0)) {
    stop_file(file, NULL, "it is an xls or a protected workbook. Save it as plain xlsx or CSV.")
  }
  if (!is.null(sheet)) {
    stop_file(file, NULL, "it is text and has no sheets. Leave `sheet` out.")
  }
  lines <- read_lines(file, encoding)
  c(text_grid(as.vector(lines), file), list(guessed = attr(lines, "guessed")))
}

choose_sheet <- function(file, sheet, age) {
  sheets <- workbook_sheets(file)
  if (is.numeric(sheet)) {
    return(sheets[check_count(sheet, "sheet", most = length(sheets))])
  }
  listing <- function(sheets) enumerate(quote_text(sheets), most = 12L)
  if (!is.null(sheet)) {
    at <- match(as_utf8(check_string(sheet, "sheet")), sheets)
    if (is.na(at)) {
      stop_file(
        file, NULL, "it has no sheet ", quote_text(sheet), ". Choose from ", listing(sheets), "."
      )
    }
    return(sheets[at])
  }
  found <- character()
  for (name in sheets) {
    if (!is.null(find_header(sheet_grid(file, name, max_title_rows), age))) {
      found <- c(found, name)
    }
    if (length(found) > 1L) {
      # The later sheets are offered unread, as reading them all takes long.
      offered <- listing(c(found, sheets[-seq_len(match(name, sheets))]))
      stop_file(file, NULL, "several sheets hold tables. Choose with `sheet` from ", offered, ".")
    }
  }
  c(found, sheets)[1L]
}

warn_of_encoding <- function(table, file) {
  text <- unlist(lapply(Filter(is.character, table), unique), use.names = FALSE)
  text <- text[grepl("[^ -~]", text, perl = TRUE, useBytes = TRUE)]
  if (length(text)) {
    warn_mortmix(
      file_place(file), "it is not UTF-8, and was read as Windows-1252. Check ",
      quote_text(text[1L]), ", and give `encoding` to settle it."
    )
  }
}
