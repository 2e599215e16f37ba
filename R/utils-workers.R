# Where long work runs: on threads in Rust, or on the workers of a future plan.

thread_count <- function() {
  chosen <- getOption("mortmix.threads")
  if (!is.null(chosen)) {
    return(check_count(chosen, "options(mortmix.threads)", most = 1024L))
  }
  in_worker <- Sys.getpid() != process_state$pid || in_future_worker() ||
    any(grepl("RSOCK", commandArgs(), fixed = TRUE))
  in_check <- any(nzchar(Sys.getenv(c("_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"))))
  if (in_worker) 1L else if (in_check) min(2L, rs_cores()) else rs_cores()
}

# Every back end of future leaves its marks in a frame of the stack. A sequential future has them
# too, but under the call of `run()` that began it. So has a fork, which is given one core.
in_future_worker <- function() {
  if (!isNamespaceLoaded("future")) {
    return(FALSE)
  }
  is_marked <- function(frame) exists("...future.oldOptions", frame, inherits = FALSE)
  marked <- Position(is_marked, sys.frames())
  if (is.na(marked)) {
    return(FALSE)
  }
  is_run <- function(i) identical(sys.function(i), future::run)
  !any(vapply(seq_len(marked), is_run, NA)) || identical(getOption("mc.cores"), 1L)
}

# 48 bits from R's generator, which leaves room in a double to count streams from it.
draw_seed <- function() sum(floor(stats::runif(2L) * 2^24) * c(1, 2^24))

#' Run a threaded Rust routine with a progress bar, stopping on Ctrl-C
#' @param routine An `rs_*()` function whose last argument is `run`.
#' @param arguments A list of its other arguments.
#' @param total Number of pieces of work.
#' @param label String for the progress bar.
#' @noRd
run_threaded <- function(routine, arguments, total, label) {
  frame <- environment()
  bar <- NULL
  stopped_by <- NULL
  monitor <- function(done) {
    # Set first, so that an interrupt which comes before the handlers also counts.
    stopped_by <<- structure(list(), class = c("interrupt", "condition"))
    stopped_by <<- tryCatch(
      {
        bar <<- bar %||% cli::cli_progress_bar(label, total = total + 1, .envir = frame)
        cli::cli_progress_update(set = done, id = bar)
        # Sleeping is how R code looks for a pending interrupt. Windows counts whole milliseconds,
        # and does not look if there are none.
        Sys.sleep(0.001)
        NULL
      },
      interrupt = identity,
      error = identity
    )
    is.null(stopped_by)
  }
  run <- list(threads = as.double(thread_count()), monitor = monitor)
  result <- do.call(routine, c(arguments, list(run)))
  if (inherits(stopped_by, "error")) stop(stopped_by)
  if (inherits(result, "mortmix_failure") && identical(unclass(result), "Interrupted.")) {
    signalCondition(structure(list(), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  core(result)
}

# The number of workers of the user's plan, or 0 if there is none.
plan_workers <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(0L)
  }
  min(future::nbrOfWorkers(), 256L)
}

#' Split work into runs: one if there is no plan, else a few for each worker
#' @param count Number of pieces.
#' @return A list of integer vectors.
#' @noRd
split_work <- function(count) {
  parts <- max(1L, min(count, 2L * plan_workers()))
  ends <- floor(as.double(count) * seq_len(parts) / parts)
  Map(`:`, c(0, ends[-parts]) + 1, ends)
}

#' Call a threaded routine on each of several sets of arguments, here or on the plan's workers
#' @param name String, the name of the `rs_*()` function.
#' @param jobs A list of argument lists, each with only its own data.
#' @param totals Numeric, the pieces of work in each job.
#' @param label String for the progress bar.
#' @noRd
run_jobs <- function(name, jobs, totals, label) {
  if (plan_workers() == 0L) {
    return(Map(function(job, total) run_threaded(get(name), job, total, label), jobs, totals))
  }
  futures <- vector("list", length(jobs))
  cli::cli_progress_bar(label, total = length(jobs))
  for (i in seq_along(jobs)) {
    futures[[i]] <- future::future(
      quote(run(name, job)),
      substitute = FALSE, envir = baseenv(), packages = "mortmix",
      globals = list(run = run_on_worker, name = name, job = jobs[[i]])
    )
    cli::cli_progress_update(set = i - 1L)
  }
  lapply(future::value(futures), core)
}

run_on_worker <- function(name, job) do.call(get(name), c(job, list(list(threads = 1))))
