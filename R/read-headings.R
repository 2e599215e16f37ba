# What the titles and column headings of statistical offices say.

#' The sex that each text names, `NA` if it names none
#' @param text A character vector.
#' @param both String, the result for a text that names the two sexes.
#' @noRd
stated_sex <- function(text, both = NA_character_) {
  text <- fold_text(text)
  has <- function(sex) has_words(text, sex, "(?<![a-z])", "(?![a-z])")
  female <- has("female")
  male <- has("male")
  sex <- replace(rep(NA_character_, length(text)), female & male, both)
  sex[has("total") | has_words(text, "total_alone", "^", "$")] <- "total"
  sex[female & !male] <- "female"
  sex[male & !female] <- "male"
  sex
}

# Over a column or a block, "men and women" is their total. A title may mean each in turn.
caption_sex <- function(text) stated_sex(text, both = "total")

# A label may also be a letter, or a code with its meaning: "T:Total".
label_sex <- function(labels) {
  sex <- standard_sex(sub("^_|^[A-Z_0-9]+ ?: ?", "", labels, perl = TRUE))
  replace(sex, is.na(sex), caption_sex(labels[is.na(sex)]))
}

# For each text, the labels of the years and periods that it names.
named_periods <- function(text) {
  if (!any(grepl("[0-9]", text, perl = TRUE, useBytes = TRUE))) {
    return(rep(list(character()), length(text)))
  }
  text <- without_release_date(fold_text(text))
  text <- sub("^31[.]12[.](?=[0-9]{4}$)", "", text, perl = TRUE)
  text <- gsub("[0-9]{1,4}([-/.])[0-9]{1,2}\\1[0-9]{1,4}|(per|x) ?1000", "", text, perl = TRUE)
  between <- paste0("(?<=[0-9]{4}) (", words_for("to"), "|-) (?=[0-9]{4})")
  text <- gsub(between, "-", text, perl = TRUE)
  pattern <- "(?<![0-9a-z])(1[6-9]|2[01])[0-9]{2}([-/]([0-9]{2}){1,2})?(?![0-9a-z])"
  regmatches(text, gregexpr(pattern, text, perl = TRUE))
}

# The date of a release is not that of the table.
without_release_date <- function(folded) {
  sub(paste0("(\\b", words_for("dated"), "|\u00a9).*"), "", folded, perl = TRUE)
}

only_period <- function(found) {
  only <- vapply(found, function(own) if (length(unique(own)) == 1L) own[1L] else NA_character_, "")
  replace(only, is.na(try_years(only)$year), NA)
}

# The one year or period that each text names, as a label; else `NA`.
caption_period <- function(text) only_period(named_periods(text))

# The same for some lines together.
stated_period <- function(lines) only_period(list(unlist(named_periods(lines))))

is_age_heading <- function(text) {
  labels <- unique(as.vector(text))
  folded <- fold_text(labels)
  key <- gsub("[ ._(),-]", "", folded, perl = TRUE)
  text %in% labels[
    key %in% c("age", "x", column_synonyms$age) | has_words(folded, "age", "^", "(?![a-z0-9_])")
  ]
}

# The first match counts, and "other" catches what would be mistaken for a later entry.
heading_meanings <- c(
  "other", "qx", "mx", "ex", "Tx", "ax", "Lx", "lx", "dx", "deaths", "exposure", "population"
)

# The meaning of each text by its words, which a narrow column may have hyphenated.
worded_names <- function(text) {
  text <- fold_text(text)
  text <- c(text, gsub("(?<=[a-z])- ?(?=[a-z])", "", text, perl = TRUE))
  found <- rep(NA_character_, length(text) / 2)
  for (name in rev(heading_meanings)) {
    found[rowSums(matrix(has_words(text, name), ncol = 2L)) > 0L] <- name
  }
  found
}

unit_pattern <- paste0(
  "(?:per|pour|por|je|x|\\*) ?(?:mille?|mil|thousand|million|cent|1[ ,.']?0[0 ,.']*0)(?![a-z0-9])|",
  "^1[ ,.']?0[0 ,.']*0(?= ?\\*? ?n?[mq])|%"
)

#' The number that each heading says its values are per: 1000 for "per mille"
#' @param text A character vector.
#' @return A double vector, `NA` where the heading does not say.
#' @noRd
stated_unit <- function(text) {
  text <- fold_text(text)
  found <- regexpr(unit_pattern, text, perl = TRUE)
  unit <- substring(text, found, found + attr(found, "match.length") - 1L)
  per <- as.double(gsub("[^0-9]", "", unit, perl = TRUE))
  words <- c("%" = 100, cent = 100, thousand = 1e3, mil = 1e3, million = 1e6)
  for (word in names(words)) per[grepl(word, unit, fixed = TRUE)] <- words[[word]]
  per
}

#' Canonical names for the columns of one table, or for the labels of its indicators
#' @param headings Character matrix, a row for each row of the header.
#' @return A character vector, `NA` where a column is not recognised.
#' @noRd
name_headings <- function(headings) {
  found <- rep(NA_character_, ncol(headings))
  fill <- function(found, names) {
    use <- is.na(found) & names %in% setdiff(canonical_names, c(found, "age"))
    replace(found, use, names[use])
  }
  sexes <- paste0("(?<![a-z])(", paste(lapply(sex_names, words_for), collapse = "|"), ")(?![a-z])")
  for (row in rev(seq_len(nrow(headings)))) {
    text <- gsub("\\(x ?[,;] ?x ?\\+ ?[1n]\\)", "(x)", headings[row, ], perl = TRUE)
    found <- fill(found, standard_names(text))
    # A symbol may come with a unit, a sex or words: "1000 qx", "qx_male", "Survivors l(x)".
    symbol <- "^(?:.*[^A-Za-z])?((?i)n?[mqaldte]\\(?x)\\)?(?:[^A-Za-z].*)?$"
    found <- fill(found, standard_names(sub(symbol, "\\1", text, perl = TRUE)))
    found <- fill(found, standard_names(gsub(sexes, "", fold_text(text), perl = TRUE)))
  }
  words <- worded_names(join_cells(t(headings)))
  found[words %in% "other"] <- NA
  fill(found, words)
}

#' What a title says that its table holds
#' @param lines Character, the first cell of each line.
#' @return A list of the `name` and the `unit`, which are `NA` unless the lines agree.
#' @noRd
stated_values <- function(lines) {
  # A title may start with the number or the code of its table.
  names <- worded_names(sub("^(\\S+ )?\\S*[0-9A-Z][.:]? ?[-:.] ", "", lines, perl = TRUE))
  at <- which(!is.na(names))
  if (length(unique(names[at])) != 1L || names[at[1L]] == "other") {
    return(list(name = NA_character_, unit = NA_real_))
  }
  list(name = names[at[1L]], unit = stated_unit(paste(lines, collapse = " ")))
}
