# Data that are valid as they stand, but probably not what the user takes them for.

# Deaths have a mode after childhood; survivors fall slowly from the start, and never rise.
warn_if_survivors <- function(deaths) {
  n <- length(deaths)
  if (n >= 9L && isTRUE(deaths[n %/% 3L] > 0.3 * deaths[1L] && deaths[n] < 0.5 * deaths[1L]) &&
        isFALSE(is.unsorted(-deaths))) {
    warn_mortmix("`x` is taken as deaths, but looks like survivors. If so, add `from = \"lx\"`.")
  }
}

# Rates rise to the last age, and do not add up to a radix.
looks_like_rates <- function(deaths) {
  n <- length(deaths)
  total <- sum(deaths)
  n >= 9L && isTRUE(total < 50 && abs(total - 1) > 0.01 && max(deaths) < 3 * deaths[n])
}

like_rates_advice <- "looks like rates. Say what it holds with `from = \"mx\"`, \"qx\" or \"dx\"."

# Single ages from 0. An abridged table has about twenty classes, and such a short life is unlikely.
default_ages <- function(count) {
  if (count %in% 15:30) {
    warn_mortmix(
      "The ", count, " classes of `x` are taken as the single ages 0 to ", count - 1L,
      ". If they are wider, give `age`."
    )
  }
  seq_len(count) - 1
}

# `tables` is a list from `core_tables()`.
warn_if_columns_disagree <- function(tables) {
  if (sum(c("dx", "mx", "qx", "lx") %in% names(tables)) > 1L) {
    other <- core(rs_disagreeing_column(tables))
    if (nzchar(other)) {
      warn_mortmix(
        "`", other, "` does not agree with `", tables$source, "`, which is used. Choose one with ",
        "`from`, as in `from = \"", other, "\"`."
      )
    }
  }
}

# The readers pick rows by `sex`, so users may expect the same here.
overrule_sex <- function(stated, given) {
  other <- setdiff(stated, c(given, NA))
  if (length(other)) {
    warn_mortmix(
      "`sex` is \"", given, "\", but the data say \"", other[1L], "\". It picks no rows, and only ",
      "sets the rules for childhood; to pick rows, use `subset()`."
    )
  }
  given
}

# The columns that tell several tables apart, each with some of its values.
distinguishing_columns <- function(columns) {
  others <- columns[!names(columns) %in% c("age", "width", "open", "Lx", "Tx", table_columns)]
  values <- lapply(Filter(is.atomic, others), unique)
  is_key <- lengths(values) > 1L &
    (lengths(values) <= max(table(columns$age)) | names(values) %in% c("year", "sex", "cause"))
  sprintf("`%s` (%s)", names(values), vapply(values, enumerate, "", most = 4L))[is_key]
}

# If no column explains a repeated age, Rust reports it.
refuse_several_tables <- function(columns) {
  found <- distinguishing_columns(columns)
  if (length(found)) {
    stop_mortmix(
      "`x` holds several tables, which differ in ", enumerate(found),
      ". Pick one with `subset()`, or fit them all with `fit_series()`."
    )
  }
}

# If most tables repeat their ages, a key is missing from `by`. A few such tables are just bad ones.
refuse_hidden_keys <- function(columns, rows, ends, used) {
  ages <- columns$age[rows]
  repeats <- setdiff(which(ages[-1L] == ages[-length(ages)]), ends)
  tables <- unique(findInterval(repeats, c(0, ends), left.open = TRUE))
  if (length(tables) > length(ends) / 2) {
    first <- rows[seq(c(0, ends)[tables[1L]] + 1, ends[tables[1L]])]
    found <- distinguishing_columns(
      lapply(columns[!names(columns) %in% c(used, ".row")], `[`, first)
    )
    if (length(found)) {
      stop_mortmix(
        "Each table of `x` holds several, which differ in ", enumerate(found), ". Add that to `by`."
      )
    }
  }
}
