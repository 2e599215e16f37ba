# Sentences, wrapped to the console, each after a bullet if it is one of several cautions.
say <- function(sentences, bullet = "") {
  for (sentence in sentences) {
    writeLines(strwrap(sentence, initial = bullet, prefix = strrep(" ", nchar(bullet))))
  }
}

print_remarks <- function(remarks) {
  if (length(remarks)) cat("\n")
  say(remarks, "* ")
}

plain_number <- function(x, ...) format(x, scientific = FALSE, trim = TRUE, ...)

# Each value to its own significant digits, as those of a column differ much in size.
format_each <- function(values, digits) vapply(values, format, "", digits = digits)

# Unlike `sprintf()`, this follows `options(OutDec)`, as the rest of a printout does.
decimals <- function(x, digits) formatC(x, format = "f", digits = digits)

# Where the comma is the decimal mark, a blank parts the thousands.
big_number <- function(x) {
  plain_number(round(x), big.mark = if (identical(getOption("OutDec"), ",")) " " else ",")
}
