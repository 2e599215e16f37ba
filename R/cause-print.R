#' @rdname summary.mortmix_causes
#' @export
print.mortmix_causes <- function(x, digits = 3L, ...) {
  warn_of_dots(...)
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
    of_premature <- proportions(share * own[, "alpha"])
    show(list(cause = table$causes), cbind(share, of_premature, own))
  }
  show(if (length(x$tables) > 1L) x$keys, shared)
  print_remarks(cause_remarks(x))
  invisible(x)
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
          bracketed_labels(fit$keys), ": ",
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
