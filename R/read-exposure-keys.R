# Which tables of deaths and of people belong together. Each of the two sides is a list of
#   keys    a data frame with a row for each table
#   rows    a list of `table`, `age`, `width` and `count`, sorted by table and age
#   name    its column of counts
#   file    what messages call it

#' One side of a join
#' @param table A data frame, as the reader returns it.
#' @param name String, its column of counts.
#' @noRd
join_side <- function(table, name, file) {
  keys <- with_year_key(Filter(Negate(is.double), as.list(table)[key_columns(table)]), file)
  known <- names(keys) %in% known_keys
  others <- keys[!known][order(names(keys)[!known] %in% c("file", "sheet"))]
  telling <- telling_columns(keys[known], others, table$age)
  id <- key_ids(c(keys[known], others[telling]), nrow(table))
  class <- key_ids(list(id, table$age))
  if (max(class) < max(key_ids(list(class, table[[name]])))) {
    stop_file(file, NULL, "it has two values of `", name, "` for one age and table. Keep one.")
  }
  rows <- order(id, table$age)
  rows <- rows[!duplicated(class)[rows]]
  list(
    keys = Filter(function(key) !all(key %in% c("", NA)), columns_by_group(keys, id)),
    name = name, file = file,
    rows = list(
      table = id[rows], age = table$age[rows], width = table$width[rows],
      count = table[[name]][rows]
    )
  )
}

# Years under a heading that is not known must not be summed, like any other key of one file.
with_year_key <- function(keys, file) {
  dated <- vapply(keys, function(key) all(unique(key) %in% 1750:2150), NA)
  name <- names(keys)[dated & !is_key_heading(names(keys))]
  if (is.null(keys[["year"]]) && length(name) == 1L) {
    note_file(file, "`", name, "` is taken as the year.")
    keys$year <- as.integer(keys[[name]])
    keys[[name]] <- NULL
  }
  keys
}

keep_side_tables <- function(side, kept) {
  side$keys <- take_rows(side$keys, which(kept))
  side$rows <- lapply(side$rows, `[`, kept[side$rows$table])
  side$rows$table <- cumsum(kept)[side$rows$table]
  side
}

# One file may write the code "01" as 1, or a name in capitals.
plain_labels <- function(key) {
  labels <- unique(key)
  sub("^0+(?=[0-9]+$)", "", fold_text(key_text(labels)), perl = TRUE)[match(key, labels)]
}

#' The keys that both sides have, by their headings or else by their labels
#' @return A character vector of keys of `people`, named by those of `deaths`.
#' @noRd
pair_keys <- function(deaths, people) {
  sides <- lapply(list(deaths, people), function(side) {
    lapply(side$keys[!names(side$keys) %in% c(time_keys, "file")], plain_labels)
  })
  labels <- lapply(sides, lapply, unique)
  pairs <- expand.grid(
    lapply(sides, function(keys) as.character(names(keys))), stringsAsFactors = FALSE
  )
  ours <- labels[[1L]][pairs[[1L]]]
  theirs <- labels[[2L]][pairs[[2L]]]
  shared <- lengths(Map(intersect, ours, theirs)) / pmin(lengths(ours), lengths(theirs))
  same_name <- fold_text(pairs[[1L]]) == fold_text(pairs[[2L]])
  varies <- lengths(ours) > 1L | lengths(theirs) > 1L
  # Both sexes together are the sum of the other file's two.
  only_total <- function(keys) vapply(keys, identical, NA, "total")
  summed <- shared == 0 & (only_total(ours) | only_total(theirs))
  is_sex <- pairs[[1L]] == "sex" | pairs[[2L]] == "sex"
  for (i in which(same_name & !varies & shared == 0 & !is_sex & is_key_heading(pairs[[1L]]))) {
    warn_mortmix(
      "The files differ in `", pairs[[1L]][i], "`: ",
      enumerate(quote_text(c(ours[[i]], theirs[[i]]))),
      ". Check that they belong together."
    )
  }
  fits <- (varies | is_sex) & !summed & (same_name | shared > 0.5 & !is_sex) &
    (shared > 0 | pairs[[1L]] != "sheet")
  paired <- character()
  times <- lapply(list(deaths, people), function(side) side$keys[names(side$keys) %in% time_keys])
  count <- function(side, keys) max(key_ids(c(times[[side]], sides[[side]][keys]), 1L))
  for (i in intersect(order(!is_sex, -shared, !same_name), which(fits))) {
    more <- c(paired, stats::setNames(pairs[[2L]][i], pairs[[1L]][i]))
    # A name adds nothing to its code, nor a year's code to the year, and both may differ.
    adds <- is_sex[i] || count(1L, names(more)) > count(1L, names(paired)) ||
      count(2L, more) > count(2L, paired)
    if (adds && !anyDuplicated(more) && !anyDuplicated(names(more))) {
      paired <- more
      headings <- c(pairs[[1L]][i], pairs[[2L]][i])
      # Months and regions may both be numbered from 1.
      if (!same_name[i] && all(ours[[i]] %in% 0:99)) {
        tell <- if (all(is_key_heading(headings))) note_file else warn_file
        tell(
          deaths$file, enumerate(headings, "`"), " are taken as one key, as they have the same ",
          "numbers. If they are not, sum over one of them before joining."
        )
      }
    }
  }
  paired
}

# The keys that tell a side's tables apart, beyond the `shared` ones.
own_keys_of <- function(side, shared) {
  keys <- side$keys
  used <- intersect(c(shared, time_keys), names(keys))
  count <- function(names) max(key_ids(keys[names], 1L))
  others <- setdiff(names(keys), used)
  own <- character()
  # Messages should name a key by its names, not by its codes or notes.
  is_code <- !vapply(keys[others], function(key) is.character(key) && all(nzchar(key)), NA)
  for (name in others[order(others %in% c("file", "sheet"), is_code)]) {
    if (count(c(used, own, name)) > count(c(used, own))) own <- c(own, name)
  }
  own
}

is_cause_key <- function(names) has_words(fold_text(names), "cause")

#' Refuse keys of their own on both sides, which would pair every table with every other
#' @param own A list of the two sides' `own_keys_of()`.
#' @noRd
refuse_crossed_keys <- function(deaths, people, own) {
  if (all(lengths(own) > 0L)) {
    rows <- as.double(length(deaths$rows$age)) * max(key_ids(people$keys[own[[2L]]]))
    too_many <- rows > grid_limits$rows
    if (too_many || !all(is_cause_key(own[[1L]]))) {
      stop_sides(
        deaths, people, "only the deaths have ", enumerate(own[[1L]], "`"), ", and only the other ",
        "file has ", enumerate(own[[2L]], "`"), ". Pairing them all would give ", big_number(rows),
        " rows", if (too_many) paste(", and the limit is", big_number(grid_limits$rows)),
        ". If they are one key, give its labels the same spelling with `labels`; if not, ",
        "leave out all but one label of either."
      )
    }
  }
}

#' Prepare to sum over a key that the other side lacks: where it has a total, keep that alone
#' @param key String.
#' @param shared Character, the keys that tell the tables of the result apart.
#' @noRd
without_own_key <- function(side, key, shared) {
  labels <- unique(side$keys[[key]])
  if (length(labels) == 1L) {
    return(side)
  }
  text <- key_text(labels)
  if (key == "file") {
    stop_file(
      side$file, NULL, "several files give `", side$name, "` for the same tables. Give one."
    )
  }
  if (has_words(fold_text(key), "alternative")) {
    stop_file(
      side$file, NULL, "only this file has `", key, "`, whose labels cannot be summed. Keep one, ",
      "as with ", labels_call(utils::head(text[-1L], max_listed_labels), NA), "."
    )
  }
  part <- match(side$keys[[key]], labels)
  rows <- side$rows
  sums <- tapply(
    rows$count, list(rows$age %/% 5L, part[rows$table]), sum, na.rm = TRUE, default = 0
  )
  total <- which(is_total_part(sub("^[A-Za-z]?0+$", "", text), sums) | is_total_label(text))[1L]
  keys <- side$keys[intersect(shared, names(side$keys))]
  whole <- key_ids(keys, length(part))
  summed <- !whole %in% whole[part %in% total]
  if (!all(summed)) {
    note_file(
      side$file, "only this file has `", key, "`, so its total ", quote_text(text[total]),
      " is used."
    )
  }
  if (any(summed)) {
    parts <- tabulate(whole[!duplicated(key_ids(list(whole, part)))])[whole]
    short <- which(summed & parts < max(parts[summed]) & !duplicated(whole))
    warn_file(
      side$file, "only this file has `", key, "`, so `", side$name, "` is summed over ",
      enumerate(quote_text(text[unique(part[summed])]), most = 4L),
      if (!all(summed)) " where it has no total", ". If those are not the parts of one whole",
      if (has_words(fold_text(key), "part_of_year")) " year", ", leave some out with `labels`.",
      if (length(short)) {
        paste0(" Some are missing in ", enumerate(paste0("(", table_labels(keys, short), ")")), ".")
      }
    )
  }
  keep_side_tables(side, summed | part %in% total)
}

# One sex or area may have been picked in one download, and not in the other.
report_narrow_keys <- function(side, other, paired) {
  is_area <- function(headings) has_words(fold_text(headings), "part_of_country", "(?<![a-z])")
  placed <- any(is_area(names(other$keys)))
  alone <- setdiff(names(side$keys), c(paired, time_keys))
  for (key in alone[lengths(lapply(side$keys[alone], unique)) == 1L]) {
    label <- key_text(side$keys[[key]][1L])
    tell <- if (key == "sex") warn_file else if (is_area(key) && !placed) note_file
    # The code of a whole country is all zeros.
    if (!is.null(tell) && !is_total_label(label) && !grepl("^0+( |$)", label)) {
      tell(
        side$file, "it has only ", quote_text(label), " in `", key, "`. The other file does not ",
        "say so, and is taken to cover the same people."
      )
    }
  }
}
