# Which of the files that were read hold the deaths, and which the people.

people_columns <- c("population", "exposure")

# "deaths", "population" or "exposure" for a part that holds only one of them; else `NA`.
part_kind <- function(part) {
  held <- intersect(names(part$table), value_columns)
  part[["what"]] %||% if (length(held) == 1L) held else NA_character_
}

note_if_joinable <- function(parts, files) {
  kinds <- vapply(parts, part_kind, "")
  if (files == 2L && length(kinds) == 2L && "deaths" %in% kinds && any(kinds %in% people_columns)) {
    note_file(
      parts[[2L]]$file, "it is stacked under the other file. To join the two, add `what = c(",
      toString(quote_text(kinds)), ")`."
    )
  }
}

#' One table of deaths and exposure from what was read
#' @param parts A list from `read_source()`.
#' @param sex,at,what The user's `sex`, `population_at` and `what`.
#' @noRd
join_parts <- function(parts, sex, at, what) {
  holding <- function(name) {
    chosen <- function(part) length(unique(what)) < 2L || part$what == name
    Filter(function(part) name %in% names(part$table) && chosen(part), parts)
  }
  name <- Find(function(name) length(holding(name)) > 0L, people_columns)
  groups <- list(deaths = holding("deaths"), people = if (!is.null(name)) holding(name))
  joinable <- all(lengths(groups) > 0L)
  warn_if_ignored(
    population_at = !is.null(at) && !(joinable && name == "population"),
    why = "no deaths are joined with a population"
  )
  if (!joinable) {
    return(stack_parts(parts, sex))
  }
  files <- lapply(groups, function(parts) parts[[1L]]$file)
  people <- stack_parts(groups$people, sex)
  dates <- unique(people[["counted_at"]])
  if (length(dates)) {
    at <- check_choice(at %||% c(intersect("middle", dates), dates)[1L], "population_at", dates)
    note_file(files$people, "of its counts in each year, those at the ", at, " are used.")
    people <- take_rows(people, which(people$counted_at == at))
  }
  said <- setdiff(vapply(groups$people, `[[`, "", "counted_at"), c(at, NA))
  if (!is.null(at) && !length(dates) && length(said)) {
    note_file(files$people, "it says the ", said[1L], " of the year, but `population_at` is used.")
  }
  at <- if (name == "exposure") "middle" else at %||% assumed_date(groups$people)
  deaths <- join_side(stack_parts(groups$deaths, sex), "deaths", files$deaths)
  settled <- vapply(groups, function(parts) all(vapply(parts, `[[`, NA, "settled")), NA)
  kinds <- what %||% vapply(parts, part_kind, "")
  rescale_joined(join_counts(deaths, join_side(people, name, files$people), at), settled, kinds)
}

assumed_date <- function(parts) {
  at <- unique(vapply(parts, `[[`, "", "counted_at"))
  if (length(at) == 1L && !is.na(at)) {
    note_file(parts[[1L]]$file, "it says that people were counted at the ", at, " of the year.")
    return(at)
  }
  warn_file(
    parts[[1L]]$file, "it does not say when people were counted, so the middle of the year is ",
    "assumed. Give `population_at`: \"start\" for 1 January, \"middle\", or \"end\" for 31 ",
    "December."
  )
  "middle"
}
