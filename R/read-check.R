# The check of what was read. A file's columns say the same thing in several ways, which shows
# their unit, and whether they were taken for what they are. The relations here are rough on
# purpose: they hold whichever conventions the publisher has followed. Each function takes
# `read`, a list from `settle_classes()`.

possible_e0 <- c(5, 105)

# The value of each row's next class, `NA` where that does not adjoin it.
next_class <- function(read, values) {
  after <- function(x) c(x[-1L], NA)
  adjoins <- after(read$id) == read$id & after(read$table$age) == read$table$age + read$table$width
  replace(after(values), !adjoins %in% TRUE, NA)
}

# Half the last place to which a column is rounded.
rounding <- function(values) {
  values <- utils::head(values[is.finite(values)], 1000L)
  fits <- function(place) all(abs(values / place - round(values / place)) < 1e-4)
  (Find(fits, 10^(0:-8)) %||% 0) / 2
}

#' What other columns imply for `qx` or `mx`
#' @param name String, `"qx"` or `"mx"`.
#' @return A list, named by the columns that it comes from, of the implied `value` and the `slack`
#'   that rounding or chance allows.
#' @noRd
implied_risks <- function(read, name) {
  x <- as.list(read$table)[intersect(c("width", value_columns), names(read$table))]
  ratio <- function(top, bottom, noise = rounding(top) + rounding(bottom)) {
    if (length(top) && length(bottom)) list(value = top / bottom, slack = 2 * noise / bottom)
  }
  people <- x[["exposure"]] %||% x[["population"]]
  # Published rates may be smoothed.
  raw <- ratio(x[["deaths"]], people, 1 + 3 * sqrt(x[["deaths"]]))
  lost <- x[["lx"]] - if (length(x[["lx"]])) next_class(read, x[["lx"]])
  Filter(length, if (name == "qx") {
    list(
      "`lx`" = ratio(lost, x[["lx"]]), "`dx` over `lx`" = ratio(x[["dx"]], x[["lx"]]),
      "`deaths` over those at risk" = if (length(raw)) {
        list(value = -expm1(-x$width * raw$value), slack = x$width * raw$slack)
      }
    )
  } else {
    list(
      "`dx` over `Lx`" = ratio(x[["dx"]], x[["Lx"]]),
      "`deaths` over those at risk" = raw,
      "`qx`" = if (length(x[["qx"]])) {
        hazard <- -log1p(-replace(x[["qx"]], x[["qx"]] >= 0.5, NA)) / x$width
        list(value = hazard, slack = 2 * rounding(x[["qx"]]) + hazard * x[["qx"]])
      },
      "`lx`" = if (!length(x[["qx"]])) {
        ratio(lost, x$width * (x[["lx"]] - lost / 2), rounding(x[["lx"]]) + lost^2 / x[["lx"]])
      }
    )
  })
}

# The slope of life expectancy is mx * ex - 1. It gives no more than the order of magnitude.
risk_from_ex <- function(read, name) {
  ex <- read$table[["ex"]]
  if (!is.null(ex)) {
    after <- next_class(read, ex)
    deaths <- (after - ex + read$table$width) / ((after + ex) / 2)
    risk <- if (name == "qx") 1 - exp(-deaths) else deaths / read$table$width
    replace(risk, read$table$age < 50L, NA)
  }
}

#' Bring probabilities and rates to the unit of one person
#' @param scaled Character, the columns that have been divided by a stated unit.
#' @param per Number from the user, or `NULL`.
#' @noRd
rescale_risks <- function(read, scaled, per, file) {
  for (name in intersect(c("qx", "mx"), names(read$table))) {
    unit <- per %||% if (!name %in% scaled) implied_unit(read, name) else 1
    if (unit != 1) read$table[[name]] <- read$table[[name]] / unit
    values <- read$table[[name]]
    high <- which(values > 1 + 1e-9)
    # Raw rates at the highest ages pass 1, but not by this much.
    most <- if (name == "qx") 1 else if (is.null(per)) ifelse(read$table$age[high] < 80L, 3, 50)
    high <- high[values[high] > most %||% Inf][1L]
    if (!is.na(high)) {
      largest <- unit * max(values, na.rm = TRUE)
      power <- round(excess_power(unit * values, read$table$age, read$table$width, name))
      likely <- if (largest == 100) 100 else Find(function(per) largest <= 2 * per, c(1e3, 1e5))
      if (power %in% 2:6 && (name == "mx" || largest <= 10^power)) likely <- 10^power
      stop_file(
        file, read$line[high], name, " is ", format(values[high]), ", too high for one person. ",
        "Give the unit with `per`, as in `per = ", format(likely %||% 1e6, scientific = FALSE), "`."
      )
    }
  }
  read
}

# The power of ten by which risks exceed the usual ones at ages 60 to 89, where the world's
# populations differ by a factor of about three at most. `NA` without such ages.
excess_power <- function(risk, age, width, name) {
  usual <- 2.5e-5 * exp(0.1 * (age + width / 2))
  if (name == "qx") usual <- -expm1(-width * usual)
  log10(stats::median((risk / usual)[which(age >= 60 & age < 90 & width <= 20 & risk > 0)]))
}

# The power of ten by which a column exceeds what those beside it imply.
implied_unit <- function(read, name) {
  implied <- c(lapply(implied_risks(read, name), `[[`, "value"), list(risk_from_ex(read, name)))
  for (risk in implied) {
    ratio <- read$table[[name]] / risk
    power <- log10(stats::median(ratio[is.finite(ratio) & ratio > 0]))
    if (!is.na(power)) {
      return(if (power > 1.5 && abs(power - round(power)) < 0.1) 10^round(power) else 1)
    }
  }
  1
}

#' Warn if the columns contradict each other, or give a life that nobody lives
#' @param coded Flag: whether numbers stood for the sexes.
#' @noRd
check_reading <- function(read, coded, file) {
  e0 <- implied_expectancy(read)
  problem <- disagreeing_risk(read) %||% impossible_expectancy(read, e0) %||%
    disagreeing_expectancy(read, e0)
  if (!is.null(problem)) {
    warn_mortmix(
      file_place(file, read$line[problem$row]), problem$text, ". Check the file there, and that ",
      "each column and its unit were taken rightly; `columns` and `per` set them."
    )
  }
  if (coded) check_coded_sexes(read$table$sex[read$first], e0, file)
}

disagreeing_risk <- function(read) {
  for (name in intersect(c("qx", "mx"), names(read$table))) {
    given <- read$table[[name]]
    implied <- implied_risks(read, name)
    for (source in names(implied)) {
      value <- implied[[source]]$value
      allowed <- 0.1 * pmin(value, given) + implied[[source]]$slack + 2 * rounding(given)
      # Publishers close their tables in many ways, and infants have rules of their own.
      row <- which(abs(given - value) > allowed & read$table$age < 90L & !read$table$open)[1L]
      if (!is.na(row)) {
        return(list(row = row, text = paste0(
          "`", name, "` is ", signif(given[row], 3L), " at age ", read$table$age[row], ", but ",
          source, " gives ", signif(value[row], 3L)
        )))
      }
    }
  }
  NULL
}

#' The expectation of life at the first age of each table
#' @return A double vector, missing for a table that has gaps or stops before old age.
#' @noRd
implied_expectancy <- function(read) {
  x <- as.list(read$table)
  x$exposure <- x[["exposure"]] %||% x[["population"]]
  is_there <- function(source) all(table_sources[[source]] %in% names(x))
  source <- Find(is_there, c("qx", "lx", "mx", "deaths"))
  if (is.null(source) || !is.null(x[["cause"]])) {
    return(rep(NA_real_, length(read$first)))
  }
  ends <- cumsum(as.double(tabulate(read$id)))
  used <- intersect(c("age", "width", "ex", table_sources[[source]]), names(x))
  life <- plain_life_tables(c(lapply(x[used], as.double), list(source = source, ends = ends)))
  replace(life$ex[cumsum(life$sizes) - life$sizes + 1L], x$age[ends] < 70L, NA)
}

impossible_expectancy <- function(read, e0) {
  first <- read$first
  age <- read$table$age
  printed <- read$table[["ex"]]
  row <- which(printed > possible_e0[2L] | age == 0L & printed < possible_e0[1L])[1L]
  table <- which(age[first] <= 60L & (age[first] + e0 > possible_e0[2L] | e0 < possible_e0[1L]))[1L]
  if (!is.na(row) || !is.na(table)) {
    at <- if (is.na(row)) first[table] else row
    list(row = at, text = paste0(
      "life expectancy at age ", age[at], if (is.na(row)) " comes to about " else " is ",
      signif(if (is.na(row)) e0[table] else printed[row], 3L), " years, which no population has"
    ))
  }
}

disagreeing_expectancy <- function(read, e0) {
  first <- read$first
  printed <- read$table[["ex"]][first]
  if (is.null(printed)) {
    return(NULL)
  }
  # Deaths are not spread evenly over wide classes.
  width <- read$table$width
  widest <- as.vector(tapply(replace(width, !is.finite(width), 0), read$id, max))
  table <- which(abs(printed - e0) > 0.4 + rounding(printed) + widest^2 / 60)[1L]
  if (!is.na(table)) {
    list(row = first[table], text = paste0(
      "`ex` is ", signif(printed[table], 4L), " at age ", read$table$age[first[table]],
      ", but the other columns give about ", signif(e0[table], 3L)
    ))
  }
}

# Women outlive men almost everywhere, which shows whether 1 and 2 were taken rightly.
check_coded_sexes <- function(sex, e0, file) {
  lead <- mean(e0[sex == "female"], na.rm = TRUE) - mean(e0[sex == "male"], na.rm = TRUE)
  if (!isTRUE(lead > 0) && any(sex != "total")) {
    warn_file(
      file, "the sexes are numbers, and were read as 1 for male and 2 for female. ",
      if (is.na(lead)) "The tables cannot confirm that. " else "So read, men outlive women. ",
      "If the publisher's codes differ, write \"male\" and \"female\" in that column."
    )
  }
}
