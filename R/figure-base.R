# Drawing a figure with base graphics.

#' Draw a figure, and return `x` invisibly
#' @param x The object that is plotted.
#' @param figure A list from `new_figure()`.
#' @param ... The options of `style_figure()`.
#' @noRd
draw_figure <- function(x, figure, ...) {
  figure <- style_figure(figure, ...)
  keys <- legend_keys(figure)
  if (identical(figure$panels, "") && is.null(figure$value_label)) {
    # One panel leaves the device's layout and coordinates to the user.
    draw_panel(figure, figure$data, figure$main, keys)
    graphics::title(xlab = figure$xlab, ylab = figure$ylab)
    return(invisible(x))
  }
  count <- length(figure$panels)
  across <- if (count <= 3L) count else ceiling(sqrt(count))
  old <- graphics::par(no.readonly = TRUE)
  on.exit(graphics::par(old))
  graphics::par(mfrow = c(ceiling(count / across), across), cex = if (count > 9L) 0.65 else 0.85)
  layout <- legend_layout(keys, graphics::par("din")[1L])
  graphics::par(
    mar = c(2.2, 3, 1.8, 0.8), mgp = c(2, 0.6, 0),
    oma = c(1.8 + 1.2 * layout$rows, 1.6, if (is.null(figure$main)) 0 else 1.6, 0)
  )
  for (panel in figure$panels) draw_panel(figure, figure$data[figure$data$panel == panel, ], panel)
  graphics::mtext(
    c(figure$xlab, figure$ylab), side = 1:2, line = 0.3, outer = TRUE, cex = graphics::par("cex")
  )
  graphics::title(figure$main, outer = TRUE)
  if (!is.null(keys)) {
    at <- list(x = graphics::grconvertX(0.5, "ndc"), y = graphics::grconvertY(0, "ndc"))
    do.call(graphics::legend, c(at, keys, list(xjust = 0.5, yjust = 0, xpd = NA, ncol = layout$columns)))
  }
  invisible(x)
}

tile_colour <- function(value, limit) {
  ramp <- grDevices::colorRampPalette(tile_colours)(101L)
  ramp[51L + round(50 * pmin(pmax(value / limit, -1), 1))]
}

# The arguments of `legend()`, or NULL for none.
legend_keys <- function(figure) {
  if (!is.null(figure$value_label)) {
    values <- tile_limit(figure) * seq(-1, 1, 0.5)
    return(list(
      legend = format(values, trim = TRUE), fill = tile_colour(values, tile_limit(figure)),
      title = figure$value_label, bty = "n"
    ))
  }
  if (!figure$legend) {
    return(NULL)
  }
  has <- function(geom) names(figure$colours) %in% figure$data$group[figure$data$geom == geom]
  line <- has("line") & !has("area")
  list(
    legend = names(figure$colours), col = figure$colours, bty = "n", seg.len = 1.2,
    lty = ifelse(line, 1L, NA), lwd = 2,
    pch = ifelse(line, NA, ifelse(has("area") | has("band"), 15L, 16L)),
    pt.cex = ifelse(has("area") | has("band"), 1.6, 0.8)
  )
}

legend_layout <- function(keys, inches) {
  if (is.null(keys)) {
    return(list(columns = 1L, rows = 0))
  }
  each <- max(graphics::strwidth(keys$legend, "inches")) + 3.2 * graphics::par("cin")[1L] * graphics::par("cex")
  columns <- max(1L, min(length(keys$legend), floor(inches / each)))
  list(columns = columns, rows = ceiling(length(keys$legend) / columns) + 0.3 + !is.null(keys$title))
}

draw_panel <- function(figure, data, title, keys = NULL) {
  graphics::plot.new()
  scaled <- if (figure$free_y && any(is.finite(data$y))) data else figure$data
  ylim <- figure[["ylim"]] %||% range(scaled$y, scaled$y0, finite = TRUE)
  layout <- legend_layout(keys, graphics::par("pin")[1L])
  # The legend gets a strip of its own at the top.
  strip <- min(0.4, layout$rows * graphics::par("csi") / graphics::par("pin")[2L])
  ylim[2L] <- if (figure$log_y) {
    ylim[2L] * (ylim[2L] / ylim[1L])^(strip / (1 - strip))
  } else {
    ylim[2L] + diff(ylim) * strip / (1 - strip)
  }
  xlim <- figure[["xlim"]] %||% range(figure$data$x, figure$data$x0, finite = TRUE)
  graphics::plot.window(xlim, ylim, log = if (figure$log_y) "y" else "")
  for (geom in unique(data$geom)) {
    layer <- data[data$geom == geom, ]
    for (group in unique(layer$group)) draw_layer(figure, geom, layer[layer$group == group, ], group)
  }
  graphics::axis(1L)
  ticks <- graphics::axTicks(2L)
  graphics::axis(2L, ticks, format(ticks, scientific = FALSE, drop0trailing = TRUE, trim = TRUE))
  graphics::box(bty = "l")
  graphics::title(title, font.main = 1L, cex.main = 1.1)
  if (!is.null(keys)) do.call(graphics::legend, c(list("top", ncol = layout$columns), keys))
}

draw_layer <- function(figure, geom, layer, group) {
  colour <- figure$colours[group]
  known <- layer[!is.na(layer$y), ]
  switch(geom,
    points = graphics::points(layer$x, layer$y, pch = 16L, cex = 0.6, col = colour),
    marks = graphics::points(layer$x, layer$y, pch = 21L, cex = 1.3, bg = colour, col = "white"),
    line = graphics::lines(layer$x, layer$y, col = colour, lwd = 1.6),
    tiles = graphics::rect(
      layer$x0, layer$y0, layer$x, layer$y,
      col = tile_colour(layer$value, tile_limit(figure)), border = NA
    ),
    graphics::polygon(
      c(known$x, rev(known$x)), c(known$y, rev(known$y0)),
      col = grDevices::adjustcolor(colour, fill_opacity[[geom]]), border = NA
    )
  )
}
