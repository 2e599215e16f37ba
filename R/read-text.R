# From bytes to UTF-8 text, which stays in Rust. Every text file comes through here.

#' Signal an error about a file
#' @param file String, the path.
#' @param line The line (or row of a sheet) at fault, or `NULL`.
#' @param ... Pieces of the message.
#' @noRd
stop_file <- function(file, line, ...) {
  stop_mortmix(file_place(file, line), ...)
}

warn_file <- function(file, ...) warn_mortmix(file_place(file), ...)

# A message of class `mortmix_note` tells what was done with a file that has no fault.
note_file <- function(file, ...) {
  note <- simpleMessage(paste0(file_place(file), ..., "\n"))
  message(structure(note, class = c("mortmix_note", class(note))))
}

file_place <- function(file, line = NULL) {
  paste0(
    "File \"", as_utf8(file), "\"", if (length(line)) paste0(", line ", as.integer(line)), ": "
  )
}

#' Decode a text file
#' @param source A source from `file_sources()`.
#' @param encoding String or `NULL`. A byte-order mark overrules it.
#' @param bytes Raw, the source's contents, if they have been read.
#' @return A list of the `pointer` to the text, the `file`, and whether it was
#'   `guessed` to be in Windows-1252 for want of evidence.
#' @noRd
read_text <- function(source, encoding = NULL, bytes = NULL) {
  file <- source$file
  # A large file that stays off R's heap spares a full garbage collection.
  if (source$plain && is.null(encoding) && is.null(bytes)) {
    text <- core(rs_decode_file(as_utf8(normalizePath(file))))
    if (!is.null(text)) return(c(text, list(file = file)))
  }
  bytes <- bytes %||% source$bytes()
  if (container_kind(bytes) != "none") {
    stop_file(file, NULL, "it is an archive or a workbook. Unpack it, or save it as text.")
  }
  encoding <- c(marked_encodings(bytes), encoding, "UTF-8")
  refuse <- function() {
    stop_file(file, NULL, "it is not valid ", encoding[1L], " text. Save it again as UTF-8.")
  }
  if (toupper(encoding[1L]) != "UTF-8") {
    # With `toRaw = TRUE`, R 4.2 returns invalid input unchanged instead of failing.
    recoded <- attempt(iconv(list(bytes), encoding[1L], "UTF-8")) %||% NA
    bytes <- if (is.na(recoded)) refuse() else charToRaw(recoded)
  }
  text <- core(rs_decode_text(bytes)) %||%
    stop_file(file, NULL, "it is not a text file. Download it again, or save it as text.")
  if (text$guessed && length(encoding) > 1L) refuse()
  c(text, list(file = file))
}

first_lines <- function(text) {
  core(rs_first_lines(text$pointer, max_title_rows, grid_limits$line_bytes))
}

# Some lines in UTF-8, as `read_text()` would return them.
lines_text <- function(lines, file) {
  bytes <- charToRaw(paste(lines, collapse = "\n"))
  c(core(rs_decode_text(bytes)), list(file = file))
}

byte_order_marks <- c(
  "UTF-8" = "efbbbf", "UTF-32LE" = "fffe0000", "UTF-16LE" = "fffe", "UTF-16BE" = "feff"
)

# UTF-16 without a byte-order mark shows itself by a zero in every other byte.
marked_encodings <- function(bytes) {
  zero <- matrix(bytes[seq_len(min(length(bytes) %/% 2L, 200L) * 2L)] == 0, nrow = 2L)
  share <- rowSums(zero) / max(ncol(zero), 1L)
  c(starting_marks(bytes, byte_order_marks), c("UTF-16BE", "UTF-16LE")[share - rev(share) > 0.5])
}

check_encoding <- function(encoding) {
  check_string(encoding, "encoding")
  if (!nzchar(encoding) || is.null(attempt(iconv("", encoding, "UTF-8")))) {
    stop_mortmix("`encoding` must be a name from iconvlist(), not ", describe(encoding), ".")
  }
  encoding
}
