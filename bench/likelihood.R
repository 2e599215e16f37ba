# One evaluation of the likelihood, timed in Rust by src/rust/core/examples/likelihood_cost.rs.

source("bench/common.R")

input <- vapply(
  bench_tables(), function(table) paste(c(coef(fit_mixture(table)), table$dx), collapse = " "), ""
)
arguments <- c(
  "run", "--quiet", "--release", "--manifest-path", "src/rust/Cargo.toml", "--target-dir",
  shQuote(Sys.getenv("MORTMIX_TARGET_DIR", "build/target")), "--example", "likelihood_cost"
)
times <- colMeans(
  utils::read.table(text = system2("cargo", arguments, input = input, stdout = TRUE))
) / 1e6

section(
  "One evaluation of the likelihood",
  "The value, gradient and Hessian on 111 classes, at the fits to the same tables. At each of 112 ",
  "class limits, each skew normal needs two exponentials, two Mills ratios and one wedge (which ",
  "stands in for Owen's T); each class needs one logarithm. The floor is those 1,232 calls alone."
)
markdown_table(
  work = c(
    "likelihood, vector path", "likelihood, portable path", "floor, vector path",
    "the floor's exp, erfc and log from the `libm` crate, with no wedge"
  ),
  time = duration(times), "relative to the first" = ratio(times / times[1L])
)
paragraph(
  "So the vector path is ", ratio(times[2L] / times[1L]), " times as fast as the portable one, ",
  "and takes ", ratio(times[1L] / times[3L]), " times the floor. The floor leaves out the ",
  "arithmetic of 8 slopes and their 36 products in each class."
)
