# From the `reference` of a fit to the centre of its prior.

#' Add a reference's parameters, and its distance in years, to the settings
#' @param settings The list for Rust.
#' @param reference A fit, a named vector or a series.
#' @param set A list from `table_set()`.
#' @noRd
add_reference <- function(settings, reference, set) {
  keys <- list2DF(with_year(set$keys, set[["time"]]), length(set$tables$ends))
  if (inherits(reference, "mortmix_series")) {
    rows <- reference_rows(reference, keys)
    centres <- stats::coef(reference)[rows, , drop = FALSE]
    earlier <- reference$keys[[reference$time]][rows]
    reference_sex <- table_sex(reference$tables)[rows]
  } else {
    centres <- t(reparametrise(as_mixture(reference, "reference")$theta, direct = FALSE))
    fit <- if (inherits(reference, "mortmix_fit")) reference
    earlier <- fit$table$keys[["year"]]
    reference_sex <- table_sex(fit$table)
    if (!is.null(fit) && has_open_tail(fit)) {
      warn_mortmix(
        "The tail of `reference` is not determined either, so it cannot be trusted to steer."
      )
    }
  }
  if (any(reference_sex != table_sex(set$tables), na.rm = TRUE)) {
    warn_mortmix("`reference` is of another sex than `x`.")
  }
  names <- model_parameters(settings)$name
  lacking <- setdiff(names, c(colnames(centres), "eta", paste0("scale_", rs_infant_families())))
  if (length(lacking)) {
    stop_mortmix(
      "`reference` must be of the same model as the fit, but lacks ", enumerate(lacking, "`"), "."
    )
  }
  settings$reference <- as.double(t(centres[, match(names, colnames(centres)), drop = FALSE]))
  gap <- pmax(abs(time_spans(keys[["year"]])$first - time_spans(earlier)$first), 1)
  settings$reference_gap <- settings[["reference_gap"]] %||%
    if (length(gap)) replace(gap, is.na(gap), 10) else 10
  settings
}

# As `time_spans()`, where the order of the tables depends on it.
known_spans <- function(time, name) {
  spans <- time_spans(time)
  if (anyNA(spans$first)) {
    stop_mortmix(
      "`", name, "` has the time ", describe(paste(time[is.na(spans$first)][1L])), ", which is no ",
      "year, period or date, so it is not known which tables are earlier. Give one fit from ",
      "`extract_fit()` as `reference`."
    )
  }
  spans
}

#' For each table, the row of a series with the latest fit of the same population before it
#' @param series A `mortmix_series`.
#' @param keys A data frame of the tables' keys, in which any time is called `year`.
#' @noRd
reference_rows <- function(series, keys) {
  if (is.null(series$time)) stop_mortmix("A series can be a `reference` only if it has a `time`.")
  time <- known_spans(series$keys[[series$time]], "reference")
  now <- known_spans(keys[["year"]], "x")
  varying <- varying_keys(series$keys[series$by])
  at <- match_keys(varying, names(keys))
  if (anyNA(at)) {
    stop_mortmix(
      "`reference` holds several populations, which differ in ", enumerate(varying, "`"),
      ". Give a series of the population of `x`."
    )
  }
  population <- run_numbers(series$populations)
  wanted <- population[match_tables(keys[at], series$keys[varying])]
  hidden <- series$estimates[["hidden_mode"]] %||% FALSE
  fitted <- which(series$status == "ok" & (!hidden | has_reference(series)))
  vapply(seq_along(wanted), function(i) {
    rows <- fitted[population[fitted] %in% wanted[i]]
    if (length(now$first)) {
      # Periods may overlap, but an earlier one both begins and ends sooner, by over a few days.
      rows <- rows[pmin(now$first[i] - time$first[rows], now$end[i] - time$end[rows]) > 0.01]
    }
    if (!length(rows)) {
      stop_mortmix(
        "`reference` has no fit of the same population with a determined tail",
        if (length(now$first)) paste(" before", key_text(keys$year)[i]), "."
      )
    }
    rows[which.max(time$first[rows])]
  }, 1L)
}
