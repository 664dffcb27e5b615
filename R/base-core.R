# Calling the C++ core: its options, and what it reports.

#' @param threads Whole number.
#' @param watch,progress Functions, or NULL.
#' @noRd
core_options <- function(threads = 1L, watch = NULL, progress = NULL) {
  threads <- check_count(threads, "threads", least = 1)
  list(
    threads = if (threads > 1 && is_forked()) 1 else threads,
    kernels = getOption("l1path.kernels"), max_memory = max_memory(),
    max_digits = limit_option("max_digits", 1e6), watch = watch, progress = progress
  )
}

# OpenMP's threads do not survive a fork, and waiting for them would hang.
is_forked <- function() Sys.getpid() != loaded_in$process || was_forked_before_loading()

# Another package may have started the threads. Linux sets the bit 0x40 in the flags of a process
# that was forked and has run no new program since. They are the seventh field after its name.
was_forked_before_loading <- function() {
  status <- file.path("/proc/self/task", Sys.getpid(), "stat")
  if (!file.exists(status)) return(FALSE)
  fields <- strsplit(sub(".*\\) ", "", last(readLines(status, warn = FALSE))), " ")[[1]]
  isTRUE(as.numeric(fields[7]) %/% 0x40 %% 2 == 1)
}

#' @param stopped_by Character.
#' @param where Character, the point that the run reached.
#' @param message Character, the core's account of a limit.
#' @param advice Character, a further sentence, or NULL.
#' @noRd
warn_if_cut_short <- function(stopped_by, where, message, advice = NULL) {
  advice <- if (!is.null(advice)) paste0(" ", advice)
  switch(stopped_by,
    precision = warn("Double precision ran out at ", where, ", as the columns are nearly ",
                     "dependent or differ vastly in size. Stop earlier, raise `ridge`, use ",
                     "`exact = TRUE`, or centre, scale or drop columns.", advice),
    interrupt = warn("Interrupted at ", where, ": the result ends there."),
    limit = warn("Stopped at ", where, ". ", message, advice)
  )
}

loaded_in <- new.env(parent = emptyenv())
