# The tables that fit_causes() samples from, checked and with their sample sizes and priors.

#' The `tables` to fit, their `keys`, and the names of the `time` and `by` columns
#' @inheritParams fit_causes
#' @noRd
cause_input <- function(x, time, by, n_deaths, priors, points) {
  columns <- required_columns(x, "x", c("age", "cause", "dx"))
  split <- with_rows(key_rows(x, time, by))
  clash <- intersect(names(split$keys), names(x)[standard_names(names(x)) %in% cause_results])
  if (length(clash)) stop_mortmix("`by` and `time` cannot name `", clash[1L], "`.")
  tables <- Map(function(rows, label) {
    table <- cause_matrix(columns, rows, "dx", label, "Add that to `by`, or use `subset()`.")
    table <- without_total(table)
    rows <- rows[columns[["cause"]][rows] %in% table$causes]
    check_cause_deaths(table, label)
    size <- cause_sample_size(x, columns, rows, n_deaths, label)
    sex <- unique(standard_sex(columns[["sex"]][rows]))
    list(
      limits = table$limits, causes = table$causes, n_deaths = size %||% NA_real_,
      counts = table$values * if (is.null(size)) 1 else size / sum(table$values),
      points = if (!is.null(points)) check_points(points, table$limits, label),
      priors = priors %||% cause_priors(if (identical(sex, "female")) "female" else "male")
    )
  }, split$rows, split$labels)
  c(list(tables = tables), split[c("keys", "time", "by")])
}

# Cause 0 need not be a total here, so a label counts only if the cause can hold all the others.
without_total <- function(table) {
  sums <- colSums(table$values)
  is_total <- is_total_part(table$causes, table$values)
  is_total <- is_total & !all(is_total) & sums >= 0.99 * sum(sums[!is_total])
  if (!any(is_total)) is_total <- equals_the_rest(table$values)
  table$causes <- table$causes[!is_total]
  table$values <- table$values[, !is_total, drop = FALSE]
  table
}

check_cause_deaths <- function(table, label) {
  if (nrow(table$values) < 2L) stop_mortmix(label, "there is only one age class.")
  if (any(table$limits[is.finite(table$limits)] > 200)) stop_mortmix(label, "an age is above 200.")
  empty <- table$causes[colSums(table$values) == 0]
  if (length(empty)) {
    stop_mortmix(
      label, "there are no deaths from cause ", enumerate(empty, last = "or"),
      ". Leave those rows out with `subset()`."
    )
  }
}

# The table's real deaths, or NULL if `dx` is to stand for them.
cause_sample_size <- function(x, columns, rows, n_deaths, label) {
  size <- table_deaths(x, n_deaths, rows, length(rows))
  if (is.null(size) && !is.null(columns[["deaths"]])) {
    size <- sum(check_amounts(columns$deaths[rows], "deaths", function(i) {
      paste("at age", columns$age[rows[i]])
    }, label))
  }
  total <- size %||% sum(columns$dx[rows])
  if (total < 2 || total >= 1e15) {
    stop_mortmix(
      label, "the deaths add up to ", format(total, digits = 3L), ", which is no sample size. ",
      "Give the real number as `n_deaths`, or put `dx` on a radix of 100,000."
    )
  }
  size
}

check_points <- function(points, limits, label) {
  points <- check_numeric(points, "points")
  classes <- length(limits) - 1L
  if (length(points) != classes) {
    stop_mortmix(
      label, "there are ", classes, " age classes, but `points` has length ", length(points), "."
    )
  }
  inside <- points >= limits[-length(limits)] & points <= pmin(limits[-1L], 200)
  outside <- which(is.na(inside) | !inside)[1L]
  if (!is.na(outside)) {
    stop_mortmix(
      label, "`points` has ", points[outside], " for the class that starts at age ",
      limits[outside], ". Each point must lie within its class."
    )
  }
  points
}

# Names that a key cannot have, checked before any time is spent on sampling.
cause_results <- c(
  "age", "dx", "variable", "term", "cause", "mean", "sd", "hpd_low", "hpd_high", "rhat",
  "ess_bulk", "ess_tail", "at_limit"
)
