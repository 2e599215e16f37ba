#' Plot a fit, its bootstrap band, or a comparison
#'
#' Compares fitted curves with their data. The types are:
#'
#' * `"deaths"` shows the observed deaths per year of age, the fitted curve, and the
#'   components with their modes. The axis label gives the share of deaths in the open class.
#' * `"rates"` shows the death rates on a log scale.
#' * `"survival"` shows the survival curve.
#' * `"residuals"` shows observed minus fitted deaths.
#' * `"ratio"` shows fitted divided by observed deaths, in the age groups of
#'   [goodness_of_fit()]. Use it to compare models.
#'
#' A triangle marks a value outside the scale, such as high infant deaths. Set `ylim` to see
#' it. If a fit has a [flag][as.data.frame.mortmix_series], the axis label names it.
#'
#' `plot()` uses base graphics. If it has one panel, you can use [par()], [lines()] and
#' [points()] with it. [ggplot2::autoplot()] gives the same figure as a ggplot.
#'
#' @param x,object A fit, its bootstrap, or the result of [compare_models()].
#' @param type String, one of the types above.
#' @param level A number such as 0.95 or 95, the level of the band at each age.
#' @param ... `main`, `xlab` and `ylab` (strings), `xlim` and `ylim` (two numbers),
#'   `legend` (a flag) and `ncol` (the number of panels side by side).
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table)
#' plot(fit, main = "Invented men")
#' plot(fit, type = "rates")
#' @export
plot.mortmix_fit <- function(x, type = "deaths", ...) {
  draw_figure(x, fits_figure(list(x), type), ...)
}

#' @rdname plot.mortmix_fit
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_fit <- function(object, type = "deaths", ...) {
  ggplot_figure(fits_figure(list(object), type), ...)
}

#' @rdname plot.mortmix_fit
#' @export
plot.mortmix_boot <- function(x, level = 0.95, ...) draw_figure(x, band_figure(x, level), ...)

#' @rdname plot.mortmix_fit
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_boot <- function(object, level = 0.95, ...) {
  ggplot_figure(band_figure(object, level), ...)
}

#' @rdname plot.mortmix_fit
#' @export
plot.mortmix_comparison <- function(x, type = "deaths", ...) {
  draw_figure(x, comparison_figure(x, type), ...)
}

#' @rdname plot.mortmix_fit
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_comparison <- function(object, type = "deaths", ...) {
  ggplot_figure(comparison_figure(object, type), ...)
}

fit_plot_types <- c(
  deaths = "Share of deaths per year of age", rates = "Deaths per person-year (log scale)",
  survival = "Share surviving", residuals = "Observed less fitted share of deaths",
  ratio = "Fitted over observed deaths (log scale)"
)

# A fit that the user has not named goes by its model's title.
comparison_figure <- function(comparison, type) {
  fits <- compared_fits(comparison)
  unnamed <- Filter(function(name) name == fits[[name]]$spec$model, names(fits))
  titles <- vapply(fits[unnamed], function(fit) model_title(fit$spec), "")
  fits_figure(fits, type, overlay = TRUE, labels = titles)
}

#' Figure of one or more fits
#' @param fits A list of fits, named if there are several.
#' @param type String, one of `names(fit_plot_types)`.
#' @param overlay Flag: whether they share a panel, or each has its own.
#' @param same_data Flag: whether overlaid fits are to one table, whose data are drawn once.
#' @param labels As in `new_figure()`.
#' @noRd
fits_figure <- function(fits, type, overlay = FALSE, same_data = overlay, labels = NULL) {
  check_choice(type, "type", names(fit_plot_types))
  layers <- Map(function(fit, name, first) {
    group <- if (overlay) name else "fitted"
    panel <- if (overlay) "" else name
    if (type == "ratio") {
      return(list(ratio_layer(goodness_of_fit(fit), group, panel)))
    }
    observed <- observed_points(fit, type)
    if (type == "residuals") {
      group <- if (overlay) name else "observed"
      return(list(figure_layer("points", observed$x, observed$y, group, panel)))
    }
    curve <- fitted_curve(fit, type)
    data_group <- if (overlay && !same_data) name else "observed"
    points <- figure_layer("points", observed$x, observed$y, data_group, panel)
    c(
      if (type == "deaths" && !overlay) component_layers(fit, panel),
      if (first || !same_data) list(points),
      list(figure_layer("line", curve$x, curve$y, group, panel))
    )
  }, fits, names(fits) %||% "", seq_along(fits) == 1L)
  layers <- unlist(layers, recursive = FALSE, use.names = FALSE)
  perfect <- c(residuals = 0, ratio = 1)[type]
  if (!is.na(perfect)) layers <- c(layers, rule_layers(layers, perfect))
  one_table <- length(fits) == 1L || same_data
  geoms <- vapply(layers, function(layer) layer$geom[1L], "")
  figure <- new_figure(
    layers[order(match(geoms, c("rule", "area", "points", "line", "marks")))],
    if (type == "deaths" && one_table) age_label(fits[[1L]]) else "Age (years)",
    fit_plot_types[[type]],
    log_y = type %in% c("rates", "ratio"), dashed = same_data, labels = labels,
    window = if (type == "deaths") adult_window
  )
  with_flags(figure, vapply(fits, table_flags, ""))
}

age_label <- function(fit) {
  share <- fit$observed[length(fit$observed)]
  if (is_poisson(fit) || is.finite(max(fit$limits)) || share < 0.005) {
    return("Age (years)")
  }
  sprintf("Age (years); %.0f%% die at %s+", 100 * share, max(class_ages(fit)))
}

observed_points <- function(fit, type) {
  ages <- class_ages(fit)
  widths <- diff(fit$limits)
  shares <- fit$observed
  if (is_poisson(fit) && type %in% c("deaths", "survival")) {
    # The curve is a life table's, so the rates are turned into one too.
    hazards <- replace(observed_rates(fit) * widths, fit$fitted == 0, 0)
    shares <- -diff(exp(-cumsum(c(0, hazards))))
  }
  if (type == "survival") {
    return(list(x = ages, y = 1 - (cumsum(shares) - shares) * seen_share(fit)))
  }
  y <- switch(type,
    deaths = shares * seen_share(fit) / widths,
    rates = observed_rates(fit),
    residuals = stats::residuals(fit)
  )
  list(x = (ages + widths / 2)[is.finite(widths)], y = y[is.finite(widths)])
}

# The shares of a table that is conditional on death before its end are of this many deaths.
seen_share <- function(fit) {
  end <- max(fit$limits)
  if (is_poisson(fit) || is.infinite(end)) 1 else 1 - stats::predict(fit, min(end, 200), "lx")
}

curve_ages <- function(fit) {
  last <- max(fit$limits[is.finite(fit$limits)])
  if (is.infinite(max(fit$limits))) last <- max(110, last)
  seq(fit$limits[1L], min(last, 200), by = 0.25)
}

# Deaths and rates are drawn as one-year averages, as the data are: the infant density itself would
# tower over its own data point.
fitted_curve <- function(fit, type) {
  ages <- curve_ages(fit)
  if (type == "survival") {
    return(list(x = ages, y = stats::predict(fit, ages, "lx")))
  }
  ages <- ages[ages <= max(ages) - 1 | ages == ages[1L]]
  column <- if (type == "deaths") "dx" else "mx"
  list(x = ages + 0.5, y = stats::predict(fit, ages, column, width = 1))
}

component_layers <- function(fit, panel) {
  if (!has_components(fit$spec)) {
    return(NULL)
  }
  components <- model_components(as_model(fit))
  curve <- fitted_curve(fit, "deaths")
  densities <- core(rs_component_densities(fit$spec, fit$coefficients, curve$x))
  densities <- by_rows(densities, components$component)
  heights <- curve$y * densities / pmax(rowSums(densities), 1e-300)
  shown <- components[components$share > 0, ]
  at <- pmin(pmax(shown$mode, min(curve$x)), max(curve$x))
  height_at <- function(name, age) stats::approx(curve$x, heights[, name], age)$y
  area <- function(name) figure_layer("area", curve$x, heights[, name], name, panel, y0 = 0)
  peaks <- mapply(height_at, shown$component, at)
  c(lapply(shown$component, area), list(figure_layer("marks", at, peaks, shown$component, panel)))
}

band_figure <- function(replicates, level) {
  fit <- replicates$fit
  limits <- band_limits(fit)
  band <- lapply(matrix_columns(stats::confint(replicates, "dx", level)), per_year, limits)
  observed <- observed_points(fit, "deaths")
  fitted <- per_year(stats::predict(fit, limits[-length(limits)], "dx", diff(limits)), limits)
  name <- paste0(100 * check_level(level), "% band")
  figure <- new_figure(
    list(
      figure_layer("band", fitted$x, band[[2L]]$y, name, y0 = band[[1L]]$y),
      figure_layer("points", observed$x, observed$y, "observed"),
      figure_layer("line", fitted$x, fitted$y)
    ),
    age_label(fit), fit_plot_types[["deaths"]],
    window = adult_window
  )
  with_flags(figure, table_flags(fit))
}
