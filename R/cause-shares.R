# Sharing one life table's deaths among causes.

# As `cause_matrix()`, with the total turned into `rest`: the deaths of the causes not given.
observed_causes <- function(columns, rows, label) {
  rates <- all(is.na(columns[["deaths"]][rows])) && !is.null(columns[["mx"]])
  value <- if (rates) "mx" else "deaths"
  table <- cause_matrix(columns, rows, value, label, "Pick one table with `subset()`.")
  is_total <- is_total_part(table$causes, table$values)
  total_name <- paste("cause", table$causes[is_total][1L])
  if (all(is_total)) stop_mortmix(label, "there is only ", total_name, ", which is the total.")
  values <- table$values[, !is_total, drop = FALSE]
  total <- if (any(is_total)) table$values[, which.max(is_total)] else rowSums(values)
  rest <- total - rowSums(values)
  # The database rounds deaths to hundredths, and rates to millionths.
  rest[abs(rest) <= length(is_total) * if (rates) 5e-7 else 5e-3] <- 0
  # Offices may round or perturb each small count.
  slack <- if (all(values == round(values))) min(0.5 * length(is_total), 0.001 * sum(total)) else 0
  over <- which(rest < -0.01 * total - slack)[1L]
  if (!is.na(over)) {
    stop_mortmix(
      label, "the causes add up to more than their total (", total_name, ") at age ",
      table$limits[over], ". Does one cause hold others?"
    )
  }
  list(
    limits = table$limits, causes = table$causes[!is_total], values = values,
    rest = pmax(rest, 0), rates = rates
  )
}

# Sums the rows of `values`, whose classes have the limits `from`, within the coarser limits `to`.
sum_classes <- function(values, from, to) {
  class <- findInterval(from[-length(from)], to)
  inside <- class > 0L & class < length(to)
  unname(rowsum(as.matrix(values)[inside, , drop = FALSE], class[inside]))
}

#' The `limits`, `causes` and matrix `dx` of one table
#' @param observed A list from `observed_causes()`.
#' @param life A list from `life_deaths()`.
#' @inheritParams cause_table
#' @inheritParams adjoining_limits
#' @noRd
share_out <- function(observed, life, single_ages, label) {
  limits <- intersect(observed$limits, life$limits)
  lacking <- setdiff(if (observed$rates) observed$limits else range(observed$limits), limits)
  if (length(lacking)) {
    stop_mortmix(
      label, "the life table has no ",
      if (lacking[1L] == Inf) "open class" else paste("class limit at age", lacking[1L]),
      ", which the ", if (observed$rates) "rates" else "deaths", " by cause have."
    )
  }
  amounts <- sum_classes(cbind(observed$values, observed$rest), observed$limits, limits)
  totals <- rowSums(amounts)
  unknown <- which(totals == 0 & sum_classes(life$dx, life$limits, limits) > 0)[1L]
  if (!is.na(unknown)) {
    stop_mortmix(
      label, "no cause has deaths at age ", limits[unknown], ", where the life table has some. ",
      "Join that class to its neighbour."
    )
  }
  shares <- amounts / ifelse(totals > 0, totals, 1)
  if (single_ages) {
    split <- spline_shares(shares, limits, life$limits, label)
    shares <- split$shares
    limits <- split$limits
  }
  dx <- drop(sum_classes(life$dx, life$limits, limits)) * shares
  list(limits = limits, causes = observed$causes, dx = dx[, -ncol(dx), drop = FALSE])
}

#' The causes' `shares` at single ages, and their `limits`
#' @param shares A matrix with a row for each class.
#' @param limits,life_limits Numeric, the limits of those classes and of the life table's.
#' @inheritParams adjoining_limits
#' @noRd
spline_shares <- function(shares, limits, life_limits, label) {
  closed <- limits[is.finite(limits)]
  single <- union(seq(min(closed), max(closed)), limits[length(limits)])
  if (!all(single %in% life_limits) || !all(limits %in% single)) {
    stop_mortmix(label, "`single_ages = TRUE` needs a life table by single years of age.")
  }
  widths <- diff(limits)
  wide <- is.finite(widths) & widths > 1
  ages <- single[-length(single)]
  class <- findInterval(ages, limits)
  result <- shares[class, , drop = FALSE]
  if (any(wide)) {
    knots <- wide & rowSums(shares) > 0
    if (sum(knots) < 4L) stop_mortmix(label, "the spline needs at least 4 wide, closed classes.")
    middles <- (limits[-1L] - widths / 2)[knots]
    split <- wide[class]
    smooth <- apply(shares[knots, , drop = FALSE], 2L, function(share) {
      pmax(stats::predict(stats::smooth.spline(middles, share), ages[split] + 0.5)$y, 0)
    })
    result[split, ] <- smooth / rowSums(smooth)
  }
  list(shares = result, limits = single)
}
