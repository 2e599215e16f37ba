# Holding the shared values of an earlier series in new tables.

#' The values at which `shared` holds the parameters of each table
#' @param given A series with shared parameters, or a named numeric vector.
#' @param settings The list for Rust.
#' @param keys A data frame with a row for each new table.
#' @return A matrix with a row for each parameter, `NA` if it is free, and a column for each table.
#'   Its attribute `by` names the keys on which the values depend.
#' @noRd
held_values <- function(given, settings, keys) {
  parameters <- model_parameters(settings)
  by <- character()
  if (inherits(given, "mortmix_series")) {
    shared <- check_earlier_series(given, settings)
    if (nrow(shared$values) > 1L) by <- sharing_keys(shared$by, keys)
    rows <- match_tables(keys[by], shared$values[shared$by[seq_along(by)]])
    if (anyNA(rows)) {
      lacking <- table_labels(keys[by], which(is.na(rows))[1L])
      stop_mortmix("The series in `shared` has no values for ", lacking, ".")
    }
    values <- t(as.matrix(shared$values[rows, shared$terms, drop = FALSE]))
    if (anyNA(values)) stop_mortmix("`shared` has no values: none of its tables was fitted.")
  } else if (is.numeric(given) && length(given)) {
    matched <- match_parameters(given, parameters, "shared", complete = FALSE)
    given <- check_domain(matched, parameters, "shared")[names(given)]
    values <- matrix(given, length(given), nrow(keys), dimnames = list(names(given), NULL))
  } else {
    stop_mortmix(
      "`shared` must be a series from `fit_series(shared = TRUE)`, named values or \"world\" ",
      "here, not ", describe(given), "."
    )
  }
  held <- values[match(parameters$name, rownames(values)), , drop = FALSE]
  structure(held, dimnames = list(parameters$name, NULL), by = by)
}

check_earlier_series <- function(given, settings) {
  if (is.null(given[["shared"]])) {
    stop_mortmix("The series in `shared` shares no parameters. Fit it with `shared = TRUE`.")
  }
  if (given$settings$model != settings$model) {
    stop_mortmix(
      "The series in `shared` is of the model \"", given$settings$model,
      "\", and this fit of \"", settings$model, "\". Give both the same."
    )
  }
  lacking <- setdiff(given$shared$terms, model_parameters(settings)$name)
  if (length(lacking)) {
    stop_mortmix("`shared` holds ", enumerate(lacking, "`"), ", which this fit lacks.")
  }
  given$shared
}

# The new tables' names for the keys within which an earlier series shares its values.
sharing_keys <- function(by, keys) {
  at <- match_keys(by, names(keys))
  if (anyNA(at)) {
    stop_mortmix(
      "The series in `shared` has values for each ", enumerate(by, "`"), ", so the new tables ",
      "need that key too. Or give one row of its `$shared$values` as a named vector."
    )
  }
  names(keys)[at]
}

#' The settings of one table, with the `given` values held
#' @inheritParams held_values
#' @param keys A list of the values that describe it.
#' @noRd
hold_shared <- function(settings, given, keys) {
  if (isFALSE(given)) {
    return(settings)
  }
  settings$held <- as.double(held_values(given, settings, list2DF(keys, 1L)))
  widen_bounds(settings)
}
