# The user's `labels`, and the error that asks for them.

check_labels <- function(labels) {
  if (!length(labels)) {
    return(NULL)
  }
  given <- if (is.list(labels) && all(lengths(labels) == 1L)) unlist(labels) else labels
  if (!is.atomic(given) || is.null(names(given)) || any(names(given) %in% c("", NA))) {
    stop_mortmix(
      "`labels` must name each label of the file and say what it stands for, as in ",
      "`c(\"Newborn\" = \"0\", \"Total\" = NA)`, not be ", describe(labels), "."
    )
  }
  # In a name, R writes a letter that the locale lacks as "<U+00F8>".
  from <- unescape(trim(as_utf8(names(given))), "<U\\+[0-9A-F]{4}>")
  labels <- stats::setNames(as_utf8(as.character(given)), from)
  twice <- anyDuplicated(names(labels))
  if (twice) stop_mortmix("`labels` has ", quote_text(names(labels)[twice]), " twice. Keep one.")
  labels
}

# For each cell its position in `labels`: as written, or else in any case and without accents.
match_labels <- function(cells, labels) {
  text <- unique(as.vector(cells))
  at <- match(text, names(labels))
  at[is.na(at)] <- match(fold_text(text[is.na(at)]), fold_text(names(labels)))
  array(at[match(cells, text)], dim(cells))
}

#' Read some words as others, wherever they stand
#' @param labels A named character vector from `check_labels()`.
#' @return The grid, with the names of the labels that it has `relabelled`.
#' @noRd
rename_words <- function(grid, labels) {
  labels <- labels[!is.na(labels) & !is_number_text(as.character(names(labels)))]
  if (!length(labels)) {
    return(grid)
  }
  cells <- grid_cells(grid)
  at <- match_labels(cells, labels)
  grid$relabelled <- names(labels)[unique(at[!is.na(at)])]
  replace_cells(grid, replace(cells, !is.na(at), labels[at[!is.na(at)]]))
}

#' Apply the labels that need to know the header: those that leave out, and bare numbers
#' @param layout The result of `find_header()`.
#' @inheritParams rename_words
#' @noRd
apply_placed_labels <- function(grid, layout, labels) {
  labels <- labels[is.na(labels) | is_number_text(names(labels))]
  cells <- grid_cells(grid)
  at <- match_labels(cells, labels)
  body <- seq_len(nrow(cells)) >= layout$first
  heading <- name_headings(cells[layout$header, , drop = FALSE])
  last <- c(cells[layout$last, ], character(ncol(cells)))[seq_len(ncol(cells))]
  leading <- seq_along(last) <= layout$age & !heading %in% value_columns & !is_bare_heading(last)
  is_key <- leading | heading %in% c("year", "sex", "cause") |
    colSums(is_number_text(cells[body, , drop = FALSE])) == 0L
  for (i in which(is_number_text(names(labels)))) {
    columns <- which(is_key & colSums(at == i & body, na.rm = TRUE) > 0L)
    meant <- meant_column(columns, labels[i], heading, layout$age, grid$file)
    at[which(at == i & body & !col(at) %in% meant)] <- NA
  }
  grid$relabelled <- c(grid$relabelled, names(labels)[unique(at[!is.na(at)])])
  out <- !is.na(at) & is.na(labels[at])
  renamed <- !is.na(at) & !out
  cells[renamed] <- labels[at[renamed]]
  # Among values, such a label is only a missing one.
  cells[out & body & !is_key[col(cells)]] <- "."
  lone <- rowSums(cells != "") == 1L & !seq_along(body) %in% layout$header
  caption <- lone & is.na(try_ages(cells[, layout$age])$age) & rowSums(out) > 0L
  keyed <- rowSums(out[, is_key, drop = FALSE]) > 0L
  rows <- caption | body & (keyed | carry_on(caption, lone, FALSE))
  cells <- blank_columns(cells, out & !body & !lone, layout)
  rows <- rows | rowSums(cells != "") == 0L
  width <- grid_width(grid)
  grid <- grid_rows(grid, !rows)
  replace_cells(grid, cells[!rows, , drop = FALSE], width)
}

# The number 1 may be an age, a sex and an area at once. What it is to be read as tells which.
meant_column <- function(columns, label, heading, age, file) {
  if (!is.na(label) && length(columns) > 1L) {
    fitting <- if (!is.na(try_ages(label)$age)) age else
      if (!is.na(standard_sex(label))) which(heading %in% "sex")
    columns <- if (any(columns %in% fitting)) intersect(columns, fitting) else
      setdiff(columns, c(age, which(!is.na(heading))))
  }
  if (length(columns) > 1L) {
    stop_file(
      file, NULL, "`labels` has ", quote_text(names(label)), ", which stands in the columns ",
      enumerate(columns), ". Leave it out of `labels`, and change those rows after reading."
    )
  }
  columns
}

# Empties the columns under the headings that are `out`. The others keep their positions.
blank_columns <- function(cells, out, layout) {
  gone <- logical(ncol(cells))
  for (row in which(rowSums(out) > 0L)) {
    gone <- gone | carry_on(out[row, ], nzchar(cells[row, ]) | row == layout$last, FALSE)
  }
  # A caption over several columns moves to the first that stays.
  above <- which(seq_len(nrow(cells)) < layout$last)
  for (column in setdiff(which(gone), ncol(cells))) {
    moves <- above[!out[above, column] & !nzchar(cells[above, column + 1L])]
    cells[moves, column + 1L] <- cells[moves, column]
  }
  cells[, gone] <- ""
  cells
}

warn_of_unused_labels <- function(labels, used) {
  unused <- setdiff(names(labels), used)
  if (length(unused)) {
    warn_mortmix(
      "`labels` has ", enumerate(quote_text(unused)), ", which no heading or label matches. ",
      "Write the whole cell, as the file has it."
    )
  }
}

# The argument that reads each of `from` as `to`, as one would type it.
labels_call <- function(from, to) {
  to <- ifelse(is.na(to), "NA", encodeString(as.character(to), quote = "\""))
  paste0("`labels = c(", paste(encodeString(from, quote = "\""), "=", to, collapse = ", "), ")`")
}

max_listed_labels <- 200L

#' Refuse all labels of ages, sexes and years that have no meaning, in one error
#' @param grid A grid of data rows.
#' @param columns Named integer vector: the columns of `age`, `sex` and `year`, or `NA`.
#' @noRd
refuse_unknown_labels <- function(grid, columns) {
  known <- list(
    age = function(labels) try_ages(labels)$age %% 1 %in% 0,
    sex = function(labels) !is.na(label_sex(labels)) | is_number_text(labels),
    year = function(labels) !is.na(try_years(labels)$year)
  )
  columns <- columns[!is.na(columns)]
  labels <- lapply(columns, function(column) grid_labels(grid, column)$labels)
  unknown <- Map(function(own, known) own[!known(own) & nzchar(own)], labels, known[names(labels)])
  from <- unlist(unknown, use.names = FALSE)
  if (!length(from)) {
    return(invisible())
  }
  to <- c(guessed_ages(labels$age, unknown$age), guessed_sexes(labels$sex, unknown$sex))
  shown <- utils::head(which(!duplicated(from)), max_listed_labels)
  key <- names(which(lengths(unknown) > 0L))[1L]
  stop_cell(
    grid, match(from[1L], by_label(grid, columns[[key]])), columns[[key]], label_faults[[key]],
    if (length(shown) > 1L) paste0(" Also unknown: ", enumerate(quote_text(from[-1L])), "."),
    " Say what each label stands for, or NA to leave out its rows. ",
    if ("?" %in% to) "Fill in: " else if (all(is.na(to))) "To leave out: " else
      "Check this guess: ",
    labels_call(from[shown], as.character(to)[shown]), "."
  )
}

# An unknown label may be the class that its neighbours leave free. `labels` are in file order.
guessed_ages <- function(labels, unknown) {
  ages <- try_ages(labels)
  good <- which(!labels %in% unknown & !is.na(ages$age))
  descending <- isTRUE(mean(diff(ages$age[good]) < 0) > 0.5)
  if (descending) {
    return(guessed_ages(rev(labels), unknown))
  }
  ends <- class_ends(ages$age[good], ages$width[good])
  before <- findInterval(match(unknown, labels), good)
  from <- c(0, ends)[before + 1L]
  to <- c(ages$age[good], Inf)[before + 1L]
  # A table that starts among adults has no class from birth.
  adult <- before == 0L & to > 20
  from[adult] <- to[adult] - diff(ages$age[good])[1L]
  class <- ifelse(
    to == Inf, paste0(from, "+"), ifelse(to - from == 1, from, paste0(from, "-", to - 1))
  )
  # Of several in one gap, only a first that follows the last age can be placed.
  shared <- duplicated(before) | duplicated(before, fromLast = TRUE) & to < Inf
  class <- replace(class, !from < to | shared | to == Inf & from %% 5 != 0 | !length(good), NA)
  # A label's own numbers say more than its place, but for "under 1" and "85 and over".
  own <- vapply(regmatches(unknown, gregexpr("[0-9]+", unknown)), paste, "", collapse = "-")
  last <- to == Inf & !duplicated(before, fromLast = TRUE) & !grepl("-", own, fixed = TRUE)
  fits <- (try_ages(own)$age >= from & try_ages(own)$age < to) %in% TRUE
  ifelse(fits & (is.na(class) | to == Inf), paste0(own, ifelse(last, "+", "")), class)
}

# Only the missing one of a pair can be told. To leave out both would leave nothing.
guessed_sexes <- function(labels, unknown) {
  missing <- setdiff(sex_names, if (length(unknown)) label_sex(labels))
  guess <- if (all(sex_names[1:2] %in% missing)) "?" else if (length(unknown) == 1L) missing[1L]
  replace(rep(guess %||% NA, length(unknown)), is_word_for(unknown, "no_age"), NA)
}
