# Data as other packages hold them, turned into a long data frame. None of those packages is needed.

#' Many tables as a long data frame
#' @param x A matrix, or a list as demography or StMoMo make them.
#' @param age `NULL`, or the ages of a matrix's rows.
#' @param options A list from `table_options()`.
#' @param time String, the name for the column of years.
#' @return A data frame with the keys first and `age` after them.
#' @noRd
long_frame <- function(x, age, options, time = "year") {
  if (is.matrix(x)) {
    return(matrix_to_long(x, age, options, time))
  }
  if (!is_matrix_list(x)) {
    stop_mortmix(
      "`x` must be a data frame or a matrix, or a `demogdata` or `StMoMoData` list, not ",
      describe(x), "."
    )
  }
  if (!is.null(age) || !is.null(options$exposure)) {
    stop_mortmix("`x` has its own ages and exposures, so leave out `age` and `exposure`.")
  }
  if (is.null(x[["Dxt"]])) demogdata_to_long(x, options$sex, time) else stmomo_to_long(x, time)
}

is_matrix_list <- function(x) {
  is.list(x) && !is.data.frame(x) &&
    (all(c("Dxt", "Ext") %in% names(x)) || all(c("rate", "age", "year") %in% names(x)))
}

#' Age-by-year matrices one column after another
#' @param matrices A named list of matrices, or of `NULL` for those that are absent.
#' @param age,years The labels of their rows and columns.
#' @inheritParams long_frame
#' @noRd
stack_matrices <- function(matrices, age, years, time) {
  matrices <- Filter(Negate(is.null), matrices)
  for (name in names(matrices)) {
    if (NROW(matrices[[name]]) != length(age) || NCOL(matrices[[name]]) != length(years)) {
      stop_mortmix(
        "The matrix of `", name, "` in `x` must have a row for each of the ", length(age),
        " ages, and a column for each of the ", length(years), " years."
      )
    }
  }
  keys <- stats::setNames(list(rep(years, each = length(age))), time)
  values <- Map(check_numeric, matrices, names(matrices))
  new_data_frame(c(keys, list(age = rep(age, length(years))), values))
}

matrix_to_long <- function(x, age, options, time) {
  check_numeric(x, "x")
  if (anyDuplicated(colnames(x))) stop_mortmix("The columns of `x` must have different names.")
  if ("age" %in% fold_text(colnames(x))) {
    stop_mortmix(
      "The matrix `x` has a column of ages, but each column is taken as a table. Pass ",
      "`as.data.frame(x)`."
    )
  }
  exposure <- if (!is.null(options$exposure)) matching_exposure(options$exposure, x)
  age <- age %||% rownames(x) %||% rownames(exposure) %||% default_ages(nrow(x))
  check_length(age, "age", nrow(x), "`x` has", " rows")
  if (is.null(options$from) && length(x)) check_matrix_of_deaths(x, is.null(exposure))
  years <- colnames(x) %||% colnames(exposure) %||% seq_len(ncol(x))
  matrices <- stats::setNames(list(x, exposure), c(held_by_numbers(options), "exposure"))
  stack_matrices(matrices, age, utils::type.convert(years, as.is = TRUE), time)
}

# The column that a bare vector or matrix stands for.
held_by_numbers <- function(options) {
  options$from %||% if (is.null(options$exposure)) "dx" else "deaths"
}

#' The exposures of the cells of a matrix or vector: by name where both have names
#' @param exposure The user's argument.
#' @param x A numeric matrix or vector.
#' @return A matrix with the shape of `x`.
#' @noRd
matching_exposure <- function(exposure, x) {
  if (is.data.frame(exposure)) exposure <- as.matrix(exposure)
  check_numeric(exposure, "exposure")
  exposure <- as.matrix(exposure)
  x <- as.matrix(x)
  cells <- lapply(1:2, function(side) {
    wanted <- dimnames(x)[[side]]
    given <- dimnames(exposure)[[side]]
    if (is.null(wanted) || is.null(given) || identical(wanted, given)) {
      return(seq_len(dim(exposure)[side]))
    }
    at <- match(wanted, given)
    # "110" and "110+" are one class.
    if (anyNA(at) && side == 1L) at <- match(try_ages(wanted)$age, try_ages(given)$age, NA, NA)
    if (anyNA(at)) {
      stop_mortmix(
        "`exposure` has no ", c("age", "column")[side], " ", quote_text(wanted[is.na(at)][1L]),
        ", which `x` has. The two are matched by their names."
      )
    }
    at
  })
  if (!identical(lengths(cells), dim(x))) {
    stop_mortmix(
      "`exposure` has ", nrow(exposure), " by ", ncol(exposure), " values, and `x` has ", nrow(x),
      " by ", ncol(x), ". They must have the same shape."
    )
  }
  exposure[cells[[1L]], cells[[2L]], drop = FALSE]
}

# demography keeps a matrix of rates, and one of exposures, for each series; `sex` picks one.
demogdata_to_long <- function(x, sex, time) {
  if (!identical(x[["type"]] %||% "mortality", "mortality")) {
    stop_mortmix("`x` holds data of the type ", describe(x[["type"]]), ", not \"mortality\".")
  }
  series <- names(x$rate)
  if (!is.list(x$rate) || !length(series)) {
    stop_mortmix("`x$rate` must be a named list of matrices, as in a `demogdata` object.")
  }
  sexes <- standard_sex(series)
  key <- if (anyNA(sexes)) "series" else "sex"
  if (!is.null(sex) && key == "sex") {
    if (!sex %in% sexes) {
      stop_mortmix("`x` has no rates for \"", sex, "\", only for ", enumerate(series, "\""), ".")
    }
    series <- series[sexes == sex]
  }
  parts <- lapply(series, function(name) {
    exposure <- if (is.list(x[["pop"]])) x[["pop"]][[name]]
    stack_matrices(list(mx = x$rate[[name]], exposure = exposure), x$age, x$year, time)
  })
  shared <- Reduce(intersect, lapply(parts, names))
  columns <- lapply(shared, function(name) do.call(c, lapply(parts, `[[`, name)))
  columns <- c(list(rep(series, each = nrow(parts[[1L]]))), columns)
  new_data_frame(stats::setNames(columns, c(key, shared)))
}

stmomo_to_long <- function(x, time) {
  long <- stack_matrices(
    list(deaths = x$Dxt, exposure = x$Ext), x[["ages"]] %||% rownames(x$Dxt),
    x[["years"]] %||% utils::type.convert(colnames(x$Dxt), as.is = TRUE), time
  )
  # Initial exposure counts those who die for the whole year.
  if (identical(x[["type"]], "initial")) long$exposure <- long$exposure - long$deaths / 2
  sex <- standard_sex(x[["series"]])
  if (length(sex) == 1L && !is.na(sex)) long$sex <- rep(sex, nrow(long))
  long
}
