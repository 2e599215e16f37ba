# Building a figure as a ggplot.

# ggplot2 has one set of ticks for all panels. So each panel with names on its axis is lifted by its
# own multiple of this, which lets the ticks tell the panels apart.
panel_lift <- 1e7

#' @param figure A list from `new_figure()`.
#' @param ... The options of `style_figure()`.
#' @noRd
ggplot_figure <- function(figure, ...) {
  figure <- style_figure(figure, ...)
  data <- ggplot_data(figure, figure$data)
  layers <- lapply(unique(data$geom), function(geom) {
    ggplot_layer(figure, geom, data[data$geom == geom, ])
  })
  if (NROW(figure$marks)) {
    layers <- c(layers, ggplot_layer(figure, "off_scale", ggplot_data(figure, figure$marks)))
  }
  legend <- figure$legend || !is.null(figure$value_label)
  ylab <- if (nchar(figure$ylab) > 28L) two_lines(figure$ylab) else figure$ylab
  xlab <- if (nchar(figure$xlab) > 70L) two_lines(figure$xlab) else figure$xlab
  many_names <- any(table(figure$y_names$panel) > 12L)
  ggplot2::ggplot() + layers + ggplot_scales(figure) +
    list(ggplot_facets(figure), ggplot_x_scale(figure), ggplot_y_scale(figure)) +
    ggplot2::coord_cartesian(xlim = figure[["xlim"]], ylim = figure[["ylim"]]) +
    ggplot2::labs(x = xlab, y = ylab, title = figure$main) +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      legend.position = if (legend) "bottom" else "none",
      panel.grid.minor = ggplot2::element_blank(),
      plot.margin = ggplot2::margin(5.5, 12, 5.5, 5.5),
      strip.clip = "off",
      panel.spacing.x = ggplot2::unit(1.2, "lines"),
      axis.text.y = if (many_names) ggplot2::element_text(size = ggplot2::rel(0.75))
    )
}

lift_of <- function(figure, panels) {
  lifted <- if (figure$free_y && length(figure$panels) > 1L) unique(figure$y_names$panel)
  panel_lift * match(panels, lifted, 0L)
}

ggplot_data <- function(figure, data) {
  data[c("height", "base")] <- data[c("height", "base")] + lift_of(figure, data$panel)
  data$group <- factor(data$group, names(figure$colours))
  data$panel <- factor(data$panel, figure$panels)
  # The small components come first, and must lie on top.
  data$depth <- -as.integer(data$group)
  data
}

ggplot_facets <- function(figure) {
  if (identical(figure$panels, "")) {
    return(NULL)
  }
  fit_in <- function(titles) ifelse(nchar(titles) > 72 / figure$ncol, two_lines(titles), titles)
  ggplot2::facet_wrap(
    "panel",
    ncol = figure$ncol, scales = if (figure$free_y) "free_y" else "fixed",
    labeller = ggplot2::as_labeller(fit_in)
  )
}

# About `count` round numbers between two limits, and more if that would leave under two.
round_ticks <- function(limits, count) {
  ticks <- pretty(limits, count)
  if (sum(ticks >= min(limits) & ticks <= max(limits)) < 2L) pretty(limits, count + 2L) else ticks
}

ggplot_x_scale <- function(figure) {
  if (is.null(figure$x_names)) {
    count <- if (figure$ncol <= 2L) 5L else 3L
    ticks <- function(limits) whole_ticks(round_ticks(limits, count), figure)
    return(ggplot2::scale_x_continuous(breaks = ticks))
  }
  ggplot2::scale_x_continuous(
    breaks = seq_along(figure$x_names), labels = figure$x_names,
    guide = ggplot2::guide_axis(angle = 90)
  )
}

ggplot_y_scale <- function(figure) {
  if (figure$log_y) {
    return(ggplot2::scale_y_log10(breaks = log_ticks, labels = tick_labels))
  }
  named <- figure$y_names
  at <- named$y + lift_of(figure, named$panel)
  ticks <- function(limits) {
    has_names <- length(at) && (limits[1L] > panel_lift / 2 || max(at) < panel_lift / 2)
    if (has_names) unique(at[at >= limits[1L] & at <= limits[2L]]) else round_ticks(limits, 4L)
  }
  words <- function(ticks) {
    ifelse(ticks %in% at, as.character(named$label)[match(ticks, at)], tick_labels(ticks))
  }
  ggplot2::scale_y_continuous(breaks = ticks, labels = words)
}

ggplot_layer <- function(figure, geom, data) {
  # Columns are named by strings, which keeps them from looking like undefined variables.
  add <- function(draw, columns, ...) {
    draw(data = data, mapping = do.call(ggplot2::aes, lapply(columns, as.name)), na.rm = TRUE, ...)
  }
  place <- c(x = "x", y = "height")
  at <- c(place, colour = "group")
  box <- c(xmin = "x0", xmax = "x", ymin = "base", ymax = "height")
  if (geom == "tiles") data$value <- pmin(pmax(data$value, -tile_limit(figure)), tile_limit(figure))
  switch(geom,
    points = add(ggplot2::geom_point, at, size = 0.8),
    marks = add(ggplot2::geom_point, at, size = 2.5),
    off_scale = add(
      ggplot2::geom_point, place,
      shape = data$symbol, fill = figure$colours[data$group], colour = "white", size = 2.5
    ),
    line = add(ggplot2::geom_line, c(at, linetype = "group")),
    rule = add(ggplot2::geom_line, place, colour = rule_colour, linewidth = 0.3),
    ranges = add(ggplot2::geom_segment, c(at, xend = "x0", yend = "height"), alpha = 0.5),
    bars = add(ggplot2::geom_rect, c(box, fill = "group"), alpha = fill_opacity[[geom]]),
    tiles = add(ggplot2::geom_rect, c(box, fill = "value")),
    add(
      ggplot2::geom_ribbon,
      c(x = "x", ymin = "base", ymax = "height", fill = "group", group = "depth"),
      alpha = fill_opacity[[geom]]
    )
  )
}

ggplot_scales <- function(figure) {
  if (!is.null(figure$value_label)) {
    return(ggplot2::scale_fill_gradientn(
      figure$value_label,
      colours = tile_colours, limits = c(-1, 1) * tile_limit(figure),
      guide = ggplot2::guide_colourbar(title.position = "top", barwidth = 14, barheight = 0.6)
    ))
  }
  geoms <- key_geoms(figure)
  filled <- geoms %in% names(fill_opacity)
  line <- geoms[!filled] %in% c("line", "ranges")
  symbols <- list(
    linetype = ifelse(line, figure$dashes[figure$keyed[!filled]], "blank"),
    shape = ifelse(line, NA, 16L)
  )
  scale <- function(make, groups, ...) {
    labels <- unname(figure$labels[groups])
    # A legend's row holds about 75 letters, and a key is as wide as 6.
    rows <- ceiling(sum(nchar(labels) + 6L) / 75)
    guide <- if (length(groups)) ggplot2::guide_legend(nrow = rows, ...) else "none"
    make(NULL, values = figure$colours, breaks = groups, labels = labels, guide = guide)
  }
  list(
    scale(ggplot2::scale_colour_manual, figure$keyed[!filled], override.aes = symbols, order = 2L),
    scale(ggplot2::scale_fill_manual, figure$keyed[filled], order = 1L),
    ggplot2::scale_linetype_manual(values = figure$dashes, guide = "none")
  )
}
