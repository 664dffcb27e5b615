# A walk is one grid on chunks, with a track for each lambda and for each null model.

#' @param task A list of a `problem` from `chunks_problem()` and the `settings` of a grid.
#' @param threads A whole number.
#' @return A list of these, and of the `nulls` and the `tracks`; the `null` model as solutions
#'   have it; the `lambda` of each track; and how they end, `stopped_by`.
#'   `with_sample()` adds more.
#' @noRd
new_walk <- function(task, threads) {
  start <- task$settings$start
  is_free <- penalty_of(task$problem)$is_unpenalized
  reaches <- if (is.null(start)) c("intercepts", if (any(is_free)) "unpenalized")
  null <- list(lambda_max = 0, gradient = 0, standardized_gradient = 0, null_deviance = 0,
               null_unbounded = FALSE)
  list(problem = task$problem, settings = task$settings, options = core_options(threads),
       nulls = lapply(reaches, new_track), tracks = list(),
       null = if (is.null(start)) null else start[names(null)], lambda = numeric(),
       stopped_by = "end")
}

#' The walk after a pass
#' @inheritParams with_sample
#' @param points A list from `split_sums()`: the trials in the order of `trials_of()`, or the first
#'   guesses.
#' @param lead The walk whose lambdas this one takes, or NULL.
#' @noRd
after_pass <- function(walk, points, lead) {
  points <- judged(walk, with_gaps(walk, points), 0)
  of_nulls <- seq_along(points) <= sum(vapply(walk$nulls, `[[`, NA, "is_open"))
  is_first <- is.null(walk$metric)
  if (is_first) walk <- with_metric(walk, points[[1]])
  if (length(walk$nulls) > 0) {
    walk$nulls <- if (is_first) Map(with_base, walk$nulls, points[of_nulls], list(walk)) else
      advanced(walk, walk$nulls, points[of_nulls], walk$null$lambda_max)
    walk$null <- null_model_of(walk)
    walk$nulls <- settled(walk, walk$nulls, walk$null$lambda_max)
  }
  lambda <- if (is.null(lead)) grid_lambdas(walk$settings, walk$null$lambda_max) else lead$lambda
  tracks <- walk$tracks
  if (!is_first) {
    tracks <- advanced(walk, tracks, points[!of_nulls], c(lambda, 0 * seq_along(tracks)))
  }
  tracks <- c(tracks, rep(list(new_track("all")), length(lambda)))[seq_along(lambda)]
  pool <- c(points, lapply(walk$nulls, `[[`, "base"), lapply(tracks, `[[`, "base"))
  walk$lambda <- lambda
  with_wanted(walk, settled(walk, with_best_bases(walk, tracks, pool, lambda), lambda), lead)
}

#' A track that starts afresh from a point
#' @inheritParams target_of
#' @param base A point.
#' @noRd
with_base <- function(track, base, walk) {
  if (is.null(track$base)) {
    crowding <- sum(base$x != 0) / (sum(walk$sample$weights > 0) * walk$problem$predictors)
    track$damping <- max(least_damping, if (!walk$is_whole) min(1, crowding^2))
    track$radius <- sqrt(max(2 * base$loss, sum(walk$metric * base$x^2)))
  }
  replace(track, c("base", "history"), list(base, list()))
}

#' @inheritParams with_sample
#' @param tracks A list of tracks.
#' @param trials A list of points, one for each track that is open.
#' @param lambda Doubles: one, or at least one a track.
#' @noRd
advanced <- function(walk, tracks, trials, lambda) {
  open <- which(vapply(tracks, `[[`, NA, "is_open"))
  lambda <- rep_len(lambda, length(tracks))[open]
  reach <- vapply(tracks[open], `[[`, "", "reach")
  bases <- judged(walk, lapply(tracks[open], `[[`, "base"), lambda, reach)
  replace(tracks, open, Map(function(track, base, trial) {
    after_trial(replace(track, "base", list(base)), trial, walk$metric, target_of(walk, track),
                walk$depth)
  }, tracks[open], bases, judged(walk, trials, lambda, reach)))
}

#' Each point serves every lambda. So a track that is new, or lost, goes to the best that is known;
#' and from the first lambda upwards, that is the null model.
#' @inheritParams advanced
#' @param pool A list of points, and NULLs.
#' @noRd
with_best_bases <- function(walk, tracks, pool, lambda) {
  pool <- Filter(length, pool)
  losses <- vapply(pool, function(point) point$loss + point$penalty[1], 1)
  rates <- vapply(pool, function(point) point$penalty[2], 1)
  is_flat <- length(walk$nulls) > 0 & walk$problem$alpha >= 0.001 &
    lambda >= walk$null$lambda_max * (1 - walk$settings$tol / 10)
  Map(function(track, lambda, is_flat) {
    track$is_flat <- is_flat
    if (is_flat) return(with_base(track, last(walk$nulls)[[1]]$base, walk))
    if (!is.null(track$base) && track$misses == 0) return(track)
    objectives <- losses + lambda * rates
    is_better <- is.null(track$base) || min(objectives) < track$base$objective * (1 - 1e-10)
    if (is_better) with_base(track, pool[[which.min(objectives)]], walk) else track
  }, tracks, lambda, is_flat)
}

#' Tracks whose bases are judged on the present scale, and which are open only if a step may help
#' @inheritParams advanced
#' @noRd
settled <- function(walk, tracks, lambda) {
  bases <- judged(walk, lapply(tracks, `[[`, "base"), lambda, vapply(tracks, `[[`, "", "reach"))
  Map(function(track, base) {
    track$base <- base
    track$is_open <- base$violation > target_of(walk, track) && track$idle < 12 &&
      !track$is_flat
    if (!track$is_open) track$history <- list()
    track
  }, tracks, bases)
}

#' The `null_model_fields` from the null tracks so far, by the rules of the core's NullFit
#' @inheritParams with_sample
#' @noRd
null_model_of <- function(walk) {
  plain <- walk$nulls[[1]]$base
  full <- last(walk$nulls)[[1]]$base
  problem <- walk$problem
  gradient <- plain$gradient
  of_terms <- plain$size / problem$total_weight
  is_rounding <- gradient[2] <= 1e-13 * of_terms
  is_real <- !is_rounding & full$gradient > 1e-9 * gradient
  if (is_real[2]) gradient <- ifelse(is_real, pmin(gradient, full$gradient), gradient)
  stated <- (problem$size / problem$unit)[problem$size < Inf]
  if (is_rounding) gradient <- of_terms * c(max(0, stated), 1)
  first <- full$first_lambda / if (problem$alpha < 0.001) walk$unit else 1
  list(lambda_max = if (is_real[2]) first else 0, gradient = gradient[1],
       standardized_gradient = gradient[2], null_deviance = 2 * plain$loss, null_unbounded = FALSE)
}

#' The user's lambdas, or the default grid as the core spaces it
#' @param settings The settings of a grid.
#' @param lambda_max A double.
#' @noRd
grid_lambdas <- function(settings, lambda_max) {
  if (!is.null(settings[["lambda"]])) return(settings[["lambda"]])
  if (lambda_max <= settings$min_lambda) return(lambda_max)
  ratio <- max(settings$min_lambda_ratio, settings$min_lambda / lambda_max)
  lambda_max * ratio^seq(0, 1, length.out = if (ratio < 1) settings$nlambda else 1)
}

#' A walk with these tracks, its `count` of points and the reason that it ends there. Until that is
#' certain, a few tracks beyond stay open.
#' @inheritParams advanced
#' @inheritParams after_pass
#' @noRd
with_wanted <- function(walk, tracks, lead) {
  cols <- walk$problem$design$dim[2]
  nonzero <- vapply(tracks, function(track) sum(matrix(track$base$x, cols + 1)[1:cols, ] != 0), 1)
  is_full <- nonzero >= walk$settings$max_nonzero
  is_saturated <- is.null(walk$settings[["lambda"]]) & walk$lambda > 0 &
    vapply(tracks, function(track) 2 * track$base$loss, 1) < 1e-3 * walk$null$null_deviance
  end <- match(TRUE, is_full | is_saturated)
  walk$stopped_by <- if (is.na(end)) "end" else if (is_full[end]) "max_nonzero" else "saturated"
  walk$count <- if (!is.null(lead)) lead$count else if (is.na(end)) length(tracks) else end
  is_open <- function(tracks) any(vapply(tracks, `[[`, NA, "is_open"))
  is_done <- !is_open(c(walk$nulls, tracks[seq_len(walk$count)])) && (is.null(lead) || lead$is_done)
  is_wanted <- seq_along(tracks) <= walk$count + if (is_done) 0 else 3
  tracks[!is_wanted] <- lapply(tracks[!is_wanted], replace, "is_open", FALSE)
  replace(walk, c("tracks", "is_done"), list(tracks, is_done))
}

#' A walk with the `trials` of its open tracks, for the next pass
#' @inheritParams with_sample
#' @noRd
with_trials <- function(walk) {
  tracks <- c(walk$nulls, walk$tracks)
  open <- which(vapply(tracks, `[[`, NA, "is_open"))
  lambda <- c(rep(walk$null$lambda_max, length(walk$nulls)), walk$lambda)
  results <- surrogate_results(walk, tracks[open], lambda[open])
  tracks[open] <- Map(replace, tracks[open], "damping", lapply(results, `[[`, "damping"))
  is_null <- seq_along(tracks) <= length(walk$nulls)
  replace(walk, c("nulls", "tracks", "trials"),
          list(tracks[is_null], tracks[!is_null], lapply(results, `[[`, "x")))
}

#' What `core_grid()` would give
#' @inheritParams with_sample
#' @noRd
walk_result <- function(walk) {
  is_separated <- function(track, lambda) {
    track$history <- list()
    test <- list(tests_separation = TRUE, damping = least_damping)
    surrogate_results(walk, list(track), lambda, test)[[1]]$unbounded
  }
  null <- walk$null
  if (length(walk$nulls) > 1) null$null_unbounded <- is_separated(walk$nulls[[2]], null$lambda_max)
  tracks <- walk$tracks[seq_len(walk$count)]
  lambda <- walk$lambda[seq_len(walk$count)]
  cols <- walk$problem$design$dim[2]
  x <- lapply(tracks, function(track) matrix(track$base$x, cols + 1))
  beta <- lapply(x, function(x) as.vector(x[1:cols, ]))
  unbounded <- null$null_unbounded | mapply(function(track, lambda) {
    lambda == 0 && is_separated(track, 0)
  }, tracks, lambda)
  c(null, list(
    lambda = lambda, support = lapply(beta, function(beta) which(beta != 0)),
    values = lapply(beta, function(beta) beta[beta != 0]),
    intercepts = unlist(lapply(x, function(x) x[cols + 1, ])), unbounded = unbounded,
    deviance = vapply(tracks, function(track) 2 * track$base$loss, 1),
    kkt = vapply(tracks, function(track) track$base$violation, 1), stopped_by = walk$stopped_by
  ))
}
