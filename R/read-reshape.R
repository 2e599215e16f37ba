# Steps that bring a grid to the usual shape: a row for each age, and a cell for each key.

# The same rows with other cells.
replace_cells <- function(grid, cells, width = grid_width(grid)) {
  replaced <- cells_grid(cells, grid$line, grid)
  replaced$count <- grid$count + ncol(cells) - width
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
