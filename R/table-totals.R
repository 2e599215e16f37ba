# A total that stands among its parts, which may be causes or areas.

#' Which parts are the total of the others: by their label, or else by their values
#' @param labels A vector, the names of the parts.
#' @param values A matrix of deaths, with a row for each class and a column for each part.
#' @return A logical vector with an element for each part.
#' @noRd
is_total_part <- function(labels, values) {
  labels <- fold_text(labels)
  sums <- unname(colSums(values))
  # "A00" is also cholera, and "ALL" a leukaemia.
  small <- grepl("^([a-z]0+|all)$", labels, perl = TRUE) & sums < max(sums)
  named <- (grepl(total_labels, labels, perl = TRUE) | is_word_for(labels, "total_alone")) & !small
  # The total may stand twice, the second time as a range of codes.
  summed <- equals_the_rest(values[, !named, drop = FALSE])
  replace(named, !named, summed & sums[!named] >= 0.99 * max(sums))
}

total_labels <- paste0(
  "^([a-z]?0+|(grand )?totale?|all|(all|total)[ _.-]?(causes?|deaths)( of death)?( combined)?|",
  "toutes causes|insgesamt|todas las causas|tutte le cause)( ?\\(.*\\))?$"
)

# Two parts alone, or a few deaths, can be equal by chance. Values that are the same at every age
# are weights, such as 1, 1 and 2, and not deaths.
equals_the_rest <- function(values) {
  if (ncol(values) < 3L) {
    return(logical(ncol(values)))
  }
  sums <- colSums(values)
  largest <- which.max(sums)
  total <- values[, largest]
  gap <- abs(rowSums(values) - 2 * total)
  rounding <- 0.5 * ncol(values) * if (all(values == round(values))) 1 else 1e-5 * max(total)
  found <- sum(sums > 0) > 2L && sum(total > 0) > 2L && any(total != total[1L]) &&
    sum(gap) <= 0.01 * sums[largest] && all(gap <= 0.01 * total + rounding)
  found & seq_along(sums) == largest
}

#' Which areas hold the others' deaths and exposures, in the classes that all can be summed to
#' @param counts A set's `tables`.
#' @param labels Character, the areas' names.
#' @noRd
is_total_area <- function(counts, labels) {
  ages <- unique(counts$age)
  common <- sort(ages[tabulate(match(counts$age, ages)) == length(labels)])
  classes <- length(common) + 1
  cell <- findInterval(counts$age, common) + 1 + classes * (run_numbers(counts$ends) - 1)
  # Among areas, 0 is a code like any other.
  labels <- sub("^[A-Za-z]?0+$", "", labels)
  holds <- function(values) {
    sums <- rowsum(values, cell, reorder = FALSE, na.rm = TRUE)
    sums <- replace(matrix(0, classes, length(labels)), unique(cell), sums)
    is_total_part(labels, sums) & colSums(sums) >= 0.99 * max(colSums(sums))
  }
  # Suppressed deaths do not add up.
  is_total <- if (anyNA(counts$deaths)) TRUE else holds(counts$deaths)
  if (any(is_total)) is_total & holds(counts$exposure) else is_total
}
