#' mortmix: infant, premature and adult mortality
#'
#' mortmix splits the deaths of a life table into infant, premature and adult mortality. Start with
#' `vignette("mortmix")` or [fit_mixture()]. In the help, "the article" and "the thesis" are the
#' two works under References.
#'
#' @section Names that other packages also use:
#' The package vital also has functions called `life_table()`, `life_expectancy()` and
#' `read_hmd()`. The package boot also has `boot()`. The package that you attach last masks these
#' functions of the other. To be safe in either order, write the package's name, as in
#' `mortmix::life_table()`, `vital::life_table()` or `boot::boot()`. Or leave a name out when you
#' attach mortmix: `library(mortmix, exclude = "boot")`.
#'
#' @section Threads and clusters:
#' `options(mortmix.threads = n)` sets the number of threads for bootstraps, series and chains. The
#' default is all cores, but at most two under `R CMD check`, and one inside a parallel worker. If
#' you have set a [future::plan()], series and bootstraps run on its workers instead. Each worker
#' receives only its own tables. The results never depend on the threads or the plan. Long work
#' shows a progress bar, and Ctrl-C stops it.
#'
#' @section Memory:
#' Work whose results would need more than 2 GB is refused before it starts.
#' `options(mortmix.max_gb = )` changes that limit. The draws of [fit_causes()] have a fixed limit
#' of 4 GB.
#'
#' @section Errors and warnings:
#' Errors have the class `mortmix_error`, and warnings have the class `mortmix_warning`.
#'
#' @section Saving results:
#' Results are plain lists and data frames, so you can store them with [saveRDS()], and later
#' releases can open them. Fields that the help does not name may change; use the accessor
#' functions.
#'
#' @section The studies:
#' Measured figures in the help and the vignettes come from scripts in `studies/`. That is a folder
#' of the package's source repository, and is not installed with the package. The repository's
#' `CONTRIBUTING.md` lists the data that the scripts need.
#'
#' @inherit fit_mixture references
#' @useDynLib mortmix, .registration = TRUE
#' @keywords internal
"_PACKAGE"

format_version <- 3L

`%||%` <- function(x, fallback) if (is.null(x)) fallback else x
