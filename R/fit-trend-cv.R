#' Choose the lambda of trend filtering by cross-validation
#'
#' Each fold holds out every `folds`-th distinct value of x, with all the observations there, and
#' predicts them from the rest. Nothing is random, so no seed is needed.
#'
#' Some points are never held out, because no lambda could predict them and their errors would drown
#' the others. These are the first and the last x; the one or two on each side of a clear jump, of
#' about 6 standard deviations of the noise or more; and any whose weight is above the median weight
#' times the number of distinct x. A quadratic or a cubic rounds a jump off, so with those a jump
#' gives a message.
#'
#' The error is the weighted mean of the squared errors of prediction. A fold's fit has less data
#' than the whole, so its lambda is multiplied by its share of the total weight. For order 0, a
#' point's error is the mean of those of the levels on its two sides.
#'
#' The default lambdas go on below those of [trend_filter()] while a smaller one may do better. You
#' get a warning if the least error lies at an end of your own `lambda`, or where the trend passes
#' through every point or nearly so. The latter means that neighbouring values of y share their
#' noise, or have little. Cross-validation takes shared noise for trend, so choose lambda by eye
#' then.
#'
#' @inheritParams trend_filter
#' @param folds A whole number, at least 2. A short series gets at most a fold for each inner x.
#' @return A list of class `cv_trend_filter`:
#'   * `lambda_min`, which has the least error, and `lambda_1se`, the largest lambda whose error is
#'     within one standard error of that. The first predicts best, and the second has fewer knots;
#'   * `lambda`, with the `error` and its standard error `se` at each;
#'   * `fit`, the [trend_filter()] of all the data at those lambdas;
#'   * `folds`, their number; `never_held_out`, those values of x; and `call`.
#'
#'   It has the methods in [fitted.trend_filter()], [summary.trend_filter()] and
#'   [plot.trend_filter()]. They use `lambda_1se` unless you give `lambda = "min"` or a number.
#' @examples
#' cv <- cv_trend_filter(Nile, order = 0)
#' cv
#' knots(cv)
#' plot(cv)
#' plot(cv, type = "error")
#' @export
cv_trend_filter <- function(y, x = NULL, order = 1, lambda = NULL, weights = NULL, folds = 10) {
  problem <- trend_problem(y, x, order, lambda, weights)
  held <- interleaved_folds(problem$series, problem$order, folds)
  curve <- warning_once(trend_curve(problem, held, may_extend = is.null(lambda)), "the folds")
  problem$lambda <- curve$lambda
  call <- trend_call(match.call(), "cv_trend_filter")
  fit <- fit_trend(problem, trend_call(call[names(call) != "folds"], "trend_filter"), FALSE)
  best <- which.min(curve$error)
  if (length(best) == 0) fail("No lambda could be fitted in every fold.")
  warn_if_at_end(curve, best, fit)
  tell_of_jump(problem)
  close <- which(curve$error <= curve$error[best] + curve$se[best])[1]
  structure(list(
    lambda_min = curve$lambda[best], lambda_1se = curve$lambda[close], lambda = curve$lambda,
    error = curve$error, se = curve$se, fit = fit, folds = length(held),
    never_held_out = in_kind(problem$series$x[-unlist(held)], problem$data), call = call,
    format_version = format_version
  ), class = "cv_trend_filter")
}

#' A data frame of `lambda`, the held-out `error` and its `se`, that error less the spread of tied
#' observations (`between`), and the like error of the folds' fits on their own data (`misfit`)
#' @inheritParams fit_trend
#' @param held A list from `interleaved_folds()`.
#' @param may_extend Logical: may lower lambdas be added?
#' @noRd
trend_curve <- function(problem, held, may_extend) {
  lambda <- problem$lambda
  ratio <- lambda[2] / lambda[1]
  noise <- local_variance(problem$series, unlist(held))
  curve <- NULL
  starts <- rep(list(list()), length(held))
  repeat {
    scores <- Map(score_trend_fold, held, starts, MoreArgs = list(problem, lambda))
    curve <- rbind(curve, pooled_scores(scores, lambda))
    if (!may_extend || !needs_lower_lambdas(curve, noise)) return(curve)
    starts <- lapply(scores, `[[`, "last")
    lambda <- last(lambda) * min(ratio, 0.7)^(1:5)
  }
}

#' @param held Integer, the points to hold out.
#' @param start A list of the point to begin at, or an empty one.
#' @inheritParams fit_trend
#' @param lambda Falling doubles.
#' @noRd
score_trend_fold <- function(held, start, problem, lambda) {
  kept <- series_part(problem$series, -held)
  out <- series_part(problem$series, held)
  w <- series_weights(out)
  weight <- sum(series_weights(kept))
  lambda <- lambda * (weight / (weight + sum(w)))
  # A step could lie on either side of a point that is held out, so both levels are tried.
  x <- if (problem$order == 0) problem$series$x[c(held - 1, held + 1)] else out$x
  points <- solve_trend(kept, problem$order, lambda, start, x)$points
  between <- vapply(points, function(point) mean(w * (out$y - point$values)^2) / mean(w), 1)
  list(error = between + sum(out$within) / sum(w), between = between, weight = sum(w),
       misfit = vapply(points, `[[`, 1, "rss") / weight, last = last(points))
}

#' @param scores A list from `score_trend_fold()` for each fold.
#' @inheritParams score_trend_fold
#' @noRd
pooled_scores <- function(scores, lambda) {
  weights <- vapply(scores, `[[`, 1, "weight")
  by_fold <- function(name) do.call(cbind, lapply(scores, `[[`, name))
  mean_of <- function(values) drop(values %*% (weights / sum(weights)))
  error <- mean_of(by_fold("error"))
  size <- max(error, .Machine$double.xmin, na.rm = TRUE)
  se <- size * sqrt(mean_of(((by_fold("error") - error) / size)^2) / (length(scores) - 1))
  data.frame(lambda, error, se, between = mean_of(by_fold("between")),
             misfit = mean_of(by_fold("misfit")))
}

#' Do the folds' fits pass through their data at the last lambda, so that none lower differs?
#' @param curve A data frame from `trend_curve()`.
#' @noRd
has_reached_data <- function(curve) {
  !isTRUE(last(curve$misfit) > max(1e-4 * last(curve$between), 1e-24 * curve$misfit[1]))
}

#' The error may fall below the last lambda if it is least near there. It may also fall after a
#' rise, as when a season is first resolved: then it is still well above the noise between
#' neighbours.
#' @inheritParams has_reached_data
#' @param noise A double, from `local_variance()`.
#' @noRd
needs_lower_lambdas <- function(curve, noise) {
  if (last(curve$lambda) == 0 || has_reached_data(curve)) return(FALSE)
  best <- which.min(curve$error)
  best > nrow(curve) - 5 || curve$between[best] > 1.05 * noise
}

#' @inheritParams has_reached_data
#' @param best Integer, the row with the least error.
#' @param fit The `trend_filter` of all the data.
#' @noRd
warn_if_at_end <- function(curve, best, fit) {
  if (nrow(curve) == 1) return(invisible())
  is_rough <- is.null(fit$series$within) && fit$df[best] - fit$order > max(10, 0.8 * fit$n)
  if (is_rough || (best == nrow(curve) && has_reached_data(curve))) {
    warn("The error is least where the trend passes through every point, or nearly. Neighbouring ",
         "values of `y` share their noise, or have little: for a smoother trend, choose `lambda` ",
         "yourself.")
  } else if (best == nrow(curve) || (best == 1 && curve$lambda[1] < fit$lambda_max)) {
    side <- if (best == 1) c("largest", "larger") else c("smallest", "smaller")
    warn("The error is least at the ", side[1], " `lambda`, ", show_numbers(curve$lambda[best]),
         ". Give ", side[2], " ones too, or leave `lambda` out.")
  }
}
