# What each column of a grid holds.

#' Say what each column of a grid holds
#' @param grid A grid.
#' @param layout The result of `find_header()`.
#' @param columns Named list of headings or positions, from the user.
#' @param what String or `NULL`, what columns hold whose headings do not say.
#' @return A data frame with a row for each column: its `heading`; its `name`, which is canonical,
#'   `"indicator"`, `"value"` (named by the indicator) or `NA`; the `unit` of its values; whether it
#'   is also to be `kept` under its heading; and the `age` column, `sex`, `period`, `group` and
#'   number (`table`) of the table that it belongs to.
#' @noRd
plan_columns <- function(grid, layout, columns, what) {
  headings <- layout$cells[layout$header, , drop = FALSE]
  heading <- join_cells(t(headings))
  headings[] <- with_sexes_apart(headings)
  index <- seq_along(heading)
  last <- if (nrow(headings)) headings[nrow(headings), ] else heading
  ages <- which(
    index == layout$age | nzchar(heading) & heading == heading[layout$age] |
      is_age_heading(last) & last == last[layout$age]
  )
  body <- grid_rows(grid, seq_along(grid$row) >= layout$first)
  aged <- by_label(body, layout$age, try_ages)$age <= oldest_age
  data <- grid_rows(body, which(aged & body$used > 1L))
  words <- with_legend(heading_words(headings, layout$age), layout$title_text)
  plan <- list2DF(list(
    heading = heading, name = rep(NA_character_, length(index)), kept = logical(length(index)),
    unit = stated_unit(paste(heading, join_cells(t(words)))),
    age = ages[pmax(findInterval(index, ages), 1L)],
    sex = spanning_key(layout, row_sexes(last), row_sexes, grid$sep),
    period = column_periods(layout, last, grid$sep), group = rep(NA_character_, length(index))
  ))
  plan <- with_total_columns(plan, last)
  flags <- is_flag_column(data, words, index)
  actuarial <- is_actuarial_column(data, words, layout$age)
  words[, flags | actuarial] <- ""
  if (nrow(words)) words[nrow(words), !is.na(plan$stem)] <- plan$stem[!is.na(plan$stem)]
  plan$heading[flags] <- ""
  plan$heading[actuarial] <- paste("actuarial", heading[actuarial])

  plan <- name_tables(plan, words, layout)
  plan$name[ages] <- "age"
  plan <- name_keys(plan, data)
  plan <- apply_user_columns(plan, headings, columns[names(columns) != "age"], grid$file)
  plan$name[ages] <- "age"
  plan$bare <- is.na(plan$name) & (!is.na(plan$period) | is_bare_heading(last)) & !flags
  # Beside years, and with no sexes, a total is that of the years.
  if (any(plan$bare & !is.na(plan$period)) && !any(plan$sex %in% sex_names[1:2])) {
    plan$bare[is.na(plan$period) & is_total_label(last)] <- FALSE
  }
  plan <- name_values(plan, what, data, stated_values(first_cells(layout)))
  check_names_once(plan, grid$file)
  plan
}

# "PopMale" names a sex, as "Pop Male" does.
with_sexes_apart <- function(headings) {
  apart <- gsub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", headings, perl = TRUE)
  ifelse(is.na(stated_sex(headings)) & !is.na(stated_sex(apart)), apart, headings)
}

# Beside "2019 Men" and "2019 Women", "2019 Total" is both sexes. Its `stem` is "2019".
with_total_columns <- function(plan, last) {
  without <- function(meanings) {
    words <- paste0("(", paste(lapply(meanings, words_for), collapse = "|"), ")")
    gsub(paste0("^", words, "[ _.,:-]*|[ _.,:-]*", words, "$"), "", fold_text(last), perl = TRUE)
  }
  stem <- without("total_alone")
  total <- is.na(plan$sex) & nzchar(stem) & stem != fold_text(last) &
    stem %in% without(sex_names[1:2])[plan$sex %in% sex_names[1:2]]
  plan$sex[total] <- "total"
  plan$stem <- replace(stem, !total, NA)
  plan
}

first_cells <- function(layout) {
  cells <- layout$cells[layout$title, , drop = FALSE]
  cells[cbind(seq_len(nrow(cells)), max.col(cells != "", "first"))]
}

# A column of letters beside each column of values, with no heading of its own, says how final
# those are.
is_flag_column <- function(data, words, index) {
  heading <- join_cells(t(words))
  columns <- which((!nzchar(heading) | heading == c("", heading)[index]) & index > 1L)
  cells <- grid_cells(top_rows(data), columns)
  before <- grid_cells(top_rows(data), columns - 1L)
  worded <- colSums(array(!grepl("^[a-z()]{0,3}$", cells, perl = TRUE), dim(cells))) > 0L
  index %in% columns[!worded & colSums(is_number_text(before)) > 0L]
}

# Actuaries' D(x) are discounted survivors, which fall from the start as deaths do not. Beside them
# N(x), M(x), A(x) and a(x) are not exposure, rates and years lived either.
is_actuarial_column <- function(data, words, age) {
  symbols <- array(gsub("[^A-Za-z]", "", words, perl = TRUE), dim(words))
  ages <- if (any(symbols %in% c("Dx", "Mx", "ax"))) by_label(top_rows(data), age, try_ages)$age
  first <- which(cumsum(c(FALSE, diff(ages) <= 0)) == 0L)
  first_values <- function(symbol) {
    column <- col(symbols)[symbols == symbol][1L]
    if (!is.na(column) && length(ages)) try_numbers(grid_rows(data, first), column)
  }
  never_rises <- function(values) length(values) > 4L && all(diff(values) <= 0, na.rm = TRUE)
  discounted <- first_values("Dx")
  # Real deaths fall too in childhood and in old age, but not faster than the survivors.
  falls <- max(ages[first], 0) >= 40 && (
    never_rises(first_values("Mx")) || never_rises(discounted) &&
      (ages[1L] < 60 || never_rises(utils::head(discounted / first_values("lx"), 5L)))
  )
  # An annuity is worth more years than an age class has.
  annuity <- isTRUE(stats::median(utils::head(first_values("ax"), -1L)) > 8)
  commuted <- array(symbols %in% c("Dx", "Nx", "Sx", "Cx", "Mx", "Rx", "Ax", "ax"), dim(symbols))
  colSums(falls & commuted | annuity & symbols %in% c("Ax", "ax")) > 0L
}

# Names the columns table by table. If names repeat, a row of captions may tell the tables apart.
name_tables <- function(plan, words, layout) {
  words[is_bare_heading(words)] <- ""
  name <- function(plan) {
    plan$table <- key_ids(plan[c("age", "sex", "period", "group")])
    tables <- split(seq_len(nrow(plan)), plan$table)
    text <- vapply(tables, function(table) paste(words[, table], collapse = "\n"), "")
    for (alike in split(tables, match(text, text))) {
      plan$name[unlist(alike)] <- name_headings(words[, alike[[1L]], drop = FALSE])
    }
    plan
  }
  repeats <- function(plan) {
    anyDuplicated(plan[plan$name %in% value_columns, c("name", "table")]) > 0L
  }
  plan <- name(plan)
  rows <- if (repeats(plan)) layout$captions
  for (row in utils::head(sort(rows, TRUE), 5L)) {
    captions <- replace(layout$cells[row, ], plan$age, "")
    grouped <- plan
    grouped$group <- carry_on(captions, nzchar(captions))
    # A sex does not span past a caption that is not understood.
    if (any(!is.na(row_sexes(captions)))) grouped$sex <- row_sexes(grouped$group)
    grouped <- name(grouped)
    if (!repeats(grouped)) {
      plan <- grouped
      break
    }
  }
  # Beside survivors, and with no exposure, deaths are those of the life table.
  replace(plan, "name", list(settle_deaths(plan$name)))
}

settle_deaths <- function(names) {
  of_table <- "lx" %in% names && !any(c("dx", "exposure", "population") %in% names)
  replace(names, of_table & names %in% "deaths", "dx")
}

# Keys whose headings are unusual or absent show themselves by their labels.
name_keys <- function(plan, data) {
  is_year <- function(labels) !anyNA(try_years(labels)$year)
  is_sex <- function(labels) are_sexes(labels, label_sex)
  is_sex_code <- function(labels) all(labels %in% c(names(sex_codes), "F", "M", "T"))
  leading <- seq_len(nrow(plan)) < min(plan$age)
  unheaded <- leading & !nzchar(plan$heading)
  tests <- list(
    year = list(is_year, is_word_for(plan$heading, "year") | unheaded),
    year_end = list(is_year, is_word_for(plan$heading, "year_end")),
    sex = list(is_sex, is.na(plan$period) & is.na(plan$sex)),
    sex = list(is_sex_code, is_word_for(plan$heading, "sex_code"))
  )
  for (i in seq_along(tests)) {
    name <- names(tests)[i]
    candidates <- which(is.na(plan$name) & tests[[i]][[2L]] & !name %in% plan$name)
    holds <- function(column) {
      labels <- grid_labels(data, column)$labels
      length(labels) %in% 1:3000 && tests[[i]][[1L]](labels)
    }
    at <- Find(holds, utils::head(candidates, 50L))
    plan$name[at] <- name
    # Scripts know such a column by its heading.
    plan$kept[at] <- any(plan$name %in% value_columns) & !unheaded[at]
  }
  plan
}

apply_user_columns <- function(plan, headings, columns, file) {
  plan$name[plan$name %in% names(columns)] <- NA
  for (name in names(columns)) {
    wanted <- columns[[name]]
    text <- rbind(headings, plan$heading)
    at <- if (is.numeric(wanted)) {
      wanted[wanted <= nrow(plan)]
    } else if (as_utf8(wanted) %in% text) {
      col(text)[text == as_utf8(wanted)]
    } else {
      col(text)[fold_text(text) == fold_text(wanted)]
    }
    if (length(at) == 0L) {
      stop_file(
        file, NULL, "`columns` gives ", describe(wanted), " for ", name, ", but the ",
        nrow(plan), " columns are headed ", enumerate(quote_text(plan$heading), most = 15L), "."
      )
    }
    plan$name[at] <- name
  }
  plan
}

check_names_once <- function(plan, file) {
  # Keys serve every table of the grid, unless each has its own.
  scope <- ifelse(plan$name %in% c(value_columns, "value"), plan$table, -plan$age)
  again <- which(!is.na(plan$name) & duplicated(key_ids(list(plan$name, scope))))[1L]
  if (!is.na(again)) {
    name <- plan$name[again]
    stop_file(
      file, NULL, "more than one column holds ", if (name == "value") "values" else name,
      ". Choose one by its position, as in `columns = c(", sub("value", "mx", name, fixed = TRUE),
      " = ", again, ")`."
    )
  }
}
