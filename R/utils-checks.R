# Checks of single arguments. Each takes the value and the argument's name (a
# string), and returns the value or stops.

check_flag <- function(x, name) {
  if (!is.logical(x) || length(x) != 1L || is.na(x)) {
    stop_mortmix("`", name, "` must be TRUE or FALSE, not ", describe(x), ".")
  }
  x
}

check_string <- function(x, name) {
  if (!is.character(x) || length(x) != 1L || is.na(x)) {
    stop_mortmix("`", name, "` must be one string, not ", describe(x), ".")
  }
  x
}

check_choice <- function(x, name, choices) {
  if (!is.character(x) || length(x) != 1L || is.na(match(x, choices))) {
    stop_mortmix(
      "`", name, "` must be ", enumerate(choices, "\"", "or", most = 20L), ", not ",
      describe(x), "."
    )
  }
  x
}

is_number <- function(x) is.numeric(x) && length(x) == 1L && is.finite(x)

check_number <- function(x, name, above = -Inf, below = Inf) {
  if (!is_number(x) || x <= above || x >= below) {
    limits <- c(if (above > -Inf) paste(" above", above), if (below < Inf) paste(" below", below))
    stop_mortmix(
      "`", name, "` must be one finite number", paste(limits, collapse = " and"), ", not ",
      describe(x), "."
    )
  }
  as.double(x)
}

check_count <- function(x, name, least = 1L, most = .Machine$integer.max) {
  if (!is_number(x) || x != round(x) || x < least || x > most) {
    stop_mortmix(
      "`", name, "` must be one whole number from ", least, " to ", big_number(most), ", not ",
      describe(x), "."
    )
  }
  as.integer(x)
}

# A bare NA is logical, and stands for a missing number as it does in stats.
check_numeric <- function(x, name) {
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    stop_mortmix("`", name, "` must be numeric, not ", describe(x), ".")
  }
  # R holds `1:1e9` in a few bytes, until it is copied to Rust and a result comes back.
  if (length(x) > 1e6) {
    check_memory(32 * length(x), paste0("The ", big_number(length(x)), " values of `", name, "`"))
  }
  as.double(x)
}

check_class <- function(x, name, class, made_by) {
  if (!inherits(x, class)) {
    stop_mortmix("`", name, "` must come from ", made_by, ", not be ", describe(x), ".")
  }
  x
}

# A misspelt argument that `...` swallowed would change the result in silence.
check_dots_empty <- function(...) {
  if (...length() > 0L) {
    given <- ...names()
    given <- given[!is.na(given) & nzchar(given)]
    stop_mortmix(
      "Unused argument", if (length(given)) paste0(": ", enumerate(given, "`")),
      ". Check the spelling against the help page."
    )
  }
}

# Any usual spelling will do, and the standard one is returned.
check_sex <- function(sex, choices = sex_names) {
  sex <- check_string(if (is.factor(sex)) as.character(sex) else sex, "sex")
  known <- standard_sex(sex)
  check_choice(if (is.na(known)) sex else known, "sex", choices)
}

# A share, also from per cent. A level as low as 2 is refused, as it is probably a mistake.
check_level <- function(level, name = "level") {
  if (is_number(level) && level >= 10 && level < 100) level <- level / 100
  if (!is_number(level) || level <= 0 || level >= 1) {
    stop_mortmix("`", name, "` must be one number such as 0.95 or 95, not ", describe(level), ".")
  }
  level
}

check_deaths <- function(x) check_number(x, "n_deaths", above = 0, below = 1e15)

check_increasing <- function(age) {
  if (!length(age) || is.unsorted(age, strictly = TRUE)) {
    stop_mortmix("`age` must be sorted in increasing order, with no repeats.")
  }
  age
}

#' Check that a vector has one element for each of another's
#' @param x A vector.
#' @param name String, its argument.
#' @param count Number of elements wanted.
#' @param of String, what has that many, as in "`x` has length".
#' @param unit String that follows the number.
#' @noRd
check_length <- function(x, name, count, of, unit = "") {
  if (length(x) != count) {
    stop_mortmix(
      "`", name, "` has length ", length(x), " and ", of, " ", count, unit,
      ". They must be the same."
    )
  }
  x
}

#' Refuse at once work that would need too much memory
#'
#' Running out of memory in Rust ends the R session, so sizes are checked before the work starts.
#' @param bytes A number, the memory at the peak, with all copies. Compute it in doubles.
#' @param what String that starts the message, such as "1,000,000,000 draws".
#' @param advice String, a sentence that says what to lower.
#' @noRd
check_memory <- function(bytes, what, advice = "Ask for less at a time.") {
  limit <- getOption("mortmix.max_gb", 2)
  if (!is.numeric(limit) || length(limit) != 1L || !isTRUE(limit > 0)) {
    stop_mortmix(
      "`options(mortmix.max_gb)` must be one positive number, not ", describe(limit), "."
    )
  }
  if (!isTRUE(bytes <= limit * 1e9)) {
    stop_mortmix(
      what, " would need about ", plain_number(signif(bytes / 1e9, 3L)), " GB of memory, and the ",
      "limit is ", plain_number(limit), " GB. ", advice, " If the machine has the memory, raise ",
      "`options(mortmix.max_gb = )`."
    )
  }
  invisible(bytes)
}

# The limit of Rust's `MOST_CLASSES`, for arguments that list the classes of a result.
check_age_count <- function(count, name) {
  if (count > 2000) {
    stop_mortmix(
      "`", name, "` gives ", big_number(count), " age classes, and at most 2,000 are allowed."
    )
  }
}
