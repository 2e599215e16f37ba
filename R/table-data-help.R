#' The data that mortmix takes, and how they are checked
#'
#' [life_table()], [fit_mixture()], [fit_law()] and [fit_series()] take data in the same forms.
#' This page lists the forms, and the checks for common mistakes.
#'
#' @section Forms of data:
#' The usual form is a data frame with a row for each age class. Beside `age`, it needs `deaths`
#' and `exposure` (person-years); `deaths` and `births` (for a cohort); or one of the life table
#' columns `mx`, `qx`, `lx` and `dx`.
#'
#' Columns may be in any order or letter case, and rows in any order. An age is the lower limit of
#' its class, or a label such as `"1-4"` or `"110+"`. Deaths may be zero or fractional.
#'
#' | other forms of `x` | how they are read |
#' | --- | --- |
#' | a vector, or an age-by-year matrix | as life table deaths, or as what `from` says |
#' | the same, with the argument `exposure` | as death counts; the cells are matched by name |
#' | a `demogdata` list | as rates and exposures; its series become the column `sex` |
#' | a `StMoMoData` list | as deaths and exposures; initial exposures are made central |
#' | a vital | `Mortality`, or `Deaths` with `Exposure` or `Population`, for each key |
#'
#' You do not need the packages that make these objects. Labelled columns from haven are read by
#' their labels for ages, sexes and causes. Values that they declare as missing become `NA`.
#'
#' @section The last age class:
#' Say whether the last class is open, in one of three ways:
#'
#' * by an age label: `"85+"` is open, and `"85-89"` is closed;
#' * by a column `width`, in which `Inf` is open;
#' * by a logical column `open`.
#'
#' Otherwise the package decides from the values. An open class has a higher rate and more exposure
#' than the trend of the earlier ages predicts. If the last row has neither, the table is taken as
#' cut (truncated) after that row, and a note says so. [life_table()] explains how it is then
#' closed.
#'
#' If the values are unclear, the last class is open. The exception is a law under the Poisson
#' likelihood: there it is closed, unless it clearly stands out.
#'
#' @section Checks:
#' | what the data have | what happens |
#' | --- | --- |
#' | `deaths` and `population` | the population is the exposure, with a note |
#' | `deaths` and another column that gives plausible rates | it is the exposure, with a warning |
#' | population files or Lexis triangles of the HMD | an error points to [read_hmd()] |
#' | a matrix whose columns do not sum to one radix | a warning asks for `exposure` |
#' | ages 1, 2, 3, ... that span a whole life | a warning says that they look like codes |
#' | missing rows that could pass for one wide class | an error names them |
#' | no deaths and no exposure at an age under 80 | the neighbouring rates are used, with a note |
#' | life table columns that disagree | a warning asks for `from` |
#'
#' To overrule a check, add the column `width` or `open`, or give the argument `exposure` or `from`.
#'
#' @section Limits:
#' A table has at most 2,000 classes, which start at ages up to 200. See [mortmix-package] for the
#' limit on memory.
#'
#' A cut is often missed if there are only rates, if the population is small, or if five-year
#' classes reach age 85. With counts at single ages to 85, over 99% of cut tables of the Human
#' Mortality Database (HMD) were recognised. With Swedish counties' rates in five-year classes to
#' 85-89, under 1% were. At most 1.5% of open classes were mistaken for cuts. The rule's constants
#' were chosen on HMD tables, so other data may do worse.
#'
#' The checks gave no false warning or error on 7,819 tables of the HMD, 793 of statistical offices
#' and 1,114 of small areas. All these figures come from `studies/false-alarms.R`, which is in the
#' package's source repository and is not installed.
#' @name mortmix_data
NULL
