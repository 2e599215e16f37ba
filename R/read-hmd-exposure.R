# From the HMD's Lexis triangles and populations on 1 January to counts by year and age.

#' A part as `read_hmd(exposure = TRUE)` wants it
#' @param part A part, as `combine_parts()` takes them.
#' @noRd
as_yearly_counts <- function(part) {
  file <- part$source$file
  if (!is.null(part$table[["cohort"]])) part$table <- sum_triangles(part$table, file)
  if (!is.null(part$table[["population"]])) part$table <- population_exposure(part$table, file)
  part
}

sum_triangles <- function(table, file) {
  counts <- intersect(names(table), c(value_columns, "value"))
  if (!all(counts %in% c("deaths", "exposure"))) {
    stop_file(
      file, NULL, "its Lexis triangles hold `", counts[1L], "`, and only deaths and exposure can ",
      "be summed. Read the files of those, and name them with `what` if they have no title."
    )
  }
  keys <- table[setdiff(names(table), c("cohort", counts))]
  id <- key_ids(keys)
  sums <- lapply(table[counts], function(count) as.vector(rowsum(count, id)))
  new_data_frame(c(take_rows(keys, !duplicated(id)), sums))
}

# The mean of the populations at the start and at the end of each year. A change of territory falls
# on 1 January: the year before it ends on the old territory, and its own starts on the new.
population_exposure <- function(table, file) {
  territory <- table[["territory"]] %||% rep("unchanged", nrow(table))
  keys <- table[setdiff(names(table), c("territory", "population"))]
  start <- which(territory != "before")
  end <- which(territory != "after")
  year_before <- take_rows(keys, end)
  year_before$year <- year_before$year - 1L
  end <- end[match_rows(take_rows(keys, start), year_before)]
  start <- start[!is.na(end)]
  if (!length(start)) {
    stop_file(file, NULL, "exposure needs the populations of two years in a row. Add the next.")
  }
  exposure <- (table$population[start] + table$population[end[!is.na(end)]]) / 2
  new_data_frame(c(take_rows(keys, start), list(exposure = exposure)))
}

# As `match()`, for the rows of two data frames with the same columns.
match_rows <- function(x, table) {
  id <- key_ids(Map(c, x, table))
  match(id[seq_len(nrow(x))], id[-seq_len(nrow(x))])
}
