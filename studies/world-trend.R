# Estimates the tables in inst/world/ from the UN's World Population Prospects 2019.
# Needs MORTMIX_DATA. Install the package again afterwards.

source("studies/forecast-data.R")

rates <- un_past[!un_past$country %in% held_out, ]
levels <- seq(20, 110, 5)
behind <- c(female = 0, male = 4)

tables <- life_table(rates, by = c("country", "sex", "period"))
log_rates <- t(matrix(log(tables$mx), 22L))
tables <- tables[tables$age == 0, c("country", "sex", "period", "ex")]
tables$level <- tables$ex + behind[tables$sex]
tables$date <- period_date(tables$period)
following <- match(paste(tables$country, tables$sex, tables$date + 5),
                   paste(tables$country, tables$sex, tables$date))
tables$gain <- (tables$level[following] - tables$level) / 5

# The median gain within four years of each level, from the periods that had ended by `until`. No
# country has passed 90, and from there the gain is taken to fall to nothing at the last level.
curve <- function(until) {
  seen <- tables[!is.na(tables$gain) & tables$date + 8 <= until, ]
  near <- lapply(levels, function(level) seen$gain[abs(seen$level - level) <= 4])
  gains <- ifelse(lengths(near) >= 30L, vapply(near, stats::median, 1), NA)
  stats::approx(levels, gains, levels, rule = 2L)$y * pmin((110 - levels) / 20, 1)
}
until <- seq(1970, 2020, 5)
gains <- data.frame(until, t(vapply(until, curve, levels)))
names(gains)[-1L] <- paste0("at_", levels)

# The standard schedules start from the mean one at level 75. From there they follow the changes of
# the log rates for a year's gain, in the periods of usual progress near each level. Past the data,
# those turn into an assumed pattern: even up to 65, and ever slower after it.
middles <- c(0.5, 3, seq(7.5, 97.5, 5), 102)
ages <- c(0.5, 1.5, middles[-1L], 110)
at_ages <- function(logs) {
  # Age 1 has more than the mean of ages 1-4, and the odds rise by a tenth a year after 102.
  oldest <- stats::plogis(logs[22L] - log1p(-min(exp(logs[22L]), 0.99)) + 0.8, log.p = TRUE)
  c(logs[1L], logs[2L] + 0.5, logs[2L] - 0.1, logs[-(1:2)], oldest)
}
expectancy <- function(logs, sex) {
  mx <- exp(stats::approx(ages, at_ages(logs), 0:110 + 0.5, rule = 2L)$y)
  life_table(data.frame(age = 0:110, mx), sex = sex)$ex[1L]
}
standard <- function(sex) {
  own <- tables$sex == sex
  pattern <- function(level) {
    used <- which(own & tables$gain > 0 & tables$gain < 1)
    weight <- stats::dnorm(tables$level[used], min(max(level, 40), 85), 5)
    change <- log_rates[following[used], ] - log_rates[used, ]
    seen <- pmin(colSums(weight * change) / sum(weight * 5 * tables$gain[used]), -0.001)
    ultimate <- -0.13 * pmin((115 - middles) / 50, 1)
    seen + (ultimate - seen) * min(max((level - 85) / 15, 0), 1)
  }
  step <- function(logs, level) {
    along <- pattern(level + if (level > 75) -2.5 else if (level < 75) 2.5 else 0)
    excess <- function(by) expectancy(logs + by * along, sex) - level + behind[[sex]]
    logs + stats::uniroot(excess, c(-8, 8), extendInt = "upX", tol = 1e-6)$root * along
  }
  middle <- step(colMeans(log_rates[own & abs(tables$level - 75) <= 4, ]), 75)
  walk <- function(levels) Reduce(step, levels, middle, accumulate = TRUE)
  schedules <- c(rev(walk(rev(levels[levels < 75]))), walk(levels[levels > 75])[-1L])
  schedules <- stats::setNames(lapply(schedules, at_ages), paste0("at_", levels))
  data.frame(sex, age = ages, schedules)
}
world <- list(
  gains.csv = gains, standard.csv = rbind(standard("female"), standard("male")),
  levels.csv = data.frame(level = levels, trend_sd = 0.1, setback = 1, correlation = 1, age_sd = 0)
)
utils::assignInNamespace("read_world", function(name) world[[name]], "mortmix")

# The rest comes from the errors of past forecasts, in four bands of the level at their origin.
series <- fitted(rates, "period")
centres <- c(50, 62, 71, 79)
by_band <- function(frame, of) {
  start <- match(paste(frame$country, frame$sex, frame$origin),
                 paste(tables$country, tables$sex, tables$date))
  vapply(split(frame, cut(tables$level[start], c(0, 57, 67, 75, Inf))), of, 1)
}
by_level <- function(values) stats::approx(centres, values, levels, rule = 2L)$y
past_forecasts <- function() {
  cases <- backtest(series, un_origins, c(10, 20))$cases
  cases$error <- cases$estimate - cases$observed
  cases[cases$method == "mixture", ]
}

cases <- past_forecasts()
world$levels.csv$setback <- mean(by_band(cases, function(band) {
  tails <- diff(stats::quantile(band$error, c(0.05, 0.5, 0.95)))
  tails[2L] / tails[1L]
}))
world$levels.csv$correlation <- by_level(by_band(cases, function(band) {
  pairs <- merge(band, cases, by = c("country", "origin", "horizon"))
  with(pairs[pairs$sex.x != pairs$sex.y, ], stats::cor(error.x, error.y))
}))

# Until the 80% intervals hold 80%.
trend_sd <- c(0.2, 0.1, 0.05, 0.025)
for (round in 1:5) {
  world$levels.csv$trend_sd <- by_level(trend_sd)
  trend_sd <- trend_sd * by_band(past_forecasts(), function(band) {
    reach <- with(band, estimate - ifelse(error > 0, lower_80, upper_80))
    stats::quantile(band$error / reach, 0.8)
  })
}
world$levels.csv$trend_sd <- by_level(trend_sd)

# What is left of a table's errors after those of its level, as a normal random walk that holds 95%.
found <- do.call(rbind, lapply(forecasts_from(series, un_origins), rates_ahead, un_observed))
found <- transform(found, error = log(observed / mx) / log1p(1 / mx))
in_table <- function(values) ave(values, with(found, paste(country, sex, origin, date)))
found$error <- with(found, error - in_table(dx * error) / in_table(dx))
world$levels.csv$age_sd <- by_level(by_band(found, function(band) {
  with(band, stats::quantile(abs(error) / sqrt(date - origin), 0.95) / stats::qnorm(0.975))
}))

for (name in names(world)) {
  frame <- world[[name]]
  frame[] <- lapply(frame, function(x) if (is.double(x)) signif(x, 4L) else x)
  writeLines(c(
    "# Written by studies/world-trend.R, from the United Nations' World Population Prospects 2019.",
    utils::capture.output(utils::write.csv(frame, row.names = FALSE, quote = FALSE))
  ), file.path("inst/world", name))
}
