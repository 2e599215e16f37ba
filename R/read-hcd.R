#' Read files of the Human Cause-of-Death Database
#'
#' Reads the deaths by cause, death rates by cause, or exposures that you have downloaded from the
#' Human Cause-of-Death Database. In these files each age class is a column: `d0`, `d1`, `d5` and so
#' on, or the same with `m` or `e`.
#'
#' The files have several overlapping open classes (85+, 90+, 95+ and 100+). Only the one that the
#' column `agf` names for each row is kept. The total over all ages is left out.
#'
#' Files of deaths and rates are joined by year, sex, cause and age. Rows that only one file has are
#' kept, with `NA` in the other column. Exposures are repeated for each cause. Files of several
#' countries or lists of causes are stacked, if they have a column of values in common.
#'
#' @inheritSection read_hmd Limits
#' @inheritParams read_hmd
#' @param file Character vector, the paths of local files, which may be compressed (gz or zip).
#' @param cause_names `TRUE` to get the names of the causes instead of their numbers. Names are
#'   known only for the 16 causes of the short list.
#' @return A data frame, sorted by its keys and age, with these columns:
#'   * `country` and `list`, if there are several.
#'   * `year`: an integer.
#'   * `sex`: `"female"`, `"male"` or `"total"`.
#'   * `cause`: an integer, also if the file has codes such as `S002`. Cause 0 is all causes
#'     together. The other numbers differ between lists and releases. With `cause_names = TRUE`, it
#'     is a factor whose first level is `"All causes"`.
#'   * `age`, `width`, `open`: the lower limit of the age class, its width (`Inf` if it is open),
#'     and whether it is open.
#'   * `deaths`, `exposure` or `mx`. Rates are per person-year, although the file has them per
#'     million. A dot becomes `NA`.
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
#' read_hcd(file, cause_names = TRUE)
#' unlink(file)
read_hcd <- function(file, cause_names = FALSE, pattern = NULL) {
  check_flag(cause_names, "cause_names")
  parts <- read_sources(file_sources(check_files(file), pattern), read_hcd_file)
  table <- combine_parts(parts, "country", join_hcd_parts)
  if (cause_names && !is.null(table[["cause"]])) {
    lists <- table[["list"]] %||% part_facts(parts, "list")
    table$cause <- short_list_names(table$cause, setdiff(lists, NA))
  }
  table
}

hcd_open_ages <- c(85L, 90L, 95L, 100L)
hcd_kinds <- c(d = "deaths", m = "mx", e = "exposure")
hcd_lists <- c(s = "short", i = "interm", l = "long")

# From cause 0 on, after Pastrello's table of the short list.
short_list <- c(
  "All causes", "Infectious diseases", "Neoplasms", "Blood diseases", "Endocrine and metabolic",
  "Mental disorders", "Nervous system", "Heart diseases", "Cerebrovascular diseases",
  "Other circulatory", "Acute respiratory", "Other respiratory", "Digestive system",
  "Skin and musculoskeletal", "Genitourinary and maternal", "Perinatal and congenital",
  "External causes"
)

short_list_names <- function(cause, lists) {
  if (!all(fold_text(lists) == "short") || max(cause) >= length(short_list)) {
    stop_mortmix(
      "Names are known only for the ", length(short_list) - 1L, " causes of the short list, and ",
      "the files have another. Leave `cause_names` out."
    )
  }
  droplevels(factor(short_list[cause + 1L], short_list))
}

# The files of one country. Its exposures serve every list and cause.
join_hcd_parts <- function(parts) {
  exposures <- vapply(parts, function(part) !is.null(part$every_class), NA)
  if (all(exposures) || !any(exposures)) {
    return(combine_parts(parts, "list"))
  }
  exposure <- parts[exposures][[1L]]
  if (sum(exposures) > 1L) stop_join(exposure, parts[exposures][[2L]], "both give `exposure`")
  table <- combine_parts(parts[!exposures], "list")
  classes <- exposure$every_class
  keys <- setdiff(names(classes), "exposure")
  columns <- list(names(table), keys)
  check_same_keys(parts[!exposures][[1L]], exposure, columns, c("list", "cause", "width"))
  table$exposure <- classes$exposure[match_rows(table[keys], classes[keys])]
  table[c(setdiff(names(table), value_columns), intersect(value_columns, names(table)))]
}

read_hcd_file <- function(source) {
  grid <- text_grid(read_text(source))
  top <- grid_cells(top_rows(grid))
  worded <- !is_number_text(top)
  top[worded] <- fold_text(top[worded])
  at <- which(rowSums(top == "agf") > 0L)[1L]
  header <- if (!is.na(at)) top[at, seq_len(grid$used[at])] else character()
  values <- grep("^[dme][0-9]{1,3}p?$", header)
  kind <- unname(hcd_kinds[unique(substr(header[values], 1L, 1L))])
  needed <- c("year", "sex", if (!identical(kind, "exposure")) "cause")
  if (!all(needed %in% header) || length(kind) != 1L || anyDuplicated(header[nzchar(header)])) {
    return(if (!source$member) stop_no_hcd_table(source$file))
  }
  grid <- grid_rows(grid, -seq_len(at))
  if (length(grid$line) == 0L) {
    stop_file(source$file, NULL, "it has no rows under its header. Download it again.")
  }
  check_field_counts(grid, length(header))

  origin <- hcd_origin(grid, header)
  several <- lengths(lapply(origin, unique)) > 1L
  keys <- c(origin[several], hcd_keys(grid, header, "cause" %in% needed))
  check_distinct_rows(grid, keys)
  rows <- table_order(keys)
  keys <- take_rows(keys, rows)
  grid <- grid_rows(grid, rows)
  agf <- hcd_codes(grid, match("agf", header), 1:4, "an age format (1, 2, 3 or 4)")
  numbers <- do.call(cbind, grid_numbers(grid, values)) / if (kind == "mx") 1e6 else 1
  classes <- list(
    age = as.integer(gsub("[dmep]", "", header[values])), open = endsWith(header[values], "p")
  )
  cells <- hcd_cells(grid, classes, hcd_open_ages[agf])
  table <- c(take_rows(keys, cells$row), cells[age_columns])
  table[[kind]] <- numbers[cells$row + nrow(numbers) * (cells$column - 1L)]
  list(
    table = new_data_frame(table), source = source,
    facts = vapply(origin[!several], `[`, "", 1L),
    # Deaths may end in a wider open class than the exposures do.
    every_class = if (kind == "exposure") {
      columns <- c(take_rows(keys, c(row(numbers))), take_rows(classes, c(col(numbers))))
      new_data_frame(c(columns, list(exposure = c(numbers))))
    }
  )
}

stop_no_hcd_table <- function(file) {
  stop_file(
    file, NULL, "it is no table of the Human Cause-of-Death Database, whose header has year, sex, ",
    "agf, and either cause with d0, d1, ... or m0, m1, ..., or else e0, e1, ..., once each. ",
    "Download it again."
  )
}

# The country and the list of each row. A letter before a cause's number also names the list.
hcd_origin <- function(grid, header) {
  column <- function(name, ...) if (name %in% header) by_label(grid, match(name, header), ...)
  lettered <- column("cause", function(code) unname(hcd_lists[fold_text(substr(code, 1L, 1L))]))
  list(
    country = column("country") %||% NA_character_,
    list = column("list") %||% lettered %||% NA_character_
  )
}

hcd_keys <- function(grid, header, by_cause) {
  keys <- grid_years(grid, match("year", header))
  keys$sex <- grid_sexes(grid, match("sex", header), coded = TRUE)
  if (by_cause) {
    keys$cause <- hcd_codes(grid, match("cause", header), 0:9999, "a cause's code", "[A-Za-z]?")
  }
  keys
}

hcd_codes <- function(grid, column, allowed, meaning, prefix = "") {
  read <- function(labels) {
    text <- sub(paste0("^", prefix, "0*(?=[0-9])"), "", drop_zero_decimals(labels), perl = TRUE)
    allowed[match(text, allowed)]
  }
  grid_column(grid, column, read, "is not ", meaning, ". Correct it.")
}

#' The cells to keep: in each row, the open class and the closed ones below it
#' @param classes A list of the `age` of each column of values, and whether it is `open`.
#' @param open_age Integer, where each row's open class starts.
#' @noRd
hcd_cells <- function(grid, classes, open_age) {
  age <- classes$age
  open <- classes$open
  layouts <- lapply(unique(open_age), function(last) {
    if (!any(open & age == last)) {
      stop_file(
        grid$file, grid$line[match(last, open_age)], "agf says that the open class is ", last,
        "+, but there is no column for it. Download the file again."
      )
    }
    columns <- which(ifelse(open, age == last, age < last))
    columns <- columns[order(age[columns])]
    list(
      column = columns, age = age[columns], width = diff(c(age[columns], Inf)), open = open[columns]
    )
  })
  sizes <- lengths(lapply(layouts, `[[`, "column"))
  own <- key_ids(list(open_age))
  cells <- lapply(stack_columns(layouts), `[`, run_positions(sizes, own))
  c(list(row = rep(seq_along(own), sizes[own])), cells)
}
