# The time of a table is an interval, whose middle is its date.

#' When each year, period or day begins and ends
#' @param time A vector of numbers, dates, or labels such as `"1980-1984"` and `"2022/24"`.
#' @param year_end `NULL`, or numeric: the last year of each period, as the readers give it.
#' @return A list of `first` and `end`, in years (2015 and 2020 for "2015-2019"), and the flag
#'   `day`. A day or a fraction of a year has no length, and what is no time has `NA`.
#' @noRd
time_spans <- function(time, year_end = NULL) {
  time <- as_labels(time)
  text <- if (inherits(time, c("Date", "POSIXt"))) format(time, "%Y-%m-%d") else key_text(time)
  labels <- unique(text)
  spans <- lapply(labelled_years(fold_text(labels)), `[`, match(text, labels))
  first <- spans$first
  span <- pmax(spans$last, year_end %||% NA, na.rm = TRUE) - first
  # The UN's "2015-2020" ends where "2020-2025" begins, and "2015-2019" a year before.
  meets <- (first + span) %in% first
  some_meet <- span %in% span[meets]
  some_follow <- span %in% span[(first + span + 1) %in% first]
  all_meet <- some_meet & sum(!meets[!duplicated(first)]) == 1L
  excludes <- span > 1 & (all_meet | span %% 5 == 0 & (some_meet | !some_follow))
  whole <- !spans$day & first == round(first)
  list(first = first, end = first + span + (whole & !excludes), day = spans$day)
}

# For folded labels: their `first` and `last` year, and whether each is a `day`.
labelled_years <- function(labels) {
  number <- function(pattern) {
    found <- regexpr(pattern, labels, perl = TRUE)
    as.double(substring(labels, found, found + attr(found, "match.length") - 1L))
  }
  year <- number("(?<![0-9])[0-9]{4}(?=([0-9]{2}){0,2}(?![0-9]))")
  first <- number("^-?[0-9]{1,5}(\\.[0-9]+)?$")
  last <- number("[0-9]{4}([^0-9]+\\K[0-9]{2}|[^0-9]*\\K[0-9]{4})(?=[^0-9]*$)")
  last[!is.na(first)] <- NA
  first <- ifelse(is.na(first), ifelse(is.na(year), number("[0-9]+(\\.[0-9]+)?"), year), first)
  days <- lapply(day_formats, function(format) as.POSIXlt(labels, "UTC", format))
  day <- Reduce(
    function(day, found) ifelse(is.na(day) & (1900 + found$year) == year, found$yday, day), days, NA
  )
  # "2022/24" is a period, but "2019-12" a month.
  short <- which(last < 100 & is.na(day))
  last[short] <- first[short] + (last[short] - first[short]) %% 100
  if (any(last[short] > first[short] + 20)) last[short] <- NA
  first <- first + replace(day, is.na(day), 0) / 366
  last <- pmax(first, replace(last, !is.na(day), NA), na.rm = TRUE)
  list(first = first, last = last, day = !is.na(day))
}

day_formats <- c("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%d-%m-%Y", "%m/%d/%Y")

#' The dates of some tables, on a scale on which the year 2017 and "2015-2019" are both 2017
#' @inheritParams time_spans
#' @param population Integer, each table's population.
#' @return A list of each table's `time`, and of its `span` in years unless all have one year; or
#'   `NULL` if not every table has a date of its own.
#' @noRd
table_dates <- function(time, population = 1L, year_end = NULL) {
  spans <- time_spans(time, year_end)
  first <- spans$first
  span <- spans$end - first
  population <- rep_len(population, length(first))
  tables <- key_ids(list(population, time))
  repeats <- function(dates) duplicated(key_ids(list(population, dates))) & !duplicated(tables)
  # A day, such as 31 December, stands for its year if the population has no other in it.
  yearly <- which(spans$day & !population %in% population[repeats(floor(first))])
  first[yearly] <- floor(first[yearly])
  span[yearly] <- 1
  time <- first + pmax(span - 1, 0) / 2
  if (!anyNA(time) && !any(repeats(time))) {
    c(list(time = time), if (any(span != 1)) list(span = span))
  }
}

# Whether each table's interval holds any of some whole `years`. `tables` has `time` and `span`.
covers_years <- function(tables, years) {
  reach <- pmax(tables[["span"]] %||% 1, 1) / 2
  years <- sort(years %||% numeric())
  findInterval(tables$time + reach - 0.25, years) > findInterval(tables$time - reach, years)
}
