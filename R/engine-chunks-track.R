# A track is the search for one minimizer, with one trial a pass. Its points have been judged, so
# beside the fields of `split_sums()` they have those of the core's verdict, the `objective`, and
# the `gap`: the descent of all rows less that of the sample.

#' @param reach Character, which unknowns may move: "intercepts", "unpenalized" or "all".
#' @return A list that also has the best point so far as its `base`, and a `history` of the latest
#'   others; the `damping` of its steps, the `relief` that divides that, and their `radius`; the
#'   `secant` of the last step and its `gain` in digits; the number of `misses` in a row, and of
#'   `idle` passes since it had its `least` violation.
#' @noRd
new_track <- function(reach) {
  list(reach = reach, base = NULL, history = list(), damping = NULL, relief = 10, radius = NULL,
       secant = NULL, gain = Inf, misses = 0, idle = 0, least = Inf, is_open = TRUE,
       is_flat = FALSE)
}

# A ridge that keeps the surrogate bounded, and is lost beside any curvature that doubles can see.
least_damping <- 1e-14

#' The track after its trial has been judged
#' @param track A track.
#' @param trial A point.
#' @param metric Doubles, the curvature that is usual for each unknown.
#' @param target A double, the violation that is good enough.
#' @param depth Integer, how many points it remembers.
#' @noRd
after_trial <- function(track, trial, metric, target, depth) {
  base <- track$base
  step <- trial$x - base$x
  distance <- sqrt(sum(metric * step^2))
  rise <- trial$objective - base$objective
  is_clear <- !isTRUE(abs(rise) <= 1e-10 * base$objective)
  # A change that rounding could hide comes from the slopes at both ends.
  if (!is_clear) rise <- -sum((trial$remainder + base$remainder) * step) / 2
  is_taken <- is.finite(trial$loss) && (rise < 0 || trial$violation <= target)
  track$gain <- if (is_taken) log10(base$violation / trial$violation) else -Inf
  track$misses <- if (is_taken) 0 else track$misses + 1
  track$secant <- NULL
  if (is.finite(trial$loss) && distance > 0) {
    curvature <- sum(step * (base$descent - trial$descent))
    of_sample <- curvature - sum(step * (base$gap - trial$gap))
    # The ridge makes up what the sample clearly lacked along this step. Otherwise it fades, and
    # more slowly after each miss.
    if (!is_taken) track$relief <- max(1.2, sqrt(track$relief))
    track$damping <- max((curvature - 1.5 * of_sample) / distance^2, least_damping,
                         track$damping / if (is_taken) track$relief else 1)
    if (curvature > 0) track$secant <- list(from = base$x, to = trial$x, curvature = curvature)
    other <- (if (is_taken) base else trial)[c("x", "gap", "remainder")]
    track$history <- utils::head(c(list(other), track$history), depth)
  }
  if (is_taken) {
    track$base <- trial
    track$radius <- max(track$radius, 3 * distance)
  } else if (track$misses > 1 || !is.finite(trial$loss)) {
    # A short enough step from the base alone must be a gain.
    track$history <- list()
    if (distance > 0) track$radius <- distance / 4
  }
  has_gained <- is_taken && is_clear || track$base$violation < track$least / 2
  track$idle <- if (has_gained) 0 else track$idle + 1
  if (has_gained) track$least <- track$base$violation
  if (track$idle != 6) return(track)
  # Very short steps can teach a damping that keeps them short. Half way to giving up, unlearn it.
  replace(track, c("damping", "radius", "history"),
          list(least_damping, sqrt(2 * track$base$loss), list()))
}

#' The mixture of the remembered points at which the objective has no slope along their differences,
#' were it quadratic. It does for the steps what conjugate gradients do (Anderson 1965, in the first
#' form of Fang and Saad 2009).
#' @inheritParams after_trial
#' @return A list of its `x` and its `gap`.
#' @noRd
mixed_point <- function(track, metric) {
  base <- track$base
  changes <- function(part) {
    vapply(track$history, function(point) point[[part]] - base[[part]], base$x)
  }
  steps <- matrix(changes("x"), length(base$x))
  weights <- mixing_weights(-crossprod(steps, matrix(changes("remainder"), length(base$x))),
                            crossprod(steps, base$remainder))
  move <- as.vector(steps %*% weights)
  share <- min(1, track$radius / sqrt(sum(metric * move^2)))
  list(x = base$x + share * move,
       gap = base$gap + share * as.vector(matrix(changes("gap"), length(move)) %*% weights))
}

#' For a quadratic the curvatures are symmetric and positive definite. The oldest points are left
#' out until they are clearly so.
#' @param curvatures A square matrix, with the latest step first.
#' @param slopes Doubles, one a step.
#' @noRd
mixing_weights <- function(curvatures, slopes) {
  weights <- numeric(length(slopes))
  usable <- sum(cumprod(diag(curvatures) > 0))
  for (count in rev(seq_len(usable))) {
    some <- seq_len(count)
    size <- sqrt(diag(curvatures)[some])
    scaled <- curvatures[some, some, drop = FALSE] / outer(size, size)
    if (!all(is.finite(scaled))) next
    even <- (scaled + t(scaled)) / 2
    least <- last(eigen(even, symmetric = TRUE, only.values = TRUE)$values)
    if (least > max(abs(scaled - even), 1e-10)) {
      return(replace(weights, some, solve(even, slopes[some] / size) / size))
    }
  }
  weights
}

#' The next step of a track, as the core reads it
#' @inheritParams after_trial
#' @param lambda A double.
#' @param is_whole Logical: does the sample hold all rows?
#' @noRd
surrogate_step <- function(track, lambda, metric, target, is_whole) {
  base <- track$base
  mixed <- mixed_point(track, metric)
  # Beside columns with a vast mean, an intercept's violation says nothing of theirs.
  violation <- if (base$of_columns > 0) base$of_columns else base$violation
  list(lambda = lambda, reach = track$reach, start = base$x, descent = base$descent,
       margin = min(0.5, 0.05 + 3 * violation), admits_copies = track$idle >= 3,
       tilt = mixed$gap, anchor = mixed$x, damping = track$damping, radius = track$radius,
       tolerance = max(target / 4, if (!is_whole) 0.005 * min(1, violation)),
       tests_separation = FALSE)
}
