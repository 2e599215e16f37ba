#' Share a life table's deaths among causes
#'
#' Builds the multiple-decrement table of Pastrello's section 2.3: in each age
#' class the life table's deaths go to the causes in proportion to the real ones,
#' \eqn{d_x^i = d_x D_x^i / D_x}. The result is ready for [fit_causes()] and for
#' [fit_series()] with `by = "cause"`, also after [subset()].
#'
#' @section Totals:
#' The total \eqn{D_x} gets no rows. It is the cause with a label such as 0 (as in
#' [read_hcd()]), `"S000"`, `"Total"` or `"All causes"`; or else one that, under
#' any label, equals the sum of two or more others at every age. With a total by
#' label, `deaths` may hold only some of the causes. With none, the causes given
#' are taken to be all that there are.
#'
#' @section Matching the two:
#' Tables are matched by `year`, `sex`, `country` and `population`, and by any
#' other column that both have and that is no part of a life table. Life tables
#' with no deaths by cause are not used. Deaths with no life table are left out
#' with a warning.
#'
#' The result has the finest age classes that both can be summed to, over the ages
#' of `deaths`. Rates cannot be summed, so with them the life table must have every
#' limit that they have.
#'
#' @section Single ages:
#' `single_ages = TRUE` follows equations 3.5-3.8 of Zanotto's thesis. A cubic
#' smoothing spline, with its penalty from generalised cross-validation, goes
#' through each cause's shares at the middles of the wide classes. Its values at
#' single ages, kept from going negative and scaled to add up, share out the life
#' table's deaths. So the causes add up to the life table at each age, but a
#' cause's deaths in a wide class are kept only roughly. Classes that are one year
#' wide, such as age 0, and the open class keep their own shares.
#'
#' @param deaths A long data frame with `age`, `cause`, and `deaths` or the rates
#'   `mx`, as from [read_hcd()]. If it has both, the deaths are used where a table
#'   has them. It may hold many years and sexes.
#' @param life_table A data frame of life tables with `age` and `dx`, as from
#'   [read_hmd()] or [life_table()]; or of anything that [life_table()] can build
#'   them from.
#' @param ... Must be empty.
#' @param single_ages Flag: whether to split wide classes into single ages, which
#'   the life table must then have.
#' @return A data frame of class `mortmix_cause_table`, with the keys, `cause`,
#'   `age`, `width`, `open`, and `dx` on the life table's radix. It has no `deaths`
#'   column, so a fit needs `n_deaths` to know the real number.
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
