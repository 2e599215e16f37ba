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
