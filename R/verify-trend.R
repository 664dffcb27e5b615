# The optimality conditions of trend filtering, by a method that shares nothing with the solver.
#
# Differences of the fitted values, and running sums of the residuals, would both drown in rounding.
# So only the knots and their signs are taken from the fit. With those the conditions are a sparse
# linear system in the trend, the dual and all their differences.

#' @param fit A `trend_filter` or a `cv_trend_filter`.
#' @noRd
trend_kkt_error <- function(fit) {
  if (inherits(fit, "cv_trend_filter")) fit <- fit$fit
  series <- fit$series
  w <- series_weights(series) / mean(series_weights(series))
  centre <- stats::median(series$y)
  spread <- 2^floor(log2(max(abs(series$y - centre), .Machine$double.xmin)))
  # Beyond this, a fitted value differs by more than its rounding.
  excess <- function(gap) max(0, abs(gap) - 4 * .Machine$double.eps * max(abs(series$y))) / spread
  if (fit$lambda_max == 0) return(excess(coef(fit) - series$y))
  check_memory(800 * (fit$order + 1) * length(w), "This check", "Read `fit$kkt_error` instead")
  x <- as.double(series$x)
  unit <- stats::median(diff(x))
  widths <- lapply(seq_len(fit$order), function(l) diff(x, lag = l) / (l * unit))
  # A dual of 1 can move the fitted values of its row by this much.
  reach <- penalty_reach(widths, w)
  max(mapply(function(point, lambda) {
    bound <- lambda / (unit^fit$order * spread * mean(series_weights(series)))
    signs <- sign(point$jumps)
    found <- solve_conditions((series$y - centre) / spread, w, widths, point$rows, bound * signs)
    values <- coef(fit, lambda)
    by_dual <- max(excess(values - centre - spread * found$f),
                   if (bound < Inf) (abs(found$u) - bound) / pmax(bound, 1e-6 / reach),
                   -signs * found$jumps / max(abs(found$jumps), .Machine$double.xmin))
    # At a tiny lambda the dual is all rounding, but the minimizer is known to be next to y.
    min(by_dual, excess(values - series$y) + (fit$order + 2) * bound * max(reach))
  }, fit$points, fit$lambda))
}

#' The sum of |D_ji| / w_i over each row of D
#' @inheritParams solve_conditions
#' @noRd
penalty_reach <- function(widths, w) {
  sums <- 1 / w
  for (width in c(widths, 1)) sums <- (sums[-1] + sums[-length(sums)]) / width
  sums
}

#' The trend `f`, its `jumps` at the knots, and the dual `u`
#'
#' With z_0 = f, the unknowns are z_l = diff(z_{l-1}) / width_l for l up to the order k, and v_1 to
#' v_{k+1} = u, where diff'(v_1) = w (y - f) and diff'(v_{l+1}) = width_l v_l. Each row of D then
#' fixes u if it is a knot, and otherwise diff(z_k) = 0.
#' @param y,w Doubles.
#' @param widths A list of doubles, one for each l.
#' @param knots Integer, rows of D.
#' @param dual Doubles, u at those.
#' @noRd
solve_conditions <- function(y, w, widths, knots, dual) {
  n <- length(y)
  k <- length(widths)
  sizes <- n - c(0:k, 1:(k + 1))
  # Numbered point by point, the system is banded. Equation b goes with unknown b.
  numbers <- split(order(order(sequence(sizes))), rep(seq_along(sizes), sizes))
  z <- function(l) numbers[[l + 1]]
  v <- function(l) numbers[[k + 1 + l]]
  entries <- function(i, j, x) list(list(i = i, j = j, x = rep_len(x, length(i))))
  differences <- function(i, j) c(entries(i, j[-1], 1), entries(i, j[-length(j)], -1))
  transposed <- function(i, j) c(entries(i[-1], j, 1), entries(i[-length(i)], j, -1))
  free <- setdiff(seq_len(n - k - 1), knots)
  u <- v(k + 1)
  parts <- c(entries(z(0), z(0), w), transposed(z(0), v(1)), entries(u[knots], u[knots], 1),
             entries(u[free], z(k)[free + 1], 1), entries(u[free], z(k)[free], -1))
  for (l in seq_len(k)) {
    parts <- c(parts, differences(v(l), z(l - 1)), entries(v(l), z(l), -widths[[l]]),
               transposed(z(l), v(l + 1)), entries(z(l), v(l), -widths[[l]]))
  }
  zero <- numeric(sum(sizes))
  right <- Map(function(first, rest) replace(zero, c(z(0), u[knots]), c(first, rest)),
               split_product(w, y), list(dual, 0 * dual))
  found <- refined_solution(parts, right)
  list(f = found[z(0)], jumps = diff(found[z(k)])[knots], u = found[u])
}
