# The measures in words, and whether each is in years.
lifespan_measures <- list(
  words = c(
    ex = "Life expectancy", median = "Median age at death", mode = "Modal age at death",
    sd = "Standard deviation of age at death", iqr = "Interquartile range of age at death",
    e_dagger = "Life disparity", entropy = "Life table entropy", gini = "Gini coefficient"
  ),
  unitless = c("entropy", "gini")
)

#' The length of life and its inequality
#'
#' `lifespan_summary()` gives life expectancy, the median and modal ages at death, and five
#' measures of lifespan inequality, for those who are alive at `age`.
#'
#' @section Measures:
#' Here \eqn{S} is the share still alive, and the integrals start at `age`.
#'
#' * `ex` is the remaining life expectancy, \eqn{\int S}.
#' * `median` is the age by which half have died.
#' * `mode` is the age at which deaths peak after childhood. It is `age` itself if deaths only fall
#'   from there on.
#' * `sd` and `iqr` are the standard deviation and the interquartile range of the age at death.
#' * `e_dagger` is life disparity, the mean life expectancy left at death, \eqn{-\int S \log S}.
#' * `entropy` is Keyfitz's entropy, `e_dagger / ex`.
#' * `gini` is the Gini coefficient of the remaining years, \eqn{1 - \int S^2 / \int S}.
#'
#' @section Observed or fitted:
#' A series, and a fit with `shared`, are measured by their **observed** life tables. So smoothing
#' has no effect, and `ex` can differ from [life_expectancy()], which uses the fitted curve. To
#' measure the curves, use `lifespan_summary(life_table(series))`. The fit completes a table that
#' has a `reference` or an unknown end. A law also completes a table that was cut.
#'
#' Any other fit is measured by its curve, and so are ages below the first age of the data. Pooled
#' series and forecasts are measured by their life tables.
#'
#' @section Limits:
#' A life table does not say how deaths are spread within an age class, so this is assumed (see
#' `vignette("methods")`). The assumption affects all measures except `ex`. A note is printed if
#' more than a tenth of the deaths are in the open class.
#'
#' In a small population the observed `mode` is noisy. The column `mode_adult` of a series is more
#' stable.
#'
#' Under a law in which some people never die, `ex`, `sd` and `e_dagger` are `Inf`, and `entropy`
#' and `gini` are `NaN`.
#'
#' @param x Life tables, or any data that [life_table()] takes; a [cause_table()]; a fit or a named
#'   vector of its parameters; a series; or a forecast.
#' @param age Numeric vector of exact ages. For data, each must be the start of an age class.
#' @param ... For data, options of [life_table()], such as `sex`.
#' @param by Character vector, the columns that identify the tables in a data frame. You need not
#'   name year, sex, country, the groups of a tibble, or the keys of a result of [life_table()].
#' @return A data frame with a row for each table and age. It has any keys, `age` and the measures.
#'   A table that cannot be measured has `NA`, with a warning. [plot()][plot.mortmix_gap] draws the
#'   result over time or age.
#' @seealso [decompose_gap()] for where two populations differ.
#' @examples
#' men <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' lifespan_summary(men, age = c(0, 65))
#' lifespan_summary(fit_mixture(men))
#' @export
lifespan_summary <- function(x, age = 0, ..., by = NULL) {
  age <- check_measured_ages(age)
  populations <- as_populations(x, "x", by, ...)
  count <- nrow(populations$keys)
  check_memory(400 * count * length(age), "The summary", "Give fewer ages.")
  kept <- measurable(why_unmeasured(populations, age), populations$keys, "have `NA`")
  measured <- from_age_on(take_populations(populations, kept), age)
  warn_if_extrapolated(list(measured), age)
  ages <- sort(unique(age))
  found <- run_threaded(rs_lifespans, list(measured, ages), length(kept), "Measuring")
  table <- rep(seq_len(count), each = length(age))
  values <- t(found)[(match(table, kept) - 1L) * length(ages) + match(age, ages), , drop = FALSE]
  keys <- populations$keys
  flags <- populations$flags
  warn_of_flags(flags, keys)
  frame <- keyed_frame(keys, table, c(list(age = rep(age, count)), matrix_columns(values)))
  notes <- c(populations$note, open_class_note(list(measured), ages[1L]))
  measure_frame(frame, "mortmix_lifespan", x, notes, flags, keys)
}

#' @export
print.mortmix_lifespan <- function(x, digits = 4L, ...) print_noted(x, digits = digits, ...)
