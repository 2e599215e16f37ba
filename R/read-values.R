# From the cells of a grid to numbers, years, ages and keys.

is_number_text <- function(x) `dim<-`(core(rs_is_number(x)), dim(x))

# A total says so in place of its age, or has no age and says so in its first cell.
is_total_row <- function(grid, age) {
  total <- by_label(grid, age, is_word_for, "all_ages")
  blank <- which(!by_label(grid, age, nzchar))
  replace(total, blank, by_label(grid_rows(grid, blank), 1L, is_word_for, "all_ages"))
}

stop_cell <- function(grid, row, column, ...) {
  stop_file(
    grid$file, grid$line[row], quote_text(by_label(grid_rows(grid, row), column)),
    if (is.null(grid$reshaped)) paste(" in column", column), " ", ...
  )
}

#' Read columns of a grid as numbers
#' @param grid A grid of data rows.
#' @param columns Integer vector.
#' @param decimal `"."`, `","`, or `NULL` to tell it from all the cells.
#' @param advice String, what else to do if the cells do not tell.
#' @return A list of double vectors.
#' @noRd
grid_numbers <- function(grid, columns, decimal = NULL, advice = "") {
  columns <- as.integer(columns)
  decimal <- decimal %||% decimal_mark(grid, columns, advice)
  found <- core(rs_cell_numbers(grid$pointer, grid$row, columns, decimal, grid_marks(grid)))
  converted <- as.double(found$digits) / ifelse(found$percent, 100, 1)
  huge <- which(!is.finite(converted))[1L]
  fault <- found$fault %||% if (!is.na(huge)) c(found$row[huge], found$column[huge])
  if (length(fault)) {
    stop_cell(
      grid, fault[1L], columns[fault[2L]], "is not a number of zero or more with the decimal ",
      "mark \"", decimal, "\". Correct it, or write a dot for a missing value."
    )
  }
  for (own in split(seq_along(converted), found$column)) {
    found$values[[found$column[own[1L]]]][found$row[own]] <- converted[own]
  }
  found$values
}

# The numbers of one column, or `NULL` if it cannot be read as such.
try_numbers <- function(grid, column, decimal = NULL) {
  tryCatch(grid_numbers(grid, column, decimal)[[1L]], mortmix_error = function(condition) NULL)
}

decimal_mark <- function(grid, columns, advice) {
  found <- core(rs_decimal_mark(grid$pointer, grid$row, columns))
  # Spreadsheets that write decimal commas never separate fields by commas.
  if (is.null(found$mark) && !grid$sep %in% c(",", "")) {
    at <- arrayInd(found$ambiguous, c(length(grid$row), length(columns)))
    stop_cell(
      grid, at[1L], columns[at[2L]], "may have a decimal mark or a thousands mark, and no other ",
      "number tells which. Save the file without thousands marks", advice, "."
    )
  }
  found$mark %||% "."
}

# Programs that hold whole numbers as doubles write "1990.0".
drop_zero_decimals <- function(x) sub("^([0-9]+)[.,]0{1,2}$", "\\1", x, perl = TRUE)

#' Read labels such as "1990", "1990-1994", "2018-20" and "1914+"
#' @param x A character vector.
#' @return A list of `year` (`NA` if the label is none), `year_end` and `territory`.
#' @noRd
try_years <- function(x) {
  labels <- unique(as.vector(x))
  at <- match(x, labels)
  # Most labels are plain years, or have no digit that could start one.
  plain <- grepl("^[12][0-9]{3}$", labels, perl = TRUE, useBytes = TRUE)
  if (!any(grepl("[12]", labels[!plain], perl = TRUE, useBytes = TRUE))) {
    year <- as.integer(replace(labels, !plain, NA))
    return(list(year = year[at], year_end = year[at], territory = rep("unchanged", length(x))))
  }
  # A year may be marked as provisional.
  text <- gsub(" |(\u5e74|\\*+|\\([a-z]\\))$", "", fold_text(labels), perl = TRUE)
  text <- sub("^([12][,.][0-9]{3})0*e\\+?0*3$", "\\1", text, perl = TRUE)
  text <- sub("^([12])[,.']([0-9]{3})$", "\\1\\2", drop_zero_decimals(text), perl = TRUE)
  # Populations are counted on the first, the middle or the last day of a year.
  day <- "(?:0?1[-./]0?[17]|0?7[-./]0?1|31[-./]12|12[-./]31|30[-./]0?6|0?6[-./]30)"
  dated <- sprintf("^(?|([0-9]{4})[-./]%1$s|%1$s[-./]([0-9]{4}))$", day)
  text <- sub(dated, "\\1", text, perl = TRUE)
  day <- "([0-9]{1,2}[a-z.]{3,14}|mid-?|[a-z]{4,8}[0-9]{1,2}[a-z]*,)"
  worded <- grepl(paste0("^", day, "[0-9]{4}$"), text, perl = TRUE)
  worded[worded] <- !is.na(vapply(labels[worded], stated_date, ""))
  text[worded] <- substring(text[worded], nchar(text[worded]) - 3L)
  text[!grepl("^[12][0-9]{3}([+-]|[-/]([0-9]{2}){1,2})?$", text, perl = TRUE)] <- NA
  year <- as.integer(substr(text, 1L, 4L))
  end <- as.integer(substring(text, 6L))
  end <- ifelse(end < 100L, year + (end - year) %% 100L, end)
  year[which(end < year)] <- NA
  territory <- c("before", "after", "unchanged")[match(substring(text, 5L), c("-", "+"), 3L)]
  list(year = year[at], year_end = pmax(year, end, na.rm = TRUE)[at], territory = territory[at])
}

#' Read a column by its labels, and refuse the first that has no meaning
#' @param read A function of labels that returns a vector, or a list of vectors, whose first is
#'   `NA` for such a label.
#' @param ... Pieces of the message about it.
#' @noRd
grid_column <- function(grid, column, read, ...) {
  result <- by_label(grid, column, read)
  first <- if (is.list(result)) result[[1L]] else result
  if (anyNA(first)) stop_cell(grid, which(is.na(first))[1L], column, ...)
  result
}

label_faults <- c(
  age = paste(
    "is not an age in whole years. Write ages like \"0\", \"1-4\" or \"85+\", and check that no",
    "spreadsheet has turned them into dates."
  ),
  sex = "does not name a sex. Write \"female\", \"male\" or \"total\".",
  year = "is not a year. Write years like \"1990\" or \"1990-1994\"."
)

# Leaves out `year_end` and `territory` where they say nothing.
grid_years <- function(grid, column) {
  read <- function(labels) {
    years <- try_years(labels)
    said <- c(any(years$year_end != years$year), any(years$territory != "unchanged"))
    years[c(TRUE, said %in% TRUE)]
  }
  grid_column(grid, column, read, label_faults[["year"]])
}

#' Read a column of ages
#' @param complete A function that adds to the `age` and `width` of the distinct labels.
#' @noRd
grid_ages <- function(grid, column, complete = identity) {
  read <- function(labels) {
    ages <- try_ages(labels)
    complete(list(age = as.integer(replace(ages$age, ages$age %% 1 != 0, NA)), width = ages$width))
  }
  grid_column(grid, column, read, label_faults[["age"]])
}

# The codes 1 and 2 are those of ISO 5218, which most publishers follow.
sex_codes <- c("1" = "male", "2" = "female", "3" = "total")

#' Read a column of sexes
#' @param coded Flag: whether `sex_codes` may stand for them.
#' @noRd
grid_sexes <- function(grid, column, coded = FALSE) {
  read <- function(labels) {
    sex <- label_sex(labels)
    if (coded) sex[is.na(sex)] <- sex_codes[drop_zero_decimals(labels[is.na(sex)])]
    sex
  }
  grid_column(grid, column, read, label_faults[["sex"]])
}

# Whole numbers become integers. Codes with leading zeros, like all else, stay text.
as_key <- function(labels) {
  whole <- grepl("^(0|[1-9][0-9]{0,8})$", labels, perl = TRUE)
  if (!any(whole) || !all(whole | labels %in% missing_marks())) {
    return(labels)
  }
  as.integer(replace(labels, !whole, NA))
}
