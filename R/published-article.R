#' The functions of the article
#'
#' These are the two functions of Appendix D of Zanotto, Canudas-Romo and Mazzuco (2020), so that
#' scripts written for the article run unchanged. For new work, use [dmortmix()] and
#' [fit_mixture()], which searches for the best local optimum.
#'
#' @section Differences from the article:
#' The half normal is exact, while the article approximates it by a skew normal of shape 125. The
#' optimiser converges fully, while the article's stops at a relative tolerance of 1e-5. So the
#' likelihood is a little higher, and the coefficients can differ from the printed ones. A table
#' that starts after age 0 is conditional on reaching its first age.
#'
#' @param x Numeric vector of ages.
#' @param sigma1,gamma1,mu1 Numbers: standard deviation, skewness and mean of the
#'   premature component.
#' @param sigma2,gamma2,mu2 The same for the adult component.
#' @param aa,mm Numbers: the logits of `alpha` and `eta`.
#' @param dx Numeric vector, the shares of deaths by age class.
#' @param Age Numeric vector, the lower limits of the classes. The last is open.
#' @param Deaths One number, which multiplies `dx`.
#' @param start Numeric vector of 8, in the order of the arguments of `mix.cp()`.
#' @return `mix.cp()`: the density. `mix.cp.mle()`: a list of `coef` (ordered as
#'   `start`), `like.value` (the log-likelihood), `convergence` (0 if it converged)
#'   and `n.iter`.
#' @inherit fit_mixture references
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' estimate <- mix.cp.mle(table$dx / 100000, Age = table$age, Deaths = 43900)
#' estimate
#' do.call(mix.cp, c(list(c(0, 40, 80)), as.list(estimate$coef)))
#' @export
mix.cp <- function(x, sigma1, sigma2, aa, gamma1, gamma2, mu1, mu2, mm) {
  given <- mget(c("sigma1", "sigma2", "aa", "gamma1", "gamma2", "mu1", "mu2", "mm"))
  dmortmix(x, from_article(unlist(Map(check_number, given, names(given)))))
}

#' @rdname mix.cp
#' @export
mix.cp.mle <- function(dx, Age, Deaths, start = c(10, 10, -5, 0, -0.3, 25, 80, -4)) {
  table <- published_table(dx, Age, "dx", "Age")
  settings <- list(
    model = "three_part",
    start = as_model(from_article(check_eight(start, "start")), "start")$theta,
    n_deaths = check_number(Deaths, "Deaths", above = 0) * sum(table$dx)
  )
  result <- core(rs_fit(settings, table))$optima[, 1L]
  result[c("alpha", "eta")] <- stats::qlogis(result[c("alpha", "eta")])
  list(
    coef = unname(result[article_order]), like.value = result[["loglik"]],
    convergence = as.integer(1 - result[["converged"]]), n.iter = as.integer(result[["iterations"]])
  )
}

article_order <- c("sigma_m", "sigma_M", "alpha", "gamma_m", "gamma_M", "mu_m", "mu_M", "eta")

from_article <- function(values) {
  names(values) <- article_order
  replace(values, c("alpha", "eta"), stats::plogis(values[c("alpha", "eta")]))
}

# A one-row data frame, as `EM()` returns, will do too.
check_eight <- function(x, name) {
  if (is.list(x)) x <- unlist(x)
  if (!is.numeric(x) || length(x) != 8L) {
    stop_mortmix("`", name, "` must be 8 numbers, not ", describe(x), ".")
  }
  as.double(x)
}

#' A vector of deaths and its ages, under the argument names of the papers
#' @param dx,age The two vectors.
#' @param dx_name,age_name Strings, their names.
#' @noRd
published_table <- function(dx, age, dx_name, age_name) {
  dx <- check_numeric(dx, dx_name)
  check_length(age, age_name, length(dx), paste0("`", dx_name, "` has length"))
  list(source = "dx", age = parse_ages(age, age_name)$age, dx = dx, ends = as.double(length(dx)))
}
