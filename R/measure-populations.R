# The populations whose lifespans Rust measures: life tables, models, or life tables with a model.
#
# They are one list, so that no step takes them one by one:
#   keys                a data frame with a row for each population
#   reason, flags       why each cannot be measured, and what is wrong with its fit; or ""
#   limits, qx, ax      lists with each life table's columns, or NULL where there is only a model
#   cause_names, deaths likewise for any causes of death, with one column of deaths after another
#   spec, theta, first_class  any models, as from `series_models()`
#   note, causes        any note on cut tables, and the user's own values of the causes

life_table_fields <- c("limits", "qx", "ax")

population_fields <- c(
  "reason", "flags", life_table_fields, "cause_names", "deaths", "theta", "first_class"
)

# `...` has lists of fields. Those that they lack are empty.
new_populations <- function(keys, ...) {
  none <- vector("list", nrow(keys))
  empty <- list(
    keys = keys, reason = character(nrow(keys)), flags = character(nrow(keys)), limits = none,
    qx = none, ax = none
  )
  given <- c(list(), ...)
  replace(empty, names(given), given)
}

take_populations <- function(populations, rows) {
  own <- names(populations) %in% population_fields
  populations[own] <- lapply(populations[own], function(field) {
    if (is.matrix(field)) field[, rows, drop = FALSE] else field[rows]
  })
  replace(populations, "keys", list(take_rows(populations$keys, rows)))
}

#' The life tables of a stack, as the fields `limits`, `qx` and `ax`
#' @param stack A list of `age`, `qx` and `ax`, with one table after another.
#' @param ends Numeric, the last row of each.
#' @noRd
split_life_tables <- function(stack, ends) {
  table <- run_numbers(ends)
  count <- length(ends)
  list(
    limits = split_by_number(c(stack$age, rep(Inf, count)), c(table, seq_len(count)), count),
    qx = split_by_number(stack$qx, table, count), ax = split_by_number(stack$ax, table, count)
  )
}

has_models <- function(populations) !is.null(populations[["spec"]])

has_life_table <- function(populations) lengths(populations$limits) > 0L

first_ages <- function(populations) {
  first <- nth_of_each(populations$limits)
  bare <- which(!has_life_table(populations))
  if (has_models(populations)) first[bare] <- model_first_ages(populations)[bare]
  first
}

# Models lose their life tables where `dropped` is true, and are then their curves alone.
curves_alone <- function(populations, dropped) {
  if (has_models(populations)) {
    for (field in life_table_fields) populations[[field]][dropped] <- list(NULL)
  }
  populations
}
