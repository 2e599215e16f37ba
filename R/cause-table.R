#' Share a life table's deaths among causes
#'
#' Builds a multiple-decrement life table (Pastrello 2017, section 2.3). In each age class, the
#' life table's deaths are divided among the causes in proportion to the observed deaths:
#' \eqn{d_x^i = d_x D_x^i / D_x}. You can pass the result, or a [subset()] of it, to [fit_causes()],
#' or to [fit_series()] with `by = "cause"`.
#'
#' @param deaths A long data frame with `age`, `cause`, and `deaths` or the rates `mx`, as from
#'   [read_hcd()]. Deaths are preferred to rates. It may hold many years and sexes.
#' @param life_table A data frame of life tables with `age` and `dx`, as from [read_hmd()] or
#'   [life_table()], or with data from which [life_table()] can build them.
#' @param ... Must be empty.
#' @param single_ages Flag: whether to split wide classes into single ages. The life table must
#'   then have single ages.
#' @return A data frame of class `mortmix_cause_table`. It has the columns that identify each table,
#'   `cause`, `age`, `width`, `open`, and `dx` on the life table's radix. It has no `deaths` column,
#'   so give a fit the real number as `n_deaths`.
#' @section The total of all causes:
#' The total \eqn{D_x} is the cause with a label such as 0 (as in [read_hcd()]), `"S000"`,
#' `"Total"` or `"All causes"`. Otherwise it is a cause that equals the sum of two or more others
#' at every age. It gets no rows in the result.
#'
#' If the total has such a label, you may leave out some causes. If there is no total, the given
#' causes are assumed to be complete.
#'
#' @section Matching deaths and life tables:
#' Tables are matched by `year`, `sex`, `country`, `population`, and any other common column that
#' is not part of a life table. Life tables without deaths are not used. Deaths without a life
#' table are left out, with a warning.
#'
#' The result covers the ages of `deaths`, in the finest classes to which both can be summed. Rates
#' cannot be summed, so the life table must have all their class limits.
#'
#' @section Single ages:
#' `single_ages = TRUE` follows equations 3.5-3.8 of Zanotto (2016). It interpolates each cause's
#' share of the deaths with a cubic smoothing spline. Classes of one year and the open class keep
#' their own shares. The causes then add up to the life table at every age, but a cause's deaths in
#' a wide class are preserved only approximately.
#' @seealso [plot.mortmix_cause_table()] for causes against the premature component.
#' @inherit fit_causes references
#' @examples
#' deaths <- data.frame(
#'   age = c(0, 15, 45, 65), cause = rep(c("disease", "injury"), each = 4),
#'   deaths = c(300, 900, 6000, 30000, 100, 1500, 1000, 1200)
#' )
#' men <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' cause_table(deaths, life_table(men))
#' @export
cause_table <- function(deaths, life_table, ..., single_ages = FALSE) {
  check_dots_empty(...)
  check_flag(single_ages, "single_ages")
  causes <- required_columns(deaths, "deaths", c("age", "cause"))
  if (!any(c("deaths", "mx") %in% names(causes))) {
    stop_mortmix("`deaths` needs a column `deaths`, or the rates `mx`.")
  }
  life <- required_columns(life_table, "life_table", "age")
  keys <- cause_keys(causes, life)
  tables <- with_rows(group_rows(causes[keys], length(causes$age)))
  life_rows <- matching_life_rows(tables, life)
  kept <- which(lengths(life_rows) > 0L)
  pieces <- lapply(kept, function(i) {
    label <- tables$labels[i]
    all_causes <- life_deaths(life_table, life, life_rows[[i]], label)
    observed <- observed_causes(causes, tables$rows[[i]], label)
    c(share_out(observed, all_causes, single_ages, label), radix = all_causes$radix)
  })
  new_cause_table(pieces, take_rows(tables$keys, kept))
}

cause_keys <- function(causes, life) {
  both <- setdiff(intersect(names(causes), names(life)), canonical_names)
  keys <- intersect(names(causes), c(usual_keys(causes), both))
  for (key in keys) {
    # This stops unless the key has one number or text in each row.
    find_columns(new_data_frame(causes[key]), key, "deaths")
    if (!key %in% c(names(life), "list") && length(unique(causes[[key]])) > 1L) {
      stop_mortmix(
        "`deaths` has several values of `", key, "`, but `life_table` has no such column. Add ",
        "it, or pick one with `subset()`."
      )
    }
  }
  keys
}

#' For each table of deaths, the rows of its life table
#' @param tables A list from `with_rows()`.
#' @param life A list from `required_columns()`.
#' @noRd
matching_life_rows <- function(tables, life) {
  keys <- intersect(names(tables$keys), names(life))
  lives <- with_rows(group_rows(life[keys], length(life$age)))
  rows <- lives$rows[match_tables(tables$keys[keys], lives$keys)]
  lacking <- which(lengths(rows) == 0L)
  if (length(lacking)) {
    names <- enumerate(trimws(bracketed_labels(tables$keys, lacking)), most = 4L)
    if (length(lacking) == length(rows)) stop_mortmix("`life_table` has no table for ", names, ".")
    warn_mortmix("Deaths are left out where `life_table` has no table: ", names, ".")
  }
  rows
}

#' The `limits`, `dx` and `radix` of one life table
#' @param frame,life The life tables as given, and from `required_columns()`.
#' @inheritParams cause_matrix
#' @noRd
life_deaths <- function(frame, life, rows, label) {
  if (anyDuplicated(life$age[rows])) {
    found <- distinguishing_columns(lapply(life, `[`, rows))
    stop_mortmix(
      label, "`life_table` repeats its ages",
      if (length(found)) paste0(", in rows that differ in ", enumerate(found)),
      ". Pick one table with `subset()`."
    )
  }
  if (is.null(life[["dx"]])) {
    life <- life_table(frame[rows, , drop = FALSE])
    rows <- seq_along(life$age)
  }
  rows <- rows[order(life$age[rows])]
  age <- life$age[rows]
  dx <- check_amounts(life[["dx"]][rows], "dx", function(i) paste("at age", age[i]), label)
  list(
    limits = adjoining_limits(age, life$width[rows], label), dx = dx,
    radix = life[["lx"]][rows[1L]] %||% sum(dx)
  )
}

new_cause_table <- function(pieces, keys) {
  stack <- function(of) do.call(c, lapply(pieces, of))
  width <- stack(function(piece) rep(diff(piece$limits), length(piece$causes)))
  age <- stack(function(piece) rep(piece$limits[-length(piece$limits)], length(piece$causes)))
  cause <- stack(function(piece) rep(piece$causes, each = nrow(piece$dx)))
  table <- new_data_frame(class = "mortmix_cause_table", c(
    take_rows(keys, rep(seq_along(pieces), stack(function(piece) length(piece$dx)))),
    list(
      cause = if (is.factor(cause)) droplevels(cause) else cause,
      age = if (all(age == round(age))) as.integer(age) else age,
      width = width, open = is.infinite(width), dx = stack(function(piece) as.double(piece$dx))
    )
  ))
  # Sums of rounded deaths differ a little.
  radix <- stack(function(piece) piece$radix)
  attr(table, "radix") <- if (isTRUE(diff(range(radix)) <= 0.01 * max(radix))) mean(radix)
  attr(table, "format_version") <- format_version
  table
}

#' @export
`[.mortmix_cause_table` <- function(x, ...) subset_noted(NextMethod(), x)
