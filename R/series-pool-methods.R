# What a pooled series says of its pools and of its data. The methods are documented in ?pooling.

#' @rdname pooling
#' @export
fitted.mortmix_pooled <- function(object, ...) {
  check_dots_empty(...)
  stats::setNames(lapply(object$pooling$areas, `[[`, "expected_deaths"), table_labels(object$keys))
}

#' @rdname pooling
#' @export
residuals.mortmix_pooled <- function(object, ...) {
  counts <- object$pooling$counts
  less <- function(expected, rows) if (!is.null(expected)) counts$deaths[rows] - expected
  Map(less, stats::fitted(object, ...), run_rows(counts$ends))
}

# As `fitted_deaths()`, for the real deaths and the pooled ones. A cell with no exposure has none,
# and a suppressed one is left out of both.
pooled_deaths <- function(series) {
  counts <- series$pooling$counts
  rows <- pooled_rows(series)
  each <- Map(series$pooling$areas[rows], run_rows(counts$ends)[rows], f = function(area, own) {
    known <- counts$exposure[own] > 0 & !is.na(counts$deaths[own])
    observed <- ifelse(known, counts$deaths[own], 0)
    fitted <- known * area$expected_deaths
    list(
      limits = area$limits, n_deaths = sum(observed), observed = observed, fitted = fitted,
      deviance = poisson_deviance(observed, fitted)
    )
  })
  list(keys = series$keys, rows = rows, each = each)
}

#' @rdname pooling
#' @export
summary.mortmix_pooled <- function(object, ...) {
  check_dots_empty(...)
  pooling <- object$pooling
  estimates <- object$estimates
  term <- first_expectancy(object)
  each <- function(values, of) {
    vapply(split(values, pooling$group), USE.NAMES = FALSE, FUN.VALUE = 1, function(own) {
      if (all(is.na(own))) NA_real_ else of(own[!is.na(own)])
    })
  }
  of_pool <- function(of) vapply(pooling$pools, function(one) if (is.null(one)) NA else of(one), 1)
  expectancy <- list(
    pool_expectancies(object, term), of_pool(function(one) one$spread),
    each(estimates[[term]], min), each(estimates[[term]], max)
  )
  width <- estimates[[paste0(term, "_upper")]] - estimates[[paste0(term, "_lower")]]
  keyed_frame(pooling$keys, seq_along(pooling$pools), c(
    list(
      areas = tabulate(pooling$group), failed = each(estimates$status != "ok", sum),
      deaths = each(estimates$n_deaths, sum)
    ),
    stats::setNames(expectancy, paste0(term, c("", "_sd", "_min", "_max"))),
    list(median_width = each(width, stats::median)),
    # Release 1.1.0 did not keep these.
    if (!is.null(pooling[["columns"]])) {
      converged <- of_pool(function(one) one$converged) == 1
      list(outliers = each(estimates$outlier, sum), converged = converged)
    },
    effect_columns(pooling$pools)
  ))
}

#' @export
print.mortmix_pooled <- function(x, ...) {
  warn_of_dots(...)
  counted <- function(count, noun) paste0(big_number(count), " ", noun, if (count != 1L) "s")
  overview <- summary(x)
  term <- first_expectancy(x)
  say(paste0(
    model_title(x$settings), " on rates pooled over ", x$pool, ": ",
    counted(length(x$status), "table"), " in ", counted(nrow(overview), "pool"),
    if (x$pooling$outside) ", with an outside standard"
  ))
  cat("\n")
  if (all(overview$failed == 0)) overview$failed <- NULL
  expectancies <- paste0(term, c("", "_sd", "_min", "_max"))
  shown <- c(names(x$pooling$keys), "areas", "failed", "deaths", expectancies, "median_width")
  print(utils::head(overview[names(overview) %in% shown], 20L), digits = 3L, row.names = FALSE)
  print_effects(x$pooling, term)
  print_remarks(c(
    if (nrow(overview) > 20L) "summary() has all the pools.",
    series_problems(x),
    data_remarks(x),
    cut_note_of(x),
    sex_codes_note(x),
    sharing_remarks(x),
    if (!x$pooling$outside && !isTRUE(x[["partial"]]) && any(overview$areas == 1L)) {
      "Some pools have one area, which is only smoothed. Give a `standard` for it to borrow from."
    },
    if (term != "e0") paste0("The data start after birth, so `e0` is NA: use `", term, "`."),
    paste0(
      "`", term, "_sd` is the standard deviation of the areas' true `", term, "`, without ",
      "exceptional areas."
    ),
    paste0(
      "as.data.frame() has each area's `", term, "`, with its 95% interval from `", term,
      "_lower` to `", term, "_upper`. plot() ranks the areas, and life_table() gives their rates."
    )
  ))
  invisible(x)
}

print_effects <- function(pooling, term) {
  effects <- lapply(pooling$pools, `[[`, "effects")
  rows <- rep(seq_along(effects), lengths(effects) / 3L)
  if (length(rows)) {
    effects <- do.call(rbind, effects)
    cat("\n")
    say(paste0(
      "Effects on ", term, " in years, for one unit or against the first category, with 95% ",
      "intervals:"
    ))
    columns <- c(list(covariate = rownames(effects)), matrix_columns(effects))
    frame <- new_data_frame(c(take_rows(pooling$keys, rows), columns))
    print(utils::head(frame, 20L), digits = 3L, row.names = FALSE)
    if (length(rows) > 20L) say("summary() has all the effects.")
  }
}

convergence_note <- function(series) {
  stuck <- which(vapply(series$pooling$pools, function(one) isFALSE(one[["converged"]]), NA))
  if (length(stuck)) {
    paste0(
      "The estimates of ", length(stuck), " of ", length(series$pooling$pools), " pools",
      bracketed_labels(series$pooling$keys, stuck[1L]), " did not converge; see `converged` in ",
      "`summary()`. Check the deaths and exposures of the outliers, or use fewer covariates."
    )
  }
}

outlier_note <- function(series) {
  outliers <- which(vapply(series$pooling$areas, function(one) isTRUE(one[["outlier"]]), NA))
  if (length(outliers)) {
    paste0(
      "Far too few or too many deaths for the pool, in all or at some ages (`outlier`): ",
      enumerate(table_labels(series$keys, outliers), "\"", most = 10L),
      ". Such an area keeps its difference, so check its deaths and exposures."
    )
  }
}

# Notes on faults and gaps in the counts.
data_remarks <- function(series) {
  pooled <- pooled_rows(series)
  counts <- take_tables(series$pooling$counts, pooled)
  unexposed <- which(counts$exposure == 0 & counts$deaths > 0)
  first_ages <- counts$age[c(0, counts$ends[-length(pooled)]) + 1]
  late <- which(first_ages > stats::ave(first_ages, series$pooling$group[pooled], FUN = min))
  last <- max(counts$age)
  end <- max(unlist(lapply(series$pooling$areas, `[[`, "limits")))
  hidden <- sum(is_suppressed(counts))
  c(
    convergence_note(series),
    outlier_note(series),
    if (hidden) {
      paste0(
        "The deaths of ", big_number(hidden), " of ", big_number(length(counts$age)), " cells are ",
        "suppressed. They count for the rates, but not for the totals of deaths."
      )
    },
    if (length(unexposed)) {
      first <- pooled[findInterval(unexposed[1L] - 1, counts$ends) + 1L]
      paste0(
        "Deaths in cells with no exposure (", big_number(sum(counts$deaths[unexposed])),
        " in all) do not count for their areas. The first such cell is at age ",
        counts$age[unexposed[1L]], bracketed_labels(series$keys, first), "."
      )
    },
    if (length(late)) {
      paste0(
        length(late), " of ", length(pooled), " tables start later than their pool, and borrow ",
        "all their younger rates. The first", bracketed_labels(series$keys, pooled[late[1L]]),
        " starts at age ", first_ages[late[1L]], ". If nobody died before that, add those rows."
      )
    },
    if (last < 80 || end < 100) {
      paste0(
        "The last class of the data starts at age ", last, ". The rates beyond it are ",
        "extrapolated, so life expectancy is less sure than its intervals say."
      )
    }
  )
}
