# The axes of a figure in base graphics, and the room that they take.

y_range <- function(figure, panel) {
  data <- figure$data
  own <- data$panel == panel
  if (figure$free_y && any(is.finite(data$y[own]))) data <- data[own, ]
  figure[["ylim"]] %||% range(data$height, data$base, finite = TRUE)
}

# The ticks of a panel's vertical axis, named by their labels.
y_ticks <- function(figure, panel) {
  named <- panel_names(figure, panel)
  if (!is.null(named)) {
    return(stats::setNames(named$y, named$label))
  }
  span <- y_range(figure, panel)
  if (figure$log_y) span <- log10(span)
  span <- grDevices::extendrange(span, f = 0.04)
  ticks <- if (span[1L] == span[2L]) {
    signif(y_range(figure, panel)[1L], 3L)
  } else if (figure$log_y) {
    log_ticks(10^sort(span))
  } else {
    grDevices::axisTicks(span, FALSE, nint = 4L)
  }
  stats::setNames(ticks, tick_labels(ticks))
}

# Many names on an axis are set smaller.
tick_size <- function(ticks) if (length(ticks) > 12L) 0.7 else 1

# The lines of margin that upright labels take.
tick_room <- function(ticks) {
  line <- graphics::par("cin")[2L] * graphics::par("cex")
  0.6 + tick_size(ticks) * max(graphics::strwidth(names(ticks), "inches")) / line
}

# The lines of margin that the horizontal axis takes.
x_room <- function(figure) if (is.null(figure$x_names)) 1.9 else tick_room(x_ticks(figure)) + 0.3

# Names that are abbreviated where they are longer than about `inches`.
shortened <- function(names, inches) {
  most <- max(4L, floor(inches / graphics::strwidth("n", "inches")))
  if (length(names)) ifelse(nchar(names) > most, paste0(substr(names, 1L, most - 1L), "."), names)
}

x_ticks <- function(figure) stats::setNames(seq_along(figure$x_names), figure$x_names)

# The factor by which labels must shrink to be no longer than `inches`.
label_size <- function(labels, inches) pmin(1, inches / graphics::strwidth(labels, "inches"))

named_axis <- function(side, ticks, las, shrink = 1) {
  graphics::axis(
    side, ticks, names(ticks),
    las = las, tcl = -0.3, mgp = c(3, 0.5, 0), cex.axis = shrink * tick_size(ticks),
    gap.axis = if (side == 1L || tick_size(ticks) < 1) -1 else NA
  )
}

draw_axes <- function(figure, ticks, ylab) {
  # Labels stand upright, a little smaller if need be, where the user's margin has room for them.
  room <- min(tick_room(ticks), graphics::par("mar")[2L] - 1.1 * length(ylab))
  shrink <- (room - 0.6) / (tick_room(ticks) - 0.6)
  upright <- shrink >= 0.8
  if (is.null(figure$x_names)) {
    graphics::axis(1L, whole_ticks(graphics::axTicks(1L), figure), tcl = -0.3)
  } else {
    named_axis(1L, x_ticks(figure), 2L)
  }
  named_axis(2L, ticks, as.integer(upright), if (upright) shrink else 1)
  graphics::box(bty = "l")
  if (!is.null(ylab)) {
    height <- graphics::par("pin")[2L] + 2 * min(graphics::par("mai")[c(1L, 3L)])
    size <- label_size(ylab, 0.95 * height)
    graphics::title(ylab = ylab, line = if (upright) room + 0.1 else 1.8, cex.lab = size)
  }
}
