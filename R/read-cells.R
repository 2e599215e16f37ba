# A grid is some rows of a file's cells, without the blank ones. It is a list of
#   pointer  to the cells, which stay in Rust
#   row      each row's position there
#   line     each row's line in the file
#   count    each row's number of fields
#   used     each row's last field that is not empty
#   sep      the separator: " " for any white space, "" for a sheet
#   file     what messages call the file
#   marks    any further cells that stand for a missing value

grid_limits <- list(line_bytes = 50000, rows = 5e6, columns = 2500, cells = 30e6)
max_title_rows <- 200L

#' Split text into a grid
#' @param text A list from `read_text()`.
#' @param sep String, the separator; "" to find it.
#' @param skip Number of lines to pass over.
#' @noRd
text_grid <- function(text, sep = "", skip = 0L) {
  grid <- core(rs_split_text(text$pointer, sep, skip, grid_limits))
  if (!is.null(grid$limit)) stop_at_limit(text$file, grid$line, grid$limit)
  c(grid, list(row = seq_along(grid$line), file = text$file))
}

stop_at_limit <- function(file, line, limit) {
  stop_file(
    file, line, "it passes the limit of ", big_number(grid_limits[[limit]]), " ",
    sub("line_bytes", "bytes in a line", limit, fixed = TRUE),
    ". Check that it is a table, and split it into smaller files."
  )
}

#' A grid of cells that are at hand
#' @param cells Character matrix, in UTF-8.
#' @param line Integer, the line of each row in the file.
#' @param like A list of the `file` and `sep` that the grid is to have, and anything else to keep.
#' @noRd
cells_grid <- function(cells, line, like) {
  labels <- unique(as.vector(cells))
  quoted <- gsub("\"", "\"\"", gsub("\\v", " ", labels, perl = TRUE), fixed = TRUE)
  quoted <- ifelse(nzchar(labels), paste0("\"", quoted, "\""), "")
  cells[] <- quoted[match(cells, labels)]
  lines <- do.call(paste, c(matrix_columns(unname(cells)), sep = ","))
  grid <- text_grid(lines_text(lines, like$file), ",")
  like[c("pointer", "row", "count", "used")] <- grid[c("pointer", "row", "count", "used")]
  like$line <- line[grid$line]
  like
}

grid_rows <- function(grid, rows) {
  for (field in c("row", "line", "count", "used")) grid[[field]] <- grid[[field]][rows]
  grid
}

top_rows <- function(grid, n = max_title_rows) grid_rows(grid, seq_len(min(length(grid$row), n)))

grid_width <- function(grid) max(grid$used, 0L)

#' The distinct `labels` in some columns, and the `index` of each cell among them
#' @param columns Integer vector.
#' @noRd
grid_labels <- function(grid, columns) {
  core(rs_cell_labels(grid$pointer, grid$row, as.integer(columns)))
}

#' Apply a function to the distinct cells of a column, and return its result for every row
#' @param read A function of a character vector, which returns a vector or a list of vectors.
#' @noRd
by_label <- function(grid, column, read = identity, ...) {
  cells <- grid_labels(grid, column)
  result <- read(cells$labels, ...)
  if (is.list(result)) lapply(result, `[`, cells$index) else result[cells$index]
}

# A character matrix.
grid_cells <- function(grid, columns = seq_len(grid_width(grid))) {
  matrix(by_label(grid, columns), length(grid$row), length(columns))
}

# For each row, how many of some columns hold `numbers`, and how many are `missing` or empty.
count_cells <- function(grid, columns) {
  core(rs_count_cells(grid$pointer, grid$row, as.integer(columns), grid_marks(grid)))
}

grid_marks <- function(grid) c(missing_marks(), grid[["marks"]])

join_cells <- function(cells) {
  trim(do.call(paste, c(list(character(nrow(cells))), matrix_columns(unname(cells)))))
}

#' Refuse rows whose fields do not line up with the header
#' @param grid A grid of data rows.
#' @param least,most The numbers of fields that a row may have.
#' @noRd
check_field_counts <- function(grid, least, most = least) {
  if (min(grid$count) < least || max(grid$used) > most) {
    bad <- which(grid$count < least | grid$used > most)[1L]
    stop_file(
      grid$file, grid$line[bad], "the row has ", grid$count[bad], " fields where ", most,
      " are expected. Check that the file is complete, that missing values are written as ",
      "dots, and that no number holds the separator."
    )
  }
}
