#' Fit again with some arguments changed
#'
#' @description
#' A fit keeps its data and its options. So you can fit it again without the original data, for
#' example after [readRDS()] or [extract_fit()].
#'
#' Options that no longer apply are dropped:
#'
#' * Another `model` or `law` drops `start`, and the bounds of parameters that it does not have.
#' * A change between a mixture and a law keeps only the data.
#' * A new `x` drops `n_deaths`, and a new `reference` drops `reference_gap`.
#'
#' @param object A fit from [fit_mixture()] or [fit_law()].
#' @param ... Named arguments of those functions. `NULL` restores a default. `law` always gives a
#'   law, and `model` a mixture.
#' @return A `mortmix_fit`.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table)
#' update(fit, n_deaths = 40000, lower = c(gamma_m = -0.8))
#' update(fit, law = "gompertz", age_range = c(50, 90))
#' @importFrom stats update
#' @export
update.mortmix_fit <- function(object, ...) {
  changes <- named_changes(...)
  if (isTRUE(object$smoothed)) {
    stop_mortmix(
      "This table depends on the others of its series, so it cannot be fitted again alone. Use ",
      "`update()` on the result of `fit_series()`."
    )
  }
  was_mixture <- is_mixture(object$spec)
  mixture <- is.null(changes[["law"]]) && (was_mixture || "model" %in% names(changes))
  arguments <- c(
    data_arguments(object, changes),
    if (mixture == was_mixture) model_arguments(object, changes)
  )
  arguments[names(changes)] <- changes
  do.call(if (mixture) "fit_mixture" else "fit_law", Filter(Negate(is.null), arguments))
}

named_changes <- function(...) {
  changes <- list(...)
  if (length(changes) && (is.null(names(changes)) || !all(nzchar(names(changes))))) {
    stop_mortmix(
      "A fit has no formula. Name the arguments to change, as in `update(fit, n_deaths = 5000)`."
    )
  }
  if (!is.null(changes[["law"]]) && !is.null(changes[["model"]])) {
    stop_mortmix("Give `law` or `model`, not both.")
  }
  changes
}

#' The arguments that gave a fit its data
#' @param fit A `mortmix_fit`. If its ages were cut, `uncut` has the arguments that it came from.
#' @param changes A named list of the user's new arguments.
#' @noRd
data_arguments <- function(fit, changes) {
  table <- fit$table
  uncut <- fit[["uncut"]]
  options <- list(a0 = table[["a0"]], close = table[["close"]], age_range = uncut[["age_range"]])
  if ("x" %in% names(changes)) {
    return(options)
  }
  n_deaths <- fit$settings[["n_deaths"]]
  check_new_ages(table, n_deaths, changes, is_whole = !is.null(uncut))
  if (!is.null(uncut)) {
    return(c(uncut, list(n_deaths = n_deaths)))
  }
  from <- stored_source(table, changes)
  keys <- table$keys[intersect(c("year", "cause"), names(table$keys))]
  c(list(x = stored_frame(table, keys), n_deaths = n_deaths, from = from), options)
}

# Another likelihood may prefer another column.
stored_source <- function(tables, changes) {
  same_source <- !any(c("law", "model", "likelihood") %in% names(changes)) ||
    !all(table_sources$deaths %in% names(tables))
  if (same_source && tables$source != "births") tables$source
}

# Unless the data are kept `is_whole`, there are only the ages that were fitted.
check_new_ages <- function(tables, n_deaths, changes, is_whole) {
  if (!"age_range" %in% names(changes)) {
    return(invisible())
  }
  if (!is.null(n_deaths) && !"n_deaths" %in% names(changes)) {
    stop_mortmix("`n_deaths` counts the ages that are fitted, so give it anew with `age_range`.")
  }
  wanted <- check_age_range(changes$age_range) %||% c(0, Inf)
  ends <- (tables$age + tables$width)[tables$ends]
  if (!is_whole && (wanted[1L] < min(tables$age) || any(is.finite(ends) & wanted[2L] >= ends))) {
    stop_mortmix(
      "This fit has kept only the ages from ", min(tables$age), " to ", max(tables$age), ". For a ",
      "wider `age_range`, give the data again as `x`."
    )
  }
}

#' The arguments that gave a fit its model, as far as they still apply
#' @inheritParams data_arguments
#' @noRd
model_arguments <- function(fit, changes) {
  settings <- fit$settings
  named <- function(field) {
    values <- settings[[field]]
    if (!all(is.na(values))) stats::setNames(values, names(fit$coefficients))[!is.na(values)]
  }
  arguments <- sapply(c("start", "lower", "upper", "reference"), named, simplify = FALSE)
  if (is_mixture(fit$spec)) {
    arguments <- c(
      arguments, list(model = settings$model, method = if (settings$em) "em"),
      settings[intersect(c("reference_strength", "reference_gap"), names(settings))]
    )
    if ("reference" %in% names(changes)) arguments$reference_gap <- NULL
    if (is_poisson(fit)) arguments$likelihood <- "poisson"
    arguments$shared <- named("held")
  } else {
    arguments$law <- settings$model
    arguments$likelihood <- if (is_poisson(fit)) "poisson" else "multinomial"
    # Other data get the likelihood that suits them.
    if ("x" %in% names(changes) && (is_poisson(fit) || is.null(fit$table[["exposure"]]))) {
      arguments$likelihood <- NULL
    }
  }
  model <- c(changes[["law"]], changes[["model"]], settings$model)[1L]
  spec <- list(model = check_choice(model, "model", model_registry()$name))
  spec$infant <- if (!"infant" %in% names(changes)) settings[["infant"]]
  terms <- model_parameters(spec)$name
  if (!identical(terms, names(fit$coefficients))) arguments$start <- NULL
  scale <- intersect(paste0("scale_", spec$infant), terms)
  if (length(scale)) {
    # The fit keeps a given scale among its bounds.
    held <- (fit$lower == fit$upper)[names(fit$coefficients) == scale]
    arguments$infant <- spec$infant
    arguments$infant_scale <- if (held) fit$coefficients[[scale]] else "estimate"
    if (held || is.numeric(changes[["infant_scale"]])) terms <- setdiff(terms, scale)
  }
  for (side in c("lower", "upper", "shared")) {
    kept <- arguments[[side]][names(arguments[[side]]) %in% terms]
    arguments[[side]] <- if (length(kept)) kept
  }
  if (under_standard(fit)) arguments$shared <- "world"
  if (is.null(settings[["held"]])) arguments else without_shared_bounds(arguments, fit)
}

# `shared` brings its own bounds, so only the user's are passed on.
without_shared_bounds <- function(arguments, fit) {
  own <- widen_bounds(fit$spec)
  if (under_standard(fit)) own <- keep_adult_old(own)
  for (side in intersect(c("lower", "upper"), names(own))) {
    kept <- arguments[[side]]
    is_own <- (kept == own[[side]][match(names(kept), names(fit$coefficients))]) %in% TRUE
    arguments[[side]] <- if (!all(is_own)) kept[!is_own]
  }
  arguments
}
