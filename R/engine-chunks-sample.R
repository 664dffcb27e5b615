# What a walk asks of its sample: first guesses, verdicts and steps.

#' A walk with the `sample` as its fit sees it, and the problem `on_sample`
#' @param walk A walk.
#' @param sample Rows from `joined_rows()`, or NULL to let go of the old.
#' @param is_whole Logical: are those all rows?
#' @noRd
with_sample <- function(walk, sample, is_whole = FALSE) {
  if (is.null(sample)) return(replace(walk, c("sample", "on_sample"), list(NULL, NULL)))
  problem <- walk$problem
  sample$weights <- sample$weights * sample$chunks %in% problem$chunks$used
  walk$sample <- sample
  walk$is_whole <- is_whole
  walk$on_sample <- rows_problem(sample, problem$frame, penalty_fields(problem))
  renewed <- function(tracks) {
    has_base <- !vapply(tracks, function(track) is.null(track$base), NA)
    bases <- with_gaps(walk, lapply(tracks[has_base], `[[`, "base"))
    replace(tracks, has_base, Map(function(track, base) {
      replace(track, c("base", "history"), list(base, list()))
    }, tracks[has_base], bases))
  }
  replace(walk, c("nulls", "tracks"), list(renewed(walk$nulls), renewed(walk$tracks)))
}

#' @param problem A grid's problem.
#' @return A list from `new_penalty_settings()`.
#' @noRd
penalty_fields <- function(problem) problem[names(formals(new_penalty_settings))]

#' @inheritParams with_sample
#' @param points A list of points.
#' @noRd
with_gaps <- function(walk, points) {
  if (length(points) == 0) return(points)
  x <- do.call(cbind, lapply(points, `[[`, "x"))
  sums <- core_chunk_sums(block_problem(walk$sample, walk$problem$frame), x, walk$options)
  Map(function(point, own) replace(point, "gap", list(point$descent - own$descent)), points,
      split_sums(x, sums))
}

#' A list of the x of each point of some solutions
#' @param solutions Solutions, or what the core gives.
#' @param problem A grid's problem.
#' @noRd
points_of_solutions <- function(solutions, problem) {
  cols <- problem$design$dim[2]
  intercepts <- matrix(solutions$intercepts, problem$predictors)
  lapply(seq_along(solutions$lambda), function(i) {
    beta <- scatter(solutions$values[[i]], solutions$support[[i]], cols * problem$predictors)
    as.vector(rbind(matrix(beta, cols), intercepts[, i]))
  })
}

#' The fits of the sample alone, which are the first guesses
#' @inheritParams with_sample
#' @param lambda Falling doubles, or NULL for the walk's own.
#' @return A list of their `points`, with those of the null models first, and their `lambda`.
#' @noRd
sample_guesses <- function(walk, lambda) {
  problem <- walk$on_sample
  settings <- replace(walk$settings, "report", list(NULL))
  # The sample itself is good to a digit or two.
  if (!walk$is_whole) settings$tol <- max(settings$tol, 1e-3)
  solve <- function(problem, settings) {
    result <- with_core(core_grid(problem, settings, walk$options), problem$design, "x")
    if (result$stopped_by == "interrupt") fail("Interrupted.")
    result
  }
  penalty <- penalty_of(walk$problem)
  nulls <- lapply(walk$nulls, function(track) {
    released <- penalty$released(which(penalty$is_unpenalized & track$reach != "intercepts"))
    released <- penalty_fields(released)
    solve(replace(problem, names(released), released), replace(settings, "lambda", 0))
  })
  if (!is.null(lambda)) settings$lambda <- lambda
  grid <- solve(problem, settings)
  list(points = unlist(lapply(c(nulls, list(grid)), points_of_solutions, problem), FALSE),
       lambda = grid$lambda)
}

#' Points with the core's verdict, and their `objective`
#' @inheritParams with_gaps
#' @param lambda Doubles, and `reach` text: one, or one a point.
#' @noRd
judged <- function(walk, points, lambda, reach = "all") {
  if (length(points) == 0) return(points)
  cases <- Map(list, point = points, lambda = lambda, reach = reach)
  verdicts <- core_verdicts(walk$on_sample, tolerance_scale(walk), cases, walk$options)
  Map(function(point, verdict, lambda) {
    verdict$objective <- point$loss + sum(verdict$penalty * c(1, lambda))
    replace(point, names(verdict), verdict)
  }, points, verdicts, lambda)
}

#' @inheritParams with_sample
#' @noRd
tolerance_scale <- function(walk) c(walk$null$gradient, walk$null$standardized_gradient)

#' The violation at which a track is done. The null models set the first lambda, so they get more
#' digits; and whoever checks the rest rounds differently.
#' @inheritParams with_sample
#' @param track A track.
#' @noRd
target_of <- function(walk, track) {
  tol <- walk$settings$tol
  if (track$reach == "all") 0.9 * tol else min(tol / 2, max(min(tol, 1e-7) / 100, 1e-13))
}

#' A walk with the `metric` of its steps, the family's `unit`, and the `probe_products` that tell
#' copies of columns
#' @inheritParams with_sample
#' @param point The first point that has been summed.
#' @noRd
with_metric <- function(walk, point) {
  if (!is.finite(point$loss)) {
    fail("The deviance on all rows is not finite where the fit starts. `offset` may be too large, ",
         "or lie outside the domain of `family`.")
  }
  problem <- walk$on_sample
  squares <- c((problem$size / problem$total_weight)^2, 1)
  curvatures <- core_total_curvature(problem, point$x, walk$options)
  walk$metric <- as.vector(replace(squares, squares == Inf, 1) %o% pmax(curvatures, 1e-100))
  walk$unit <- walk$problem$frame$family$unit(walk$sample)
  # A gradient is a product with all rows, so it tells apart columns that the sample takes as one.
  probe <- core_probe(problem$design$dim[1], 1) * (walk$sample$weights > 0)
  walk$probe_products <- core_survey(problem$design, probe, walk$options)$correlation +
    point$descent[seq_along(problem$size)] * sqrt(length(probe)) / max(point$size, 1e-100)
  walk
}

#' What the core gives for a step of each of some tracks
#' @inheritParams with_sample
#' @param tracks A list of tracks.
#' @param lambda Doubles, one a track.
#' @param changes A list of fields to replace in each step.
#' @noRd
surrogate_results <- function(walk, tracks, lambda, changes = list()) {
  if (length(tracks) == 0) return(list())
  steps <- Map(function(track, lambda) {
    step <- surrogate_step(track, lambda, walk$metric, target_of(walk, track), walk$is_whole)
    replace(step, names(changes), changes)
  }, tracks, lambda)
  shared <- list(null_gradient = tolerance_scale(walk), metric = walk$metric,
                 probe_products = walk$probe_products)
  with_core(core_surrogate_steps(walk$on_sample, shared, steps, walk$options),
            walk$on_sample$design, "x")
}
