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
  if (!is.character(x) || length(x) != 1L || !x %in% choices) {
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
      "`", name, "` must be one whole number from ", least, " to ",
      format(most, big.mark = ",", scientific = FALSE), ", not ", describe(x), "."
    )
  }
  as.integer(x)
}

# A bare NA is logical, and stands for a missing number as it does in stats.
check_numeric <- function(x, name) {
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    stop_mortmix("`", name, "` must be numeric, not ", describe(x), ".")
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

check_sex <- function(sex) {
  known <- standard_sex(check_string(sex, "sex"))
  check_choice(if (is.na(known)) sex else known, "sex", sex_names)
}
