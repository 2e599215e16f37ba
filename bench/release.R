# The last release, 1.1.0, as a baseline. Source this after bench/common.R.

release_commit <- "e361c44"

run_or_stop <- function(command, ..., log = tempfile()) {
  if (system2(command, shQuote(c(...)), stdout = log, stderr = log) != 0L) {
    stop(command, " failed:\n", paste(readLines(log), collapse = "\n"), call. = FALSE)
  }
}

# A new folder with the files of a commit.
commit_sources <- function(commit) {
  archive <- tempfile(fileext = ".tar")
  run_or_stop("git", "archive", "--output", archive, commit)
  folder <- tempfile()
  utils::untar(archive, exdir = folder)
  folder
}

# Builds a package with nothing left from another build.
install_cold <- function(sources, library) {
  dir.create(library, showWarnings = FALSE, recursive = TRUE)
  withr::local_envvar(MORTMIX_TARGET_DIR = NA, CARGO_TARGET_DIR = NA, RUSTC_WRAPPER = "")
  run_or_stop(file.path(R.home("bin"), "R"), "CMD", "INSTALL", "-l", library, sources)
}

# The library that holds the release, which is built from git at first need.
release_library <- function() {
  library <- file.path(getwd(), "build", paste0("library-", release_commit))
  if (!file.exists(file.path(library, "mortmix", "DESCRIPTION"))) {
    message("Building release ", release_commit, " into ", library)
    install_cold(commit_sources(release_commit), library)
  }
  library
}

# The value of `work(...)` in a new process that has sourced bench/common.R. `work` sees nothing
# else of this process, so pass it what it needs.
under_current <- function(work, ..., libraries = .libPaths()) {
  environment(work) <- globalenv()
  start <- function(work, arguments) {
    source("bench/common.R")
    do.call(work, arguments)
  }
  callr::r(start, list(work, list(...)), libpath = libraries)
}

under_release <- function(work, ...) {
  under_current(work, ..., libraries = c(release_library(), .libPaths()))
}

# For short calls, whose time differs more between processes than between versions. Both versions
# stay open and take many short turns. Gives the medians of `now`, and of its `gain` in each turn.
gain_on_release <- function(work, ..., rounds = 21L) {
  environment(work) <- globalenv()
  libraries <- list(release = c(release_library(), .libPaths()), now = .libPaths())
  sessions <- lapply(libraries, function(libpath) {
    session <- callr::r_session$new(callr::r_session_options(libpath = libpath))
    session$run(function() invisible(source("bench/common.R")))
    session
  })
  on.exit(for (session in sessions) session$close())
  arguments <- list(...)
  turns <- lapply(seq_len(rounds), function(round) {
    found <- lapply(sessions, function(session) session$run(work, arguments))
    cbind(now = found$now, gain = found$release / found$now)
  })
  apply(simplify2array(turns, except = NULL), 1:2, stats::median)
}
