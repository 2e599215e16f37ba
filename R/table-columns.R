# From a user's data frame or vector to a list of columns with standard names.

#' The user's data as a list of columns with standard names
#' @param x A data frame, or a numeric vector.
#' @param age `NULL`, or the ages of that vector.
#' @param options A list from `table_options()`.
#' @noRd
input_columns <- function(x, age = NULL, options = NULL) {
  is_frame <- inherits(x, "data.frame")
  if (is_frame && !is.null(age)) {
    stop_mortmix("`age` is for a vector of deaths. A data frame has its ages in a column.")
  }
  columns <- if (is_frame) frame_columns(x, options) else vector_columns(x, age, options)
  if (!is.null(options[["ax"]])) {
    check_length(options$ax, "ax", length(columns[["age"]]), "the table has", " classes")
    columns$ax <- check_numeric(options$ax, "ax")
  }
  columns
}

vector_columns <- function(x, age, options) {
  if (sum(dim(x) > 1L) > 1L) {
    stop_mortmix("`x` is a matrix of several tables. Take one column, or use `fit_series()`.")
  }
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    stop_mortmix("`x` must be a numeric vector of deaths or a data frame, not ", describe(x), ".")
  }
  if (length(x) > 1e6) check_age_count(length(x), "x")
  if (is.matrix(x) && ncol(x) > 1L) x <- t(x)
  exposure <- if (!is.null(options$exposure)) matching_exposure(options$exposure, x)
  age <- age %||% ages_in_names(x) %||% default_ages(length(x))
  check_length(age, "age", length(x), "`x` has length")
  columns <- list(age = age, as.double(without_declared_missing(x)))
  names(columns)[2L] <- held_by_numbers(options)
  if (is.null(options$from)) check_vector_of_deaths(columns[[2L]], age, is.null(exposure))
  if (!is.null(exposure)) columns$exposure <- as.double(exposure)
  with_implied_deaths(columns)
}

# Bare numbers that do not start at 0 may be ages, or the positions that R has put there.
ages_in_names <- function(x) {
  labels <- if (is.matrix(x)) rownames(x) else names(x)
  if (is.null(labels) || anyNA(labels) || identical(labels, as.character(seq_along(x)))) {
    return(NULL)
  }
  ages <- try_ages(labels)
  if (anyNA(ages$age) || any(ages$age > 200)) {
    return(NULL)
  }
  if (!is.matrix(x) && all(ages$age > 0 & is.na(ages$width))) {
    stop_mortmix(
      "`x` has the names ", enumerate(labels, most = 3L), ", which may or may not be its ages. ",
      "Give `age`."
    )
  }
  labels
}

frame_columns <- function(x, options = NULL) {
  named <- frame_names(x)
  columns <- unclass(x)
  attributes(columns) <- list(names = named$found, given = named$given)
  for (i in named$numeric) {
    column <- columns[[i]]
    if (!is.double(column) || !is.null(attributes(column))) {
      if (named$found[i] == "deaths") refuse_marks(column, named$given[i])
      columns[[i]] <- check_numeric(without_declared_missing(column), named$given[i])
      if (length(columns[[i]]) != .row_names_info(x, 2L)) {
        stop_mortmix("`", named$given[i], "` must be one column of numbers, not a matrix.")
      }
    }
  }
  if (!is.null(attributes(columns[["sex"]]))) columns$sex <- as_labels(columns[["sex"]])
  if (!is.null(options$exposure)) columns <- with_given_exposure(columns, x, options)
  if (named$has_mortality) {
    columns <- with_vital_rates(columns, match("mortality", fold_text(names(columns))))
  }
  with_implied_deaths(columns)
}

# Cohort files come as rates and exposures.
with_implied_deaths <- function(columns) {
  exposure <- columns[["exposure"]]
  if (!is.null(exposure) && is.null(columns[["deaths"]]) && !is.null(columns[["mx"]])) {
    columns$deaths <- columns[["mx"]] * exposure
  }
  columns
}

#' What the names of a data frame say
#'
#' Loops pass the same columns again and again, and reading their names costs a fifth of a fit, so
#' the last answer is remembered.
#' @param x A data frame.
#' @return A list of the names as `given` and as `found`, the positions of the columns that must be
#'   `numeric`, and whether it `has_mortality`, the rates of a vital.
#' @noRd
frame_names <- function(x) {
  given <- names(x)
  roles <- attr(x, "vital", exact = TRUE)
  known <- process_state$names
  if (identical(known$given, given) && identical(known$roles, roles)) {
    return(known)
  }
  found <- standard_names(with_vital_roles(given, roles))
  check_found_names(found, given)
  process_state$names <- list(
    given = given, roles = roles, found = found,
    numeric = which(found %in% c(table_columns, "width", "births")),
    has_mortality = "mortality" %in% fold_text(found)
  )
  process_state$names
}

# A vital says in an attribute which of its columns hold the ages, sexes, deaths and population.
with_vital_roles <- function(names, roles) {
  roles <- unlist(roles)
  roles <- roles[names(roles) %in% c("age", "sex", "deaths", "population") & roles %in% names]
  roles <- roles[!standard_names(as.character(roles)) %in% canonical_names]
  replace(names, match(roles, names), as.character(names(roles)))
}

check_found_names <- function(found, given) {
  twice <- found[duplicated(found) & found %in% c("age", table_columns)]
  if (length(twice)) {
    stop_mortmix(
      "The columns ", enumerate(given[found %in% twice[1L]], "`"), " all stand for `", twice[1L],
      "`. Keep one of them."
    )
  }
  if (!"age" %in% found) {
    stop_mortmix(
      "`x` has no `age` column. Its columns are ", enumerate(given, "`", most = 12L), "."
    )
  }
}
