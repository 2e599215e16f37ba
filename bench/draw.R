# Random draws of national tables. Source this after bench/common.R.

source("studies/un-tables.R")

#' Tables from the HMD's counts and from the UN's rates
#' @param count Number of tables from each source.
#' @param tuned Flag: whether to allow the populations on which the search and the bootstrap were
#'   tuned. Those are nine HMD countries, and every second country of the UN.
#' @return A list of two data frames, `hmd` and `un`, in which `table` numbers the tables.
draw_tables <- function(count, tuned) {
  countries <- c(
    "AUS", "BGR", "CAN", "CHE", "FIN", "GBR_NP", "ISL", "NLD", "POL",
    if (tuned) c("CZE", "ESP", "FRATNP", "HUN", "JPN", "PRT", "RUS", "SWE", "USA")
  )
  hmd <- as.data.frame(hmd_file(outer(countries, c(".Deaths", ".Exposures"), paste0)))
  un <- suppressWarnings(un_tables())
  draw <- function(data, columns) {
    key <- interaction(data[c("country", "sex", "year")], drop = TRUE, lex.order = TRUE)
    data$table <- match(key, sample(unique(key), count))
    data[!is.na(data$table), c("table", "sex", "age", columns)]
  }
  list(
    hmd = draw(hmd[hmd$sex != "total", ], c("open", "deaths", "exposure")),
    un = draw(un[un$code %in% sort(unique(un$code))[c(tuned, TRUE)], ], "mx")
  )
}
