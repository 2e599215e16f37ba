#' The posterior of a fit by cause
#'
#' `print()` shows the posterior means by cause. Its column `share` is the cause's share of all
#' deaths in the table. `of_premature` is its share of the premature deaths, which is proportional
#' to `share * alpha`. `summary()` describes the posterior of every variable.
#'
#' R-hat and the effective sample sizes are the rank-normalised ones of Vehtari and others (2021).
#' If you have the package posterior, you can pass a fit to `posterior::as_draws_df()` and the
#' related functions. Pass the fit itself to `as_draws_rvars()`, so that each cause gets one value,
#' whatever its name.
#'
#' @param object,x A fit from [fit_causes()].
#' @param level The probability of the intervals, such as 0.95 or 95.
#' @param parm Character or numeric vector, the variables to give; by default all.
#' @param digits Whole number of decimals to print.
#' @param row.names,optional Not used.
#' @param ... If the fit has several tables, values that select one, such as `year = 2000`. For
#'   `summary()` and `print()` it must be empty.
#' @return `summary()` gives a data frame with a row for each table and variable. After the columns
#'   that identify the table, it has:
#'
#'   * `variable`, such as `"alpha[2]"`, and its parts `term` and `cause` (`NA` for a shared term);
#'   * the posterior `mean` and `sd`;
#'   * `hpd_low` and `hpd_high`, the highest posterior density interval;
#'   * `rhat`, `ess_bulk` and `ess_tail`;
#'   * `at_limit`, which flags a posterior that is piled against a limit of its prior.
#'
#'   For one table, `coef()` gives the posterior means as a named vector, and `confint()` gives the
#'   intervals as a matrix. `as.data.frame()` gives the draws, with a column for each variable, and
#'   `.chain`, `.iteration` and `.draw`.
#' @references Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).
#'   Rank-normalization, folding, and localization: an improved R-hat for assessing
#'   convergence of MCMC. Bayesian Analysis 16, 667-718.
#' @examples
#' # Two invented causes that follow the model
#' age <- c(1, seq(5, 95, 5))
#' deaths <- function(...) {
#'   par <- c(..., gamma_m = 0, mu_M = 86, sigma_M = 7.5, gamma_M = -0.5)
#'   20000 * death_shares(par, age)$share
#' }
#' table <- data.frame(age = age, cause = rep(c("injury", "disease"), each = 20), dx = c(
#'   deaths(alpha = 0.5, mu_m = 59, sigma_m = 16), deaths(alpha = 0.2, mu_m = 61, sigma_m = 11)
#' ))
#' set.seed(1)
#' fit <- fit_causes(table, draws = 1000)
#' summary(fit)
#' confint(fit, c("alpha[injury]", "mu_M"))
#' plot(fit)
#' plot(fit, type = "posterior", terms = "alpha")
#' @export
summary.mortmix_causes <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  level <- check_level(level)
  rows <- lapply(seq_along(object$tables), function(i) {
    table <- object$tables[[i]]
    statistics <- table$statistics
    keyed_frame(object$keys, rep(i, length(statistics$mean)), c(
      cause_variables(table$causes)[c("variable", "term", "cause")],
      statistics[c("mean", "sd")], highest_density(table$draws, level),
      statistics[c("rhat", "ess_bulk", "ess_tail")], list(at_limit = !is.na(piled_limits(table)))
    ))
  })
  do.call(rbind, rows)
}

# `draws` is as in `draw_statistics()`.
highest_density <- function(draws, level) {
  matrix_columns(t(core(rs_highest_density(draws, prod(dim(draws)[1:2]), level))))
}

one_cause_table <- function(fit, wanted) fit$tables[[matching_row(fit$keys, wanted)]]

#' @rdname summary.mortmix_causes
#' @export
coef.mortmix_causes <- function(object, ...) table_means(one_cause_table(object, list(...)))

#' @rdname summary.mortmix_causes
#' @export
confint.mortmix_causes <- function(object, parm = NULL, level = 0.95, ...) {
  draws <- one_cause_table(object, list(...))$draws
  intervals <- do.call(cbind, highest_density(draws, check_level(level)))
  pick_intervals(`rownames<-`(intervals, dimnames(draws)[[3L]]), parm)
}

#' @rdname summary.mortmix_causes
#' @export
as.data.frame.mortmix_causes <- function(x, row.names = NULL, optional = FALSE, ...) {
  # `data.frame()` passes `stringsAsFactors` to every method.
  wanted <- list(...)
  wanted$stringsAsFactors <- NULL
  draws <- one_cause_table(x, wanted)$draws
  flat <- matrix(draws, ncol = dim(draws)[3L], dimnames = list(NULL, dimnames(draws)[[3L]]))
  new_data_frame(c(matrix_columns(flat), list(
    .chain = rep(seq_len(x$chains), each = x$draws), .iteration = rep(seq_len(x$draws), x$chains),
    .draw = seq_len(nrow(flat))
  )))
}

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws
as_draws.mortmix_causes <- function(x, ...) as_draws_array.mortmix_causes(x, ...)

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws_array
as_draws_array.mortmix_causes <- function(x, ...) {
  posterior::as_draws_array(one_cause_table(x, list(...))$draws)
}

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.mortmix_causes <- function(x, ...) {
  table <- one_cause_table(x, list(...))
  # posterior reads the causes as indices: a comma would make a matrix, and 2 and 7 leave gaps.
  dimnames(table$draws)[[3L]] <- cause_variables(seq_along(table$causes))$variable
  draws <- posterior::as_draws_rvars(posterior::as_draws_array(table$draws))
  for (term in own_terms) names(draws[[term]]) <- as.character(table$causes)
  draws
}

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws_df
as_draws_df.mortmix_causes <- function(x, ...) {
  posterior::as_draws_df(as_draws_array.mortmix_causes(x, ...))
}
