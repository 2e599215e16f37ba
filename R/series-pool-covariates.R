# The columns that describe the areas, and their use as covariates. They are documented in ?pooling.

#' The columns that have one value in each table, and are neither keys nor data of its classes
#' @param x A data frame.
#' @param keys Character, the names of the keys.
#' @param sorted A list from `sort_rows()`.
#' @return A data frame with a row for each table.
#' @noRd
constant_columns <- function(x, keys, sorted) {
  last <- sorted$rows[sorted$ends]
  own_last <- last[run_numbers(sorted$ends)]
  is_constant <- function(column) {
    ids <- if (is.atomic(column) && length(column) == nrow(x)) key_ids(list(column))
    !is.null(ids) && all(ids[sorted$rows] == ids[own_last])
  }
  of_classes <- frame_names(x)$found %in% c(row_fields(), "open")
  others <- !of_classes & !names(x) %in% c(keys, "", NA) & !duplicated(names(x))
  # `tapply()` and `scale()` give arrays of one column.
  take_rows(Filter(is_constant, lapply(unclass(x)[others], without_dim)), last)
}

without_dim <- function(column) if (is.array(column)) c(unname(column)) else column

# A frame from `stored_frame()` with those `columns` again. It has its own record of the sex.
with_area_columns <- function(frame, columns, tables) {
  names <- as.character(names(columns))
  lacking <- columns[!names %in% names(frame) & standard_names(names) != "sex"]
  new_data_frame(c(frame, take_rows(lacking, run_numbers(tables$ends))))
}

# A formula holds the variables of the function that made it, and they would be saved with a series.
# It needs them only if it calls a function that is defined there.
without_local_variables <- function(formula) {
  called <- unique(all.names(formula))
  found_in <- function(place) mget(called, place, "function", list(NULL), inherits = TRUE)
  own <- environment(formula) %||% globalenv()
  if (identical(found_in(own), found_in(globalenv()))) environment(formula) <- globalenv()
  formula
}

# Each round inverts a matrix with 14 rows for each column of the design.
most_covariate_columns <- 60L

#' Each term of `covariates`, as a factor or as numbers with a value for each table
#' @param covariates As in `fit_series()`.
#' @param set A list from `table_set()`.
#' @noRd
covariate_terms <- function(covariates, set) {
  is_formula <- inherits(covariates, "formula") && length(covariates) == 2L
  if (!is_formula || !length(all.vars(covariates)) || "." %in% all.vars(covariates)) {
    stop_mortmix(
      "`covariates` must be a formula that names columns and has no left side, such as ",
      "`~ deprivation + urban`."
    )
  }
  columns <- c(set$keys, set$columns)
  unknown <- setdiff(all.vars(covariates), names(columns))
  if (length(unknown)) {
    stop_mortmix(
      "`covariates` names `", unknown[1L], "`, which is not a column with the same value at all ",
      "ages of an area. Such columns are ", enumerate(names(columns), "`", most = 12L), "."
    )
  }
  terms <- stats::terms(covariates)
  labels <- attr(terms, "term.labels")
  if (!length(labels) || any(attr(terms, "order") > 1L) || length(attr(terms, "offset")) ||
        !attr(terms, "intercept")) {
    stop_mortmix(
      "`covariates` takes terms that are joined by `+`. For an interaction, add `I(a * b)` of ",
      "numbers, or `interaction(a, b)` of categories."
    )
  }
  # Codes that all have labels are categories.
  columns <- lapply(columns[all.vars(covariates)], function(column) {
    if (inherits(column, "integer64")) column <- plain_key(column)
    as_labels(column, function(labels, codes) anyNA(labels[!is.na(codes)]) & is.numeric(codes))
  })
  unlist(recursive = FALSE, lapply(labels, function(label) {
    refuse <- function(error) {
      stop_mortmix("The covariate `", label, "` cannot be computed: ", conditionMessage(error))
    }
    values <- tryCatch(eval(str2lang(label), columns, environment(covariates)), error = refuse)
    checked_term(values, gsub("`", "", label, fixed = TRUE), set$keys)
  }))
}

# A named list of one term, or of one for each column of a matrix such as `poly()` gives.
checked_term <- function(values, label, keys) {
  if (!is.atomic(values) || NROW(values) != nrow(keys)) {
    stop_mortmix("The covariate `", label, "` must have one value for each area.")
  }
  # `read.csv()` leaves an empty cell of text blank.
  lacking <- which(if (is.numeric(values)) !is.finite(values) else is.na(values) | values %in% "")
  if (length(lacking)) {
    stop_mortmix(
      "The covariate `", label, "` is missing or infinite for an area",
      bracketed_labels(keys, (lacking[1L] - 1L) %% nrow(keys) + 1L), ". Give it a value, or leave ",
      "that area out."
    )
  }
  if (is.character(values) && any(grepl("^ *-?[0-9]*[.,][0-9]+ *$", values, useBytes = TRUE))) {
    stop_mortmix(
      "The covariate `", label, "` has decimal numbers as text, and each would be a category. ",
      "Make it numeric, or write `factor(", label, ")`."
    )
  }
  if (!is.numeric(values)) {
    levels <- group_rows(list(level = values), length(values))
    return(stats::setNames(list(factor(levels$group, labels = key_text(levels$keys$level))), label))
  }
  values <- as.matrix(values)
  colnames(values) <- paste0(label, if (ncol(values) > 1L) seq_len(ncol(values)))
  matrix_columns(values)
}

#' The covariates of each pool, as Rust takes them
#' @inheritParams covariate_terms
#' @param pools A list from `group_rows()`.
#' @return For each pool a list from `pool_design()`, which is empty without covariates.
#' @noRd
pool_designs <- function(covariates, set, pools) {
  if (is.null(covariates)) {
    return(rep(list(list()), length(pools$first)))
  }
  terms <- covariate_terms(covariates, set)
  sizes <- pmax(vapply(terms, nlevels, 1L), 1L)
  if (sum(sizes) > most_covariate_columns) {
    stop_mortmix(
      "`covariates` has ", big_number(sum(sizes)), " numbers and categories, and at most ",
      most_covariate_columns, " are allowed. `", names(which.max(sizes)), "` has ",
      big_number(max(sizes)), " of them. Join categories, or give numbers as a numeric column."
    )
  }
  varies <- vapply(terms, function(values) any(values != values[pools$first][pools$group]), NA)
  if (!all(varies)) {
    warn_mortmix(
      "The covariate `", names(terms)[!varies][1L], "` is ignored, as the areas of a pool do not ",
      "differ in it."
    )
  }
  lapply(with_rows(pools)$rows, function(rows) pool_design(lapply(terms[varies], `[`, rows)))
}

#' One pool's design, and the contrasts whose effects are reported
#' @param terms A list as from `covariate_terms()`.
#' @return A list of each column's term in `terms`, the design's `values` by row, the pairs of rows
#'   in `contrasts`, and by how many `units` of its covariate each pair differs.
#' @noRd
pool_design <- function(terms) {
  if (!length(terms)) {
    return(list())
  }
  parts <- Map(term_design, terms, names(terms))
  values <- do.call(cbind, lapply(parts, `[[`, "values"))
  term <- rep(seq_along(parts), vapply(parts, function(part) ncol(part$values), 1L))
  # The other terms stay at their means.
  at <- function(own, j) replace(colMeans(values), term == j, own)
  contrasts <- lapply(seq_along(parts), function(j) {
    apply(parts[[j]]$to, 1L, function(to) c(at(parts[[j]]$from, j), at(to, j)))
  })
  list(
    terms = as.double(term), values = c(t(values)), contrasts = unname(unlist(contrasts)),
    units = unlist(unname(lapply(parts, `[[`, "units")))
  )
}

# Numbers are standardised. Every category has a column, so that the first one is not special. An
# effect that the pool cannot show has `NA` for its units.
term_design <- function(values, label) {
  if (!is.factor(values)) {
    varies <- any(values != values[1L])
    sd <- if (varies) stats::sd(values) else NA
    scores <- if (varies) (values - mean(values)) / sd else 0 * values
    names(sd) <- label
    return(list(values = cbind(scores), from = -0.5, to = cbind(0.5), units = sd))
  }
  rows <- diag(nlevels(values))
  present <- tabulate(values, nlevels(values)) > 0L
  units <- stats::setNames(ifelse(present & present[1L], 1, NA), paste0(label, "_", levels(values)))
  list(
    values = rows[as.integer(values), , drop = FALSE], from = rows[1L, ],
    to = rows[-1L, , drop = FALSE], units = units[-1L]
  )
}

# The effects of a pool's covariates on life expectancy, with 95% intervals: a row for each.
covariate_effects <- function(found, design) {
  half_width <- stats::qnorm(0.975) * found$effect_se
  offsets <- cbind(effect = 0, lower = -half_width, upper = half_width)
  effects <- (found$effect + offsets) / design$units
  rownames(effects) <- names(design$units)
  effects
}

# The columns of `summary()` for those effects, from the `pools` of a series.
effect_columns <- function(pools) {
  labels <- unique(unlist(lapply(pools, function(one) rownames(one[["effects"]]))))
  names <- paste0("effect_", rep(labels, each = 3L), c("", "_lower", "_upper"))
  of_pool <- function(one) if (is.null(one)) rep(NA_real_, length(names)) else t(one$effects)
  if (length(labels)) matrix_columns(by_rows(unlist(lapply(pools, of_pool)), names))
}
