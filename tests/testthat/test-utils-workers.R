data <- withr::with_seed(
  1, do.call(rbind, lapply(1:3, function(land) cbind(land, noisy_years(2000:2003))))
)

everything <- function() {
  withr::local_seed(1)
  free <- fit_series(data, by = "land")
  smooth <- fit_series(data, by = "land", smooth = TRUE)
  list(
    free, smooth, bootstrap_fit(extract_fit(free, 1), 50), bootstrap_fit(free, 10),
    bootstrap_fit(smooth, 10),
    premature_test(extract_fit(free, 1), 10)
  )
}
expected <- withr::with_options(list(mortmix.threads = 1), everything())

test_that("results do not depend on the threads", {
  expect_identical(withr::with_options(list(mortmix.threads = 2), everything()), expected)
  withr::local_options(mortmix.threads = 0)
  expect_mortmix_error(everything(), "mortmix.threads")
})

test_that("a two-worker cluster gives the same results", {
  skip_on_cran()
  skip_if_not_installed("future")
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_length(split_work(12), 4)
  expect_identical(everything(), expected)
})

test_that("a worker gets only its own tables", {
  tables <- take_tables(expected[[1]]$tables, 5:8)
  expect_identical(tables$deaths, as.double(data$deaths[data$land == 2]))
  expect_identical(tables$time, as.double(2000:2003))
})

test_that("threads work in a fork after the parent has used them", {
  skip_on_cran()
  skip_on_os("windows")
  expect_identical(parallel::mclapply(1:2, function(i) thread_count(), mc.cores = 2), list(1L, 1L))
  withr::local_options(mortmix.threads = 2)
  everything()
  expect_identical(
    parallel::mclapply(1:2, function(i) everything(), mc.cores = 2), list(expected, expected)
  )
})

test_that("a worker of any back end of future takes one thread, and a sequential future all", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_if_not_installed("callr")
  withr::local_options(mortmix.threads = NULL)
  ask <- function(lazy) future::future(mortmix:::thread_count(), lazy = lazy)
  expect_identical(future::value(ask(lazy = FALSE)), thread_count())
  # What every back end does: it evaluates this expression in another process.
  evaluate <- function(expression) eval(expression, globalenv())$value
  expect_identical(callr::r(evaluate, list(future::getExpression(ask(TRUE)))), 1L)
})

test_that("Ctrl-C stops a long run and leaves R usable", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  started <- withr::local_tempfile()
  process <- callr::r_bg(function(fit, started) {
    loadNamespace("mortmix")
    file.create(started)
    outcome <- tryCatch(
      mortmix::premature_test(fit, 1e6), interrupt = function(condition) "stopped"
    )
    list(outcome, nrow(as.data.frame(mortmix::bootstrap_fit(fit, 10))))
  }, list(extract_fit(expected[[1]], 1), started))
  withr::defer(process$kill())
  while (process$is_alive() && !file.exists(started)) Sys.sleep(0.05)
  Sys.sleep(0.5)
  process$interrupt()
  process$wait(60000)
  expect_identical(process$get_result(), list("stopped", 10L))
})
