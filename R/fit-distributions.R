#' The mixture distribution of the age at death
#'
#' The density, distribution function, quantile function, random draws and hazard of a fit, or of a
#' mixture with given parameters. The density of the three-part model is
#' \deqn{f(x) = \eta f_I(x) + (1 - \eta) [\alpha f_m(x) + (1 - \alpha) f_M(x)].}
#' \eqn{f_I} is a half normal of scale 1, for infant and child deaths. \eqn{f_m} and \eqn{f_M} are
#' skew normals for premature and adult deaths. Each has the density
#' \eqn{(2 / \omega) \phi(z) \Phi(\lambda z)}, with \eqn{z = (x - \xi) / \omega}.
#'
#' @section Parameters:
#' The names in `par` select the model, and may be in any order.
#'
#' * Centred parameters are `eta, alpha, mu_m, sigma_m, gamma_m, mu_M, sigma_M, gamma_M`: two
#'   weights between 0 and 1, and the mean, standard deviation and skewness of each skew normal.
#'   The skewness must lie between -0.99527 and 0.99527.
#' * Direct parameters have `xi_`, `omega_` and `lambda_` (location, scale and shape) in place of
#'   `mu_`, `sigma_` and `gamma_`. `vignette("methods")` has the conversion.
#' * Leave out `eta` for the two-part model.
#' * `eta, alpha, xi, omega, lambda` give the bimodal model of [fit_mixture()].
#' * Add `rho_I, kappa_I, beta, nu_A, kappa_A` for the [four-part model][four_part].
#' * Add `scale_half_normal`, `scale_half_cauchy` or `scale_exponential` to select another infant
#'   component and give its scale.
#'
#' @section Limits:
#' The skew normals put a small probability below age 0, and these functions keep it there. Both
#' tails keep their relative accuracy, also on the log scale.
#'
#' Under a law, everyone is alive at age 0, or for `"gompertz_exponential"` at the first fitted
#' age. If some people never die under the law, their age at death is `Inf`.
#'
#' @section Differences from the papers:
#' The article's Appendix B needs the absolute value of \eqn{\gamma} under the cube root, and its
#' "variance" is the standard deviation. The working paper's \eqn{\alpha} is the odds
#' \eqn{\alpha / (1 - \alpha)}.
#'
#' @param x,q Numeric vector of ages.
#' @param p Numeric vector of probabilities.
#' @param n Number of draws. If it is a longer vector, its length is used.
#' @param par A fit from [fit_mixture()] or [fit_law()], or a named numeric vector of a mixture's
#'   parameters.
#' @param log,log.p Flag: whether values or probabilities are logarithms.
#' @param lower.tail Flag: `TRUE` for the probability of dying by an age, and `FALSE` for that of
#'   surviving beyond it.
#' @return A numeric vector. `NA` gives `NA`. A probability outside 0 to 1 gives `NaN`, with a
#'   warning.
#' @inherit fit_mixture references
#' @examples
#' par <- c(
#'   eta = 0.003, alpha = 0.05, mu_m = 48, sigma_m = 16, gamma_m = 0.1,
#'   mu_M = 81, sigma_M = 10, gamma_M = -0.75
#' )
#' dmortmix(c(0, 40, 85), par)
#' pmortmix(65, par, lower.tail = FALSE)
#' qmortmix(0.5, par)
#' hmortmix(c(60, 80, 100), par)
#' mean(rmortmix(1000, par))
#' @name dmortmix
NULL

# Names and dimensions stay, as they do in stats.
shaped_like <- function(values, x) {
  kept <- intersect(c("names", "dim", "dimnames"), names(attributes(x)))
  attributes(values) <- attributes(x)[kept]
  values
}

#' Numbers from slow work, done in pieces between which R can be interrupted
#' @param count,size Whole numbers: how many values there are in all, and in a piece.
#' @param work A function of a piece's positions and its number.
#' @noRd
in_pieces <- function(count, size, work) {
  values <- numeric(count)
  for (piece in seq_len(ceiling(count / size))) {
    which <- seq.int((piece - 1) * size + 1, min(as.double(piece) * size, count))
    values[which] <- work(which, piece)
  }
  values
}

tail_name <- function(lower.tail) if (check_flag(lower.tail, "lower.tail")) "below" else "above"

#' @rdname dmortmix
#' @export
dmortmix <- function(x, par, log = FALSE) {
  model <- as_model(par, "par")
  ages <- check_numeric(x, "x")
  shaped_like(
    core(rs_distribution(model$spec, model$theta, ages, "density", check_flag(log, "log"))), x
  )
}

#' @rdname dmortmix
#' @export
pmortmix <- function(q, par, lower.tail = TRUE, log.p = FALSE) {
  model <- as_model(par, "par")
  ages <- check_numeric(q, "q")
  log.p <- check_flag(log.p, "log.p")
  shaped_like(core(rs_distribution(model$spec, model$theta, ages, tail_name(lower.tail), log.p)), q)
}

#' @rdname dmortmix
#' @export
qmortmix <- function(p, par, lower.tail = TRUE, log.p = FALSE) {
  model <- as_model(par, "par")
  values <- check_numeric(p, "p")
  impossible <- which(if (check_flag(log.p, "log.p")) values > 0 else values < 0 | values > 1)
  if (length(impossible)) {
    warn_mortmix("NaNs produced: `p` has values that are not probabilities.")
    values[impossible] <- NaN
  }
  log_p <- if (log.p) values else log(values)
  tail <- tail_name(lower.tail)
  quantiles <- in_pieces(length(p), 5000L, function(which, piece) {
    core(rs_quantile(model$spec, model$theta, log_p[which], tail))
  })
  shaped_like(quantiles, p)
}

#' @rdname dmortmix
#' @export
rmortmix <- function(n, par) {
  model <- as_model(par, "par")
  n <- if (length(n) > 1L) length(n) else check_count(n, "n", least = 0L)
  check_memory(16 * n, paste(big_number(n), "draws"), "Lower `n`.")
  seed <- draw_seed()
  in_pieces(n, if (is_mixture(model$spec)) 1000000L else 5000L, function(which, piece) {
    core(rs_draw(model$spec, model$theta, as.double(length(which)), seed, piece - 1))
  })
}

#' @rdname dmortmix
#' @export
hmortmix <- function(x, par, log = FALSE) {
  model <- as_model(par, "par")
  what <- if (check_flag(log, "log")) "log_hazard" else "hazard"
  shaped_like(core(rs_lifetime(model$spec, model$theta, check_numeric(x, "x"), what)), x)
}
