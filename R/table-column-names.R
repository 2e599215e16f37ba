# The names that users give to columns.

# Synonyms are in lower case, without blanks or punctuation.
column_synonyms <- list(
  age = c(
    "ages", "agegroup", "agegrp", "ageclass", "ageinterval", "ageyears", "agex", "exactage",
    "agestart", "agegrpstart", "eta", "edad", "idade", "alter"
  ),
  width = c("agewidth", "agegrpspan", "ageint"),
  open = c("openinterval", "isopen"),
  year = c("years", "calendaryear", "anno", "annee", "ano", "jahr"),
  sex = c("gender", "sesso", "sexe", "sexo", "geschlecht"),
  cause = c("causes", "causeofdeath", "causa"),
  deaths = c("death", "deathcount", "deathcounts", "ndeaths", "numberofdeaths"),
  exposure = c("exposures", "expo", "expos", "exposuretorisk", "personyears", "pyrs"),
  births = "birth",
  population = "pop",
  mx = c("nmx", "mxn", "deathrate", "deathrates", "mortalityrate", "centraldeathrate"),
  qx = c("nqx", "qxn"),
  ax = c("nax", "axn"),
  lx = "survivors",
  dx = c("ndx", "dxn"),
  Lx = c("nlx", "lxn"),
  Tx = character(),
  ex = c("lifeexpectancy", "expectationoflife", "e0x", "ex0")
)
canonical_names <- names(column_synonyms)
own_keys <- chartr("LT", "lt", canonical_names)
synonym_keys <- unlist(column_synonyms, use.names = FALSE)
synonym_names <- rep(canonical_names, lengths(column_synonyms))

#' Replace the column names that are recognised by their canonical spelling
#'
#' A synonym is left alone if a column has the name itself. Otherwise two
#' columns can get one name, which the caller should refuse.
#' @param names A character vector.
#' @noRd
standard_names <- function(names) {
  if (all(names %in% canonical_names) && sum(names == "lx") < 2L && sum(names == "Lx") < 2L) {
    return(names)
  }
  key <- gsub("[ ._(),-]", "", fold_text(names), perl = TRUE)
  found <- canonical_names[match(key, own_keys)]
  synonym <- synonym_names[match(key, synonym_keys)]
  # Only letter case tells some symbols apart.
  symbol <- gsub("[^A-Za-z]", "", names, perl = TRUE, useBytes = TRUE)
  found <- settle_survivors(found, symbol)
  found <- settle_counts(found, symbol, c(found, synonym))
  use <- is.na(found) & !synonym %in% found
  found[use] <- synonym[use]
  if (!"age" %in% found) {
    found[key %in% "x"] <- "age"
  }
  names[!is.na(found)] <- found[!is.na(found)]
  names
}

# Survivors (lx) or person-years (Lx): by letter case, and by order where that is lost.
settle_survivors <- function(found, symbol) {
  at <- which(found == "lx")
  if (length(at) == 2L && symbol[at[1L]] == symbol[at[2L]]) {
    found[at[2L]] <- "Lx"
  } else if (length(at) > 1L) {
    found[at[startsWith(symbol[at], "L")]] <- "Lx"
  } else if (identical(symbol[at], "Lx") && !"Qx" %in% symbol) {
    found[at] <- "Lx"
  }
  found
}

# Dx and Ex are deaths and exposure, unless a whole life table has capital initials.
settle_counts <- function(found, symbol, present) {
  capitalised <- any(c("Qx", "Ax", "Lx", "Tx") %in% symbol) &&
    !any(c("mx", "qx", "ax", "lx", "dx", "ex") %in% symbol)
  deaths <- symbol %in% c("Dx", "nDx")
  exposure <- symbol %in% c("Ex", "nEx", "Nx", "nNx")
  if (capitalised) {
    return(found)
  }
  if (any(deaths) && (any(exposure) || any(c("exposure", "population") %in% present))) {
    found[deaths] <- "deaths"
    found[exposure] <- "exposure"
  } else if ("deaths" %in% present && !any(c("exposure", "lx", "qx") %in% present)) {
    found[exposure] <- "exposure"
  }
  found
}
