# From anything that has a life table to the populations whose lifespans Rust measures.

#' The populations in a life table, fit, cause table, series or forecast
#' @param x The user's object.
#' @param name String, its argument.
#' @param by `NULL`, or the names of a data frame's keys.
#' @param ... Passed to `life_table()`.
#' @return A list from `new_populations()`.
#' @noRd
as_populations <- function(x, name, by = NULL, ...) {
  if (is.data.frame(x)) {
    by <- if (is.null(by)) implied_keys(x, guess = TRUE) else find_columns(x, by, "by")
    if ("cause" %in% setdiff(standard_names(names(x)), standard_names(as.character(by)))) {
      return(cause_populations(x, name, by, ...))
    }
  } else if (!is.null(by)) {
    stop_mortmix("`by` is for data frames. The keys of `", name, "` are known.")
  }
  if (inherits(x, "mortmix_pooled")) {
    # Single ages, as the data's own wide classes would coarsen the mode and the quartiles.
    return(table_populations(life_table(x, ..., age = seq(min(x$tables$age), 110))))
  }
  if (!is_result(x)) {
    return(table_populations(life_table(x, ..., by = if (length(by)) by)))
  }
  check_dots_empty(...)
  flags <- table_flags(x)
  if (inherits(x, "mortmix_forecast")) {
    found <- table_populations(life_table(x))
    flags <- flags[frame_populations(found$keys, x)]
  } else if (inherits(x, "mortmix_series")) {
    fitted <- fitted_tables(x)
    found <- new_populations(take_rows(x$keys, fitted), with_observed_tables(
      series_models(x, fitted), take_tables(x$tables, fitted), take_settings(x$settings, fitted)
    ))
    found <- take_populations(found, match(seq_along(x$status), fitted))
    found[c("keys", "reason")] <- list(x$keys, replace(x$status, fitted, ""))
  } else {
    model <- as_model(x, name)
    model$theta <- as.matrix(model$theta)
    if (is_held(x)) model <- with_observed_tables(model, x$table, x$settings)
    found <- new_populations(list2DF(nrow = 1L), model)
  }
  if (length(flags)) found$flags <- replace(flags, nzchar(found$reason), "")
  replace(found, "note", list(cut_note_of(x)))
}

# `life` is a result of `life_table()`, whose tables stand one after another.
table_populations <- function(life) {
  keys <- unclass(life)[leading_keys(life)]
  ends <- run_ends(keys, nrow(life))
  reason <- character(length(ends))
  endless <- which(!is.finite(life$ax[ends]))
  reason[endless] <- paste0(
    "Its remaining life at age ", life$age[ends[endless]], " is not known. `fit_mixture()` can ",
    "complete it."
  )
  reason[run_numbers(ends)[is.na(life$qx)]] <- "It has no life table."
  fields <- list(reason = reason, note = cut_note(attr(life, "notes")))
  new_populations(take_rows(keys, ends), split_life_tables(life, ends), fields)
}

cause_populations <- function(x, name, by, ...) {
  columns <- required_columns(x, name, c("age", "cause", "dx"))
  tables <- with_rows(group_rows(unclass(x)[by], nrow(x)))
  each <- Map(function(rows, label) {
    table <- without_total(cause_matrix(columns, rows, "dx", label, "Pick one with `subset()`."))
    all_causes <- rowSums(table$values)
    missed <- 1 - sum(all_causes) / (attr(x, "radix") %||% NA)
    if (table$limits[1L] == 0 && isTRUE(missed > 0.01)) {
      stop_mortmix(
        label, "the rows of `", name, "` hold only ", round(100 * (1 - missed)), "% of the life ",
        "table's deaths. Give all causes and ages, and pick from the result."
      )
    }
    classes <- list(age = utils::head(table$limits, -1L), width = diff(table$limits))
    classes$sex <- rep(columns[["sex"]][rows[1L]], length(all_causes))
    life <- life_table(new_data_frame(c(classes, list(dx = all_causes))), ...)
    c(table_populations(life)[c("reason", life_table_fields)], list(
      cause_names = list(as_utf8(as.character(table$causes))), deaths = list(c(table$values))
    ))
  }, tables$rows, tables$labels)
  new_populations(tables$keys, do.call(Map, c(c, each)), list(causes = unique(columns$cause)))
}

#' Why each population cannot be measured from some ages on, or `""` if it can
#' @param populations A list from `as_populations()`.
#' @param age Numeric vector.
#' @noRd
why_unmeasured <- function(populations, age) {
  reason <- populations$reason
  first <- first_ages(populations)
  if (has_models(populations)) {
    is_early <- min(age) < first & model_fact(populations$spec, "starts_at_first_age")
    early <- which(!nzchar(reason) & is_early)
    reason[early] <- sprintf("Its law starts at age %s, so give `age = %1$s`.", first[early])
    return(reason)
  }
  limits <- populations$limits
  table <- rep.int(seq_along(limits), lengths(limits))
  found <- tabulate(table[unlist(limits) %in% age], length(limits))
  for (i in which(!nzchar(reason) & found < length(unique(age)))) {
    lacking <- setdiff(age, limits[[i]])[1L]
    reason[i] <- if (lacking < first[i]) {
      sprintf("It starts at age %s, so give `age = %1$s` or more.", first[i])
    } else {
      paste0(
        "None of its classes starts at age ", lacking, ". The last before that starts at ",
        max(limits[[i]][limits[[i]] < lacking]), "."
      )
    }
  }
  reason
}

#' Stop if nothing can be measured, and warn if only some can
#' @param reasons Character, from `why_unmeasured()`.
#' @param keys A data frame with a row for each reason.
#' @param outcome String, what becomes of the failures, as in "are left out".
#' @return The positions of those that can be measured.
#' @noRd
measurable <- function(reasons, keys, outcome) {
  failed <- which(nzchar(reasons))
  if (length(failed)) {
    row <- failed[1L]
    first <- paste0(bracketed_labels(keys, row), " cannot be measured. ", reasons[row])
    if (length(failed) == length(reasons)) stop_mortmix("The table", first)
    warn_mortmix(length(failed), " of ", length(reasons), " tables ", outcome, ". The table", first)
  }
  which(!nzchar(reasons))
}

check_measured_ages <- function(age) {
  age <- check_numeric(age, "age")
  if (!length(age) || anyNA(age) || any(age < 0 | age > 200)) {
    stop_mortmix("`age` must be one or more ages between 0 and 200, with none missing.")
  }
  check_age_count(length(age), "age")
  age
}

warn_if_extrapolated <- function(sides, age) {
  first <- max(unlist(lapply(sides, first_ages)))
  if (min(age) < first) {
    warn_mortmix(
      "The fit has seen no ages below ", first, ", so its measures at age ", min(age),
      " rest on the model alone. Give `age = ", first, "` to stay within the data."
    )
  }
}

# A sentence on the tables in which many of those alive at `age` reach the open class, or NULL.
# `sides` is an unnamed list of one or two sets of populations.
open_class_note <- function(sides, age) {
  limits <- unlist(lapply(sides, `[[`, "limits"))
  if (!length(limits)) {
    return(NULL)
  }
  starts <- which(is.finite(limits))
  is_open <- !is.finite(limits[starts + 1L])
  qx <- replace(unlist(lapply(sides, `[[`, "qx")), is_open | limits[starts] < age, 0)
  reaching <- exp(rowsum(log1p(-qx), run_numbers(which(is_open)), reorder = FALSE))
  if (any(reaching > 0.1)) {
    sprintf(
      paste(
        "Up to %.0f%% of the deaths from age %s on fall in an open class. How they are spread",
        "there is assumed, which bears on all measures but `ex`."
      ),
      100 * max(reaching), age
    )
  }
}
