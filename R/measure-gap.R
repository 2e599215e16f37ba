#' Decompose a gap in life expectancy or lifespan inequality
#'
#' `decompose_gap()` splits the difference between two populations, or the change between two
#' years, by age. It also splits it by component for fits, and by cause for cause tables. The
#' contributions add up to the measure of `y` minus that of `x`. Swapping the two changes only the
#' sign.
#'
#' To find what an epidemic such as HIV cost, by component, fit a series with `shared = "world"`
#' and name two years in `between`. [world_standard] shows this for Botswana. Report the total too,
#' because an adult gain is then no sign of progress. The result is the change between two periods,
#' and not a comparison with a population that had no epidemic.
#'
#' @section Method:
#' The split by age uses stepwise replacement (Andreev, Shkolnikov and Begun 2002), averaged over
#' both directions. For life expectancy, this is the mean of Arriaga's (1984) two decompositions.
#' The contribution of each age class is then divided by the differences in the death rates of the
#' causes or components. All deaths from age 85 count as adult deaths. `vignette("methods")` has
#' the equations.
#'
#' A series, and a fit with `shared`, are compared by their **observed** life tables. The fit only
#' divides the deaths among the components. Any other fit is compared by its curve, and so is a fit
#' or series on the other side. Different age classes are summed to common ones.
#'
#' @section Limits:
#' Without a shared shape, two premature components can lie at different ages. A warning then says
#' that the split by component is not comparable. Fit both tables with `shared = "world"`. The
#' split by age is valid in any case.
#'
#' Pooled series and forecasts are split only by age. A cause table must have all its causes,
#' because its life table is built from their sum.
#'
#' @param x,y Life tables, or any data that [life_table()] takes; results of [cause_table()]; fits
#'   or named vectors of parameters; series; or forecasts. The tables of two series are paired by
#'   their keys. A single table is compared with each table of the other side.
#' @param measure String: `"ex"`, `"median"`, `"sd"`, `"iqr"`, `"e_dagger"`, `"entropy"` or
#'   `"gini"`. See [lifespan_summary()].
#' @param age One number. The measure is for those who are alive at this age. The default is the
#'   first age of the tables.
#' @param breaks Increasing numeric vector, the lower limits of wider age classes for the result.
#'   `breaks = 0` sums all ages, and gives one row for each component or cause.
#' @param between In place of `y`, a list with one key of `x` and the two values to compare, such
#'   as `list(sex = c("male", "female"))`.
#' @param by Character vector, the columns that identify the tables in a data frame.
#' @inheritParams lifespan_summary
#' @return A data frame of class `mortmix_gap`. It has the keys of any pairs, `age`, `width`, and
#'   the `contribution` in the unit of the measure. It has `component` or `cause` if both sides
#'   have them. `print()` adds the totals, and [plot()][plot.mortmix_gap] draws it.
#' @references Andreev, E. M., Shkolnikov, V. M. and Begun, A. Z. (2002). Algorithm for
#'   decomposition of differences between aggregate demographic measures and its
#'   application to life expectancies, healthy life expectancies, parity-progression
#'   ratios and total fertility rates. *Demographic Research* 7, 499-522.
#'
#'   Arriaga, E. E. (1984). Measuring and explaining the change in life expectancies.
#'   *Demography* 21, 83-96.
#' @examples
#' age <- c(0, 1, 15, 45, 65, 85)
#' men <- data.frame(age = age, mx = c(0.004, 0.0002, 0.0012, 0.007, 0.04, 0.2))
#' women <- data.frame(age = age, mx = c(0.003, 0.0002, 0.0005, 0.004, 0.025, 0.16))
#' decompose_gap(men, women)
#' decompose_gap(men, women, measure = "e_dagger", age = 15)
#'
#' # What US men gained from 1990 to 2010, by component
#' if (requireNamespace("survival", quietly = TRUE)) {
#'   rates <- 365.25 * survival::survexp.us[, "male", c("1990", "2010")]
#'   series <- fit_series(rates, from = "mx", shared = "world")
#'   decompose_gap(series, between = list(year = c(1990, 2010)), breaks = 0)
#' }
#' @export
decompose_gap <- function(x, y = NULL, ..., measure = "ex", age = NULL, breaks = NULL,
                          between = NULL, by = NULL) {
  check_choice(measure, "measure", setdiff(names(lifespan_measures$words), "mode"))
  if (!is.null(age)) age <- check_measured_ages(check_number(age, "age"))
  if (!is.null(breaks)) breaks <- check_breaks(breaks)
  pairs <- gap_pairs(x, y, between, by, ...)
  age <- age %||% common_first_age(list(pairs$x, pairs$y))
  pairs <- measurable_pairs(pairs, age, breaks)
  arguments <- list(pairs$x, pairs$y, measure, age, as.double(breaks))
  gaps <- run_threaded(rs_gaps, arguments, nrow(pairs$keys), "Decomposing")
  if (!all(is.finite(gaps$x + gaps$y))) {
    stop_mortmix("Under one of the models some never die, so `", measure, "` has no gap to split.")
  }
  if (length(gaps$parts)) warn_if_parts_differ(pairs$x, pairs$y)
  notes <- c(
    pairs$note,
    if (length(gaps$x) == 1L) ends_note(gaps, measure, age),
    if (measure != "ex") open_class_note(list(pairs$x, pairs$y), age)
  )
  frame <- gap_frame(pairs, gaps)
  flags <- pairs$flags
  measure_frame(frame, "mortmix_gap", x, notes, flags, pairs$keys, measure = measure, from = age)
}

# The pairs that can be compared from `age` on, with the `flags` of each.
measurable_pairs <- function(pairs, age, breaks = NULL) {
  reasons <- lapply(pairs[c("x", "y")], why_unmeasured, c(age, breaks[breaks > age]))
  if (nrow(pairs$keys) == 1L) {
    for (side in names(Filter(nzchar, reasons))) {
      stop_mortmix("`", side, "` cannot be compared. ", reasons[[side]])
    }
  }
  either <- ifelse(nzchar(reasons$x), reasons$x, reasons$y)
  kept <- measurable(either, pairs$keys, "are left out")
  x <- from_age_on(take_populations(pairs$x, kept), age)
  y <- from_age_on(take_populations(pairs$y, kept), age)
  pairs[c("x", "y")] <- list(like_partner(x, y), like_partner(y, x))
  pairs$keys <- take_rows(pairs$keys, kept)
  warn_if_extrapolated(pairs[c("x", "y")], age)
  # Two curves are compared by the single ages 0 to 110.
  classes <- pmax(lengths(pairs$x$qx), lengths(pairs$y$qx))
  steps <- sum(replace(classes, classes == 0L, 111) + length(breaks))
  check_memory(2000 * steps, "The decomposition", "Compare fewer tables at a time.")
  pairs$flags <- sub("^, $", "", paste0(x$flags, ", ", y$flags))
  warn_of_flags(pairs$flags, pairs$keys)
  pairs
}

# `x` and `y` are the two sides of the pairs.
warn_if_parts_differ <- function(x, y) {
  if (has_models(x) != has_models(y)) {
    stop_mortmix(
      "One side has components and the other causes. To compare them by age, pass `life_table()` ",
      "of the fit."
    )
  }
  if (!has_models(x)) {
    alone <- function(x, y) c(setdiff(x, y), setdiff(y, x))
    causes <- unique(unlist(Map(alone, x$cause_names, y$cause_names)))
    if (length(causes)) {
      warn_mortmix(
        "Causes that only one side lists are taken to have no deaths on the other: ",
        enumerate(causes), "."
      )
    }
  } else if (x$spec$model != y$spec$model) {
    warn_mortmix(
      "The fits are of different models, so the split by component is not comparable. The split ",
      "by age holds."
    )
  } else if (is_mixture(x$spec)) {
    warn_if_incomparable(x$theta, y$theta)
  }
}

gap_frame <- function(pairs, gaps) {
  part <- if (length(gaps$parts) && is.null(pairs$causes)) {
    list(component = gaps$parts[gaps$part])
  } else if (length(gaps$parts)) {
    list(cause = pairs$causes[match(gaps$parts, as.character(pairs$causes))[gaps$part]])
  }
  columns <- c(gaps[c("age", "width")], part, gaps["contribution"])
  keyed_frame(pairs$keys, rep.int(seq_along(gaps$sizes), gaps$sizes), columns)
}

# "Life expectancy at age 65".
measure_phrase <- function(measure, age) {
  place <- if (age > 0) {
    paste(if (measure == "ex") " at age" else " from age", age)
  } else if (measure == "ex") {
    " at birth"
  }
  paste0(lifespan_measures$words[[measure]], place)
}

gap_digits <- function(measure) if (any(measure %in% lifespan_measures$unitless)) 4L else 2L

ends_note <- function(gap, measure, age) {
  values <- vapply(c(gap$x, gap$y, gap$y - gap$x), decimals, "", gap_digits(measure))
  sprintf(
    "%s goes from %s to %s, a gap of %s.",
    measure_phrase(measure, age), values[1L], values[2L], values[3L]
  )
}

# The name of the column that splits each class, or NULL.
gap_part <- function(gap) Find(function(name) name %in% names(gap), c("component", "cause"))

#' @export
print.mortmix_gap <- function(x, ...) {
  is_long <- nrow(x) > 120L
  shown <- if (is_long) x[1:12, , drop = FALSE] else x
  # Far from its ages a component adds next to nothing, which would turn the column scientific.
  if (is.double(x[["contribution"]])) shown$contribution <- zapsmall(shown$contribution, 4L)
  print_noted(shown, ...)
  if (is_long) {
    say(paste0(
      "These are 12 of ", big_number(nrow(x)), " rows. as.data.frame() has all, and `breaks` sums ",
      "them to wider ages."
    ))
  }
  if (is.double(x[["contribution"]]) && nrow(x)) print_gap_totals(x)
  invisible(x)
}

# A row for each of the first pairs. The note has the total of a single pair with no parts.
print_gap_totals <- function(gap) {
  part <- gap_part(gap)
  keys <- unclass(gap)[setdiff(leading_keys(gap), c(part, "contribution"))]
  if (!length(c(part, keys))) {
    return()
  }
  pair <- key_ids(keys, nrow(gap))
  pairs <- factor(pair, utils::head(unique(pair), 20L))
  sums <- cbind(total = tapply(gap$contribution, pairs, sum))
  if (!is.null(part)) {
    parts <- visible(as.character(gap[[part]]))
    by_part <- tapply(gap$contribution, list(pairs, factor(parts, unique(parts))), sum, default = 0)
    sums <- cbind(by_part, sums)
  }
  say(paste0(
    "The sum of all rows", if (!is.null(part)) paste(", by", part),
    if (anyNA(pairs)) paste(", for the first 20 of", big_number(max(pair)), "pairs"), ":"
  ))
  # Adding zero drops the sign of a negative zero.
  digits <- gap_digits(attr(gap, "measure"))
  sums <- matrix_columns(decimals(round(sums, digits) + 0, digits))
  print(new_data_frame(c(take_rows(keys, match(levels(pairs), pair)), sums)), row.names = FALSE)
}
