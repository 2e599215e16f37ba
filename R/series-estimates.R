#' The results of a series
#'
#' @section Columns:
#' `as.data.frame()` has a row for each table, in the order of the keys:
#'
#' * the keys, the parameters, `e0`, `loglik` and `error` (the sum of absolute
#'   differences between observed and fitted shares of deaths);
#' * `status`: `"ok"`, or why the table could not be fitted;
#' * `first_age` (if it is not 0, `e0` includes ages that were not seen),
#'   `n_deaths` and `AIC` (`NA` for a penalised fit);
#' * the columns of [mortality_components()] for each component, as in
#'   `share_premature`, `mode_adult` and `e0_infant`, and the indices of the whole
#'   distribution;
#' * the flags `on_bound` and `close_rival` (see [summary.mortmix_fit()]; `NA` if
#'   smoothed), and for a
#'   mixture `hidden_mode` (the data end before the adult mode);
#' * for two skew normals, the failures of Pastrello's section 3.3.1: `cliff`
#'   (`gamma_m` below -0.8), `vanished` (`alpha` below 0.01), `too_wide` (`sigma_m`
#'   above 25), `collapsed` (the two means are within half of `sigma_M`), `takes_over`
#'   (the premature mode is past the adult mean less half of `sigma_M`) and
#'   `switched` (`mu_m` is not below `mu_M`).
#'
#' @param x,object,series A series from [fit_series()].
#' @param row.names,optional Not used.
#' @param type String: `"centred"` or `"direct"`, as in [coef.mortmix_fit()].
#' @param ... For `extract_fit()`, values of the keys that pick one table, such as
#'   `year = 1990`, or its row number. Otherwise not used.
#' @return `as.data.frame()`: see Columns. `coef()`: a matrix with a row for each
#'   table. `fitted()`, `residuals()`: a list with a vector for each table, which
#'   is `NULL` if it failed. `summary()`: a data frame with a row for each population, which counts
#'   its tables, its flags and the `jumps` of `mu_m` by more than five years, and
#'   gives the range of `e0` and the median `error`. `extract_fit()`: a
#'   `mortmix_fit`.
#' @inherit fit_series examples
#' @export
as.data.frame.mortmix_series <- function(x, row.names = NULL, optional = FALSE, ...) x$estimates

#' One number or several from each table's result, as a matrix with NA for failed tables
#' @param series A `mortmix_series`.
#' @param names Character, the names of the numbers.
#' @param of A function of one result.
#' @noRd
gather <- function(series, names, of) {
  values <- matrix(NA_real_, length(series$status), length(names), dimnames = list(NULL, names))
  fitted <- series$status == "ok"
  values[fitted, ] <- t(vapply(series$results[fitted], of, numeric(length(names))))
  values
}

series_estimates <- function(series) {
  terms <- model_parameters(series$settings)$name
  fields <- c(terms, climb_facts)
  optimum <- function(rank) {
    gather(
      series, fields,
      function(result) result$optima[(rank - 1L) * length(fields) + seq_along(fields)]
    )
  }
  optima <- optimum(1L)
  estimates <- optima[, terms, drop = FALSE]
  fact_names <- c("e0", "error", "n_deaths", "hidden_mode", "first_age")
  facts <- gather(series, fact_names, function(result) {
    hidden <- hides_mode(result$limits, result$observed, adult_mode(result))
    c(result$e0, result$error, result$n_deaths, hidden, result$limits[1L])
  })
  lower <- gather(series, terms, function(result) result$lower)
  upper <- gather(series, terms, function(result) result$upper)
  penalised <- series$strength > 0 || !is.null(series$settings[["reference"]])
  shortfall <- penalised_loglik(optima) - penalised_loglik(optimum(2L))
  indices <- series_indices(series)
  flags <- c(
    list(
      on_bound = rowSums(on_bound(estimates, lower, upper)) > 0,
      close_rival = replace(is_close_rival(shortfall, facts[, "n_deaths"]), series$strength > 0, NA)
    ),
    if (series$settings$model %in% mixture_models) list(hidden_mode = facts[, "hidden_mode"] == 1),
    if ("mu_m" %in% terms) failure_flags(estimates, indices$mode_premature)
  )
  columns <- c(
    matrix_columns(estimates),
    list(
      e0 = facts[, "e0"], loglik = optima[, "loglik"], error = facts[, "error"],
      status = replace(
        series$status, which(optima[, "converged"] == 0), "The fit did not converge."
      ),
      first_age = facts[, "first_age"], n_deaths = facts[, "n_deaths"],
      AIC = replace(2 * rowSums(lower < upper) - 2 * optima[, "loglik"], penalised, NA)
    ),
    indices,
    lapply(flags, replace, series$status != "ok", NA)
  )
  clash <- intersect(names(series$keys), names(columns))
  if (length(clash)) {
    stop_mortmix("The key `", clash[1L], "` has the name of a result. Rename that column.")
  }
  new_data_frame(c(series$keys, lapply(columns, unname)))
}

series_indices <- function(series) {
  if (!has_components(series$settings)) {
    return(NULL)
  }
  # Any valid parameters will do to learn the names.
  layout <- core(rs_components(series$settings, model_parameters(series$settings)$upper))
  names <- outer(layout$columns, layout$component, paste, sep = "_")
  fields <- c(names, if (length(layout$indices)) layout$index_names)
  values <- gather(series, fields, function(result) c(result$components, result$indices))
  matrix_columns(values[, union(t(names), colnames(values)), drop = FALSE])
}

failure_flags <- function(estimates, premature_mode) {
  adult_start <- estimates[, "mu_M"] - 0.5 * estimates[, "sigma_M"]
  list(
    cliff = ends_in_cliff(estimates),
    vanished = estimates[, "alpha"] < 0.01,
    too_wide = estimates[, "sigma_m"] > 25,
    collapsed = estimates[, "mu_m"] > adult_start,
    takes_over = premature_mode > adult_start,
    switched = estimates[, "mu_m"] >= estimates[, "mu_M"]
  )
}

#' @rdname as.data.frame.mortmix_series
#' @export
coef.mortmix_series <- function(object, type = "centred", ...) {
  estimates <- as.matrix(object$estimates[model_parameters(object$settings)$name])
  if (check_choice(type, "type", c("centred", "direct")) == "direct") {
    estimates <- t(apply(estimates, 1L, reparametrise, direct = TRUE))
  }
  rownames(estimates) <- table_labels(object)
  estimates
}

#' @rdname as.data.frame.mortmix_series
#' @export
fitted.mortmix_series <- function(object, ...) by_table(object, function(result) result$fitted)

#' @rdname as.data.frame.mortmix_series
#' @export
residuals.mortmix_series <- function(object, ...) {
  by_table(object, function(result) result$observed - result$fitted)
}

by_table <- function(series, of) {
  values <- lapply(series$results, function(result) if (is.list(result)) of(result))
  stats::setNames(values, table_labels(series))
}

# For each population, the rows of its tables.
population_rows <- function(series) {
  Map(seq, c(0, series$populations[-length(series$populations)]) + 1, series$populations)
}

#' @rdname as.data.frame.mortmix_series
#' @export
summary.mortmix_series <- function(object, ...) {
  estimates <- object$estimates
  rows <- population_rows(object)
  each <- function(column, of) {
    vapply(rows, function(own) {
      values <- stats::na.omit(estimates[[column]][own])
      if (length(values)) as.double(of(values)) else NA_real_
    }, 1)
  }
  flags <- intersect(c("on_bound", "close_rival", "cliff", "hidden_mode"), names(estimates))
  new_data_frame(c(
    lapply(object$keys[object$by], `[`, object$populations),
    list(
      tables = lengths(rows), failed = each("status", function(status) sum(status != "ok")),
      e0_min = each("e0", min), e0_max = each("e0", max),
      median_error = each("error", stats::median)
    ),
    if ("mu_m" %in% names(estimates)) {
      list(jumps = each("mu_m", function(mean) sum(abs(diff(mean)) > 5)))
    },
    sapply(flags, each, sum, simplify = FALSE)
  ))
}

#' @export
print.mortmix_series <- function(x, ...) {
  populations <- length(x$populations)
  say(paste0(
    model_title(x$settings), ": ", big_number(length(x$status)), " tables of ",
    big_number(populations),
    if (populations == 1L) " population" else " populations",
    if (x$strength > 0) paste0(", smoothed over ", x$time, " with strength ", x$strength)
  ))
  cat("\n")
  print(utils::head(summary(x), 20L), digits = 3L, row.names = FALSE)
  jumps <- if (x$strength == 0 && !is.null(x$time)) sum(summary(x)[["jumps"]], na.rm = TRUE) else 0
  print_remarks(c(
    if (populations > 20L) "summary() has all the populations.",
    series_problems(x),
    if (length(unique(stats::na.omit(x$estimates$first_age))) > 1L) {
      "The tables start at different ages (`first_age`), so their e0 and shares are not comparable."
    },
    if (jumps > 1) "The premature component jumps between optima. For trends, use smooth = TRUE."
  ))
  invisible(x)
}

#' @rdname as.data.frame.mortmix_series
#' @export
extract_fit <- function(series, ...) {
  check_class(series, "series", "mortmix_series", "`fit_series()`")
  row <- matching_rows(series, list(...))
  if (length(row) != 1L) {
    stop_mortmix(
      length(row), " tables match, and one is needed. Give values of ",
      enumerate(names(series$keys), "`"), "."
    )
  }
  if (series$status[row] != "ok") {
    stop_mortmix(
      "The table (", table_labels(series, row), ") could not be fitted. ", series$status[row]
    )
  }
  table <- take_tables(series$tables, row)
  table$keys <- lapply(series$keys, `[`, row)
  if (!is.null(series$time)) {
    names(table$keys)[names(table$keys) == series$time] <- "year"
    table$keys$year <- table[["time"]] %||% table$keys$year
  }
  fit <- new_fit(series$results[[row]], take_settings(series$settings, row), table)
  if (series$strength > 0) fit$smoothed <- TRUE
  fit
}

#' The tables whose keys have some values
#' @param series A `mortmix_series`.
#' @param wanted A list of values by key, or of one vector of row numbers.
#' @noRd
matching_rows <- function(series, wanted) {
  rows <- seq_along(series$status)
  if (length(wanted) == 1L && is.null(names(wanted))) {
    if (!is.numeric(wanted[[1L]]) || !all(wanted[[1L]] %in% rows)) {
      stop_mortmix(
        "Row numbers run from 1 to ", length(rows),
        ". To pick by a key, name it, as in `year = 1990`."
      )
    }
    return(wanted[[1L]])
  }
  keys <- match(tolower(names(wanted) %||% character(length(wanted))), tolower(names(series$keys)))
  if (anyNA(keys)) {
    stop_mortmix("The keys of this series are ", enumerate(names(series$keys), "`"), ".")
  }
  for (i in seq_along(wanted)) {
    rows <- rows[as.character(series$keys[[keys[i]]][rows]) %in% as.character(wanted[[i]])]
  }
  rows
}
