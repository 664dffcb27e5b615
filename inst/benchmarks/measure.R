# Timing, peak memory and tables for the benchmark.

seeded <- function(make, ...) {
  set.seed(1)
  make(...)
}

# The median seconds of each expression. They take turns, so that a busy moment hits all alike.
side_by_side <- function(..., rounds = 9) {
  calls <- as.list(substitute(list(...)))[-1]
  caller <- parent.frame()
  seconds <- function(call) {
    gc()
    start <- Sys.time()
    eval(call, caller)
    as.numeric(Sys.time() - start, units = "secs")
  }
  times <- do.call(rbind, replicate(rounds, vapply(calls, seconds, 1), simplify = FALSE))
  as.list(apply(times, 2, stats::median))
}

# One row for each case, which `measure` turns into a named list.
report <- function(title, cases, measure) {
  cat("\n##", title, "\n")
  table <- do.call(rbind, lapply(cases, function(case) data.frame(case, measure(case))))
  print(table, digits = 3, row.names = FALSE)
  invisible(table)
}

# From Linux's account of this process: "VmRSS" is the memory in use now, "VmHWM" its peak.
megabytes <- function(field = "VmHWM") {
  if (!file.exists("/proc/self/status")) return(NA)
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}

# Runs a function in a new R, so that the peak memory is its own.
in_new_r <- function(run, ...) {
  callr::r(function(run, ...) {
    library("l1path")
    for (file in c("problems.R", "measure.R", "peers.R")) {
      source(system.file("benchmarks", file, package = "l1path"))
    }
    environment(run) <- globalenv()
    run(...)
  }, list(run, ...))
}
