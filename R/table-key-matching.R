# Finding keys among columns, and tables by the values of their keys.

# The positions of `wanted` among some names, also in another letter case or usual spelling.
match_keys <- function(wanted, names) {
  folded <- function(x) fold_text(standard_names(as.character(x)))
  at <- match(wanted, names)
  if (anyNA(at)) replace(at, is.na(at), match(folded(wanted), folded(names))[is.na(at)]) else at
}

#' The columns that the user means, as the data frame spells them
#' @param x A data frame.
#' @param wanted The user's argument.
#' @param name String, that argument.
#' @param unknown `NULL`, or what to say of a name that is none of them.
#' @noRd
find_columns <- function(x, wanted, name, unknown = NULL) {
  if (!is.null(wanted) && !is.character(wanted)) {
    stop_mortmix("`", name, "` must name columns, not be ", describe(wanted), ".")
  }
  found <- names(x)[match_keys(wanted, names(x))]
  if (anyNA(found)) {
    stop_mortmix(
      "`", name, "` names `", wanted[is.na(found)][1L], "`, ",
      unknown %||% paste("but the columns of `x` are", enumerate(names(x), "`", most = 12L)), ".",
      if (name == "time") " For groups with no time, use `time = NULL`."
    )
  }
  for (column in found) {
    if (!typeof(x[[column]]) %in% c("logical", "integer", "double", "character") ||
          length(x[[column]]) != nrow(x)) {
      stop_mortmix("The column `", column, "` must have one number or text in every row.")
    }
  }
  unique(found)
}

# The keys of a result of this package, or of a long form of data.
leading_keys <- function(frame) names(frame)[seq_len(match("age", names(frame), 1L) - 1L)]

usual_keys <- function(columns) {
  found <- standard_names(names(columns))
  # `population` may also be a count of people.
  is_count <- found == "population" & vapply(columns, is.numeric, NA)
  names(columns)[found %in% c("country", "population", "list", "year", "sex") & !is_count]
}

#' The keys that the user need not name: those of a grouped tibble, a tsibble or a vital
#' @param x A data frame.
#' @param guess Flag: whether to go on to those of our own results, and to usual keys that vary.
#' @noRd
implied_keys <- function(x, guess = FALSE) {
  index <- attr(x, "index", exact = TRUE)
  keys <- intersect(c(
    names(attr(x, "groups", exact = TRUE)), names(attr(x, "key", exact = TRUE)),
    if (is.character(index)) index
  ), names(x))
  if (length(keys)) {
    setdiff(keys, names(x)[frame_names(x)$found %in% c(age_columns, table_columns)])
  } else if (guess && inherits(x, c("mortmix_life_table", "mortmix_cause_table"))) {
    setdiff(leading_keys(x), "cause")
  } else if (guess) {
    varying_keys(unclass(x)[usual_keys(x)])
  }
}

varying_keys <- function(keys) names(Filter(function(key) any(key_ids(list(key)) > 1L), keys))

# Two vectors of values of the key `name`, joined as text that is equal where they mean the same.
comparable_text <- function(wanted, key, name) {
  text <- as_utf8(c(key_text(wanted), key_text(key)))
  # factor() writes 500000 as 5e+05, and read.csv() takes Namibia's code for missing.
  short <- grep("^[0-9](\\.[0-9]+)?e\\+[0-9]+$", text)
  text[short] <- key_text(as.double(text[short]))
  own <- unique(text[-seq_along(wanted)])
  if (!"NA" %in% own) text[text %in% "NA"] <- NA
  is_sex <- !is.null(sex_key(stats::setNames(list(own), name))) &&
    !anyDuplicated(standard_sex(own), NA)
  sex <- if (is_sex) standard_sex(text) else rep(NA, length(text))
  ifelse(is.na(sex), text, sex)
}

#' For each row of some keys, the first row of others that has the same values; else `NA`
#' @param wanted,keys Data frames with the same keys in the same order, which may be none.
#' @noRd
match_tables <- function(wanted, keys) {
  own <- seq_len(nrow(wanted))
  id <- key_ids(Map(comparable_text, wanted, keys, names(keys)), nrow(wanted) + nrow(keys))
  match(id[own], id[-own])
}

#' The tables whose keys have some values
#' @param keys A data frame with a row for each table.
#' @param wanted A list of values by key, or of one vector of row numbers; `NULL` for all.
#' @noRd
matching_rows <- function(keys, wanted) {
  if (!is.null(wanted) && !(is.list(wanted) && all(vapply(wanted, is.atomic, NA)))) {
    stop_mortmix("`which` must be a list of values of the keys, such as `list(year = 1990)`.")
  }
  rows <- seq_len(nrow(keys))
  if (length(wanted) == 1L && is.null(names(wanted))) {
    if (!is.numeric(wanted[[1L]]) || !all(wanted[[1L]] %in% rows)) {
      stop_mortmix(
        "Row numbers run from 1 to ", length(rows),
        ". To pick by a key, name it, as in `year = 1990`."
      )
    }
    return(wanted[[1L]])
  }
  at <- match_keys(names(wanted) %||% character(length(wanted)), names(keys))
  if (anyNA(at)) {
    if (!length(keys)) stop_mortmix("This fit has one table, and no keys.")
    stop_mortmix("The keys of this series are ", enumerate(names(keys), "`"), ".")
  }
  for (i in seq_along(wanted)) {
    key <- keys[[at[i]]]
    if (is.numeric(wanted[[i]]) && inherits(key, c("Date", "POSIXt"))) {
      key <- as.POSIXlt(key)$year + 1900
    }
    id <- key_ids(list(key))
    text <- comparable_text(wanted[[i]], take_values(key, !duplicated(id)), names(keys)[at[i]])
    rows <- rows[text[length(wanted[[i]]) + id[rows]] %in% text[seq_along(wanted[[i]])]]
  }
  rows
}

# As `matching_rows()`, where one table is needed.
matching_row <- function(keys, wanted) {
  row <- matching_rows(keys, wanted)
  if (length(row) != 1L) {
    stop_mortmix(
      length(row), " tables match, and one is needed. Give values of ", enumerate(names(keys), "`"),
      "."
    )
  }
  row
}
