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

paragraph(
  "The likelihood with its gradient and Hessian takes ", duration(times[1L]), " at the fits to ",
  "those 20 tables, which is ", ratio(times[1L] / times[3L]), " times the floor: two ",
  "exponentials, two Mills ratios and one wedge (for Owen's T) for each skew normal at each ",
  "limit, and a logarithm for each class. The likelihood skips those that vanish, and adds 8 ",
  "slopes and their 36 products. Without vector instructions it takes ",
  ratio(times[2L] / times[1L]), " times as long."
)
