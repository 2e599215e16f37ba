skip_if_not_installed("callr")
skip_if_not_installed("ggplot2")
skip_if_not_installed("posterior")

# A later release may add columns and values, but those of an earlier one must stay.
expect_kept <- function(found, saved, name) {
  if (is.list(saved) && !is.null(names(saved))) {
    for (part in names(saved)) expect_kept(found[[part]], saved[[part]], paste(name, part))
  } else {
    expect_equal(found, saved, tolerance = 1e-6, label = name)
  }
}

use_in_new_process <- function(file) {
  environment(use_result) <- globalenv()
  callr::r(function(file, use) lapply(readRDS(file)$objects, use), list(file, use_result))
}

test_that("every kind of result works in a new process after saveRDS()", {
  withr::local_preserve_seed()
  withr::local_options(mortmix.threads = 1)
  objects <- example_results()
  file <- withr::local_tempfile()
  saveRDS(list(objects = objects), file)
  expect_identical(readRDS(file)$objects, objects)
  expect_identical(use_in_new_process(file), lapply(objects, use_result))
})

test_that("the objects saved by each release still give what they gave", {
  files <- list.files(test_path("saved"), full.names = TRUE)
  expect_length(files, format_version)
  for (file in files) expect_kept(use_in_new_process(file), readRDS(file)$values, basename(file))
})
