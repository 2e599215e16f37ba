#' Build a life table
#'
#' @description
#' Builds period or cohort life tables from deaths and exposures, from death rates, or from
#' another column of a life table. Ages may be single or grouped (abridged), and may start at any
#' age. It also gives the life tables of a fit, a series or a forecast.
#'
#' For one table, give a data frame with the column `age`, and either `deaths` and `exposure`, or
#' one of `mx`, `qx`, `lx` and `dx`. For many tables, name the columns that identify a table in
#' `by`. [mortmix_data] lists the other forms of data.
#'
#' Notes under the printed table say where a rate was replaced or an assumption was needed.
#' `vignette("methods")` has all formulas and thresholds.
#'
#' @param x Data in any form of [mortmix_data]; a fit or a named vector of its parameters; a
#'   series; or a forecast.
#' @param sex String, for data: `"female"`, `"male"` or `"total"`. The default comes from a `sex`
#'   column, which is never changed. The sex affects only `ax` in childhood, and selects the
#'   series of a `demogdata` list.
#' @param ... Must be empty.
#' @param age For a vector or matrix, the lower limits of its age classes. For a fit, the lower
#'   limits of the classes that you want; by default single ages to 110.
#' @param ax Numeric vector with a value for each row of `x`, in place of an `ax` column. Where it
#'   is `NA`, the default is used.
#' @param a0 The rule for `ax` at age 0: `"andreev_kingkade"`, `"coale_demeny"`, or a number.
#' @param close String, how to close the table. `"auto"` replaces the oldest rates only if they are
#'   unusable. A law of [fit_law()], such as `"kannisto"` or `"gompertz"`, always replaces them.
#' @param births One number, the size of a cohort whose `deaths` are given from age 0, with no
#'   migration. `x` may have a column `births` instead.
#' @param from String, the column to build the table from: `"deaths"` (with `exposure`), `"mx"`,
#'   `"qx"`, `"lx"` or `"dx"`. The default is the first of these that `x` has. For a vector `x`,
#'   it says what the values are.
#' @param radix One number, the survivors at the first age.
#' @param keep_observed Flag, for a fit. If `TRUE`, the observed classes are kept, and the model
#'   supplies only the ages in the open class. If the model's hazard falls after age 80, it is held
#'   at its peak or replaced by a Kannisto curve, with a note.
#' @param by Character vector, the columns that identify each table. The groups of a tibble and the
#'   keys of a vital are used automatically.
#' @param breaks Increasing ages at which the classes of the result start; the last class is open.
#'   Classes are joined after the table is built, so `lx` and `ex` at these ages do not change.
#'   Classes of data cannot be split.
#' @param level `NULL`, or a confidence level such as 0.95 or 95, for intervals of `ex`.
#' @param cohort Numeric vector of years of birth, for a forecast. The result then has the tables
#'   of these cohorts, made from the observed and the forecast years together.
#' @param exposure The person-years at risk: a matrix or vector of the same shape as `x`, which
#'   then holds death counts; or the name of a column.
#' @return A data frame with a row for each age class:
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `age`, `width` | the start and length of the class; `Inf` for the open class |
#'   | `mx`, `qx` | the death rate, and the probability of dying in the class |
#'   | `ax` | the mean years lived in the class by those who die in it |
#'   | `lx`, `dx` | the survivors at its start, and the deaths in it, which sum to the radix |
#'   | `Lx`, `Tx` | the person-years lived in the class, and from its start on |
#'   | `ex` | the remaining life expectancy |
#'
#'   `level` adds `ex_lower` and `ex_upper`, and for a forecast also `mx_lower` and `mx_upper`.
#'   The attribute `"notes"` holds the notes.
#'
#'   Many tables are stacked, with their identifying columns first. Periods of several years keep
#'   their `year_end`. A table that cannot be built gets one row of `NA` and a warning, and the
#'   notes give the reason. [plot()][plot.mortmix_life_table] draws life expectancy.
#' @section The values of ax:
#' If you give `ax`, it is used. It is read in years, unless wide classes have values such as 0.5,
#' which are read as fractions of the class.
#'
#' Otherwise age 0 follows `a0`, and ages 1-4 follow Coale and Demeny. If the sex is unknown or
#' `"total"`, the rules for women and men are averaged. Other single ages have 0.5. In wider
#' classes, `ax` depends on the slope of the death rates in the neighbouring classes.
#'
#' The Human Mortality Database (HMD) overstates a cohort's exposure at age 0. So if a column
#' `type` says `"cohort"`, the raw infant rate is corrected. Give `a0` as a number to prevent this.
#'
#' @section Closing the table:
#' Life expectancy in the open class is `1 / mx`. If that class has no rate, the table's own `ax`
#' or `ex` is used, or else a Kannisto curve fitted to the oldest ages.
#'
#' The curve also replaces the oldest rates if some from age 80 on are missing or erratic, much as
#' in the HMD. It replaces the rate of the open class if that rate rests on very few deaths, or is
#' implausibly low.
#'
#' Some data end while people are still alive. These survivors form an open class. If a period
#' table was cut at age 70 or later, the curve gives their life expectancy. For an earlier cut or
#' an unfinished cohort, `Tx` and `ex` are `NA`, unless very few survive. [fit_mixture()] can
#' complete such a table. So can a law in `close`, if the data reach age 60.
#'
#' @section Confidence intervals:
#' For data, `level` gives normal intervals by Chiang's method, and needs real death counts. In
#' simulated populations of 10,000 and 100,000 people, with the rates of five countries, 95%
#' intervals for life expectancy at birth covered the true value in 93 to 97% of cases
#' (`studies/life-table-intervals.R`, in the package's source repository and not installed). For a
#' fit, the intervals are those of [predict.mortmix_fit()].
#'
#' @section Limits:
#' The intervals show sampling error only. They include the error of estimating a closing curve,
#' but not the error of choosing the wrong curve. The earlier a table is cut, the more its life
#' expectancy depends on that curve.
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
    if (!inherits(x, "mortmix_forecast")) {
      stop_mortmix(
        "`cohort` needs a forecast. Use `life_table(forecast(",
        if (inherits(x, "mortmix_series")) "x" else "fit_series(x)", "), cohort = ",
        if (is.numeric(cohort) && length(cohort) == 1L) cohort else "...", ")`."
      )
    }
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
  curve <- if (!keep_observed) standard_curve_note(x)
  attr(table, "notes") <- c(flagged, cut_note_of(x), curve, attr(table, "notes"))
  if (inherits(x, "mortmix_series")) with_year_end(table, x$tables) else table
}

# The rates of a pooled series do not come from the standard's curve.
standard_curve_note <- function(x) {
  if (is.list(x) && under_standard(x) && !inherits(x, "mortmix_pooled")) {
    "This is the world standard's curve. For figures to quote, use `life_table()` on the data."
  }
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
