#' Plot a forecast or a backtest
#'
#' A forecast has two types of plot:
#'
#' * `"fan"` is a fan chart. The past years are points, and the forecast is a line. Its
#'   narrowest and widest prediction intervals are shaded. The sexes share a panel.
#' * `"rates"` shows the death rates by age, in the last observed year and in the last
#'   forecast year.
#'
#' The plot of a backtest shows each method's errors, and the coverage of its widest
#' intervals, by the number of years ahead.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object A result of [forecast()][forecast.mortmix_series] or [backtest()].
#' @param type String, one of the above.
#' @param terms Character vector, values of `term` in
#'   [as.data.frame()][as.data.frame.mortmix_forecast]. By default life expectancy.
#' @param which A list of values of the keys, such as `list(country = "JPN")`; by
#'   default all populations.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' rates <- 365.25 * survival::survexp.us[, , as.character(1990:2014)]
#' us <- as.data.frame.table(rates, responseName = "mx")
#' future <- forecast(fit_series(us, by = "sex", shared = TRUE), h = 30)
#' plot(future, terms = c("e0", "share_premature", "mode_adult"))
#' plot(future, type = "rates")
#'
#' # Life expectancy at 65, by year of birth
#' plot(life_table(future, cohort = 1940:1970, level = 0.95), age = 65)
#' @export
plot.mortmix_forecast <- function(x, type = "fan", terms = NULL, which = NULL, ...) {
  draw_figure(x, forecast_figure(x, type, terms, which), ...)
}

#' @rdname plot.mortmix_forecast
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_forecast <- function(object, type = "fan", terms = NULL, which = NULL, ...) {
  ggplot_figure(forecast_figure(object, type, terms, which), ...)
}

#' @rdname plot.mortmix_forecast
#' @export
plot.mortmix_backtest <- function(x, ...) draw_figure(x, backtest_figure(x), ...)

#' @rdname plot.mortmix_forecast
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_backtest <- function(object, ...) ggplot_figure(backtest_figure(object), ...)

forecast_figure <- function(x, type, terms, which) {
  picked <- picked_populations(x, which)
  is_fan <- check_choice(type, "type", c("fan", "rates")) == "fan"
  warn_if_ignored(terms = !is.null(terms) && !is_fan, why = "that `type` has none")
  figure <- if (is_fan) fan_figure(x, picked, terms) else future_rates_figure(x, picked)
  with_flags(figure, table_flags(x)[picked])
}

fan_figure <- function(x, picked, terms) {
  future <- rows_of_populations(x, x$estimates, picked)
  terms <- terms %||% unique(future$term[is_expectancy(future$term)])
  for (term in setdiff(grep("^e[0-9]+$", terms, value = TRUE), future$term)) {
    stop_mortmix(
      "`terms` cannot be \"", term, "\". Use `plot(life_table(x, level = 0.95), age = ",
      substring(term, 2L), ")`, and give `cohort` to `life_table()` for years of birth."
    )
  }
  for (term in if (length(terms)) terms else "") check_choice(term, "terms", unique(future$term))
  sex <- sex_key(x$keys)
  places <- varying_keys(future[setdiff(names(x$keys), sex)])
  layer <- function(frame, geom, y, y0 = NULL) {
    frame <- take_rows(frame, order(match(frame$term, terms), na.last = NA))
    titles <- c(frame[places], if (length(terms) > 1L) list(term_label(frame$term)))
    figure_layer(
      geom, frame[[x$time]], frame[[y]], if (length(sex)) key_text(frame[[sex]]) else "fitted",
      table_labels(titles, seq_len(nrow(frame))), if (is.null(y0)) NA else frame[[y0]]
    )
  }
  levels <- level_names(unique(range(x$level)))
  bands <- Map(function(geom, level) {
    layer(future, geom, paste0("upper_", level), paste0("lower_", level))
  }, c("band", "inner_band")[seq_along(levels)], rev(levels))
  past <- layer(rows_of_populations(x, x$past, picked), "points", "estimate")
  line <- layer(future, if (length(unique(future[[x$time]])) > 1L) "line" else "marks", "estimate")
  new_figure(
    unname(c(bands, list(past, line))),
    paste0(capitalise(x$time), " (shaded: ", enumerate(paste0(levels, "%")), " intervals)"),
    if (length(terms) == 1L) term_label(terms) else "Estimate",
    free_y = length(terms) > 1L
  )
}

future_rates_figure <- function(x, picked) {
  panels <- if (length(picked) > 1L) key_labels(x$keys, picked) else ""
  layers <- Map(function(input, projection, panel) {
    last <- take_tables(input$tables, length(input$tables$ends))
    final <- take_tables(projection$tables, length(projection$tables$ends))
    observed <- plain_life_tables(last)
    list(
      figure_layer("points", class_middles(observed$age), observed$mx, "observed", panel),
      figure_layer("line", class_middles(final$age), final$mx, "fitted", panel)
    )
  }, x$inputs[picked], x$projections[picked], panels)
  last_years_of <- function(years) year_spans(vapply(years, max, 1))
  labels <- c(
    observed = paste("Observed,", last_years_of(lapply(x$inputs[picked], learnt_years))),
    fitted = paste("Forecast,", last_years_of(lapply(x$projections[picked], future_years)))
  )
  new_figure(
    unlist(layers, recursive = FALSE), "Age (years)", fit_plot_types[["rates"]],
    log_y = TRUE, labels = labels
  )
}

# The open class is drawn as wide as the one before it.
class_middles <- function(age) age + diff(age)[c(seq_along(age[-1L]), length(age) - 1L)] / 2

method_labels <- c(
  world_trend = "World trend", series_trend = "Series trend", lee_carter = "Lee-Carter",
  lee_miller = "Lee-Miller", common_trend = "Common trend", e0_drift = "Drift in e0",
  constant_gain = "Constant gain"
)

backtest_figure <- function(x) {
  errors <- summary(x)
  level <- max(x$level)
  titles <- c(
    "Mean absolute error in life expectancy (years)", "Mean absolute error in log rates",
    paste0("Share within ", level_names(level), "% intervals")
  )
  geom <- if (length(unique(errors$horizon)) > 1L) "line" else "marks"
  layers <- Map(function(column, title) {
    figure_layer(geom, errors$horizon, errors[[column]], method_labels[errors$method_name], title)
  }, c("e0_error", "log_rate_error", paste0("coverage_", level_names(level))), titles)
  layers <- unname(c(layers, rule_layers(layers[3L], level / 100)))
  new_figure(layers, "Years ahead", "", free_y = TRUE, dashed = TRUE)
}
