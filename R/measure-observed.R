# The life table that a model was fitted to. Measures come from it, so that the curve's misses do
# not pass for the population's.

is_held <- function(fit) inherits(fit, "mortmix_fit") && !is.null(fit$settings[["held"]])

#' Fitted models, each with its life table
#' @param models A list of models, as from `as_model()`.
#' @param tables,settings Their tables and settings, as Rust takes them.
#' @noRd
with_observed_tables <- function(models, tables, settings) {
  stack <- observed_stack(tables)
  last <- cumsum(stack$sizes)
  # A law is fitted in order to go on where the data stop.
  is_cut <- !is_mixture(settings) & stack$age[last] > tables$age[tables$ends]
  completed <- has_reference(list(settings = settings)) | !is.finite(stack$ax[last]) | is_cut
  Map(function(model, rows, i) {
    life <- if (completed[i]) {
      rs_completed(take_settings(settings, i), take_tables(tables, i), model$theta)
    } else {
      list(limits = c(stack$age[rows], Inf), qx = stack$qx[rows], ax = stack$ax[rows])
    }
    # Where even the fit cannot complete the table, its curve is all that there is.
    c(model, if (is.list(life)) life[c("limits", "qx", "ax")])
  }, models, run_rows(last), seq_along(models))
}

# A fit takes `dx` first, but `life_table()` a finer column, unless those tell another story.
observed_stack <- function(tables) {
  if (tables$source == "dx" && !nzchar(core(rs_disagreeing_column(tables)))) {
    complete <- names(Filter(Negate(anyNA), tables))
    is_there <- function(source) all(table_sources[[source]] %in% complete)
    tables$source <- Find(is_there, c("deaths", "mx", "qx", "lx"), nomatch = "dx")
  }
  plain_life_tables(tables)
}

#' Life expectancy at the first age of each life table, `NA` where that has none
#' @inheritParams with_observed_tables
#' @param thetas A matrix with a row of estimates for each table, which a reference has steered.
#' @noRd
observed_expectancy <- function(tables, settings, thetas) {
  stack <- observed_stack(tables)
  ex <- stack$ex[cumsum(stack$sizes) - stack$sizes + 1L]
  for (i in which(has_reference(list(settings = settings)) & !is.na(thetas[, 1L]))) {
    life <- rs_completed(take_settings(settings, i), take_tables(tables, i), thetas[i, ])
    if (is.list(life)) ex[i] <- life$ex[1L]
  }
  replace(ex, !is.finite(ex), NA)
}

# A fitted table has only its curve below its first age, and a law's also within its open class.
from_age_on <- function(population, age) {
  limits <- population[["limits"]]
  is_outside <- is_model_population(population) && length(limits) && (
    min(age) < limits[1L] || !is_mixture(population$spec) && min(age) > limits[length(limits) - 1L]
  )
  if (is_outside) curve_alone(population) else population
}

curve_alone <- function(population) population[!names(population) %in% c("limits", "qx", "ax")]

# Beside a bare curve, a fitted table is its curve too, or the misfit would pass for a gap.
like_partner <- function(population, partner) {
  is_bare <- is_model_population(population) && is.null(partner[["limits"]])
  if (is_bare) curve_alone(population) else population
}
