#' Decompose a gap in life expectancy or lifespan inequality
#'
#' Splits the difference between two populations by age, and by component for fits
#' or by cause for cause tables. The contributions add up to the measure of `y` less
#' that of `x`, as [lifespan_summary()] gives them, and only change sign if the two
#' are swapped.
#'
#' @section By age:
#' The mortality of one population replaces that of the other, class by class from
#' young to old, and the changes in the measure are averaged over the two directions
#' (Andreev, Shkolnikov and Begun 2002). For life expectancy this is the mean of
#' Arriaga's (1984) two decompositions.
#'
#' Tables with different classes are compared in the classes that both can be summed
#' to. A series, and a fit with `shared`, are compared by their **observed** life tables,
#' so the total and the contributions by age are those of the data. Any other fit is
#' compared by its curve: with a table in that table's classes, and with another fit's
#' curve by single ages to 110.
#'
#' @section By component or cause:
#' Each class's contribution is shared out by the gaps in the death rates of the
#' causes. A fit's components count as causes: an observed rate is split in the
#' proportions of the fitted components, and all deaths from age 85 on are adult ones.
#' Where the gaps have one sign, the
#' shares are proportional to them, as Arriaga's are. Where they offset each other,
#' each is multiplied by the measure's sensitivity to the rate of that class, which
#' stays finite when the total rates are equal.
#'
#' Pooled series and forecasts are compared by their life tables, so by age alone.
#'
#' Each free fit chooses its own premature component, and two that lie at different
#' ages count different deaths. You are then warned that the split is not comparable.
#' Fit both with `shared = "world"`. The split by age holds in any case.
#'
#' A cause table must have all its causes. Its life table is built from their sum, by
#' the rules of [life_table()].
#'
#' @param x,y Life tables, or any data that [life_table()] builds them from; results of
#'   [cause_table()]; fits or named vectors of parameters; series; or forecasts. The
#'   tables of two series are paired by the keys that vary, and a single table is
#'   compared with each of the other side's.
#' @param measure String: `"ex"`, `"median"`, `"sd"`, `"iqr"`, `"e_dagger"`,
#'   `"entropy"` or `"gini"`. See [lifespan_summary()].
#' @param age One number: the measure is of those alive at this age. By default the
#'   first age of the tables.
#' @param breaks Increasing numeric vector, the lower limits of wider classes to sum
#'   the result to.
#' @param between In place of `y`, a list of one key of `x` with the two values to
#'   compare, such as `list(sex = c("male", "female"))`.
#' @param by Character, the columns of data frames that tell several tables apart.
#' @inheritParams lifespan_summary
#' @return A data frame of class `mortmix_gap`, with the keys of any pairs, `age`,
#'   `width`, `component` or `cause` if both sides have them, and `contribution`, in the
#'   measure's unit. `print()` adds the totals, and [plot()][plot.mortmix_gap] draws it.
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
#' before <- c(
#'   eta = 0.01, alpha = 0.15, mu_m = 50, sigma_m = 15, gamma_m = -0.5,
#'   mu_M = 77, sigma_M = 10, gamma_M = -0.6
#' )
#' after <- replace(before, c("eta", "alpha", "mu_M"), c(0.003, 0.08, 82))
#' decompose_gap(before, after, breaks = c(0, 15, 60))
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

ends_note <- function(gap, measure, age) {
  digits <- if (measure %in% lifespan_measures$unitless) 4L else 2L
  values <- vapply(c(gap$x, gap$y, gap$y - gap$x), decimals, "", digits)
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
  part <- gap_part(x)
  if (!is.null(part) && !is.null(x[["contribution"]]) && nrow(x) && !length(leading_keys(x))) {
    totals <- rowsum(x$contribution, visible(as.character(x[[part]])), reorder = FALSE)[, 1L]
    say(paste0("The sum of all rows, by ", part, ":"))
    print(signif(totals, 3L))
  }
  invisible(x)
}
