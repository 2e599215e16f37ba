# Each law against a long run of differential evolution on the same Poisson likelihood, which is
# written out here from the formulas of ?fit_law.

source("bench/common.R")
set.seed(1)

hazards <- list(
  gompertz = quote(a * exp(b * x)),
  makeham = quote(a * exp(b * x) + c),
  beard = quote(a * exp(b * x) / (1 + delta * exp(b * x))),
  perks = quote((gamma + a * exp(b * x)) / (1 + delta * exp(b * x))),
  kannisto = quote(a * exp(b * x) / (1 + a * exp(b * x))),
  weibull = quote(a * x^b),
  siler = quote(a1 * exp(-b1 * x) + a2 + a3 * exp(b3 * x)),
  heligman_pollard = quote(log1p(A^((age + B)^C) + D * exp(-E * log(age / `F`)^2) + G * H^age)),
  gompertz_exponential = quote({
    t <- x - min(age)
    ageing <- (1 - p) * exp(-a / b * expm1(b * t))
    (p * lambda * exp(-lambda * t) + ageing * a * exp(b * t)) / (p * exp(-lambda * t) + ageing)
  })
)

# Over the fit's own bounds. Slopes move as they are, and all else by ratios.
evolve <- function(law, table, fit) {
  bounds <- summary(fit)$coefficients
  by_ratio <- !bounds$term %in% c("b", "b3")
  scaled <- function(bound) ifelse(by_ratio, log(pmax(bound, 1e-30)), bound)
  objective <- function(working) {
    par <- as.list(stats::setNames(ifelse(by_ratio, exp(working), working), bounds$term))
    expected <- table$exposure * eval(
      hazards[[law]], c(par, list(x = table$age + 0.5, age = table$age))
    )
    value <- sum(expected - table$deaths * log(expected) + lgamma(table$deaths + 1))
    if (is.finite(value)) value else 1e300
  }
  control <- DEoptim::DEoptim.control(
    NP = 15L * nrow(bounds), itermax = 2000L, CR = 0.9, strategy = 1L, trace = FALSE
  )
  box <- lapply(bounds[c("lower_bound", "upper_bound")], scaled)
  -DEoptim::DEoptim(objective, box$lower_bound, box$upper_bound, control)$optim$bestval
}

men <- read_hmd(data_path("hmd", c("SWE.Deaths_1x1.txt", "SWE.Exposures_1x1.txt")), sex = "male")
men <- men[men$age <= 100 & men$exposure > 0, ]
years <- c(1910, 1918, 1935, 1955, 1973, 1995, 2011)
results <- vapply(names(hazards), FUN.VALUE = numeric(3L), function(law) {
  first_age <- switch(law, siler = , heligman_pollard = 0, gompertz_exponential = 70, 30)
  runs <- vapply(years, FUN.VALUE = numeric(3L), function(year) {
    table <- men[men$year == year & men$age >= first_age, ]
    run <- function() fit_law(table, law)
    time <- system.time(evolved <- evolve(law, table, run()))[["elapsed"]]
    c(seconds(run, 3L), time, evolved - run()$loglik)
  })
  c(rowMeans(runs[1:2, ]), max(runs[3L, ]))
})

section(
  "Laws of mortality",
  "`fit_law()` against `DEoptim` (2,000 generations of 15 members a parameter) on the same ",
  "Poisson likelihood and bounds. Swedish men in ", toString(years), ", up to age 100: from age 0 ",
  "for Siler and Heligman-Pollard, 70 for the old-age mixture, and 30 for the others. A positive ",
  "gain means that `DEoptim` found a higher log-likelihood."
)
markdown_table(
  law = names(hazards), "`fit_law()`" = duration(results[1L, ]),
  "`DEoptim`" = duration(results[2L, ]),
  "its largest gain" = sprintf("%.3f", round(results[3L, ], 3L) + 0)
)
