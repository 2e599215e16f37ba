# What Rust forecasts from, with the shape that it holds, and what it hands back.

#' A series whose tables are completed by their fits, if it has a `reference`
#' @param series A `mortmix_series`.
#' @noRd
with_completed_tables <- function(series) {
  tables <- series$tables
  if (has_reference(series) && any(tables$age[tables$ends] < 110)) {
    fitted <- which(series$status == "ok")
    results <- series_results(series, fitted)
    terms <- model_parameters(series$settings)$name
    lives <- Map(function(row, result) {
      settings <- take_settings(series$settings, row)
      core(rs_completed(settings, take_tables(tables, row), result$optima[terms, 1L]))
    }, fitted, results)
    ages <- lapply(lives, function(life) utils::head(life$limits, -1L))
    column <- function(name) unlist(lapply(lives, `[[`, name))
    by_table <- function(values, other) replace(rep(other, length(tables$ends)), fitted, values)
    series$tables[c("width", table_columns)] <- NULL
    series$tables[c("source", "open", "age", "mx", "ax", "ends")] <- list(
      "mx", TRUE, unlist(ages), column("mx"), column("ax"), cumsum(by_table(lengths(ages), 0))
    )
    series$settings$n_deaths <- by_table(vapply(results, `[[`, 1, "n_deaths"), NA_real_)
  }
  series$settings[startsWith(names(series$settings), "reference")] <- NULL
  series
}

holds_shape <- function(series, rows) {
  at <- match(forecast_shape(), model_parameters(series$settings)$name)
  is_held <- function(result) all(result$lower[at] == result$upper[at])
  all(vapply(series_results(series, last_of(rows)), is_held, NA))
}

#' Estimate the shape from some tables alone
#' @param series A series from `forecastable()`.
#' @param rows A list with the rows of each of some populations.
#' @return For each of them, what Rust returned for its last table.
#' @noRd
estimate_shape <- function(series, rows) {
  # Populations that start at different ages have no effect on each other.
  first_age <- series$tables$age[c(0, series$tables$ends)[last_of(rows)] + 1]
  if (any(first_age != first_age[1L])) {
    return(unsplit(lapply(split(rows, first_age), estimate_shape, series = series), first_age))
  }
  within <- setdiff(series[["shared"]]$by, series$time)
  terms <- union(forecast_shape(), series[["shared"]]$terms)
  refitted <- refit_series(series, unlist(rows), terms, if (length(within)) within)
  fitted <- fitted_years(refitted)
  if (!all(lengths(fitted))) {
    stop_mortmix(
      "The years to learn from could not be fitted with one shape. ",
      refitted$status[refitted$status != "ok"][1L]
    )
  }
  series_results(refitted, last_of(fitted))
}

#' The shape for each of some populations whose series holds none
#' @inheritParams estimate_shape
#' @param trend String. Under the world's trend, a population must not depend on the others.
#' @noRd
new_shape <- function(series, rows, trend) {
  if (trend == "series") {
    return(estimate_shape(series, rows))
  }
  shape <- unname(world_shape[model_parameters(series$settings)$name])
  lapply(series_results(series, last_of(rows)), with_held_shape, shape)
}

#' What Rust needs to forecast each of some populations
#' @param series A series from `forecastable()`.
#' @param rows A list with the rows of each, of which `learning` are learnt from.
#' @param learning A list like `rows`.
#' @param shapes A list with a fit's result for each, whose bounds hold the shape.
#' @noRd
forecast_inputs <- function(series, rows, learning, shapes) {
  keys <- take_rows(series$keys[series$by], last_of(rows))
  family <- key_ids(keys[setdiff(names(keys), sex_key(keys))], length(rows)) - 1
  labels <- if (length(keys)) paste0("In the population", bracketed_labels(keys), ": ") else ""
  settings <- series$settings[intersect(c("model", "infant", "n_deaths"), names(series$settings))]
  terms <- model_parameters(series$settings)$name
  Map(function(rows, learning, shape, family, label) {
    list(
      settings = c(take_settings(settings, rows), widened_bounds(shape, terms)),
      tables = take_tables(series$tables, rows), learnt = match(learning, rows), family = family,
      label = label
    )
  }, rows, learning, shapes, family, labels)
}

# A forecast's parameters may pass the bounds of a fit to observed tables, so those are widened.
widened_bounds <- function(shape, terms) {
  wider <- unname(c(alpha = 0.99, mu_M = 130)[terms])
  upper <- ifelse(shape$lower < shape$upper, pmax(shape$upper, wider, na.rm = TRUE), shape$upper)
  list(lower = shape$lower, upper = upper)
}

#' The populations as Rust's forecast takes them: the tables to learn from, and then any later ones
#' @param inputs A list from `forecast_inputs()`.
#' @param horizons Numeric, the years after the date of each one's last table.
#' @noRd
learning_jobs <- function(inputs, horizons) {
  Map(function(input, horizon, world) {
    later <- seq_along(input$tables$ends)[-seq_len(max(input$learnt))]
    tables <- c(input$learnt, later)
    c(world, list(
      settings = take_settings(input$settings, tables), tables = take_tables(input$tables, tables),
      learning = as.double(length(input$learnt)), horizon = as.double(ceiling(horizon)),
      family = input$family, label = input$label
    ))
  }, inputs, horizons, world_fields(inputs))
}

run_forecast <- function(inputs, horizons, level, trend) {
  arguments <- list(learning_jobs(inputs, horizons), trend == "world", level / 100)
  run_threaded(rs_forecast, arguments, 3 * length(inputs), "Forecasting")
}

# What Rust reads a population's forecast back from. Its rates are a stack of tables.
new_projection <- function(input, result) {
  classes <- length(result$age)
  ahead <- seq_len(length(result$mx) / classes)
  c(result$state, list(
    shock = result$shock, family = input$family,
    settings = input$settings[names(input$settings) != "n_deaths"],
    tables = list(
      source = "mx", age = rep(result$age, length(ahead)), mx = result$mx, open = TRUE,
      ends = as.double(classes * ahead), time = floor(max(learnt_years(input))) + ahead,
      sex = table_sex(input$tables)[length(input$tables$ends)], a0 = input$tables$a0
    )
  ))
}
