#' Plot a series
#'
#' Shows how the fits change over time or between populations. The types are:
#'
#' * `"parameters"` has a panel for each of `terms`, and a line for each population.
#' * `"e0"` shows life expectancy, stacked by component.
#' * `"shares"` shows the components' shares of deaths.
#' * `"residuals"` shows observed minus fitted deaths, by age and year.
#' * `"deaths"` and `"rates"` have a panel for each table, as in [plot.mortmix_fit()].
#' * `"curves"` (of deaths) and `"survival"` show all tables in one panel.
#'
#' A triangle marks extreme years, such as a war, that are outside the scale. Set `ylim` to
#' see them. In `"parameters"`, red points mark tables with a
#' [flag][as.data.frame.mortmix_series], and large values of
#' `lambda_m` and `lambda_M` get a log scale on both sides of zero.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object A series from [fit_series()], or its bootstrap.
#' @param type String, one of the above.
#' @param terms Character vector: numeric columns of
#'   [as.data.frame()][as.data.frame.mortmix_series], or direct parameters. By
#'   default the parameters, without any that all the tables share.
#' @param which A list of values of the keys, such as `list(year = c(1950, 2000))`;
#'   by default all tables.
#' @param level A number such as 0.95 or 95, the level of the band in each year.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' series <- fit_series(365.25 * survival::survexp.us[, "male", ], from = "mx", smooth = TRUE)
#' plot(series, terms = c("mode_adult", "share_premature"))
#' plot(series, type = "e0")
#' plot(series, type = "residuals")
#' plot(series, type = "deaths", which = list(year = c(1950, 2010)))
#' @export
plot.mortmix_series <- function(x, type = "parameters", terms = NULL, which = NULL, ...) {
  draw_figure(x, series_figure(x, type, terms, which), ...)
}

#' @rdname plot.mortmix_series
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_series <- function(object, type = "parameters", terms = NULL, which = NULL, ...) {
  ggplot_figure(series_figure(object, type, terms, which), ...)
}

#' @rdname plot.mortmix_series
#' @export
plot.mortmix_series_boot <- function(x, terms = NULL, which = NULL, level = 0.95, ...) {
  draw_figure(x, trend_band_figure(x, terms, which, level), ...)
}

#' @rdname plot.mortmix_series
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_series_boot <- function(object, terms = NULL, which = NULL, level = 0.95, ...) {
  ggplot_figure(trend_band_figure(object, terms, which, level), ...)
}

series_figure <- function(series, type, terms, which) {
  types <- c("parameters", "e0", "shares", "residuals", "deaths", "rates", "survival", "curves")
  check_choice(type, "type", types)
  rows <- matching_rows(series$keys, which)
  fitted <- fitted_tables(series, rows, "plot")
  warn_if_ignored(terms = !is.null(terms) && type != "parameters", why = "that `type` has none")
  # The components of these add up to the mixture's life expectancy, which is not their `e0`.
  of_curve <- under_standard(series) || inherits(series, "mortmix_pooled")
  figure <- switch(type,
    parameters = trend_figure(series, rows, terms),
    e0 = stacked_figure(series, rows, "e0", paste(
      "Life expectancy", if (of_curve) "of the curve" else "at birth", "(years)"
    )),
    shares = stacked_figure(series, rows, "share", "Share of all deaths"),
    residuals = residual_figure(series, fitted),
    tables_figure(series, fitted, type)
  )
  with_flags(figure, table_flags(series)[rows])
}

# Where each table stands on the horizontal axis: at its time, or else in turn among `rows`.
series_axis <- function(series, rows = seq_along(series$status)) {
  time <- series$tables[["time"]]
  if (!is.null(time)) {
    return(list(at = time, label = capitalise(series$time), geom = "line"))
  }
  rows <- unique(rows)
  list(
    at = match(seq_along(series$status), rows), label = "Tables in the order of their keys",
    geom = "marks", names = key_labels(series$keys, rows)
  )
}

population_labels <- function(series, rows, otherwise) {
  if (length(series$by)) key_labels(series$keys[series$by], rows) else otherwise
}

#' A figure of terms over time: one term goes on the axis, and several above their panels
#' @param layers A list from `figure_layer()`, whose panels are the terms or their labels.
#' @param xlab String.
#' @param terms Character.
#' @param suffix String, to follow the label of the vertical axis.
#' @inheritParams term_label
#' @noRd
terms_figure <- function(layers, xlab, terms, suffix = "", spec = NULL) {
  labels <- term_label(terms, spec)
  titles <- if (length(terms) == 1L) "" else labels
  layers <- lapply(layers, function(layer) {
    replace(layer, "panel", list(rep(titles, 2L)[match(layer$panel, c(terms, labels))]))
  })
  ylab <- paste0(if (length(terms) == 1L) labels else "Estimate", suffix)
  new_figure(
    layers, xlab, ylab,
    free_y = TRUE, window = trend_window, signed_log = titles[startsWith(terms, "lambda_")]
  )
}

# The parameters, less the shared ones that would only draw a level line.
varying_parameters <- function(series, rows) {
  terms <- model_parameters(series$settings)$name
  is_level <- function(term) length(unique(stats::na.omit(series$estimates[[term]][rows]))) == 1L
  level <- Filter(is_level, series[["shared"]]$terms)
  if (all(terms %in% level)) terms else setdiff(terms, level)
}

trend_figure <- function(series, rows, terms) {
  columns <- Filter(is.numeric, series$estimates[!names(series$estimates) %in% names(series$keys)])
  terms <- terms %||% varying_parameters(series, rows)
  if (any(terms %in% direct_names)) {
    columns <- c(columns, matrix_columns(stats::coef(series, "direct")))
  }
  for (term in terms) check_choice(term, "terms", names(columns))
  axis <- series_axis(series, rows)
  groups <- population_labels(series, rows, "fitted")
  geom <- if (anyDuplicated(groups) || length(groups) < length(rows)) axis$geom else "marks"
  layers <- lapply(terms, function(term) {
    figure_layer(geom, axis$at[rows], columns[[term]][rows], groups, term)
  })
  flagged <- rows[nzchar(table_flags(series)[rows])]
  marks <- lapply(terms[length(flagged) > 0L], function(term) {
    figure_layer("points", axis$at[flagged], columns[[term]][flagged], "flagged", term)
  })
  figure <- terms_figure(c(layers, marks), axis$label, terms, spec = series$settings)
  with_x_names(figure, axis$names)
}

trend_band_figure <- function(replicates, terms, which, level) {
  series <- replicates$series
  shown <- replicates$rows %in% fitted_tables(series, matching_rows(series$keys, which), "plot")
  replicates[c("rows", "replicates")] <- lapply(replicates[c("rows", "replicates")], `[`, shown)
  if (under_standard(series)) terms <- terms %||% c("share_premature", "mode_adult")
  terms <- terms %||% c("e0", model_parameters(series$settings)$name)
  intervals <- stats::confint(replicates, terms, level)
  rows <- rep(replicates$rows, each = length(terms))
  axis <- series_axis(series, rows)
  groups <- population_labels(series, rows, "fitted")
  layer <- function(geom, y, ...) {
    figure_layer(geom, axis$at[rows], y, groups, intervals$term, ...)
  }
  spread <- interval_layers(layer, axis$geom, intervals$conf.low, intervals$conf.high)
  layers <- c(spread, list(layer(axis$geom, intervals$estimate)))
  suffix <- paste0(", with ", 100 * check_level(level), "% interval")
  figure <- terms_figure(layers, axis$label, terms, suffix, series$settings)
  with_flags(with_x_names(figure, axis$names), table_flags(series)[rows])
}

stacked_figure <- function(series, rows, index, ylab) {
  columns <- intersect(paste0(index, "_", names(component_colours)), names(series$estimates))
  if (!length(columns)) stop_mortmix("This law does not split deaths into components.")
  axis <- series_axis(series, rows)
  panels <- if (axis$geom == "line") population_labels(series, rows, "") else ""
  is_trend <- length(unique(series$tables[["time"]][rows])) > 1L
  top <- 0
  layers <- lapply(columns, function(column) {
    bottom <- top
    top <<- top + series$estimates[[column]][rows]
    layer <- function(geom, x, ...) {
      figure_layer(geom, x, top, sub(".*_", "", column), panels, y0 = bottom, ...)
    }
    at <- axis$at[rows]
    if (is_trend) layer("area", at) else layer("bars", at + 0.4, x0 = at - 0.4)
  })
  with_x_names(new_figure(layers, axis$label, ylab), axis$names)
}

residual_figure <- function(series, rows) {
  axis <- series_axis(series, rows)
  half <- half_step(axis$at)
  panels <- if (axis$geom == "line") population_labels(series, rows, "") else ""
  layers <- Map(function(row, panel, result) {
    closed <- which(is.finite(result$limits[-1L]))
    figure_layer(
      "tiles", rep(axis$at[row] + half, length(closed)), result$limits[closed + 1L],
      panel = panel, x0 = axis$at[row] - half, y0 = result$limits[closed],
      value = 1e5 * ((result$observed - result$fitted) / diff(result$limits))[closed]
    )
  }, rows, panels, series_results(series, rows))
  label <- "Observed less fitted deaths per 100,000"
  with_x_names(new_figure(layers, axis$label, "Age (years)", value_label = label), axis$names)
}

tables_figure <- function(series, rows, type) {
  if (length(rows) > 30L) {
    stop_mortmix("There are ", length(rows), " tables. Pick at most 30 with `which`.")
  }
  fits <- lapply(rows, function(row) series_fit(series, row))
  names(fits) <- key_labels(series$keys, rows)
  overlay <- type %in% c("survival", "curves")
  fits_figure(fits, if (type == "curves") "deaths" else type, overlay, same_data = FALSE)
}
