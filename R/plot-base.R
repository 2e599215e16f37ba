# Drawing a figure with base graphics.

legend_size <- 0.9

#' Draw a figure, and return `x` invisibly
#' @param x The object that is plotted.
#' @param figure A list from `new_figure()`.
#' @param ... The options of `style_figure()`.
#' @noRd
draw_figure <- function(x, figure, ...) {
  figure <- style_figure(figure, ...)
  keys <- legend_keys(figure)
  if (identical(figure$panels, "") && is.null(figure$value_label)) {
    # One panel leaves the device's layout and coordinates to the user, but names need room.
    figure$x_names <- shortened(figure$x_names, 0.4 * graphics::par("fin")[2L])
    margins <- graphics::par("mar")
    left <- if (is.null(figure$y_names)) 0 else tick_room(y_ticks(figure, "")) + 1.4
    # The label of an axis with names goes below them.
    line <- if (!is.null(figure$x_names) && nzchar(figure$xlab)) x_room(figure) else NA
    needed <- c(max(x_room(figure), line + 1.2, na.rm = TRUE), left, 0, 0)
    if (any(needed > margins)) {
      graphics::par(mar = pmax(margins, needed))
      on.exit(graphics::par(mar = margins))
    }
    draw_panel(figure, "", figure$main, keys, figure$ylab)
    room <- graphics::par("pin")[1L] + 2 * min(graphics::par("mai")[c(2L, 4L)])
    graphics::title(xlab = figure$xlab, line = line, cex.lab = label_size(figure$xlab, 0.98 * room))
  } else {
    draw_panels(figure, keys)
  }
  invisible(x)
}

draw_panels <- function(figure, keys) {
  count <- length(figure$panels)
  old <- graphics::par(no.readonly = TRUE)
  on.exit(graphics::par(old))
  graphics::par(
    mfrow = c(ceiling(count / figure$ncol), figure$ncol), cex = if (count > 9L) 0.75 else 0.85
  )
  figure$x_names <- shortened(figure$x_names, 0.35 * graphics::par("fin")[2L])
  layout <- legend_layout(keys, graphics::par("din")[1L])
  ticks <- lapply(figure$panels, function(panel) y_ticks(figure, panel))
  graphics::par(
    mar = c(x_room(figure), max(vapply(ticks, tick_room, 1)) + 0.2, 1.6, 1), mgp = c(2, 0.5, 0),
    oma = c(1.5 + 1.2 * layout$rows, 1.5, if (is.null(figure$main)) 0 else 1.6, 0)
  )
  titles <- fitted_titles(figure$panels)
  graphics::par(mar = graphics::par("mar") + c(0, 0, any(titles$lines != figure$panels), 0))
  for (i in seq_len(count)) {
    draw_panel(figure, figure$panels[i], titles$lines[i], size = titles$size)
  }
  labels <- c(figure$xlab, figure$ylab)
  sizes <- graphics::par("cex") * label_size(labels, graphics::par("din") - c(0, 0.6))
  graphics::mtext(labels, side = 1:2, line = 0.2, outer = TRUE, cex = sizes)
  graphics::title(figure$main, outer = TRUE, font.main = 1L)
  if (!is.null(keys)) {
    at <- list(x = graphics::grconvertX(0.5, "ndc"), y = graphics::grconvertY(0, "ndc"))
    place <- list(xjust = 0.5, yjust = 0, xpd = NA, ncol = layout$columns)
    do.call(graphics::legend, c(at, keys, place))
  }
}

# The panels' titles, on two lines where one is too long, and the size at which they all fit.
fitted_titles <- function(titles) {
  room <- graphics::par("pin")[1L] + 1.8 * graphics::par("mai")[4L]
  long <- label_size(titles, room) < 1
  titles[long] <- two_lines(titles[long])
  list(lines = titles, size = min(label_size(titles, room)))
}

tile_colour <- function(value, limit) {
  ramp <- grDevices::colorRampPalette(tile_colours)(101L)
  ramp[51L + round(50 * pmin(pmax(value / limit, -1), 1))]
}

# The arguments of `legend()`, or NULL for none.
legend_keys <- function(figure) {
  common <- list(bty = "n", cex = legend_size, text.width = NA)
  if (!is.null(figure$value_label)) {
    values <- tile_limit(figure) * seq(-1, 1, 0.5)
    return(c(common, list(
      legend = paste0(format(values, trim = TRUE), " "), title = figure$value_label,
      fill = tile_colour(values, tile_limit(figure))
    )))
  }
  if (!figure$legend) {
    return(NULL)
  }
  geoms <- key_geoms(figure)
  filled <- geoms %in% names(fill_opacity)
  lines <- geoms %in% c("line", "ranges")
  colours <- figure$colours[figure$keyed]
  dashes <- figure$dashes[figure$keyed]
  colours[filled] <- unlist(Map(fill_colour, colours[filled], geoms[filled]))
  c(common, list(
    legend = paste0(figure$labels[figure$keyed], " "), col = colours, x.intersp = 0.6,
    seg.len = if (all(dashes == "solid")) 1 else 2, lty = ifelse(lines, dashes, "blank"), lwd = 1.8,
    pt.cex = ifelse(filled, 1.6, 0.8), pch = ifelse(lines, NA, ifelse(filled, 15L, 20L))
  ))
}

# The fewest rows in which a legend is no wider than `inches`.
legend_layout <- function(keys, inches) {
  if (is.null(keys)) {
    return(list(columns = 1L, rows = 0))
  }
  symbol <- (1.2 + (keys[["seg.len"]] %||% 1)) * graphics::par("cin")[1L] * graphics::par("cex")
  widths <- legend_size * (graphics::strwidth(keys$legend, "inches") + symbol)
  for (rows in seq_along(widths)) {
    column <- ceiling(seq_along(widths) / rows)
    if (sum(tapply(widths, column, max)) <= inches) break
  }
  list(columns = max(column), rows = legend_size * (rows + 0.6 + length(keys$title)))
}

draw_panel <- function(figure, panel, title, keys = NULL, ylab = NULL, size = 1.05) {
  graphics::plot.new()
  layout <- legend_layout(keys, graphics::par("pin")[1L])
  # The legend gets a strip of its own at the top, which the data stay out of.
  strip <- min(0.4, layout$rows * graphics::par("csi") / graphics::par("pin")[2L])
  ylim <- y_range(figure, panel)
  ylim[2L] <- if (figure$log_y) {
    ylim[2L] * (ylim[2L] / ylim[1L])^(strip / (1 - strip))
  } else {
    ylim[2L] + diff(ylim) * strip / (1 - strip)
  }
  xlim <- figure[["xlim"]] %||% range(figure$data$x, figure$data$x0, finite = TRUE)
  graphics::plot.window(xlim, ylim, log = if (figure$log_y) "y" else "")
  draw_axes(figure, y_ticks(figure, panel), ylab)
  graphics::title(title, font.main = 1L, cex.main = size)
  if (!is.null(keys)) do.call(graphics::legend, c(list("top", ncol = layout$columns), keys))
  across <- graphics::grconvertX(0:1, "npc")
  up <- graphics::grconvertY(c(0, 1 - strip), "npc")
  graphics::clip(across[1L], across[2L], up[1L], up[2L])
  data <- figure$data[figure$data$panel == panel, ]
  for (geom in unique(data$geom)) {
    layer <- data[data$geom == geom, ]
    groups <- unique(layer$group)
    # The small components come first, and must lie on top.
    if (geom == "area") groups <- rev(groups)
    for (group in groups) draw_layer(figure, geom, layer[layer$group == group, ], group)
  }
  marks <- figure$marks[figure$marks$panel == panel, ]
  if (NROW(marks)) {
    fill <- figure$colours[marks$group]
    graphics::points(marks$x, marks$height, pch = marks$symbol, bg = fill, col = "white", cex = 1.1)
  }
}

fill_colour <- function(colour, geom) grDevices::adjustcolor(colour, fill_opacity[[geom]])

draw_layer <- function(figure, geom, layer, group) {
  colour <- figure$colours[group]
  x <- layer$x
  y <- layer$height
  known <- !is.na(y)
  boxes <- function(fill) graphics::rect(layer$x0, layer$base, x, y, col = fill, border = NA)
  switch(geom,
    points = graphics::points(x, y, pch = 20L, cex = 0.55, col = colour),
    marks = graphics::points(x, y, pch = 21L, cex = 1.2, bg = colour, col = "white"),
    line = graphics::lines(x, y, col = colour, lwd = 1.5, lty = figure$dashes[[group]]),
    rule = graphics::lines(x, y, col = rule_colour, lwd = 0.8),
    ranges = graphics::segments(layer$x0, y, x, y, col = grDevices::adjustcolor(colour, 0.5)),
    bars = boxes(fill_colour(colour, geom)),
    tiles = boxes(tile_colour(layer$value, tile_limit(figure))),
    graphics::polygon(
      c(x[known], rev(x[known])), c(y[known], rev(layer$base[known])),
      col = fill_colour(colour, geom), border = NA
    )
  )
}
