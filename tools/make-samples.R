# Writes the invented samples in inst/extdata. Run from the package's root.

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
ex <- vapply(age, function(x) stats::integrate(survival, x, 130, level = 0.7)$value, 1) / lx
writeLines(c(
  "Invented life table for females: 2000", "Age,qx (per 1000),lx,dx,ex",
  sprintf("%s,%.2f,%.0f,%.0f,%.2f", labels, 1e3 * deaths(0.7) / lx, 1e5 * lx, 1e5 * deaths(0.7), ex),
  "Note: invented data from Siler's model."
), "inst/extdata/invented-life-table.csv")
