# Errors and coverage of past forecasts, and whether long ones stay plausible.
# Writes forecasting*.csv in vignettes/sources/results/. Needs MORTMIX_DATA.

source("studies/forecast-data.R")

sixteen <- c(tuning, names(other))
eastern <- c("BGR", "CZE", "HUN", "POL")
origins <- seq(1984, 2009, 5)
counts <- do.call(rbind, lapply(c(sixteen, "ISL", "RUS"), function(country) {
  table <- read_hmd(data_file("hmd", paste0(country, c(".Deaths_1x1.txt", ".Exposures_1x1.txt"))))
  table <- table[table$sex != "total" & table$year %in% 1960:2019, ]
  cbind(country, table[c("year", "sex", "age", "deaths", "exposure")])
}))
of <- function(countries) counts[counts$country %in% countries, ]
hmd <- fitted(of(sixteen))
world <- fitted(un_past, "period")

summarised <- function(test, set, kept = TRUE) {
  test$cases <- test$cases[eval(substitute(kept), test$cases, parent.frame()), ]
  methods <- test$cases$method
  groups <- interaction(factor(methods, unique(methods)), test$cases$horizon, drop = TRUE)
  extreme <- function(pick) as.vector(tapply(test$cases$estimate, groups, pick))
  cbind(set, summary(test), least = extreme(min), most = extreme(max))
}
tested <- function(series, from = origins, ...) backtest(series, from, c(10, 20), ...)

rich <- tested(hmd)
all <- tested(world, un_origins)
hard <- tested(fitted(of(c("ISL", "RUS"))))
start <- subset(life_table(un_past, by = c("country", "sex", "period")), age == 0)
poor <- with(start[start$ex < 55, ], paste(country, sex, period_date(period)))
counties <- utils::read.csv(data_file("areas", "SWE_counties_2006-2015.csv"))
counties <- fitted(counties, by = c("region", "sex"))
errors <- rbind(
  summarised(rich, "hmd"), summarised(rich, "west", !country %in% eastern),
  summarised(rich, "east", country %in% eastern), summarised(rich, "other", !country %in% tuning),
  summarised(rich, "hmd 2005", origin >= 2005), summarised(rich, "USA", country == "USA"),
  summarised(hard, "ISL", country == "ISL"), summarised(hard, "RUS", country == "RUS"),
  summarised(tested(fitted(subset(of(sixteen), age %in% 55:89))), "55-89"),
  summarised(tested(hmd, trend = "series"), "hmd by series"),
  summarised(all, "un"), summarised(all, "un other", country %in% held_out),
  summarised(all, "un 2005", origin >= 2005),
  summarised(all, "un poor", paste(country, sex, origin) %in% poor),
  summarised(backtest(counties, 2011, c(1, 4)), "counties"),
  summarised(backtest(counties, 2011, c(1, 4), trend = "series"), "counties by series")
)

case_names <- function(frame) paste(frame$country, frame$horizon)

# The shares of observed rates, and of gaps between the sexes, within their 95% intervals, and the
# median ratio of the forecast rates to the observed ones.
covered <- function(set, series, origins, observed) {
  futures <- forecasts_from(series, origins)
  rates <- do.call(rbind, lapply(futures, rates_ahead, observed))
  rates <- rates[rates$age < 100 & !is.na(rates$observed), ]
  rates$what <- cut(rates$age, c(0, 1, 15, 30, 50, 65, 80, 90, 100), right = FALSE, labels = c(
    "0", "1-14", "15-29", "30-49", "50-64", "65-79", "80-89", "90-99"
  ))
  rates$held <- rates$mx_lower <= rates$observed & rates$observed <= rates$mx_upper
  cases <- tested(series, origins)$cases
  gaps <- do.call(rbind, Map(function(future, from) {
    paths <- simulate(future, 400, seed = 1)
    paths$horizon <- paths[[future$time]] - from
    paths <- split(paths[paths$horizon %in% c(10, 20), ], ~sex)
    seen <- split(cases[cases$origin == from & cases$method == "mixture", ], ~sex)
    drawn <- split(paths$female$e0 - paths$male$e0, case_names(paths$male))
    rank <- mapply(
      function(drawn, gap) mean(drawn < gap), drawn[case_names(seen$male)],
      seen$female$observed - seen$male$observed
    )
    data.frame(what = "sex gap", horizon = seen$male$horizon, held = abs(rank - 0.5) <= 0.475)
  }, futures, origins))
  rates$horizon <- rates$date - rates$origin
  both <- rbind(rates[names(gaps)], gaps)
  held <- stats::aggregate(held ~ what + horizon, both, mean)
  ratio <- tapply(rates$mx / rates$observed, paste(rates$what, rates$horizon), stats::median)
  cbind(set, held, ratio = as.vector(ratio[paste(held$what, held$horizon)]))
}
bands <- rbind(
  covered("hmd", hmd, origins, transform(of(sixteen), date = year, observed = deaths / exposure)),
  covered("un", world, un_origins, un_observed)
)

# Every country to 2100.
future <- suppressWarnings(forecast(world, until = 2100))
e0 <- subset(as.data.frame(future), term == "e0")
tables <- life_table(future)
rises <- diff(matrix(log(tables$mx), 22L)[10:22, ])
projected <- life_table(un[un$period == "2045-2050", ], by = c("country", "sex"))
projected <- merge(projected[projected$age == 0, ], e0[e0$period == 2047, ], c("country", "sex"))
gap <- with(e0, estimate[sex == "female"] - estimate[sex == "male"])
long <- data.frame(
  lowest = min(e0$lower_95), highest = max(e0$upper_95), least_gap = min(gap),
  least_rise = min(rises), least_rise_2050 = min(rises[, e0$period >= 2050]),
  most_rise_2050 = max(rises[, e0$period >= 2050]),
  above_un = with(projected, mean(estimate - ex)),
  from_un = with(projected, mean(abs(estimate - ex)))
)

results <- list(forecasting = errors, "forecasting-bands" = bands, "forecasting-long" = long)
for (name in names(results)) {
  frame <- results[[name]]
  frame[] <- lapply(frame, function(column) if (is.double(column)) round(column, 4L) else column)
  utils::write.csv(frame, paste0("vignettes/sources/results/", name, ".csv"), row.names = FALSE)
}
