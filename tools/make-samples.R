# Writes the invented samples in inst/extdata, and the workbook for the tests.
# Run from the package's root. Needs the zip program.

age <- c(0, 1, seq(5, 100, 5))
labels <- c("0", paste0(age[2:21], "-", age[3:22] - 1), "100+")

# Siler's model, with the hazard multiplied by `level`.
survival <- function(x, level) {
  exp(-level * (0.005 * (1 - exp(-2 * x)) + 3e-4 * x + 3e-4 * (exp(0.1 * x) - 1)))
}
deaths <- function(level) -diff(c(survival(age, level), 0))

rows <- unlist(lapply(0:1, function(i) {
  female <- round(4e4 * deaths(0.7 * 0.98^i), 2)
  male <- round(4e4 * deaths(1.1 * 0.98^i), 2)
  sprintf("%6d %11s %15.2f %15.2f %15.2f", 2000L + i, labels, female, male, female + male)
}))
writeLines(c(
  "Invented country, Deaths (period 5x1), \tInvented data, from Siler's model", "",
  sprintf("%6s %11s %15s %15s %15s", "Year", "Age", "Female", "Male", "Total"), rows
), "inst/extdata/invented-deaths-5x1.txt")

lx <- survival(age, 0.7)
dx <- deaths(0.7)
ex <- vapply(age, function(x) stats::integrate(survival, x, 130, level = 0.7)$value, 1) / lx
writeLines(c(
  "Invented life table for females: 2000", "Age,qx (per 1000),lx,dx,ex",
  sprintf("%s,%.2f,%.0f,%.0f,%.2f", labels, 1e3 * dx / lx, 1e5 * lx, 1e5 * dx, ex),
  "Note: invented data from Siler's model."
), "inst/extdata/invented-life-table.csv")

# Heligman and Pollard's law by single ages, with a broad hump in early adult life.
x <- 0:110
odds <- 6e-4^((x + 0.03)^0.11) + 1.2e-3 * exp(-3 * log(x / 30)^2) + 2e-5 * 1.106^x
qx <- c((odds / (1 + odds))[-111L], 1)
lx <- 1e5 * cumprod(c(1, 1 - qx[-111L]))
writeLines(c(
  "Invented life table for males: 2000", "age,qx,lx,dx",
  sprintf("%s,%.6f,%.1f,%.1f", c(0:109, "110+"), qx, lx, lx * qx),
  "Note: invented data from Heligman and Pollard's law."
), "inst/extdata/invented-men.csv")

# Deaths in classes, and people by single age on 31 December, as an office might publish them.
set.seed(1)
years <- 1999:2019
counts <- lapply(c(Men = 1, Women = 0.6), function(level) {
  rates <- outer(0:105, years - 2000, function(age, time) {
    hump <- 1.2e-3 * level * exp(-3 * log((age + 0.5) / 30)^2)
    level * 0.982^time * (6e-3 * (age == 0) + 2e-4 + hump + 3e-5 * exp(0.1 * (age + 0.5)))
  })
  people <- round(5e4 * exp(-apply(rates, 2L, cumsum)) * rep(1.003^(years - 2000), each = 106L))
  expected <- rates[, -1L] * (people[, -1L] + people[, -length(years)]) / 2
  dead <- rowsum(
    array(stats::rpois(length(expected), expected), dim(expected)), findInterval(0:105, age[1:21])
  )
  list(deaths = rbind(dead, colSums(dead)), people = rowsum(people, pmin(0:105, 100)))
})
write_counts <- function(file, title, years, ages, part) {
  rows <- lapply(names(counts), function(sex) {
    paste(sex, ages, apply(counts[[sex]][[part]], 1L, paste, collapse = ","), sep = ",")
  })
  header <- paste(c("Sex", "Age", years), collapse = ",")
  writeLines(
    c(title, header, unlist(rows), "Note: invented data."), file.path("inst/extdata", file)
  )
}
write_counts(
  "invented-deaths.csv", "Deaths by sex, age and year", years[-1L],
  c("Newborn", labels[2:20], "95+", "Total"), "deaths"
)
write_counts(
  "invented-population.csv", "Population on 31 December", years, c(0:99, "100+"), "people"
)

sheet_xml <- function(rows) {
  cells <- vapply(seq_along(rows), FUN.VALUE = "", function(i) {
    value <- strsplit(paste0(rows[i], "|"), "|", fixed = TRUE)[[1L]]
    form <- ifelse(
      grepl("^[0-9.]+$", value), "<c r='%s%d'><v>%s</v></c>",
      "<c r='%s%d' t='inlineStr'><is><t>%s</t></is></c>"
    )
    paste(sprintf(form, LETTERS[seq_along(value)], i, value)[nzchar(value)], collapse = "")
  })
  rows <- sprintf("<row r='%d'>%s</row>", seq_along(rows), cells)
  c(paste0("<worksheet xmlns='", main, "'><sheetData>"), rows, "</sheetData></worksheet>")
}
relations <- function(type, target) {
  c(
    paste0("<Relationships xmlns='", schemas, "package/2006/relationships'>"),
    sprintf(
      "<Relationship Id='r%d' Type='%s/%s' Target='%s'/>", seq_along(target), office, type, target
    ),
    "</Relationships>"
  )
}
schemas <- "http://schemas.openxmlformats.org/"
main <- paste0(schemas, "spreadsheetml/2006/main")
office <- paste0(schemas, "officeDocument/2006/relationships")
sheets <- list(
  "Notes" = "Invented data",
  "2000-2002" = c(
    "Invented life tables", "", "Males||||Females", "age|qx|lx||age|qx|lx",
    "0|0.2|1000||0|0.1|1000", "1|0.5|800||1|0.4|900", "2|0.9|400||2|0.8|540"
  ),
  "Faulty" = c("", "age|qx", "0|0.1", "1|oops", "2|1")
)
paths <- sprintf("worksheets/sheet%d.xml", seq_along(sheets))
parts <- c(stats::setNames(lapply(sheets, sheet_xml), file.path("xl", paths)), list(
  "[Content_Types].xml" = paste0("<Types xmlns='", schemas, "package/2006/content-types'/>"),
  "_rels/.rels" = relations("officeDocument", "xl/workbook.xml"),
  "xl/_rels/workbook.xml.rels" = relations("worksheet", paths),
  "xl/workbook.xml" = c(
    sprintf("<workbook xmlns='%s' xmlns:r='%s'><sheets>", main, office),
    sprintf("<sheet name='%s' sheetId='%2$d' r:id='r%2$d'/>", names(sheets), seq_along(sheets)),
    "</sheets></workbook>"
  )
))
workbook <- file.path(getwd(), "tests", "testthat", "invented-tables.xlsx")
unlink(workbook)
withr::with_tempdir({
  for (path in names(parts)) {
    dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
    writeLines(chartr("'", "\"", parts[[path]]), path)
  }
  utils::zip(workbook, ".", flags = "-qrXD")
})
