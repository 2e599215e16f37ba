#' Check the options that say how data become a life table
#' @inheritParams life_table
#' @noRd
table_options <- function(sex = NULL, a0 = "andreev_kingkade", close = "auto", births = NULL,
                          from = NULL, ...) {
  check_dots_empty(...)
  list(
    sex = if (!is.null(sex)) check_sex(sex),
    a0 = if (is.numeric(a0)) {
      check_number(a0, "a0", above = 0, below = 1)
    } else {
      check_choice(a0, "a0", c("andreev_kingkade", "coale_demeny"))
    },
    close = check_choice(close, "close", c("auto", "kannisto")),
    births = if (!is.null(births)) check_number(births, "births", above = 0),
    from = if (!is.null(from)) check_choice(from, "from", setdiff(names(table_sources), "births"))
  )
}

check_age_range <- function(age_range) {
  is_range <- is.numeric(age_range) && length(age_range) == 2L && isTRUE(diff(age_range) >= 0)
  if (!is.null(age_range) && !is_range) {
    stop_mortmix("`age_range` must be two increasing numbers, not ", describe(age_range), ".")
  }
  age_range
}
