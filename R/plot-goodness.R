#' Plot where a fit misses
#'
#' For a fit, the residuals of its age groups as bars, or the ratios as steps. For a
#' series over time, either as tiles by age and year, with a panel for each
#' population. For a cross-validation, each age's part of the deviance.
#'
#' @inheritParams plot.mortmix_fit
#' @param x,object A result of [goodness_of_fit()], or some of its rows; or a result of
#'   [cross_validate()].
#' @param type String: `"residuals"`, in standard deviations, or `"ratio"`, of fitted to
#'   observed deaths.
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @inherit goodness_of_fit examples
#' @export
plot.mortmix_goodness <- function(x, type = "residuals", ...) {
  draw_figure(x, goodness_figure(x, type), ...)
}

#' @rdname plot.mortmix_goodness
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_goodness <- function(object, type = "residuals", ...) {
  ggplot_figure(goodness_figure(object, type), ...)
}

#' @rdname plot.mortmix_goodness
#' @export
plot.mortmix_cv <- function(x, ...) draw_figure(x, validation_figure(x), ...)

#' @rdname plot.mortmix_goodness
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_cv <- function(object, ...) ggplot_figure(validation_figure(object), ...)

residual_label <- "Deviance residual (standard deviations)"

ratio_layer <- function(goodness, group, panel) {
  twice <- function(values) rep(rep_len(values, nrow(goodness)), each = 2L)
  sides <- c(rbind(goodness$age, drawn_ends(goodness)))
  figure_layer("line", sides, twice(goodness$ratio), twice(group), twice(panel))
}

goodness_figure <- function(goodness, type) {
  with_flags(misses_figure(goodness, type), attr(goodness, "flags"))
}

misses_figure <- function(goodness, type) {
  check_choice(type, "type", c("residuals", "ratio"))
  layout <- result_layout(goodness, c("width", "ratio", "residual"))
  if (!is.null(layout$years)) {
    return(goodness_tiles(goodness, type, layout))
  }
  count <- length(unique(layout$label))
  if (count > 30L) {
    return(goodness_cloud(goodness, type, count))
  }
  layers <- list(if (type == "ratio") {
    ratio_layer(goodness, "fitted", layout$label)
  } else {
    figure_layer(
      "bars", drawn_ends(goodness), goodness$residual, "observed", layout$label,
      y0 = 0, x0 = goodness$age
    )
  })
  goodness_by_age(layers, type, "Age (years)")
}

goodness_by_age <- function(layers, type, xlab) {
  is_ratio <- type == "ratio"
  ylab <- if (is_ratio) fit_plot_types[["ratio"]] else residual_label
  new_figure(c(layers, rule_layers(layers, as.double(is_ratio))), xlab, ylab, log_y = is_ratio)
}

# Too many tables for a panel each, such as the districts of a country, share one.
goodness_cloud <- function(goodness, type, count) {
  middles <- (goodness$age + drawn_ends(goodness)) / 2
  values <- goodness[[if (type == "ratio") "ratio" else "residual"]]
  layers <- list(figure_layer("points", middles, values, "observed"))
  goodness_by_age(layers, type, paste0("Age (years); a point for each of ", count, " tables"))
}

goodness_tiles <- function(goodness, type, layout) {
  half <- half_step(layout$years)
  tiles <- figure_layer(
    "tiles", layout$years + half, drawn_ends(goodness),
    panel = layout$label, x0 = layout$years - half, y0 = goodness$age,
    value = if (type == "ratio") log(goodness$ratio) else goodness$residual
  )
  label <- if (type == "ratio") "Log of fitted over observed deaths" else residual_label
  new_figure(list(tiles), layout$time, "Age (years)", value_label = label)
}

validation_figure <- function(validation) {
  classes <- as.data.frame(validation)
  classes$width <- c(diff(classes$age), Inf)
  bars <- figure_layer(
    "bars", drawn_ends(classes), classes$deviance, "observed",
    y0 = 0, x0 = classes$age
  )
  new_figure(list(bars), "Age left out (years)", "Poisson deviance of its prediction")
}
