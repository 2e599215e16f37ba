# Values whose own headings do not say what they are. A column of indicators may say it for each
# row, or else the user or the title for all.

#' Name the columns of values, where their headings have not
#' @param plan A plan, as `plan_columns()` has it so far. Its `bare` columns are headed only by
#'   periods or sexes.
#' @param what As in `read_life_table()`.
#' @param data The grid's rows of data.
#' @param stated A list from `stated_values()`.
#' @noRd
name_values <- function(plan, what, data, stated) {
  bare <- plan$bare
  file <- data$file
  named <- plan$name %in% value_columns
  indicator <- find_indicator(plan, data, least = if (any(named)) 2L else 1L)
  # A file of several indicators has one column of values for each table, whatever it is called.
  if (any(named) && (is.null(indicator) || length(unique(plan$name[named])) > 1L)) {
    check_what(what, plan$name[named], file)
    return(plan)
  }
  if (!any(bare)) bare <- lone_values(plan, data)
  if (!any(bare | named)) {
    bare <- seq_along(bare) %in% group_columns(plan, data, what)
    plan$group[bare] <- plan$heading[bare]
    plan$table <- key_ids(plan[c("table", "group")])
  }
  name <- what %||% stated$name
  if (!is.null(indicator)) {
    check_what(what, indicator$names, file)
    name <- "value"
    plan$name[indicator$column] <- "indicator"
  } else if (is.na(name)) {
    stop_file(
      file, NULL, "the columns ", enumerate(quote_text(plan$heading[bare]), most = 3L),
      " do not say what they hold. Say it with `what`: `what = \"mx\"` for death rates, ",
      "`what = \"qx\"` for probabilities of dying, `what = \"deaths\"` or `what = \"population\"` ",
      "for counts. For a file of each, give both in their order, as in ",
      "`what = c(\"deaths\", \"population\")`."
    )
  }
  plan$name[bare | named] <- name
  plan$unit[is.na(plan$unit) & identical(name, stated$name)] <- stated$unit
  plan
}

# Several columns of numbers under unknown headings, such as areas, hold one kind if `what` says so.
group_columns <- function(plan, data, what) {
  columns <- numeric_columns(plan, data)
  heading <- fold_text(plan$heading[columns])
  columns <- columns[!startsWith(heading, "age") & !is_code_heading(heading)]
  listed <- enumerate(quote_text(plan$heading[if (length(columns)) columns else TRUE]), most = 15L)
  if (is.null(what) || !length(columns)) {
    stop_file(
      data$file, NULL, "no column is recognised as part of a life table among ", listed, ". Say ",
      "in `columns` which is which, with a name such as deaths, population, mx or qx for its ",
      "heading. If all hold the same, such as the deaths of areas, say that in `what`."
    )
  }
  note_file(
    data$file, "the columns ", listed, " are all read as ", what, ", and told apart by `group`."
  )
  columns
}

# `held` are the kinds of values that the file names, and `words` says so.
check_what <- function(what, held, file, words = enumerate(setdiff(held, NA), "\"")) {
  if (!all(what %in% c(held, NA))) {
    stop_file(
      file, NULL, "`what` is \"", what, "\", but the file says that it holds ", words,
      ". Leave `what` out, or check the file."
    )
  }
}

numeric_columns <- function(plan, data, after = plan$age) {
  numeric <- colSums(is_number_text(grid_cells(top_rows(data), seq_len(nrow(plan))))) > 0L
  which(numeric & is.na(plan$name) & seq_len(nrow(plan)) > after)
}

# The column that is headed "value", or else the only one of numbers after the ages.
lone_values <- function(plan, data) {
  numeric <- numeric_columns(plan, data)
  headed <- c(numeric, numeric_columns(plan, data, 0L))
  headed <- headed[is_word_for(plan$heading[headed], "value")]
  seq_len(nrow(plan)) %in% if (length(headed)) headed[1L] else if (length(numeric) == 1L) numeric
}

#' The column whose labels name the most kinds of values
#' @param least Number of kinds that it must name.
#' @return A list of the `column` and the `names` of its labels, or `NULL`.
#' @noRd
find_indicator <- function(plan, data, least) {
  columns <- utils::head(which(is.na(plan$name) & is.na(plan$period)), 50L)
  names <- lapply(columns, function(column) {
    first <- by_label(top_rows(data, 1L), column)
    labels <- if (!any(is_number_text(first))) grid_labels(data, column)$labels
    if (length(labels) %in% 1:60) indicator_names(labels[!duplicated(fold_text(labels))])
  })
  kinds <- vapply(names, function(own) length(intersect(own, value_columns)), 1L)
  best <- which.max(kinds)
  if (any(kinds >= least)) list(column = columns[best], names = names[[best]])
}

# Labels that claim one name, such as the deaths from two causes, get it only if all do.
indicator_names <- function(labels) {
  names <- settle_deaths(name_headings(t(labels)))
  shared <- names %in% names[duplicated(names)] & length(unique(names)) > 1L
  replace(names, shared | !names %in% value_columns, NA)
}

#' From a row for each indicator to a column for each
#' @param stacked A list from `stack_tables()`, with the columns `indicator` and `value`.
#' @param per As in `read_life_table()`.
#' @noRd
spread_indicators <- function(stacked, per, file) {
  known <- stacked$known
  # Labels that differ only in their dashes, blanks or case are one.
  spellings <- unique(known$indicator)
  same <- spellings[match(fold_text(spellings), fold_text(spellings))]
  known$indicator <- same[match(known$indicator, spellings)]
  labels <- unique(same)
  names <- indicator_names(labels)
  units <- stated_unit(labels)
  label <- match(known$indicator, labels)
  if (anyDuplicated(names, incomparables = NA)) stacked$others$indicator <- known$indicator
  column <- ifelse(is.na(names), labels, names)[label]
  keys <- known[!names(known) %in% c("indicator", "value")]

  # Other columns are keys if the rows need them. Codes and units of the indicator are left out.
  telling <- telling_columns(c(keys[names(keys) != "age"], list(column)), stacked$others, known$age)
  id <- key_ids(c(keys, stacked$others[telling]))
  id <- key_ids(list(id, occurrence(key_ids(list(id, column)))))
  first <- which(!duplicated(id))
  others <- as.list(columns_by_group(stacked$others, id))
  lost <- setdiff(names(Filter(is.double, stacked$others)), names(others))
  if (length(lost)) {
    note_file(file, "the numbers under ", enumerate(quote_text(lost)), " are left out.")
  }
  result <- list(
    known = lapply(keys, `[`, first), others = others, line = stacked$line[first],
    scaled = names[!is.na(units)]
  )
  scale <- ifelse(names %in% c("qx", "mx") & !is.na(units) & is.null(per), units, 1)
  value <- known$value / scale[label]
  for (rows in split(seq_along(id), factor(column, unique(column)))) {
    values <- replace(rep(NA_real_, length(first)), id[rows], value[rows])
    result[[if (is.na(names[label[rows[1L]]])) "others" else "known"]][[column[rows[1L]]]] <- values
  }
  result
}

# 1 for the first element with each value, 2 for the second, and so on.
occurrence <- function(id) replace(id, order(id), sequence(tabulate(id)))
