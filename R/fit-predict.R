#' Predict life table functions from a fit
#'
#' @description
#' Gives the fitted deaths, survivors, rates or life expectancy at any ages, with confidence
#' intervals if you ask for them.
#'
#' `"dx"`, `"qx"` and `"mx"` refer to age classes, and the other types to exact ages. Classes are
#' one year wide, unless you give `width` or labels such as `"60-64"`. If you leave out `age`, or
#' give all the fit's ages, the fit's own classes are used.
#'
#' The radix is 1 at the fit's first age, or at the lowest `age` if that is lower. From age 0, the
#' density is that of [dmortmix()].
#'
#' @param object A fit from [fit_mixture()] or [fit_law()].
#' @param age Numeric vector in any order, or labels. `NA` gives `NA`.
#' @param type String: `"dx"`, `"lx"`, `"qx"`, `"mx"`, `"ex"`, `"density"` or `"hazard"`.
#' @param width Numeric, the widths of the classes: one for all, or one for each `age`. `Inf` is an
#'   open class.
#' @param ... Must be empty.
#' @param newdata A data frame, in place of `age` and `width`. It needs an `age` column, and may
#'   have `width` and `open`.
#' @param level `NULL`, or a confidence level such as 0.95 or 95. The fit must know its number of
#'   deaths.
#' @return A numeric vector in the order of `age`. With `level`, a data frame with `age`,
#'   `estimate`, `conf.low` and `conf.high`.
#' @section Intervals:
#' Intervals come from the delta method. If another local optimum is nearly as good, they cover all
#' parameter values that the likelihood does not reject (see [confint.mortmix_fit()]). They use no
#' random numbers.
#' @section Limits:
#' Intervals are pointwise, assume that the model is right, and are given for at most 2,000 ages.
#' @seealso [life_table()] for all the columns at once.
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table, n_deaths = 40000)
#' predict(fit, c(0, 65, 80), type = "ex")
#' predict(fit, 15, type = "qx", width = 45)
#' predict(fit, newdata = data.frame(age = c("20-24", "60-64")), type = "mx", level = 0.95)
#' @export
predict.mortmix_fit <- function(object, age = NULL, type = "dx", width = NULL, ...,
                                newdata = NULL, level = NULL) {
  check_dots_empty(...)
  check_choice(type, "type", c("dx", "lx", "qx", "mx", "ex", "density", "hazard"))
  has_classes <- type %in% c("dx", "qx", "mx")
  warn_if_ignored(width = !is.null(width) && !has_classes, why = "that type is at exact ages")
  model <- as_model(object, "object")
  classes <- wanted_classes(age, newdata, object)
  age <- classes$age
  query <- list(
    type = if (type == "mx" && is_poisson(object)) "poisson_mx" else type, age = age,
    end = if (has_classes) age + class_widths(object, classes, width),
    first_age = min(object$limits[1L], check_ages(age[!is.na(age)], model))
  )
  band <- if (!is.null(level)) prediction_band(object, query, check_level(level))
  estimate <- predict_query(model, query)
  if (is.null(band)) {
    return(estimate)
  }
  new_data_frame(list(
    age = age, estimate = estimate, conf.low = band$lower, conf.high = band$upper
  ))
}

#' One function of a model's life table
#' @param model A list from `as_model()`.
#' @param query A list of `type`, checked ages in `age`, the `end` of each class if the type has
#'   classes, and the `first_age`, at which the radix is 1.
#' @noRd
predict_query <- function(model, query) {
  count <- as.double(length(query$age)) * NCOL(model$theta)
  check_memory(64 * count, paste("Predictions at", big_number(count), "ages"))
  values <- run_threaded(rs_predict, list(model, query), count, "Predicting")
  replace(values, rep_len(is.na(query$age), count), NA_real_)
}

# A list of the `lower` and `upper` limits at each age of a `query`.
prediction_band <- function(fit, query, level) {
  check_age_count(length(query$age), "age")
  require_deaths(fit, "`level`")
  warn_if_open_tail(fit)
  band <- core(rs_band(region_input(fit), query, level)) %||% stop_mortmix(undetermined)
  matrix_columns(t(nan_to_na(band)))
}

# A list of `age` and, where labels or columns give it, `width`.
wanted_classes <- function(age, newdata, fit) {
  if (!is.null(age) && !is.null(newdata)) stop_mortmix("Give `age` or `newdata`, not both.")
  if (is.data.frame(age) || !is.null(newdata)) {
    return(frame_classes(newdata %||% age, "newdata"))
  }
  if (is.character(age) || is.factor(age)) {
    return(frame_classes(list(age = age), "age"))
  }
  list(age = check_numeric(age %||% class_ages(fit), "age"))
}

#' The age and width of each row, both `NA` where they are not given
#' @param frame A data frame or a list of columns.
#' @param name String, the argument.
#' @noRd
frame_classes <- function(frame, name) {
  found <- if (is.list(frame)) standard_names(as.character(names(frame)))
  if (sum(found == "age") != 1L) {
    stop_mortmix("`", name, "` must be a data frame with one `age` column.")
  }
  columns <- stats::setNames(as.list(frame), found)[intersect(c("age", "width", "open"), found)]
  known <- !is.na(columns$age)
  age <- width <- rep(NA_real_, length(known))
  if (any(known)) {
    parsed <- parse_age_columns(lapply(columns, `[`, known))
    age[known] <- parsed$age
    width[known] <- check_numeric(parsed$width, "width")
  }
  list(age = age, width = width)
}

class_widths <- function(fit, classes, width) {
  age <- classes$age
  if (is.null(width)) {
    own <- class_ages(fit)
    # The survivors of a table that was cut short are a class of the fit, but not of the table.
    whole <- all(age[!is.na(age)] %in% own) && all(intersect(own, fit$table$age) %in% age)
    width <- if (whole) diff(fit$limits)[match(age, own)] else rep(1, length(age))
    stated <- which(!is.na(classes[["width"]]))
    width[stated] <- classes[["width"]][stated]
  }
  width <- check_numeric(width, "width")
  if (!length(width) %in% c(1L, length(age)) || !isTRUE(all(width > 0 | is.na(age)))) {
    stop_mortmix("`width` must be one positive number, or one for each `age`.")
  }
  width
}
