# Spreading work over the workers of the user's future plan.

# A plan can only have been set if future is loaded, so nothing is loaded just to ask.
has_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential") &&
    requireNamespace("future.apply", quietly = TRUE)
}

worker_count <- function() if (has_plan()) min(future::nbrOfWorkers(), 1000) else 1

# A worker that first meets the package in a task loads it while this R waits. Told to load it, the
# workers do so side by side.
load_on_workers <- function() {
  blame_workers(
    future.apply::future_lapply(rep("l1path", worker_count()), requireNamespace, quietly = TRUE)
  )
}

#' `lapply()` on the workers of the user's plan, or here
#' @param items A list or vector.
#' @param work A function of an item and the `shared` arguments.
#' @param shared A named list.
#' @param titles Character, to name each item in errors and in the progress line.
#' @param is_random Logical: may the work draw random numbers? Each item then has its own seed,
#'   drawn here, so that the result does not depend on the plan.
#' @param begin A function that does a part of the work for a list of items, and gives them back.
#' @param at_once A whole number, how many it takes. It is not used for one, or with workers.
#' @noRd
map_work <- function(items, work, shared, titles, is_random = FALSE, begin = NULL, at_once = 1) {
  seeds <- if (is_random) sample.int(.Machine$integer.max, length(items))
  tasks <- lapply(seq_along(items), function(i) {
    list(item = items[[i]], title = titles[i], seed = seeds[i], kinds = RNGkind())
  })
  progress <- progress_line(function(i) paste0(titles[i], " (", i, " of ", length(tasks), ")"))
  on.exit(progress$clear())
  shared <- c(shared, list(work = work, settings = own_options()))
  # Workers cannot draw on this console, so with a progress line they get their tasks in rounds.
  size <- if (is.null(progress$show)) length(tasks) else 4 * worker_count()
  if (!has_plan()) size <- at_once
  map <- lapply
  if (has_plan()) map <- worker_map(functions_in(list(items, shared$reader, shared$extra)))
  rounds <- lapply(split(seq_along(tasks), (seq_along(tasks) - 1) %/% size), function(round) {
    if (!is.null(progress$show)) progress$show(round[1])
    some <- tasks[round]
    if (!has_plan() && length(round) > 1) {
      some <- Map(function(task, item) replace(task, "item", list(item)), some, begin(items[round]))
    }
    do.call(map, c(list(some, run_task), shared), quote = TRUE)
  })
  unlist(rounds, recursive = FALSE, use.names = FALSE)
}

own_options <- function() options()[startsWith(names(options()), "l1path.")]

#' `Reduce(merge, lapply(items, work))`, without the values that are NULL. Each worker merges its
#' own share, so it gets the `shared` arguments once and sends one value back.
#' @inheritParams map_work
#' @param merge A function of two values.
#' @param show A function of a few words on how far the work is, or NULL.
#' @noRd
reduce_work <- function(items, work, merge, shared, titles, show = NULL) {
  tasks <- Map(function(item, title) list(item = item, title = title), items, titles)
  given <- list(work = work, merge = merge, settings = own_options(), shared = shared)
  if (!has_plan()) return(do.call(reduce_tasks, c(list(tasks, show = show), given), quote = TRUE))
  shares <- unname(split(tasks, seq_along(tasks) %% worker_count()))
  if (!is.null(show)) show(paste(" on", counted(length(shares), "worker")))
  map <- worker_map(functions_in(list(items, shared$reader, shared$extra)))
  Reduce(merge, Filter(length, do.call(map, c(list(shares, reduce_tasks), given), quote = TRUE)))
}

#' @param tasks A list, as for `run_task()`.
#' @inheritParams run_task
#' @inheritParams reduce_work
#' @noRd
reduce_tasks <- function(tasks, work, merge, settings, shared, show = NULL) {
  total <- NULL
  for (i in seq_along(tasks)) {
    if (!is.null(show)) show(paste0(", ", i, " of ", length(tasks)))
    value <- do.call(run_task, c(list(tasks[[i]], work, settings), shared), quote = TRUE)
    if (!is.null(value)) total <- if (is.null(total)) value else merge(total, value)
  }
  total
}

#' The functions in an object, at any depth of plain lists
#' @param x Any object.
#' @noRd
functions_in <- function(x) {
  if (is.function(x)) return(list(x))
  if (is.list(x) && !is.data.frame(x)) do.call(c, lapply(unname(unclass(x)), functions_in))
}

#' A `lapply()` on the workers that takes along the globals and packages of a user's functions
#' @param user_functions A list of functions, or NULL.
#' @noRd
worker_map <- function(user_functions) {
  function(...) {
    old <- options(future.globals.maxSize = getOption("future.globals.maxSize", max_memory()))
    on.exit(options(old))
    needs <- lapply(unique(user_functions), function(user_function) {
      future::getGlobalsAndPackages(quote(user_function), environment())
    })
    globals <- as.list(do.call(c, lapply(needs, function(need) unclass(need$globals))))
    blame_workers(future.apply::future_lapply(
      ..., future.globals = globals[!duplicated(names(globals))],
      future.packages = unique(unlist(lapply(needs, `[[`, "packages"))), future.seed = NULL
    ))
  }
}

#' Say plainly that the fault is a worker's, not the work's
#' @param code An expression.
#' @noRd
blame_workers <- function(code) {
  withCallingHandlers(code, FutureError = function(e) {
    fail("A worker died or could not be reached, so there is no result. Set the plan again, and ",
         "look at the worker's memory. The future package says: ", conditionMessage(e))
  })
}

#' @param task A list of an `item`, its `title`, and any `seed` with the `kinds` of generator.
#' @param work A function.
#' @param settings A list of the caller's options for this package.
#' @param ... Passed to `work`.
#' @noRd
run_task <- function(task, work, settings, ...) {
  settings$l1path.progress <- FALSE
  old <- options(settings)
  on.exit(options(old))
  if (!is.null(task$seed)) {
    state <- get0(".Random.seed", globalenv(), inherits = FALSE)
    if (!is.null(state)) on.exit(assign(".Random.seed", state, globalenv()), add = TRUE)
    set.seed(task$seed, task$kinds[1], task$kinds[2], task$kinds[3])
  }
  blame(work(task$item, ...), task$title)
}
