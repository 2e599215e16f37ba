# From anything that has a life table to the populations whose lifespans Rust measures.

#' The populations in a life table, fit, cause table, series or forecast
#' @param x The user's object.
#' @param name String, its argument.
#' @param by `NULL`, or the names of a data frame's keys.
#' @param ... Passed to `life_table()`.
#' @return A list of `keys`, a data frame with a row for each population; any `note` on cut tables;
#'   and `each`. That holds for a model its `spec` and `theta`; for a table its `limits`, `qx` and
#'   `ax`, and any `causes` with their `deaths`; for a fitted table both; any `flags`; and for a
#'   table that failed, the reason.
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
    found <- list(keys = x$keys, each = as.list(x$status))
    fitted <- fitted_tables(x)
    found$each[fitted] <- with_observed_tables(
      series_models(x, fitted), take_tables(x$tables, fitted), take_settings(x$settings, fitted)
    )
  } else {
    found <- list(keys = list2DF(nrow = 1L), each = list(as_model(x, name)))
    if (is_held(x)) found$each <- with_observed_tables(found$each, x$table, x$settings)
  }
  for (i in which(nzchar(flags))) if (is.list(found$each[[i]])) found$each[[i]]$flags <- flags[i]
  replace(found, "note", list(cut_note_of(x)))
}

population_flags <- function(each) {
  vapply(each, function(one) if (is.list(one)) one[["flags"]] %||% "" else "", "")
}

# `life` is a result of `life_table()`, whose tables stand one after another.
table_populations <- function(life) {
  keys <- unclass(life)[leading_keys(life)]
  ends <- run_ends(keys, nrow(life))
  life <- unclass(life)
  each <- lapply(run_rows(ends), function(rows) {
    last <- max(rows)
    if (anyNA(life$qx[rows])) {
      return("It has no life table.")
    }
    if (!is.finite(life$ax[last])) {
      return(paste0(
        "Its remaining life at age ", life$age[last], " is not known. `fit_mixture()` can ",
        "complete it."
      ))
    }
    list(limits = c(life$age[rows], Inf), qx = life$qx[rows], ax = life$ax[rows])
  })
  list(keys = take_rows(keys, ends), each = each, note = cut_note(attr(life, "notes")))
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
    population <- table_populations(life)$each[[1L]]
    c(population, list(causes = as_utf8(as.character(table$causes)), deaths = c(table$values)))
  }, tables$rows, tables$labels)
  list(keys = tables$keys, each = each, causes = unique(columns$cause))
}

is_model_population <- function(population) !is.null(population[["spec"]])

first_age <- function(population) {
  (population[["limits"]] %||% population$spec[["first_class"]] %||% 0)[1L]
}

#' Why a population cannot be measured from some ages on, or `""` if it can
#' @param population One of `as_populations()$each`.
#' @param age Numeric vector.
#' @noRd
why_unmeasured <- function(population, age) {
  if (is.character(population)) {
    return(population)
  }
  first <- first_age(population)
  if (is_model_population(population)) {
    early <- min(age) < first && model_fact(population$spec, "starts_at_first_age")
    return(if (early) sprintf("Its law starts at age %s, so give `age = %1$s`.", first) else "")
  }
  lacking <- setdiff(age, population$limits)
  if (!length(lacking)) {
    ""
  } else if (lacking[1L] < first) {
    sprintf("It starts at age %s, so give `age = %1$s` or more.", first)
  } else {
    paste0(
      "None of its classes starts at age ", lacking[1L], ". The last before that starts at ",
      max(population$limits[population$limits < lacking[1L]]), "."
    )
  }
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

warn_if_extrapolated <- function(populations, age) {
  first <- max(vapply(populations, first_age, 1))
  if (min(age) < first) {
    warn_mortmix(
      "The fit has seen no ages below ", first, ", so its measures at age ", min(age),
      " rest on the model alone. Give `age = ", first, "` to stay within the data."
    )
  }
}

# A sentence on the tables in which many of those alive at `age` reach the open class, or NULL.
open_class_note <- function(populations, age) {
  tables <- Filter(function(one) length(one[["qx"]]), populations)
  reaching <- vapply(tables, function(table) {
    prod(1 - table$qx[table$limits[seq_along(table$qx)] >= age & is.finite(table$limits[-1L])])
  }, 1)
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
