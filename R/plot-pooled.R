#' Plot pooled areas
#'
#' Ranks small areas (a caterpillar plot), or shows their death rates. The types are:
#'
#' * `"ranks"` shows the areas in order, with their intervals, in a panel for each pool. The
#'   vertical line is the pool's life expectancy; for other terms, it is the median of the
#'   areas. Outliers are red. Only the last year is shown, unless `which` picks others. If
#'   there are many areas, only some are named.
#' * `"rates"` shows the observed and estimated death rates of each area, and those of its
#'   pool. A class whose count is zero or suppressed has no point.
#' * `"parameters"`, `"e0"` and `"shares"` show the mixtures, as in [plot.mortmix_series()].
#'
#' @inherit plot.mortmix_series params return
#' @param x,object A series from `fit_series(pool = )`: see [pooling].
#' @param terms For `"ranks"`, one string such as `"e65"` or `"share_premature"`; the default
#'   is `"e0"`. For `"parameters"`, see [plot.mortmix_series()].
#' @param level A number such as 0.95 or 95, the level of the intervals.
#' @param ends `NULL` to rank all areas, or the number of lowest and of highest areas to show.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' set.seed(1)
#' rates <- 365.25 * as.vector(survival::survexp.us[1:101, "male", "2010"])
#' towns <- expand.grid(age = 0:100, town = LETTERS[1:20], exposure = 100)
#' towns$deaths <- rpois(2020, 100 * rates * rlnorm(20, sd = 0.15)[towns$town])
#' pooled <- fit_series(towns, pool = "town")
#' plot(pooled)
#' plot(pooled, "rates", which = list(town = "A"))
#' @export
plot.mortmix_pooled <- function(x, type = "ranks", terms = NULL, which = NULL, level = 0.95,
                                ends = NULL, ...) {
  draw_figure(x, pooled_figure(x, type, terms, which, level, ends), ...)
}

#' @rdname plot.mortmix_pooled
#' @exportS3Method ggplot2::autoplot
autoplot.mortmix_pooled <- function(object, type = "ranks", terms = NULL, which = NULL,
                                    level = 0.95, ends = NULL, ...) {
  ggplot_figure(pooled_figure(object, type, terms, which, level, ends), ...)
}

most_named_areas <- 30L

pooled_figure <- function(series, type, terms, which, level, ends) {
  check_choice(type, "type", c("ranks", "rates", "parameters", "e0", "shares"))
  rows <- fitted_tables(series, matching_rows(series$keys, which), "plot")
  warn_if_ignored(
    terms = !is.null(terms) && type == "rates", ends = !is.null(ends) && type != "ranks",
    level = check_level(level) != 0.95 && type != "ranks", why = "that `type` has none"
  )
  switch(type,
    ranks = ranks_figure(series, latest_rows(series, rows, which), terms, level, ends),
    rates = pooled_rates_figure(series, rows),
    series_figure(series, type, terms, which)
  )
}

latest_rows <- function(series, rows, which) {
  time <- series$tables[["time"]]
  if (is.null(time) || !is.na(match_keys(series$time, c(names(which), series$pool)))) {
    return(rows)
  }
  rows[time[rows] == max(time[rows])]
}

ranks_figure <- function(series, rows, term, level, ends) {
  term <- check_string(term %||% first_expectancy(series), "terms")
  values <- pooled_term(series, check_pooled_terms(term, "terms", series), check_level(level))
  if (!is.null(ends)) ends <- check_count(ends, "ends")
  pools <- split(rows, series$pooling$group[rows])
  # Names need the height of the whole figure.
  most_named <- if (length(pools) <= 3L) most_named_areas else 8L
  areas <- do.call(rbind, lapply(pools, function(own) {
    places <- ranked_places(length(own), ends, most_named)
    cbind(places, row = own[order(values$estimate[own])][places$rank])
  }))
  panel <- table_labels(series$pooling$keys, series$pooling$group[areas$row])
  sex <- table_sex(series$tables)[areas$row]
  layer <- function(geom, x, ...) {
    figure_layer(geom, x[areas$row], areas$y, ifelse(is.na(sex), "fitted", sex), panel, ...)
  }
  labels <- table_labels(series$keys[series$pool], areas$row)
  # The intervals of many areas run together, and would hide points of their own colour and
  # a grey line.
  crowded <- max(table(panel)) > 100L
  ranges <- layer("ranges", values$upper, x0 = values$lower[areas$row])
  if (crowded) ranges$group <- "observed"
  outliers <- layer("marks", values$estimate)[series$estimates[["outlier"]][areas$row] %in% TRUE, ]
  outliers$group[] <- "flagged"
  centres <- pool_centres(series, term, values$estimate)
  rules <- lapply(split(seq_along(panel), panel), function(own) {
    centre <- centres$values[[series$pooling$group[areas$row[own[1L]]]]]
    heights <- range(areas$y[own]) + c(-0.5, 0.5)
    figure_layer(if (crowded) "line" else "rule", rep(centre, 2L), heights, panel = panel[own[1L]])
  })
  layers <- c(list(ranges, layer("points", values$estimate), outliers), unname(rules))
  order_of <- paste0(tools::toTitleCase(series$pool), ", by rank")
  xlab <- paste0(
    term_label(term), ", with ", 100 * check_level(level), "% interval; line: ", centres$name,
    if (nrow(outliers)) "; red: outliers"
  )
  figure <- new_figure(
    layers, xlab,
    paste0(order_of, if (!all(areas$named)) " (some are named)"),
    free_y = TRUE, y_names = data.frame(panel, y = areas$y, label = labels)[areas$named, ]
  )
  figure$legend <- FALSE
  with_flags(figure, if (is_mixture_term(series, term)) table_flags(series)[areas$row])
}

# The `values` at which the pools have their lines, and the `name` of these.
pool_centres <- function(series, term, estimates) {
  if (!is_mixture_term(series, term)) {
    return(list(values = pool_expectancies(series, term), name = "the pool"))
  }
  medians <- tapply(estimates, series$pooling$group, stats::median, na.rm = TRUE)
  list(values = medians, name = "the median area")
}

# The `rank` of each area that is shown, its height `y`, and whether it is `named`.
ranked_places <- function(count, ends, most_named) {
  cut <- !is.null(ends) && 2L * ends < count
  rank <- if (cut) c(seq_len(ends), count - ends + seq_len(ends)) else seq_len(count)
  shown <- length(rank)
  step <- ceiling((shown - 1) / (most_named - 1))
  named <- round(seq(1, shown, length.out = 1 + (shown - 1) %/% max(step, 1)))
  # An empty row stands for the areas that are left out.
  y <- seq_len(shown) + (cut & seq_len(shown) > shown / 2)
  data.frame(rank, y, named = seq_len(shown) %in% named)
}

pooled_rates_figure <- function(series, rows) {
  if (length(rows) > 30L) {
    stop_mortmix("There are ", length(rows), " tables. Pick at most 30 with `which`.")
  }
  layers <- lapply(rows, function(row) {
    panel <- table_labels(series$keys, row)
    counts <- take_tables(series$pooling$counts, row)
    own <- take_tables(series$tables, row)
    # An open class stands at about the mean age of those who live in it.
    middle <- counts$age + c(diff(counts$age) / 2, NA)
    open_age <- min(max(counts$age), 110)
    middle[length(middle)] <- open_age + 0.8 * pooled_at_age(series, "ex", row, open_age)
    centre <- series$pooling$pools[[series$pooling$group[row]]]
    rbind(
      figure_layer("line", own$age + 0.5, centre$mx, "all areas", panel),
      figure_layer("line", own$age + 0.5, own$mx, "pooled", panel),
      figure_layer("points", middle, counts$deaths / counts$exposure, "observed", panel)
    )
  })
  labels <- c(
    `all areas` = if (series$pooling$outside) "standard" else "all areas",
    pooled = "this area, estimated", observed = "this area, observed"
  )
  new_figure(layers, "Age (years)", fit_plot_types[["rates"]], log_y = TRUE, labels = labels)
}
