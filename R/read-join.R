# Several files of a database in one data frame. A part is what was read from one: a list of
#   table   a data frame, sorted
#   source  from `file_sources()`
#   facts   named strings, such as the country, that are `NA` where the file does not say

#' Join the parts of each population, and stack the populations
#' @param parts A list of parts.
#' @param by Character, the facts that become keys where they differ.
#' @param join A function that joins some parts.
#' @noRd
combine_parts <- function(parts, by, join = join_tables) {
  keys <- lapply(stats::setNames(nm = by), part_facts, parts = parts)
  keys <- Filter(function(key) length(unique(stats::na.omit(fold_text(key)))) > 1L, keys)
  if (!length(keys)) {
    return(join(parts))
  }
  for (name in names(keys)) {
    if (anyNA(keys[[name]])) {
      stop_file(
        parts[[which(is.na(keys[[name]]))[1L]]]$source$file, NULL, "it does not state its ", name,
        ", in which the other files differ. ", apart_advice(parts)
      )
    }
  }
  groups <- split(seq_along(parts), key_ids(lapply(keys, fold_text)))
  first <- vapply(groups, `[`, 1L, 1L)
  tables <- lapply(groups, function(group) join(parts[group]))
  check_stackable(tables, parts[first], names(keys)[1L])
  rows <- do.call(order, c(unname(lapply(keys, `[`, first)), method = "radix"))
  stack_keyed(unname(tables[rows]), lapply(keys, `[`, first[rows]))
}

part_facts <- function(parts, name) vapply(parts, function(part) unname(part$facts[name]), "")

# The deaths of one country and the exposures of another are a slip, not a database.
check_stackable <- function(tables, parts, key) {
  for (i in seq_along(tables)[-1L]) {
    columns <- lapply(tables[c(1L, i)], names)
    if (!any(columns[[1L]] %in% intersect(columns[[2L]], value_columns))) {
      stop_join(parts[[1L]], parts[[i]], "they differ in ", key, ", and hold different columns")
    }
    check_same_keys(parts[[1L]], parts[[i]], columns, c("year_end", "territory", "type"))
  }
}

#' Join the tables of one population by their keys, keeping every row of each
#' @param parts A list of parts.
#' @noRd
join_tables <- function(parts) {
  tables <- lapply(parts, `[[`, "table")
  if (length(parts) == 1L) {
    return(tables[[1L]])
  }
  check_joinable(parts)
  keys <- setdiff(names(tables[[1L]]), value_columns)
  joined <- as.list(tables[[1L]])[keys]
  values <- unlist(lapply(tables, function(table) as.list(table)[!names(table) %in% keys]), FALSE)
  # Deaths and exposures nearly always have the same rows.
  same_rows <- vapply(tables, function(table) identical(as.list(table)[keys], joined), NA)
  if (all(same_rows) && !anyDuplicated(names(values))) {
    return(new_data_frame(c(joined, values[intersect(value_columns, names(values))])))
  }
  stacked <- stack_columns(lapply(tables, `[`, keys))
  id <- key_ids(stacked[setdiff(keys, c("width", "open"))])
  part <- rep(seq_along(tables), vapply(tables, nrow, 1L))
  check_same_classes(parts, stacked, id, part)
  joined <- lapply(stacked, `[`, !duplicated(id))
  rows <- split(id, part)
  for (column in intersect(value_columns, names(values))) {
    value <- rep(NA_real_, max(id))
    source <- integer(max(id))
    for (i in which(vapply(tables, function(table) column %in% names(table), NA))) {
      earlier <- max(source[rows[[i]]])
      if (earlier > 0L) {
        stop_join(parts[[earlier]], parts[[i]], "both give `", column, "` for the same rows")
      }
      value[rows[[i]]] <- tables[[i]][[column]]
      source[rows[[i]]] <- i
    }
    joined[[column]] <- value
  }
  sort_table(joined)
}

apart_advice <- function(parts) {
  member <- Find(function(part) part$source$member, parts)
  if (is.null(member)) {
    return("Read them one at a time.")
  }
  kind <- gsub("^[^.]*[.](?=.*[.])|[.][^.]*$", "", last_part(member$source$name), perl = TRUE)
  paste0("Pick files with `pattern`, as in `pattern = ", quote_text(paste0(kind, "[.]")), "`.")
}

# `a` and `b` are lists with a `file`.
stop_sides <- function(a, b, ...) {
  stop_mortmix(
    "Files \"", as_utf8(a$file), "\" and \"", as_utf8(b$file), "\" cannot be joined: ", ...
  )
}

stop_join <- function(a, b, ..., advice = apart_advice(list(a, b))) {
  stop_sides(a$source, b$source, ..., ". ", advice)
}

check_joinable <- function(parts) {
  for (fact in unique(unlist(lapply(parts, function(part) names(part$facts))))) {
    stated <- part_facts(parts, fact)
    at <- which(!duplicated(fold_text(stated)) & !is.na(stated))[1:2]
    if (!anyNA(at)) {
      both <- enumerate(quote_text(stated[at]))
      stop_join(parts[[at[1L]]], parts[[at[2L]]], "they differ in ", fact, " (", both, ")")
    }
  }
  for (part in parts[-1L]) {
    check_same_keys(parts[[1L]], part, list(names(parts[[1L]]$table), names(part$table)))
  }
}

check_same_keys <- function(a, b, columns, optional = NULL) {
  odd <- setdiff(unlist(columns), c(do.call(intersect, unname(columns)), value_columns, optional))
  if (length(odd)) {
    convertible <- all(odd %in% c("cohort", if ("population" %in% unlist(columns)) "territory"))
    stop_join(
      a, b, "only one has ", enumerate(odd, "`"),
      advice = if (convertible) {
        "To turn Lexis triangles and populations into deaths and exposure, add `exposure = TRUE`."
      } else {
        apart_advice(list(a, b))
      }
    )
  }
}

# Widths are compared table by table, as the open class can change over time.
check_same_classes <- function(parts, stacked, id, part) {
  first <- match(id, id)
  clash <- which(stacked[["width"]] != stacked[["width"]][first])[1L]
  if (!is.na(clash)) {
    stop_join(
      parts[[part[first[clash]]]], parts[[part[clash]]], "their age classes differ at age ",
      stacked$age[clash]
    )
  }
}
