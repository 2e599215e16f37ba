# The rows of a table, and the captions between them.

#' The rows of one table that have numbers or ages
#'
#' Footnotes, captions and repeated headers are left out.
#' @param grid The grid under the header.
#' @param age,values Columns.
#' @param header Character, the last row of the header.
#' @param held Character, what the columns of values hold.
#' @return A list of the `grid` of those rows, and for each the `sex`, `period` and other caption
#'   (`group`) that stand last above it, and its `role`: `"data"`, a `"total"`, of `"no age"`,
#'   `"other"` numbers, or data under an `"unknown"` label or one of the `age_codes` (`"code"`).
#' @noRd
table_rows <- function(grid, age, values, header, held) {
  counts <- count_cells(grid, values)
  numbers <- counts$numbers
  wordless <- numbers + counts$missing == length(values)
  ages <- by_label(grid, age, try_ages)$age
  # A year with nothing beside it is a caption.
  aged <- !is.na(ages) & (ages <= oldest_age | numbers > 0L)
  role <- rep("data", length(aged))
  if (!all(aged)) {
    role[!aged] <- by_label(grid_rows(grid, !aged), age, label_roles, held, grid[["spare"]])
  }
  if (any(held %in% count_columns)) role[ages %in% age_codes] <- "code"
  skip <- !role %in% c("data", "unknown")
  # A header may be repeated above each block, and one of years looks like data.
  ambiguous <- which(!aged & numbers > 0L)
  cells <- grid_cells(grid_rows(grid, ambiguous), c(age, values))
  repeated <- seq_along(role) %in% ambiguous[colSums(t(cells) != header[c(age, values)]) == 0L]
  skip <- skip | repeated
  # The numbers of footnotes start again, whereas ages go on.
  rising <- aged & ages > c(-1, cummax(replace(ages, !aged, -1)))[seq_along(ages)]
  data <- rising | (aged & (numbers > 0L | wordless)) | (numbers > 0L & wordless)
  data <- !skip & (data | numbers > length(values) / 2)
  inside <- seq_along(data) <= max(which(data), 0L)
  data <- data | (inside & !skip & (aged | numbers > 0L))
  captions <- which(inside & !data & numbers == 0L & role != "no age")
  role[!data & !skip] <- "other"
  kept <- data | numbers > 0L & !repeated
  c(
    list(grid = grid_rows(grid, kept), role = role[kept]), caption_keys(grid, captions, which(kept))
  )
}

# Beside counts, these stand for all ages if the row adds up, and else for an unknown age.
age_codes <- c(888, 998, 999, 9999)

# What labels say of their rows if they are no ages. `spare` ones headed columns beside the ages.
label_roles <- function(labels, held, spare) {
  # A label may follow its code, or its column's name.
  text <- sub("^(\\w+:|age[^0-9,]*,) (?=.)", "", fold_text(labels), perl = TRUE)
  # Life expectancy or a mean age may stand under the table.
  other <- labels %in% spare | grepl("^[#*]", text, perl = TRUE) |
    has_words(fold_text(labels), "note", "^", "\\b") |
    is_summary(text) | !worded_names(labels) %in% c(NA, held)
  total <- is_total_label(text) | has_words(text, "all_ages", "^", " ")
  role <- ifelse(total, "total", ifelse(other, "other", "unknown"))
  replace(role, is_word_for(text, "no_age"), "no age")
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
