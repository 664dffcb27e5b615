# Grids on data in chunks. A sample of the rows proposes a point for each lambda, and one pass over
# all rows judges them all and tells how the sample was wrong: see docs/chunks.md.

#' Solve several grids in the same passes
#' @param tasks A list of the `problem` and `settings` of each, on chunks of the same data. Either
#'   all have a start, or none.
#' @param run A list from `new_run()`.
#' @param follow Logical: do the others take the lambdas of the first?
#' @return A list with what `core_grid()` would give for each, and the number of `passes`.
#' @noRd
solve_in_chunks <- function(tasks, run, follow = FALSE) {
  used <- sort(unique(unlist(lapply(tasks, function(task) task$problem$chunks$used))))
  data <- with_chunks(tasks[[1]]$problem$chunks, used)
  sampling <- new_sampling(data, tasks[[1]]$problem$frame$family)
  walks <- with_depth(lapply(tasks, new_walk, run$threads))
  has_start <- !is.null(tasks[[1]]$settings$start)
  # Without a start, the survey has just been taken.
  passes <- if (has_start) 0 else 1
  progress <- progress_line(function(place) paste0("Pass ", passes, place, what_is_left(walks)))
  on.exit(progress$clear())
  secants <- lapply(walks, function(walk) list())
  pass <- function(points, draws) {
    passes <<- passes + 1
    if (draws) walks <<- lapply(walks, with_sample, NULL)
    requests <- Map(function(walk, points, secants) {
      new_request(walk$problem, points, if (draws) secants)
    }, walks, points, secants)
    found <- take_pass(data, requests, if (draws) sampling, run$threads,
                       if (run$verbose == 0) progress$show)
    if (draws) walks <<- lapply(walks, with_sample, found$sample, sampling$budget == Inf)
    found$points
  }
  points <- pass(lapply(walks, function(walk) {
    if (has_start) points_of_solutions(walk$settings$start, walk$problem)
  }), draws = TRUE)
  if (!has_start) points <- pass(first_guesses(walks, follow), draws = FALSE)
  next_draw <- passes + 1
  repeat {
    lead <- after_pass(walks[[1]], points[[1]], NULL)
    walks <- c(list(lead), Map(after_pass, walks[-1], points[-1], list(if (follow) lead)))
    if (run$verbose > 0) cat("pass ", passes, what_is_left(walks), "\n", sep = "")
    if (all(vapply(walks, `[[`, NA, "is_done")) || is_last_pass(passes)) break
    slowest <- if (sampling$budget < Inf && passes >= next_draw) slowest_secants(walks)
    if (!is.null(slowest)) {
      secants <- Map(c, secants, slowest)
      next_draw <- ceiling(1.5 * passes)
    }
    walks <- lapply(walks, with_trials)
    points <- pass(lapply(walks, `[[`, "trials"), draws = !is.null(slowest))
  }
  lapply(walks, function(walk) c(walk_result(walk), list(passes = passes)))
}

#' Walks with the `depth` of their tracks' history: as much as is of use, or as fits
#' @param walks A list of walks.
#' @noRd
with_depth <- function(walks) {
  problem <- walks[[1]]$problem
  settings <- walks[[1]]$settings
  count <- if (is.null(settings[["lambda"]])) settings$nlambda else length(settings[["lambda"]])
  bytes <- 8 * (problem$design$dim[2] + 1) * problem$predictors * count * length(walks)
  check_memory(16 * bytes, "The coefficients and gradients of all lambdas and folds",
               "Ask for fewer")
  lapply(walks, replace, "depth", min(8, max(2, floor(2 * max_sample() / (3 * bytes)))))
}

#' For each walk, a list of points to be summed
#' @inheritParams with_depth
#' @inheritParams solve_in_chunks
#' @noRd
first_guesses <- function(walks, follow) {
  lead <- sample_guesses(walks[[1]], NULL)
  others <- lapply(walks[-1], sample_guesses, if (follow) lead$lambda)
  lapply(c(list(lead), others), `[[`, "points")
}

#' @inheritParams with_depth
#' @noRd
open_tracks <- function(walks) {
  lapply(walks, function(walk) Filter(function(track) track$is_open, c(walk$nulls, walk$tracks)))
}

#' @inheritParams with_depth
#' @noRd
what_is_left <- function(walks) {
  if (length(walks[[1]]$tracks) == 0) return("")
  open <- unlist(open_tracks(walks), recursive = FALSE)
  if (length(open) == 0) return(": done")
  sprintf(": violation %.1e, %s to go", max(vapply(open, function(track) track$base$violation, 1)),
          counted(length(open), "point"))
}

#' @param passes A whole number, how many there have been.
#' @noRd
is_last_pass <- function(passes) {
  if (passes < limit_option("max_passes", 100)) return(FALSE)
  warn("The fit ends after ", passes, " passes over the chunks, before it has met `tol`. Raise ",
       "`options(l1path.max_sample)` to need fewer, or `options(l1path.max_passes)`.")
  TRUE
}

#' For each walk, the last steps of some tracks that gain little; NULL if few do. A new sample
#' should favour the rows that bent those steps.
#' @inheritParams with_depth
#' @noRd
slowest_secants <- function(walks) {
  tracks <- open_tracks(walks)
  owner <- rep(seq_along(walks), lengths(tracks))
  tracks <- unlist(tracks, recursive = FALSE)
  slow <- which(vapply(tracks, function(track) track$gain < 0.6 && !is.null(track$secant), NA))
  if (length(slow) <= length(tracks) / 5) return(NULL)
  slow <- slow[unique(round(seq(length(slow), 1, length.out = 12)))]
  lapply(seq_along(walks), function(walk) lapply(tracks[slow[owner[slow] == walk]], `[[`, "secant"))
}
