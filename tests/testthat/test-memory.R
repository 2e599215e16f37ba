skip_on_cran()
skip_if_not_installed("callr")

test_that("a collection at any early allocation of a process's first call frees nothing", {
  skip_on_os("windows")
  # Each fork of a process that has not yet called Rust makes a first call of its own.
  results <- callr::r(function() {
    routine <- asNamespace("mortmix")$wrap__rs_models
    first_call <- function(allocation) {
      gctorture2(1e9, allocation)
      models <- .Call(routine)
      gctorture(FALSE)
      # Whatever was freed is now written over.
      lapply(rep(1:16, 500), character)
      models
    }
    parallel::mclapply(1:20, first_call, mc.preschedule = FALSE, mc.cores = 2L)
  })
  expect_identical(results, rep(list(rs_models()), 20))
})

test_that("the text of a file does not outlive the library that must free it", {
  survived <- callr::r(function() {
    path <- system.file(package = "mortmix")
    mortmix::read_life_table(file.path(path, "extdata", "invented-men.csv"))
    unloadNamespace("mortmix")
    library.dynam.unload("mortmix", path)
    gc()
    TRUE
  })
  expect_true(survived)
})

test_that("bytes that are not UTF-8 are refused before Rust reads them as letters", {
  expect_mortmix_error(core(rs_is_number(c("1", "1\xf0"))), "not UTF-8")
  expect_mortmix_error(core(rs_fold_text("\xf0")), "not UTF-8")
  expect_identical(fold_text(c(NA, "NA", "", "\xc9t\xe9")), c(NA, "na", "", "ete"))
})

test_that("the name of a cause in Latin-1 comes back from Rust", {
  causes <- c(iconv("l\u00e9sion", "UTF-8", "latin1"), "other")
  life <- life_table(truth)
  table <- function(deaths) {
    cause_table(data.frame(age = c(0, 60), cause = rep(causes, each = 2), deaths), life)
  }
  expect_setequal(decompose_gap(table(1:4), table(4:1))$cause, causes)
})
