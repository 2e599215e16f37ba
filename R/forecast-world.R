# The world's tables in inst/world/, which studies/world-trend.R estimates.

# Each file is read once in a session.
read_world <- function(name) {
  remembered(
    name, utils::read.csv(system.file("world", name, package = "mortmix"), comment.char = "#")
  )
}

#' What Rust needs of the world's tables for each of some populations
#' @param inputs A list from `forecast_inputs()`.
#' @noRd
world_fields <- function(inputs) {
  by_level <- lapply(read_world("levels.csv"), as.double)
  gains <- read_world("gains.csv")
  standard <- read_world("standard.csv")
  hazards <- lapply(split(standard[-(1:2)], standard$sex), unlist, use.names = FALSE)
  ages <- unique(standard$age)
  curves <- unname(t(as.matrix(gains[-1L])))
  lapply(inputs, function(input) {
    last <- max(input$learnt)
    sex <- table_sex(input$tables)[last]
    # The curve uses no period that ended after the origin.
    curve <- max(findInterval(input$tables$time[last], gains$until), 1L)
    c(by_level, list(
      gain = curves[, curve], standard_ages = ages,
      standard = if (is.na(sex)) (hazards$female + hazards$male) / 2 else hazards[[sex]]
    ))
  })
}

#' Bounds that hold a shape, as far as the user has not held another
#' @param result A fit's result, with the bounds `lower` and `upper`.
#' @param shape Numeric, with `NA` for the parameters that stay free.
#' @noRd
with_held_shape <- function(result, shape) {
  held <- !is.na(shape) & result$lower < result$upper
  lapply(result[c("lower", "upper")], replace, held, shape[held])
}

trend_names <- c(world = "world_trend", series = "series_trend")

# Earlier releases had only the trend of the series.
trend_of <- function(x) x[["trend"]] %||% "series"
