# Data that are valid as they stand, but probably not what the user takes them for.

# Deaths have a mode after childhood; survivors fall slowly from the start, and never rise.
warn_if_survivors <- function(deaths) {
  n <- length(deaths)
  if (n >= 9L && isTRUE(deaths[n %/% 3L] > 0.3 * deaths[1L] && deaths[n] < 0.5 * deaths[1L]) &&
        isFALSE(is.unsorted(-deaths))) {
    warn_mortmix("`x` is taken as deaths, but looks like survivors. If so, add `from = \"lx\"`.")
  }
}

# Rates rise to the last age, and do not add up to a radix. Shares of only some ages add up to less
# than 1, but level off or jump at their end.
looks_like_rates <- function(deaths) {
  n <- length(deaths)
  total <- sum(deaths)
  if (n < 9L || !isTRUE(total < 50 && max(deaths) < 3 * deaths[n])) {
    return(FALSE)
  }
  rises <- deaths[n - 1L] > 1.15 * deaths[n - 4L] && deaths[n] < 3 * deaths[n - 1L]
  total > 1.01 || total < 0.99 && rises
}

like_rates_advice <- "looks like rates. Say what it holds with `from = \"mx\"`, \"qx\" or \"dx\"."

#' Look at numbers that will be taken as deaths
#' @param deaths,x A double vector, or a numeric matrix with a column for each table.
#' @param age The user's ages.
#' @param on_radix Flag: whether they are to be a life table's, as no exposure was given.
#' @noRd
check_vector_of_deaths <- function(deaths, age, on_radix) {
  if (looks_like_rates(deaths)) warn_mortmix("`x` is taken as deaths, but ", like_rates_advice)
  if (on_radix && (!is.numeric(age) || isTRUE(unclass(age)[1L] == 0))) warn_if_survivors(deaths)
}

check_matrix_of_deaths <- function(x, on_radix) {
  sample <- x[, unique(round(seq(1, ncol(x), length.out = 100L))), drop = FALSE]
  if (mean(apply(sample, 2L, looks_like_rates)) > 0.5) {
    stop_mortmix("The matrix ", like_rates_advice)
  }
  if (on_radix) {
    warn_if_survivors(x[, 1L])
    warn_if_no_radix(x)
  }
}

# The deaths of life tables add up to one radix, but for their rounding. Real deaths do not.
warn_if_no_radix <- function(x) {
  totals <- colSums(x)
  totals <- totals[is.finite(totals) & totals > 0]
  if (length(totals) < 2L) {
    return(invisible())
  }
  rounding <- if (all(x == round(x), na.rm = TRUE)) 2.5 * sqrt(nrow(x)) else 0
  if (diff(range(totals)) > max(0.002 * max(totals), min(rounding, 0.03 * max(totals)))) {
    warn_mortmix(
      "The columns of `x` are taken as life table deaths, but do not sum to one radix (",
      enumerate(plain_number(signif(range(totals), 4L)), last = "to"), "). Real deaths need ",
      "`exposure`; for a life table's, add `from = \"dx\"`."
    )
  }
}

# Ages 1, 2, 3, ... over which mortality runs its whole course are the numbers of age groups.
warn_if_age_codes <- function(tables) {
  n <- tables$ends[1L]
  first <- seq_len(n)
  if (n < 8L || !any(tables$age[1L] == 0:1) || tables$age[n] != tables$age[1L] + n - 1) {
    return(invisible())
  }
  rates <- switch(tables$source,
    deaths = tables$deaths[first] / tables$exposure[first], mx = tables$mx[first]
  )
  is_old <- length(rates) && isTRUE(rates[n] > 0.05 && rates[n] > 20 * stats::median(rates[2:4])) &&
    isTRUE(rates[n - 2L] > 3 * stats::median(rates[2:4]))
  if (is.na(tables$width[1L]) && (is_old || is.null(rates) && tables$age[1L] == 1 && n >= 15L)) {
    warn_mortmix(
      "The ages ", tables$age[1L], " to ", tables$age[n], " are taken as years, but look like ",
      "the codes of age groups. If so, give the age at which each group starts."
    )
  }
}

# Single ages from 0. An abridged table has about twenty classes, and such a short life is unlikely.
default_ages <- function(count) {
  if (count %in% 15:30) {
    warn_mortmix(
      "The ", count, " classes of `x` are taken as the single ages 0 to ", count - 1L,
      ". If they are wider, give `age`."
    )
  }
  seq_len(count) - 1
}

# `tables` is a list from `core_tables()`.
warn_if_columns_disagree <- function(tables) {
  other <- core(rs_disagreeing_column(tables))
  if (nzchar(other)) {
    warn_mortmix(
      "`", other, "` does not agree with `", tables$source, "`, which is used. Choose one with ",
      "`from`, as in `from = \"", other, "\"`."
    )
  }
}

# The readers pick rows by `sex`, so users may expect the same here.
warn_if_other_sex <- function(stated, given) {
  other <- setdiff(stated, c(given, NA))
  if (length(other)) {
    warn_mortmix(
      "`sex` is \"", given, "\", but the data say \"", other[1L], "\". It neither picks nor ",
      "labels rows, and only sets the rules for childhood; to pick rows, use `subset()`."
    )
  }
}

#' Mark as closed the last classes of the tables that Rust finds to have been cut
#'
#' This is done once, so that a table keeps its classes when it is extracted, resampled or saved.
#' @param tables A list from `core_tables()`.
#' @param populations `NULL`, or a double vector: the last table of each population, whose tables
#'   are judged together.
#' @noRd
mark_cut_tables <- function(tables, populations = NULL) {
  if (anyNA(tables$width[tables$ends])) {
    cut <- core(rs_cut_tables(tables, as.double(populations)))
    if (any(cut)) tables$open <- replace(tables$open[seq_along(cut)], cut, FALSE)
  }
  tables
}
