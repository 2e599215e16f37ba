#' Plot a decomposition or a summary of lifespans
#'
#' A decomposition is drawn as bars, stacked by component or cause. Negative contributions
#' are below zero. If there are more than eight causes, the smallest are joined. The types are:
#'
#' * `"ages"` has a bar for each age class, and a panel for each pair of tables. If the
#'   classes differ in width, the area of a bar is its contribution.
#' * `"trend"` has a bar for each year. Without components or causes, the bars are stacked by
#'   age class, so choose only a few `breaks`.
#'
#' A summary of lifespans has a panel for each measure. The horizontal axis shows the years
#' if there are several, and otherwise the ages or the tables.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object A result of [decompose_gap()] or [lifespan_summary()].
#' @param type String: `"ages"`, or `"trend"`, which is the default for several years.
#' @param terms Character vector, the measures to show.
#' @examples
#' before <- c(
#'   eta = 0.01, alpha = 0.15, mu_m = 50, sigma_m = 15, gamma_m = -0.5,
#'   mu_M = 77, sigma_M = 10, gamma_M = -0.6
#' )
#' after <- replace(before, c("eta", "alpha", "mu_M"), c(0.003, 0.08, 82))
#' plot(decompose_gap(before, after, breaks = seq(0, 100, 5)))
#' plot(lifespan_summary(after, age = 0:90), terms = c("ex", "sd"))
#' @export
plot.mortmix_gap <- function(x, type = NULL, ...) draw_figure(x, gap_figure(x, type), ...)

#' @rdname plot.mortmix_gap
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_gap <- function(object, type = NULL, ...) {
  ggplot_figure(gap_figure(object, type), ...)
}

#' @rdname plot.mortmix_gap
#' @export
plot.mortmix_lifespan <- function(x, terms = c("ex", "mode", "e_dagger", "gini"), ...) {
  draw_figure(x, lifespan_figure(x, terms), ...)
}

#' @rdname plot.mortmix_gap
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_lifespan <- function(object, terms = c("ex", "mode", "e_dagger", "gini"), ...) {
  ggplot_figure(lifespan_figure(object, terms), ...)
}

#' How the rows of a result are laid out
#' @param x A data frame whose keys come before `age`.
#' @param needed Character, the columns that it must still have.
#' @param over_time Flag: whether a time that varies becomes an axis.
#' @return A list of each row's `years` (or `NULL`), the `time` in words, and each row's `label`
#'   from the other keys that vary.
#' @noRd
result_layout <- function(x, needed, over_time = TRUE) {
  lacking <- setdiff(c("age", needed), names(x))
  if (length(lacking)) stop_mortmix("The plot needs the column ", enumerate(lacking, "`"), ".")
  if (!nrow(x)) stop_mortmix("There is nothing to plot: `x` has no rows.")
  keys <- unclass(x)[varying_keys(unclass(x)[leading_keys(x)])]
  time <- names(keys)[names(keys) %in% attr(x, "time") | standard_names(names(keys)) == "year"][1L]
  years <- if (over_time && !is.na(time)) table_dates(keys[[time]])$time
  if (!is.null(years)) keys[[time]] <- NULL
  label <- key_labels(list2DF(keys, nrow(x)))
  list(years = years, time = capitalise(time), label = label)
}

# Where each class ends on a figure. An open one is as wide as the widest of the last few.
drawn_ends <- function(x) {
  closed <- x$width[is.finite(x$width) & x$age >= max(x$age) - 30]
  x$age + ifelse(is.finite(x$width), x$width, max(closed, if (!length(closed)) 10))
}

age_class_labels <- function(x) {
  last <- x$age + x$width - 1
  paste0(x$age, ifelse(is.infinite(last), "+", ifelse(last > x$age, paste0("-", last), "")))
}

#' Bars that are stacked upwards and downwards from zero
#' @param from,to Numeric, the sides of each piece.
#' @param value Numeric. Pieces in one place and group are added up.
#' @param group A factor, in the order of stacking.
#' @param panel Character.
#' @noRd
stacked_bars <- function(from, to, value, group, panel) {
  piece <- paste(panel, from, as.integer(group))
  sums <- rowsum(value, piece)[, 1L]
  rows <- which(!duplicated(piece))
  rows <- rows[order(group[rows])]
  value <- unname(sums[piece[rows]])
  top <- stats::ave(value, paste(panel[rows], from[rows], value < 0), FUN = cumsum)
  figure_layer("bars", to[rows], top, group[rows], panel[rows], y0 = top - value, x0 = from[rows])
}

# The parts that a gap's bars are stacked by, as a factor; NULL if it has none.
gap_groups <- function(gap) {
  if (is.null(gap[["cause"]])) {
    return(if (!is.null(gap[["component"]])) factor(gap$component, unique(gap$component)))
  }
  causes <- cause_label(gap$cause)
  sizes <- sort(tapply(abs(gap$contribution), causes, sum), decreasing = TRUE)
  shown <- names(sizes)[seq_len(if (length(sizes) > 8L) 7L else length(sizes))]
  rest <- "All other causes"
  factor(replace(causes, !causes %in% shown, rest), union(shown, rest))
}

gap_figure <- function(gap, type) {
  if (!is.null(type)) check_choice(type, "type", c("ages", "trend"))
  layout <- result_layout(gap, c("width", "contribution"), !identical(type, "ages"))
  if (identical(type, "trend") && is.null(layout$years)) {
    stop_mortmix("A trend needs the gaps of several years.")
  }
  groups <- gap_groups(gap)
  by_width <- FALSE
  if (is.null(layout$years)) {
    sides <- list(gap$age, drawn_ends(gap))
    # The eye compares areas, so those must be the contributions.
    widths <- sides[[2L]] - gap$age
    by_width <- any(widths != widths[1L])
    if (by_width) gap$contribution <- gap$contribution / widths
    groups <- groups %||% factor(rep("observed", nrow(gap)))
  } else {
    sides <- lapply(c(-1, 1), function(side) layout$years + side * half_step(layout$years))
    classes <- paste("Ages", age_class_labels(gap))
    if (length(unique(classes)) > 12L) classes[] <- "observed"
    groups <- groups %||% factor(classes, unique(classes[order(gap$age)]))
  }
  bars <- list(stacked_bars(sides[[1L]], sides[[2L]], gap$contribution, groups, layout$label))
  measure <- measure_label(attr(gap, "measure"), attr(gap, "from"))
  if (!startsWith(measure, "Gini")) measure <- tolower(measure)
  figure <- new_figure(
    c(bars, rule_layers(bars, 0)), if (is.null(layout$years)) "Age (years)" else layout$time,
    paste0("Gap in ", measure, if (by_width) ", per year of age")
  )
  with_flags(figure, attr(gap, "flags"))
}

lifespan_figure <- function(summary, terms) {
  for (term in terms) check_choice(term, "terms", names(lifespan_measures$words))
  layout <- result_layout(summary, terms)
  groups <- layout$label
  several_ages <- any(summary$age != summary$age[1L])
  if (!is.null(layout$years) && several_ages) {
    groups <- paste0(groups, ifelse(nzchar(groups), ", ", ""), "age ", summary$age)
  }
  at <- layout$years %||% if (several_ages) summary$age else seq_along(groups)
  rows <- order(at)
  geom <- if (anyDuplicated(groups)) "line" else "marks"
  groups[!nzchar(groups)] <- "fitted"
  layers <- lapply(terms, function(term) {
    figure_layer(geom, at[rows], summary[[term]][rows], groups[rows], term)
  })
  from <- if (!several_ages && summary$age[1L] > 0) paste(", from age", summary$age[1L]) else ""
  figure <- if (!is.null(layout$years)) {
    terms_figure(layers, layout$time, terms, from)
  } else if (!several_ages) {
    with_x_names(terms_figure(layers, "Tables in their order", terms, from), layout$label)
  } else {
    replace(terms_figure(layers, "For those alive at age (years)", terms), "window", list(NULL))
  }
  with_flags(figure, attr(summary, "flags"))
}
