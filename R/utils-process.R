# What the package keeps for the life of an R process.

process_state <- new.env(parent = emptyenv())

# A `value` that is worked out once in a process, when it is first asked for.
remembered <- function(name, value) process_state[[name]] %||% assign(name, value, process_state)

.onLoad <- function(libname, pkgname) {
  process_state$pid <- Sys.getpid()
}

# Rust frees the text of files when R collects it, which would crash once the library is unloaded.
.onUnload <- function(libpath) gc()
