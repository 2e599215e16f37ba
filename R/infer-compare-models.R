#' Compare models on one table
#'
#' `compare_models()` ranks models that were fitted to the same table, by AIC, BIC
#' and error. It puts all fits under one likelihood: if some are Poisson and others
#' multinomial, the Poisson ones are fitted again as multinomial. If a law took the
#' last age class as closed and a Poisson mixture took it as open, the law is fitted
#' again with that class open.
#'
#' @param ... Two or more fits, or one list of them. Names label the rows.
#' @return A data frame with a row for each fit: `model`, `df`, `loglik`, `AIC`,
#'   `BIC`, `delta_AIC` (above the lowest) and `error`.
#'   [plot()][plot.mortmix_fit] draws the curves.
#' @section Limits:
#' Fits to different data are refused. If the real number of deaths is not known,
#' the values are for 100,000 deaths.
#'
#' [AIC()] and [BIC()] fit nothing again. They warn if the fits differ in their
#' likelihood or data.
#' @seealso [cross_validate()]
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' comparison <- compare_models(
#'   fit_mixture(table), fit_law(table, "siler"), fit_law(table, "heligman_pollard")
#' )
#' comparison
#' plot(comparison, type = "rates")
#' @export
compare_models <- function(...) {
  fits <- list(...)
  if (length(fits) == 1L && is.list(fits[[1L]]) && !is.object(fits[[1L]])) fits <- fits[[1L]]
  if (length(fits) < 2L) stop_mortmix("`compare_models()` needs two or more fits.")
  labels <- vapply(fits, function(fit) check_fit(fit, "...")$spec$model, "")
  given <- names(fits) %||% character(length(fits))
  names(fits) <- make.unique(ifelse(nzchar(given), given, labels), "_")
  poisson <- vapply(fits, is_poisson, NA)
  refitted <- poisson & !all(poisson)
  standard <- fits[[which(!refitted)[1L]]]
  fits[refitted] <- lapply(fits[refitted], refit_like, standard)
  reopened <- all(poisson) & reads_open_class_as_closed(fits)
  fits[reopened] <- lapply(fits[reopened], refit_with_open_class)
  if (any(reopened)) standard <- fits[[1L]]
  for (name in names(fits)) check_comparable(fits[[name]], name, standard)

  each <- function(of) unname(vapply(fits, of, 1))
  loglik <- each(function(fit) fit$loglik)
  df <- each(free_count)
  size <- deaths_or_radix(stats::nobs(standard))
  aic <- 2 * df - 2 * loglik
  comparison <- new_data_frame(class = "mortmix_comparison", list(
    model = names(fits), df = df, loglik = loglik, AIC = aic, BIC = log(size) * df - 2 * loglik,
    delta_AIC = aic - min(aic), error = each(function(fit) fit$error)
  ))
  notes <- c(
    paste0(
      if (all(poisson)) "Poisson" else "Multinomial", " likelihood, ",
      deaths_phrase(standard), "."
    ),
    if (any(refitted)) {
      paste0("Fitted again under that likelihood: ", enumerate(names(fits)[refitted]), ".")
    },
    if (any(reopened)) {
      paste0("Fitted again with the last class open: ", enumerate(names(fits)[reopened]), ".")
    }
  )
  structure(comparison, fits = fits, notes = notes, format_version = format_version)
}

# A Poisson fit under the likelihood of a multinomial one. If their tables differ it stays as it is.
refit_like <- function(fit, standard) {
  shared <- c("age", table_sources[[fit$table$source]])
  if (!identical(fit$table[shared], standard$table[shared])) {
    return(fit)
  }
  settings <- fit$settings
  settings$poisson <- FALSE
  settings$n_deaths <- standard$settings[["n_deaths"]]
  run_fit(settings, standard$table)
}

# A last class that is not marked is open to a Poisson mixture, and closed to a law.
reads_open_class_as_closed <- function(fits) {
  is_open <- vapply(fits, function(fit) is.infinite(max(fit$limits)), NA)
  is_unmarked <- vapply(fits, function(fit) {
    all(is.na(c(fit$table[["open"]], utils::tail(fit$table[["width"]], 1L))))
  }, NA)
  any(is_open) & !is_open & is_unmarked
}

refit_with_open_class <- function(fit) run_fit(fit$settings, replace(fit$table, "open", TRUE))

check_comparable <- function(fit, name, standard) {
  if (is_penalised(fit)) {
    stop_mortmix(
      "`", name, "` is penalised, by a reference or by smoothing, so its AIC means nothing."
    )
  }
  difference <- data_difference(fit, standard)
  if (!is.na(difference)) {
    stop_mortmix(
      "The fits are to different data: `", name, "` has other ", difference,
      ". Likelihoods can only be compared on the same table."
    )
  }
}

# The first thing in which the data of two fits or series differ, or NA.
data_difference <- function(fit, standard) {
  sides <- lapply(list(fit, standard), function(x) {
    if (inherits(x, "mortmix_fit")) list(x) else lapply(fitted_tables(x), series_fit, series = x)
  })
  same <- function(of) {
    isTRUE(all.equal(lapply(sides[[1L]], of), lapply(sides[[2L]], of), tolerance = 1e-10))
  }
  differences <- c(
    "age classes" = !same(function(fit) fit$limits),
    "deaths" = !same(function(fit) fit$observed) || !same(is_poisson),
    "exposures" = is_poisson(standard) && !same(observed_rates),
    "numbers of deaths (`n_deaths`)" = !same(function(fit) fit$n_deaths)
  )
  names(which(differences))[1L]
}

#' @importFrom stats AIC
#' @export
AIC.mortmix_fit <- function(object, ..., k = 2) {
  warn_if_other_likelihoods(list(object, ...))
  NextMethod()
}

#' @importFrom stats BIC
#' @export
BIC.mortmix_fit <- function(object, ...) {
  warn_if_other_likelihoods(list(object, ...))
  NextMethod()
}

#' @rawNamespace S3method(AIC, mortmix_series, AIC.mortmix_fit)
#' @rawNamespace S3method(BIC, mortmix_series, BIC.mortmix_fit)
NULL

warn_if_other_likelihoods <- function(models) {
  fits <- Filter(function(model) inherits(model, c("mortmix_fit", "mortmix_series")), models)
  if (length(unique(vapply(fits, is_poisson, NA))) > 1L) {
    return(warn_mortmix(
      "Some of these fits have a Poisson likelihood and others a multinomial one, so their values ",
      "cannot be compared. `compare_models()` puts them under one likelihood."
    ))
  }
  differences <- stats::na.omit(vapply(fits[-1L], data_difference, "", fits[[1L]]))
  if (length(differences)) {
    warn_mortmix(
      "These fits differ in their ", differences[1L], ", so their values cannot be compared. Fit ",
      "them to one table, and use `compare_models()`."
    )
  }
}

compared_fits <- function(comparison) {
  fits <- attr(comparison, "fits")[comparison[["model"]]]
  if (!length(fits)) {
    stop_mortmix("This comparison has lost its fits. Plot it before you take columns out.")
  }
  fits
}

#' @export
print.mortmix_comparison <- function(x, ...) {
  NextMethod()
  say(attr(x, "notes"))
  invisible(x)
}
