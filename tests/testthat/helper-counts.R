# Invented counts, written as several offices lay them out.

count_ages <- c(0, 1, seq(5, 85, 5))

# A row for each age, sex and year. No count is the sum of others.
invented_counts <- function(years = 2018:2019) {
  x <- expand.grid(
    age = count_ages, sex = c("male", "female"), year = years, stringsAsFactors = FALSE
  )
  x$population <- round(4e5 * exp(-(x$age / 70)^3)) + 1000 * (x$year - 2018) + 7 * (x$sex == "male")
  x$deaths <- round(
    x$population * (3e-4 + 3e-5 * exp(0.1 * x$age)) * ifelse(x$sex == "male", 1.3, 1)
  )
  x
}

age_labels_as <- function(infant = "0", class = "%d-%d", open = "%d+") {
  c(infant, sprintf(class, count_ages[2:18], count_ages[3:19] - 1), sprintf(open, 85))
}

#' Each layout has the `cells` of a file, its `sep`, and the `labels` that stand for ages or head
#' columns of deaths
#' @param name String, the column of `invented_counts()` to write.
count_layouts <- function(x = invented_counts(), name = "deaths") {
  wide <- matrix(x[[name]], length(count_ages))
  years <- unique(x$year)
  title <- function(text, cells) rbind(c(text, character(ncol(cells) - 1L)), cells)
  pairs <- function(men, women) rep(c(men, women), length(years))
  word <- c(deaths = "Deaths", population = "Population")[[name]]
  layout <- function(cells, labels, sep = ",") {
    list(cells = unname(cells), labels = labels, sep = sep)
  }
  long <- function(ages, sexes, total) {
    counts <- rbind(colSums(wide), wide)
    cbind(rep(rep(years, each = 2), each = 20), rep(sexes, each = 20), c(total, ages), c(counts))
  }
  plain <- age_labels_as()
  english <- age_labels_as("Under 1 year", "%d to %d years", "%d years and over")
  german <- age_labels_as("unter 1 Jahr", "%d bis %d Jahre", "%d Jahre und mehr")
  spanish <- age_labels_as(
    "Menores de 1 a\u00f1o", "De %d a %d a\u00f1os", "%d y m\u00e1s a\u00f1os"
  )
  brazilian <- age_labels_as("Menor 1 ano", "%d a %d anos", "%d anos e mais")
  codes <- age_labels_as("Y_LT1", "Y%d-%d", "Y_GE%d")
  headings <- paste(rep(years, each = 2), c("Males", "Females"))
  by_sex <- function(i) wide[, seq(i, ncol(wide), 2)]
  subtotals <- cbind("", plain[match(x$age, count_ages)], x$year, x$sex, x[[name]])
  subtotals <- rbind(
    subtotals, cbind("Total", plain, rep(years, each = 19), "", c(by_sex(1) + by_sex(2)))
  )
  list(
    years_across = layout(title(word, rbind(
      c("age", "sex", years), cbind(plain, "men", by_sex(1)), cbind(plain, "women", by_sex(2))
    )), c(plain, years)),
    two_keys_a_heading = layout(
      title(word, rbind(c("Age", headings), cbind(english, wide))), c(english, headings)
    ),
    captions = layout(sep = ";", title(word, rbind(
      c("", rbind(years, "")), c("", pairs("m\u00e4nnlich", "weiblich")), cbind(german, wide),
      c("Insgesamt", colSums(wide))
    )), c(german, "Insgesamt", "weiblich", years)),
    long_with_totals = layout(sep = ";", title(word, rbind(
      c("Periodo", "Sexo", "Edad", "Total"),
      long(spanish, pairs("Hombres", "Mujeres"), "Todas las edades")
    )), c(spanish, "Todas las edades")),
    long_with_codes = layout(title(word, rbind(
      c("REF_DATE", "Sex", "Age group", "VALUE", "GEO", "COORDINATE"),
      cbind(long(english, pairs("Males", "Females"), "All ages"), "NA", paste0("1.1.", 1:20))
    )), english),
    shared_column = layout(sep = "\t", title(word, rbind(
      c("sex,age,geo\\TIME_PERIOD", years), cbind(paste0("M,", codes, ",NA"), by_sex(1)),
      cbind(paste0("F,", codes, ",NA"), by_sex(2))
    )), years),
    ages_across = layout(sep = ";", title(word, rbind(
      c("Ano", "Sexo", brazilian, "Total"),
      cbind(rep(years, each = 2), pairs("Masculino", "Feminino"), t(wide), colSums(wide))
    )), c(brazilian, "Total")),
    ages_in_headings = layout(title(word, rbind(
      c("Year", "Sex", paste0("A", count_ages)),
      cbind(rep(years, each = 2), pairs("M", "F"), t(wide))
    )), paste0("A", count_ages)),
    subtotals = layout(sep = "\t", rbind(
      c("Notes", "Age", "Year", "Gender", word), subtotals, c("Total", "", "", "", sum(wide))
    ), plain)
  )
}

layout_lines <- function(layout) {
  do.call(paste, c(matrix_columns(layout$cells), sep = layout$sep))
}
