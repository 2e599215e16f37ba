# The vertical scale of a figure: where values are drawn, and what is left off it.

#' The range that shows the trends of a panel, without the few years of a war or a pandemic
#' @param data The rows of a figure that share a scale.
#' @return Two numbers, or `NULL` for all of the data.
#' @noRd
trend_window <- function(data) {
  data <- data[!is.na(data$height), ]
  on_line <- data$geom == "line"
  lines <- split(data$height[on_line], paste(data$panel, data$group)[on_line])
  # A median over 15 years ignores a crisis of up to 7.
  smoothed <- function(y) if (length(y) < 30L) y else stats::runmed(y, 15L, endrule = "median")
  trend <- unlist(lapply(lines, smoothed))
  if (!length(trend) || diff(range(trend)) == 0) {
    return(NULL)
  }
  limits <- grDevices::extendrange(trend, f = 0.3)
  heights <- unlist(lines)
  usual <- range(heights[heights >= limits[1L] & heights <= limits[2L]])
  if (diff(range(heights)) > 1.6 * diff(usual)) grDevices::extendrange(usual, f = 0.05)
}

# The range that shows adult deaths, if those of infancy would flatten them.
adult_window <- function(data) {
  top <- max(data$height[data$x >= 5], -Inf, na.rm = TRUE)
  if (top > 0 && max(data$height, na.rm = TRUE) > 1.5 * top) c(0, 1.15 * top)
}

#' Work out where a figure's values are drawn
#'
#' Adds `height` and `base` to the data, as the places of `y` and `y0`. Values beyond the scale are
#' held at its edge, and the farthest of each run of them gets a triangle.
#' @param figure A list from `new_figure()`, with the user's options.
#' @noRd
place_values <- function(figure) {
  data <- figure$data
  data[c("height", "base")] <- data[c("y", "y0")]
  for (panel in if (is.null(figure[["ylim"]])) figure$signed_log) {
    rows <- data$panel == panel
    if (max(abs(data$y[rows]), 0, na.rm = TRUE) > 15) {
      data[rows, c("height", "base")] <- asinh(data[rows, c("y", "y0")])
      ticks <- c(-100, -10, -2, 0, 2, 10, 100)
      named <- list(panel = rep(panel, 7L), y = asinh(ticks), label = tick_labels(ticks))
      figure$y_names <- rbind(figure$y_names, new_data_frame(named))
    }
  }
  scales <- split(seq_len(nrow(data)), if (figure$free_y) data$panel else "")
  marks <- list()
  for (rows in scales) {
    window <- figure[["ylim"]] %||% if (!is.null(figure$window)) figure$window(data[rows, ])
    if (is.null(window) || !is.null(figure$value_label)) next
    marks <- c(marks, list(off_scale_marks(data[rows, ], range(window), figure[["xlim"]])))
    for (column in c("height", "base")) {
      data[[column]][rows] <- pmin(pmax(data[[column]][rows], min(window)), max(window))
    }
  }
  marks <- do.call(rbind, marks)
  if (NROW(marks)) figure$note <- "triangles: off the scale"
  figure$data <- data
  figure$marks <- marks
  figure
}

off_scale_marks <- function(data, window, xlim) {
  shown <- data$geom %in% c("points", "line", "marks", "bars") & !is.na(data$height)
  if (!is.null(xlim)) shown <- shown & data$x >= min(xlim) & data$x <= max(xlim)
  data <- data[shown, ]
  data <- data[order(data$panel, data$geom == "points", data$group, data$x), ]
  side <- (data$height > window[2L]) - (data$height < window[1L])
  runs <- rle(paste(data$panel, data$geom, data$group, side))$lengths
  runs <- split(which(side != 0L), rep(seq_along(runs), runs)[side != 0L])
  rows <- vapply(runs, function(run) run[which.max(side[run] * data$height[run])], 1L)
  marks <- data[rows, ]
  marks$x <- rowMeans(marks[c("x", "x0")], na.rm = TRUE)
  marks$height <- window[1L + (side[rows] > 0L)]
  marks$symbol <- ifelse(side[rows] > 0L, 24L, 25L)
  marks
}

# Ticks for a log scale between two limits: the coarsest round numbers that give three.
log_ticks <- function(limits) {
  decades <- 10^(floor(log10(limits[1L])):ceiling(log10(limits[2L])))
  for (steps in list(1, c(1, 3), c(1, 2, 5), c(1, 1.5, 2, 3, 5, 7))) {
    ticks <- c(outer(steps, decades))
    ticks <- ticks[ticks >= limits[1L] & ticks <= limits[2L]]
    if (length(ticks) >= 3L) {
      return(ticks[seq(1L, length(ticks), ceiling(length(ticks) / 8))])
    }
  }
  pretty(limits, 4L)
}

# Whole years, as the places of points or the middles of bars, get no ticks between them.
whole_ticks <- function(ticks, figure) {
  places <- rowMeans(figure$data[c("x", "x0")], na.rm = TRUE)
  whole <- abs(ticks - round(ticks)) < 1e-6
  if (any(whole) && all(places == round(places), na.rm = TRUE)) ticks[whole] else ticks
}

tick_labels <- function(ticks) plain_number(ticks, drop0trailing = TRUE)

# Half the step between years, which is how far a tile or bar reaches to each side.
half_step <- function(years) {
  steps <- diff(sort(unique(years)))
  if (length(steps)) min(steps) / 2 else 0.5
}

# Tiles beyond this value in either direction have the darkest colour.
tile_limit <- function(figure) {
  most <- stats::quantile(abs(figure$data$value), 0.97, na.rm = TRUE, names = FALSE)
  max(signif(min(most, 1e6), 1L), 1e-12)
}
