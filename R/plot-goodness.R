#' Plot the goodness of fit by age
#'
#' Shows the ages at which a model fits badly. For one fit, the residuals are bars and the
#' ratios are steps. For a series over time, both are heat maps by age and year. For a
#' cross-validation, the plot shows each age's part of the deviance.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object A result of [goodness_of_fit()], or some of its rows; or a result of
#'   [cross_validate()].
#' @param type String: `"residuals"`, in standard deviations, or `"ratio"`, of fitted to
#'   observed deaths.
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
  check_choice(type, "type", c("residuals", "ratio"))
  layout <- result_layout(goodness, c("width", "ratio", "residual"))
  figure <- if (is.null(layout$years)) goodness_by_age else goodness_tiles
  with_flags(figure(goodness, type == "ratio", layout), attr(goodness, "flags"))
}

goodness_by_age <- function(goodness, is_ratio, layout) {
  count <- length(unique(layout$label))
  ends <- drawn_ends(goodness)
  values <- if (is_ratio) goodness$ratio else goodness$residual
  # Too many tables for a panel each, such as the districts of a country, share one.
  layers <- list(if (count > 30L) {
    figure_layer("points", (goodness$age + ends) / 2, values, "observed")
  } else if (is_ratio) {
    ratio_layer(goodness, "fitted", layout$label)
  } else {
    figure_layer("bars", ends, values, "observed", layout$label, y0 = 0, x0 = goodness$age)
  })
  xlab <- paste0("Age (years)", if (count > 30L) paste("; a point for each of", count, "tables"))
  ylab <- if (is_ratio) fit_plot_types[["ratio"]] else residual_label
  new_figure(c(layers, rule_layers(layers, as.double(is_ratio))), xlab, ylab, log_y = is_ratio)
}

goodness_tiles <- function(goodness, is_ratio, layout) {
  half <- half_step(layout$years)
  tiles <- figure_layer(
    "tiles", layout$years + half, drawn_ends(goodness),
    panel = layout$label, x0 = layout$years - half, y0 = goodness$age,
    value = if (is_ratio) log(goodness$ratio) else goodness$residual
  )
  label <- if (is_ratio) "Log of fitted over observed deaths" else residual_label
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
