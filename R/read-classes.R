# From stacked rows to sorted tables, with the age classes that their files leave unsaid.

#' Sort stacked tables, and give every class its width
#' @param stacked The result of `stack_tables()`.
#' @return A list of the `table`, each row's table (`id`) and `line`, and each table's `first` row.
#' @noRd
settle_classes <- function(stacked, file) {
  known <- stacked$known
  others <- stacked$others
  # A file that was written from a reader's result has this column of its own.
  if (is.numeric(others[["year_end"]])) {
    known[["year_end"]] <- as.integer(others[["year_end"]])
  }
  others <- others[!names(others) %in% c("year_end", intersect("territory", names(known)))]
  if (!any(known[["year_end"]] != known[["year"]], na.rm = TRUE)) known[["year_end"]] <- NULL
  keys <- known[intersect(known_keys, names(known))]
  keys <- Filter(function(key) !all(is.na(key)), keys)
  values <- known[intersect(value_columns, names(known))]
  id <- table_ids(keys, others, known)
  empty <- Reduce(`&`, lapply(values, is.na))
  known$age <- as.integer(place_open_rest(known$age, known$width, known[["rest"]], empty, id))
  rows <- order(id, known$age, replace(known$width, is.na(known$width), 1))
  sorted <- c(list(id = id, line = stacked$line), known[c("age", "width")], values)
  sorted <- lapply(sorted, `[`, rows)
  overlap <- is_overlap(sorted)
  if (any(overlap)) {
    report_overlaps(sorted, overlap, file)
    rows <- rows[!overlap]
    sorted <- lapply(sorted, `[`, !overlap)
  }
  numeric <- vapply(others, is.double, NA)
  table <- new_data_frame(c(
    take_rows(c(keys, others[!numeric]), rows), sorted[c("age", "width")],
    list(open = logical(length(rows))), sorted[names(values)], take_rows(others[numeric], rows)
  ))
  id <- sorted$id
  class <- key_ids(list(id, table$age))
  distinct <- which(is_first_row(class))
  check_class_count(file, max(tabulate(id[distinct])))
  check_repeats(table, class, sorted$line, file)
  classes <- take_rows(table[c("age", "width", names(values))], distinct)
  table$width <- fill_widths(classes, id[distinct])[class]
  table$open <- table$width == Inf
  list(table = table, id = id, line = sorted$line, first = which(is_first_row(id)))
}

# The table of each row. Classes that start alike, as 85, 85-89 and 85+ do, may share a table.
table_ids <- function(keys, others, known) {
  class <- key_ids(list(known$age, is.infinite(known$width)))
  exact <- key_ids(list(class, known$width))
  if (max(exact) > max(class)) {
    # The code of a class tells those apart, and is no key.
    is_code <- function(other) {
      length(unique(other)) > max(exact) / 2 && max(key_ids(list(exact, other))) == max(exact)
    }
    others <- Filter(Negate(is_code), others)
  }
  keys <- list(key_ids(keys, length(class)))
  key_ids(c(keys, others[telling_columns(keys, others, class)]))
}

#' Which unrecognised columns are keys
#'
#' One is a key only if it helps to tell repeated ages apart, which notes, row
#' numbers and further results do not.
#' @param keys,others Lists of columns.
#' @param age Numeric vector.
#' @return A logical vector, for `others`.
#' @noRd
telling_columns <- function(keys, others, age) {
  id <- key_ids(keys, length(age))
  distinct <- max(key_ids(list(id, age)))
  telling <- logical(length(others))
  for (i in seq_along(others)) {
    if (distinct == length(age)) {
      break
    }
    finer <- key_ids(list(id, others[[i]]))
    count <- max(key_ids(list(finer, age)))
    telling[i] <- count > distinct && max(finer) <= length(age) / 2
    if (telling[i]) {
      id <- finer
      distinct <- count
    }
  }
  telling
}

#' The rows that are subtotals of finer classes, or only serve other tables of the file
#'
#' A database that closes some tables at 85+ and others at 95+ lists the classes of both for each.
#' The last open class that has values counts.
#' @param rows A list of the columns `id`, `age`, `width` and the values, sorted by the first three.
#' @noRd
is_overlap <- function(rows) {
  if (all(is.na(rows$width))) {
    return(logical(length(rows$width)))
  }
  open <- is.infinite(rows$width)
  place <- age_places(rows)
  width <- replace(rows$width, is.na(rows$width), 1)
  again <- which(!is_first_row(place))
  wider <- again[!open[again] & width[again] > width[again - 1L]]
  inner_open <- open & !is_last_row(rows$id)
  if (!any(inner_open) && !length(wider)) {
    return(logical(length(open)))
  }
  empty <- Reduce(`&`, lapply(rows[names(rows) %in% value_columns], is.na))
  # "65+" is a subtotal beside 65, 66 and so on, even if the last of those is not marked as open.
  closed <- which(!open & !empty)
  summing <- inner_open & place %in% place[closed] &
    rows$age < rev(rows$age[closed])[match(rows$id, rev(rows$id[closed]))]
  closing <- rev(which(open & !empty & !summing))
  last <- rows$age[closing][match(rows$id, rows$id[closing])]
  # "0-4" is a subtotal beside "0" and "1-4", but not beside "0" alone.
  following <- place[findInterval(place[wider], place) + 1L]
  divided <- wider[which(following < place[wider] + width[wider])]
  divided <- divided[!empty[match(place[divided], place)] | empty[divided]]
  (summing | open & rows$age < last | empty & rows$age >= last) %in% TRUE |
    seq_along(open) %in% divided
}

# The ages of all tables along one axis.
age_places <- function(rows) 2 * no_end * rows$id + rows$age

# Names the overlapping rows that have values, unless those are the sums of the classes inside.
report_overlaps <- function(rows, overlap, file) {
  values <- rows[names(rows) %in% value_columns]
  place <- age_places(rows)
  from <- findInterval(place[overlap], place[!overlap], left.open = TRUE)
  end <- place + pmin(rows$width, no_end, na.rm = TRUE)
  to <- findInterval(end[overlap], place[!overlap], left.open = TRUE)
  counts <- values[names(values) %in% count_columns]
  odd <- lapply(if (length(counts)) counts else values, function(count) {
    sums <- c(0, cumsum(replace(count, is.na(count), 0)[!overlap]))
    adds_up <- length(counts) & is_sum(count[overlap], sums[to + 1L] - sums[from + 1L], to - from)
    !is.na(count[overlap]) & !adds_up
  })
  odd <- Reduce(`|`, odd)
  # Beside "85+", "100+" is only a part of it.
  reach <- c(0, (place + replace(rows$width, is.na(rows$width), 1))[!overlap])
  bare <- odd & reach[findInterval(place[overlap], place[!overlap]) + 1L] <= place[overlap]
  if (length(counts) && any(bare)) {
    bare <- which(overlap)[bare]
    warn_file(
      file, "the classes that start at ", enumerate(unique(rows$age[bare])),
      on_lines(rows$line[bare]), " are left out, though finer ones cover only a part of them.",
      sum_text(list(counts[[1L]][bare])), " To keep them, leave out the finer ones with `labels`."
    )
  } else if (any(odd)) {
    odd <- which(overlap)[odd]
    note_file(
      file, "the wider classes that start at ", enumerate(unique(rows$age[odd])),
      on_lines(rows$line[odd]),
      " are left out, as finer ones cover them.",
      if (length(counts)) " They are not the sums of those."
    )
  }
}

#' Refuse rows that contradict each other, and warn of plain copies
#' @param class Sorted integer vector that numbers the combinations of table and age.
#' @param line Integer vector, each row's line in the file.
#' @noRd
check_repeats <- function(table, class, line, file) {
  again <- which(!is_first_row(class))
  if (length(again) == 0L) {
    return(invisible())
  }
  first <- match(class[again], class)
  id <- key_ids(take_rows(table[names(table) %in% value_columns], c(again, first)))
  differs <- which(id[seq_along(again)] != id[-seq_along(again)])[1L]
  if (!is.na(differs)) {
    pair <- c(first[differs], again[differs])
    if (!identical(table$width[pair[1L]], table$width[pair[2L]])) {
      stop_file(
        file, line[pair[2L]], "two classes start at age ", table$age[pair[1L]], ", here and on ",
        "line ", line[pair[1L]], ". If one is a part of the other, leave it out with `labels`."
      )
    }
    stop_file(
      file, line[again[differs]], "age ", table$age[again[differs]], " has other values than on ",
      "line ", line[first[differs]], ", and no year, sex or other key tells the two apart. ",
      "Add such a column, or keep one table in the file."
    )
  }
  warn_file(
    file, "some rows repeat earlier ones (line ", enumerate(sort(unique(line[again]))),
    "). They are kept; unique() removes them."
  )
}

#' Widths for classes whose labels give none
#' @param classes Data frame of distinct classes, sorted by table and age.
#' @param id Integer vector, the table of each.
#' @noRd
fill_widths <- function(classes, id) {
  last <- cumsum(tabulate(id))
  step <- classes$age[seq_along(id) + 1L] - classes$age
  step[last] <- NA
  before <- c(NA, step)
  # Among single ages, a longer step is a missing row and not a wider class.
  second <- which(step == 1L) + 1L
  step[second[which(step[second] > 1L & step[second + 1L] == 1L)]] <- 1L
  if (all(intersect(names(classes), value_columns) %in% count_columns)) {
    # Files of counts leave out many rows, such as those with no deaths.
    single <- (tabulate(id[which(step == 1)], max(id)) > tabulate(id) / 2)[id]
    step[which(single & step > 1 & (step < 4 | (classes$age + step) %% 5 != 0))] <- 1L
  }
  width <- classes$width
  bare <- is.na(width)
  width[bare] <- step[bare]
  unlabelled <- last[bare[last]]
  closed_width <- pmax(before[unlabelled], 1, na.rm = TRUE)

  column <- function(name) classes[[name]][unlabelled] %||% rep(NA, length(unlabelled))
  all_die <- column("qx") == 1
  all_die <- ifelse(is.na(all_die), column("dx") == column("lx") & column("lx") > 0, all_die)
  # A life table's deaths or survivors end in an open class, and so do abridged tables that give
  # only lower limits, as the UN's do. Rates and counts by single ages do not tell.
  usual <- any(c("dx", "lx") %in% names(classes)) | closed_width >= 5 & column("age") >= 80L
  open <- ifelse(is.na(all_die), ifelse(usual, TRUE, NA), all_die)
  width[unlabelled] <- ifelse(open, Inf, closed_width)
  width
}
