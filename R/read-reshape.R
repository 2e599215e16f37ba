# Steps that bring a grid to the usual shape: a row for each age, and a cell for each key.

# The same rows with other cells.
replace_cells <- function(grid, cells) {
  replaced <- cells_grid(cells, grid$line, grid)
  replaced$count <- grid$count + ncol(cells) - grid_width(grid)
  replaced
}

# Printed tables number their columns from 1, between the header and the data.
drop_column_numbers <- function(grid) {
  cells <- grid_cells(top_rows(grid, 20L))
  numbering <- rowSums(cells != col(cells) & cells != paste0("(", col(cells), ")")) == 0L
  numbering <- numbering & cumsum(rowSums(is_number_text(cells)) > 1L) <= 1L
  if (ncol(cells) > 3L && any(numbering)) grid_rows(grid, -which(numbering)) else grid
}

# Several keys may share the first column, as in "sex,age,geo\time" over "M,Y1,SE".
split_key_column <- function(grid) {
  top <- by_label(top_rows(grid), 1L)
  parts <- strsplit(top, ",", fixed = TRUE)
  at <- which(lengths(parts) > 1L & top_rows(grid)$used > 1L)
  count <- lengths(parts)[at[1L]]
  if (length(at) < 3L || any(lengths(parts)[at] != count) ||
        !any(is_age_heading(sub("\\\\.*", "", parts[[at[1L]]])))) {
    return(grid)
  }
  keys <- by_label(grid, 1L, function(labels) {
    parts <- strsplit(labels, ",", fixed = TRUE)
    parts[lengths(parts) != count] <- labels[lengths(parts) != count]
    lapply(seq_len(count), function(j) vapply(parts, function(own) c(own, rep("", count))[j], ""))
  })
  # What follows the backslash names the other columns.
  keys[[count]][at[1L]] <- sub("\\\\.*", "", keys[[count]][at[1L]])
  grid <- replace_cells(grid, cbind(do.call(cbind, keys), grid_cells(grid)[, -1L, drop = FALSE]))
  c(grid, list(reshaped = TRUE))
}

#' Write out the keys that stand only in the first row of their block
#' @param grid,layout A grid, and its `find_header()`.
#' @noRd
fill_blocks <- function(grid, layout) {
  age <- layout$age
  rows <- which(seq_along(grid$row) >= layout$first & grid$used > age)
  # A caption may have a remark where the values stand.
  after <- seq_len(grid_width(grid))[-seq_len(age)]
  counts <- count_cells(grid_rows(grid, rows), after)
  aged <- !is.na(by_label(grid_rows(grid, rows), age, try_ages)$age)
  rows <- rows[aged | counts$numbers > 0L | counts$missing == length(after)]
  body <- grid_rows(grid, rows)
  given <- lapply(seq_len(age), function(column) by_label(body, column, nzchar))
  gappy <- which(vapply(given, function(given) isTRUE(given[1L]) && !all(given), NA))
  if (!length(gappy)) {
    return(grid)
  }
  ages <- by_label(body, age, try_ages)$age
  # An age stands for several rows if all ages do so, as when each has a row for each sex.
  spacing <- diff(c(which(given[[age]]), length(rows) + 1L))
  regular <- length(spacing) > 2L && min(spacing) > 1L && mean(spacing == spacing[1L]) > 0.9
  restarts <- which(!(c(NA, diff(ages)) > 0) %in% TRUE & given[[age]])
  in_blocks <- vapply(gappy, FUN.VALUE = NA, function(column) {
    at <- which(given[[column]])
    first <- by_label(top_rows(body, 1L), column)
    if (column == age) regular else
      (regular || all(at %in% restarts)) && (length(at) > 1L || is_bare_heading(first))
  })
  if (!any(in_blocks)) {
    return(grid)
  }
  cells <- grid_cells(grid)
  for (column in gappy[in_blocks]) {
    cells[rows, column] <- carry_on(cells[rows, column], given[[column]])
  }
  replace_cells(grid, cells)
}

#' The row that has ages across its columns
#' @param cells Character matrix, the top of a grid.
#' @return A list of the `row` and the `columns`, or `NULL`.
#' @noRd
find_ages_across <- function(cells) {
  # A header lies above the rows that are full of numbers.
  cells <- cells[cumsum(rowSums(is_number_text(cells)) >= 3L) <= 3L, , drop = FALSE]
  ages <- array(try_ages(c(cells))$age, dim(cells))
  ages[which(ages %% 1 != 0 | ages > oldest_age)] <- NA
  for (row in which(rowSums(!is.na(ages)) >= 3L)) {
    columns <- which(!is.na(ages[row, ]))
    steps <- diff(ages[row, columns])
    if (all(steps < 0)) steps <- -steps
    worded <- mean(!is_number_text(cells[row, columns])) > 0.5 && mean(steps > 0) > 0.6
    run <- length(steps) >= 9L && max(ages[row, columns]) >= 40 && mean(steps %in% c(1, 4, 5)) > 0.9
    # Tables that lie side by side have several ages in a row too, but with values between them.
    if ((worded || run) && mean(diff(columns) == 1L) > 0.5) {
      return(list(row = row, columns = columns))
    }
  }
  NULL
}

# From a column for each age to a row for each, under the headings "age" and "value".
turn_ages <- function(grid) {
  top <- grid_cells(top_rows(grid))
  found <- find_ages_across(top)
  if (is.null(found)) {
    return(grid)
  }
  columns <- found$columns
  labels <- top[found$row, columns]
  body <- grid_rows(grid, -seq_len(found$row))
  cells <- grid_cells(body, seq_len(grid_width(grid)))
  values <- cells[, columns, drop = FALSE]
  repeated <- colSums(t(values) != labels) == 0L
  numbers <- count_cells(body, columns)$numbers > 0L & !repeated
  inside <- cumsum(numbers) > 0L & seq_along(numbers) <= max(which(numbers), 0L)
  data <- inside & !repeated & rowSums(values != "") > 0L
  if (!any(data)) {
    return(grid)
  }
  if (sum(data) * length(columns) > grid_limits$rows) stop_at_limit(grid$file, NULL, "rows")
  check_field_counts(grid_rows(body, data), max(columns), grid$count[found$row])

  keys <- seq_len(columns[1L] - 1L)
  if (!length(keys)) {
    # Keys may stand behind the ages, where totals do too.
    keys <- setdiff(which(!is_word_for(top[found$row, ], "all_ages")), seq_len(max(columns)))
  }
  for (key in keys) {
    cells[data, key] <- carry_on(cells[data, key], nzchar(cells[data, key]), "")
  }
  above <- top[seq_len(found$row - 1L), , drop = FALSE]
  spans <- spanning_rows(above, columns)
  captions <- !data & !repeated & seq_along(data) < max(which(data))
  rows <- rep(seq_along(data), ifelse(data, length(columns), captions))
  long <- matrix("", length(rows), length(keys) + nrow(spans) + 2L)
  long[!data[rows], 1L] <- join_cells(cells[captions, , drop = FALSE])
  long[data[rows], ] <- cbind(
    cells[rows[data[rows]], keys, drop = FALSE],
    t(spans)[rep(seq_along(columns), sum(data)), , drop = FALSE],
    labels, c(t(values[data, , drop = FALSE]))
  )
  # The corner may be headed "Year\Age".
  corner <- sub("\\\\.*", "", top[found$row, keys])
  header <- c(replace(corner, is_age_heading(corner), ""), character(nrow(spans)), "age", "value")
  title <- matrix("", nrow(above), ncol(long))
  title[, 1L] <- join_cells(above)
  lines <- c(grid$line[seq_len(found$row)], body$line[rows])
  turned <- cells_grid(rbind(title, header, long), lines, grid)
  c(turned, list(reshaped = TRUE))
}

# The rows above the ages that give some of their columns one caption, and others another.
spanning_rows <- function(above, columns) {
  above <- above[, columns, drop = FALSE]
  several <- apply(above, 1L, function(row) nzchar(row[1L]) && length(setdiff(row, "")) > 1L)
  spans <- above[as.logical(several), , drop = FALSE]
  for (row in seq_len(nrow(spans))) spans[row, ] <- carry_on(spans[row, ], nzchar(spans[row, ]))
  spans
}
