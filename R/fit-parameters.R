# Named parameter vectors. Their names say which model they belong to.

centred_names <- c("mu_m", "sigma_m", "gamma_m", "mu_M", "sigma_M", "gamma_M")
direct_names <- c("xi_m", "omega_m", "lambda_m", "xi_M", "omega_M", "lambda_M")

#' A model's parameters: `name`, default `lower` and `upper`, and the domain from `least` to `most`
#' @param spec A list with `model` and, as needed, `infant` and `direct`.
#' @noRd
model_parameters <- function(spec) core(rs_parameters(spec))

#' Check that values lie in their parameters' domains
#' @param values Numeric, in the order of `parameters`; `NA` is passed over.
#' @param parameters A list from `model_parameters()`.
#' @param name String, the argument.
#' @noRd
check_domain <- function(values, parameters, name) {
  for (i in which(values < parameters$least | values > parameters$most)) {
    domain <- signif(c(parameters$least[i], parameters$most[i]), 5L)
    is_sign <- domain[1L] > 0 && values[[i]] <= 0
    stop_mortmix(
      "`", name, "` has an impossible value: `", parameters$name[i], "` is ", values[[i]],
      ", but must be ", if (is_sign) "positive" else paste("between", enumerate(domain)), "."
    )
  }
  values
}

check_named <- function(x, name) {
  if (!is.numeric(x) || is.null(names(x))) {
    stop_mortmix(
      "`", name, "` must be a named numeric vector of parameters, not ", describe(x), "."
    )
  }
  if (anyNA(x)) {
    stop_mortmix("`", name, "` has a missing value for ", enumerate(names(x)[is.na(x)], "`"), ".")
  }
  if (anyDuplicated(names(x))) {
    stop_mortmix("`", name, "` names `", names(x)[duplicated(names(x))][1L], "` twice.")
  }
  x
}

#' Put a named vector into the order of a model's parameters
#' @param complete Flag: whether every parameter is needed, and must lie in its domain. If not, the
#'   others are `NA`.
#' @inheritParams check_domain
#' @noRd
match_parameters <- function(values, parameters, name, complete = TRUE) {
  given <- names(check_named(values, name))
  unknown <- given[!given %in% parameters$name]
  lacking <- if (complete) parameters$name[!parameters$name %in% given]
  if (length(unknown) || length(lacking)) {
    stop_mortmix(
      "`", name, "`",
      if (length(unknown)) paste(" has the unknown name", enumerate(unknown, "`")),
      if (length(unknown) && length(lacking)) " and",
      if (length(lacking)) paste(" lacks", enumerate(lacking, "`")),
      ". The model's parameters are ", enumerate(parameters$name, "`", most = 16L), "."
    )
  }
  values <- stats::setNames(as.double(values[parameters$name]), parameters$name)
  if (complete) check_domain(values, parameters, name) else values
}

#' The model and parameters behind a fit or a named vector
#' @param par A fit, or a named numeric vector.
#' @param name String, the argument.
#' @return A list of `spec`, which picks the model in Rust, and `theta`.
#' @noRd
as_model <- function(par, name) {
  if (inherits(par, "mortmix_fit")) {
    return(list(spec = par$spec, theta = par$coefficients))
  }
  if (inherits(par, "mortmix_series")) {
    stop_mortmix("`", name, "` is a series. Take one table's fit out with `extract_fit()`.")
  }
  # A row of `local_optima()` or of a series has other columns too.
  if (is.list(par) && all(lengths(par) == 1L)) {
    known <- names(par) %in% unlist(mixture_variants()$names)
    if (any(known)) par <- unlist(par[known])
  }
  if (!is.numeric(par)) {
    stop_mortmix(
      "`", name, "` must be a fit or a named numeric vector of parameters, not ", describe(par), "."
    )
  }
  spec <- nearest_variant(names(check_named(par, name)))
  list(spec = spec, theta = match_parameters(par, model_parameters(spec), name))
}

as_mixture <- function(par, name) {
  model <- as_model(par, name)
  if (!is_mixture(model$spec)) {
    stop_mortmix(
      "`", name, "` is a fit of the law \"", model$spec$model, "\", but a mixture is needed here. ",
      "For a law, use `predict()`."
    )
  }
  model
}

#' Write the two skew normals in centred or direct form
#' @param theta A named numeric vector. If it has no two skew normals it is returned as it is.
#' @param direct Flag, the form wanted.
#' @noRd
reparametrise <- function(theta, direct) {
  at <- match(if (direct) centred_names else direct_names, names(theta))
  if (!anyNA(at)) {
    theta[at] <- core(rs_reparametrise(c(0, unname(theta[at])), !direct))[-1L]
    names(theta)[at] <- if (direct) direct_names else centred_names
  }
  theta
}

#' The user's bounds in the order of the parameters, with `NA` where the default holds
#' @param lower,upper `NULL`, or named numeric vectors.
#' @param parameters A list from `model_parameters()`.
#' @noRd
check_bounds <- function(lower, upper, parameters) {
  side <- function(values, name) {
    if (is.null(values)) {
      return(rep(NA_real_, length(parameters$name)))
    }
    values <- match_parameters(values, parameters, name, complete = FALSE)
    # No bound, and zero for a positive parameter, mean the end of the domain.
    endless <- which(is.infinite(values) | values == 0 & name == "lower")
    values[endless] <- pmin(pmax(values, parameters$least), parameters$most)[endless]
    unname(check_domain(values, parameters, name))
  }
  bounds <- list(lower = side(lower, "lower"), upper = side(upper, "upper"))
  if (is.null(lower) && is.null(upper)) {
    return(bounds)
  }
  used <- Map(
    function(own, default) ifelse(is.na(own), default, own), bounds, parameters[names(bounds)]
  )
  for (i in which(used$lower > used$upper)) {
    stop_mortmix(
      "The lower bound of `", parameters$name[i], "` (", signif(used$lower[i], 5L),
      ") is above its upper bound (", signif(used$upper[i], 5L), "). Set both `lower` and `upper`."
    )
  }
  bounds
}
