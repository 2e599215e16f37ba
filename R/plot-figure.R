# A figure is described once, and drawn by base graphics or by ggplot2.

#' One layer of a figure
#' @param geom String: "points", "marks" (large points), "line", "rule" (a grey line with no key);
#'   "area", "band" or "inner_band" (a second band of a group), from `y0` to `y`; "ranges" (level
#'   segments from `x0` to `x`); or "bars" or "tiles" (coloured by `value`), from `x0`, `y0` to
#'   `x`, `y`.
#' @param x,y,x0,y0,value Numeric vectors.
#' @param group,panel Character: what sets the colour, and the title of the panel.
#' @noRd
figure_layer <- function(geom, x, y, group = "fitted", panel = "", y0 = NA, x0 = NA, value = NA) {
  columns <- list(
    geom = geom, x = x, y = y, x0 = as.double(x0), y0 = as.double(y0), value = value,
    group = visible(as.character(group)), panel = as.character(panel)
  )
  new_data_frame(lapply(columns, rep_len, length(x)))
}

# A rule at the height `y` across each panel of some layers.
rule_layers <- function(layers, y) {
  data <- do.call(rbind, layers)
  across <- range(data$x, data$x0, finite = TRUE)
  lapply(unique(data$panel), function(panel) figure_layer("rule", across, y, panel = panel))
}

# A band around a line, or points beside marks. `layer` makes a layer from a geom, `y` and `y0`.
interval_layers <- function(layer, geom, lower, upper) {
  if (geom == "line") {
    list(layer("band", upper, y0 = lower))
  } else {
    list(layer("points", lower), layer("points", upper))
  }
}

#' A figure
#' @param layers A list from `figure_layer()`, drawn in that order.
#' @param xlab,ylab Strings, with units.
#' @param free_y Flag: whether each panel has its own vertical scale.
#' @param log_y Flag.
#' @param value_label String, what the colour of tiles stands for.
#' @param y_names `NULL`, or a data frame of `panel`, `y` and `label`: names in place of the
#'   numbers on those panels' vertical axes.
#' @param dashed Flag: whether lines differ in type as well as in colour.
#' @param window `NULL`, or a function such as `trend_window()` that may narrow each scale.
#' @param signed_log Character, the panels that get a log scale on both sides of zero if they have
#'   large values.
#' @param labels `NULL`, or the legend's words for some groups, named by them.
#' @noRd
new_figure <- function(layers, xlab, ylab, free_y = FALSE, log_y = FALSE, value_label = NULL,
                       y_names = NULL, dashed = FALSE, window = NULL, signed_log = NULL,
                       labels = NULL) {
  data <- do.call(rbind, layers)
  # Missing values break a line; those that a log scale cannot show are left out too.
  data$y[!is.finite(data$y) | log_y & data$y <= 0] <- NA
  if (!any(is.finite(data$y))) stop_mortmix("There is nothing to plot: no table was fitted.")
  styles <- group_styles(data[!data$geom %in% c("tiles", "rule"), c("geom", "group")], dashed)
  styles$labels[names(labels)] <- labels
  keyed <- names(styles$labels)[!is.na(styles$labels)]
  c(styles, list(
    data = data, xlab = xlab, ylab = ylab, free_y = free_y, log_y = log_y,
    value_label = value_label, y_names = y_names, window = window, signed_log = signed_log,
    panels = unique(data$panel), keyed = keyed, legend = length(keyed) %in% 2:20
  ))
}

#' Name the places 1, 2, ... on a figure's horizontal axis, if they are few enough to read
#' @param figure A list from `new_figure()`.
#' @param names `NULL`, or character.
#' @noRd
with_x_names <- function(figure, names) {
  if (length(names) %in% 1:40) figure[c("x_names", "xlab")] <- list(names, "")
  figure
}

#' Apply the options that every plot method takes
#' @param figure A list from `new_figure()`.
#' @param main,xlab,ylab `NULL` or strings.
#' @param xlim,ylim `NULL` or two numbers.
#' @param legend Flag.
#' @param ncol `NULL`, or the number of panels side by side.
#' @noRd
style_figure <- function(figure, main = NULL, xlab = NULL, ylab = NULL, xlim = NULL, ylim = NULL,
                         legend = TRUE, ncol = NULL, ...) {
  check_dots_empty(...)
  given <- list(main = main, xlab = xlab, ylab = ylab, xlim = xlim, ylim = ylim)
  given <- Filter(Negate(is.null), given)
  for (name in names(given)) {
    value <- given[[name]]
    if (!endsWith(name, "lim")) {
      check_string(value, name)
    } else if (!is.numeric(value) || length(value) != 2L || !all(is.finite(value))) {
      stop_mortmix("`", name, "` must be two numbers, not ", describe(value), ".")
    }
  }
  if (figure$log_y && any(ylim <= 0)) stop_mortmix("`ylim` must be positive on a log scale.")
  figure[names(given)] <- given
  figure$legend <- check_flag(legend, "legend") && figure$legend
  count <- length(figure$panels)
  if (count > 30L) {
    stop_mortmix("The plot would have ", count, " panels. Pick at most 30 (`which`, `subset()`).")
  }
  ncol <- ncol %||% if (count <= 3L) count else ceiling(sqrt(count))
  figure$ncol <- min(check_count(ncol, "ncol"), count)
  figure <- place_values(figure)
  remarks <- c(if (is.null(xlab)) figure$note, figure$flags)
  figure$xlab <- paste(setdiff(c(figure$xlab, remarks), ""), collapse = "; ")
  figure
}

# For each group in the legend, the geom that stands for it.
key_geoms <- function(figure) {
  vapply(figure$keyed, function(group) {
    own <- figure$data$geom[figure$data$group == group]
    intersect(c("area", "bars", "line", "band", "points", "marks", "ranges"), own)[1L]
  }, "")
}

# The rows of `y_names` for a panel, or NULL.
panel_names <- function(figure, panel) {
  own <- figure$y_names$panel == panel
  if (any(own)) figure$y_names[own, ]
}
