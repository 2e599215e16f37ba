#' Plot a fit by cause
#'
#' Shows the fitted curves or the posterior of [fit_causes()]. The types are:
#'
#' * `"deaths"` shows each cause's deaths per year of age, and its two components at the
#'   posterior means. An open class is not shown.
#' * `"posterior"` shows the posterior density of a term, with its interval shaded.
#' * `"trace"` shows the Markov chains of a term.
#' * `"trend"` shows the posterior mean of a term over the years, with its interval. Each
#'   population has a line. The other types show only one table.
#'
#' If the term differs between causes, each cause has a panel.
#'
#' @inherit plot.mortmix_fit params return
#' @param x,object A fit from [fit_causes()].
#' @param type String, one of the above. By default `"trend"` for several tables,
#'   and otherwise `"deaths"`.
#' @param terms One string: a parameter of [cause_priors()], or `"share_premature"`, the
#'   cause's `alpha` times its share of the table's deaths.
#' @param cause Vector of the causes to show; by default all.
#' @param which A list of values of the keys, such as `list(year = 2000)`; by default
#'   all tables.
#' @param level A number such as 0.95 or 95, the level of the highest-density intervals.
#' @inherit summary.mortmix_causes examples
#' @export
plot.mortmix_causes <- function(x, type = NULL, terms = "alpha", which = NULL, cause = NULL,
                                level = 0.95, ...) {
  draw_figure(x, causes_figure(x, type, terms, cause, which, level), ...)
}

#' @rdname plot.mortmix_causes
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_causes <- function(object, type = NULL, terms = "alpha", which = NULL,
                                    cause = NULL, level = 0.95, ...) {
  ggplot_figure(causes_figure(object, type, terms, cause, which, level), ...)
}

# The causes that the user asks for, as text.
chosen_causes <- function(cause, causes) {
  causes <- unique(as.character(causes))
  if (is.null(cause)) {
    return(causes)
  }
  if (!is.atomic(cause) || !length(cause) || !all(as.character(cause) %in% causes)) {
    stop_mortmix("`cause` must be among ", enumerate(causes, most = 20L), ".")
  }
  unique(as.character(cause))
}

# The closed classes' middles, and their `amounts` per year of age.
per_year <- function(amounts, limits) {
  widths <- diff(limits)
  closed <- is.finite(widths)
  list(x = (limits[-1L] - widths / 2)[closed], y = (amounts / widths)[closed])
}

causes_figure <- function(fit, type, term, cause, which, level) {
  rows <- matching_rows(fit$keys, which)
  if (!length(rows)) stop_mortmix("There is nothing to plot: no table matches `which`.")
  type <- type %||% if (length(rows) > 1L) "trend" else "deaths"
  check_choice(type, "type", c("deaths", "posterior", "trace", "trend"))
  check_choice(term, "terms", c(own_terms, shared_terms, "share_premature"))
  level <- check_level(level)
  causes <- lapply(fit$tables[rows], function(table) as.character(table$causes))
  cause <- chosen_causes(cause, unlist(causes))
  if (length(cause) > 30L && (type == "deaths" || !term %in% shared_terms)) {
    stop_mortmix("There are ", length(cause), " causes. Pick at most 30 with `cause`.")
  }
  if (type == "trend") {
    return(cause_trend_figure(fit, rows, term, cause, level))
  }
  if (length(rows) > 1L) {
    stop_mortmix("`type = \"", type, "\"` shows one table. Pick it with `which`.")
  }
  table <- fit$tables[[rows]]
  switch(type,
    deaths = cause_deaths_figure(table, cause),
    posterior = posterior_figure(term_draws(table, term, cause), term, level),
    trace = trace_figure(term_draws(table, term, cause), term)
  )
}

#' The draws of one term, as iteration by chain by panel
#' @param table One of a fit's tables.
#' @param term String.
#' @param cause Character, the causes to keep if the table has them.
#' @noRd
term_draws <- function(table, term, cause) {
  derived <- term == "share_premature"
  own <- cause_variables(table$causes)$term == if (derived) "alpha" else term
  draws <- table$draws[, , own, drop = FALSE]
  if (derived) draws <- sweep(draws, 3L, proportions(colSums(table$counts)), `*`)
  if (term %in% shared_terms) {
    return(`dimnames<-`(draws, list(NULL, NULL, "")))
  }
  dimnames(draws)[[3L]] <- cause_label(table$causes)
  draws[, , match(intersect(cause, table$causes), table$causes), drop = FALSE]
}

cause_deaths_figure <- function(table, cause) {
  ages <- curve_ages(table)
  spec <- list(model = "two_part")
  mixtures <- cause_mixtures(table)
  layers <- lapply(match(cause, table$causes), function(j) {
    panel <- cause_label(table$causes[j])
    # The observed shares are of the deaths within the table's ages.
    seen <- diff(core(rs_distribution(spec, mixtures[j, ], range(table$limits), "below", FALSE)))
    parts <- core(rs_component_densities(spec, mixtures[j, ], ages)) / seen
    parts <- by_rows(parts, c("premature", "adult"))
    observed <- per_year(proportions(table$counts[, j]), table$limits)
    rbind(
      figure_layer("area", rep(ages, 2L), c(parts), colnames(parts)[col(parts)], panel, y0 = 0),
      figure_layer("points", observed$x, observed$y, "observed", panel),
      figure_layer("line", ages, rowSums(parts), "fitted", panel)
    )
  })
  new_figure(layers, "Age (years)", "Share of the cause's deaths per year of age")
}

posterior_figure <- function(draws, term, level) {
  ends <- highest_density(draws, level)
  layers <- lapply(seq_len(dim(draws)[3L]), function(j) {
    values <- as.double(draws[, , j])
    # No curve beyond the draws, where a prior may have its limit.
    curve <- stats::density(values, n = 256L, cut = 0)
    inside <- curve$x >= ends$hpd_low[j] & curve$x <= ends$hpd_high[j]
    panel <- dimnames(draws)[[3L]][j]
    list(
      figure_layer("band", curve$x[inside], curve$y[inside], panel = panel, y0 = 0),
      figure_layer("line", curve$x, curve$y, panel = panel)
    )
  })
  ylab <- paste0("Posterior density, with ", 100 * level, "% interval")
  new_figure(unlist(layers, recursive = FALSE), term_label(term), ylab, free_y = TRUE)
}

trace_figure <- function(draws, term) {
  chains <- paste("Chain", slice.index(draws, 2L))
  panels <- dimnames(draws)[[3L]][slice.index(draws, 3L)]
  layer <- figure_layer("line", c(slice.index(draws, 1L)), c(draws), chains, panels)
  new_figure(list(layer), "Draw", term_label(term), free_y = TRUE)
}

cause_trend_figure <- function(fit, rows, term, cause, level) {
  years <- if (!is.null(fit$time)) table_dates(fit$keys[[fit$time]])$time
  if (length(unique(years[rows])) < 2L) {
    stop_mortmix("A trend needs several years. For another plot, pick one table with `which`.")
  }
  groups <- rep_len(population_labels(fit, rows, "fitted"), length(rows))
  layers <- lapply(rows[order(years[rows])], function(row) {
    draws <- term_draws(fit$tables[[row]], term, cause)
    ends <- highest_density(draws, level)
    at <- rep(years[row], dim(draws)[3L])
    group <- groups[match(row, rows)]
    panels <- dimnames(draws)[[3L]]
    list(
      figure_layer("band", at, ends$hpd_high, group, panels, y0 = ends$hpd_low),
      figure_layer("line", at, unname(colMeans(draws, dims = 2L)), group, panels)
    )
  })
  ylab <- paste0(term_label(term), ", with ", 100 * level, "% interval")
  new_figure(unlist(layers, recursive = FALSE), capitalise(fit$time), ylab, free_y = TRUE)
}
