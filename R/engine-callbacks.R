# The user's `collect` and `stop_when`, and the state that they see.

#' Runs `verbose`, `collect` and `stop_when` on each state
#' @param collect,stop_when Functions, or NULL.
#' @param report A function of a state and its details, or NULL.
#' @param adapt A function that prepares a state for the user.
#' @param restore A function of the core's state and its details, which gives that of the problem.
#' @return A list of `watch`, for the core and NULL if idle, and the function `collected`.
#' @noRd
new_watcher <- function(collect, stop_when, report, adapt,
                        restore = function(state, details) state) {
  check_function(collect, "collect")
  check_function(stop_when, "stop_when")
  collected <- list()
  visit <- function(state, details) {
    state <- restore(state, details)
    if (!is.null(report)) report(state, details)
    state <- adapt(state)
    # The core takes back nodes that a later check puts in doubt, and counts on from there.
    if (!is.null(collect)) collected[state$counter + 1] <<- list(blame(collect(state), "`collect`"))
    if (is.null(stop_when)) return("running")
    done <- blame(stop_when(state), "`stop_when`")
    if (!isTRUE(done) && !isFALSE(done)) {
      fail("`stop_when` must return TRUE or FALSE, but gave ",
           if (length(done) == 1) format(done) else counted(length(done), "value"), ".")
    }
    if (done) "stop_when" else "running"
  }
  watch <- function(state, details) {
    tryCatch(visit(state, details), interrupt = function(condition) "interrupt")
  }
  is_idle <- is.null(collect) && is.null(stop_when) && is.null(report)
  list(watch = if (!is_idle) watch, collected = function() collected)
}

#' Names the coefficients of a state, and marks one that has no rows behind it
#' @param problem A problem.
#' @param adapt A function that puts a state on the caller's scale.
#' @noRd
state_adapter <- function(problem, adapt = identity) {
  function(state) {
    state$x <- with_names(state$x, problem$design$names)
    state$remainder <- with_names(state$remainder, problem$design$names)
    state <- adapt(state)
    if (!problem$lacks_rows) return(state)
    state$misfit <- NULL
    structure(state, class = "l1path_gram_state")
  }
}

#' @export
`[[.l1path_gram_state` <- function(x, i, ...) {
  if (identical(i, "misfit")) fail_without_rows("`s$misfit`")
  unclass(x)[[i, ...]]
}

#' @export
`$.l1path_gram_state` <- function(x, name) x[[name]]
