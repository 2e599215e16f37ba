#' Plot causes against the premature component
#'
#' Shows the deaths from one cause, or from several together, per year of age. If you give a
#' `fit` to the same life table, its premature component is shaded behind them, as in Figures
#' 3.20 and 3.21 of Zanotto's thesis. Both are shares of all deaths in the life table.
#'
#' Deaths by single ages are smoothed with a spline, without age 0. An open class is not shown.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object The rows of one year and population of a [cause_table()].
#' @param fit `NULL`, or a fit from [fit_mixture()].
#' @param cause Vector of the causes to add up; by default all in `x`.
#' @examples
#' men <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' age <- c(0, 1, seq(5, 95, 5))
#' injury <- 0.02 + 0.7 * exp(-((age - 20) / 20)^2)
#' deaths <- data.frame(
#'   age = age, cause = rep(c("injury", "disease"), each = 21), deaths = c(injury, 1 - injury)
#' )
#' table <- cause_table(deaths, life_table(men), single_ages = TRUE)
#' plot(table, fit_mixture(men), cause = "injury")
#' @export
plot.mortmix_cause_table <- function(x, fit = NULL, cause = NULL, ...) {
  draw_figure(x, cause_table_figure(x, fit, cause), ...)
}

#' @rdname plot.mortmix_cause_table
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_cause_table <- function(object, fit = NULL, cause = NULL, ...) {
  ggplot_figure(cause_table_figure(object, fit, cause), ...)
}

cause_table_figure <- function(x, fit, cause) {
  columns <- required_columns(x, "x", c("age", "cause", "dx"))
  table <- cause_matrix(columns, seq_len(nrow(x)), "dx", "In `x`, ", "Pick one with `subset()`.")
  cause <- chosen_causes(cause, table$causes)
  radix <- attr(x, "radix")
  if (is.null(radix)) {
    stop_mortmix("The radix of `x` is not known. Make it with `cause_table()` from one life table.")
  }
  deaths <- rowSums(table$values[, as.character(table$causes) %in% cause, drop = FALSE])
  points <- per_year(deaths / radix, table$limits)
  if (!length(points$x)) stop_mortmix("There is nothing to plot: `x` has only an open class.")
  curve <- lapply(points, `[`, points$x > 1)
  if (length(curve$x) >= 4L && all(diff(curve$x) == 1)) {
    curve$y <- pmax(stats::smooth.spline(curve$x, curve$y, spar = 0.5)$y, 0)
  }
  is_premature <- function(layer) layer$geom[1L] == "area" && layer$group[1L] == "premature"
  premature <- if (!is.null(fit)) Filter(is_premature, component_layers(check_fit(fit), ""))
  if (!is.null(fit) && !length(premature)) stop_mortmix("`fit` has no premature component.")
  name <- if (length(cause) > 1L && all(grepl("^[0-9]+$", cause))) {
    paste("Causes", enumerate(cause))
  } else {
    enumerate(cause_label(cause), most = 3L)
  }
  layers <- list(
    figure_layer("points", points$x, points$y, name), figure_layer("line", curve$x, curve$y, name)
  )
  new_figure(c(premature, layers), "Age (years)", "Share of all deaths per year of age")
}
