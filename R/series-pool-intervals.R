# The estimates of a pooled series with their intervals, and its life tables.

#' Normal intervals, on a scale that keeps them among the possible values
#' @param estimate,se Numeric vectors.
#' @param level Number between 0 and 1.
#' @param link String, as `stats::make.link()` takes it.
#' @noRd
linked_interval <- function(estimate, se, level, link) {
  link <- stats::make.link(link)
  bounds <- list(lower = rep(NA_real_, length(se)), upper = rep(NA_real_, length(se)))
  known <- which(!is.na(estimate + se))
  if (length(known)) {
    centre <- link$linkfun(estimate[known])
    half_width <- stats::qnorm((1 + level) / 2) * se[known] / link$mu.eta(centre)
    bounds$lower[known] <- link$linkinv(centre - half_width)
    bounds$upper[known] <- link$linkinv(centre + half_width)
  }
  bounds
}

#' `"ex"` or `"ex_se"` of some tables, each at an age; `NA` if the table failed or starts later
#' @param series A pooled series.
#' @param field String.
#' @param rows,age Numeric vectors of one length. The ages are whole, and at most 110.
#' @noRd
pooled_at_age <- function(series, field, rows, age) {
  values <- lapply(series$pooling$areas, `[[`, field)
  sizes <- lengths(values)
  before_last <- 110 - age
  at <- replace(cumsum(sizes)[rows] - before_last, before_last >= sizes[rows], NA)
  unlist(values)[as.double(at)]
}

#' The `lower` and `upper` bounds of life expectancies
#' @inheritParams pooled_at_age
#' @inheritParams linked_interval
#' @noRd
expectancy_interval <- function(series, rows, age, estimate, level) {
  areas <- series$pooling$areas
  bounds <- linked_interval(estimate, pooled_at_age(series, "ex_se", rows, age), level, "log")
  # The posterior of an area that may be exceptional is a mixture, with a long tail.
  mixed <- which(lengths(lapply(areas, `[[`, "kind_ex"))[rows] > 0L & !is.na(bounds$lower))
  before_last <- 110 - rep_len(age, length(rows))[mixed]
  Map(bounds, c(1 - level, 1 + level) / 2, f = function(bound, probability) {
    quantiles <- core(rs_pool_quantiles(areas, as.double(rows[mixed]), before_last, probability))
    replace(bound, mixed, quantiles)
  })
}

# A list of `estimate`, `se`, `lower` and `upper`, each with a value for every table. `term` is a
# share, a parameter, or a life expectancy such as "e0".
pooled_term <- function(series, term, level) {
  if (!is_mixture_term(series, term)) {
    rows <- seq_along(series$status)
    age <- as.double(substring(term, 2L))
    values <- lapply(c(estimate = "ex", se = "ex_se"), pooled_at_age, series = series, rows, age)
    return(c(values, expectancy_interval(series, rows, age, values$estimate, level)))
  }
  values <- list(estimate = series$estimates[[term]], se = unname(series$pooling$errors[, term]))
  parameters <- model_parameters(series$settings)
  at <- match(term, parameters$name)
  domain <- if (is.na(at)) c(0, 1) else c(parameters$least[at], parameters$most[at])
  link <- if (all(domain == c(0, 1))) "logit" else if (domain[1L] >= 0) "log" else "identity"
  bounds <- linked_interval(values$estimate, values$se, level, link)
  c(values, lapply(bounds, function(bound) pmin(pmax(bound, domain[1L]), domain[2L])))
}

# The tables that have pooled rates, even if their mixture failed.
pooled_rows <- function(series) which(lengths(series$pooling$areas) > 0L)

# The first age at which all of the tables `rows` have rates.
first_pooled_age <- function(series, rows = pooled_rows(series)) {
  111 - min(lengths(lapply(series$pooling$areas[rows], `[[`, "ex")))
}

# "e0", unless the data start after birth.
first_expectancy <- function(series) paste0("e", first_pooled_age(series))

# Whether a term is a share or a parameter, and not a life expectancy of the pooled rates.
is_mixture_term <- function(series, term) term %in% colnames(series$pooling$errors)

# The life expectancy `term`, such as "e65", at the prior mean of each pool; `NA` if it failed.
pool_expectancies <- function(series, term) {
  from_end <- 111 - as.double(substring(term, 2L))
  vapply(series$pooling$pools, function(pool) rev(as.double(pool[["ex"]]))[from_end], 1)
}

pooled_terms <- function(series) c(first_expectancy(series), colnames(series$pooling$errors))

# The sum of `values`, which go with the rows of the counts, in each table.
sums_by_table <- function(counts, values) {
  unname(rowsum(values, run_numbers(counts$ends), na.rm = TRUE)[, 1L])
}

pooled_estimates <- function(series) {
  with_interval <- function(term) {
    values <- pooled_term(series, term, 0.95)[c("estimate", "lower", "upper")]
    stats::setNames(values, paste0(term, c("", "_lower", "_upper")))
  }
  counts <- series$pooling$counts
  of_areas <- function(field, none) {
    vapply(series$pooling$areas, function(area) area[[field]] %||% none, none)
  }
  missing <- sums_by_table(counts, as.double(is_suppressed(counts)))
  hidden <- missing * (seq_along(missing) %in% pooled_rows(series))
  raw <- replace(raw_expectancies(series), missing > 0, NA)
  first <- c(
    unlist(lapply(union("e0", first_expectancy(series)), with_interval), recursive = FALSE),
    stats::setNames(list(raw), paste0(first_expectancy(series), "_raw")),
    list(borrowed = of_areas("borrowed", NA_real_), outlier = of_areas("outlier", NA)),
    list(n_deaths = sums_by_table(counts, counts$deaths)),
    if (any(hidden > 0)) list(n_suppressed = hidden),
    unlist(lapply(share_terms(series), with_interval), recursive = FALSE)
  )
  rest <- as.list(series$estimates)
  rest[c(names(series$keys), names(first), "e0_observed")] <- NULL
  # The mixture was fitted to estimated rates, by one local search.
  rest$AIC[] <- NA
  rest$close_rival[] <- NA
  own <- as.list(series$pooling$columns)
  clash <- names(own) %in% c(names(first), names(rest))
  taken <- c(names(series$keys), names(own))
  renamed <- make.unique(c(taken, sprintf("%s_data", names(own)[clash])), "_")
  names(own)[clash] <- renamed[-seq_along(taken)]
  keyed_frame(series$keys, seq_along(series$status), c(first, rest, own))
}

# From each area's own life table, at the age of `first_expectancy()`; `NA` if it has none there.
raw_expectancies <- function(series) {
  counts <- series$pooling$counts
  count <- length(counts$ends)
  stack <- run_threaded(rs_life_tables, list(counts, double(), FALSE), count, "Life tables")$stack
  table <- rep(seq_len(count), stack$sizes)
  at <- which(stack$age == first_pooled_age(series))
  nan_to_na(stack$ex[at][match(seq_len(count), table[at])])
}

pooled_frame <- function(series, terms, level) {
  found <- lapply(terms, pooled_term, series = series, level = level)
  column <- function(field) c(do.call(rbind, lapply(found, `[[`, field)))
  count <- length(series$status)
  keyed_frame(series$keys, rep(seq_len(count), each = length(terms)), list(
    term = rep(terms, count), estimate = column("estimate"), std.error = column("se"),
    conf.low = column("lower"), conf.high = column("upper")
  ))
}

# Life expectancy at any whole age is a term too, as in "e65".
check_pooled_terms <- function(terms, name, series) {
  known <- pooled_terms(series)
  later <- paste0("e", first_pooled_age(series):110)
  if (!is.character(terms) || !length(terms) || !all(terms %in% c(known, later))) {
    stop_mortmix(
      "`", name, "` must be among ", enumerate(known, "`", most = 25L),
      ", or a later life expectancy such as `e85`."
    )
  }
  terms
}

#' @rdname pooling
#' @export
confint.mortmix_pooled <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  terms <- check_pooled_terms(parm %||% pooled_terms(object), "parm", object)
  frame <- pooled_frame(object, terms, check_level(level, "level"))
  frame[names(frame) != "std.error"]
}

#' @rdname pooling
#' @export
tidy.mortmix_pooled <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_dots_empty(...)
  with_intervals(pooled_frame(x, pooled_terms(x), tidy_level(conf.int, conf.level)), conf.int)
}

#' @export
vcov.mortmix_pooled <- function(object, ...) {
  stop_mortmix("For the uncertainty of a pooled series, use `confint()` or `tidy()`.")
}

check_pooled_ages <- function(age, series, first = min(series$tables$age)) {
  check_age_count(length(age), "age")
  bad <- age[!age %in% first:110]
  if (length(bad) || !length(age)) {
    stop_mortmix(
      "A pooled series has rates at the whole ages from ", first, " to 110, but `age` has ",
      if (length(bad)) bad[1L] else "none", "."
    )
  }
  age
}

# The starts of the classes in `age`. Each runs to the next, whatever its label says.
pooled_classes <- function(age, series, ...) {
  classes <- parse_ages(age)
  starts <- check_increasing(check_pooled_ages(classes$age, series, ...))
  wider <- which(classes$width != c(diff(starts), Inf))
  if (length(wider)) {
    warn_mortmix(
      "Each class of `age` runs to the next, and the last is open, so ",
      quote_text(as.character(age)[wider[1L]]), " does not end where it says. Add a class that ",
      "starts at ", (starts + classes$width)[wider[1L]], "."
    )
  }
  starts
}

pooled_life_expectancy <- function(series, age) {
  age <- check_pooled_ages(check_numeric(age, "age"), series)
  count <- length(series$status)
  values <- pooled_at_age(series, "ex", rep(seq_len(count), length(age)), rep(age, each = count))
  matrix(values, count, dimnames = list(table_labels(series$keys), paste0("e", age)))
}

#' @export
life_table_of.mortmix_pooled <- function(x, request) {
  if (request$keep_observed) {
    stop_mortmix(
      "`keep_observed` does not apply to a pooled series. For the areas' raw life tables, call ",
      "`life_table()` on the data, with `by`."
    )
  }
  pooled <- pooled_rows(x)
  tables <- take_tables(x$tables, pooled)
  breaks <- request$breaks
  if (!is.null(request$age)) {
    age <- pooled_classes(request$age, x)
    tables <- from_age(tables, age[1L])
    breaks <- breaks %||% age
  }
  breaks <- breaks %||% sort(unique(pmin(take_tables(x$pooling$counts, pooled)$age, 110)))
  check_life_table_rows(length(tables$age), x$keys)
  stack <- life_table_stack(tables, breaks, level = NULL)
  stack <- with_failed_tables(stack, replace(x$status, pooled, "ok"))
  frame <- keyed_life_tables(x$keys, stack, request$radix)
  attr(frame, "notes") <- c(data_remarks(x), attr(frame, "notes"))
  if (!is.null(request$level)) {
    rows <- rep(seq_along(x$status), stack$sizes)
    bounds <- expectancy_interval(x, rows, stack$age, frame$ex, request$level)
    frame$ex_lower <- bounds$lower
    frame$ex_upper <- bounds$upper
  }
  frame
}

# Stacked rates without the ages below `first`.
from_age <- function(tables, first) {
  kept <- tables$age >= first
  tables$ends <- as.double(cumsum(kept)[tables$ends])
  tables[c("age", "mx")] <- lapply(tables[c("age", "mx")], `[`, kept)
  tables
}
