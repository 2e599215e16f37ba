# The sex and period of each column, from the captions above it.

#' A key of each column: from its own heading, or from a caption that spans to the right
#' @param own Character, the key in each column's own heading or `NA`.
#' @param read A function of the cells of a row and its number, which returns their keys.
#' @noRd
spanning_key <- function(layout, own, read, sep) {
  rows <- layout$captions
  for (row in if (sep != " ") sort(rows[rowSums(layout$cells != "")[rows] > 1L], TRUE)) {
    captions <- read(layout$cells[row, ], row)
    if (length(unique(stats::na.omit(captions))) > 1L) {
      return(ifelse(is.na(own), span_captions(captions, layout, row), own))
    }
  }
  own
}

# A caption spans to the right, unless it stands in the middle of a block of headings that repeats.
span_captions <- function(captions, layout, row) {
  below <- join_cells(t(layout$cells[layout$header[layout$header > row], , drop = FALSE]))
  block <- cumsum(below == below[nzchar(below) & seq_along(below) != layout$age][1L])
  at <- which(!is.na(captions))
  centred <- identical(block[at], seq_along(at)) && max(block) == length(at) &&
    !anyDuplicated(captions[at]) && all(nzchar(below[at]) & !is_age_heading(below[at]))
  if (centred) c(NA, captions[at])[block + 1L] else carry_on(captions)
}

# The sex that each cell of a row names. Letters are sexes only as a pair, as "m" is also a rate.
row_sexes <- function(cells, ...) {
  sex <- label_sex(cells)
  if (all(c("female", "male") %in% sex)) sex else
    replace(caption_sex(cells), is_word_for(cells, "unit"), NA)
}

column_periods <- function(layout, last, sep) {
  read <- function(cells, row) {
    period <- replace(cells, is.na(try_years(cells)$year), NA)
    worded <- if (row %in% layout$header && all(is.na(period))) caption_period(cells)
    if (length(unique(stats::na.omit(worded))) > 1L) period <- worded
    # A year before the ages is a caption, unless all the years stand there.
    before <- seq_along(period) < layout$age
    reversed <- row == layout$last &&
      sum(!is.na(period[before])) > max(1, sum(!is.na(period)) - 1)
    if (reversed) period else replace(period, before, NA)
  }
  spanning_key(layout, read(last, layout$last), read, sep)
}
