# The words on a figure for terms, causes and keys.

# A term that ends in a component's name, or in the letter of one. "%s" is the component.
component_terms <- c(
  share = "%s share of deaths", share_over_10 = "%s deaths after age 10 (share)",
  mean = "%s mean age at death (years)", sd = "%s SD of age at death (years)",
  skewness = "%s skewness of age at death", mode = "%s modal age (years)",
  e0 = "%s part of life expectancy (years)", peak = "%s peak (share per year)",
  variance_index = "%s variance index (squared years)",
  mu = "%s mean (years)", sigma = "%s SD (years)", gamma = "%s skewness",
  xi = "%s location (years)", omega = "%s scale (years)", lambda = "%s shape"
)
component_letters <- c(m = "premature", M = "adult")

plain_terms <- c(
  eta = "Infant weight", alpha = "Premature weight", xi = "Location (years)",
  omega = "Scale (years)", lambda = "Shape",
  rho_I = "Childhood deaths in the first year (share)", kappa_I = "Childhood steepness",
  beta = "Accident weight", nu_A = "Accident median age (years)", kappa_A = "Accident steepness",
  scale_half_normal = "Infant scale (years)", scale_half_cauchy = "Infant scale (years)",
  scale_exponential = "Infant scale (years)",
  sd_mu = "SD of the premature means (years)", sd_gamma = "SD of the premature skewnesses",
  loglik = "Log-likelihood", error = "Sum of absolute errors in shares", AIC = "AIC",
  risk_15_60 = "Observed risk of dying at 15-60",
  sharing_cost = "Log-likelihood lost by sharing", survival_gap = "Largest error in survival",
  e0_observed = "Observed life expectancy at birth (years)",
  smooth_strength = "Strength of smoothing",
  first_age = "First age (years)", n_deaths = "Number of deaths",
  variance = "Variance of age at death (squared years)",
  rectangularization = "Rectangularization (squared years)",
  horizontalization = "Horizontalization (squared years)",
  verticalization = "Verticalization (squared years)",
  symmetric_area = "Lexis's normal deaths (share)", skewness_area = "Skewness area (share)"
)

# A law's parameters keep their letters, which its formula explains.
law_terms <- c(
  a = "Level a", b = "Slope b", c = "Constant hazard c (per year)", delta = "Levelling-off delta",
  gamma = "Constant hazard gamma (per year)", lambda = "Premature hazard lambda (per year)",
  p = "Premature weight p", a1 = "Infant level a1", b1 = "Infant decline b1 (per year)",
  a2 = "Constant hazard a2 (per year)", a3 = "Senescent level a3",
  b3 = "Senescent slope b3 (per year)", A = "Child level A", B = "Infant shift B (years)",
  C = "Child decline C", D = "Hump level D", E = "Hump narrowness E", F = "Hump age F (years)",
  G = "Senescent level G", H = "Senescent growth H"
)

#' Terms in words, with their units
#' @param term Character: parameters, or columns of a series, forecast or lifespan summary.
#' @param spec `NULL`, or the model's, which tells a law's parameters from a mixture's.
#' @noRd
term_label <- function(term, spec = NULL) {
  own <- if (!is.null(spec) && !is_mixture(spec)) {
    law_terms
  } else if (identical(spec$model, "bimodal")) {
    c(alpha = "Weight of the second hump")
  }
  terms <- unique(term)
  unname(vapply(terms, one_term_label, "", c(own, plain_terms))[match(term, terms)])
}

one_term_label <- function(term, known) {
  stem <- sub("_[^_]*$", "", term)
  ending <- sub(".*_", "", term)
  component <- c(component_letters[ending], ending)
  component <- component[component %in% names(component_colours)]
  if (term %in% names(known)) {
    known[[term]]
  } else if (term %in% names(lifespan_measures$words)) {
    measure_label(term)
  } else if (grepl("^e[0-9.]+$", term)) {
    measure_label("ex", as.double(substring(term, 2L)))
  } else if (length(component) && stem %in% names(component_terms)) {
    sprintf(component_terms[[stem]], capitalise(component[1L]))
  } else {
    capitalise(gsub("_", " ", term, fixed = TRUE))
  }
}

# "Life expectancy at age 65 (years)". With no `age`, the measure alone.
measure_label <- function(measure, age = NULL) {
  words <- if (is.null(age)) lifespan_measures$words[[measure]] else measure_phrase(measure, age)
  paste0(words, if (!measure %in% lifespan_measures$unitless) " (years)")
}

capitalise <- function(text) paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))

# A cause that is known by its number only, or is called as a component is, says what it is.
cause_label <- function(cause) {
  cause <- visible(as.character(cause))
  ifelse(grepl("^[0-9]+$", cause) | cause %in% names(fixed_colours), paste("Cause", cause), cause)
}

visible <- function(label) replace(label, !nzchar(label), "(blank)")

#' The names of some tables, from the keys that tell them apart
#' @param keys A data frame.
#' @param rows Integer, its rows.
#' @noRd
key_labels <- function(keys, rows = seq_len(nrow(keys))) {
  keys <- lapply(take_rows(keys, rows), function(key) visible(key_text(key)))
  varying <- varying_keys(keys)
  table_labels(if (length(varying)) keys[varying] else keys, seq_along(rows))
}

# Each text on two lines, broken at the space nearest its middle.
two_lines <- function(texts) {
  vapply(texts, USE.NAMES = FALSE, FUN.VALUE = "", function(text) {
    spaces <- gregexpr(" ", text, fixed = TRUE)[[1L]]
    at <- spaces[which.min(abs(spaces - nchar(text) / 2))]
    if (at > 0L) substr(text, at, at) <- "\n"
    text
  })
}
