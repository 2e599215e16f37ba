# Exposures that come under another name, or as an argument.

#' Put the argument `exposure` among the columns of a data frame
#' @param columns A list with standard names.
#' @param x The data frame.
#' @param options A list from `table_options()`.
#' @noRd
with_given_exposure <- function(columns, x, options) {
  exposure <- options$exposure
  if (is.character(exposure)) {
    at <- match(check_string(exposure, "exposure"), names(x))
    if (is.na(at)) {
      stop_mortmix(
        "`exposure` names `", exposure, "`, but the columns of `x` are ",
        enumerate(names(x), "`", most = 12L), "."
      )
    }
    exposure <- x[[at]]
    columns[[at]] <- NULL
  }
  exposure <- check_numeric(without_declared_missing(exposure), "exposure")
  columns$exposure <- check_length(exposure, "exposure", nrow(x), "`x` has", " rows")
  if (is.null(columns[["deaths"]]) && is.null(columns[["lx"]]) && !identical(options$from, "dx")) {
    names(columns)[names(columns) == "dx"] <- "deaths"
  }
  if (!any(c("deaths", "mx") %in% names(columns))) {
    stop_mortmix("`exposure` goes with `deaths` or `mx`, and `x` has neither.")
  }
  columns
}

#' vital's `Mortality` as the rates, if nothing else gives them
#'
#' Its `Population` may be that of 1 January, while the rates come from the true exposure.
#' @inheritParams with_given_exposure
#' @param at Integer, the position of that column.
#' @noRd
with_vital_rates <- function(columns, at) {
  rates <- without_declared_missing(columns[[at]])
  if (!is.numeric(rates) || has_source(names(columns))) {
    return(columns)
  }
  population <- columns[["population"]]
  if (is.null(columns[["exposure"]]) && is.numeric(population)) {
    exposure <- as.double(without_declared_missing(population))
    implied <- columns[["deaths"]] / rates
    known <- which(implied > 0 & implied < Inf)
    # Otherwise the rates are in another unit, and the counts are enough.
    if (length(known) && !isTRUE(abs(log(stats::median(implied[known] / exposure[known]))) < 0.3)) {
      return(columns)
    }
    columns$exposure <- replace(exposure, known, implied[known])
  }
  columns$mx <- as.double(rates)
  columns
}

has_source <- function(present) {
  any(c("dx", "mx", "qx", "lx") %in% present) || all(c("deaths", "exposure") %in% present)
}

#' Find the exposure of counts that have none by that name
#'
#' Raw deaths that are taken for a life table's give a wrong answer that looks right, so the other
#' columns are judged by their values.
#' @param columns,rows,ends As from `sort_rows()`.
#' @param counts String, their column.
#' @return `columns`, with `deaths`, `exposure` and the attribute `"note"` if one was found.
#' @noRd
with_stand_in_exposure <- function(columns, counts, rows, ends) {
  found <- if (counts == "deaths" && is.numeric(columns[["population"]])) {
    match("population", names(columns))
  } else {
    exposure_candidates(columns, counts, rows, ends)
  }
  given <- attr(columns, "given")
  if (!length(found)) {
    warn_if_in_thousands(given[exposure_candidates(columns, counts, rows, ends, 1000)], counts)
    return(columns)
  }
  otherwise <- if (counts == "dx") ", or add `from = \"dx\"` if the deaths are a life table's." else
    "."
  if (length(found) > 1L) {
    stop_mortmix(
      "The columns ", enumerate(given[found], "`"), " could each be the exposure of `", counts,
      "`. Name one, as in `exposure = \"", given[found[1L]], "\"`", otherwise
    )
  }
  if (!is.numeric(columns[[found]])) {
    stop_mortmix(
      "`", given[found], "` looks like the exposure of `", counts, "`, but is text. Turn it into ",
      "numbers", otherwise
    )
  }
  if (counts == "deaths" && names(columns)[found] == "population") {
    if (any(c("type", "territory") %in% names(columns))) stop_mortmix(january_advice)
    attr(columns, "note") <- paste0(
      "`", given[found], "` is taken as the exposure, which is right for a mid-year population ",
      "and one year's deaths."
    )
  } else {
    warn_mortmix(
      "`", given[found], "` is taken as the exposure, and `", counts, "` as real deaths, since ",
      "they give human death rates. Confirm it with `exposure = \"", given[found], "\"`", otherwise
    )
  }
  columns[[found]] <- as.double(without_declared_missing(columns[[found]]))
  names(columns)[c(found, match(counts, names(columns)))] <- c("exposure", "deaths")
  columns
}

warn_if_in_thousands <- function(names, counts) {
  if (length(names)) {
    warn_mortmix(
      "`", names[1L], "` is ignored, but could be the exposure of `", counts, "` in thousands. If ",
      "so, multiply it by 1000 and name it `exposure`, and the counts `deaths`."
    )
  }
}

# The column of deaths that nothing else explains, if there is one.
counts_without_exposure <- function(present, from) {
  counts <- if ("deaths" %in% present) "deaths" else "dx"
  explained <- c("exposure", "lx", "qx", "cause", "births", if (counts == "deaths") c("dx", "mx"))
  if (counts %in% present && !any(explained %in% present) && all(from == "deaths")) counts
}

# The positions of the columns that could be exposures in a `unit`. The first tables tell enough.
exposure_candidates <- function(columns, counts, rows, ends, unit = 1) {
  known <- c("age", "width", "year", "Lx", "Tx", setdiff(table_columns, "ex"))
  others <- which(!names(columns) %in% c(known, if (unit != 1) "ex"))
  others <- others[vapply(columns[others], function(x) is.atomic(x) && is.null(dim(x)), NA)]
  if (!length(others)) {
    return(NULL)
  }
  ends <- as.double(utils::head(ends, 25L))
  rows <- rows[seq_len(max(ends))]
  deaths <- columns[[counts]][rows]
  if (counts == "dx" && all(is_radix(diff(c(0, cumsum(deaths)[ends]))))) {
    return(NULL)
  }
  tables <- list(source = "deaths", age = columns$age[rows], deaths = deaths, ends = ends)
  Filter(function(i) {
    exposure <- apparent_numbers(without_declared_missing(columns[[i]])[rows])
    # Scaled up, probabilities and row numbers give human rates too. People thin out with age.
    thins_out <- isTRUE(exposure[1L] > 1 && exposure[ends[1L] - 1L] < exposure[1L])
    (unit == 1 || thins_out) &&
      core(rs_exposure_likeness(c(tables, list(exposure = unit * exposure)))) > 0.5
  }, others)
}

# Numbers with thousands marks come into R as text.
apparent_numbers <- function(column) {
  if (is.numeric(column)) {
    return(as.double(column))
  }
  digits <- gsub("[,' ](?=[0-9]{3})", "", fold_text(column), perl = TRUE)
  suppressWarnings(as.double(digits))
}

# A power of ten, but for the rounding of the deaths that were summed.
is_radix <- function(total) !is.na(total) & total > 0 & abs(log10(abs(total)) %% 1 - 0.5) > 0.4998

january_advice <- paste(
  "The HMD's `population` is that of 1 January, and not the years lived. Read it with",
  "`read_hmd(c(deaths, population), exposure = TRUE)`, or use the file of exposures."
)
