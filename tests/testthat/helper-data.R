# Path of a file under MORTMIX_DATA; skips the test where there is none.
data_file <- function(...) {
  root <- Sys.getenv("MORTMIX_DATA")
  testthat::skip_if(!nzchar(root), "MORTMIX_DATA does not name a folder of downloaded data")
  path <- file.path(root, ...)
  testthat::skip_if_not(all(file.exists(path)), paste("MORTMIX_DATA lacks", file.path(...)[1]))
  path
}

expect_mortmix_error <- function(object, regexp) {
  testthat::expect_error(object, regexp, class = "mortmix_error")
}
