#' The data that mortmix takes, and how they are checked
#'
#' [life_table()], [fit_mixture()], [fit_law()] and [fit_series()] take their data
#' in the same forms, and look at the values for signs of a misunderstanding.
#'
#' @section Forms:
#' | `x` | holds |
#' | --- | --- |
#' | a data frame | `age`, and `deaths` with `exposure` or `births`, or `mx`, `qx`, `lx` or `dx` |
#' | a vector, or an age-by-year matrix | life table deaths, or what `from` says |
#' | the same with the argument `exposure` | real deaths; the cells are matched by name |
#' | a `demogdata` list | rates and exposures; its series become the key `sex` |
#' | a `StMoMoData` list | deaths and exposures; initial exposures lose half the deaths |
#' | a vital | `Mortality`, or `Deaths` with `Exposure` or `Population`, by its keys |
#'
#' None of those packages is needed. Columns from haven give their labels for ages,
#' sexes and causes, and a value that is declared missing is missing.
#'
#' @section Checks:
#' | the data | what happens |
#' | --- | --- |
#' | `deaths` beside `population` | it is the exposure, with a note |
#' | the HMD's populations, or Lexis triangles | an error points to [read_hmd()] |
#' | counts beside a column that gives human death rates | it is the exposure, with a warning |
#' | a matrix whose columns do not sum to one radix | a warning asks for `exposure` |
#' | ages 1, 2, 3, ... that span a whole life | a warning that they look like codes |
#' | a gap that would pass for a wide class | an error names the missing rows |
#' | no deaths and no exposure at an age under 80 | the rate of the classes around it, with a note |
#' | a last row in line with those before it | the table was cut, and gets a tail, with a note |
#' | a last row that stands out, for a law | it is the open class, with a note |
#' | columns of a life table that disagree | a warning asks for `from` |
#'
#' A class is taken for a gap if its exposure is too small for its width, or, with
#' no exposure, if it lies among narrower ones where no publisher puts it. The columns
#' `width` and `open`, and the arguments `exposure` and `from`, settle these questions.
#' None of these warnings or errors arises on 7,819 tables of the HMD, 793 of
#' statistical offices and 1,114 of small areas (`studies/false-alarms.R`).
#'
#' @section The last row:
#' A label such as `"85+"` or `"85-89"`, a `width` or a logical column `open` says
#' whether the last class is open. Without one, a last row from age 30 to 99 is judged
#' by its values, if at least five classes are used. An open class has a higher rate
#' and more exposure than the rows before it lead one to expect. If it has neither, the
#' table was cut, unless that moves life expectancy by under 0.05 years. Where noise leaves
#' doubt, the years of a series that end at the same age are judged together. Deaths alone
#' (`dx`) show a cut only at single ages, and do not tell how many survive it.
#'
#' A row that stays in doubt is open, but for a law under the Poisson likelihood, which
#' takes it as open only if it plainly stands out. So mark the last class of small
#' populations' rates, and of five-year classes that end at 85 or later:
#'
#' | cut tables that are told, alone / in a series | counts | rates alone |
#' | --- | --- | --- |
#' | HMD, single ages to 85 | 99% / 100% | 90% / 100% |
#' | HMD, five-year classes to 80-84 | 93% / 100% | 59% / 100% |
#' | HMD, five-year classes to 85-89 | 66% / 95% | 5% / 84% |
#' | Swedish counties, single ages to 89 | 100% / 100% | 66% / 95% |
#' | Swedish counties, five-year classes to 85-89 | 12% / 79% | 0% / 10% |
#'
#' Of the same tables with an open class from 75 to 95, at most 0.3% are taken as cut
#' from their counts, and 1.5% from their rates. The HMD's tables are those since 1970,
#' and the rule's constants were chosen on such tables.
#'
#' @section Limits:
#' A table has at most 2,000 classes. Work that would need more than 2 GB of memory
#' is refused before it starts; `options(mortmix.max_gb = )` sets that limit.
#' @name mortmix_data
NULL
