# What a user should know before trusting a fit by cause.

#' The moments and diagnostics of each variable
#' @param draws A numeric array, iteration by chain by variable.
#' @noRd
draw_statistics <- function(draws) {
  size <- as.double(dim(draws))
  found <- run_threaded(rs_diagnose_chains, list(draws, size[1L], size[2L]), size[3L], "Checking")
  dim(draws) <- c(size[1L] * size[2L], size[3L])
  c(list(mean = colMeans(draws), sd = apply(draws, 2L, stats::sd)), lapply(found, nan_to_na))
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
  infancy <- vapply(tables, has_infant_deaths, NA)
  c(
    if (any(infancy)) {
      paste0(
        "The model has no infant component, but deaths peak at age 0", in_tables(fit, infancy),
        ". Leave out that age and the perinatal causes, as in `subset(x, age > 0)`."
      )
    },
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
        decimals(max(mixing["rhat", ]), 3L), ", and the effective size falls to ",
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

has_infant_deaths <- function(table) {
  per_year <- rowSums(table$counts) / diff(table$limits)
  table$limits[1L] == 0 && table$limits[2L] <= 5 && per_year[1L] > 2 * per_year[2L] + 10
}

# Names the tables for which `found` is TRUE, if there are several.
in_tables <- function(fit, found) {
  if (length(found) > 1L) {
    names <- trimws(bracketed_labels(fit$keys, which(found)))
    paste0(" in ", sum(found), " of ", length(found), " tables, ", enumerate(names, most = 3L))
  }
}

has_rival_modes <- function(fit) lengths(lapply(fit$tables, `[[`, "mode_shares")) > 1L

worst_mixing <- function(table) {
  statistics <- table$statistics
  c(rhat = max(statistics$rhat), ess = min(statistics$ess_bulk, statistics$ess_tail))
}
