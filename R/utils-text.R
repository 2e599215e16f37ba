# Text from users, brought to one spelling whatever the locale.

#' Mark text as UTF-8
#'
#' In the C locale R leaves text that it has read unmarked, and `enc2utf8()`
#' would spoil it. Bytes that are not UTF-8 are taken as Windows-1252.
#' @param x A character vector.
#' @noRd
as_utf8 <- function(x) {
  legacy <- Encoding(x) == "latin1" | !validUTF8(x)
  if (any(legacy)) x[legacy] <- iconv(x[legacy], "CP1252", "UTF-8", sub = "byte")
  Encoding(x) <- "UTF-8"
  x
}

#' Remove blanks of any kind from both ends of UTF-8 strings
#' @param x A character vector.
#' @noRd
trim <- function(x) {
  # The look-behind keeps the time linear on a long run of blanks.
  gsub("^[\\h\\v]+|(?<![\\h\\v])[\\h\\v]++$", "", x, perl = TRUE)
}

#' Simplify text for matching: lower case, no accents, plain dashes and blanks
#' @param x A character vector.
#' @noRd
fold_text <- function(x) core(rs_fold_text(as_utf8(as.character(x))))

#' Quote a user's text in a message, cutting it short
#' @param x A character vector.
#' @noRd
quote_text <- function(x) {
  x <- as_utf8(x)
  long <- !is.na(x) & nchar(x) > 60L
  x[long] <- paste0(substr(x[long], 1L, 57L), "...")
  encodeString(x, quote = "\"")
}
