#' The four-part model
#'
#' `fit_mixture(model = "four_part")` splits deaths into childhood, the accident hump, premature
#' mortality and adult mortality. Use it if you need good rates at every age. The three-part model
#' misses the rates of childhood, and its hazard can fall at the oldest ages. The four-part model
#' is this package's own extension; `vignette("other-models")` tests it.
#'
#' @section Model:
#' The survival function is
#' \deqn{S = \eta S_I + (1 - \eta) \{\beta S_A + (1 - \beta) [\alpha S_m S_M + (1 - \alpha) S_M]\}.}
#' \eqn{S_m} and \eqn{S_M} belong to two skew normals, as in [dmortmix()]. A premature death comes
#' at the earlier of two ages, one from each of them. So the premature component cannot outlive the
#' adult one, and its mean in [mortality_components()] is below `mu_m`.
#'
#' \eqn{S_I} is the infant component, from age 0 to 60, and \eqn{S_A} is the accident hump, from
#' 10 to 80. Both are close to log-logistic distributions; `vignette("methods")` has the formula.
#' The infant component also covers later childhood, so its share is larger than that of the
#' deaths at age 0. `kappa_I` can pass 1 where many children die at ages 1 to 4, as in the Sahel.
#'
#' | parameter | meaning | default bounds |
#' | --- | --- | --- |
#' | `eta` | share of the infant component | logit from -10 to 1 |
#' | `rho_I` | share of its deaths that are in the first year | 0.02 to 0.98 |
#' | `kappa_I` | its steepness; a higher value ends it sooner | 0.05 to 3 |
#' | `beta` | share of the accident hump in the other deaths | logit from -10 to 1 |
#' | `nu_A` | its median age | 16 to 32 |
#' | `kappa_A` | its steepness; a higher value makes it narrower | 2 to 10 |
#' | `alpha` | share of premature deaths in the rest | logit from -10 to 1 |
#' | `mu_m`, `sigma_m`, `gamma_m` | mean, sd, skewness | 35 to 75, 4 to 20, -0.9 to 0 |
#' | `mu_M`, `sigma_M`, `gamma_M` | mean, sd, skewness | 50 to 100, 3 to 25, -0.95 to 0.5 |
#'
#' @section Short tables:
#' An abridged table with the classes 0, 1-4, 5-9, ... determines all 13 parameters. With wider
#' classes or a later first age, some are fixed, and `print()` names them. `rho_I` is fixed if the
#' first age is at least 1, the infant component if it is at least 5, the hump's shape if it is
#' above 18, and the whole hump if it is at least 30. Fixed shapes get typical values, and fixed
#' shares are 0.
#'
#' @section Limits:
#' The components are age patterns, and not causes of death. Compare their shares between tables
#' only with `shared = "world"` (see [world_standard]).
#'
#' Without it, the premature component is weakly determined, and often moves into old age (in 42%
#' of the UN's tables). The curve still fits, but the share no longer measures early deaths.
#' `print()` says so, and a series has the flag `takes_over`, if `mu_m` or the component's mode is
#' above 60, or if `alpha` is above 0.5. `upper = c(mu_m = 50)` keeps the component younger.
#'
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table, model = "four_part")
#' mortality_components(fit)
#' plot(fit)
#' @name four_part
NULL
