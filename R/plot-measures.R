#' Plot a decomposition, a summary of lifespans, or life tables
#'
#' A decomposition is drawn as bars, stacked by component or cause. Negative contributions
#' are below zero. If there are more than eight causes, the smallest are joined. The types are:
#'
#' * `"ages"` has a bar for each age class, and a panel for each pair of tables. If the
#'   classes differ in width, the area of a bar is its contribution. With one class, as from
#'   `breaks = 0`, each component or cause has its own bar, beside the total.
#' * `"trend"` has a bar for each year. Without components or causes, the bars are stacked by
#'   age class, so choose only a few `breaks`.
#'
#' A summary of lifespans has a panel for each measure. The horizontal axis shows the years
#' or cohorts if there are several, and otherwise the ages or the tables.
#'
#' Life tables are drawn as life expectancy by age, with any interval. If you leave out some of
#' their columns, or give graphical parameters such as `pch`, `plot()` treats them as a data frame.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object A result of [decompose_gap()], [lifespan_summary()] or [life_table()].
#' @param type String: `"ages"`, or `"trend"`, which is the default for several years.
#' @param terms Character vector, the measures to show.
#' @param age One number, such as 65: show life expectancy at this age, over the years or cohorts.
#' @examples
#' before <- c(
#'   eta = 0.01, alpha = 0.15, mu_m = 50, sigma_m = 15, gamma_m = -0.5,
#'   mu_M = 77, sigma_M = 10, gamma_M = -0.6
#' )
#' after <- replace(before, c("eta", "alpha", "mu_M"), c(0.003, 0.08, 82))
#' plot(decompose_gap(before, after, breaks = seq(0, 100, 5)))
#' plot(lifespan_summary(after, age = 0:90), terms = c("ex", "sd"))
#' plot(life_table(after))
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

#' @rdname plot.mortmix_gap
#' @export
plot.mortmix_life_table <- function(x, ..., age = NULL) {
  # Scripts may plot some columns, or pass graphical parameters, as for any data frame.
  is_whole <- all(c("age", "width", "mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex") %in% names(x))
  are_options <- sum(...names() %in% names(formals(style_figure))) == ...length()
  if (is.null(age) && !(is_whole && are_options)) {
    return(NextMethod())
  }
  draw_figure(x, life_table_figure(x, age), ...)
}

#' @rdname plot.mortmix_gap
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_life_table <- function(object, ..., age = NULL) {
  ggplot_figure(life_table_figure(object, age), ...)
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
  is_year <- names(keys) %in% attr(x, "time") | standard_names(names(keys)) %in% "year"
  time <- c(names(keys)[is_year], names(keys)[tolower(names(keys)) == "cohort"])[1L]
  years <- if (over_time && !is.na(time)) table_dates(keys[[time]])$time
  if (!is.null(years)) keys[[time]] <- NULL
  label <- key_labels(list2DF(keys, nrow(x)))
  words <- if (tolower(time) %in% "cohort") "Year of birth" else capitalise(time)
  list(years = years, time = words, label = label)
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
  droplevels(factor(replace(causes, !causes %in% shown, rest), union(shown, rest)))
}

gap_figure <- function(gap, type) {
  if (!is.null(type)) check_choice(type, "type", c("ages", "trend"))
  layout <- result_layout(gap, c("width", "contribution"), !identical(type, "ages"))
  if (identical(type, "trend") && is.null(layout$years)) {
    stop_mortmix("A trend needs the gaps of several years.")
  }
  figure <- if (!is.null(layout$years)) {
    gap_trend_figure(gap, layout)
  } else if (all(gap$age == gap$age[1L])) {
    gap_parts_figure(gap, layout$label)
  } else {
    gap_ages_figure(gap, layout$label)
  }
  with_flags(figure, attr(gap, "flags"))
}

# `bars` is a list of layers, and `suffix` follows the label of the vertical axis.
gap_bars_figure <- function(gap, bars, xlab, suffix = NULL) {
  measure <- measure_label(attr(gap, "measure"), attr(gap, "from"))
  if (!startsWith(measure, "Gini")) measure <- tolower(measure)
  new_figure(c(bars, rule_layers(bars, 0)), xlab, paste0("Gap in ", measure, suffix))
}

gap_trend_figure <- function(gap, layout) {
  half <- half_step(layout$years)
  classes <- paste("Ages", age_class_labels(gap))
  if (length(unique(classes)) > 12L) classes[] <- "observed"
  groups <- gap_groups(gap) %||% factor(classes, unique(classes[order(gap$age)]))
  years <- layout$years
  bars <- stacked_bars(years - half, years + half, gap$contribution, groups, layout$label)
  gap_bars_figure(gap, list(bars), layout$time)
}

gap_ages_figure <- function(gap, panels) {
  open <- is.infinite(gap$width)
  # A narrow bar would put the deaths of an early open class at its first ages.
  ends <- pmax(drawn_ends(gap), 90 * open)
  # The eye compares areas, so those must be the contributions.
  widths <- ends - gap$age
  by_width <- any(widths != widths[1L])
  heights <- gap$contribution / if (by_width) widths else 1
  groups <- gap_groups(gap) %||% factor(rep("observed", nrow(gap)))
  last <- unique(age_class_labels(gap)[open])
  gap_bars_figure(
    gap, list(stacked_bars(gap$age, ends, heights, groups, panels)),
    paste0("Age (years)", if (length(last)) paste("; the last bar is", enumerate(last, "", "or"))),
    if (by_width) ", per year of age"
  )
}

# One age class needs no axis of age: each component or cause has a bar, and the total a grey one.
gap_parts_figure <- function(gap, panels) {
  groups <- gap_groups(gap)
  bars_at <- function(at, fill) stacked_bars(at - 0.4, at + 0.4, gap$contribution, fill, panels)
  bars <- list(
    if (!is.null(groups)) bars_at(as.integer(groups), groups),
    bars_at(rep(nlevels(groups) + 1, nrow(gap)), factor(rep("observed", nrow(gap))))
  )
  figure <- with_x_names(gap_bars_figure(gap, bars, ""), c(levels(groups), "Total"))
  replace(figure, c("xlab", "legend"), list(paste("Ages", age_class_labels(gap)[1L]), FALSE))
}

life_table_figure <- function(life, age) {
  rows <- !is.na(life[["age"]])
  if (!is.null(age)) {
    rows <- life[["age"]] %in% check_number(age, "age")
    if (!any(rows)) stop_mortmix("`age` is ", age, ", at which no class of the tables starts.")
  }
  life <- life[rows, , drop = FALSE]
  lifespan_figure(life, "ex", over_time = length(unique(life[["age"]])) == 1L)
}

# `summary` may also be life tables, whose `ex` may have an interval.
lifespan_figure <- function(summary, terms, over_time = TRUE) {
  for (term in terms) check_choice(term, "terms", names(lifespan_measures$words))
  layout <- result_layout(summary, terms, over_time)
  groups <- layout$label
  several_ages <- any(summary$age != summary$age[1L])
  if (!is.null(layout$years) && several_ages) {
    groups <- paste0(groups, ifelse(nzchar(groups), ", ", ""), "age ", summary$age)
  }
  at <- layout$years %||% if (several_ages) summary$age else seq_along(groups)
  rows <- order(at)
  geom <- if (anyDuplicated(groups)) "line" else "marks"
  groups[!nzchar(groups)] <- "fitted"
  layer <- function(geom, y, y0 = NA, term = "ex") {
    figure_layer(geom, at[rows], y[rows], groups[rows], term, y0[rows])
  }
  has_interval <- all(c("ex_lower", "ex_upper") %in% names(summary))
  layers <- c(
    if (has_interval) interval_layers(layer, geom, summary$ex_lower, summary$ex_upper),
    lapply(terms, function(term) layer(geom, summary[[term]], term = term))
  )
  suffix <- paste0(
    "", if (!several_ages && summary$age[1L] > 0) paste(", from age", summary$age[1L]),
    if (has_interval) ", with interval"
  )
  figure <- if (!is.null(layout$years)) {
    terms_figure(layers, layout$time, terms, suffix)
  } else if (!several_ages) {
    with_x_names(terms_figure(layers, "Tables in their order", terms, suffix), layout$label)
  } else {
    by_age <- terms_figure(layers, "For those alive at age (years)", terms, suffix)
    replace(by_age, "window", list(NULL))
  }
  with_flags(figure, attr(summary, "flags"))
}
