#' Goodness of fit by age group
#'
#' `goodness_of_fit()` compares the fitted deaths with the observed ones, by age group.
#' A fit can have the right life expectancy and still be far off at ages with few
#' deaths. `deviance()` measures the total misfit.
#'
#' @param fit,object A fit from [fit_mixture()] or [fit_law()], or a series.
#' @param breaks Increasing numeric vector, the lower limits of the age groups. Each
#'   must be the start of an age class. The default is 0, 1, 2, 5, 10, ..., 100, as far
#'   as the table has them. Use `0:110` for single ages.
#' @param ... Must be empty.
#' @return `goodness_of_fit()` returns a data frame with the keys of a series and:
#'   * `age`, `width`: the age group;
#'   * `observed`, `fitted`: its deaths;
#'   * `ratio`: fitted deaths divided by observed deaths;
#'   * `deviance`: the sum over its age classes;
#'   * `residual`: its deviance residual, which is positive where more people die than
#'     the model predicts.
#'
#'   Tables that were not fitted have no rows. [plot()][plot.mortmix_goodness] draws the
#'   residuals.
#'
#'   `deviance()` returns a number for each table.
#' @section Deviance and dispersion:
#' A class with \eqn{D} observed and \eqn{\hat D} fitted deaths has the deviance
#' \eqn{2 [D \log(D / \hat D) - (D - \hat D)]}. The first class also gets twice the deaths
#' that a mixture puts below age 0.
#'
#' The *dispersion* in [summary()] is the total deviance divided by its degrees of
#' freedom. It is near 1 if chance explains the misfit.
#' @section Limits:
#' Poisson fits and pooled series use the real deaths. A multinomial fit uses the life
#' table's deaths, scaled to `n_deaths`. If that is not known, deaths are per 100,000,
#' and the deviance only ranks ages and models.
#'
#' In a large population every model has a dispersion far above 1 (overdispersion).
#' Intervals that assume the model are then too narrow.
#' @seealso [cross_validate()], [compare_models()]
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table, n_deaths = 40000)
#' goodness_of_fit(fit, breaks = c(0, 1, 5, 15, 45, 80))
#' deviance(fit)
#' plot(goodness_of_fit(fit))
#' @export
goodness_of_fit <- function(fit, breaks = NULL) {
  check_class(
    fit, "fit", c("mortmix_fit", "mortmix_series"), "`fit_mixture()`, `fit_law()` or `fit_series()`"
  )
  if (!is.null(breaks)) breaks <- check_breaks(breaks)
  tables <- fitted_deaths(fit)
  groups <- lapply(tables$each, age_groups, breaks)
  sums <- matrix_columns(do.call(rbind, groups))
  observed <- sums$observed
  columns <- c(sums[c("age", "width", "observed", "fitted")], list(
    ratio = nan_to_na(sums$fitted / observed), deviance = sums$deviance,
    residual = sign(observed - sums$fitted) * sqrt(poisson_deviance(observed, sums$fitted))
  ))
  rows <- rep(tables$rows, vapply(groups, nrow, 1L))
  notes <- if (anyNA(vapply(tables$each, `[[`, 1, "n_deaths"))) {
    "Deaths are per 100,000, as their real number is not known (`n_deaths`)."
  }
  frame <- keyed_frame(tables$keys, rows, columns)
  measure_frame(frame, "mortmix_goodness", fit, notes, curve_flags(fit), tables$keys)
}

#' @rdname goodness_of_fit
#' @importFrom stats deviance
#' @export
deviance.mortmix_fit <- function(object, ...) {
  check_dots_empty(...)
  sum(fitted_deaths(object)$each[[1L]]$deviance)
}

#' @rdname goodness_of_fit
#' @export
deviance.mortmix_series <- function(object, ...) {
  check_dots_empty(...)
  tables <- fitted_deaths(object)
  totals <- vapply(tables$each, function(table) sum(table$deviance), 1)
  stats::setNames(totals[match(seq_along(object$status), tables$rows)], table_labels(object$keys))
}

# The deviance over its degrees of freedom; NA without the real deaths, or with none left.
dispersion <- function(fit) {
  freedom <- sum(fit$fitted > 0 | fit$observed > 0) - free_count(fit) - !is_poisson(fit)
  if (is.na(fit$n_deaths) || freedom < 1L) NA_real_ else stats::deviance(fit) / freedom
}

poisson_deviance <- function(observed, fitted) {
  pmax(stats::poisson()$dev.resids(observed, fitted, 1), 0)
}

#' The observed and fitted deaths of a fit, or of each fitted table of a series
#' @param fit A fit or a series.
#' @return A list of the `keys`, the `rows` of them that were fitted, and for `each` of those its
#'   `limits`, `n_deaths`, and by class `observed`, `fitted` and `deviance`.
#' @noRd
fitted_deaths <- function(fit) {
  if (inherits(fit, "mortmix_pooled")) {
    return(pooled_deaths(fit))
  }
  is_series <- inherits(fit, "mortmix_series")
  rows <- if (is_series) fitted_tables(fit) else 1L
  each <- lapply(if (is_series) series_results(fit, rows) else list(fit), function(result) {
    size <- deaths_or_radix(result$n_deaths)
    table <- list(
      limits = result$limits, n_deaths = result$n_deaths, observed = size * result$observed,
      fitted = size * result$fitted
    )
    table$deviance <- poisson_deviance(table$observed, table$fitted)
    # What a multinomial fit puts below age 0 is a class in which nobody died.
    lost <- if (is_poisson(fit)) 0 else max(size - sum(table$fitted), 0)
    table$deviance[1L] <- table$deviance[1L] + 2 * lost
    table
  })
  list(keys = if (is_series) fit$keys else list2DF(nrow = 1L), rows = rows, each = each)
}

# One table of `fitted_deaths()` summed to age groups, as a matrix.
age_groups <- function(table, breaks) {
  ages <- class_ages(table)
  lacking <- setdiff(breaks[breaks > ages[1L] & breaks < max(ages)], ages)
  if (length(lacking)) {
    stop_mortmix("`breaks` has ", enumerate(lacking), ", where no class of the table starts.")
  }
  # Classes that are wide already stay as they are.
  starts <- if (is.null(breaks)) {
    ages %in% c(1, 2, seq(5, 100, 5)) | diff(table$limits) >= 4 & ages < 100
  } else {
    ages %in% breaks
  }
  starts[1L] <- TRUE
  sums <- rowsum(do.call(cbind, table[c("observed", "fitted", "deviance")]), cumsum(starts))
  cbind(age = ages[starts], width = diff(c(ages[starts], max(table$limits))), sums)
}

#' @export
print.mortmix_goodness <- function(x, digits = 4L, ...) print_noted(x, digits = digits, ...)
