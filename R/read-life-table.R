#' Read a life table, or deaths and population, from a statistical office
#'
#' Reads a table as you downloaded it: text (CSV), PC-Axis or Excel (xlsx, xls), also in a gz or
#' zip file. It can join deaths with population, which gives exposures. It finds the header,
#' separator, decimal mark and encoding. If the file is ambiguous, an error names the argument to
#' give. `vignette("your-own-data")` shows the steps.
#'
#' @section Layouts:
#' Columns are recognised by their symbols (`qx`, `nMx`, `l(x)`), by Eurostat's codes, or by their
#' usual headings in English, French, German, Italian, Spanish, Portuguese, Dutch, Japanese and
#' the Scandinavian languages.
#' * The header may have several rows, and footnotes may follow the table.
#' * Tables may be stacked or side by side. A key, such as the year, may stand only in the first
#'   row of its block.
#' * Periods, sexes or ages may have a column each, as in `deaths_0`.
#' * One column may name the indicator of each row.
#'
#' The sex, the year and the kind of values may come from the title. Sexes coded 1, 2 and 3 are read
#' as male, female and total, with a warning unless women then outlive men. Flags (`0.0063 p`) are
#' dropped. Commutation columns such as D(x) get `"actuarial"` before their headings.
#'
#' @section Missing and unused values:
#' Empty cells, dots and dashes become `NA`. So do suppressed counts (`<5`, `1-4`, `5 or fewer`,
#' `x`), and you are told how many there are. To use them, see `suppressed` in [pooling].
#'
#' The two Lexis triangles of an age are summed. Totals that equal the sum of their parts are left
#' out. A message of class `mortmix_note` names any other numbers that are not used. Counts of
#' unknown age (or age 999) are left out with a warning.
#'
#' You also get a warning if a row is repeated, if columns contradict each other, or if life
#' expectancy is impossible.
#'
#' @section Joining deaths and population:
#' Give `what = c("deaths", "population")` or `c("deaths", "exposure")`, in the order of the files.
#' Each kind may come in several files. The result has `deaths` and `exposure`.
#' * Exposure is the mid-year population, or the mean of the populations at both ends of the year.
#'   It is summed over the years of a period.
#' * Keys are matched by their headings or labels. If only one file has a key, its total is used,
#'   or else its parts are summed with a warning. Causes of death are kept, each with the whole
#'   exposure. The join is refused if both files have other unmatched keys.
#' * Ages are summed to the classes that both files allow. Both files must define age in the same
#'   way, preferably as completed years.
#' * Counts in thousands are detected from the title or the death rates.
#' * Rows without a match are left out and reported. Inside a table, an age that one file lacks
#'   gets `NA`.
#'
#' @section The last age class:
#' The last class is open if its label says so (`100+`). With a plain label (`100`), it is open if
#' everyone in it dies, and closed if some survive. If the file does not show this, the class is
#' open in a table of `dx` or `lx`, and in an abridged table that reaches age 80. Otherwise `open`
#' and `width` are `NA`: see [fit_mixture()] and [fit_law()] for how fits treat it. Eurostat's
#' `Y_OPEN` starts where the other ages of its table end.
#'
#' @inheritSection read_hmd Limits
#' @param file Character vector, the paths of local files. Excel files need the package readxl.
#' @param sex `NULL`, `"female"`, `"male"` or `"total"`: the sex to keep, or the sex of a table
#'   that does not state it. It is ignored, with a warning, if an unrecognised key may hold the
#'   sexes.
#' @param sheet `NULL`, the names or positions of sheets, or `TRUE` for all that hold tables. You
#'   must give it if several do. In a join, it may have one element for each file.
#' @param columns `NULL`, or a named vector or list of headings or positions, for columns that are
#'   not recognised, as in `c(age = "Leeftijd", qx = 3)`. The names may be `age`, `year`, `sex`,
#'   `cause`, and those of the values listed below.
#' @param what `NULL`, or a string such as `"mx"`: which of the values listed below the table holds,
#'   if the file does not say. In a join, give one for each file.
#' @param per `NULL`, or a positive number, the unit in the file: 1000 if `qx` and `mx` are per
#'   1,000 people, or if its only kind of counts is in thousands. By default it is found from the
#'   headings or the other columns. In a join, give one number for the population, or one for each
#'   file.
#' @param decimal `NULL` to detect the decimal mark, or `"."` or `","`.
#' @param encoding `NULL`, or a string from [iconvlist()]. By default, text that is not UTF-8 or
#'   UTF-16 is read as Windows-1252, with a warning if that affects the result.
#' @param labels `NULL`, or a named character vector that translates labels or headings, as in
#'   `c("Newborn" = "0", "Total" = NA)`. `NA` leaves out the row or column. A name must match a
#'   whole cell. A name that is a number matches only codes and headings, never values.
#' @param population_at `NULL`, or when in the year people were counted: `"start"` (1 January),
#'   `"middle"` or `"end"` (31 December). The default is what the file says, or else the middle,
#'   with a warning. If one file has deaths and population, give it to get `exposure`.
#' @inheritParams read_hmd
#'
#' @return A data frame, sorted by age within each table. It has those of these columns that apply:
#'   * `file`, `sheet`: their names, if you read several.
#'   * `year` and, for periods, `year_end`: integers.
#'   * `sex` (`"female"`, `"male"` or `"total"`), `cause`, and other keys.
#'   * `age`, `width`, `open`: the lower limit of the age class, its width (`Inf` if it is open),
#'     and whether it is open.
#'   * The values `deaths`, `exposure`, `births`, `population`, `mx`, `qx`, `ax`, `lx`, `dx`, `Lx`,
#'     `Tx` and `ex`. `mx` and `qx` are per person.
#'   * Other columns, under their own headings. Of tables side by side, only those of text are kept.
#' @family readers
#' @export
#' @examples
#' # An invented table with a title, a footnote and probabilities per 1,000
#' file <- system.file("extdata", "invented-life-table.csv", package = "mortmix")
#' writeLines(head(readLines(file)))
#' head(read_life_table(file))
#'
#' # Deaths, and the population on 31 December
#' files <- c("invented-deaths.csv", "invented-population.csv")
#' counts <- read_life_table(
#'   system.file("extdata", files, package = "mortmix"),
#'   what = c("deaths", "population"), labels = c("Newborn" = "0")
#' )
#' head(counts)
read_life_table <- function(file, sex = NULL, sheet = NULL, columns = NULL, what = NULL,
                            per = NULL, decimal = NULL, encoding = NULL, pattern = NULL,
                            labels = NULL, population_at = NULL) {
  file <- check_files(file)
  if (length(sex) > 1L && length(file) > 1L) {
    stop_mortmix(
      "`sex` must be one string for all the files. Read each sex in a call of its own, and join ",
      "the results with `rbind()`."
    )
  }
  if (!is.null(sex)) sex <- check_sex(sex)
  if (!is.null(decimal)) check_choice(decimal, "decimal", c(".", ","))
  if (!is.null(encoding)) check_encoding(encoding)
  if (!is.null(population_at)) check_choice(population_at, "population_at", population_dates)
  labels <- check_labels(labels)
  requests <- file_requests(length(file), what, sheet, per, check_columns(columns))
  common <- list(sex = sex, decimal = decimal, encoding = encoding, labels = labels)
  parts <- read_sources(file_sources(file, pattern), function(source) {
    read_source(source, c(requests[[source$given]], common))
  })
  parts <- unlist(parts, recursive = FALSE)
  warn_of_unused_labels(labels, unlist(lapply(parts, `[[`, "relabelled")))
  reached <- Find(function(part) part$age_reached, parts)
  if (!is.null(reached)) warn_of_age_reached(reached$file)
  if (length(unique(what)) > 1L || !is.null(population_at)) {
    return(join_parts(parts, sex, population_at, what))
  }
  note_if_joinable(parts, length(file))
  stack_parts(parts, sex)
}

stack_parts <- function(parts, sex) {
  file <- parts[[1L]]$file
  table <- stack_keyed(lapply(parts, `[[`, "table"), origin_keys(parts))
  if (is.null(sex) || may_hold_sexes(table, file)) table else apply_sex(table, sex, file)
}

#' The arguments that may differ between files
#' @param count Number of files.
#' @return A list for each file, of `what`, `sheet`, `per` and `columns`.
#' @noRd
file_requests <- function(count, what, sheet, per, columns) {
  for_each <- function(x, name) {
    if (length(x) > 1L) check_length(x, name, count, "`file` has length")
    rep_len(if (length(x) > 1L) as.list(x) else list(x), count)
  }
  whats <- for_each(what, "what")
  for (own in if (!is.null(what)) whats) check_choice(own, "what", value_columns)
  joined <- length(unique(what)) > 1L
  if (joined && !any(vapply(people_columns, function(x) setequal(what, c("deaths", x)), NA))) {
    stop_mortmix(
      "`what` can join \"deaths\" with \"population\" or with \"exposure\", but it has ",
      enumerate(unique(what), "\""), ". Read other files one at a time."
    )
  }
  own_sheets <- is.list(sheet) || joined && length(sheet) == count
  if (own_sheets) check_length(sheet, "sheet", count, "`file` has length")
  Map(whats, for_each(per, "per"), seq_len(count), f = function(what, per_file, i) {
    own <- if (own_sheets) sheet[[i]] else sheet
    if (own_sheets && identical(is.na(own), TRUE)) own <- NULL
    check_sheet(own)
    # One unit for two files is that of the people.
    unsaid <- if (length(per) > 1L) is.na(per_file) else joined && what == "deaths"
    list(
      what = what, sheet = own, joined = joined,
      per = if (!is.null(per) && !unsaid) check_number(per_file, "per", above = 0),
      columns = columns[!joined | !names(columns) %in% setdiff(value_columns, what)]
    )
  })
}

check_columns <- function(columns) {
  named <- is.vector(columns) && !is.null(names(columns)) && !anyDuplicated(names(columns))
  if (!named && !is.null(columns)) {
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

# A list for each table's sheet or file: the `table`, and where it comes from.
read_source <- function(source, request) {
  bytes <- source$bytes()
  age <- request$columns[["age"]]
  read <- function(grid) {
    found <- find_table(grid, age, request$labels)
    if (is.null(found) && !source$member) {
      stop_file(
        grid$file, NULL, "no table was found: no column of ages has a heading like \"Age\" and ",
        "numbers beside it. ", age_advice(grid)
      )
    }
    if (!is.null(found)) read_grid(found$grid, found$layout, source, request)
  }
  if (container_kind(bytes) %in% c("zip", "xls")) {
    path <- tempfile()
    on.exit(unlink(path))
    book <- open_workbook(source, bytes, path)
    holds_table <- function(grid) !is.null(find_table(grid, age, request$labels))
    sheets <- choose_sheets(book, request$sheet, holds_table)
    return(Filter(length, lapply(sheets, function(sheet) {
      grid <- sheet_grid(book, sheet)
      if (length(sheets) > 1L) grid$file <- paste0(as_utf8(grid$file), "\", sheet \"", sheet)
      read(grid)
    })))
  }
  if (!is.null(request$sheet) && !isTRUE(request$sheet) && !request$joined) {
    stop_file(source$file, NULL, "it is text and has no sheets. Leave `sheet` out.")
  }
  text <- read_text(source, request$encoding, bytes)
  refuse_markup(text, bytes)
  part <- read(if (is_pc_axis(text)) pc_axis_grid(text) else text_grid(text))
  if (text$guessed) warn_of_encoding(part$table, source$file)
  if (!is.null(part)) list(part)
}

# The `grid` in its usual shape, and its `layout`; `NULL` if it holds no table.
find_table <- function(grid, age, labels = NULL) {
  if (length(grid$row) == 0L) {
    return(NULL)
  }
  grid <- rename_words(split_key_column(drop_column_numbers(grid)), labels)
  if (is.null(age)) grid <- turn_ages(grid)
  layout <- find_header(grid, age)
  if (is.null(layout)) {
    return(NULL)
  }
  grid <- fill_blocks(grid, layout)
  if (anyNA(labels) || any(is_number_text(as.character(names(labels))))) {
    grid <- apply_placed_labels(grid, layout, labels)
    layout <- if (length(grid$row)) find_header(grid, age)
    if (is.null(layout)) stop_file(grid$file, NULL, "`labels` leaves no table. Leave out less.")
  }
  list(grid = grid, layout = layout)
}

read_grid <- function(grid, layout, source, request) {
  plan <- plan_columns(grid, layout, request$columns, request$what)
  stacked <- stack_tables(grid, layout, plan, request$per, request$decimal)
  stacked <- sum_stacked_triangles(stacked, grid$file)
  for (heading in intersect(grid[["ambiguous"]], names(stacked$others))) {
    note_file(
      grid$file, quote_text(heading), " is taken as a key. If it is the first age class, say ",
      "which in `labels`."
    )
  }
  read <- rescale_risks(settle_classes(stacked, grid$file), stacked$scaled, request$per, grid$file)
  sexes <- grid_labels(grid, which(plan$name %in% "sex"))$labels
  check_reading(read, any(drop_zero_decimals(sexes) %in% names(sex_codes)), grid$file)
  if (!is.null(request$sex) && is.null(read$table[["sex"]])) check_relabelling(request$sex, source)
  years <- grid_labels(grid, which(plan$name %in% "year"))$labels
  words <- grep("^[0-9]*[.,]?[0-9]*$", c(layout$cells, years), value = TRUE, invert = TRUE)
  c(rescale_counts(read$table, plan, layout$title_text, request$per, grid$file), list(
    file = source$file, name = source$name, sheet = grid[["sheet"]], what = request$what,
    relabelled = grid[["relabelled"]],
    age_reached = any(has_words(fold_text(words), "age_reached")),
    counted_at = stated_date(if (any(people_columns %in% names(read$table))) words)
  ))
}

# `sex` names the sex of a table that states none, but not against what else is known of it.
check_relabelling <- function(sex, source) {
  named <- stated_sex(last_part(source$name))
  if (!named %in% c(sex, NA)) {
    stop_file(
      source$file, NULL, "`sex` is \"", sex, "\", but the file's name says \"", named,
      "\". Check `sex`, or rename the file."
    )
  }
}

# Whether `sex` must not label a table, as a key that is not understood may be the sexes. Warns.
may_hold_sexes <- function(table, file) {
  if (!is.null(table[["sex"]])) {
    return(FALSE)
  }
  keys <- Filter(Negate(is.double), table[key_columns(table)])
  plain <- names(keys) %in% c("file", known_keys) |
    has_words(fold_text(names(keys)), "other_key", "(?<![a-z])")
  labels <- Filter(function(labels) length(labels) %in% 2:3, lapply(keys[!plain], unique))
  if (!length(labels) || !anyDuplicated(key_ids(c(keys[plain], table["age"])))) {
    return(FALSE)
  }
  key <- c(intersect("group", names(labels)), names(labels))[1L]
  warn_file(
    file, "`sex` is not used, as ", enumerate(labels[[key]], "\""), " may be the ",
    "sexes. If they are, pick rows by the column `", key, "`; if not, add a column `sex`."
  )
  TRUE
}

# The names of the files and sheets, where they tell tables apart.
origin_keys <- function(parts) {
  paths <- source_names(parts)
  names <- last_part(paths)
  keys <- list(
    file = if (length(unique(names)) == length(unique(paths))) names else paths,
    sheet = vapply(parts, function(part) part[["sheet"]] %||% "", "")
  )
  twice <- anyDuplicated(key_ids(keys))
  if (twice) stop_file(paths[twice], NULL, "it is given twice. Give it once.")
  keys[varying_keys(keys)]
}

warn_of_age_reached <- function(file) {
  warn_file(
    file, "its age is that reached during the year, half a year more than the exact ",
    "age at which each class starts. A life table that takes it as exact puts life expectancy ",
    "about half a year too high. Prefer the publisher's table by completed age."
  )
}

warn_of_encoding <- function(table, file) {
  text <- unlist(lapply(Filter(is.character, table), unique), use.names = FALSE)
  text <- text[grepl("[^ -~]", text, perl = TRUE, useBytes = TRUE)]
  if (length(text)) {
    warn_file(
      file, "it is not UTF-8, and was read as Windows-1252. Check ",
      quote_text(text[1L]), ", and give `encoding` to settle it."
    )
  }
}
