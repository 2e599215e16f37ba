# Labels of age classes, as publishers write them.

#' Lower limits and widths of age classes
#' @param x Numeric, character or factor: ages of any number of tables, in any
#'   order.
#' @param name String, what to call `x` in an error.
#' @return A list of the double vectors `age` and `width`. The width is `Inf`
#'   for an open class, and `NA` where the label does not give it.
#' @noRd
parse_ages <- function(x, name = "age") {
  if (!is.numeric(x) && !is.character(x) && !is.factor(x)) {
    stop_mortmix("`", name, "` must hold numbers, text or a factor, not ", describe(x), ".")
  }
  if (anyNA(x)) {
    stop_mortmix(
      "`", name, "` is missing (NA) in row ", which(is.na(x))[1L], ". Give every row an age."
    )
  }
  if (is.numeric(x)) {
    return(list(age = check_numeric(x, name), width = rep(NA_real_, length(x))))
  }
  x <- as.character(x)
  ages <- try_ages(x)
  if (anyNA(ages$age)) {
    row <- which(is.na(ages$age))[1L]
    stop_mortmix(
      "`", name, "` has the label ", quote_text(x[row]), " in row ", row, ", which is not an age. ",
      "Write ages like \"0\", \"1-4\" or \"85+\", and leave out totals and unknown ages."
    )
  }
  ages
}

#' As `parse_ages()` for text, with `NA` for a label that is no age
#' @param x A character vector.
#' @noRd
try_ages <- function(x) {
  plain <- match(x, plain_ages$label)
  if (!anyNA(plain)) {
    return(list(age = plain_ages$age[plain], width = plain_ages$width[plain]))
  }
  labels <- unique(x)
  text <- simplify_age_labels(labels)
  number <- "[0-9]{1,4}(?:\\.[0-9]+)?"
  found <- regexpr(
    sprintf("^(?|(<=?|>)(%1$s)|()(%1$s)(?:(\\+)|(-<?)(%1$s))?)$", number), text, perl = TRUE
  )
  start <- attr(found, "capture.start")
  parts <- array(substring(text, start, start + attr(found, "capture.length") - 1L), dim(start))
  sign <- paste0(parts[, 1L], parts[, 3L], parts[, 4L])
  first <- as.double(parts[, 2L])
  upper <- as.double(parts[, 5L])
  first[which(upper < first | sign == "<" & first == 0)] <- NA

  below <- startsWith(sign, "<")
  age <- first * !below
  width <- ifelse(below, first + (sign == "<="), NA_real_)
  width[sign %in% c("+", ">")] <- Inf
  # Eurostat's "Y5" is one year of age, whereas a bare "5" may stand for 5-9.
  width[!is.na(age) & sign == "" & grepl("^ *[Yy][0-9]", labels, useBytes = TRUE)] <- 1
  range <- which(!is.na(age + upper))
  if (length(range)) {
    # Neither "over 84" nor "84+" shows that "80-84" stops short of age 84.
    ambiguous <- sign == ">" | sign == "+" & age %% 5 == 4 & age %in% upper[upper - age == 4]
    width[range] <- range_widths(age[range], upper[range], age[!ambiguous], sign[range] == "-<")
  }
  over <- sign == ">"
  age[over] <- age[over] + holds_age(age[!over], width[!over], age[over])
  rest <- is_open_rest(labels)
  closed <- which(!is.na(age) & !width %in% Inf)
  if (any(rest) && length(closed)) {
    closed <- closed[order(age[closed])]
    age[rest] <- max(class_ends(age[closed], width[closed]))
    width[rest] <- Inf
  }

  at <- match(x, labels)
  list(age = age[at], width = width[at])
}

# Eurostat's open class does not say where it starts.
is_open_rest <- function(labels) {
  rest <- !grepl("[0-9]", labels, useBytes = TRUE)
  if (any(rest)) rest[rest] <- has_words(fold_text(labels[rest]), "open_rest", "^", "( ?:.*)?$")
  rest
}

# Where classes end, in the order of their ages. One with a bare label is as wide as the one before.
class_ends <- function(age, width) {
  step <- c(1, diff(age))[seq_along(age)]
  age + ifelse(is.na(width), ifelse(step == 4 & age == 5, 5, ifelse(step == 5, 5, 1)), width)
}

#' Start each table's open class where its other ages end
#' @param age,width Numeric, as from `try_ages()`.
#' @param rest `NULL`, or logical: the rows whose label `is_open_rest()`.
#' @param empty Logical, the rows without values.
#' @param table Integer, the table of each row.
#' @return `age`.
#' @noRd
place_open_rest <- function(age, width, rest, empty, table) {
  rest <- which(rest & !empty)
  if (length(rest)) {
    closed <- which(!empty & !width %in% Inf)
    closed <- closed[order(table[closed], age[closed])]
    ends <- rev(class_ends(age[closed], width[closed]))[match(table[rest], rev(table[closed]))]
    age[rest] <- ifelse(is.na(ends), age[rest], ends)
  }
  age
}

# Single ages and an open class, which most tables have and which need no patterns.
plain_ages <- list(
  label = c(0:130, paste0(0:130, "+")), age = as.double(c(0:130, 0:130)),
  width = rep(c(NA, Inf), each = 131L)
)

# "Over 84" starts at 85 if another class holds age 84: by its label, or as the last of five years.
holds_age <- function(starts, widths, age) {
  by_fives <- all(starts[starts > 1] %% 5 == 0, na.rm = TRUE)
  last_of_five <- by_fives & (age - 4) %in% starts[is.na(widths)]
  !is.na(age) & (age %in% (starts + ifelse(is.na(widths), 0, widths - 1)) | last_of_five)
}

# Rewrites each label as "5", "<5", "<=4", "5-9", "5-<10", "85+" or ">85".
simplify_age_labels <- function(labels) {
  labels[is.na(labels) | nchar(labels, "bytes") > 80L] <- ""
  # A spreadsheet may write any number with an exponent.
  scientific <- grepl("^[0-9](\\.[0-9]+)?[eE]\\+?[0-9]{1,2}$", labels, perl = TRUE, useBytes = TRUE)
  labels[scientific] <- as.character(as.double(labels[scientific]))
  worded <- !grepl("^[0-9]+([.-][0-9]+|\\+)?$", labels, perl = TRUE, useBytes = TRUE)
  # Only infants have an age without digits, so most headings need no rewriting.
  digitless <- !grepl("[0-9]", labels, perl = TRUE, useBytes = TRUE)
  if (any(digitless)) worded[digitless] <- has_words(fold_text(labels[digitless]), "infant")
  if (any(worded)) {
    text <- fold_text(labels[worded])
    rewrites <- remembered("age_rewrites", age_rewrites())
    for (i in seq_len(nrow(rewrites))) {
      text <- gsub(rewrites[i, 1L], rewrites[i, 2L], text, perl = TRUE)
    }
    labels[worded] <- text
  }
  labels
}

age_rewrites <- function() {
  matrix(ncol = 2L, byrow = TRUE, c(
    "^(y[^ :]+) ?:.*", "\\1",
    "^(age[^0-9,]*,|[a-z]*[0-9]+[a-z0-9]*:) ", "",
    "^y_?lt", "<",
    "^y_?le", "<=",
    "^y_?ge", ">=",
    "^y_?gt", ">",
    paste0("^", words_for("infant"), "$"), "<1",
    paste0("^y(?=[0-9])|^", words_for("from"), " (?=[0-9<>]|", words_for("over"), ")"), "",
    paste0("(?<![a-z])", words_for("years_old"), "(?![a-z_])"), "",
    "^\\[ *([0-9.]+) *[,;] *inf *[])]$", "\\1+",
    "^\\[ *([0-9.]+) *[,;] *([0-9.]+) *\\)$", "\\1-<\\2",
    paste0(words_for("under"), "(?= *[0-9])"), "<",
    paste0("^", words_for("over")), ">",
    " ", "",
    "(?<=[0-9]),(?=[0-9]{1,2}$)", ".",
    paste0("(?<=[0-9])(", words_for("and_over"), "|plus|p|-)$"), "+",
    paste0("^([0-9.]+)", words_for("and_under"), "$"), "<=\\1",
    "^>=([0-9.]+)$", "\\1+",
    "^([0-9.]+)<$", ">\\1",
    paste0("(?<=[0-9])", words_for("to"), "(?=<?[0-9])"), "-"
  ))
}

#' Widths of classes labelled "lower-upper"
#'
#' "1-4" includes age 4 and "1-2" excludes age 2, and one table may use both
#' ("0-1", "1-4"), so each label is settled by where the next class starts.
#' @param lower,upper Numeric vectors, the two numbers of each label.
#' @param starts Numeric, the lower limits of all classes.
#' @param stated Logical, whether the label says that it excludes `upper`.
#' @noRd
range_widths <- function(lower, upper, starts, stated) {
  span <- upper - lower
  meets <- upper %in% starts
  # Where the neighbours do not tell, "x-4" and "x-9" are the usual inclusive labels.
  usual <- span > 1 & upper %% 5 == 4
  inclusive <- ifelse(meets == (upper + 1) %in% starts, usual, !meets)
  inclusive[!meets & !inclusive] <- NA
  # So is a subtotal among single ages, such as "0-17".
  inclusive[span > 1 & meets & (upper - 1) %in% starts & !upper %in% lower] <- TRUE
  inclusive[span == 0] <- TRUE
  inclusive[stated | span != round(span)] <- FALSE
  # A last class follows the class before it.
  known <- which(!is.na(inclusive))
  known <- known[order(lower[known])]
  unknown <- which(is.na(inclusive))
  before <- findInterval(lower[unknown], lower[known], left.open = TRUE)
  inclusive[unknown] <- c(NA, inclusive[known])[before + 1L]
  span + inclusive
}
