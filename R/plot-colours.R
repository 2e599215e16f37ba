# The colours and line types of a figure's groups.

# The components have Okabe and Ito's colours, which stay apart with every kind of colour vision.
# Theirs and the sexes' are used for nothing else.
component_colours <- c(
  infant = "#56B4E9", accident = "#E6C700", premature = "#D55E00", adult = "#009E73",
  senescent = "#009E73"
)
fixed_colours <- c(component_colours, observed = "#8C8C8C", fitted = "#000000", flagged = "#E41A1C")
sex_colours <- c(female = "#B2187B", male = "#1F4FA8", total = "#4D4D4D")
group_colours <- c(
  "#000000", "#E69F00", "#7B5BD6", "#1B9AAA", "#E88BBA", "#8C510A", "#999933", "#6699CC"
)
tile_colours <- c("#0072B2", "#FFFFFF", "#B36B00")
band_colour <- "#6699CC"
rule_colour <- "#666666"
fill_opacity <- c(area = 0.65, band = 0.3, inner_band = 0.3, bars = 0.9)
line_types <- c("solid", "42", "12", "4212", "82", "22")

#' How each group of a figure is drawn and named
#' @param data The rows of a figure's layers that have a colour.
#' @param dashed Flag: whether lines differ in type as well, for curves that lie close together.
#' @return A list of `colours`, `dashes` and `labels`, named by group. A group with no label has no
#'   key in the legend.
#' @noRd
group_styles <- function(data, dashed) {
  groups <- unique(data$group)
  each <- function(values) stats::setNames(rep_len(values, length(groups)), groups)
  styles <- lapply(list(colours = fixed_colours[groups], dashes = "solid", labels = groups), each)
  own <- setdiff(groups, names(fixed_colours))
  styles$colours[own] <- if (length(own) > length(group_colours)) {
    # Neighbours in the legend get colours that are far apart.
    wheel <- grDevices::hcl(seq(15, 375, length.out = length(own) + 1L)[-1L], 65, c(40, 60, 78))
    wheel[order(seq_along(own) %% 4L)]
  } else if ("bars" %in% data$geom) {
    # Black suits a line, but outweighs other bars.
    c(group_colours[-1L], fixed_colours[["observed"]])[seq_along(own)]
  } else {
    group_colours[seq_along(own)]
  }
  if (dashed) styles$dashes[own] <- rep_len(line_types, length(own))
  populations <- intersect(own, data$group[!endsWith(data$geom, "band")])
  if (length(own) == 1L && !length(populations)) styles$colours[own] <- band_colour
  by_sex(styles, populations)
}

# Where every population's name has a sex, that sets its colour, and the rest its line type.
by_sex <- function(styles, populations) {
  words <- strsplit(populations, ", ", fixed = TRUE)
  # The sex is the word that is one in every name. Names may hold commas, so count from both ends.
  counts <- seq_len(min(lengths(words), length(unlist(words))))
  places <- c(lapply(counts - 1L, function(back) lengths(words) - back), as.list(counts))
  sex_at <- function(place) standard_sex(unlist(Map(`[`, words, place)))
  place <- Find(function(place) !anyNA(sex_at(place)) && any(sex_at(place) != "total"), places)
  sex <- if (!is.null(place)) sex_at(place)
  if (is.null(sex) || anyDuplicated(sex) && length(unique(sex)) == 1L) {
    return(styles)
  }
  rest <- unlist(Map(function(own, at) toString(own[-at]), words, place))
  kind <- match(rest, unique(rest))
  styles$colours[populations] <- sex_colours[sex]
  if (max(kind) <= 4L) {
    styles$dashes[populations] <- line_types[kind]
  } else {
    styles$dashes[populations] <- "solid"
    styles$labels[populations] <- replace(sex, duplicated(sex), NA)
  }
  styles
}
