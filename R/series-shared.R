# Parameters that the tables of a series have in common. They are documented with fit_series().

premature_shape <- c("mu_m", "sigma_m", "gamma_m")

# Losses of log-likelihood, per 100,000 deaths and in all, above which a table does not suit the
# shared values. The second keeps chance from flagging a small population.
unsuited_cost <- c(per_radix = 1000, total = 10)

#' Check `shared` and `shared_by` against the tables
#' @inheritParams fit_tables
#' @return `NULL` if nothing is shared. Else a list of the `terms`, the keys `by` which they are
#'   shared, each table's `group`, the groups' `keys`, and, if the values are not to be estimated,
#'   the matrix `given` with a column for each group.
#' @noRd
sharing_plan <- function(shared, shared_by, set, settings) {
  is_given <- inherits(shared, "mortmix_series") || is.numeric(shared)
  if (!is.null(shared_by) && (is_given || is.null(shared) || isFALSE(shared))) {
    stop_mortmix("`shared_by` needs `shared = TRUE`, or the names of the parameters to share.")
  }
  if (is.null(shared) || isFALSE(shared)) {
    return(NULL)
  }
  held <- if (is_given) held_values(shared, settings, set$keys)
  by <- attr(held, "by") %||%
    find_columns(set$keys, shared_by, "shared_by", "which is neither in `by` nor the `time`")
  groups <- c(group_rows(set$keys[by]), list(by = by))
  if (!is_given) {
    return(c(groups, list(terms = shared_terms_of(shared, settings))))
  }
  terms <- rownames(held)[!is.na(held[, 1L])]
  c(groups, list(terms = terms, given = held[, groups$first, drop = FALSE]))
}

shared_terms_of <- function(shared, settings) {
  known <- model_parameters(settings)$name
  listed <- paste0("The model's parameters are ", enumerate(known, "`", most = 20L), ".")
  if (isTRUE(shared)) {
    if (!"mu_m" %in% known) {
      stop_mortmix("This model has no premature shape: name what `shared` is to hold. ", listed)
    }
    return(c(premature_shape, "gamma_M"))
  }
  if (!is.character(shared) || !length(shared) || anyNA(shared)) {
    stop_mortmix(
      "`shared` must be TRUE, FALSE, names of parameters, named values, an earlier series or ",
      "\"world\", not ", describe(shared), "."
    )
  }
  unknown <- setdiff(shared, known)
  if (length(unknown)) {
    stop_mortmix(
      "`shared` has the unknown name ", enumerate(unknown, "`"), ". ", listed,
      " For the world standard, give \"world\" alone."
    )
  }
  intersect(known, shared)
}

# With the shape held, the weight and the adult mean need a wider range, as for Russian men.
widen_bounds <- function(settings) {
  parameters <- model_parameters(settings)
  if ("mu_m" %in% parameters$name) {
    wider <- pmax(unname(c(alpha = 0.99, mu_M = 100)[parameters$name]), parameters$upper)
    own <- settings[["upper"]] %||% wider
    settings$upper <- ifelse(is.na(own), wider, own)
  }
  settings
}

#' Put what Rust found into a series
#' @param series A `mortmix_series`, still without its estimates.
#' @param sharing A list from `sharing_plan()`.
#' @param parts,batches Lists of what each job returned, and of its tables.
#' @param costs Numeric, what sharing costs each table.
#' @noRd
record_sharing <- function(series, sharing, parts, batches, costs) {
  groups <- unlist(lapply(batches, function(rows) unique(sharing$group[rows])))
  at <- match(seq_along(sharing$first), groups)
  values <- do.call(cbind, lapply(parts, `[[`, "shared"))[, at, drop = FALSE]
  values[is.nan(values)] <- NA
  converged <- unlist(lapply(parts, `[[`, "converged"))[at]
  series$shared <- list(
    terms = sharing$terms, by = sharing$by,
    values = keyed_frame(
      sharing$keys, seq_along(at), matrix_columns(t(values[sharing$terms, , drop = FALSE]))
    ),
    estimated = is.null(sharing$given),
    converged = replace(converged, is.na(values[sharing$terms[1L], ]), NA),
    group = sharing$group, costs = costs
  )
  # A table holds the shared value, or the model's own for a parameter that it cannot see.
  held <- t(field_matrix(result_fields(series, "lower")$lower, rownames(values)))
  held[!rownames(values) %in% sharing$terms, ] <- NA
  series$settings$held <- as.double(held)
  series
}

# What `record_sharing()` would record of the world standard.
standard_sharing <- function(series) {
  terms <- intersect(model_parameters(series$settings)$name, names(world_shape))
  list(
    terms = terms, by = character(), values = new_data_frame(as.list(world_shape[terms])),
    estimated = FALSE, converged = TRUE, group = rep(1L, length(series$status))
  )
}

# `estimates` is the matrix of the parameters.
sharing_columns <- function(series, estimates, n_deaths) {
  costs <- series[["shared"]]$costs
  if (!is.null(costs)) {
    per_radix <- costs * 1e5 / deaths_or_radix(n_deaths)
    unsuited <- per_radix > unsuited_cost[["per_radix"]] & costs > unsuited_cost[["total"]]
    if ("mu_m" %in% colnames(estimates)) {
      unsuited <- unsuited | estimates[, "mu_m"] >= estimates[, "mu_M"]
    }
    list(sharing_cost = costs, unsuited = unsuited)
  }
}

# Means or standard deviations two years apart put a share off by about a sixth.
comparable_years <- 2

lie_at_different_ages <- function(mean, sd) {
  spread <- function(values) if (sum(!is.na(values)) > 1L) diff(range(values, na.rm = TRUE)) else 0
  max(spread(mean), spread(sd)) > comparable_years
}

#' A sentence if the shape that was estimated is not one of premature mortality, else `NULL`
#' @param series A `mortmix_series`.
#' @noRd
misleading_shape_note <- function(series) {
  shared <- series[["shared"]]
  if (!isTRUE(shared$estimated) || !all(premature_shape %in% shared$terms) ||
        !has_standard(series$settings, series$by)) {
    return(NULL)
  }
  estimates <- series$estimates
  youngest <- min(estimates$mode_premature, Inf, na.rm = TRUE)
  groups <- split(estimates[c("share_premature", "risk_15_60")], shared$group)
  reversed <- max(vapply(groups, reversed_pairs, 1))
  # Sets of rich countries have under 0.1 of their pairs reversed; Hungary alone has 0.26.
  fault <- if (youngest < 15) {
    paste0("lies in childhood, with its mode at age ", round(youngest))
  } else if (reversed > 0.15) {
    paste0(
      "runs against the observed risks: in ", round(100 * reversed), "% of the pairs of tables, ",
      "the one with a clearly higher `risk_15_60` has the lower share"
    )
  }
  if (length(fault)) {
    paste0("The shared premature component ", fault, ". Compare with `shared = \"world\"` instead.")
  }
}

# Of the pairs of tables whose risks differ by a quarter or more, the part in which the shares are
# in the other order. At most 200 tables, evenly spread over the risks, stand for all.
reversed_pairs <- function(tables) {
  tables <- stats::na.omit(tables)
  kept <- unique(round(seq(1, nrow(tables), length.out = min(nrow(tables), 200L))))
  tables <- tables[order(tables$risk_15_60)[kept], ]
  is_clear <- outer(tables$risk_15_60, 1.25 * tables$risk_15_60, ">")
  is_reversed <- outer(tables$share_premature, tables$share_premature, "<")
  sum(is_reversed & is_clear) / max(sum(is_clear), 1)
}

print_shared <- function(series) {
  shared <- series[["shared"]]
  if (!is.null(shared)) {
    held_at <- if (under_standard(series)) "the world standard" else "given values"
    say(paste0(
      if (shared$estimated) "Shared" else paste("Held at", held_at),
      if (length(shared$by)) paste(" within each", enumerate(shared$by)), ":"
    ))
    print(utils::head(shared$values, 20L), digits = 4L, row.names = FALSE)
    cat("\n")
  }
}

sharing_remarks <- function(series) {
  estimates <- series$estimates
  shared <- series[["shared"]]
  unsuited <- which(estimates[["unsuited"]] %||% FALSE)
  c(
    if (lie_at_different_ages(estimates[["mu_m"]], estimates[["sigma_m"]])) {
      paste(
        "The premature components lie at different ages, so their shares are not comparable",
        if (all(premature_shape %in% shared$terms)) {
          "between the groups of `shared_by`."
        } else {
          "between tables. Give them one shape with `shared = \"world\"` or `shared = TRUE`."
        }
      )
    },
    if (under_standard(series)) {
      c(
        if (!is.null(estimates[["e0_observed"]])) {
          paste(
            "The range of e0 is that of the life tables. Quote `e0_observed` from as.data.frame():",
            "its `e0` is that of the standard's curve."
          )
        },
        flag_note(replace(character(nrow(estimates)), unsuited, "unsuited"), series$keys)
      )
    } else if (length(unsuited)) {
      paste0(
        "The shared values do not suit ", length(unsuited), " of ", nrow(estimates),
        " tables (`unsuited`), whose shares should not be compared. The first",
        bracketed_labels(series$keys, unsuited[1L]), " loses ",
        big_number(estimates$sharing_cost[unsuited[1L]]), " in log-likelihood.",
        if (shared$estimated && length(unsuited) > 0.1 * nrow(estimates)) {
          " So many also distort those values: fit one peaceful period, and give it as `shared`."
        }
      )
    },
    if (isTRUE(shared$estimated)) shared_bound_remarks(series)
  )
}

shared_bound_remarks <- function(series) {
  parameters <- model_parameters(series$settings)
  terms <- series$shared$terms
  bounds <- sapply(c("lower", "upper"), simplify = FALSE, function(side) {
    own <- series$settings[[side]] %||% parameters[[side]]
    ifelse(is.na(own), parameters[[side]], own)[match(terms, parameters$name)]
  })
  values <- as.matrix(series$shared$values[terms])
  pressed <- terms[colSums(on_bound(values, bounds$lower, bounds$upper), na.rm = TRUE) > 0]
  sprintf("The shared %s is on a bound; `lower` and `upper` set those.", pressed)
}
