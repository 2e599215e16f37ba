# The rows of a table, and the captions between them.

#' The rows of data of one table
#'
#' Footnotes, captions, repeated headers and totals over all ages are left out.
#' Every other row stays, so that a fault in it is reported.
#' @param grid The grid under the header.
#' @param age,values Columns.
#' @param header Character, the last row of the header.
#' @return A list of the `grid` of data rows, and for each the `sex`, `period` and other caption
#'   (`group`) that stand last above it.
#' @noRd
table_rows <- function(grid, age, values, header) {
  counts <- count_cells(grid, values)
  numbers <- counts$numbers
  wordless <- numbers + counts$missing == length(values)
  ages <- by_label(grid, age, try_ages)$age
  # A year with nothing beside it is a caption.
  aged <- !is.na(ages) & (ages <= oldest_age | numbers > 0L)
  is_note <- function(labels) {
    text <- fold_text(labels)
    grepl("^[#*]", text, perl = TRUE) | has_words(text, "note", "^", "\\b")
  }
  no_age <- by_label(grid, age, is_word_for, "no_age")
  warn_of_unknown_ages(grid_rows(grid, no_age & numbers > 0L))
  skip <- no_age | is_total_row(grid, age) | !aged & by_label(grid, age, is_note)
  # A header may be repeated above each block, and one of years looks like data.
  doubtful <- which(!aged & numbers > 0L)
  cells <- grid_cells(grid_rows(grid, doubtful), c(age, values))
  skip[doubtful[colSums(t(cells) != header[c(age, values)]) == 0L]] <- TRUE
  # The numbers of footnotes start again, whereas ages go on.
  rising <- aged & ages > c(-1, cummax(replace(ages, !aged, -1)))[seq_along(ages)]
  data <- rising | (aged & (numbers > 0L | wordless)) | (numbers > 0L & wordless)
  data <- !skip & (data | numbers > length(values) / 2)
  inside <- seq_along(data) <= max(which(data), 0L)
  data <- data | (inside & !skip & (aged | numbers > 0L))
  captions <- which(inside & !data & numbers == 0L & !no_age)
  c(list(grid = grid_rows(grid, data)), caption_keys(grid, captions, which(data)))
}

caption_keys <- function(grid, captions, data) {
  text <- join_cells(grid_cells(grid_rows(grid, captions)))
  distinct <- unique(text)
  latest <- function(stated) {
    stated <- stated[match(text, distinct)]
    c(NA_character_, stated[!is.na(stated)])[findInterval(data, captions[!is.na(stated)]) + 1L]
  }
  sex <- caption_sex(distinct)
  period <- caption_period(distinct)
  # A repeated header has several cells, and a caption one.
  lone <- distinct %in% text[text == by_label(grid_rows(grid, captions), 1L)]
  group <- replace(distinct, !lone | !is.na(sex) | !is.na(period), NA)
  list(sex = latest(sex), period = latest(period), group = latest(group))
}

warn_of_unknown_ages <- function(grid) {
  if (length(grid$line)) {
    warn_mortmix(
      file_place(grid$file), "rows of unknown age are left out (line ", enumerate(grid$line),
      "). If they hold many deaths, share those among the ages."
    )
  }
}
