# The decomposition under the world standard and the central forecast, written again in plain R
# from vignette("methods") alone. If a test here fails, the package and the vignette have parted.

clip <- function(z, lower, upper) pmin(pmax(z, lower), upper)
root_of <- function(f, interval) uniroot(f, interval, extendInt = "yes", tol = 1e-13)$root
area_under <- function(f, from, to) integrate(f, from, to, rel.tol = 1e-10, abs.tol = 0)$value
interpolate <- function(x, y, at) approx(x, y, at, rule = 2)$y
midpoints <- function(age) age + c(diff(age), 1) / 2

# Life tables ---------------------------------------------------------------------------------

# A(n, k): the years lived in a class by those who die in it, if their density falls at the rate k.
years_lived <- function(n, k) {
  ifelse(abs(n * k) < 1e-5, n / 2 - n^2 * k / 12, 1 / k - n / expm1(n * k))
}

# The a of age 0 and of ages 1-4.
childhood_ax <- function(m0, sex) {
  women <- c(
    c(0.14903 - 2.05527 * m0, 0.04667 + 3.88089 * m0, 0.31411)[1 + sum(m0 >= c(0.01724, 0.06891))],
    if (m0 >= 0.107) 1.361 else 1.522 - 1.518 * m0
  )
  men <- c(
    c(0.14929 - 1.99545 * m0, 0.02832 + 3.26021 * m0, 0.29915)[1 + sum(m0 >= c(0.023, 0.08307))],
    if (m0 >= 0.107) 1.352 else 1.651 - 2.816 * m0
  )
  switch(sex, female = women, male = men, (women + men) / 2)
}

# The a of the closed classes. Age 0 must be a class of its own.
closed_ax <- function(age, mx, sex) {
  n <- diff(age)
  i <- seq_along(n)
  m <- mx[i]
  before <- pmax(i - 1, 1)
  before <- ifelse(m[before] > 0, before, i)
  after <- pmin(i + 1, length(n))
  after <- ifelse(m[after] > 0, after, i)
  slope <- log(m[after] / m[before]) / (midpoints(age)[after] - midpoints(age)[before])
  slope <- ifelse(n * m >= 2 | !is.finite(slope), 0, clip(slope, -0.5, 0.2))
  a <- ifelse(n <= 1, n / 2, years_lived(n, m - slope))
  if (age[1] == 0) {
    young <- if (age[3] == 5) 1:2 else 1
    a[young] <- childhood_ax(m[1], sex)[young]
  }
  ifelse(a * m >= 1, years_lived(n, m), a)
}

period_table <- function(age, mx, sex, ax = closed_ax(age, mx, sex)) {
  n <- diff(age)
  open <- length(age)
  qx <- c(pmin(n * mx[-open] / (1 + (n - ax) * mx[-open]), 1), 1)
  lx <- cumprod(c(1, 1 - qx[-open]))
  dx <- lx * qx
  Lx <- c(n * lx[-1] + ax * dx[-open], lx[open] / mx[open])
  list(
    age = age, n = c(n, Inf), mx = mx, ax = ax, qx = qx, lx = lx, dx = dx, Lx = Lx,
    ex = rev(cumsum(rev(Lx))) / lx
  )
}

# s(t): the share alive t years into class i.
class_survival <- function(table, i) {
  if (is.finite(table$n[i])) {
    n <- table$n[i]
    k <- root_of(function(k) years_lived(n, k) - clip(table$ax[i], 0.005 * n, 0.995 * n), c(-1, 1))
    dead <- function(t) if (abs(k) < 1e-10) t / n else expm1(-k * t) / expm1(-k * n)
    return(function(t) 1 - table$qx[i] * dead(t))
  }
  e <- table$ex[i]
  b <- clip(-log(e * table$mx[i - 1]) / (e + table$n[i - 1] / 2), 1e-12, min(0.15, 5 / e))
  gompertz <- function(log_B) function(t) exp(-exp(log_B) / b * expm1(b * t))
  gompertz(root_of(function(log_B) area_under(gompertz(log_B), 0, Inf) - e, -log(e) - 1:0))
}

# The world standard --------------------------------------------------------------------------

# The probabilities of the spans between the limits, under a skew normal.
skew_normal_mass <- function(limits, mu, sigma, gamma) {
  shift <- sign(gamma) * (2 * abs(gamma) / (4 - pi))^(1 / 3)
  lambda <- shift / sqrt(2 * (1 + shift^2) / pi - shift^2)
  z <- (limits - (mu - shift * sigma)) / (sigma * sqrt(1 + shift^2))
  density <- function(z) 2 * dnorm(z) * pnorm(lambda * z)
  mapply(function(from, to) area_under(density, from, to), z[-length(z)], z[-1])
}

component_mass <- function(limits, mu_M) {
  cbind(
    infant = -diff(2 * pnorm(limits, lower.tail = FALSE)),
    premature = skew_normal_mass(limits, 50, 14, -0.5),
    adult = skew_normal_mass(limits, mu_M, 10, -0.5)
  )
}

component_shares <- function(eta, alpha) c(eta, (1 - eta) * alpha, (1 - eta) * (1 - alpha))

# Maximises the multinomial likelihood over the two weights for each mu_M, and then over mu_M.
fit_standard <- function(table) {
  best_weights <- function(mu_M) {
    mass <- component_mass(c(table$age, Inf), mu_M)
    deviance <- function(logits) {
      p <- mass %*% component_shares(plogis(logits[1]), plogis(logits[2]))
      sum((table$dx * log(table$dx / p))[table$dx > 0])
    }
    nlminb(c(-3, -2), deviance, lower = -10, upper = c(1, qlogis(0.99)))
  }
  mu_M <- optimize(function(mu_M) best_weights(mu_M)$objective, c(60, 100), tol = 1e-6)$minimum
  weights <- plogis(best_weights(mu_M)$par)
  c(eta = weights[1], alpha = weights[2], mu_M = mu_M)
}

# The decomposition ---------------------------------------------------------------------------

# w: each component's share of the observed deaths of each class.
death_split <- function(table, fit) {
  young <- which(table$age < 85)
  last <- max(young)
  deaths <- component_mass(c(table$age[young], 85), fit[["mu_M"]]) %*%
    diag(component_shares(fit[["eta"]], fit[["alpha"]]))
  below_85 <- as.numeric(table$age < 85)
  below_85[last] <- (1 - class_survival(table, last)(85 - table$age[last])) / table$qx[last]
  w <- matrix(0, length(table$age), 3)
  w[young, ] <- below_85[young] * deaths / rowSums(deaths)
  w[, 3] <- w[, 3] + 1 - below_85
  w * (table$dx > 0)
}

# The contributions to the gap in life expectancy, with ages in rows and components in columns.
gap_by_component <- function(tables, fits) {
  w <- Map(death_split, tables, fits)
  one_class <- function(i) {
    G <- function(Y, P) {
      mean(sapply(1:2, function(j) tables[[j]]$lx[i] * (Y + P * c(tables[[3 - j]]$ex, 0)[i + 1])))
    }
    Y <- sapply(tables, function(table) table$Lx[i] / table$lx[i])
    P <- sapply(tables, function(table) 1 - table$qx[i])
    m <- (1 - P) / Y
    sensitivity <- function(j) {
      r <- clip(m[3 - j] / m[j], 0.5, 2)
      if (is.nan(r) || abs(r - 1) < 1e-4) r <- 1.0001
      s <- class_survival(tables[[j]], i)
      Y_moved <- area_under(function(t) s(t)^r, 0, tables[[j]]$n[i])
      H <- (G(Y_moved, P[j]^r) - G(Y[j], P[j])) / ((1 - P[j]^r) / Y_moved - m[j])
      if (is.finite(H)) H else 0
    }
    H <- mean(sapply(1:2, sensitivity))
    gaps <- m[2] * w[[2]][i, ] - m[1] * w[[1]][i, ]
    size <- if (any(gaps != 0)) abs(gaps) else w[[1]][i, ] + w[[2]][i, ]
    if (all(size == 0)) return(size)
    H * gaps + (G(Y[2], P[2]) - G(Y[1], P[1]) - H * sum(gaps)) * size / sum(size)
  }
  t(sapply(seq_along(tables[[1]]$age), one_class))
}

# The forecast --------------------------------------------------------------------------------

# Step 1. Matrices have ages in rows and years in columns.
forecast_data <- function(data, sex) {
  dates <- sort(unique(data$date))
  dates <- dates[dates > max(dates) - 25 | rev(seq_along(dates)) <= 6]
  years <- lapply(dates, function(date) data[data$date == date, ])
  tables <- lapply(years, function(year) period_table(year$age, year$mx, sex))
  E <- mapply(
    function(year, table) if (is.null(year$exposure)) 1e5 * table$Lx else year$exposure,
    years, tables
  )
  list(
    age = tables[[1]]$age, sex = sex, date = max(dates), t = dates - max(dates), tables = tables,
    e = sapply(tables, function(table) table$ex[1]), E = E, D = E * sapply(tables, `[[`, "mx")
  )
}

# Step 2.
rate_slopes <- function(past, w) {
  poisson_slope <- function(i) {
    deaths <- w * past$D[i, ]
    if (sum(deaths) == 0) return(c(0, 0))
    mean_of <- function(z, beta) weighted.mean(z, w * past$E[i, ] * exp(beta * past$t))
    score <- function(beta) sum(deaths * (past$t - mean_of(past$t, beta))) - 10 * beta
    beta <- root_of(score, c(-0.1, 0.1))
    c(beta, mean_of((past$t - mean_of(past$t, beta))^2, beta) * sum(deaths))
  }
  slopes <- sapply(seq_along(past$age), poisson_slope)
  x <- midpoints(past$age)
  sapply(seq_along(x), function(i) {
    for (reach in c(4, 6, 9, 14, 20, 30)) {
      kernel <- pmax(0, 1 - abs(x - x[i]) / reach) * ((past$age < 1) == (past$age[i] < 1))
      information <- kernel * slopes[2, ]
      if (sum(information) >= 1e4) break
    }
    sum(information * slopes[1, ]) / (400 + sum(information))
  })
}

median_slope <- function(t, e, w) {
  pairs <- combn(length(t), 2)
  j <- pairs[1, ]
  k <- pairs[2, ]
  slope <- (e[k] - e[j]) / (t[k] - t[j])
  weight <- (w[j] * w[k] * (t[k] - t[j])^2)[order(slope)]
  sort(slope)[which(cumsum(weight) >= sum(weight) / 2)[1]]
}

# Step 3.
sampling_variance <- function(table, deaths) {
  i <- seq_along(table$ax)
  lost <- table$n[i] - table$ax
  epsilon <- c(
    -table$dx[i] * (lost + table$ex[i + 1]) / (1 + lost * table$mx[i]), -table$Lx[-i]
  )
  sum((epsilon^2 / pmax(deaths, 1))[deaths > 0])
}

# v_w / (v_w + v_n): how much of the last year's departure from the trend lasts.
lasting_share <- function(past) {
  J <- length(past$t)
  span <- -past$t[1]
  drift <- (past$e[J] - past$e[1]) / span
  lags <- seq_len(min(4, J %/% 2))
  R <- sapply(lags, function(k) mean(diff(past$t, k) * (1 - diff(past$t, k) / span)))
  Q <- sapply(lags, function(k) mean((diff(past$e, k) - diff(past$t, k) * drift)^2))
  v_s <- median(sapply(seq_len(J), function(j) sampling_variance(past$tables[[j]], past$D[, j])))
  v_w <- min(
    clip(cov(R, Q) / var(R), 0.1 * Q[1] / R[1], Q[1] / R[1]),
    max(0.04, (Q[1] - 2 * v_s * (1 + 2 * sqrt(3 / J))) / R[1])
  )
  v_n <- (Q[1] - v_w * R[1]) / 2
  if (v_n == 0) 1 else v_w / (v_w + v_n)
}

# Step 4. The penalised Poisson likelihood is maximised by Newton's method.
smooth_log_rates <- function(age, D, E) {
  x <- midpoints(age)
  i <- seq_along(x)[-c(1, length(x))]
  bends <- diff(diff(diag(length(x))) / diff(x))
  covered <- age[i - 1] >= 1 & (i + 1 < length(x) | max(age) >= 100)
  weight <- covered * 1e4 * pmin(1, x[i] / 40)^3 / (x[i + 1] - x[i - 1])
  penalty <- 2 * crossprod(bends, weight * bends)
  y <- log(D / E)
  for (iteration in 1:100) {
    step <- drop(solve(diag(E * exp(y)) + penalty, D - E * exp(y) - penalty %*% y))
    y <- y + step / max(1, abs(step))
    if (max(abs(step)) < 1e-10) break
  }
  y
}

expectancy <- function(past, y, ...) period_table(past$age, exp(y), past$sex, ...)$ex[1]

# Moves log rates in a direction until they give the life expectancy e, with a held.
move_to <- function(past, y, direction, e) {
  ax <- closed_ax(past$age, exp(y), past$sex)
  miss <- function(size) expectancy(past, y + size * direction, ax) - e
  y + root_of(miss, c(-0.01, 0.01)) * direction
}

starting_rates <- function(past, recent_slopes) {
  deaths <- rowSums(past$D)
  exposure <- rowSums(past$E * exp(outer(rate_slopes(past, 1), past$t)))
  u <- smooth_log_rates(past$age, ifelse(deaths > 0, deaths, 0.1 * pmin(1, exposure)), exposure)
  last_three <- past$t > -3
  y <- smooth_log_rates(
    past$age, drop(1 + past$D %*% last_three),
    drop(exp(-u) + (past$E * exp(outer(recent_slopes, past$t))) %*% last_three)
  )
  e <- expectancy(past, y)
  e <- e + lasting_share(past) * (past$e[length(past$e)] - e)
  list(e = e, y = move_to(past, y, 1, e))
}

# Step 5: the functions M(e) and g(e).
world_trend <- function(past) {
  world <- function(name) {
    read.csv(system.file("world", name, package = "mortmix"), comment.char = "#")
  }
  levels <- seq(20, 110, 5)
  columns <- paste0("at_", levels)
  gains <- world("gains.csv")
  gains <- unlist(gains[max(1, which(gains$until <= past$date)), columns])
  standard <- world("standard.csv")
  by_sex <- split(standard[columns], standard$sex)
  log_hazards <- by_sex[[past$sex]]
  if (is.null(log_hazards)) log_hazards <- (by_sex$female + by_sex$male) / 2
  class <- findInterval(0:110, past$age)
  log_rates <- sapply(log_hazards, function(log_hazard) {
    mu <- exp(interpolate(unique(standard$age), log_hazard, 0:110 + 0.5))
    dx <- -diff(c(1, exp(-cumsum(mu[-111])), 0))
    log(rowsum(dx, class) / rowsum(dx / mu, class))[unique(class) > 0]
  })
  e_star <- apply(log_rates, 2, function(y) expectancy(past, y))
  list(
    log_rates = function(e) {
      position <- interpolate(e_star, seq_along(levels), e)
      drop(log_rates %*% pmax(0, 1 - abs(seq_along(levels) - position)))
    },
    gain = function(e) {
      level <- interpolate(e_star, levels, e)
      diff(interpolate(levels, e_star, level + c(0, interpolate(levels, gains, level))))
    }
  )
}

# Step 6: the starting log rates, and those of the years ahead.
central_path <- function(past, horizon) {
  recent <- 0.8^-past$t
  b <- rate_slopes(past, recent)
  start <- starting_rates(past, b)
  e <- start$e
  y <- start$y
  world <- world_trend(past)
  gain <- world$gain(e)
  excess <- clip(median_slope(past$t, past$e, recent) - gain, -gain, gain)
  x <- midpoints(past$age)
  nearby <- proportions(exp(-0.5 * (12 * outer(x, x, "-") / x)^2), 1)
  path <- matrix(y, length(x), 1 + horizon)
  for (h in seq_len(horizon)) {
    tau <- floor(past$date) + h - past$date
    step <- min(tau, 1)
    fade <- 0.8^tau
    standard <- world$log_rates(e)
    z <- y - standard
    e <- e + step * (world$gain(e) + fade * excess)
    y <- y + (1 - fade) * (world$log_rates(e) - standard) +
      step * (fade * b + 0.2 * (drop(nearby %*% z) - z) - 0.015 * z)
    y <- move_to(past, y, log1p(exp(-y)), e)
    path[, 1 + h] <- y
  }
  path
}

# Step 7.
keep_sex_gap <- function(paths) {
  gap <- paths$male - paths$female
  start <- matrix(gap[, 1], nrow(gap), ncol(gap))
  change <- ifelse(gap < start, ifelse(start > 0, start * exp(gap / start - 1), start) - gap, 0)
  list(female = paths$female - change / 2, male = paths$male + change / 2)
}

rise_with_age <- function(y, age) {
  old <- age >= 40
  least <- 0.005 * midpoints(age)[old]
  replace(y, old, isoreg(y[old] - least)$yf + least)
}

# The log rates and life expectancy of each sex of one population.
central_forecast <- function(data, horizon) {
  pasts <- Map(forecast_data, split(data, data$sex), sort(unique(data$sex)))
  paths <- lapply(pasts, central_path, horizon)
  if (all(c("female", "male") %in% names(paths))) paths[c("female", "male")] <- keep_sex_gap(paths)
  Map(function(past, path) {
    y <- apply(path[, -1], 2, rise_with_age, past$age)
    list(y = y, e = apply(y, 2, function(y) expectancy(past, y)))
  }, pasts, paths[names(pasts)])
}

# Data ----------------------------------------------------------------------------------------

us_rates <- function(years) {
  rates <- 365.25 * survival::survexp.us[, , as.character(years)]
  us <- type.convert(as.data.frame.table(rates, responseName = "mx"), as.is = TRUE)
  us$date <- us$year
  us
}

# Deaths and exposures in five-year periods from 1975, with a life expectancy that starts near 40.
# An epidemic makes rates fall after age 40, and men gain on women: both corrections then apply.
high_mortality <- function(age = c(0, 1, seq(5, 85, 5)), births = 2e4, sex = c("female", "male")) {
  data <- expand.grid(age = age, date = seq(1977, 2012, 5), sex = sex, stringsAsFactors = FALSE)
  x <- midpoints(age)
  male <- data$sex == "male"
  t <- data$date - 1977
  young <- 0.25 * exp(-0.75 * x - 0.025 * t) + 0.006 * exp((0.01 * male - 0.02) * t)
  old <- 1e-4 * exp(0.09 * x + male * (0.3 - 0.007 * t) - 0.004 * t)
  epidemic <- 0.01 * exp(-((x - 38) / 8)^2)
  data$exposure <- births * c(diff(age), 5) * exp(-0.035 * x)
  data$deaths <- withr::with_seed(1, rpois(nrow(data), data$exposure * (young + epidemic + old)))
  data$mx <- data$deaths / data$exposure
  data$year <- paste0(data$date - 2, "-", data$date + 2)
  data
}

one_table <- function(data, sex, date) data[data$sex == sex & data$date == date, ]
world_series <- function(data) {
  fit_series(data[names(data) != "date"], by = "sex", shared = "world")
}

# Comparisons ---------------------------------------------------------------------------------

expect_within <- function(actual, expected, limit) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(abs(actual - expected)), limit)
}

# Arithmetic agrees to rounding, and whatever depends on the fit to the precision of `optimize()`.
expect_same_decomposition <- function(x, y) {
  series <- lapply(list(x, y), world_series)
  tables <- lapply(list(x, y), function(data) period_table(data$age, data$mx, data$sex[1]))
  fits <- lapply(tables, fit_standard)
  for (j in 1:2) {
    expect_within(as.data.frame(series[[j]])$e0_observed, tables[[j]]$ex[1], 1e-10)
    expect_within(coef(series[[j]])[1, names(fits[[j]])], fits[[j]], 1e-4)
  }
  gap <- decompose_gap(series[[1]], series[[2]])
  gap <- xtabs(contribution ~ age + component, gap)[, c("infant", "premature", "adult")]
  expected <- gap_by_component(tables, fits)
  expect_within(rowSums(gap), rowSums(expected), 1e-10)
  expect_within(gap, expected, 1e-6)
}

# Forecasts agree to the precision with which a life expectancy is solved for.
expect_same_forecast <- function(data, horizon) {
  future <- forecast(world_series(data), h = horizon)
  terms <- as.data.frame(future)
  tables <- life_table(future)
  expected <- central_forecast(data, horizon)
  for (sex in names(expected)) {
    expect_within(terms$estimate[terms$sex == sex & terms$term == "e0"], expected[[sex]]$e, 1e-7)
    expect_within(log(tables$mx[tables$sex == sex]), expected[[sex]]$y, 1e-7)
  }
}

test_that("the vignette gives the decomposition of single ages at low mortality", {
  skip_if_not_installed("survival")
  us <- us_rates(c(1970, 2010))
  expect_same_decomposition(one_table(us, "male", 1970), one_table(us, "female", 2010))
})

test_that("the vignette gives the decomposition of abridged tables at high mortality", {
  data <- high_mortality()
  expect_same_decomposition(one_table(data, "female", 1977), one_table(data, "male", 2012))
})

test_that("the vignette gives the decomposition where a closed or open class contains age 85", {
  for (age in list(c(0, 1, 5, seq(10, 90, 10)), c(0, 1, seq(5, 80, 5)))) {
    data <- high_mortality(age)
    expect_same_decomposition(one_table(data, "male", 2012), one_table(data, "female", 2012))
  }
})

test_that("the vignette gives the forecast from yearly rates at single ages", {
  skip_if_not_installed("survival")
  expect_same_forecast(us_rates(1988:2014), horizon = 30)
})

test_that("the vignette gives the forecast from abridged counts in five-year periods", {
  expect_same_forecast(high_mortality(), horizon = 30)
})

test_that("the vignette gives the forecast of a small population of both sexes together", {
  data <- high_mortality(births = 200, sex = "total")
  expect_true(any(data$deaths == 0))
  expect_same_forecast(data, horizon = 10)
})
