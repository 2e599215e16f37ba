# How often the checks of the data speak up about published tables that are in order.

source("bench/common.R")

# The notes that tell of a judgement by values, as opposed to the routine closing of a table.
judgements <- "fractions of|rests on few|below those|Nobody is at risk|taken as the open|label it"

alarms <- function(data, by, kind) {
  warnings <- character()
  tables <- withCallingHandlers(life_table(data, by = by), warning = function(warning) {
    warnings <<- c(warnings, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  notes <- attr(tables, "notes")
  writeLines(c(warnings, grep(judgements, notes, value = TRUE)))
  data.frame(
    kind, tables = if (length(by)) nrow(unique(data[by])) else 1L,
    warnings = sum(!grepl("could not be made", warnings)),
    missing_rows = sum(grepl("seem to be missing", notes)), notes = sum(grepl(judgements, notes))
  )
}

# Without their widths, so that the classes are judged by their values.
unmarked <- function(data) data[setdiff(names(data), c("width", "open"))]

# Cut at a closed class, which a law must not take for an open one.
taken_as_open <- function(data, by, last) {
  data <- unmarked(data[data$age >= last - 20 & data$age <= last, ])
  series <- suppressWarnings(fit_series(data, by = by, law = "gompertz"))
  opened <- vapply(series$results[series$status == "ok"], function(fit) any(fit$limits == Inf), NA)
  data.frame(
    kind = paste("HMD counts cut at", last), tables = length(opened), warnings = 0,
    missing_rows = 0, notes = sum(opened)
  )
}

# Tables that end at `last` with no mark: cut after that class, or open from it on.
ending_at <- function(counts, last, width, cut) {
  breaks <- if (width == 1) 0:last else c(0, 1, seq(5, last, 5))
  if (cut) counts <- counts[counts$age < last + width, ]
  counts$age <- breaks[findInterval(counts$age, breaks)]
  class <- cumsum(c(TRUE, diff(counts$age) != 0))
  sums <- rowsum(counts[c("deaths", "exposure")], class)
  cbind(counts[!duplicated(class), c("population", "year", "age")], sums)
}

# The percentage of tables taken as cut, each alone and with the other years of its population.
taken_as_cut <- function(data) {
  ends <- which(data$age == max(data$age))
  tables <- c(
    lapply(data[-(1:2)], as.double),
    list(source = if (is.null(data$mx)) "deaths" else "mx", ends = as.double(ends))
  )
  populations <- as.double(cumsum(rle(data$population[ends])$lengths))
  judged <- list(alone = double(), series = populations)
  vapply(judged, function(ends) 100 * mean(mortmix:::rs_cut_tables(tables, ends)), 1)
}

cut_errors <- function(counts, kind, endings) {
  counts <- counts[order(counts$population, counts$year, counts$age), ]
  do.call(rbind, Map(function(last, width) {
    both <- list(cut = ending_at(counts, last, width, TRUE))
    both$open <- ending_at(counts, last, width, FALSE)
    rates <- lapply(both, function(data) cbind(data[1:3], mx = data$deaths / data$exposure))
    shares <- t(vapply(list(both, rates), function(x) unlist(lapply(x, taken_as_cut)), double(4L)))
    data.frame(kind, last, width, given = c("counts", "rates"), round(shares, 1L))
  }, endings$last, endings$width))
}

countries <- sub("[.]Exposures.*", "", list.files(data_path("hmd"), "[.]Exposures_1x1.txt$"))
counts <- do.call(rbind, lapply(countries, function(country) {
  files <- data_path("hmd", paste0(country, c(".Deaths", ".Exposures"), "_1x1.txt"))
  cbind(country, read_hmd(files)[c("year", "sex", "age", "deaths", "exposure")])
}))
results <- list(alarms(counts, c("country", "sex", "year"), "HMD counts"))
for (last in c(70, 85, 95)) {
  results <- c(results, list(taken_as_open(counts, c("country", "sex"), last)))
}
for (file in list.files(data_path("hmd"), "lt(per|coh)", full.names = TRUE)) {
  tables <- read_hmd(file)
  results <- c(results, list(
    alarms(tables, "year", "HMD life tables"),
    alarms(unmarked(tables)[c("year", "age", "dx", "ex")], "year", "HMD life tables, dx and ex")
  ))
}
for (file in list.files(data_path("areas"), full.names = TRUE)) {
  areas <- utils::read.csv(file)
  results <- c(results, list(alarms(areas, setdiff(names(areas), names(counts)[4:6]), "Areas")))
}
for (file in list.files(data_path("offices"), full.names = TRUE)) {
  result <- tryCatch(
    {
      sheet <- if (grepl("[.]xlsx?$", file)) TRUE
      data <- suppressWarnings(read_life_table(file, sheet = sheet))
      keys <- names(data)[seq_len(match("age", names(data)) - 1L)]
      alarms(data, grep("age", keys, ignore.case = TRUE, value = TRUE, invert = TRUE), "Offices")
    },
    error = function(error) message(basename(file), ": ", conditionMessage(error))
  )
  results <- c(results, list(result))
}

results <- stats::aggregate(. ~ kind, do.call(rbind, results), sum)
utils::write.csv(results, "vignettes/sources/results/false-alarms.csv", row.names = FALSE)
print(results)

# Since 1970, as a late cut hardly moves the life expectancy of older tables.
recent <- within(counts[counts$year >= 1970 & counts$sex != "total", ], {
  population <- paste(country, sex)
})
area_counts <- function(path) {
  areas <- utils::read.csv(path)
  cbind(areas[c("age", "deaths", "exposure")], population = paste(areas$region, areas$sex),
        year = if (is.null(areas$year)) 0 else areas$year)
}
endings <- rbind(
  data.frame(last = c(75, 80, 85, 89, 90, 95), width = 1),
  data.frame(last = c(75, 80, 85, 90), width = 5)
)
counties <- area_counts(data_path("areas", "SWE_counties_2006-2015.csv"))
districts <- area_counts(data_path("areas", "ENW_districts_2014.csv"))
cuts <- rbind(
  cut_errors(recent, "HMD", endings),
  cut_errors(counties, "Swedish counties", endings),
  cut_errors(districts, "English districts", endings[7:9, ])
)
utils::write.csv(cuts, "vignettes/sources/results/cut-tables.csv", row.names = FALSE)
print(cuts)
