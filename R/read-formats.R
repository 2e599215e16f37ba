# Text that is no grid of cells: PC-Axis files are read, and other formats are named.

refuse_markup <- function(text, bytes) {
  start <- bytes[seq_len(min(length(bytes), 2000L))]
  start <- sub("^[^!-~]*", "", rawToChar(start[start != 0]), perl = TRUE, useBytes = TRUE)
  has <- function(pattern) grepl(pattern, start, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
  spreadsheet <- "Open it in a spreadsheet, and save it as xlsx or CSV."
  problem <- if (has("(?s)^<.*<(ss:)?workbook")) {
    paste("it is a workbook in XML (Excel 2003), whatever its name says.", spreadsheet)
  } else if (has("(?s)^(?=<).*<table")) {
    paste("it is a web page (HTML) with a table.", spreadsheet)
  } else if (has("^<(!doctype html|html)")) {
    "it is a web page (HTML), and no table was found. Download the data again, as CSV or xlsx."
  } else if (has("^(<\\?xml|\\[?\\s*\\{\\s*\")")) {
    paste0("it is ", if (has("^<")) "XML" else "JSON", ". Download the data as CSV or xlsx.")
  }
  if (!is.null(problem)) stop_file(text$file, NULL, problem)
}

is_pc_axis <- function(text) {
  sum(
    grepl("^(CHARSET|AXIS-VERSION|MATRIX|STUB|HEADING|VALUES\\(.*\\)) *=", first_lines(text))
  ) > 1L
}

#' A PC-Axis file as a grid with a row for each value, in the file's first language
#' @param text A list from `read_text()`.
#' @noRd
pc_axis_grid <- function(text) {
  lines <- core(
    rs_first_lines(text$pointer, as.integer(grid_limits$rows), as.integer(max_file_bytes))
  )
  start <- grep("^DATA *=", lines, perl = TRUE)[1L]
  refuse <- function() {
    stop_file(
      text$file, NULL, "it is a PC-Axis file whose values do not fill its table, as it is sparse ",
      "or cut short. Download the data as CSV."
    )
  }
  if (is.na(start)) refuse()
  header <- lines[seq_len(start - 1L)]
  entries <- split(header, cumsum(c(TRUE, utils::head(grepl(";\\s*$", header), -1L))))
  entries <- vapply(entries, paste, "", collapse = "")
  strings <- function(keyword) {
    entry <- c(entries[startsWith(entries, paste0(keyword, "="))], "")[1L]
    # A long text goes on in the next line, with no comma between the quotes.
    entry <- gsub("(?<![=,])\"\\s*\"", "", substring(entry, nchar(keyword) + 1L), perl = TRUE)
    gsub("\"", "", regmatches(entry, gregexpr("\"[^\"]*\"", entry))[[1L]], fixed = TRUE)
  }
  keys <- c(strings("STUB"), strings("HEADING"))
  labels <- lapply(sprintf("VALUES(\"%s\")", keys), strings)
  size <- prod(lengths(labels))
  if (size > grid_limits$rows) stop_at_limit(text$file, NULL, "rows")
  data <- gsub("^DATA *=|\"", "", lines[start:length(lines)], perl = TRUE)
  values <- lapply(strsplit(data, "[\\s,;]+", perl = TRUE), function(own) own[nzchar(own)])
  if (!length(keys) || sum(lengths(values)) != size) refuse()
  # The last key changes fastest. Dots of any number are missing values, and a dash is none.
  cells <- rev(expand.grid(rev(labels), stringsAsFactors = FALSE))
  cells$value <- sub("^-$", "0", sub("^[.]+$", ".", unlist(values)))
  title <- c(c(strings("TITLE"), strings("CONTENTS"), "")[1L], strings("UNITS"))
  title <- cbind(title, matrix("", length(title), length(keys)))
  line <- c(rep(1L, nrow(title) + 1L), rep(seq(start, length(lines)), lengths(values)))
  like <- list(file = text$file, sep = ",", reshaped = TRUE)
  cells_grid(rbind(title, c(keys, "value"), as.matrix(cells)), line, like)
}
