# A cold install of this tree and of the last release. It takes several minutes.

source("bench/common.R")
source("bench/release.R")

# A commit of the tracked files as they are now; it changes neither the tree nor the stash.
current <- c(system2("git", c("stash", "create"), stdout = TRUE), "HEAD")[1L]

cold_build <- function(commit) {
  sources <- commit_sources(commit)
  workspace <- file.path(sources, "src", "rust")
  run_or_stop("cargo", "fetch", "--locked", "--manifest-path", file.path(workspace, "Cargo.toml"))
  time <- system.time(install_cold(sources, tempfile()))
  c(wall = time[["elapsed"]], cpu = time[["user.child"]] + time[["sys.child"]])
}

times <- in_turns(
  now = function() cold_build(current), release = function() cold_build(release_commit), rounds = 1L
)
share <- sprintf("%.0f%%", 100 * times[, "now"] / times[, "release"])
section(
  "Installing",
  "`R CMD INSTALL` from nothing but downloaded crates, with two jobs, takes ",
  duration(times["wall", "now"]), ": ", share[1L], " of the ", duration(times["wall", "release"]),
  " of the release, and ", share[2L], " of its CPU time."
)
