# The time of a table is an interval, whose middle is its date.

#' When each year, period or day begins and ends
#' @param time A vector of numbers, dates, or labels such as `"1980-1984"` and `"2022/24"`.
#' @param population Integer, each table's population.
#' @param year_end `NULL`, or numeric: the last year of each period, as the readers give it.
#' @return A list of `first` and `end`, in years (2015 and 2020 for "2015-2019"), and the flag
#'   `day`. A day or a fraction of a year has no length, and what is no time has `NA`.
#' @noRd
time_spans <- function(time, population = 1L, year_end = NULL) {
  time <- as_labels(time)
  spans <- if (is.numeric(time) && !is.object(time) && isTRUE(all(abs(time) < 1e5))) {
    list(first = as.double(time), last = time, day = logical(length(time)))
  } else {
    text <- if (inherits(time, c("Date", "POSIXt"))) format(time, "%Y-%m-%d") else key_text(time)
    labels <- unique(text)
    lapply(labelled_years(fold_text(labels)), `[`, match(text, labels))
  }
  first <- spans$first
  span <- pmax(spans$last, year_end %||% NA, na.rm = TRUE) - first
  # The UN's "2015-2020" ends where "2020-2025" begins, and "2015-2019" a year before.
  excludes <- span > 1
  if (any(excludes, na.rm = TRUE)) {
    starts <- 1e5 * population + first
    kind <- key_ids(list(rep_len(population, length(span)), span))
    begun <- function(later) rowsum(as.double((starts + later) %in% starts), kind)[kind]
    lead <- begun(span) - begun(span + 1)
    excludes <- excludes & (lead > 0 & begun(1) == 0 | lead >= 0 & span %% 5 == 0)
  }
  whole <- !spans$day & first == round(first)
  list(first = first, end = first + span + (whole & !excludes), day = spans$day)
}

# For folded labels: their `first` and `last` year, and whether each is a `day`.
labelled_years <- function(labels) {
  number <- function(pattern) {
    found <- regexpr(pattern, labels, perl = TRUE)
    as.double(substring(labels, found, found + attr(found, "match.length") - 1L))
  }
  year <- number("(?<![0-9])(1[5-9]|2[0-4])[0-9]{2}(?=([0-9]{2}){0,2}(?![0-9]))")
  first <- number("^-?[0-9]{1,5}(\\.[0-9]+)?$")
  last <- number("[0-9]{4}([-/_ to]+\\K[0-9]{2}|[^0-9]*\\K[0-9]{4})(?=[^0-9]*$)")
  last[!is.na(first) | is.na(year)] <- NA
  first <- ifelse(is.na(first), ifelse(is.na(year), number("[0-9]+(\\.[0-9]+)?"), year), first)
  days <- lapply(day_formats, function(format) {
    found <- as.POSIXlt(labels, "UTC", format)
    ifelse(1900 + found$year == year, found$yday, NA)
  })
  # The format that fits most labels comes first: beside "01/13/2019", "01/06/2019" is in January.
  days <- days[order(vapply(days, function(day) sum(is.na(day)), 1L))]
  day <- Reduce(function(day, found) ifelse(is.na(day), found, day), days)
  # "2022/24" is a period, but "2019-12" a month.
  short <- which(last < 100 & is.na(day))
  spans <- (last[short] - first[short]) %% 100
  are_months <- any(spans > 20) || all(last[short] <= 12) && any(spans != spans[1L])
  last[short] <- if (are_months) NA else first[short] + spans
  first <- first + replace(day, is.na(day), 0) / 366
  last <- pmax(first, replace(last, !is.na(day), NA), na.rm = TRUE)
  list(first = first, last = last, day = !is.na(day))
}

# The month or week in "2019-9", "Sep 2019" or "2019 W9", which orders a year's labels; or `NA`.
labelled_months <- function(time) {
  labels <- fold_text(key_text(as_labels(time)))
  number <- match(sub("^[0-9]{4}[^0-9]+0?|^0?([0-9]+)[^0-9][0-9]{4}$", "\\1", labels), 1:53)
  named <- match(substr(gsub("[^a-z]", "", labels), 1L, 3L), tolower(month.abb))
  ifelse(is.na(named), number, named)
}

day_formats <- c("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%d-%m-%Y", "%m/%d/%Y")

#' The dates of some tables, on a scale on which the year 2017 and "2015-2019" are both 2017
#' @inheritParams time_spans
#' @return A list of each table's `time`, and of its `span` in years unless all have one year; or
#'   `NULL` if not every table has a date of its own.
#' @noRd
table_dates <- function(time, population = 1L, year_end = NULL) {
  spans <- time_spans(time, population, year_end)
  first <- spans$first
  span <- spans$end - first
  population <- rep_len(population, length(first))
  tables <- key_ids(list(population, time))
  repeats <- function(dates) duplicated(key_ids(list(population, dates))) & !duplicated(tables)
  # A day, such as 31 December, stands for its year if the population has no other in it.
  yearly <- which(spans$day & !population %in% population[repeats(floor(first))])
  first[yearly] <- floor(first[yearly])
  span[yearly] <- 1
  dates <- first + pmax(span - 1, 0) / 2
  if (!anyNA(dates) && !any(repeats(dates))) {
    c(list(time = dates), if (any(span != 1)) list(span = span))
  } else if (is.numeric(time) && all(is.finite(time))) {
    list(time = as.double(plain_key(time)))
  }
}

# Whether each table's interval holds any of some whole `years`. `tables` has `time` and `span`.
covers_years <- function(tables, years) {
  reach <- pmax(tables[["span"]] %||% 1, 1) / 2
  years <- sort(years %||% numeric())
  findInterval(tables$time + reach - 0.25, years) > findInterval(tables$time - reach, years)
}

# Any year of a period stands for it. A year that no table holds stays as it is.
nearest_dates <- function(years, tables) {
  unlist(lapply(years, function(year) {
    dates <- tables$time[covers_years(tables, floor(year))]
    c(dates[which.min(abs(dates - year))], year)[1L]
  }))
}
