#' Trend filtering: a curve of polynomial pieces that finds its own knots
#'
#' Fits steps (`order = 0`), a broken line (1), or a piecewise quadratic (2) or cubic (3) to a
#' series. Unlike a smoothing spline, it can be smooth in one place and turn sharply in another. The
#' larger `lambda`, the fewer the knots; [cv_trend_filter()] chooses it for you.
#'
#' The fitted values f minimize
#' \deqn{\frac12 \sum_i w_i (y_i - f_i)^2 + \lambda \|D f\|_1.}{
#'   sum(w (y - f)^2) / 2 + lambda sum(|D f|).}
#' Where x is 1, 2, 3, ..., `D f` is `diff(f, differences = order + 1)`. For other x it is adjusted
#' for the spacing, so that it holds the jumps of the derivative of that order. This is the scale of
#' 'genlasso'. Multiplying x by c multiplies the lambda of the same fit by `c^order`. Dates count in
#' days, and date-times in seconds.
#'
#' Observations with the same x, but for rounding, share a fitted value. Those with a missing y or a
#' weight of zero are left out of the fit, and get the trend's value at their x.
#'
#' @section Accuracy:
#' Every fit is checked against the optimality conditions, to 1e-7 of lambda, and you get a warning
#' if it fails them. That takes extremely uneven data, such as a cubic with a gap in x that is a
#' billion times the spacing beside it. [kkt_error()] repeats the check by another method. Memory is
#' linear in the length of y. An interrupt returns the lambdas that are done, with a warning.
#'
#' @param y A numeric vector or a `ts`. It may have `NA`.
#' @param x Numbers, dates or date-times, one for each y, in any order and with any ties. `NULL`
#'   means `time(y)` for a `ts`, and otherwise 1, 2, 3, ...
#' @param order A whole number from 0 to 3, the degree of the pieces.
#' @param lambda Numbers that are not negative. `NULL` gives 50, evenly spaced in their logarithms,
#'   from the least that leaves no knot down to one at which noise would make pieces of a few
#'   points, or of a few dozen in a long series.
#' @param weights Numbers that are not negative, one for each y; or `NULL` for ones. They are not
#'   rescaled: a weight of 2 counts as two observations.
#' @return A list of class `trend_filter`, for the methods in [fitted.trend_filter()],
#'   [summary.trend_filter()] and [plot.trend_filter()]. These have a value for each lambda:
#'   * `lambda`, falling;
#'   * `df`, the degrees of freedom: the number of knots plus `order + 1`;
#'   * `rss`, the weighted sum of squared residuals;
#'   * `kkt_error`, how far the fit is from the optimality conditions.
#'
#'   It also has `order`, `lambda_max` (the least lambda with no knot), `n` (the observations that
#'   were fitted), `stopped_by` (`"end"`, `"interrupt"` or `"limit"`) and `call`. It keeps the data,
#'   so that its methods can solve any other lambda.
#' @references Tibshirani, R. J. (2020). Divided differences, falling factorials, and discrete
#'   splines. arXiv:2003.03886.
#' @examples
#' # The Nile's flow fell in 1899.
#' steps <- trend_filter(Nile, order = 0)
#' knots(steps, lambda = 1000)
#' plot(steps, lambda = 1000)
#'
#' # Uneven x, with ties
#' fit <- trend_filter(cars$dist, cars$speed, order = 1, lambda = 50)
#' fit
#' predict(fit, x = c(10, 21.5))
#' @export
trend_filter <- function(y, x = NULL, order = 1, lambda = NULL, weights = NULL) {
  problem <- trend_problem(y, x, order, lambda, weights)
  fit_trend(problem, trend_call(match.call(), "trend_filter"))
}

#' The checked arguments, with the `series` that is fitted
#' @inheritParams trend_filter
#' @noRd
trend_problem <- function(y, x, order, lambda, weights) {
  order <- as.integer(check_count(order, "order", most = 3))
  data <- new_observations(y, x, weights)
  series <- new_series(data)
  check_series(series, order)
  lambda <- if (is.null(lambda)) trend_lambdas(series, order) else check_trend_lambda(lambda)
  list(data = data, series = series, order = order,
       lambda = sort(unique(lambda), decreasing = TRUE))
}

#' @param lambda Any object.
#' @noRd
check_trend_lambda <- function(lambda) {
  lambda <- to_double(check_vector(lambda, "lambda", allow_inf = TRUE))
  if (length(lambda) == 0) fail("`lambda` is empty.")
  check_nonnegative(lambda, "lambda")
  lambda
}

#' @param call A matched call.
#' @param name Character, the function.
#' @noRd
trend_call <- function(call, name) generic_call(call, name, list(keep_data = TRUE))

#' @param problem A list from `trend_problem()`.
#' @param call A call.
#' @param may_stop As for `solve_trend()`.
#' @noRd
fit_trend <- function(problem, call, may_stop = TRUE) {
  run <- solve_trend(problem$series, problem$order, problem$lambda, may_stop = may_stop)
  points <- run$points
  data <- problem$data
  structure(list(
    lambda = problem$lambda[seq_along(points)], df = knot_counts(points) + problem$order + 1L,
    rss = point_rss(points, problem$series), kkt_error = vapply(points, `[[`, 1, "error"),
    order = problem$order, lambda_max = run$lambda_max,
    n = if (data$is_whole) length(data$y) else sum(is_counted(data)), stopped_by = run$stopped_by,
    call = call, points = points, data = data, series = problem$series,
    format_version = format_version
  ), class = "trend_filter")
}

#' @param points A list from `solve_trend()`.
#' @noRd
knot_counts <- function(points) vapply(points, function(point) length(point$rows), 1L)

#' @inheritParams knot_counts
#' @inheritParams check_series
#' @noRd
point_rss <- function(points, series) vapply(points, `[[`, 1, "rss") + sum(series$within)

#' The points of a fit at any lambdas, each found from the nearest that is stored
#' @param fit A `trend_filter`.
#' @param lambda Doubles.
#' @param x As for `solve_trend()`.
#' @noRd
trend_points <- function(fit, lambda, x = NULL) {
  check_memory(8 * length(x) * length(lambda), "The result", "Ask for fewer lambdas")
  stored <- match(lambda, fit$lambda)
  nearest <- vapply(lambda, function(one) max(1L, which.min(abs(log(fit$lambda / one)))), 1L)
  points <- fit$points[ifelse(is.na(stored), nearest, stored)]
  # A stored point has its knots, and only for order 0 its values too.
  is_open <- is.na(stored) | (fit$order > 0 & !is.null(x))
  if (any(is_open)) {
    check_stored_points(points[is_open], fit)
    run <- solve_trend(fit$series, fit$order, lambda[is_open], points[is_open], x)
    points[is_open] <- run$points
  }
  if (is.null(x)) return(points)
  points[!is_open] <- lapply(points[!is_open], function(point) {
    c(point, list(values = step_values(point, fit$series, x)))
  })
  points
}

#' The core trusts the sizes of what it is given
#' @inheritParams knot_counts
#' @inheritParams trend_points
#' @noRd
check_stored_points <- function(points, fit) {
  series <- fit$series
  count <- length(series$y)
  is_sound <- function(point) {
    identical(is.unsorted(c(0, point$rows, count - fit$order), strictly = TRUE), FALSE) &&
      length(point$jumps) == length(point$rows)
  }
  if (!isTRUE(fit$order %in% 0:3) || !is.double(series$y) || length(series$x) != count ||
        !length(series[["w"]]) %in% c(0, count) || !all(vapply(points, is_sound, NA))) {
    fail("This object is damaged: its knots do not fit its data.")
  }
}
