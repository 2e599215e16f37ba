#' The posterior of a fit by cause
#'
#' `summary()` describes every variable, and `print()` shows the posterior means by
#' cause. Its column `share` is the cause's share of the table's deaths, and
#' `premature` its share of their premature part, from `share` times `alpha`.
#'
#' R-hat and the effective sizes are the rank-normalised ones of Vehtari and others
#' (2021), as in the package posterior, which is not needed for them. If you have it,
#' `posterior::as_draws_df()` and its siblings take a fit.
#'
#' @param object,x A fit from [fit_causes()].
#' @param level Number between 0 and 1, the mass of the intervals.
#' @param digits Whole number of decimals to print.
#' @param row.names,optional Not used.
#' @param ... For the draws of a fit of several tables, values of the keys that pick
#'   one, such as `year = 2000`. Otherwise it must be empty.
#' @return `summary()`: a data frame with a row for each table and variable. It has
#'   the keys; `variable`, such as `"alpha[2]"`, and its parts `term` and `cause`
#'   (`NA` for a shared term); `mean` and `sd`; `hpd_low` and `hpd_high`, the
#'   shortest interval with the mass `level`; `rhat`, `ess_bulk` and `ess_tail`; and
#'   the flag `at_limit` for a posterior that is piled against a limit of its prior.
#'
#'   `coef()`: the posterior means of one table, as a named vector.
#'
#'   `as.data.frame()`: the draws of one table, with a column for each variable, and
#'   `.chain`, `.iteration` and `.draw`.
#' @references Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).
#'   Rank-normalization, folding, and localization: an improved R-hat for assessing
#'   convergence of MCMC. Bayesian Analysis 16, 667-718.
#' @seealso [fit_causes()] for an example.
#' @export
summary.mortmix_causes <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  level <- check_level(level)
  rows <- lapply(seq_along(object$tables), function(i) {
    table <- object$tables[[i]]
    statistics <- table$statistics
    new_data_frame(c(
      lapply(object$keys, function(key) rep(key[i], length(statistics$mean))),
      cause_variables(table$causes)[c("variable", "term", "cause")],
      statistics[c("mean", "sd")], highest_density(table$draws, level),
      statistics[c("rhat", "ess_bulk", "ess_tail")], list(at_limit = !is.na(piled_limits(table)))
    ))
  })
  do.call(rbind, rows)
}

# Names that a key cannot have.
cause_results <- c(
  "age", "dx", "variable", "term", "cause", "mean", "sd", "hpd_low", "hpd_high", "rhat",
  "ess_bulk", "ess_tail", "at_limit"
)

#' The moments and diagnostics of each variable
#' @param draws A numeric array, iteration by chain by variable.
#' @noRd
draw_statistics <- function(draws) {
  size <- as.double(dim(draws))
  found <- run_threaded(rs_diagnose_chains, list(draws, size[1L], size[2L]), size[3L], "Checking")
  dim(draws) <- c(size[1L] * size[2L], size[3L])
  c(
    list(mean = colMeans(draws), sd = apply(draws, 2L, stats::sd)),
    matrix_columns(by_rows(replace(found, is.nan(found), NA), c("rhat", "ess_bulk", "ess_tail")))
  )
}

# `draws` is as in `draw_statistics()`.
highest_density <- function(draws, level) {
  ends <- core(rs_highest_density(draws, prod(dim(draws)[1:2]), level))
  matrix_columns(by_rows(ends, c("hpd_low", "hpd_high")))
}

# For each variable the limit that it is piled against, or NA. The mean of a half normal is 1.32
# standard deviations from its edge, and that of a uniform 1.73.
piled_limits <- function(table) {
  terms <- cause_variables(table$causes)$term
  limit <- function(side) vapply(table$priors[terms], `[[`, 1, side, USE.NAMES = FALSE)
  lower <- limit("lower")
  # A weight or a spread near 0 is a finding, and not the prior's doing.
  lower[lower == 0 & !grepl("^(mu|gamma)_", terms)] <- -Inf
  mean <- table$statistics$mean
  nearest <- ifelse(mean - lower < limit("upper") - mean, lower, limit("upper"))
  ifelse(abs(mean - nearest) < 1.5 * table$statistics$sd, nearest, NA)
}

#' What is wrong with a fit, with a sentence or two for each kind of fault
#' @param fit A `mortmix_causes`.
#' @noRd
cause_problems <- function(fit) {
  tables <- fit$tables
  divergences <- vapply(tables, function(table) sum(table$divergences), 1)
  mixing <- vapply(tables, worst_mixing, c(rhat = 1, ess = 1))
  poor <- !(mixing["rhat", ] < 1.01 & mixing["ess", ] >= 400) %in% TRUE
  piled <- lapply(tables, function(table) {
    limits <- piled_limits(table)
    paste0(dimnames(table$draws)[[3L]], " at ", limits)[!is.na(limits)]
  })
  # Shared terms come first, as they move every cause.
  named <- unique(unlist(piled))
  named <- named[order(grepl("[", named, fixed = TRUE))]
  c(
    if (any(divergences > 0)) {
      paste0(
        "Transitions diverged", in_tables(fit, divergences > 0), ", ", big_number(sum(divergences)),
        " in all, so part of the posterior may be missed. ",
        "Raise `target_accept`."
      )
    },
    if (any(poor)) {
      paste0(
        "The chains mix poorly", in_tables(fit, poor), ": R-hat reaches ",
        sprintf("%.3f", max(mixing["rhat", ])), ", and the effective size falls to ",
        big_number(min(mixing["ess", ])), ". ",
        if (any(has_rival_modes(fit) & poor)) {
          "The posterior has several modes: see plot(type = \"trace\"), and choose with `priors`."
        } else {
          "Raise `draws`, or narrow the `priors`."
        }
      )
    },
    if (any(lengths(piled) > 0L)) {
      paste0(
        "The posterior is piled against a prior's limit", in_tables(fit, lengths(piled) > 0L), ": ",
        enumerate(named, most = 12L), ". There the limit decides, not the data; ",
        "see `at_limit` in `summary()`, and `cause_priors()`."
      )
    }
  )
}

# Names the tables for which `found` is TRUE, if there are several.
in_tables <- function(fit, found) {
  if (length(found) > 1L) {
    names <- paste0("(", table_labels(fit, which(found)), ")")
    paste0(" in ", sum(found), " of ", length(found), " tables, ", enumerate(names, most = 3L))
  }
}

has_rival_modes <- function(fit) lengths(lapply(fit$tables, `[[`, "mode_shares")) > 1L

worst_mixing <- function(table) {
  statistics <- table$statistics
  c(rhat = max(statistics$rhat), ess = min(statistics$ess_bulk, statistics$ess_tail))
}

#' The positions of the tables whose keys have some values
#' @param fit A `mortmix_causes`.
#' @param wanted A list of values by key.
#' @noRd
matching_tables <- function(fit, wanted) {
  if (length(wanted) && !length(fit$keys)) stop_mortmix("This fit has one table, and no keys.")
  matching_rows(list(keys = fit$keys, status = fit$tables), wanted)
}

one_cause_table <- function(fit, wanted) {
  found <- matching_tables(fit, wanted)
  if (length(found) != 1L) {
    stop_mortmix(
      length(found), " tables match, and one is needed. Give values of ",
      enumerate(names(fit$keys), "`"), "."
    )
  }
  fit$tables[[found]]
}

#' @rdname summary.mortmix_causes
#' @export
coef.mortmix_causes <- function(object, ...) table_means(one_cause_table(object, list(...)))

table_means <- function(table) stats::setNames(table$statistics$mean, dimnames(table$draws)[[3L]])

# The posterior means as two-part mixtures, with a row for each cause.
cause_mixtures <- function(table) {
  means <- split(table$statistics$mean, cause_variables(table$causes)$term)
  do.call(cbind, means[c(own_terms, shared_terms[3:5])])
}

#' @rdname summary.mortmix_causes
#' @export
as.data.frame.mortmix_causes <- function(x, row.names = NULL, optional = FALSE, ...) {
  # `data.frame()` passes `stringsAsFactors` to every method.
  wanted <- list(...)
  wanted$stringsAsFactors <- NULL
  draws <- one_cause_table(x, wanted)$draws
  flat <- matrix(draws, ncol = dim(draws)[3L], dimnames = list(NULL, dimnames(draws)[[3L]]))
  new_data_frame(c(matrix_columns(flat), list(
    .chain = rep(seq_len(x$chains), each = x$draws), .iteration = rep(seq_len(x$draws), x$chains),
    .draw = seq_len(nrow(flat))
  )))
}

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws
as_draws.mortmix_causes <- function(x, ...) as_draws_array.mortmix_causes(x, ...)

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws_array
as_draws_array.mortmix_causes <- function(x, ...) {
  posterior::as_draws_array(one_cause_table(x, list(...))$draws)
}

#' @rdname summary.mortmix_causes
#' @exportS3Method posterior::as_draws_df
as_draws_df.mortmix_causes <- function(x, ...) {
  posterior::as_draws_df(as_draws_array.mortmix_causes(x, ...))
}

cause_heading <- function(fit) {
  table <- fit$tables[[1L]]
  several <- length(fit$tables) > 1L
  limits <- table$limits
  ages <- if (is.finite(max(limits))) paste("under", max(limits)) else paste0(rev(limits)[2L], "+")
  c(
    paste0(
      "Hierarchical model by cause",
      if (several) {
        paste0(": ", length(fit$tables), " tables")
      } else {
        paste0(
          if (length(fit$keys)) paste0(" (", table_labels(fit, 1L), ")"), ": ",
          length(table$causes), if (length(table$causes) == 1L) " cause, " else " causes, ",
          length(limits) - 1L, " age classes, ", limits[1L], " to ", ages
        )
      }
    ),
    paste0(
      if (is.null(table$points)) "Class probabilities" else "Deaths at points",
      if (!several && !is.na(table$n_deaths)) paste(" for", big_number(table$n_deaths), "deaths"),
      "; ", fit$chains, if (fit$chains == 1L) " chain of " else " chains of ",
      big_number(fit$draws), " draws"
    )
  )
}

cause_remarks <- function(fit) {
  table <- fit$tables[[1L]]
  sets <- list("men's" = cause_priors("male"), "women's" = cause_priors("female"))
  used <- vapply(sets, function(set) {
    any(vapply(fit$tables, function(table) identical(table$priors, set), NA))
  }, NA)
  c(
    if (is.na(table$n_deaths)) {
      paste(
        "With no `n_deaths`, the life table's `dx` count as deaths, as in Pastrello's thesis. The",
        "intervals are those of its radix, not of the real population."
      )
    },
    if (any(used)) paste0("The priors are the published ", enumerate(names(sets)[used]), "."),
    if (is.null(table$points) && table$limits[1L] > 0) {
      paste0("The fit is conditional on reaching age ", table$limits[1L], ".")
    },
    if (any(has_rival_modes(fit))) {
      paste0(
        "The posterior has several modes", in_tables(fit, has_rival_modes(fit)),
        ", so a mean may lie between them. See plot(type = \"posterior\")."
      )
    },
    cause_problems(fit)
  )
}

#' @rdname summary.mortmix_causes
#' @export
print.mortmix_causes <- function(x, digits = 3L, ...) {
  digits <- check_count(digits, "digits", most = 15L)
  say(cause_heading(x))
  shared <- t(vapply(x$tables, function(table) {
    c(table_means(table)[shared_terms], worst_mixing(table))
  }, numeric(7L)))
  shared[, "ess"] <- round(shared[, "ess"])
  colnames(shared)[6:7] <- c("max_rhat", "min_ess")
  show <- function(keys, values) {
    cat("\n")
    print(new_data_frame(c(keys, matrix_columns(round(values, digits)))), row.names = FALSE)
  }
  if (length(x$tables) == 1L) {
    table <- x$tables[[1L]]
    own <- cause_mixtures(table)[, own_terms, drop = FALSE]
    share <- proportions(colSums(table$counts))
    premature <- proportions(share * own[, "alpha"])
    show(list(cause = table$causes), cbind(share, premature, own))
  }
  show(if (length(x$tables) > 1L) x$keys, shared)
  print_remarks(cause_remarks(x))
  invisible(x)
}
