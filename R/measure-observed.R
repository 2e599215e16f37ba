# The life table that a model was fitted to. Measures come from it, so that they do not include the
# errors of the fitted curve.

is_held <- function(fit) inherits(fit, "mortmix_fit") && !is.null(fit$settings[["held"]])

#' Fitted models with their life tables, as fields of populations
#' @param models A list as from `series_models()`.
#' @param tables,settings Their tables and settings, as Rust takes them.
#' @noRd
with_observed_tables <- function(models, tables, settings) {
  stack <- plain_life_tables(with_finest_source(tables))
  last <- cumsum(stack$sizes)
  lives <- split_life_tables(stack, last)
  # A law is fitted in order to go on where the data stop.
  is_cut <- !is_mixture(settings) & stack$age[last] > tables$age[tables$ends]
  completed <- has_reference(list(settings = settings)) | !is.finite(stack$ax[last]) | is_cut
  for (i in which(completed)) {
    life <- rs_completed(take_settings(settings, i), take_tables(tables, i), models$theta[, i])
    # Where even the fit cannot complete the table, its curve is all that there is.
    for (field in life_table_fields) lives[[field]][i] <- list(if (is.list(life)) life[[field]])
  }
  c(models, lives)
}

# A fit takes `dx` first, but `life_table()` a finer column, unless the columns disagree.
with_finest_source <- function(tables) {
  if (tables$source == "dx" && !nzchar(core(rs_disagreeing_column(tables)))) {
    complete <- names(Filter(Negate(anyNA), tables))
    is_there <- function(source) all(table_sources[[source]] %in% complete)
    tables$source <- Find(is_there, c("deaths", "mx", "qx", "lx"), nomatch = "dx")
  }
  tables
}

#' Life expectancy at the first age of each life table, `NA` where that has none
#' @inheritParams with_observed_tables
#' @param thetas A matrix with a row of estimates for each table, which may rest on a reference.
#' @noRd
observed_expectancy <- function(tables, settings, thetas) {
  ex <- core(rs_first_expectancies(with_finest_source(tables)))
  for (i in which(has_reference(list(settings = settings)) & !is.na(thetas[, 1L]))) {
    life <- rs_completed(take_settings(settings, i), take_tables(tables, i), thetas[i, ])
    if (is.list(life)) ex[i] <- life$ex[1L]
  }
  replace(ex, !is.finite(ex), NA)
}

# A fitted table has only its curve below its first age, and a law's also within its open class.
from_age_on <- function(populations, age) {
  limits <- populations$limits
  is_law <- has_models(populations) && !is_mixture(populations$spec)
  is_late <- is_law & min(age) > nth_of_each(limits, lengths(limits) - 1L)
  curves_alone(populations, which(min(age) < nth_of_each(limits) | is_late))
}

# Against a curve alone, a fitted table uses its curve too, or its misfit would count as a gap.
like_partner <- function(populations, partner) curves_alone(populations, !has_life_table(partner))
