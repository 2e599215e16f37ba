# Finds Rust, reports its version and writes src/Makevars. It never installs anything.

find_tool <- function(name) {
  windows <- .Platform$OS.type == "windows"
  homes <- c(Sys.getenv("CARGO_HOME"), file.path(Sys.getenv(c("HOME", "USERPROFILE")), ".cargo"))
  paths <- c(Sys.which(name), file.path(homes, "bin", paste0(name, if (windows) ".exe")))
  found <- paths[nzchar(paths) & file.exists(paths)]
  if (!length(found)) {
    stop(
      "mortmix needs Rust to build, but `", name, "` was not found on the PATH or in ~/.cargo/bin.",
      " Install Rust (https://www.rust-lang.org/tools/install) and try again.",
      call. = FALSE
    )
  }
  # Not normalizePath(): rustup's tools are links that act on the name they are called by.
  gsub("\\", "/", found[[1L]], fixed = TRUE)
}

check_rust_version <- function(rustc) {
  needed <- sub(
    ".*rustc \\(>= ([0-9.]+)\\).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements")
  )
  found <- system2(rustc, "--version", stdout = TRUE)
  message("Using ", found)
  if (numeric_version(sub("^rustc ([0-9.]+).*", "\\1", found)) < needed) {
    stop("mortmix needs rustc ", needed, " or later. Run `rustup update`.", call. = FALSE)
  }
}

# Rtools links with MinGW, which is not Rust's default on Windows.
rust_target <- function() {
  if (.Platform$OS.type != "windows") {
    NULL
  } else if (R.version$arch == "aarch64") {
    "aarch64-pc-windows-gnullvm"
  } else {
    "x86_64-pc-windows-gnu"
  }
}

cargo <- find_tool("cargo")
message("Using ", system2(cargo, "--version", stdout = TRUE))
check_rust_version(find_tool("rustc"))

target <- rust_target()
values <- c(
  CARGO = cargo,
  # Developers name a folder that outlives the build, so that the next one is quick.
  TARGET_DIR = Sys.getenv("MORTMIX_TARGET_DIR", "target"),
  PROFILE_DIR = paste(c(target, "release"), collapse = "/"),
  CARGO_FLAGS = if (is.null(target)) "" else paste0("--target=", target),
  SYSTEM_LIBRARIES = if (is.null(target)) "" else "-lws2_32 -ladvapi32 -luserenv -lbcrypt -lntdll"
)
lines <- readLines("src/Makevars.in")
for (name in names(values)) {
  lines <- gsub(paste0("@", name, "@"), values[[name]], lines, fixed = TRUE)
}
# In binary mode, so that the line ends suit make on Windows too.
output <- file(if (is.null(target)) "src/Makevars" else "src/Makevars.win", "wb")
writeLines(lines, output)
close(output)
