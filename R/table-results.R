# From the life tables that Rust returns to data frames.

#' One life table
#' @param result A list from Rust's `life_table_list()`.
#' @param radix A number.
#' @param breaks `NULL`, or the ages at which to join the classes.
#' @noRd
new_life_table <- function(result, radix, breaks = NULL) {
  if (!is.null(breaks)) result <- core(rs_regroup(result, breaks))
  result$age <- result$limits[-length(result$limits)]
  result$width <- diff(result$limits)
  as_life_table(new_data_frame(columns_on_radix(result, radix)), result$notes)
}

columns_on_radix <- function(result, radix) {
  columns <- list(
    age = result$age, width = result$width, mx = result$mx, qx = result$qx, ax = result$ax,
    lx = radix * result$lx, dx = radix * result$dx, Lx = radix * result$Lx,
    Tx = radix * result$lx * result[["ex"]], ex = result[["ex"]]
  )
  columns <- c(columns, result[intersect(c("ex_lower", "ex_upper"), names(result))])
  lapply(columns, function(values) {
    if (anyNA(values)) replace(values, is.nan(values), NA_real_) else values
  })
}

as_life_table <- function(frame, notes) {
  class(frame) <- c("mortmix_life_table", "data.frame")
  attr(frame, "notes") <- notes
  attr(frame, "format_version") <- format_version
  frame
}

#' Many life tables in one data frame, keys first
#'
#' A table that failed has one row of `NA`, and a warning gives the reason.
#' @param keys A data frame with a row for each table.
#' @param stack A list from Rust's `stacked_life_tables()`.
#' @param radix A number.
#' @noRd
keyed_life_tables <- function(keys, stack, radix) {
  rows <- rep.int(seq_along(stack$sizes), stack$sizes)
  frame <- keyed_frame(keys, rows, columns_on_radix(stack, radix))
  failed <- which(stack$status != "ok")
  if (length(failed) == length(stack$sizes)) {
    stop_mortmix("No life table could be made. The first", about_table(keys, 1L, stack$status))
  }
  if (length(failed)) {
    warn_mortmix(
      length(failed), " of ", length(stack$sizes), " life tables could not be made, and have a ",
      "row of NA. The attribute \"notes\" has the reasons. The first",
      about_table(keys, failed[1L], stack$status)
    )
  }
  notes <- replace(stack$notes, failed, stack$status[failed])
  noted <- which(nzchar(notes))
  labels <- if (length(keys)) paste0(table_labels(keys, noted), ": ", recycle0 = TRUE)
  as_life_table(frame, paste0(labels, gsub("\n", " ", notes[noted], fixed = TRUE)))
}

about_table <- function(keys, row, texts) paste0(bracketed_labels(keys, row), ": ", texts[row])

#' The life tables of stacked data
#' @param keys A data frame with a row for each table.
#' @param tables A list as from `core_tables()`.
#' @param request A list from `life_table_request()`, of which `breaks` and `radix` are used.
#' @param level `NULL`, or the level of intervals from the tables' real deaths.
#' @noRd
stacked_life_tables <- function(keys, tables, request, level = NULL) {
  check_life_table_rows(length(tables$age), keys)
  # A note on the columns holds for all tables, and is given once.
  note <- tables[["note"]]
  tables$note <- NULL
  result <- keyed_life_tables(keys, life_table_stack(tables, request$breaks, level), request$radix)
  attr(result, "notes") <- c(note, attr(result, "notes"))
  result
}

# Rust's stack of life tables from data, with the limits of `ex` if there is a `level`.
life_table_stack <- function(tables, breaks, level) {
  if (!is.null(level) && is.null(tables[["deaths"]])) {
    stop_mortmix(
      "`level` needs the real numbers of deaths, and a life table's radix is not one. Add the ",
      "column `deaths`, or `exposure` beside `mx`."
    )
  }
  arguments <- list(tables, as.double(breaks), !is.null(level))
  built <- if (length(tables$ends) == 1L) {
    core(do.call(rs_life_tables, c(arguments, list(list()))))
  } else {
    run_threaded(rs_life_tables, arguments, length(tables$ends), "Life tables")
  }
  stack <- built$stack
  outliving <- grep("The last row is taken as ages", stack$notes, fixed = TRUE, value = TRUE)
  if (length(outliving)) {
    more <- if (length(stack$sizes) > 1L) {
      paste(" This holds for", length(outliving), "of", length(stack$sizes), "tables.")
    }
    warn_mortmix(sub(".*\n", "", outliving[1L]), more)
  }
  if (!is.null(level)) {
    margin <- stats::qnorm((1 + level) / 2) * built$ex_error
    stack <- c(stack, list(ex_lower = pmax(stack$ex - margin, 0), ex_upper = stack$ex + margin))
  }
  stack
}

# Rust's stack of life tables, on one thread and with no warning. One that fails is a row of NaN.
plain_life_tables <- function(tables) core(rs_life_tables(tables, double(), FALSE, list()))$stack

# Each column is held in Rust, in R, and again on the radix.
check_life_table_rows <- function(rows, keys) {
  check_memory(
    8 * rows * (30 + length(keys)), paste("Life tables of", big_number(rows), "rows"),
    "Take fewer tables or ages at a time."
  )
}

#' @export
print.mortmix_life_table <- function(x, ...) {
  NextMethod()
  notes <- attr(x, "notes")
  say(utils::head(notes, 5L))
  if (length(notes) > 5L) say(paste("The attribute \"notes\" has", length(notes) - 5L, "more."))
  invisible(x)
}
