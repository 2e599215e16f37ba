#' The functions of the thesis
#'
#' These are the four functions of Appendix D of Zanotto (2016), so that scripts written for
#' the thesis run unchanged. Here **1 is the adult and 2 the premature component, and `m`
#' is `1 - eta`**. For new work use [dmortmix()], [fit_mixture()] and
#' [bootstrap_fit()].
#'
#' The package boot also has a `boot()`. Call that one as `boot::boot()`.
#'
#' @section Differences from the thesis:
#' * `lx.sbn.mle()` gives `Inf` for impossible parameters, and where a class with
#'   deaths has no probability. The thesis's code rewards both.
#' * `EM()` keeps `alpha` at most 1, not 10. It stops by rule 4.6, which the
#'   thesis's code does not, and its last class is open. Its other bounds are the
#'   thesis's: `omega1` 0.1 to 50, `omega2` 0.1 to 30, `alpha` from 0.0001,
#'   `lambda1` -5 to 5, `lambda2` -5 to 20, `xi1` 30 to 100, `xi2` 18 to 60, and
#'   `m` from 0.001.
#' * In `boot()` each replicate has its own open class, and rare ages are not
#'   rounded away. Each replicate starts at the estimate of `EM()`, and goes to the maximum
#'   that EM would reach. So all stay at one local optimum.
#'
#' @param x Numeric vector of ages.
#' @param omega1,lambda1,xi1 Numbers: scale, shape and location of the adult
#'   component.
#' @param omega2,lambda2,xi2 The same for the premature component.
#' @param alpha,m Numbers: the premature share of the deaths after childhood, and
#'   the share of all deaths that come after childhood.
#' @param Age,age Numeric vector, the lower limits of the classes.
#' @param d.x,dx Numeric vector of deaths by class. For `EM()` and `boot()` the
#'   last class is open.
#' @param param Numeric vector of 8, in the order of the arguments of `lx.sbn()`.
#' @param V One number, the deaths in the open class.
#' @param nboot Whole number of replicates.
#' @param death One number, the deaths in each replicate.
#' @param ... Must be empty.
#' @return `lx.sbn()`: the density.
#'
#'   `lx.sbn.mle()`: minus the sum of the deaths times the log of the mean density
#'   of their class, the last of which ends at 115.
#'
#'   `EM()`: a list of `parameter` (a data frame of one row: `w1`, `w2`, `a`, `l1`,
#'   `l2`, `x1`, `x2`, `m`), `likelihood` (the log of `lx.sbn.mle()` on the table
#'   completed to 105+) and `iterations`.
#'
#'   `boot()`: a matrix with those 8 rows and a column for each replicate.
#' @inherit fit_mixture references
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' open <- pmin(table$age, 85)
#' dx <- tapply(table$dx, open, sum) / 100000
#' estimate <- EM(dx, Age = unique(open))
#' estimate
#' lx.sbn.mle(table$age, table$dx, estimate$parameter)
#' boot(dx, unique(open), nboot = 3)
#' @export
lx.sbn <- function(x, omega1, omega2, alpha, lambda1, lambda2, xi1, xi2, m) {
  given <- mget(c("omega1", "omega2", "alpha", "lambda1", "lambda2", "xi1", "xi2", "m"))
  dmortmix(x, from_thesis(unlist(Map(check_number, given, names(given)))))
}

#' @rdname lx.sbn
#' @export
lx.sbn.mle <- function(Age, d.x, param) {
  table <- published_table(d.x, Age, "d.x", "Age")
  core(rs_check_table(table))
  if (max(table$age) >= 115) stop_mortmix("`Age` must be below 115, where the last class ends.")
  parameters <- model_parameters(thesis_spec)
  theta <- from_thesis(check_eight(param, "param"))[parameters$name]
  if (!isTRUE(all(theta >= parameters$least & theta <= parameters$most))) {
    return(Inf)
  }
  limits <- c(table$age, 115)
  mean_density <- pmax(core(rs_classes(thesis_spec, theta, limits))$probability, 0) / diff(limits)
  -sum((table$dx * log(mean_density))[table$dx > 0])
}

#' @rdname lx.sbn
#' @export
EM <- function(dx, Age, V = dx[length(dx)], param = c(25, 20, 0.10, -3, 2, 90, 20, 0.9)) {
  table <- published_table(dx, Age, "dx", "Age")
  if (!missing(V)) table$dx[length(dx)] <- check_number(V, "V")
  result <- core(rs_thesis_em(thesis_settings(param), table, 105))
  estimate <- to_thesis(t(result$theta))
  list(
    parameter = as.data.frame(estimate),
    likelihood = log(lx.sbn.mle(
      result$limits[-length(result$limits)], result$deaths / sum(result$deaths) * sum(table$dx),
      estimate
    )),
    iterations = result$iterations
  )
}

#' @rdname lx.sbn
#' @export
boot <- function(dx, age, nboot, death = 100000, ...) {
  if (any(c("statistic", "R", "data") %in% ...names()) || !missing(age) && is.function(age)) {
    stop_mortmix("This is mortmix's `boot()`, from the thesis. You want `boot::boot()`.")
  }
  check_dots_empty(...)
  table <- published_table(dx, age, "dx", "age")
  nboot <- check_count(nboot, "nboot", most = most_replicates)
  settings <- thesis_settings(EM(dx, age)$parameter)
  settings$n_deaths <- check_number(death, "death", above = 0.5, below = 1e15)
  replicates <- resample_table(settings, table, list(settings$start), nboot, poisson = FALSE)
  t(to_thesis(replicates$values[, 1:8, drop = FALSE]))
}

thesis_spec <- list(model = "three_part", direct = TRUE)

thesis_order <- c(
  w1 = "omega_M", w2 = "omega_m", a = "alpha", l1 = "lambda_M", l2 = "lambda_m", x1 = "xi_M",
  x2 = "xi_m", m = "eta"
)

from_thesis <- function(values) stats::setNames(c(values[1:7], 1 - values[8L]), thesis_order)

# `estimates` is a matrix whose columns are the direct parameters in their usual order.
to_thesis <- function(estimates) {
  estimates <- estimates[, match(thesis_order, c("eta", "alpha", direct_names)), drop = FALSE]
  colnames(estimates) <- names(thesis_order)
  estimates[, "m"] <- 1 - estimates[, "m"]
  estimates
}

thesis_settings <- function(param) {
  c(thesis_spec, list(
    start = as_model(from_thesis(check_eight(param, "param")), "param")$theta,
    lower = c(0, 0.0001), upper = c(0.999, 1)
  ))
}
