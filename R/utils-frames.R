# Data frames and matrices from the flat vectors that Rust returns.

#' A data frame without the cost of `data.frame()`
#' @param columns A named list of vectors of one length.
#' @param class Character, classes before `"data.frame"`.
#' @noRd
new_data_frame <- function(columns, class = NULL) {
  rows <- length(columns[[1L]])
  attributes(columns) <- list(
    names = names(columns), class = c(class, "data.frame"), row.names = .set_row_names(rows)
  )
  columns
}

#' The columns of a matrix as a named list
#' @param x A matrix with column names.
#' @noRd
matrix_columns <- function(x) {
  stats::setNames(lapply(seq_len(ncol(x)), function(j) unname(x[, j])), colnames(x))
}

#' A matrix from values that stand one row after another
#' @param values A numeric vector.
#' @param names Character, the names of the columns.
#' @noRd
by_rows <- function(values, names) {
  matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
}

# Rust has only NaN for what is not known.
nan_to_na <- function(values) replace(values, is.nan(values), NA_real_)

# Some rows of a list of columns, as a data frame. A table's keys may be no columns at all.
take_rows <- function(columns, rows) {
  list2DF(lapply(columns, take_values, rows), nrow = if (length(columns)) 0L else length(rows))
}

# Unless bit64 is loaded, `[` would leave the bare bits of its integers.
take_values <- function(values, rows) {
  if (inherits(values, "integer64")) `oldClass<-`(values[rows], oldClass(values)) else values[rows]
}

#' Stack lists of columns, with `NA` where one lacks a column
#' @param pieces A list of named lists of columns.
#' @param sizes Integer, the rows of each.
#' @noRd
stack_columns <- function(pieces, sizes = vapply(pieces, function(x) length(x[[1L]]), 1L)) {
  # A column that earlier pieces lack goes behind the one that it follows in its own piece.
  names <- Reduce(init = character(), x = unique(lapply(pieces, names)), function(all, own) {
    for (i in which(!own %in% all)) all <- append(all, own[i], match(c("", own)[i], all, 0L))
    all
  })
  lapply(stats::setNames(nm = names), function(name) {
    unlist(Map(function(piece, n) piece[[name]] %||% rep(NA, n), pieces, sizes), use.names = FALSE)
  })
}

#' One element of each of a list of numeric vectors, or `NA` where there is none
#' @param vectors A list.
#' @param at Numeric: a position for all, one for each, or several such sets one after another.
#' @noRd
nth_of_each <- function(vectors, at = 1L) {
  sizes <- lengths(vectors, use.names = FALSE)
  position <- replace(cumsum(as.double(sizes)) - sizes + at, at < 1L | at > sizes, NA)
  as.double(unlist(vectors, use.names = FALSE))[position]
}

# The list of `count` vectors in which each of the `values` has its `number`.
split_by_number <- function(values, number, count) {
  unname(split(values, structure(number, levels = as.character(seq_len(count)), class = "factor")))
}
