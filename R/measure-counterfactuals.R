#' Shares of deaths by age, and years gained with another's premature mortality
#'
#' `death_shares()` gives the share of a fitted model's deaths in each age class. `years_gained()`
#' says how much longer the people of `fit` would live if they had the premature mortality of
#' `standard`. Both follow section 3.5 of the thesis (Zanotto 2016).
#'
#' @section How the gain is computed:
#' For series, or two fits with `shared`, `years_gained()` starts from the **observed** life table.
#' It splits each death rate among the components, as [decompose_gap()] does, and replaces the
#' premature part by that of `standard`. The gain can differ from the premature part of the gap,
#' because the other rates stay those of `fit`.
#'
#' Any other fit takes the weight `alpha`, location, scale and shape of the premature component of
#' `standard`, as in the thesis. Life expectancy is then that of the model. The thesis's Table 3.3
#' also subtracts 0.118 years for deaths before age 25, which does not change the gain.
#'
#' @section Limits:
#' Two separate fits often put their premature components at different ages. The gain then says
#' little about early deaths, and can have the wrong sign. If you get this warning, fit both tables
#' with `shared = "world"`.
#'
#' @param fit,standard Fits from [fit_mixture()], or named numeric vectors of parameters.
#'   `years_gained()` also takes series, whose tables are paired as in [decompose_gap()].
#' @param age Numeric vector, the increasing lower limits of age classes. The last class is open.
#' @return `death_shares()` gives a data frame with `age`, `width` and `share`, the probability at
#'   birth of dying in each class. `years_gained()` gives a data frame with the keys of any pairs,
#'   `e0`, `e0_counterfactual` and `gain`, in years.
#' @inherit fit_mixture references
#' @examples
#' # Italian men with the least and the most schooling (thesis, Table 3.1)
#' least <- c(
#'   alpha = 0.09, xi_m = 43.93, omega_m = 13.07, lambda_m = 0.66,
#'   xi_M = 93.13, omega_M = 16.53, lambda_M = -4.8
#' )
#' most <- c(
#'   alpha = 0.06, xi_m = 59.14, omega_m = 14.18, lambda_m = 0.02,
#'   xi_M = 94.75, omega_M = 13.59, lambda_M = -9.1
#' )
#' death_shares(least, age = c(25, 40, 65))
#' years_gained(least, standard = most)
#' @export
death_shares <- function(fit, age) {
  model <- as_model(fit, "fit")
  age <- check_increasing(check_ages(age, model))
  warn_of_flags(table_flags(fit))
  alive <- exp(core(rs_lifetime(model$spec, model$theta, age, "log_survival")))
  new_data_frame(list(age = age, width = diff(c(age, Inf)), share = -diff(c(alive, 0))))
}

#' @rdname death_shares
#' @export
years_gained <- function(fit, standard) {
  is_series <- inherits(fit, "mortmix_series") || inherits(standard, "mortmix_series")
  if (is_series || is_held(fit) && is_held(standard)) {
    return(observed_gains(fit, standard))
  }
  with_premature <- function(par, name) {
    theta <- as_mixture(par, name)$theta
    if (!any(c("mu_m", "xi_m") %in% names(theta))) {
      stop_mortmix(
        "`", name, "` is bimodal, and has no premature component of its own to exchange."
      )
    }
    theta
  }
  theta <- with_premature(fit, "fit")
  other <- reparametrise(with_premature(standard, "standard"), direct = "xi_m" %in% names(theta))
  if (inherits(fit, "mortmix_fit") && inherits(standard, "mortmix_fit")) {
    warn_if_incomparable(as.matrix(theta), as.matrix(other))
  }
  warn_of_flags(c(table_flags(fit), table_flags(standard)))
  premature <- intersect(c("alpha", premature_shape, "xi_m", "omega_m", "lambda_m"), names(theta))
  e0 <- c(life_expectancy(theta), life_expectancy(replace(theta, premature, other[premature])))
  new_data_frame(list(e0 = e0[1L], e0_counterfactual = e0[2L], gain = diff(e0)))
}

observed_gains <- function(fit, standard) {
  sides <- Map(function(x, name) {
    side <- if (is_result(x)) as_populations(x, name)
    if (!any(c("mu_m", "xi_m") %in% rownames(side$theta))) {
      stop_mortmix(
        "`", name, "` has no premature component of its own to exchange. Give a mixture's fit or ",
        "series. Of a pooled series, give one area from `extract_fit()`."
      )
    }
    side
  }, list(fit, standard), c("fit", "standard"))
  pairs <- measurable_pairs(pair_up(sides[[1L]], sides[[2L]]), age = 0)
  warn_if_parts_differ(pairs$x, pairs$y)
  e0 <- run_threaded(rs_exchanges, list(pairs$x, pairs$y), nrow(pairs$keys), "Exchanging")
  columns <- c(matrix_columns(t(e0)), list(gain = unname(e0[2L, ] - e0[1L, ])))
  keyed_frame(pairs$keys, seq_len(ncol(e0)), columns)
}

#' Warn, once for all pairs, if two premature components count deaths at different ages
#' @param x,y Matrices with a mixture's parameters in each column.
#' @noRd
warn_if_incomparable <- function(x, y) {
  shapes <- lapply(list(x, y), function(theta) {
    if ("xi_m" %in% rownames(theta)) theta <- apply(theta, 2L, reparametrise, direct = FALSE)
    theta[match(c("mu_m", "sigma_m"), rownames(theta)), , drop = FALSE]
  })
  apart <- which(colSums(abs(shapes[[1L]] - shapes[[2L]]) > comparable_years) > 0)
  oldest <- max(shapes[[1L]][1L, ], shapes[[2L]][1L, ])
  if (length(apart)) {
    ages <- vapply(shapes, function(shape) {
      sprintf("mean %.0f with sd %.0f", shape[1L, apart[1L]], shape[2L, apart[1L]])
    }, "")
    warn_mortmix(
      "The premature components lie at different ages (", enumerate(ages, last = "against"),
      "), so they are not comparable. Fit both tables in one series with `shared = TRUE`, or, if ",
      "they are of all causes, with `shared = \"world\"`."
    )
  } else if ("beta" %in% rownames(x) && in_old_age(list(mu_m = oldest, alpha = 0), 0)) {
    warn_mortmix("The premature component ", old_age_advice)
  }
}
