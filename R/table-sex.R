# The sex of a table, in the words that the readers know.

sex_names <- c("female", "male", "total")

# The sex of each folded label, named by it.
sex_words <- function() {
  remembered("sexes", {
    fields <- vocabulary()[grep("^(female|male|total)(_|$)", names(vocabulary()))]
    words <- gsub("[$^]|\\(\\?!.*", "", unlist(fields, use.names = FALSE))
    stats::setNames(rep(sub("_.*", "", names(fields)), lengths(fields)), words)
  })
}

#' Spell the sexes as "female", "male" and "total"
#' @param x A character vector or factor.
#' @return A character vector, `NA` for other values. Numeric codes are among
#'   those, as publishers disagree on them.
#' @noRd
standard_sex <- function(x) {
  x <- as.character(x)
  if (!anyNA(match(x, sex_names))) {
    return(x)
  }
  labels <- unique(x)
  unname(sex_words()[fold_text(labels)])[match(x, labels)]
}

# Whether the distinct values of a key are sexes. One letter alone could be anything.
are_sexes <- function(labels, read = standard_sex) {
  sex <- if (length(labels) <= 3L) read(labels) else NA
  !anyNA(sex) && !anyDuplicated(sex) &&
    (all(c("female", "male") %in% sex) || any(sex != "total" & nchar(labels, "bytes") > 1L))
}

# The name of the key that holds the sexes, by its name or else by its values; `NULL` if none does.
sex_key <- function(keys) {
  named <- names(keys)[standard_names(as.character(names(keys))) == "sex"]
  holds_sexes <- function(name) are_sexes(unique(key_text(as_labels(keys[[name]]))))
  if (length(named)) named[1L] else Find(holds_sexes, names(keys))
}

#' The sex of each table: `"female"`, `"male"`, or `NA` for both or neither
#' @param tables A set's `tables`. Format 1 has `male`, as 1 or 0, in place of `sex`.
#' @noRd
table_sex <- function(tables) {
  sex <- tables[["sex"]] %||% c("female", "male")[tables[["male"]] + 1]
  sex <- sex_names[match(sex, sex_names[1:2])]
  rep_len(if (length(sex)) sex else NA_character_, length(tables$ends))
}

# The labels in a set's key of the sexes, if those are two or three and no known pair; else `NULL`.
sex_codes_of <- function(set) {
  key <- sex_key(set$keys)
  codes <- if (!is.null(key) && !all(sex_names[1:2] %in% table_sex(set$tables))) {
    key_text(set$keys[[key]])
  }
  if (length(unique(codes)) %in% 2:3 && anyNA(standard_sex(codes))) codes
}

sex_codes_note <- function(set) {
  codes <- unique(sex_codes_of(set))
  if (length(codes)) {
    paste0(
      "The sexes are the codes ", enumerate(codes), ", on which publishers disagree, so infants ",
      "follow the rule for both sexes. Write \"female\" and \"male\" in their place."
    )
  }
}
