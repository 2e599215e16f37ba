# From a file of deaths and one of people to deaths and exposure by age.

#' Join deaths with their population or exposure
#' @param deaths,people Lists from `join_side()`.
#' @param at One of `population_dates`.
#' @return A data frame of keys, age classes, `deaths` and `exposure`.
#' @noRd
join_counts <- function(deaths, people, at) {
  if (!is.null(people$keys[["territory"]])) {
    stop_sides(deaths, people, "the territory changes. Use `read_hmd(..., exposure = TRUE)`.")
  }
  counted <- rowsum(as.double(!is.na(people$rows$count)), people$rows$table)[, 1L] > 0
  if (any(counted)) people <- keep_side_tables(people, counted)
  paired <- pair_keys(deaths, people)
  own <- list(own_keys_of(deaths, names(paired)), own_keys_of(people, paired))
  refuse_crossed_keys(deaths, people, own)
  # Each cause has all the people at risk.
  causes <- own[[1L]][is_cause_key(own[[1L]])]
  report_narrow_keys(deaths, people, names(paired))
  report_narrow_keys(people, deaths, paired)
  shared <- c(time_keys, names(paired), causes)
  for (key in setdiff(own[[1L]], causes)) deaths <- without_own_key(deaths, key, shared)
  for (key in own[[2L]]) people <- without_own_key(people, key, c(time_keys, paired))

  by <- intersect(shared, names(deaths$keys))
  table <- key_ids(deaths$keys[by], nrow(deaths$keys))
  keys <- columns_by_group(deaths$keys, table)
  links <- link_people(keys, deaths, people, paired, at)
  found <- table %in% links$table
  report_lone_tables(deaths, !found, c(time_keys, names(paired)), warn_file)
  report_unused_people(people, links, keys, c(time_keys, paired))

  own_links <- list(table = table[found], source = which(found), weight = rep(1, sum(found)))
  classes <- common_classes(
    source_rows(with_class_ends(deaths, people), own_links),
    source_rows(with_class_ends(people, deaths), links), deaths, people
  )
  unexposed <- which(is.na(classes$exposure) & classes$deaths > 0)
  if (length(unexposed)) {
    note_file(
      people$file, "it has no value for ", big_number(length(unexposed)), " classes that have ",
      "deaths, the youngest at age ", min(classes$age[unexposed]), ". Their exposure is NA."
    )
  }
  for (name in setdiff(intersect(c("year", "sex"), names(people$keys)), names(deaths$keys))) {
    if (length(unique(people$keys[[name]])) == 1L) {
      keys[[name]] <- rep(people$keys[[name]][1L], nrow(keys))
    }
  }
  keys <- keys[order(match(names(keys), known_keys))]
  keyed_frame(keys[names(keys) != "file"], classes$table, classes[-1L])
}

#' The tables of people that give each table of deaths its person-years
#' @param keys A data frame with a row for each table of the result.
#' @param paired The result of `pair_keys()`.
#' @inheritParams join_counts
#' @return A list of the result's `table`, the `source` table, and the `weight` of that.
#' @noRd
link_people <- function(keys, deaths, people, paired, at) {
  needs <- needed_years(keys, deaths, people, at)
  labels <- Map(function(ours, theirs) {
    c(plain_labels(keys[[ours]])[needs$table], plain_labels(people$keys[[theirs]]))
  }, names(paired), paired)
  if (!is.null(needs$year)) labels <- c(labels, list(c(needs$year, period_codes(people$keys))))
  id <- key_ids(labels, length(needs$table) + nrow(people$keys))
  wanted <- id[seq_along(needs$table)]
  offered <- id[-seq_along(needs$table)]
  sizes <- tabulate(offered, max(id))
  met <- which(!needs$table %in% needs$table[sizes[wanted] == 0L])
  if (!length(met)) refuse_lone_files(deaths, people, paired, at)
  count <- sizes[wanted[met]]
  rows <- rowsum(as.double(tabulate(people$rows$table)), offered)
  if (sum(rows[match(wanted[met], sort(unique(offered)))]) > grid_limits$cells) {
    stop_at_limit(people$file, NULL, "cells")
  }
  source <- order(offered)[run_positions(sizes, wanted[met])]
  list(
    table = rep(needs$table[met], count), source = source, weight = rep(needs$weight[met], count)
  )
}

# For each `table` of deaths, each `year` whose people it needs, and the `weight` of those.
needed_years <- function(keys, deaths, people, at) {
  table <- seq_len(nrow(keys))
  years <- unique(people$keys[["year"]])
  if (is.null(keys[["year"]]) && length(years) > 1L) {
    stop_sides(
      deaths, people, "the deaths have no year, and the other file has ", enumerate(years),
      ". Write the year in a title above the deaths."
    )
  }
  spans <- if (!is.null(keys[["year"]])) time_spans(keys$year, 1L, keys[["year_end"]])
  span <- if (is.null(spans)) rep(1, length(table)) else spans$end - spans$first
  if (is.null(spans) || is.null(years) || !is.null(people$keys[["year_end"]])) {
    return(needed_periods(keys, span, deaths, people, at))
  }
  if (any(span == 2 & (keys$year + 1L) %in% keys$year)) {
    warn_file(
      deaths$file, "its periods overlap, and each is taken as two calendar years. If each is ",
      "twelve months, read it as one year with `labels`."
    )
  }
  # The mean of the two ends of each year: the outer counts have half the weight of the inner ones.
  count <- span + (at != "middle")
  step <- sequence(count)
  outer <- at != "middle" & (step == 1L | step == rep(count, count))
  table <- rep(table, count)
  list(table = table, year = keys$year[table] + step - 1L - (at == "end"), weight = 1 - outer / 2)
}

# The same where the people are not by single years: each table takes those of its own `span`.
needed_periods <- function(keys, span, deaths, people, at) {
  dated <- !is.null(keys[["year"]]) && !is.null(people$keys[["year"]])
  periods <- if (dated) period_codes(keys)
  if (dated && any(keys$year %in% people$keys$year & !periods %in% period_codes(people$keys))) {
    stop_sides(
      deaths, people, "their periods differ. Give the people of each year, or of the same periods."
    )
  }
  is_population <- people$name == "population"
  reused <- !dated && length(unique(keys[["year"]])) > 1L
  if (is_population && (at != "middle" || any(span > 1)) || reused) {
    warn_file(
      people$file, "it has no single years to match those of the deaths, so `", people$name,
      "` is taken as the mean of each table's time",
      if (is_population) ", and multiplied by its years", "."
    )
  }
  if (!is_population) span[] <- 1
  list(table = seq_along(span), year = periods, weight = span)
}

# A number for each period, which for a single year is that year.
period_codes <- function(keys) keys$year + 1e4 * ((keys[["year_end"]] %||% keys$year) - keys$year)

refuse_lone_files <- function(deaths, people, paired, at) {
  for (i in seq_along(paired)) {
    ours <- unique(deaths$keys[[names(paired)[i]]])
    theirs <- unique(people$keys[[paired[i]]])
    if (!any(plain_labels(ours) %in% plain_labels(theirs))) {
      stop_sides(
        deaths, people, "in `", paired[i], "` the deaths have ",
        enumerate(quote_text(key_text(ours))),
        ", and the other file has ", enumerate(quote_text(key_text(theirs))),
        ". If those mean the same, read one as the other with `labels`."
      )
    }
  }
  years <- lapply(list(deaths, people), function(side) sort(unique(side$keys[["year"]])))
  stop_sides(
    deaths, people, "no table of deaths has a partner. The deaths are of ", enumerate(years[[1L]]),
    ", and the people of ", enumerate(years[[2L]]), ". ",
    if (at != "middle" && any(years[[1L]] %in% years[[2L]])) {
      paste(
        "Person-years need the population at both ends of a year. To use one count, give",
        "`population_at = \"middle\"`."
      )
    } else {
      "Check the files."
    }
  )
}

# A file of people often has more years than the deaths, and then nothing is lost.
report_unused_people <- function(people, links, keys, by) {
  lone <- !seq_len(nrow(people$keys)) %in% links$source
  years <- people$keys[["year"]]
  is_dated <- !is.null(years) && !anyNA(keys[["year"]] %||% NA)
  if (!any(lone) || !is_dated || any(years[lone] %in% years[!lone])) {
    return(report_lone_tables(people, lone, by, note_file))
  }
  keys <- take_rows(keys, unique(links$table))
  last <- pmax(keys$year, keys[["year_end"]] %||% NA, na.rm = TRUE)
  covered <- year_spans(unlist(Map(seq, keys$year, last)))
  note_file(people$file, "it has more years than are needed. The result covers ", covered, ".")
}

report_lone_tables <- function(side, lone, by, tell) {
  if (any(lone)) {
    rows <- lone[side$rows$table]
    labels <- unique(table_labels(side$keys[intersect(by, names(side$keys))], which(lone)))
    tell(
      side$file, big_number(sum(rows)), " rows",
      if (side$name == "deaths") paste(
        " with", count_text(sum(side$rows$count[rows], na.rm = TRUE)), "deaths"
      ),
      " have no partner in the other file, and are left out: ", enumerate(paste0("(", labels, ")")),
      "."
    )
  }
}

# No age class reaches this far, so it can stand for the end of an open one.
no_end <- 1e4

#' A side's rows with the `end` of each class
#'
#' A last class with a bare label is open if it holds more than the one before it, if hardly anyone
#' lives longer, or if the other side is open by then.
#' @noRd
with_class_ends <- function(side, other) {
  rows <- side$rows
  last <- which(is_last_row(rows$table) & !rows$width %in% Inf)
  bare <- is.na(rows$width[last])
  age <- rows$age[last]
  total <- function(at) stats::ave(rows$count[at], age, FUN = function(x) sum(x, na.rm = TRUE))
  theirs <- min(other$rows$age[other$rows$width %in% Inf], Inf)
  open <- age >= 104 & theirs <= age |
    bare & (age >= min(theirs, 100) | age >= 60 & total(last) > 1.2 * total(pmax(last - 1L, 1L)))
  assumed <- unique(age[open & age < theirs])
  if (length(assumed)) {
    note_file(side$file, "its last age, ", enumerate(assumed), ", is taken as an open class.")
  }
  rows$width[last[open]] <- Inf
  rows$end <- pmin(rows$age + replace(rows$width, is.na(rows$width), 1), no_end)
  rows
}

# The rows of each link's source, with the result's `table`, the `link`, and weighted counts.
source_rows <- function(rows, links) {
  sizes <- tabulate(rows$table)
  at <- run_positions(sizes, links$source)
  link <- rep(seq_along(links$source), sizes[links$source])
  # A place on one axis, along which the ages of all tables follow each other.
  origin <- 2 * no_end * links$table[link]
  list(
    from = origin + rows$age[at], to = origin + rows$end[at], link = link,
    count = rows$count[at] * links$weight[link], links = tabulate(links$table)
  )
}

#' Sum both sides to the age classes that all their tables allow
#' @param ours,theirs The `source_rows()` of `deaths` and of `people`.
#' @return A list of each class's `table`, `age`, `width`, `open`, `deaths` and `exposure`.
#' @noRd
common_classes <- function(ours, theirs, deaths, people) {
  table_of <- function(place) place %/% (2 * no_end)
  # A limit is common unless it lies inside a class.
  from <- sort(c(ours$from, theirs$from), method = "radix")
  to <- sort(c(ours$to, theirs$to), method = "radix")
  limits <- unique(sort(c(from, to), method = "radix"))
  limits <- limits[findInterval(limits, from, left.open = TRUE) == findInterval(limits, to)]
  table <- table_of(limits)
  width <- c(diff(limits), NA)
  sums <- lapply(list(ours, theirs), function(rows) {
    class <- findInterval(rows$from, limits)
    add <- function(x, ...) {
      replace(numeric(length(limits)), unique(class), rowsum(x, class, FALSE, ...))
    }
    whole <- (add(rows$to - rows$from) == width * rows$links[table]) %in% TRUE
    list(
      count = replace(add(rows$count), !whole, NA), whole = whole,
      all = add(rows$count, na.rm = TRUE)
    )
  })
  both <- sums[[1L]]$whole & sums[[2L]]$whole
  if (!any(both)) stop_sides(deaths, people, "they have no age class in common. Check their ages.")
  # Classes that only one side has stay as gaps inside a table, and go from its ends.
  good <- which(both)
  below <- findInterval(seq_along(both), good)
  between <- c(NA, table[good])[below + 1L] == table & table[good][below + 1L] == table
  kept <- both | between %in% TRUE
  age <- as.integer(limits - 2 * no_end * table)
  lone <- !both & (kept | sums[[1L]]$all > 0 | sums[[2L]]$all > 0)
  if (any(lone)) {
    lost <- sum(sums[[1L]]$all[!kept | !sums[[1L]]$whole])
    warn_mortmix(
      "Some ages have no partner in the other file: ", enumerate(sort(unique(age[lone]))),
      ". Inside a table the missing count is NA, and at its ends the class is left out. That ",
      "leaves out ", count_text(lost), " deaths."
    )
  }
  hidden <- sums[[1L]]$all[kept & sums[[1L]]$whole & is.na(sums[[1L]]$count)]
  if (any(hidden > 0)) {
    warn_file(
      deaths$file, big_number(sum(hidden > 0)), " sums are NA, as one of their parts is. That ",
      "leaves out ", count_text(sum(hidden)), " deaths. If its mark means none, read it as \"0\" ",
      "with `labels`."
    )
  }
  open <- age + width == no_end
  columns <- list(
    table = table, age = age, width = replace(width, open, Inf), open = open,
    deaths = sums[[1L]]$count, exposure = sums[[2L]]$count
  )
  lapply(columns, `[`, kept)
}

#' Notice counts in thousands by the death rates that they give
#' @param table A data frame from `join_counts()`.
#' @param settled Two flags: whether the unit of the deaths, and of the people, is known.
#' @param what Character, what each file holds.
#' @noRd
rescale_joined <- function(table, settled, what) {
  known <- which(!is.na(table$deaths + table$exposure))
  rows <- take_rows(table[c("age", "width", "deaths", "exposure")], known)
  first <- !duplicated(rows$age)
  rates <- rowsum(rows$deaths, rows$age, FALSE) / rowsum(rows$exposure, rows$age, FALSE)
  power <- excess_power(rates, rows$age[first], rows$width[first], "mx")
  if (is.na(power)) power <- if (sum(rows$deaths) > sum(rows$exposure)) 3 else 0
  # The deaths of one cause are few too, but whole.
  few <- abs(power + 3) < 0.7 && any(table$deaths %% 1 != 0, na.rm = TRUE)
  side <- which(c(few, abs(power - 3) < 0.7) & !settled)
  adult <- which(rows$age[first] >= 30 & is.finite(log(rates)))
  falling <- length(adult) > 3L && stats::cov(rows$age[first][adult], log(rates[adult])) < 0
  if (falling && power > 0.9) {
    warn_mortmix(
      "The death rates are far too high, and fall with age. Check that `what` is in the order of ",
      "the files: `what = c(", toString(quote_text(rev(what))), ")` would be the other order."
    )
  } else if (length(side)) {
    name <- c("deaths", "exposure")[side]
    table[[name]] <- in_persons(table[[name]], 1000)
    warn_mortmix(
      "The death rates show that the ", c("deaths", "people")[side], " are in thousands, so `",
      name, "` was multiplied by 1000. Confirm it with `per = c(",
      toString(ifelse((what == "deaths") == (side == 1L), 1000, 1)), ")`."
    )
  } else if (power > 0.9) {
    warn_mortmix(
      "The death rates are about ", signif(10^power, 1L), " times those of any usual population. ",
      "Check that the files cover the same people, and give their units with `per`."
    )
  }
  table
}
