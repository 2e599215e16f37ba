# Period and cohort life tables of a forecast. They are documented with forecast().

#' @export
life_table_of.mortmix_forecast <- function(x, request) {
  if (!is.null(request$age)) {
    stop_mortmix(
      "A forecast's life tables have the classes of its data, so leave out `age`. `breaks` joins ",
      "classes."
    )
  }
  cohort <- check_years(request[["cohort"]], "cohort")
  if (is.null(cohort)) {
    years <- lapply(x$projections, future_years)
    in_shown_years(forecast_tables(x, x$time, years, list(), request), x)
  } else {
    request$cohort <- sort(unique(cohort))
    x <- reaching_cohorts(x, cohort)
    forecast_tables(x, "cohort", rep(list(request$cohort), nrow(x$keys)), x$inputs, request)
  }
}

#' A forecast whose projections last as long as some cohorts do
#' @param x A `mortmix_forecast`.
#' @param cohort Numeric, years of birth.
#' @noRd
reaching_cohorts <- function(x, cohort) {
  if (!length(cohort)) stop_mortmix("`cohort` is empty: give years of birth.")
  if (x$time == "cohort" || any(x$inputs[[1L]]$tables[["cohort"]], na.rm = TRUE)) {
    stop_mortmix("This forecast's tables already follow cohorts, so leave out `cohort`.")
  }
  youngest <- max(cohort)
  needed <- core(rs_cohort_horizon(x$projections, youngest))
  if (needed > longest_horizon) {
    stop_mortmix(
      "The cohort of ", plain_number(youngest), " lives past the longest forecast, of ",
      longest_horizon, " years. The last possible `cohort` is ",
      youngest - needed + longest_horizon, "."
    )
  }
  if (needed > min(forecast_lengths(x))) {
    # Only the years are new: a forecast of an earlier release keeps its intervals.
    longer <- function(old, new) replace(old, c("thetas", "tables"), new[c("thetas", "tables")])
    x$projections <- Map(longer, x$projections, projected_again(x, needed))
  }
  x
}

#' Life tables behind their keys
#' @param x A `mortmix_forecast`.
#' @param name String, the key that tells a population's tables apart.
#' @param times A list with that key's values for each population.
#' @param observed A list with each population's observed `tables`, or none for period tables.
#' @param request A list from `life_table_request()`.
#' @noRd
forecast_tables <- function(x, name, times, observed, request) {
  populations <- rep(seq_along(times), lengths(times))
  keys <- keyed_frame(x$keys, populations, stats::setNames(list(unlist(times)), name))
  check_life_table_rows(sum(forecast_classes(x)[populations]), keys)
  arguments <- list(x$projections, observed, request)
  result <- run_threaded(rs_forecast_tables, arguments, length(times), "Life tables")
  tables <- keyed_life_tables(keys, result$stack, request$radix)
  if (!is.null(request$level)) {
    ends <- replace(result$ends, is.nan(result$ends), NA)
    columns <- c("ex_lower", "ex_upper", "mx_lower", "mx_upper")
    tables[columns] <- matrix_columns(by_rows(ends, columns))
  }
  tables
}

forecast_classes <- function(x) vapply(x$projections, function(one) one$tables$ends[1L], 1)

#' What `life_expectancy()` gives for a forecast: a row for each table, and a column for each age
#' @param x A `mortmix_forecast`.
#' @param age The user's argument.
#' @noRd
forecast_life_expectancy <- function(x, age) {
  age <- check_measured_ages(age)
  tables <- life_table(x)
  keys <- tables[c(names(x$keys), x$time)]
  ends <- which(is.infinite(tables$width))
  at_age <- function(one) {
    found <- tables$ex[which(tables$age == one)]
    if (length(found) != length(ends)) {
      stop_mortmix("`age` has ", one, ", at which no class of the forecast's tables starts.")
    }
    found
  }
  values <- vapply(age, at_age, numeric(length(ends)))
  matrix(values, length(ends), dimnames = list(table_labels(keys, ends), paste0("e", age)))
}
