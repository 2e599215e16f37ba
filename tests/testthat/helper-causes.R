# France in 2000-2013 without age 0 and the perinatal cause, as in Pastrello's thesis.
french_causes <- local({
  table <- NULL
  function() {
    deaths <- data_file("hcd", "FRATNP_d_short_idr.csv")
    life <- data_file("hmd", c("FRATNP.mltper_1x1.txt", "FRATNP.fltper_1x1.txt"))
    if (is.null(table)) {
      deaths <- read_hcd(deaths)
      deaths <- deaths[deaths$year <= 2013 & deaths$sex != "total", ]
      whole <- cause_table(deaths, do.call(rbind, lapply(life, read_hmd)))
      table <<- whole[whole$age > 0 & whole$cause != 15, ]
    }
    table
  }
})

# Class probabilities, given death within the limits.
mixture_classes <- function(par, limits) proportions(diff(pmortmix(limits, par)))

invented_truth <- list(
  own = cbind(
    alpha = c(0.5, 0.25, 0.1, 0.35), mu_m = c(58, 61, 60, 62.5), sigma_m = c(15, 11, 13, 9),
    gamma_m = c(0.1, -0.15, 0, 0.05)
  ),
  shared = c(mu_M = 86, sigma_M = 7.5, gamma_M = -0.55)
)

# Deaths drawn from the model, `size` for each cause.
invented_causes <- function(size = 20000, causes = 1:4) {
  limits <- c(1, seq(5, 95, 5), Inf)
  dx <- vapply(seq_along(causes), function(j) {
    par <- c(invented_truth$own[j, ], invented_truth$shared)
    as.double(stats::rmultinom(1L, size, mixture_classes(par, limits)))
  }, numeric(20L))
  data.frame(age = limits[1:20], cause = rep(causes, each = 20L), dx = c(dx))
}

quiet_causes <- function(...) suppressWarnings(fit_causes(...), classes = "mortmix_warning")

quick_causes <- function(...) quiet_causes(..., chains = 2, draws = 100, warmup = 100)

# The messages of the warnings that `code` gives.
warnings_of <- function(code) paste(testthat::capture_warnings(code), collapse = "\n")
