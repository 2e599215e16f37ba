# The usual estimates for small areas, and the test that compares them with the pooled fit. A table
# is a data frame with the columns region, age, deaths and exposure, sorted by region and age.

# The rate of all areas together, for each row. Half a death stands in for none.
pool_rates <- function(table) {
  total <- function(column) stats::ave(column, table$age, FUN = sum)
  pmax(total(table$deaths), 0.5) / total(table$exposure)
}

one_multiplier <- function(table, standard = pool_rates(table)) {
  total <- function(column) stats::ave(column, table$region, FUN = sum)
  standard * total(table$deaths) / total(standard * table$exposure)
}

# The pool's rates from a penalised spline in the root of age. Infants have a term of their own.
smooth_rates <- function(table) {
  total <- stats::aggregate(cbind(deaths, exposure) ~ age, table, sum)
  total$root <- sqrt(total$age + (c(diff(total$age), 5) - 1) / 2)
  exposed <- total[total$exposure > 0, ]
  fit <- mgcv::gam(
    deaths ~ s(root, k = min(nrow(total) - 2L, 25L)) + I(age == 0), stats::poisson(), exposed,
    offset = log(exposed$exposure), method = "REML"
  )
  exp(as.vector(stats::predict(fit, total)))[match(table$age, total$age)]
}

# The standard's log rates plus a linear spline, by Poisson likelihood less `weight` / 2 times the
# squared differences of the spline's coefficients.
topals <- function(table, standard, weight, knots = c(0, 1, 10, 20, 40, 70, 100)) {
  hats <- diag(length(knots))
  penalty <- weight * crossprod(diff(hats))
  one_area <- function(rows) {
    age <- table$age[rows]
    middle <- age + (c(diff(age), 5) - 1) / 2
    basis <- apply(hats, 2L, function(hat) stats::approx(knots, hat, middle, rule = 2L)$y)
    coefficients <- numeric(length(knots))
    for (iteration in 1:50) {
      rates <- standard[rows] * exp(drop(basis %*% coefficients))
      expected <- rates * table$exposure[rows]
      score <- crossprod(basis, table$deaths[rows] - expected) - penalty %*% coefficients
      step <- drop(solve(crossprod(basis, expected * basis) + penalty, score))
      coefficients <- coefficients + step / max(1, abs(step))
      if (max(abs(step)) < 1e-8) break
    }
    rates
  }
  unsplit(lapply(split(seq_len(nrow(table)), table$region), one_area), table$region)
}

# Each death falls in either half by the toss of a coin, and each half has half the exposure.
split_deaths <- function(table) {
  deaths <- round(table$deaths)
  table$deaths <- stats::rbinom(nrow(table), deaths, 0.5)
  table$held_out <- deaths - table$deaths
  table$exposure <- table$exposure / 2
  table
}

# The mean Poisson deviance of the held-out deaths, over the cells that have exposure.
held_out_deviance <- function(table, rates) {
  expected <- rates * table$exposure
  terms <- table$held_out * log(pmax(table$held_out, 1) / expected) - table$held_out + expected
  2 * mean(terms[table$exposure > 0])
}
