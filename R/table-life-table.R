#' Build a life table
#'
#' Builds a period or cohort life table from counts, rates, probabilities,
#' survivors or deaths, for single or grouped ages and from any first age; or
#' many at once; or gives the life tables of a fit, a series or a forecast.
#' [mortmix_data] has the forms that data may take, and how they are checked.
#'
#' @section Years lived in the class of death:
#' A supplied `ax` wins. It is in years, unless wide classes have values such as
#' 0.5, which are taken as fractions of the class. Otherwise:
#'
#' * Age 0 follows `a0`, by the table below. With no sex, or both, it is the mean
#'   of the rules for women and men.
#' * Ages 1-4 follow Coale and Demeny.
#' * A first class such as 0-4, up to 0-14, has the mean over its parts. Infants
#'   are taken to be 83% of the deaths under 5 where mortality is low, falling to
#'   65% where it is high.
#' * Other single years have 0.5. In wider classes the log hazard follows the
#'   slope of the neighbouring classes, or is constant once the rate times the
#'   width reaches 2.
#'
#' Then \eqn{q = n m / (1 + (n - a) m)} for a class of width \eqn{n}. (Equation
#' 1.13 of the thesis has \eqn{m_x} for \eqn{m_0} in this denominator.) Where that
#' would reach 1, the hazard is taken as constant.
#'
#' | rule | sex | `a0` from the infant death rate `m` |
#' | --- | --- | --- |
#' | Andreev-Kingkade | female | `0.14903 - 2.05527 m`; from 0.01724, `0.04667 + 3.88089 m`; |
#' | | | from 0.06891, `0.31411` |
#' | | male | `0.14929 - 1.99545 m`; from 0.023, `0.02832 + 3.26021 m`; |
#' | | | from 0.08307, `0.29915` |
#' | Coale-Demeny | female | `0.053 + 2.8 m`; from 0.107, `0.35` |
#' | | male | `0.045 + 2.684 m`; from 0.107, `0.33` |
#'
#' The HMD counts a cohort's exposure by Lexis triangles, which overstates it in
#' infancy. So for raw rates with `type` `"cohort"`, \eqn{q_0} is worked out with
#' \eqn{(1 + a_0) / 3} in place of \eqn{a_0}, and \eqn{m_0} follows from it. A
#' number as `a0` keeps the rate as given.
#'
#' @section Closing the table:
#' The open class has \eqn{q = 1} and \eqn{a = e = 1 / m}. If it has no rate, its
#' remaining life is the table's own `ax` or `ex`, or else comes from a Kannisto
#' curve fitted to the oldest ages. A published `ex` also wins over a rate that
#' differs from it, if the table's first `ex` bears it out.
#'
#' Rates are kept as they are if they can be. If rates from age 80 on are
#' missing, have no exposure, are zero in the open class, or (with no `ax` given)
#' pass 1 and fall again, they are smoothed much as in the Human Mortality
#' Database: a Kannisto curve is fitted from age 80, and replaces the rates from
#' the first age with at most 100 deaths or an unusable rate, and at the latest
#' from 95. A law as `close` does this always, with that law. Any but
#' `"kannisto"` replaces the open class's rate even if it starts before 95 and is sound.
#'
#' The curve also replaces the rate of an open class from age 60 on that rests on
#' under 5 deaths; or on under 10, and is off the curve by a factor of 1.5; or is
#' below the rate of the ten years before it, off by a factor of 2, and not backed
#' by over 100 deaths. That is done only if it moves life expectancy at the first
#' age by a quarter of a year.
#'
#' Data that end while people are still alive end in an open class of the survivors.
#' If a period table was cut at age 70 or later, by its marks or by its values (see
#' [mortmix_data]), their remaining life comes from the curve. The earlier the cut,
#' the less sure that is. For an unfinished cohort, or an earlier cut, it is unknown,
#' so `Tx` and `ex` are `NA`; [fit_mixture()] can complete the table. Only if the
#' survivors are under 0.1% of a cohort, or 2% of another table, or `close` names a
#' law and the data reach age 60, is such a table closed with a curve.
#'
#' What was done is printed under the table, and kept in its attribute `"notes"`.
#'
#' @section Intervals:
#' With real deaths, `level` gives normal intervals for `ex` by Chiang's method:
#' \eqn{q} has the variance \eqn{q^2 (1 - q) / D} for \eqn{D} deaths, and the
#' remaining life of the open class \eqn{1 / (m^2 D)}. Where a curve gives the
#' rates, its error comes from the deaths that it was fitted to; the error of
#' choosing that curve is not counted. In simulated populations of 10,000 and
#' 100,000, with the rates of five countries and single or abridged ages, 95%
#' intervals for `e0` covered 93 to 97% (`studies/life-table-intervals.R`).
#'
#' @param x Data in any form of [mortmix_data]; a fit or a named vector of its
#'   parameters; a series; or a forecast.
#' @param sex String: `"female"`, `"male"` or `"total"`; by default from a `sex`
#'   column, whose labels it leaves alone. It matters only for `ax` in childhood,
#'   and picks a series of a `demogdata` list.
#' @param ... Must be empty.
#' @param age For a vector or matrix, the lower limits of its classes. For a fit,
#'   those of the table to make; by default single ages to 110.
#' @param ax Numeric vector, one for each row of `x`, in place of an `ax` column.
#'   `NA` leaves a class to the rules.
#' @param a0 `"andreev_kingkade"`, `"coale_demeny"`, or a number.
#' @param close String: `"auto"`, or a law of [fit_law()], such as `"kannisto"` or
#'   `"gompertz"`, to replace the oldest rates always.
#' @param births One number, the size of a cohort whose `deaths` are given from
#'   age 0, with no migration. It can also be a column.
#' @param from String, the column to build from if `x` has several: `"deaths"`
#'   (with `exposure`), `"mx"`, `"qx"`, `"lx"` or `"dx"`. By default the first of
#'   these that is there. For a vector, what it holds.
#' @param radix One number, the survivors at the first age.
#' @param keep_observed Flag, for a fit of a mixture or a law: keep the observed
#'   classes, and use the model only from the open class on. This is the completed
#'   table of the EM algorithm. If the model's hazard falls after age 80, it is held
#'   at its peak or a Kannisto curve takes its place, and a note says so.
#' @param by Character vector, the columns that tell many tables apart. The groups
#'   of a tibble and the keys of a vital need not be named.
#' @param breaks Increasing ages at which the classes of the result start; the last
#'   is open. The table is built first and its classes are then joined, so `lx` and
#'   `ex` at those ages stay as they are. Data cannot be split into finer classes.
#' @param level `NULL`, or a number such as 0.95 or 95: the level of intervals for `ex`.
#'   For a fit they are those of [predict.mortmix_fit()].
#' @param cohort Numeric vector, for a forecast: years of birth. Gives the tables of
#'   these cohorts, from the observed and forecast years together.
#' @param exposure The years lived by those at risk: a matrix or vector like `x`,
#'   which then holds real deaths; or the name of a column.
#' @return A data frame with the columns `age`, `width` (`Inf` for the open
#'   class), `mx`, `qx`, `ax`, `lx`, `dx`, `Lx`, `Tx` and `ex`, and with a `level`
#'   `ex_lower` and `ex_upper`, and for a forecast `mx_lower` and `mx_upper`. The table
#'   of a fit is rescaled to sum to the radix.
#'
#'   Many tables stand one below another, behind their keys. One that cannot be
#'   made has a single row of `NA`, with a warning, and the reason in the notes.
#' @references
#' Chiang, C. L. (1984). *The Life Table and its Applications*. Krieger.
#'
#' Silcocks, P. B. S., Jenner, D. A. and Reza, R. (2001). Life expectancy as a
#' summary of mortality in a population. *Journal of Epidemiology and Community
#' Health*, 55, 38-43.
#' @examples
#' rates <- data.frame(
#'   age = c("<1", "1-4", "5-14", "15-44", "45-64", "65-84", "85+"),
#'   mx = c(0.004, 0.0002, 0.0001, 0.001, 0.007, 0.04, 0.2)
#' )
#' life_table(rates, sex = "male")
#'
#' # A cohort of 1,000 births, followed to age 3
#' life_table(data.frame(age = 0:2, deaths = c(20, 3, 2)), births = 1000)
#'
#' # Two towns, with intervals
#' towns <- data.frame(
#'   town = rep(c("A", "B"), each = 7), age = rates$age,
#'   deaths = c(2, 0, 1, 19, 85, 290, 160, 1, 1, 0, 9, 31, 105, 48),
#'   exposure = c(5, 20, 52, 190, 120, 70, 8) * rep(c(100, 30), each = 7)
#' )
#' life_table(towns, by = "town", breaks = c(0, 65), level = 0.95)
#' @export
life_table <- function(x, sex = NULL, ..., age = NULL, ax = NULL, a0 = "andreev_kingkade",
                       close = "auto", births = NULL, from = NULL, radix = 100000,
                       keep_observed = FALSE, by = NULL, breaks = NULL, level = NULL,
                       cohort = NULL, exposure = NULL) {
  options <- table_options(
    sex = sex, a0 = a0, close = close, births = births, from = from, ..., exposure = exposure
  )
  request <- life_table_request(age, breaks, level, radix, keep_observed)
  if (!is.null(cohort)) {
    check_class(x, "x", "mortmix_forecast", "`forecast()`, for `cohort`")
    request$cohort <- cohort
  }
  if (keep_observed && !inherits(x, "mortmix_series")) {
    check_class(x, "x", "mortmix_fit", "`fit_mixture()` or `fit_law()`, for `keep_observed`")
  }
  if (!is_result(x)) {
    return(data_life_table(x, by, c(options, list(ax = ax)), request))
  }
  if (!missing(a0) || !missing(close) || length(c(ax, births, from, by, exposure))) {
    stop_mortmix(
      "`ax`, `a0`, `close`, `births`, `from`, `by` and `exposure` are for data. A fit's table ",
      "follows its model."
    )
  }
  warn_if_ignored(
    sex = !is.null(sex), why = "it is for data. To pick the tables of one sex, use `subset()`"
  )
  table <- life_table_of(x, request)
  flagged <- flag_note(curve_flags(x), if (is.list(x)) x$keys)
  attr(table, "notes") <- c(flagged, cut_note_of(x), attr(table, "notes"))
  if (inherits(x, "mortmix_series")) with_year_end(table, x$tables) else table
}

# Without it, a period that the readers give by its first year would pass for that year.
with_year_end <- function(life, tables) {
  if (!is.null(tables[["year_end"]])) {
    life$year_end <- tables$year_end[key_ids(unclass(life)[leading_keys(life)], nrow(life))]
  }
  life
}

# What the package has estimated, as opposed to data.
is_result <- function(x) {
  is.numeric(x) && "alpha" %in% names(x) ||
    !is.data.frame(x) && any(startsWith(class(x), "mortmix_"))
}

#' What the user asks of a life table
#' @inheritParams life_table
#' @return A list. All but `age` are checked: `breaks` is `NULL` or increasing finite numbers, and
#'   `level` is `NULL` or a number between 0 and 1.
#' @noRd
life_table_request <- function(age = NULL, breaks = NULL, level = NULL, radix = 100000,
                               keep_observed = FALSE) {
  if (check_flag(keep_observed, "keep_observed") && !is.null(age)) {
    stop_mortmix("With `keep_observed` the classes are the data's, so leave out `age`.")
  }
  list(
    age = age, breaks = if (!is.null(breaks)) check_breaks(breaks),
    level = if (!is.null(level)) check_level(level),
    radix = check_number(radix, "radix", above = 0), keep_observed = keep_observed
  )
}

check_breaks <- function(breaks) {
  check_age_count(length(breaks), "breaks")
  breaks <- parse_ages(breaks, "breaks")$age
  breaks <- breaks[breaks != Inf]
  if (!length(breaks) || breaks[1L] < 0 || is.unsorted(breaks, strictly = TRUE)) {
    stop_mortmix("`breaks` must be increasing ages, such as `c(0, 1, seq(5, 85, 5))`.")
  }
  breaks
}

#' The life table of a result: a fit, a vector of parameters, a series or a forecast
#' @param x The result.
#' @param request A list from `life_table_request()`.
#' @noRd
life_table_of <- function(x, request) UseMethod("life_table_of")

#' @export
life_table_of.default <- function(x, request) {
  stop_mortmix("`x` must be data, a fit, a series or a forecast, not ", describe(x), ".")
}

data_life_table <- function(x, by, options, request) {
  plan <- list(options = options, prefer = c("deaths", "births", "mx", "qx", "lx", "dx"))
  if (is.data.frame(x)) by <- c(by, setdiff(life_table_keys(x), by))
  by_year <- is.matrix(x) && all(dim(x) > 1L) || is_matrix_list(x)
  single <- !by_year && !length(by)
  set <- table_set(x, plan, request$age, if (by_year) "year", by, single = single)
  tables <- with_given_a0(set$tables, options)
  if (!single) {
    tables$note <- c(tables[["note"]], sex_codes_note(set))
    return(with_year_end(stacked_life_tables(set$keys, tables, request, request$level), tables))
  }
  stack <- life_table_stack(tables, request$breaks, request$level)
  if (stack$status != "ok") stop_mortmix(stack$status)
  notes <- strsplit(stack$notes, "\n", fixed = TRUE)[[1L]]
  as_life_table(new_data_frame(columns_on_radix(stack, request$radix)), notes)
}

# The groups of one table that are left over from other work do not split it.
life_table_keys <- function(x) {
  keys <- implied_keys(x)
  if (length(keys) && !anyDuplicated(unclass(x[[match("age", frame_names(x)$found)]]))) {
    keys <- setdiff(keys, varying_keys(unclass(x)[keys]))
  }
  keys
}

# A number as `a0` wins over an `ax` column, though not over the argument `ax`.
with_given_a0 <- function(tables, options) {
  if (is.numeric(options$a0) && !is.null(tables[["ax"]]) && is.null(options[["ax"]])) {
    tables$ax[tables$age == 0] <- options$a0
  }
  tables
}
