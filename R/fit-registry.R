# What R knows of the models, it asks of the registry in Rust. A `spec` is a list with `model`.

model_registry <- function() remembered("models", rs_models())

model_fact <- function(spec, fact) {
  models <- model_registry()
  models[[fact]][match(spec$model, models$name)]
}

mixture_models <- function() {
  remembered("mixtures", model_registry()$name[model_registry()$is_mixture])
}

law_names <- function() remembered("laws", setdiff(model_registry()$name, mixture_models()))

is_mixture <- function(spec) model_fact(spec, "is_mixture")

has_components <- function(spec) model_fact(spec, "has_components")

model_title <- function(spec) model_fact(spec, "title")

#' Every mixture with each of its options
#' @return A list of `specs` and of the `names` of their parameters, which tell them apart.
#' @noRd
mixture_variants <- function() {
  remembered("variants", {
    options <- expand.grid(
      model = mixture_models(), infant = c(NA, rs_infant_families()), direct = c(FALSE, TRUE),
      stringsAsFactors = FALSE
    )
    specs <- .mapply(function(model, infant, direct) {
      list(model = model, infant = if (!is.na(infant)) infant, direct = direct)
    }, options, NULL)
    names <- lapply(specs, function(spec) model_parameters(spec)$name)
    distinct <- !duplicated(names)
    list(specs = specs[distinct], names = names[distinct])
  })
}

# The spec of the mixture whose parameters differ least from the names `given`.
nearest_variant <- function(given) {
  variants <- mixture_variants()
  matched <- vapply(variants$names, function(names) sum(match(names, given, 0L) > 0L), 1L)
  variants$specs[[which.min(lengths(variants$names) - 2L * matched)]]
}
