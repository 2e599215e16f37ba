#' Draw the life expectancies or death rates of pooled areas
#'
#' `simulate()` draws from the joint posterior of all areas. Use it to get an interval for a
#' difference, a rank or an index of inequality: compute that quantity in each draw, and take
#' its quantiles. The draws include the uncertainty of the pool's mean, of the covariates'
#' effects, and of the variance between areas.
#'
#' @section Limits:
#' Different pools, such as the sexes or the years, are drawn independently. The limits in
#' [pooling] apply to the draws too.
#'
#' @param object A series from `fit_series(pool = )`.
#' @param nsim Whole number of draws.
#' @inheritParams simulate.mortmix_fit
#' @param type String: `"terms"` for life expectancies, or `"mx"` for death rates.
#' @param which A list of values of the keys, such as `list(sex = "female")`. The default is
#'   all areas.
#' @param age Whole ages, in increasing order. For `"terms"`, they are the ages of the life
#'   expectancies; the default is the first age. For `"mx"`, they are the starts of the age
#'   classes, and the last class is open; the default is the classes of the data.
#' @return A data frame with the keys, `sim` (the number of the draw), and either life
#'   expectancies such as `e0`, or `age` and `mx`. An area that could not be estimated has
#'   `NA`. One seed gives the same draws for any `type`, `which` and number of threads.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' set.seed(1)
#' rates <- 365.25 * as.vector(survival::survexp.us[1:101, "male", "2010"])
#' towns <- expand.grid(age = 0:100, town = 1:20)
#' towns$exposure <- 150 * exp(-cumsum(rates))
#' towns$deaths <- rpois(2020, towns$exposure * rates * rlnorm(20, sd = 0.15)[towns$town])
#' draws <- simulate(fit_series(towns, pool = "town"), nsim = 1000, seed = 1)
#'
#' # The difference between two towns
#' quantile(draws$e0[draws$town == 1] - draws$e0[draws$town == 2], c(0.025, 0.5, 0.975))
#' @export
simulate.mortmix_pooled <- function(object, nsim = 1, seed = NULL, ..., type = "terms",
                                    which = NULL, age = NULL) {
  check_dots_empty(...)
  nsim <- check_count(nsim, "nsim")
  rates <- check_choice(type, "type", c("terms", "mx")) == "mx"
  pooling <- object$pooling
  picked <- sort(unique(matching_rows(object$keys, which)))
  rows <- intersect(picked, pooled_rows(object))
  if (!length(rows)) stop_mortmix("There is nothing to draw: no pooled area matches `which`.")
  if (is.null(pooling$areas[[rows[1L]]][["modes"]])) {
    stop_mortmix(
      "This pooled series is from a release that did not keep what the draws need. Call ",
      "`fit_series()` on its data again."
    )
  }
  age <- drawn_ages(object, rows, age, rates)
  each <- as.double(nsim) * length(age)
  shared <- sqrt(max(lengths(lapply(pooling$pools, `[[`, "coefficient_covariance"))))
  check_memory(
    8 * each * length(picked) * (length(object$keys) + 6) + 8 * nsim * shared,
    paste(big_number(nsim), "draws of", big_number(length(picked) * length(age)), "values"),
    "Lower `nsim`, or pick fewer areas with `which`."
  )
  seed <- with_seed(seed, draw_seed())
  request <- list(nsim = as.double(nsim), seed = seed, ages = age, rates = rates)
  values <- matrix(NA_real_, each, length(picked))
  for (own in split(rows, pooling$group[rows])) {
    values[, match(own, picked)] <- pool_draws(object, own, request)
  }
  if (!rates) {
    columns <- matrix_columns(by_rows(values, paste0("e", age)))
    sim <- rep(seq_len(nsim), length(picked))
    return(keyed_frame(object$keys, rep(picked, each = nsim), c(list(sim = sim), columns)))
  }
  keyed_frame(object$keys, rep(picked, each = each), list(
    sim = rep(seq_len(nsim), length(picked), each = length(age)),
    age = rep_len(age, length(values)), mx = c(values)
  ))
}

# `rows` are the areas to draw, and `rates` is whether `age` has the starts of classes.
drawn_ages <- function(series, rows, age, rates) {
  first <- first_pooled_age(series, rows)
  if (is.null(age)) {
    ages <- if (rates) take_tables(series$pooling$counts, rows)$age
    return(sort(unique(c(first, pmin(ages[ages > first], 110)))))
  }
  as.double(pooled_classes(age, series, first))
}

# The draws of some areas of one pool, one area after another.
pool_draws <- function(series, rows, request) {
  pool <- series$pooling$group[rows[1L]]
  request <- c(request, list(pool = as.double(pool), places = as.double(rows)))
  arguments <- list(
    series$pooling$pools[[pool]], series$pooling$areas[rows], take_tables(series$tables, rows),
    request
  )
  run_threaded(rs_pool_draws, arguments, request$nsim * length(rows), "Simulating")
}
