# What is wrong with a table or its fit. Every result that is made from it says so again.

flag_meanings <- c(
  "not converged" = "the search stopped short of an optimum",
  unsuited = "the shared values do not fit, so the shares cannot be compared",
  "hidden mode" = "the data end before the adult mode, so the tail is not determined"
)

#' The flags of a fit, or of each table of a series or population of a forecast
#' @param x Any object.
#' @return Character: `""`, or names of `flag_meanings` with commas between. `NULL` for data.
#' @noRd
table_flags <- function(x) {
  raised <- if (inherits(x, "mortmix_fit")) {
    list(!x$converged, x[["unsuited"]], has_open_tail(x))
  } else if (inherits(x, "mortmix_series")) {
    hidden <- if (!has_reference(x)) x$estimates[["hidden_mode"]]
    list(x$status != x$estimates$status, x$estimates[["unsuited"]], hidden)
  } else {
    return(if (inherits(x, "mortmix_forecast")) x[["flags"]] %||% character(nrow(x$keys)))
  }
  flags <- character(length(raised[[1L]]))
  for (i in which(vapply(raised, any, NA, na.rm = TRUE))) {
    at <- which(raised[[i]])
    flags[at] <- paste0(flags[at], ifelse(nzchar(flags[at]), ", ", ""), names(flag_meanings)[i])
  }
  flags
}

# The flags that bear on the rates. Those of a pooled series do not come from its mixtures.
curve_flags <- function(x) if (!inherits(x, "mortmix_pooled")) table_flags(x)

# The flags that any of some tables has.
raised_flags <- function(flags) {
  intersect(names(flag_meanings), unlist(strsplit(unique(as.character(flags)), ", ", fixed = TRUE)))
}

#' A sentence on the flagged tables, or `NULL` if there are none
#' @param flags Character, from `table_flags()`.
#' @param keys A data frame with a row for each flag, if there are several.
#' @noRd
flag_note <- function(flags, keys = NULL) {
  at <- which(nzchar(flags))
  if (length(at)) {
    raised <- raised_flags(flags)
    several <- length(flags) > 1L
    paste0(
      if (several) paste("In", length(at), "of", length(flags), "cases the fit") else "The fit",
      " is flagged: ", enumerate(paste0(raised, " (", flag_meanings[raised], ")")), ".",
      if (several && length(keys)) paste0(" The first is ", table_labels(keys, at[1L]), ".")
    )
  }
}

warn_of_flags <- function(flags, keys = NULL) {
  note <- flag_note(flags, keys)
  if (length(note)) warn_mortmix(note)
  invisible(note)
}

# A figure of flagged tables says so under its axis.
with_flags <- function(figure, flags) {
  if (any(nzchar(flags))) figure$flags <- paste("flagged:", toString(raised_flags(flags)))
  figure
}

# A sentence on the tables that were cut, from the `notes` of their fits or life tables; or `NULL`.
cut_note <- function(notes) {
  cut <- grep("The table is cut at age", unlist(notes), fixed = TRUE, value = TRUE)
  more <- if (length(cut) > 1L) paste("", length(cut), "tables are cut in all.")
  if (length(cut)) paste0(cut[1L], more)
}

# As `cut_note()`, for the tables behind any result.
cut_note_of <- function(x) {
  fits <- if (is.list(x)) x[["pooling"]]$areas %||% x[["results"]] %||% list(x)
  cut_note(lapply(Filter(is.list, fits), `[[`, "notes"))
}
