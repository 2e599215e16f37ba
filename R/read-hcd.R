#' Read files of the Human Cause-of-Death Database
#'
#' Reads the deaths or the death rates by cause that you have downloaded from
#' the Human Cause-of-Death Database, where each age class is a column (`d0`,
#' `d1`, `d5`, ..., or `m0`, `m1`, `m5`, ...).
#'
#' The files give several overlapping open classes. Each row's `agf` says which
#' is the finest that it has (85+, 90+, 95+ or 100+), and only that one is kept.
#' The column of totals over all ages is left out.
#'
#' A file of deaths and a file of rates are joined by year, sex, cause and age.
#' Rows that only one has are kept, with `NA` in the column of the other. Files
#' of different countries or lists of causes are refused.
#'
#' @inheritSection read_hmd Limits
#' @param file Character vector, the paths of one or more local files.
#' @return A data frame, sorted by its keys and age, with the columns
#'   * `year`: integer.
#'   * `sex`: `"female"`, `"male"` or `"total"`.
#'   * `cause`: integer, where 0 is all causes together. The numbers differ
#'     between lists and releases.
#'   * `age`, `width`, `open`: the integer lower limit of the class, its width
#'     (`Inf` if it is open), and whether it is open.
#'   * `deaths`, or `mx`, or both. Rates are per person-year, not per million as
#'     in the file. A dot becomes `NA`.
#'
#'   If a file has several countries or lists, `country` or `list` comes first.
#' @family readers
#' @export
#' @examples
#' # Invented deaths, in fewer age classes than the real files have
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "country,year,sex,list,agf,cause,total,d0,d40,d85p,d85,d90p",
#'   "XXX,2000,1,short,2,0,100,10,50,40,25,15",
#'   "XXX,2000,1,short,2,1,30,2,18,10,7,3"
#' ), file)
#' read_hcd(file)
#' unlink(file)
read_hcd <- function(file) {
  join_tables(lapply(check_files(file), read_hcd_file))
}

hcd_open_ages <- c(85L, 90L, 95L, 100L)

read_hcd_file <- function(file) {
  grid <- text_grid(read_lines(file), file)
  top <- utils::head(grid$cells, max_title_rows)
  top <- array(fold_text(top), dim(top))
  at <- which(rowSums(top == "agf") > 0L)[1L]
  header <- if (!is.na(at)) top[at, seq_len(max(which(nzchar(top[at, ]))))] else character()
  values <- grep("^[dm][0-9]{1,3}p?$", header)
  kind <- unique(substr(header[values], 1L, 1L))
  if (!all(c("year", "sex", "cause") %in% header) || length(kind) != 1L ||
        anyDuplicated(header[nzchar(header)])) {
    stop_file(
      file, NULL, "it is no table of the Human Cause-of-Death Database, whose header has year, ",
      "sex, agf, cause, and either d0, d1, ... or m0, m1, ..., once each. Download it again."
    )
  }
  grid <- grid_rows(grid, -seq_len(at))
  if (length(grid$line) == 0L) {
    stop_file(file, NULL, "it has no rows under its header. Download it again.")
  }
  check_field_counts(grid, length(header))

  origin <- lapply(c(country = "country", list = "list"), function(name) {
    if (name %in% header) grid$cells[, match(name, header)] else NA_character_
  })
  several <- lengths(lapply(origin, unique)) > 1L
  keys <- c(
    origin[several], grid_years(grid, match("year", header)),
    list(
      sex = grid_sexes(grid, match("sex", header), c("male", "female", "total")),
      cause = hcd_codes(grid, match("cause", header), 0:9999, "the number of a cause")
    )
  )
  check_distinct_rows(grid, keys)
  agf <- hcd_codes(grid, match("agf", header), 1:4, "an age format (1, 2, 3 or 4)")
  cells <- hcd_cells(grid, header[values], hcd_open_ages[agf])
  numbers <- grid_numbers(grid, values)[cbind(cells$row, cells$column)]
  table <- cbind(take_rows(keys, cells$row), cells[age_columns])
  if (kind == "d") table$deaths <- numbers else table$mx <- numbers / 1e6
  list(table = table, file = file, facts = vapply(origin[!several], `[`, "", 1L))
}

hcd_codes <- function(grid, column, allowed, meaning) {
  text <- sub("^0+(?=[0-9])", "", drop_zero_decimals(grid$cells[, column]), perl = TRUE)
  code <- allowed[match(text, allowed)]
  if (anyNA(code)) {
    stop_cell(grid, which(is.na(code))[1L], column, "is not ", meaning, ". Correct it.")
  }
  code
}

#' The cells to keep: in each row, the open class and the closed ones below it
#' @param labels Character, the names of the columns of values.
#' @param open_age Integer, where each row's open class starts.
#' @noRd
hcd_cells <- function(grid, labels, open_age) {
  age <- as.integer(gsub("[dmp]", "", labels))
  open <- endsWith(labels, "p")
  pieces <- lapply(unique(open_age), function(last) {
    rows <- which(open_age == last)
    if (!any(open & age == last)) {
      stop_file(
        grid$file, grid$line[rows[1L]], "agf says that the open class is ", last,
        "+, but there is no column for it. Download the file again."
      )
    }
    columns <- which(ifelse(open, age == last, age < last))
    columns <- columns[order(age[columns])]
    classes <- list(
      column = columns, age = age[columns], width = diff(c(age[columns], Inf)), open = open[columns]
    )
    list2DF(c(list(row = rep(rows, each = length(columns))), lapply(classes, rep, length(rows))))
  })
  do.call(rbind, pieces)
}
