# From the planned columns of a grid to one long table.

#' Read each table of a grid, and stack them
#' @param grid,layout,plan A grid, its `find_header()` and its `plan_columns()`.
#' @param per,decimal As in `read_life_table()`.
#' @return A list of `known` and `others` (named lists of the recognised columns and of the rest),
#'   each row's `line`, and the names of the columns that are `scaled` by a stated unit.
#' @noRd
stack_tables <- function(grid, layout, plan, per, decimal) {
  stated <- title_keys(layout, grid$sheet)
  body <- grid_rows(grid, seq_along(grid$line) >= layout$first)
  is_value <- plan$name %in% c(value_columns, "value")
  # With no other sex beside it, "Total" may be only the heading of the values.
  if (all(plan$sex[is_value] %in% "total")) {
    plan$sex[] <- NA
    stated$sex[is.na(stated$sex)] <- "total"
  }
  header <- c(layout$cells[layout$last, ], character(nrow(plan)))
  pieces <- lapply(unique(plan$age[is_value]), function(age) {
    values <- which(is_value & plan$age == age)
    counts <- values[plan$name[values] %in% c(count_columns, "value")]
    marks <- unique(worded_cells(body, counts))
    marked <- c(body, list(marks = marks[hides_count(marks)]))
    rows <- table_rows(marked, age, values, header, plan$name[values])
    if (!any(rows$role %in% c("data", "unknown"))) {
      stop_file(grid$file, body$line[1L], "there are no numbers beside the ages. Check the header.")
    }
    whole <- rows$grid
    only_counts <- identical(counts, values)
    if (only_counts) decimal <- decimal %||% decimal_of_counts(whole, whole, counts)
    rows <- data_rows(rows, plan, age, values, decimal)
    # The totals that have now gone may have been all that showed the mark.
    if (only_counts) decimal <- decimal %||% decimal_of_counts(rows$grid, whole, counts)
    # Without a header, the first row sets the number of fields.
    most <- if (length(layout$header)) max(grid$count[layout$header]) else rows$grid$count[1L]
    check_field_counts(rows$grid, if (grid$sep == " ") most else max(values), most)
    if (length(rows$grid$row) * length(unique(plan$table[values])) > grid_limits$rows) {
      stop_at_limit(grid$file, NULL, "rows")
    }
    numbers <- scaled_numbers(rows$grid, plan, values, per, decimal)
    keys <- block_keys(rows, plan, age, stated, decimal)
    report_unused_columns(rows$grid, plan, age, values, attr(keys$others, "columns"), decimal)
    report_marks(rows$grid, counts)
    lapply(unname(split(seq_along(values), plan$table[values])), function(own) {
      captions <- table_captions(rows, lapply(plan, `[`, values[own[1L]]), stated, keys$known)
      known <- c(captions$known, keys$known, numbers[own])
      list(known = known, others = c(captions$others, keys$others), line = rows$grid$line)
    })
  })
  pieces <- unlist(pieces, recursive = FALSE)
  lines <- lapply(pieces, `[[`, "line")
  stacked <- lapply(c(known = "known", others = "others"), function(part) {
    stack_columns(lapply(pieces, `[[`, part), lengths(lines))
  })
  if (!is.null(stacked$known[["period"]])) {
    years <- try_years(stacked$known$period)[c("year", "year_end")]
    stacked$known <- c(years, stacked$known[names(stacked$known) != "period"])
  }
  stacked <- c(stacked, list(line = unlist(lines), scaled = plan$name[!is.na(plan$unit)]))
  if ("indicator" %in% plan$name) spread_indicators(stacked, per, grid$file) else stacked
}

# A title gives the sex or period if it names just one. Else its last line may be the caption of
# the first table, and its first may be followed by remarks.
title_keys <- function(layout, sheet) {
  rows <- layout$captions
  lines <- join_cells(layout$cells[rows, , drop = FALSE])
  title <- c(lines[rows %in% layout$title], sheet)
  caption <- utils::tail(c("", lines[nchar(lines) <= 30L & rows == max(rows, 0L)]), 1L)
  first_known <- function(...) stats::na.omit(c(...))[1L]
  list(
    sex = first_known(
      stated_sex(c(paste(title, collapse = " "), caption, title[1L], paste(lines, collapse = " ")))
    ),
    period = first_known(
      stated_period(title), caption_period(c(caption, title[1L], sheet)), stated_period(lines)
    )
  )
}

# The columns of values, with rates and probabilities divided by the unit in their headings.
scaled_numbers <- function(grid, plan, values, per, decimal) {
  numbers <- grid_numbers(grid, values, decimal, ", or give `decimal`")
  for (i in which(plan$name[values] %in% c("qx", "mx") & !is.na(plan$unit[values]))) {
    # Cells with a percent sign are fractions already.
    percents <- any(endsWith(grid_labels(grid, values[i])$labels, "%"))
    if (is.null(per) && !percents) numbers[[i]] <- numbers[[i]] / plan$unit[values[i]]
  }
  stats::setNames(numbers, plan$name[values])
}

# The sex, period and group of a table: from its columns' heading, a caption or the title.
table_captions <- function(rows, column, stated, present) {
  nearest <- function(key) {
    value <- rows[[key]]
    if (!is.na(column[[key]])) {
      return(rep(column[[key]], length(value)))
    }
    if (is.na(stated[[key]] %||% NA)) value else replace(value, is.na(value), stated[[key]])
  }
  # Under a caption that is not understood, the title's sex need not hold.
  if (!is.na(column$group)) stated$sex <- NA
  group <- nearest("group")
  list(
    known = c(
      if (is.null(present[["year"]])) list(period = nearest("period")),
      if (is.null(present[["sex"]])) list(sex = nearest("sex"))
    ),
    others = if (!is.na(column$group) || !anyNA(group) && any(group != group[1L])) {
      list(group = group)
    }
  )
}

# The ages, keys and unrecognised columns that go with one column of ages.
block_keys <- function(rows, plan, age, stated, decimal) {
  grid <- rows$grid
  own <- plan$age == age | seq_len(nrow(plan)) < min(plan$age)
  column <- function(name) rev(which(plan$name %in% name & own))[1L]
  read <- function(name, how, ...) if (!is.na(column(name))) how(grid, column(name), ...)
  refuse_unknown_labels(grid, c(age = age, sex = column("sex"), year = column("year")))
  known <- c(
    read("year", grid_years), list(
      sex = read("sex", coded_sexes, stated$sex), cause = read("cause", by_label, as_key),
      indicator = read("indicator", by_label)
    ),
    grid_ages(grid, age)
  )
  labels <- grid_labels(grid, age)$labels
  if (is_choice_of_ages(labels)) known$width[is.na(known$width)] <- 1
  if (any(is_open_rest(labels))) known$rest <- by_label(grid, age, is_open_rest)
  known$year_end <- read("year_end", grid_years)$year %||% known[["year_end"]]
  width <- read("width", by_label, stated_widths)
  given <- which(is.na(known$width) & width > 0)
  known$width[given] <- as.double(width[given])
  known$width[fold_text(read("open", by_label)) %in% c("true", "1", "yes")] <- Inf
  others <- other_columns(grid, plan, own, decimal)
  others$counted_at <- read("year", by_label, differing_dates)
  list(known = Filter(length, known), others = others)
}

# "55 years", "65 years", "75 years" are single ages that someone has picked. An abridged table with
# such labels starts at birth, and has no long steps.
is_choice_of_ages <- function(labels) {
  ages <- try_ages(labels)
  single <- is.na(ages$width) & !is_number_text(labels)
  steps <- diff(sort(ages$age[single]))
  length(steps) > 0L && all(steps > 1) && (min(ages$age) > 1 || max(steps) > 10)
}

# A title that names the sex says more than a code does.
coded_sexes <- function(grid, column, stated) {
  labels <- grid_labels(grid, column)$labels
  if (length(labels) == 1L && is_number_text(labels) && !is.na(stated)) {
    return(rep(stated, length(grid$row)))
  }
  grid_sexes(grid, column, coded = TRUE)
}

# The open class has the width -1 in the UN's files, and 99 in the Human Life-Table Database's.
stated_widths <- function(labels) {
  width <- suppressWarnings(as.double(sub(",", ".", labels, fixed = TRUE)))
  replace(width, width == -1 | width >= 99, Inf)
}

other_columns <- function(grid, plan, own, decimal) {
  is_value <- plan$name %in% c(value_columns, "value")
  leading <- seq_len(nrow(plan)) < which(is_value)[1L]
  # A column without a heading is a key if it stands before the ages and holds words.
  for (column in which(is.na(plan$name) & !nzchar(plan$heading) & seq_len(nrow(plan)) < plan$age)) {
    labels <- grid_labels(grid, column)$labels
    if (length(labels) > 1L && !any(is_number_text(labels))) plan$heading[column] <- "group"
  }
  rest <- which((is.na(plan$name) | plan$kept) & nzchar(plan$heading) & own)
  others <- lapply(rest, function(j) other_column(grid, j, leading[j], decimal))
  names(others) <- plan$heading[rest]
  alone <- length(unique(plan$table[is_value])) == 1L
  kept <- alone | !vapply(others, is.double, NA)
  others <- others[kept]
  names(others) <- utils::tail(make.unique(c(canonical_names, names(others))), length(others))
  structure(others, columns = rest[kept])
}

# A column that is not recognised holds numbers if it can be read so, and else text.
other_column <- function(grid, column, leading, decimal) {
  labels <- grid_labels(grid, column)$labels
  key <- leading || all(labels %in% missing_marks()) || any(grepl("^0[0-9]", labels, perl = TRUE))
  if (key) by_label(grid, column, as_key) else
    try_numbers(grid, column, decimal) %||% by_label(grid, column)
}
