#' The four-part model
#'
#' `fit_mixture(model = "four_part")` splits deaths into childhood, the accident
#' hump, premature and adult mortality. It is this package's extension, and not a
#' model of the papers. Use it where the rates matter at every age: the papers'
#' three-part curve misses those of childhood, and its hazard can fall at the
#' oldest ages. `vignette("four-part")` has the evidence.
#'
#' @section Model:
#' The survival is
#' \deqn{S = \eta S_I + (1 - \eta) \{\beta S_A + (1 - \beta) [\alpha S_m S_M + (1 - \alpha) S_M]\}.}
#' \eqn{S_m} and \eqn{S_M} are the survivals of two skew normals, as in
#' [dmortmix()]. A premature death comes at the earlier of two ages, one from
#' each. So the premature component cannot outlive the adult one, and its mean in
#' [mortality_components()] lies below `mu_m`.
#'
#' The infant component runs from age 0 to 60, and the accident hump from 10 to
#' 80. At \eqn{d} years into a span of \eqn{w} years, the odds of having died of
#' either are in proportion to
#' \deqn{(e^y - 1)^\kappa d / \sqrt{d^2 + 0.01}, \quad y = c (d + 0.1) / (w - d),}
#' where \eqn{c} is 3 for the first and 0.3 for the second. This is close to a
#' log-logistic distribution that fades out before the end of its span. The infant
#' component covers the whole fall of mortality after birth and the low floor
#' that follows, so its share is about twice that of the deaths at age 0. Where many
#' children die at ages 1 to 4, as in the Sahel, `kappa_I` is above 1.
#'
#' | parameter | meaning | default bounds |
#' | --- | --- | --- |
#' | `eta` | share of the infant component | logit from -10 to 1 |
#' | `rho_I` | share of its deaths that come in the first year | 0.02 to 0.98 |
#' | `kappa_I` | its steepness: the higher, the sooner it ends | 0.05 to 3 |
#' | `beta` | share of the accident hump in the other deaths | logit from -10 to 1 |
#' | `nu_A` | its median age | 16 to 32 |
#' | `kappa_A` | its steepness: the higher, the narrower | 2 to 10 |
#' | `alpha` | share of premature deaths in the rest | logit from -10 to 1 |
#' | `mu_m`, `sigma_m`, `gamma_m` | mean, sd, skewness | 35 to 75, 4 to 20, -0.9 to 0 |
#' | `mu_M`, `sigma_M`, `gamma_M` | mean, sd, skewness | 50 to 100, 3 to 25, -0.95 to 0.5 |
#'
#' The components are shapes of the age pattern, and not causes of death. As in
#' the three-part model, each table chooses its own premature component, so
#' compare its share between tables only with `shared = "world"` (see [world_standard]).
#'
#' A free premature component is weakly determined, and often moves into old age. The
#' curve is still good, but the share then says nothing about early deaths. `print()` says so,
#' and a series has the flag `takes_over`, if `mu_m` or the component's mode is above 60, or if
#' it has more deaths than the adult component. `upper = c(mu_m = 50)` keeps it younger.
#'
#' @section Short tables:
#' An abridged table with classes 0, 1-4, 5-9, ... determines all 13 parameters.
#' With wider classes or a later first age, those that the table cannot show are
#' held, and a note in `print()` names them: `rho_I` from a first age of 1, the
#' infant component from 5, the hump's shape after 18, and the hump from 30. Held
#' shapes have usual values, and held shares are 0.
#'
#' @examples
#' table <- read_life_table(system.file("extdata", "invented-men.csv", package = "mortmix"))
#' fit <- fit_mixture(table, model = "four_part")
#' mortality_components(fit)
#' plot(fit)
#' @name four_part
NULL
