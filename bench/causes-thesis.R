# Pastrello's Tables 5.1-5.5 beside fit_causes(), and the convergence of all French years.
# Run from the package's folder, with it installed and MORTMIX_DATA set:
# Rscript bench/causes-thesis.R [seed]

if (!isNamespaceLoaded("mortmix")) library(mortmix)
options(cli.progress_show_after = Inf)
set.seed(as.integer(c(commandArgs(trailingOnly = TRUE), 1L)[1L]))

data <- Sys.getenv("MORTMIX_DATA")
if (!nzchar(data)) stop("Set MORTMIX_DATA to the folder of downloaded data.")
deaths <- read_hcd(file.path(data, "hcd", "FRATNP_d_short_idr.csv"))
life <- lapply(file.path(data, "hmd", paste0("FRATNP.", c("m", "f"), "ltper_1x1.txt")), read_hmd)
table <- cause_table(subset(deaths, year <= 2013 & sex != "total"), do.call(rbind, life))
table <- subset(table, age > 0 & cause != 15)

markdown <- function(columns) {
  cells <- c(list(names(columns), rep("---", length(columns))), asplit(do.call(cbind, columns), 1L))
  writeLines(c(paste("|", vapply(cells, paste, "", collapse = " | "), "|"), ""))
}

published <- read.csv(file.path("tests", "testthat", "pastrello-tables.csv"), comment.char = "#")
men <- subset(table, sex == "male" & year %in% published$year)
found <- summary(suppressWarnings(fit_causes(men, points = c(3, seq(7, 92, 5), 98))))
key <- function(x) paste(x$year, x$variable)
found <- found[match(key(published), key(found)), ]
columns <- list(variable = unique(published$variable))
for (year in unique(published$year)) {
  cells <- function(x) sprintf("%.3f (%.3f)", x$mean, x$sd)[published$year == year]
  columns[paste(year, c("thesis", "mortmix"))] <- list(cells(published), cells(found))
}
markdown(columns)
gaps <- abs(found$mean - published$mean) / found$sd
cat(sprintf(
  "Gaps in posterior standard deviations: median %.2f, largest %.2f (%s in %d).\n\n",
  median(gaps), max(gaps), found$variable[which.max(gaps)], found$year[which.max(gaps)]
))

found <- summary(suppressWarnings(fit_causes(table, by = "sex")))
each <- function(values, sex, of) c(tapply(values, sex, of))
skewness <- subset(found, term == "gamma_M")
markdown(list(
  sex = sort(unique(found$sex)),
  "largest R-hat" = sprintf("%.4f", each(found$rhat, found$sex, max)),
  "least bulk ESS" = round(each(found$ess_bulk, found$sex, min)),
  "least tail ESS" = round(each(found$ess_tail, found$sex, min)),
  "gamma_M" = each(skewness$mean, skewness$sex, function(x) sprintf("%.2f to %.2f", min(x), max(x)))
))
