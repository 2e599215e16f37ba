# Every row and column of numbers in a table is used, or is a total that agrees with its parts, or
# is named in a condition.

caption_fields <- c("sex", "period", "group")

#' Keep the rows of data, and report the others unless they are their totals
#' @param rows A list from `table_rows()`.
#' @param plan A plan from `plan_columns()`.
#' @param age,values The columns of one table's ages and values.
#' @param decimal As in `read_life_table()`.
#' @return `rows`, with the data alone.
#' @noRd
data_rows <- function(rows, plan, age, values, decimal) {
  grid <- rows$grid
  role <- rows$role
  keys <- row_keys(rows, plan, age, values)
  # A subtotal leaves empty the keys over which it sums.
  open_key <- lapply(keys$cells, function(key) !nzchar(key))
  if (!is.null(keys$cells[["year"]])) open_key$year <- is_total_label(keys$cells$year, blank = TRUE)
  subtotal <- Reduce(`|`, open_key, FALSE) & role %in% c("data", "no age")
  if (all(role == "data" & !subtotal)) {
    return(rows)
  }
  counts <- values[plan$name[values] %in% c(count_columns, "value")]
  numbers <- loose_numbers(grid, counts, decimal)
  label <- by_label(grid, age)
  is_part <- role %in% c("data", "no age") & !subtotal
  sums <- sum_parts(c(keys$cells, rows[caption_fields]), label, numbers, is_part, subtotal)
  # Without a label that says so, rows are totals only if nearly all of their kind add up.
  kind <- key_ids(c(open_key, list(replace(label, subtotal, ""))))
  proven <- sums$agrees & sums$parts >= ifelse(subtotal, 1L, 2L + nzchar(label))
  adds_up <- stats::ave(proven, kind) > 0.9 & stats::ave(rowSums(numbers, na.rm = TRUE), kind) > 0
  # No row of data lacks its year or sex. One that does may sum more rows than the file has kept.
  unkeyed <- Reduce(`|`, open_key[names(open_key) %in% c("year", "sex")], FALSE) & sums$parts > 1L &
    rowSums(numbers > sums$sums, na.rm = TRUE) > 0L
  total <- role == "total" |
    !is_part & (adds_up | (keys$says_total | unkeyed) & (subtotal | !nzchar(label)))
  # An unknown label is about to be refused, and spoils the sums.
  refused <- any(!total & role == "unknown")
  report <- function(which, tell, ...) {
    if (any(which) && !refused) {
      tell(grid_rows(grid, which), label[which], numbers[which, , drop = FALSE], ...)
    }
  }
  report(total & !sums$agrees, note_odd_totals, sums$sums[total & !sums$agrees, , drop = FALSE])
  report(!total & role == "other", note_other_rows)
  no_age <- !total & role %in% c("no age", "code")
  report(no_age, warn_of_unknown_ages, take_rows(keys$cells, which(no_age)), plan[counts, ])
  kept <- !total & role %in% c("data", "unknown")
  if (!any(kept)) stop_file(grid$file, grid$line[1L], "all its rows are totals. Check the header.")
  c(list(grid = grid_rows(grid, kept)), lapply(rows[caption_fields], `[`, kept))
}

is_total_label <- function(text, blank = FALSE) {
  labels <- unique(text)
  total <- is_word_for(labels, "all_ages") | is_word_for(labels, "total_alone")
  (total | blank & !nzchar(labels))[match(text, labels)]
}

# The `cells` of the keys that tell the rows of one age apart, and whether a row `says_total`.
row_keys <- function(rows, plan, age, values) {
  index <- seq_len(nrow(plan))
  own <- (plan$age == age | index < min(plan$age)) & !index %in% c(age, values)
  columns <- which(own & (nzchar(plan$heading) | index < age))
  cells <- lapply(columns, by_label, grid = rows$grid)
  named <- plan$name[columns] %in% c("year", "sex", "cause", "indicator")
  names(cells) <- ifelse(named, plan$name[columns], columns)
  filled <- vapply(cells, function(key) mean(nzchar(key)), 1)
  if (all(rows$role == "data") && all(filled %in% 0:1) && !any(is_total_label(cells[["year"]]))) {
    return(list())
  }
  # Names come before codes and further results. A column of notes is mostly empty.
  others <- which(!named & filled >= 0.4)
  others <- others[order(is_number_text(vapply(cells[others], `[`, "", 1L)))]
  ages <- by_label(rows$grid, age)
  telling <- telling_columns(c(cells[named], rows[caption_fields]), cells[others], ages)
  list(
    cells = cells[c(which(named), others[telling])],
    says_total = Reduce(`|`, lapply(cells[names(cells) != "sex"], is_total_label), FALSE)
  )
}

# A matrix of the numbers in some columns, with `NA` for any other cell.
loose_numbers <- function(grid, columns, decimal) {
  cells <- grid_labels(grid, columns)$labels
  grid$marks <- cells[!is_number_text(cells)]
  numbers <- if (length(columns)) attempt(unlist(grid_numbers(grid, columns, decimal)))
  matrix(numbers %||% NA_real_, length(grid$row), length(columns))
}

#' For each row that is no part, the sums of the parts that share its keys
#' @param keys A list of character vectors.
#' @param age Character, the labels of the ages.
#' @param numbers A matrix with a row for each row.
#' @param is_part,subtotal Logical vectors.
#' @return A list of the `sums`, the number of `parts`, and whether each row `agrees` with them.
#' @noRd
sum_parts <- function(keys, age, numbers, is_part, subtotal) {
  keys <- c(keys, list(age))
  # A total's cell that no part has, such as the code of "all ages", does not narrow them down.
  wild <- lapply(keys, function(key) {
    !nzchar(key) | !key %in% key[is_part] & (!subtotal | is_total_label(key))
  })
  pattern <- key_ids(wild)
  sums <- gaps <- array(NA_real_, dim(numbers))
  parts <- integer(length(age))
  finest <- !age %in% wider_labels(unique(age[is_part]))
  for (own in utils::head(split(which(!is_part), pattern[!is_part]), 64L)) {
    fixed <- !vapply(wild, `[`, NA, own[1L])
    id <- key_ids(keys[fixed], length(age))
    summed <- is_part & (finest | fixed[length(keys)])
    at <- match(id[own], unique(id[summed]))
    add <- function(x) rowsum(x[summed, , drop = FALSE], id[summed], FALSE, na.rm = TRUE)[at, ]
    sums[own, ] <- add(numbers)
    gaps[own, ] <- add(is.na(numbers) + 0)
    parts[own] <- tabulate(id[summed], max(id))[id[own]]
  }
  fits <- is_sum(numbers, sums, parts) | gaps > 0 & numbers > sums | is.na(numbers)
  agrees <- rowSums(!fits | is.na(fits)) == 0L & ncol(numbers) > 0L & parts > 0L
  list(sums = sums, parts = parts, agrees = agrees)
}

# Whole counts add up exactly, and others but for their rounding.
is_sum <- function(total, sum, parts) {
  slack <- rounding(c(total, sum))
  abs(total - sum) <= 1e-7 * total + if (slack < 0.5) slack * (parts + 1) else 0
}

# The labels of classes, such as "0-14" or "65+", that others divide further.
wider_labels <- function(labels) {
  ages <- c(try_ages(labels), list(id = rep(1L, length(labels)), deaths = numeric(length(labels))))
  rows <- order(ages$age, ages$width, na.last = FALSE)
  rows <- rows[!is.na(ages$age[rows])]
  labels[rows[is_overlap(lapply(ages, `[`, rows))]]
}

count_text <- function(x) trimws(formatC(x, digits = 10L, format = "fg"))

on_lines <- function(line) paste0(" (line ", enumerate(sort(unique(line))), ")")

note_odd_totals <- function(grid, label, numbers, sums) {
  column <- which(numbers[1L, ] != sums[1L, ])[1L]
  note_file(
    grid$file, "totals are left out", on_lines(grid$line), ".",
    if (!is.na(column)) {
      paste0(
        " They are not the sums of the rows that were read: the first is ",
        count_text(numbers[1L, column]), ", and its parts add up to ", count_text(sums[1L, column]),
        "."
      )
    }
  )
}

note_other_rows <- function(grid, label, numbers) {
  # Whole numbers beside the ages are probably counts too.
  lost <- any(label %in% grid[["spare"]] & !is_summary(label)) && isTRUE(all(numbers %% 1 == 0))
  tell <- if (lost && length(numbers)) warn_file else note_file
  tell(
    grid$file, "the numbers of ", enumerate(quote_text(unique(label))), on_lines(grid$line),
    " belong to no age, and are left out.", sum_text(list(numbers))
  )
}

# The sum of each element of a list, as a sentence.
sum_text <- function(numbers) {
  sums <- vapply(numbers, sum, 1, na.rm = TRUE)
  if (!all(is.na(unlist(numbers)))) paste0(" They add up to ", enumerate(count_text(sums)), ".")
}

# `keys` are those of the rows of `numbers`, and `plan` has a row for each of its columns.
warn_of_unknown_ages <- function(grid, label, numbers, keys, plan) {
  if (all(is.na(numbers))) {
    return(note_other_rows(grid, label, numbers))
  }
  name <- c(intersect(count_columns, plan$name), "value")[1L]
  # Both sexes together, or all areas, would count the same people again.
  once <- function(total) !total | all(total)
  columns <- which(plan$name == name)
  numbers <- numbers[, columns[once(plan$sex[columns] %in% "total")], drop = FALSE]
  counted <- rowSums(numbers, na.rm = TRUE)
  if (!is.null(keys[["indicator"]])) {
    held <- indicator_names(unique(keys$indicator))[key_ids(keys["indicator"])]
    name <- c(intersect(count_columns, held), name)[1L]
    if (name %in% held) counted[!held %in% name] <- 0
  }
  if (!is.null(keys[["sex"]])) keys$sex <- label_sex(keys$sex)
  parts <- Reduce(`&`, lapply(keys, function(key) once(is_total_label(key))), counted > 0)
  if (any(parts)) {
    warn_file(
      grid$file, count_text(sum(counted[parts])),
      if (name == "deaths") " deaths" else if (name == "value") " in rows" else " people",
      " of unknown age are left out", on_lines(grid$line[counted > 0]),
      if (length(keys) && sum(parts) > 1L) {
        paste0(": ", enumerate(paste0(count_text(counted), bracketed_labels(keys))[parts]))
      }, ". If they are many, share them among the ages."
    )
  }
}

#' Name the columns of numbers that are not read as values, unless they are their totals
#' @param grid A grid of data rows.
#' @param kept Integer, the columns that come back under their headings.
#' @inheritParams data_rows
#' @noRd
report_unused_columns <- function(grid, plan, age, values, kept, decimal) {
  index <- seq_len(nrow(plan))
  # Beside columns for years or sexes, or a population alone, one may have been misunderstood.
  ambiguous <- length(unique(plan$table[values])) > 1L || any(plan$bare[values]) ||
    all(plan$name[values] %in% c("population", "exposure"))
  columns <- which(is.na(plan$name) & plan$age == age & index > min(age, values))
  coded <- is_age_heading(plan$heading[columns]) | is_key_heading(plan$heading[columns])
  columns <- columns[!columns %in% kept | ambiguous & !coded]
  columns <- Filter(x = columns, function(j) {
    share <- mean(count_cells(grid, j)$numbers)
    if (j %in% kept) share > 0.1 && length(grid_labels(grid, j)$labels) > 1L else share > 0
  })
  if (!length(columns)) {
    return(invisible())
  }
  counts <- values[plan$name[values] %in% count_columns]
  parts <- rowSums(loose_numbers(grid, counts, decimal), na.rm = TRUE)
  numbers <- lapply(columns, loose_numbers, grid = grid, decimal = decimal)
  odd <- !vapply(numbers, FUN.VALUE = NA, function(total) {
    length(counts) > 1L && all(is_sum(replace(total, is.na(total), 0), parts, length(counts)))
  })
  if (any(odd)) {
    heading <- ifelse(nzchar(plan$heading), quote_text(plan$heading), paste("column", index))
    held <- unique(sub("value", "values", plan$name[values], fixed = TRUE))
    # A column that is as large as those of counts is probably one of them.
    size <- vapply(numbers, sum, 1, na.rm = TRUE) / sum(parts) * length(counts)
    lost <- odd & abs(log(size)) < log(2) & !is_summary(plan$heading[columns]) &
      any(plan$bare[counts])
    tell <- if (any(lost, na.rm = TRUE)) warn_file else note_file
    tell(
      grid$file, "the numbers under ", enumerate(unique(heading[columns[odd]])),
      " are not read as ",
      enumerate(held, last = "or"), ".", if (length(counts)) sum_text(numbers[odd]),
      if (length(values) == 1L && is_total_label(plan$heading[values])) {
        paste0(" To read them and not the total, add ", labels_call(plan$heading[values], NA), ".")
      } else {
        " If they should be, give the heading's meaning in `labels`."
      }
    )
  }
}

is_summary <- function(text) has_words(fold_text(text), "summary", "\\b", "\\b")

is_key_heading <- function(heading) {
  standard_names(heading) %in% c("year", "sex", "cause") | is_word_for(heading, "year") |
    has_words(fold_text(heading), "other_key", "(?<![a-z])") | is_code_heading(heading)
}

is_code_heading <- function(heading) has_words(fold_text(heading), "code", after = "$")
