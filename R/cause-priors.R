#' Priors of the hierarchical model by cause
#'
#' Sets the priors for [fit_causes()]. The defaults are those of Pastrello's equations 4.5-4.13.
#' She chose them for France in 2000-2013, and they are informative. For another population, change
#' at least `mu_M` and `sigma_M`.
#'
#' | parameter | prior | published values |
#' | --- | --- | --- |
#' | `alpha` | uniform | `lower = 0, upper = 0.9` |
#' | `mu_m` | normal with sd `sd_mu` | `mean = 60, lower = -Inf, upper = 75` |
#' | `sigma_m` | uniform | `lower = 0, upper = 20` |
#' | `gamma_m` | normal with sd `sd_gamma` | `mean = 0, lower = -0.8, upper = 0.995` |
#' | `sd_mu` | uniform | `lower = 0, upper = 2.5` |
#' | `sd_gamma` | uniform | `lower = 0, upper = 0.2` |
#' | `mu_M` | normal | `mean = 87, sd = 2, lower = -Inf, upper = Inf` |
#' | `sigma_M` | uniform | `lower = 0, upper = 9` |
#' | `gamma_M` | skew normal | `xi = -1, omega = 0.5, lambda = 1, lower = -0.995, upper = 0.995` |
#'
#' Each prior is truncated to its limits.
#'
#' In the priors for women (her section 6.2), the upper limit of `mu_m` is 80. She also tried
#' `gamma_M = c(lower = -0.8)`, to make the chains converge. The default likelihood of
#' [fit_causes()] does not need that limit, so it is not included.
#'
#' @param sex String, the published priors to start from: `"male"` or `"female"`.
#' @param ... Must be empty.
#' @param alpha,mu_m,sigma_m,gamma_m,sd_mu,sd_gamma,mu_M,sigma_M,gamma_M `NULL` for the published
#'   prior, or a numeric vector. Give some of the values in the table by name, or all of them in
#'   the table's order.
#' @param x The result of `cause_priors()`.
#' @return A list of class `mortmix_priors`, with a named vector for each parameter.
#' @inherit fit_causes references
#' @examples
#' cause_priors("female")
#' cause_priors(mu_M = c(mean = 80, sd = 5), sigma_M = c(upper = 15), sd_mu = c(0, 10))
#' @export
cause_priors <- function(sex = "male", ..., alpha = NULL, mu_m = NULL, sigma_m = NULL,
                         gamma_m = NULL, sd_mu = NULL, sd_gamma = NULL, mu_M = NULL,
                         sigma_M = NULL, gamma_M = NULL) {
  check_dots_empty(...)
  priors <- published_priors
  if (check_sex(sex, c("male", "female")) == "female") priors$mu_m[["upper"]] <- 80
  priors <- Map(change_prior, priors, mget(names(priors), environment()), names(priors))
  structure(c(priors, format_version = format_version), class = "mortmix_priors")
}

published_priors <- list(
  alpha = c(lower = 0, upper = 0.9),
  mu_m = c(mean = 60, lower = -Inf, upper = 75),
  sigma_m = c(lower = 0, upper = 20),
  gamma_m = c(mean = 0, lower = -0.8, upper = 0.995),
  sd_mu = c(lower = 0, upper = 2.5),
  sd_gamma = c(lower = 0, upper = 0.2),
  mu_M = c(mean = 87, sd = 2, lower = -Inf, upper = Inf),
  sigma_M = c(lower = 0, upper = 9),
  gamma_M = c(xi = -1, omega = 0.5, lambda = 1, lower = -0.995, upper = 0.995)
)

#' One prior, with the user's values in it
#' @param prior A named vector of `published_priors`.
#' @param given `NULL`, or what the user gave.
#' @param name String, the parameter.
#' @noRd
change_prior <- function(prior, given, name) {
  if (is.null(given)) {
    return(prior)
  }
  if (is.numeric(given) && is.null(names(given)) && length(given) == length(prior)) {
    names(given) <- names(prior)
  }
  if (!is.numeric(given) || is.null(names(given)) || !all(names(given) %in% names(prior))) {
    stop_mortmix(
      "`", name, "` must be a numeric vector with names among ", enumerate(names(prior), "`"),
      ", or with all of these in order."
    )
  }
  prior[names(given)] <- check_named(given, name)
  check_prior(prior, name)
}

check_prior <- function(prior, name) {
  range <- switch(name,
    alpha = c(0, 1), gamma_m = , gamma_M = c(-0.995, 0.995), mu_m = , mu_M = c(-Inf, Inf),
    c(0, 1000)
  )
  limits <- prior[c("lower", "upper")]
  if (limits[1L] >= limits[2L]) stop_mortmix("`", name, "` must have `lower` below `upper`.")
  if (limits[1L] < range[1L] || limits[2L] > range[2L]) {
    stop_mortmix("The limits of `", name, "` must lie from ", range[1L], " to ", range[2L], ".")
  }
  for (field in setdiff(names(prior), names(limits))) {
    # Chains of a pooled parameter are drawn towards its mean, which must be a possible value.
    within <- if (name %in% c("mu_m", "gamma_m")) limits else c(-Inf, Inf)
    if (field %in% c("sd", "omega")) within[1L] <- 0
    check_number(prior[[field]], paste0(name, "[\"", field, "\"]"), within[1L], within[2L])
  }
  prior
}

# A list can be edited after it is made, so its values are checked again.
check_priors <- function(priors) {
  check_class(priors, "priors", "mortmix_priors", "`cause_priors()`")
  do.call(cause_priors, unclass(priors)[intersect(names(published_priors), names(priors))])
}

#' @rdname cause_priors
#' @export
print.mortmix_priors <- function(x, ...) {
  warn_of_dots(...)
  pooled <- c(mu_m = ", sd = sd_mu", gamma_m = ", sd = sd_gamma")
  for (name in names(published_priors)) {
    prior <- x[[name]]
    shape <- utils::head(prior, -2L)
    family <- c("uniform", "normal", "normal", "skew normal")[length(shape) + 1L]
    values <- paste0(
      " (", paste(names(shape), "=", shape, collapse = ", "),
      if (name %in% names(pooled)) pooled[[name]], ")"
    )
    writeLines(paste0(
      format(name, width = 9L), family, if (length(shape)) values,
      " from ", prior[["lower"]], " to ", prior[["upper"]]
    ))
  }
  invisible(x)
}
