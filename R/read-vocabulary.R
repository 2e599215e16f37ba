# The words of headings and labels, which inst/vocabulary.dcf lists by language.

vocabulary <- function() remembered("vocabulary", read_vocabulary())

read_vocabulary <- function() {
  lines <- readLines(system.file("vocabulary.dcf", package = "mortmix", mustWork = TRUE))
  connection <- textConnection(lines[!startsWith(lines, "#")])
  on.exit(close(connection))
  fields <- matrix_columns(read.dcf(connection))
  lapply(fields, function(field) unescape(unlist(strsplit(field[!is.na(field)], ",\\s+"))))
}

# Letters from their codes. The file is in ASCII, so that it reads alike in every locale.
unescape <- function(words, code = "\\\\u[0-9a-f]{4}") {
  codes <- gregexpr(code, words)
  regmatches(words, codes) <- lapply(regmatches(words, codes), function(own) {
    intToUtf8(strtoi(gsub("[^[:xdigit:]]", "", own), 16L), multiple = TRUE)
  })
  words
}

#' A pattern for the words that have a meaning, in any language
#' @param meaning String, a field of the vocabulary.
#' @noRd
words_for <- function(meaning) {
  as_pattern <- function(words) paste0("(?:", paste(words, collapse = "|"), ")")
  remembered("word_patterns", lapply(vocabulary(), as_pattern))[[meaning]]
}

#' Whether each text has words of some meaning
#' @param folded A character vector from `fold_text()`.
#' @param before,after Strings, patterns for what stands around the words.
#' @noRd
has_words <- function(folded, meaning, before = "", after = "") {
  # To compile a pattern takes longer than to match it, so it is spared where there is no text.
  if (!any(nzchar(folded))) {
    return(logical(length(folded)))
  }
  grepl(paste0(before, words_for(meaning), after), folded, perl = TRUE)
}

is_word_for <- function(text, meaning) has_words(fold_text(text), meaning, "^", "[.:]?$")

missing_marks <- function() {
  c(
    "", ".", "..", "...", "\u2026", ":", "-", "\u2013", "\u2014", "NA", "N/A", "#N/A", "n.a.",
    "NaN", "NULL", vocabulary()$missing
  )
}
