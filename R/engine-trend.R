# The call to the core for trend filtering, and the default lambdas.

# A point whose `error` is larger is not certified.
trend_tolerance <- 1e-7

#' Solve a series at some lambdas
#' @inheritParams check_series
#' @param lambda Doubles.
#' @param starts A list of points, at which the first lambdas begin.
#' @param x Doubles in any order, at which to evaluate the trend; or NULL.
#' @param may_stop Logical: may a run that is cut short give the points that it has?
#' @return A list of `lambda_max`, `stopped_by` and the `points`. Each has its `lambda`, its knots
#'   as `rows` of D, their `jumps`, its `rss` and `error`, any `values` at x, and for order 0 the
#'   pieces' `levels`.
#' @noRd
solve_trend <- function(series, order, lambda, starts = list(), x = NULL, may_stop = FALSE) {
  rank <- if (order > 0 && is.unsorted(x)) order(x)
  places <- if (order > 0) (if (is.null(rank)) x else x[rank])
  progress <- progress_line(function(...) sprintf("point %.0f, lambda %.4g", ...))
  on.exit(progress$clear())
  run <- core_trend(list(x = series$x, y = series$y, w = series[["w"]]), order, lambda, starts,
                    as.double(places), core_options(progress = progress$show))
  run$points <- Filter(Negate(is.null), run$points)
  report_trend(run, lambda, may_stop)
  run$points <- lapply(run$points, function(point) {
    if (order == 0 && !is.null(x)) point$values <- step_values(point, series, x)
    if (!is.null(rank)) point$values[rank] <- point$values
    if (is.null(x)) point$values <- NULL
    point
  })
  run
}

#' @param run A list from the core.
#' @inheritParams solve_trend
#' @noRd
report_trend <- function(run, lambda, may_stop) {
  cause <- "`x` or `weights` are too uneven for this `order`"
  advice <- "Transform `x`, round values that nearly tie, or lower the order."
  if (run$stopped_by == "precision") fail("Precision ran out: ", cause, ". ", advice)
  done <- length(run$points)
  if (run$stopped_by != "end") {
    if (done == 0 || !may_stop) fail(if (nzchar(run$message)) run$message else "Interrupted.")
    warn_if_cut_short(run$stopped_by, paste("lambda =", show_numbers(lambda[done])), run$message)
  }
  errors <- vapply(run$points, `[[`, 1, "error")
  missed <- which(errors > trend_tolerance)
  if (length(missed) > 0) {
    warn("The optimality conditions are not met at ", counted(length(missed), "lambda"), ", first ",
         "at ", show_numbers(lambda[missed[1]]), ", by up to ", show_numbers(max(errors), 2), ": ",
         cause, ". ", advice)
  }
}

#' Where the later of two pieces takes over: the middle one of the points at which they agree, or
#' for order 0 the first point of the new level
#' @param point A point from `solve_trend()`.
#' @inheritParams check_series
#' @noRd
knot_places <- function(point, series, order) series$x[point$rows + 1L + order %/% 2L]

#' @inheritParams knot_places
#' @param x Doubles.
#' @noRd
step_values <- function(point, series, x) {
  if (!identical(x, series$x)) {
    # An x that rounding has put just before a knot belongs to the new level.
    knots <- knot_places(point, series, 0L)
    return(point$levels[findInterval(x, knots - 1e-5 * (knots - series$x[point$rows])) + 1L])
  }
  rep.int(point$levels, c(point$rows, length(x)) - c(0L, point$rows))
}

#' Fifty lambdas, from the least with no knot down to where noise alone would make short pieces
#'
#' On a piece of h points and width d, noise of variance v and unit weight gives a dual of about
#' sqrt(v h) d^order, times a constant of the order.
#' @inheritParams check_series
#' @noRd
trend_lambdas <- function(series, order) {
  top <- solve_trend(series, order, numeric())$lambda_max
  if (top == 0) return(0)
  count <- length(series$y)
  h <- min(count - 1, max(2, round(sqrt(count) / 8)))
  width <- stats::median(diff(as.double(series$x), lag = h))
  noise <- local_variance(series) * stats::median(series_weights(series))^2
  bottom <- c(0.3, 0.08, 0.01, 0.0015)[order + 1] * sqrt(noise * h) * width^order
  top * min(0.01, max(bottom / top, 1e-40))^seq(0, 1, length.out = 50)
}

#' The variance of y about a smooth curve, from how far each point lies off the line through its
#' neighbours (Gasser, Sroka and Jennen-Steinmetz 1986), as a mean over the weights
#' @inheritParams check_series
#' @param inner Integer, the points to use: not the first or the last.
#' @noRd
local_variance <- function(series, inner = seq_len(length(series$y) - 2) + 1) {
  if (length(inner) == 0) return(diff(series$y)^2 / 2)
  w <- series_weights(series)
  gaps <- diff(as.double(series$x))
  rises <- diff(series$y)
  share <- gaps[inner - 1] / (gaps[inner - 1] + gaps[inner])
  off <- (1 - share) * rises[inner - 1] - share * rises[inner]
  inflation <- (1 - share)^2 / w[inner - 1] + 1 / w[inner] + share^2 / w[inner + 1]
  sum(off^2 / inflation) / sum(w[inner])
}
