#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Results as tidy data frames
#'
#' `tidy()` gives the parameters, `glance()` a summary in one row, and `augment()` the fitted values
#' by age, as in the package broom.
#'
#' @param x A fit from [fit_mixture()] or [fit_law()]. `tidy()` also takes the result of
#'   [fit_series()], [bootstrap_fit()] or [fit_causes()].
#' @param conf.int Flag: whether to add the intervals of [confint()].
#' @param conf.level A confidence level such as 0.95 or 95.
#' @param method String, as in [confint.mortmix_fit()].
#' @param data The data frame that was fitted. The results are added to it.
#' @param newdata A data frame with an `age` column, in place of `data`.
#' @param type String, what to predict for `newdata`, as in [predict.mortmix_fit()].
#' @param ... Must be empty.
#' @return `tidy()` gives a row for each table and parameter. It has the columns that identify the
#'   table, `term`, `estimate` and `std.error`, and with `conf.int` also `conf.low` and
#'   `conf.high`. `std.error` is `NA` if the number of deaths is unknown, or if the parameter is on
#'   a bound. A series has standard errors only after [bootstrap_fit()]. A fit by cause adds
#'   `cause`, and gives posterior means, standard deviations and highest density intervals.
#'
#'   `glance()` gives `model`, `logLik`, `df`, `AIC`, `BIC`, `nobs`, `error`, `e0`, `first_age`,
#'   `n_optima` and `converged`. `AIC` and `BIC` are `NA` if the fit is smoothed, is pooled or has
#'   a reference. `e0` is that of the fitted curve: see [life_expectancy()] if `first_age` is not
#'   0, and [world_standard] if `shared = "world"`.
#'
#'   `augment()` gives `age` and `width`, and `observed`, `.fitted` and `.resid` as shares of all
#'   deaths. With `data`, it adds `.fitted` and `.resid` to that data frame, with `NA` at ages that
#'   were not fitted. With `newdata`, it adds the prediction as `.fitted`.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table, n_deaths = 40000)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.mortmix_fit <- function(x, conf.int = FALSE, conf.level = 0.95, method = "auto", ...) {
  check_dots_empty(...)
  columns <- list(
    term = names(x$coefficients), estimate = unname(x$coefficients),
    std.error = standard_errors(x)$values
  )
  level <- tidy_level(conf.int, conf.level, method)
  if (conf.int) {
    intervals <- stats::confint(x, columns$term, level, method)
    columns[interval_columns] <- matrix_columns(intervals)
  }
  new_data_frame(columns)
}

interval_columns <- c("conf.low", "conf.high")

tidy_level <- function(conf.int, conf.level, method = "auto") {
  level <- check_level(conf.level, "conf.level")
  if (!check_flag(conf.int, "conf.int")) {
    warn_if_ignored(
      conf.level = level != 0.95, method = !identical(method, "auto"), why = "`conf.int` is FALSE"
    )
  }
  level
}

with_intervals <- function(frame, conf.int) {
  if (check_flag(conf.int, "conf.int")) frame else frame[!names(frame) %in% interval_columns]
}

#' @rdname tidy.mortmix_fit
#' @export
tidy.mortmix_boot <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  with_intervals(summary(x, level = tidy_level(conf.int, conf.level), ...), conf.int)
}

#' @rdname tidy.mortmix_fit
#' @export
tidy.mortmix_series_boot <- tidy.mortmix_boot

#' @rdname tidy.mortmix_fit
#' @export
tidy.mortmix_series <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_dots_empty(...)
  tidy_level(conf.int, conf.level)
  if (conf.int) {
    stop_mortmix("For the intervals of a series, use `tidy(bootstrap_fit(series), TRUE)`.")
  }
  estimates <- stats::coef(x)
  keyed_frame(
    x$keys, rep(seq_len(nrow(estimates)), each = ncol(estimates)),
    list(term = rep(colnames(estimates), nrow(estimates)), estimate = c(t(estimates)))
  )
}

#' @rdname tidy.mortmix_fit
#' @export
tidy.mortmix_causes <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  found <- summary(x, level = tidy_level(conf.int, conf.level), ...)
  values <- found[c("term", "cause", "mean", "sd", "hpd_low", "hpd_high")]
  names(values)[3:6] <- c("estimate", "std.error", interval_columns)
  with_intervals(keyed_frame(found[names(x$keys)], seq_len(nrow(found)), values), conf.int)
}

#' @rdname tidy.mortmix_fit
#' @export
glance.mortmix_fit <- function(x, ...) {
  check_dots_empty(...)
  criteria <- replace(c(stats::AIC(x), stats::BIC(x)), is_penalised(x), NA)
  new_data_frame(list(
    model = x$spec$model, logLik = x$loglik, df = free_count(x), AIC = criteria[1L],
    BIC = criteria[2L], nobs = stats::nobs(x), error = x$error, e0 = x$e0,
    first_age = x$limits[1L], n_optima = nrow(local_optima(x)), converged = x$converged
  ))
}

#' @rdname tidy.mortmix_fit
#' @export
augment.mortmix_fit <- function(x, data = NULL, newdata = NULL, type = "dx", ...) {
  check_dots_empty(...)
  if (!is.null(newdata)) {
    warn_if_ignored(data = !is.null(data), why = "there is `newdata`")
    check_class(newdata, "newdata", "data.frame", "`data.frame()`")
    newdata$.fitted <- stats::predict(x, type = type, newdata = newdata)
    return(newdata)
  }
  if (!identical(type, "dx")) stop_mortmix("`type` is for `newdata`, so give that too.")
  results <- class_residuals(x)
  if (is.null(data)) {
    return(new_data_frame(results))
  }
  age <- frame_classes(check_class(data, "data", "data.frame", "`data.frame()`"), "data")$age
  own <- intersect(class_ages(x), x$table$age)
  inside <- age[which(age >= min(own) & age <= max(own))]
  if (!identical(sort(inside), own)) {
    stop_mortmix(
      "`data` must be the table that was fitted, with one row for each of its ages. For other ",
      "rows, use `newdata`."
    )
  }
  rows <- match(age, class_ages(x))
  rows[!age %in% own] <- NA
  data[c(".fitted", ".resid")] <- lapply(results[c(".fitted", ".resid")], `[`, rows)
  data
}

# `fit` has `limits`, and by class `observed` and `fitted`.
class_residuals <- function(fit) {
  list(
    age = class_ages(fit), width = diff(fit$limits), observed = fit$observed, .fitted = fit$fitted,
    .resid = fit$observed - fit$fitted
  )
}
