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
#' Life expectancy, the typical ages at death, and five measures of how much
#' lifespans vary, for those who are alive at `age`.
#'
#' @section Measures:
#' With \eqn{S} the share still alive, and integrals from `age` on:
#'
#' * `ex`: the remaining life expectancy, \eqn{\int S}.
#' * `median`: the age by which half have died.
#' * `mode`: the age at which deaths peak after childhood. It is `age` itself if
#'   deaths only fall from there on.
#' * `sd`, `iqr`: the standard deviation and the interquartile range of the age at
#'   death.
#' * `e_dagger`: life disparity, the mean life expectancy left at death,
#'   \eqn{-\int S \log S}.
#' * `entropy`: Keyfitz's, `e_dagger / ex`.
#' * `gini`: the Gini coefficient of the years left, \eqn{1 - \int S^2 / \int S}.
#'
#' @section Life tables:
#' The deaths of a closed class rise or fall exponentially within it, as steeply as
#' its `ax` demands. That is exact for even deaths and for a constant hazard. The
#' open class gets a Gompertz hazard that keeps its `ex`, and rises at the pace from
#' the last closed class's rate to its own. A note is printed if over a tenth of the
#' deaths fall there. The mode is the top of a parabola through the class with the
#' most deaths per year and its neighbours, so in a small population it is noisy, and
#' a fit's is steadier.
#'
#' @section Series and fits:
#' A series, and a fit with `shared`, are measured by their **observed** life tables, as
#' a curve's misses are not the population's. So `ex` can differ from
#' [life_expectancy()], which is the curve's; `lifespan_summary(life_table(series))`
#' measures the curves. A table with a `reference`, or whose end is not known, is first
#' completed by its fit, and so is a law's table that was cut. Smoothing has no effect on
#' these measures; a small population's `mode_adult` is steadier than its observed `mode`.
#'
#' For any other fit, and below a table's first age, the model's curve is integrated.
#' At age 0 a mixture is taken whole, with its little
#' mass below zero, so `ex` is that of [life_expectancy()] and the quantiles are those
#' of [qmortmix()]. A Poisson fit leaves that mass out, as does `life_table(fit)`.
#' Under a law in which some never die, `ex`, `sd` and `e_dagger` are `Inf`, and the
#' two ratios are `NaN`.
#'
#' @param x Life tables, or any data that [life_table()] builds them from; a
#'   [cause_table()]; a fit or a named vector of its parameters; a series; or a
#'   forecast. Pooled series and forecasts are measured by their life tables.
#' @param age Numeric vector of exact ages. For data each must start a class.
#' @param ... For data, passed to [life_table()], such as `sex`.
#' @param by Character, the columns of a data frame that tell its tables apart. Year,
#'   sex and country, the groups of a tibble, and the keys of a result of
#'   [life_table()] are found without it.
#' @return A data frame with any keys, `age` and the measures, and a row for each
#'   table and age. Tables that cannot be measured have `NA`, with a warning.
#'   [plot()][plot.mortmix_gap] draws it over time or age.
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
