# What a user should know before trusting a fit.

cliff_skewness <- -0.8

#' Which estimates lie on a bound of a free parameter
#' @param estimates A numeric matrix with a row for each optimum or table.
#' @param lower,upper Matrices of the same shape, or vectors that hold for all rows.
#' @return A logical matrix.
#' @noRd
on_bound <- function(estimates, lower, upper) {
  spread <- function(bound) {
    matrix(bound, nrow(estimates), ncol(estimates), byrow = !is.matrix(bound))
  }
  (estimates <= spread(lower) | estimates >= spread(upper)) & spread(lower) < spread(upper)
}

ends_in_cliff <- function(estimates) {
  if (!"gamma_m" %in% colnames(estimates)) {
    return(logical(nrow(estimates)))
  }
  unname(estimates[, "gamma_m"] < cliff_skewness)
}

# The model never fits exactly, so the real deaths overstate the evidence between local optima. One
# is therefore close if it is within 10 in log-likelihood, either for those deaths or per 100,000.
is_close_rival <- function(shortfall, n_deaths) {
  !is.na(shortfall) & shortfall < 10 * pmax(1, n_deaths / 1e5, na.rm = TRUE)
}

# In complete tables about 40% of deaths come after the adult mode, so a larger open class hides
# it whatever the fit says. The last class runs `from` one age `to` another, and has this `share`.
hides_mode <- function(from, to, share, adult_mode) {
  !is.na(adult_mode) & (adult_mode > to | is.infinite(to) & (adult_mode > from | share > 0.45))
}

#' The local optima of a fit
#'
#' Lists the local optima of the likelihood that the search found. They often have almost the same
#' curve but very different premature components, so look at them before you interpret the best one.
#'
#' @param fit A fit from [fit_mixture()] or [fit_law()].
#' @return A data frame with a row for each optimum, the best first. It has `loglik`, the
#'   parameters, and three flags: `on_bound` (a parameter is on a bound), `cliff` (`gamma_m` is
#'   below -0.8) and `converged`. A fit with a `reference` also has `penalty`, and is ranked by
#'   `loglik - penalty`.
#' @section Limits:
#' Optima far below the best may be missing. A fit with a `start` lists only the optimum that it
#' reached.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table)
#' optima <- local_optima(fit)
#' optima
#'
#' # Any of them is a start for a fit of its own
#' fit_mixture(table, start = optima[1, ])
#' @export
local_optima <- function(fit) {
  optima <- check_fit(fit)$optima
  # The first row of a smoothed fit is no optimum of its own table.
  if (isTRUE(fit$smoothed)) optima <- optima[-1L, , drop = FALSE]
  estimates <- optima[, names(fit$coefficients), drop = FALSE]
  new_data_frame(c(
    matrix_columns(optima[, c("loglik", if (has_reference(fit)) "penalty"), drop = FALSE]),
    matrix_columns(estimates),
    list(
      on_bound = rowSums(on_bound(estimates, fit$lower, fit$upper)) > 0,
      cliff = ends_in_cliff(estimates),
      converged = unname(optima[, "converged"] == 1)
    )
  ))
}

penalised_loglik <- function(optima) optima[, "loglik"] - optima[, "penalty"]

has_reference <- function(fit) !is.null(fit$settings[["reference"]])

# Whether neither the data nor a reference determine the tail.
has_open_tail <- function(fit) {
  # Each `$` on an object with a class looks for a method, and every fit comes here.
  fit <- unclass(fit)
  n <- length(fit$observed)
  !has_reference(fit) &&
    hides_mode(fit$limits[n], fit$limits[n + 1L], fit$observed[n], fit$adult_mode)
}

# A wide premature component reaches below age 0, which matters in years of war.
below_zero_caution <- function(fit) {
  if (!is_mixture(fit$spec) || fit$limits[1L] > 0 || is_poisson(fit)) {
    return(NULL)
  }
  without <- model_table(as_model(fit, "fit"), 0)$ex
  if (isTRUE(without - fit$e0 > 0.1)) {
    sprintf(
      "The model puts %s%% of deaths below age 0. Without them, as in life_table(), e0 is %s.",
      decimals(100 * pmortmix(0, fit), 1L), decimals(without, 2L)
    )
  }
}

# The hazard is worked out again, as a fit saved in format 1 has no flag.
falling_hazard_caution <- function(fit) {
  if (core(rs_hazard_falls(fit$spec, fit$coefficients))) {
    paste0(
      "The fitted hazard falls between ages 90 and 109, so the rates and life expectancies of the ",
      "oldest are not to be trusted.",
      if (is_mixture(fit$spec) && fit$spec$model != "four_part") {
        " An earlier component outlives the adult one, which model = \"four_part\" rules out."
      }
    )
  }
}

#' Whether the four-part model's premature component has moved into old age
#' @param theta A list or data frame of the parameters, for one table or many.
#' @param mode Numeric, that component's.
#' @param estimated Logical: whether `mu_m` was estimated. A held component may well be the larger.
#' @noRd
in_old_age <- function(theta, mode, estimated = FALSE) {
  pmax(theta$mu_m, mode) > 60 | estimated & theta$alpha > 0.5
}

old_age_advice <- paste(
  "lies in old age or outweighs the adult one, so its share says little about early deaths. Use",
  "`shared = \"world\"`, or keep it younger with `upper = c(mu_m = 50)`."
)

old_age_caution <- function(fit) {
  if (fit$spec$model == "four_part") {
    mode <- core(rs_components(fit$spec, fit$coefficients))$components[["mode", "premature"]]
    if (in_old_age(as.list(fit$coefficients), mode, is_free(fit, "mu_m"))) {
      paste("The premature component", old_age_advice)
    }
  }
}

is_free <- function(fit, term) (fit$lower < fit$upper)[names(fit$coefficients) == term]

#' The cautions that are printed under a fit
#' @param fit A `mortmix_fit`.
#' @noRd
fit_cautions <- function(fit) {
  estimates <- t(fit$coefficients)
  bound <- which(on_bound(estimates, fit$lower, fit$upper))
  side <- ifelse(fit$coefficients[bound] <= fit$lower[bound], "lower", "upper")
  scores <- penalised_loglik(fit$optima)
  shortfall <- if (isTRUE(fit$smoothed)) NA else scores[1L] - scores[2L]
  c(
    if (!fit$converged) "The fit did not converge.",
    sprintf(
      "%s is on its %s bound (%s); `%s` sets it.",
      colnames(estimates)[bound], side, signif(fit$coefficients[bound], 4L), side
    ),
    if (ends_in_cliff(estimates) && is_free(fit, "gamma_m")) {
      paste(
        "The premature component ends in a cliff (gamma_m is below -0.8), which may be an",
        "artefact. Compare local_optima(), or set lower = c(gamma_m = -0.8)."
      )
    },
    if (is_close_rival(shortfall, fit$n_deaths)) {
      sprintf(
        "Another local optimum is close, %s lower in log-likelihood: see local_optima().",
        decimals(shortfall, 1L)
      )
    },
    if (isTRUE(fit$coefficients["mu_m"] >= fit$coefficients["mu_M"])) {
      "The premature component is no younger than the adult one, so their names mean little."
    },
    if (isTRUE(fit[["unsuited"]])) flag_note("unsuited"),
    if (!is.null(fit$settings[["held"]]) && !under_standard(fit)) {
      "Its shared parameters are taken as known: intervals leave out their uncertainty."
    },
    old_age_caution(fit),
    below_zero_caution(fit),
    falling_hazard_caution(fit),
    if (has_open_tail(fit)) {
      "The data end before the adult mode, so the tail is not determined: give a `reference`."
    }
  )
}
