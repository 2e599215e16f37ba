# The exported functions and registered methods, as calls with their defaults.
# tools/save-objects.R records these for each release.
interface_calls <- function() {
  namespace <- asNamespace("mortmix")
  methods <- getNamespaceInfo(namespace, "S3methods")
  # One function may serve as several methods, under a name that is no part of the interface.
  functions <- c(
    stats::setNames(nm = getNamespaceExports(namespace)),
    stats::setNames(unlist(methods[, 3L]), paste(methods[, 1L], methods[, 2L], sep = "."))
  )
  names <- sort(unique(names(functions)), method = "radix")
  names <- names[!startsWith(names, "life_table_of.")]
  vapply(names, function(name) {
    header <- utils::head(deparse(args(get(functions[[name]], namespace)), 500L), -1L)
    paste0("`", name, "` <- ", trimws(paste(header, collapse = "")), " NULL")
  }, "", USE.NAMES = FALSE)
}
