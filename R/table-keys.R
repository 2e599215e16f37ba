# The keys (year, sex, country) that tell tables apart: when two values are the same, their order,
# and their labels. Results hand the user's own values back.

#' A key's values as a plain vector on which `match()` is exact
#' @param key An atomic vector.
#' @noRd
plain_key <- function(key) {
  if (!inherits(key, "integer64")) {
    return(as.vector(unclass(key)))
  }
  # bit64 keeps each integer in the bits of a double.
  bytes <- writeBin(as.vector(unclass(key)), raw(), endian = "little")
  words <- matrix(readBin(bytes, "integer", 4 * length(key), 2L, FALSE, "little"), 4L)
  high <- words[3L, ] + 2^16 * (words[4L, ] - 2^16 * (words[4L, ] >= 2^15))
  low <- replace(words[1L, ] + 2^16 * words[2L, ], high == -2^31, NA)
  if (all(abs(high) < 2^21 | is.na(low))) {
    return(2^32 * high + low)
  }
  # Too long for a double: 2^32 is 4,294 millions and 967,296.
  rest <- 967296 * high + low
  digits <- sprintf("%.0f%06.0f", 4294 * high + rest %/% 1e6, rest %% 1e6)
  replace(sub("^0+(?=.)", "", digits, perl = TRUE), is.na(low), NA)
}

# A key as text. Whole numbers keep all their digits, so that 500000 is the same in any type.
key_text <- function(key) {
  if (inherits(key, "integer64")) key <- plain_key(key)
  if (!is.double(key) || inherits(key, c("Date", "POSIXt"))) {
    text <- as.character(key)
    return(replace(text, !validUTF8(text), as_utf8(text[!validUTF8(text)])))
  }
  key <- plain_key(key)
  whole <- which(key == round(key))
  replace(as.character(key), whole, sprintf("%.0f", key[whole]))
}

#' Number the distinct combinations of some keys, in order of appearance
#' @param keys A list of vectors of length `count`.
#' @noRd
key_ids <- function(keys, count = length(keys[[1L]])) {
  if (!length(keys)) {
    return(rep(1L, count))
  }
  id <- integer()
  for (key in keys) id <- core(rs_number_pairs(id, key_codes(key)))
  id
}

# Integers that are equal where a key's values are.
key_codes <- function(key) {
  key <- plain_key(key)
  if (is.integer(key) || is.logical(key)) {
    return(as.integer(key))
  }
  if (is.double(key) && anyNA(key)) key[is.nan(key)] <- NA
  levels <- unique(key)
  codes <- match(key, levels)
  # One name may come in two encodings.
  text <- if (is.character(levels)) as_utf8(levels)
  if (anyDuplicated(text)) match(text, text)[codes] else codes
}

#' Group rows by their keys, in the order of those
#' @param keys A named list of columns, which may be empty.
#' @param count Number of rows.
#' @param time `NULL`, or the name of the last key, which is then ordered by its dates.
#' @return A list of each row's `group`, and of each group's `first` row and `keys`.
#' @noRd
group_rows <- function(keys, count = nrow(keys), time = NULL) {
  id <- key_ids(keys, count)
  first <- integer(max(id))
  first[rev(id)] <- rev(seq_len(count))
  keys <- take_rows(keys, first)
  ranks <- lapply(lapply(keys, plain_key), function(x) if (is.character(x)) as_utf8(x) else x)
  starts <- if (!is.null(time)) time_spans(keys[[time]])$first
  if (length(starts) && !anyNA(starts)) {
    has_ties <- length(unique(starts)) < length(unique(ranks[[length(ranks)]]))
    months <- if (has_ties) list(labelled_months(keys[[time]]))
    ranks <- append(ranks, c(list(starts), months), length(ranks) - 1L)
  }
  sorted <- do.call(order, c(unname(ranks), list(first, method = "radix")))
  list(group = order(sorted)[id], first = first[sorted], keys = take_rows(keys, sorted))
}

# For each group of `group_rows()` its `rows`, and a label that starts a sentence about it.
with_rows <- function(groups) {
  c(groups, list(
    rows = unname(split(seq_along(groups$group), groups$group)),
    labels = paste0("In the table", bracketed_labels(groups$keys), ", ")
  ))
}

# The position of the last row of each run of equal keys.
run_ends <- function(keys, count = length(keys[[1L]])) {
  c(which(diff(key_ids(keys, count)) != 0L), as.double(count))
}

# The run to which each position belongs, and the positions in each run, from the runs' `ends`.
run_numbers <- function(ends) rep.int(seq_along(ends), diff(c(0, ends)))

run_rows <- function(ends) Map(`:`, c(0, ends[-length(ends)]) + 1, ends)

# "Sweden, 1990" for each of the rows, or "" if there are no keys.
table_labels <- function(keys, rows = seq_len(nrow(keys))) {
  if (!length(keys)) {
    return(character(length(rows)))
  }
  do.call(paste, c(unname(lapply(take_rows(keys, rows), key_text)), sep = ", "))
}

# " (Sweden, 1990)" for each of the rows, to follow a word in a sentence; "" if there are no keys.
bracketed_labels <- function(keys, rows = seq_len(nrow(keys))) {
  if (length(keys)) paste0(" (", table_labels(keys, rows), ")") else ""
}

#' A data frame of results behind their keys
#' @param keys A data frame with a row for each table.
#' @param rows Integer, the table of each row of the results.
#' @param results A named list of columns.
#' @noRd
keyed_frame <- function(keys, rows, results) {
  clash <- intersect(names(keys), names(results))
  if (length(clash)) {
    stop_mortmix("The key `", clash[1L], "` has the name of a result. Rename that column.")
  }
  new_data_frame(c(take_rows(keys, rows), results))
}

# As `keyed_frame()`, from a list with the columns of each of the tables `rows`.
stacked_frame <- function(keys, rows, pieces) {
  sizes <- vapply(pieces, function(piece) length(piece[[1L]]), 1L)
  keyed_frame(keys, rep(rows, sizes), stack_columns(pieces, sizes))
}
