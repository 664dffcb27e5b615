#' How far a fit is from the optimality conditions
#'
#' Recomputes the remainder \eqn{r = K'(y - Kx)} from the data, at every node and at the midpoint of
#' every segment. At a minimizer, \eqn{r_i = \lambda w_i \mathrm{sign}(x_i)}{r = lambda w sign(x)}
#' where \eqn{x_i} is not zero and \eqn{|r_i| \le \lambda w_i} elsewhere. The fit's ridge, sign
#' limits and equalities are taken into account. A grid is checked at its own lambdas, under its
#' alpha and limits, and by the rule that [lasso()] states for `tol`: the result should be at most
#' `tol`. The scales in that rule are recomputed too.
#'
#' A [trend_filter()] keeps its data, so it needs no `K` or `y`. From its knots alone, the trend and
#' the dual are found anew at each lambda. The result is the most by which the dual passes lambda,
#' relative to lambda, or a fitted value differs, relative to the spread of y. This takes much
#' longer than the fit, and has fewer digits: with very uneven x it may overstate the error.
#'
#' @param fit An `l1path`, an `l1iterate`, a `lasso`, a `trend_filter` or a `cv_trend_filter`.
#' @param K,y The data that were fitted, as for [find_minimizer()]. For a `lasso`, the model matrix
#'   and the response; for the Gaussian family, less any offset.
#' @return One double. For a path it is the worst violation over lambda_max. With penalty weights
#'   the divisor is the largest remainder at the first node, so that their scale does not matter;
#'   with no such node it is the largest entry of \eqn{K'y}. A broken constraint counts relative to
#'   the size of x. An exact fit is checked exactly, and gives 0.
#' @seealso [check_minimizers()] for a proof.
#' @examples
#' K <- as.matrix(mtcars[-1])
#' kkt_error(find_minimizer(K, mtcars$mpg), K, mtcars$mpg)
#' @export
kkt_error <- function(fit, K, y) {
  if (inherits(fit, c("trend_filter", "cv_trend_filter"))) {
    if (!missing(K) || !missing(y)) fail("A trend keeps its data: leave out `K` and `y`.")
    return(trend_kkt_error(fit))
  }
  if (!inherits(fit, c("l1path", "l1iterate", "lasso"))) {
    fail("`fit` must be an l1path, an l1iterate or a lasso, but is ", describe_type(fit), ".")
  }
  stored <- outline(fit)
  if (missing(y)) y <- NULL
  if (inherits(fit, "lasso_grid")) return(grid_kkt_error(fit, K, y))
  if (inherits(fit, "lasso")) return(path_kkt_error(stored, lasso_correlator(fit, K, y)))
  path_kkt_error(stored, new_correlator(K, y, fit$exact))
}

#' @param path An outline.
#' @param correlator A list from `new_correlator()`.
#' @noRd
path_kkt_error <- function(path, correlator) {
  check_width(correlator, path$cols)
  count <- path$count
  batch <- max(2, 2e6 %/% max(correlator$dim))
  errors <- vapply(seq(1, max(count - 1, 1), by = batch - 1), function(first) {
    batch_violations(path, correlator, first:min(count, first + batch - 1))
  }, c(remainder = 0, constraint = 0, first = 0))
  starts_at_top <- path$lambda_max > 0 && path$lambda[1] == path$lambda_max
  scale <- if (starts_at_top) errors["first", 1] else 0
  zero <- to_mode(numeric(path$cols), path$exact)
  if (scale == 0) scale <- max(abs(to_double(correlator$correlate(zero))))
  max(errors["remainder", ] / if (scale > 0) scale else 1, errors["constraint", ])
}

#' @inheritParams path_kkt_error
#' @param nodes Consecutive integers.
#' @noRd
batch_violations <- function(path, correlator, nodes) {
  terms <- path$terms
  x <- node_values(path, nodes, seq_len(path$cols))
  multipliers <- if (!is.null(terms$equality)) flat(path$multipliers[, nodes])
  remainder <- full_remainder(correlator, terms, x, multipliers)
  bound <- rep(terms$penalty_weights, length(nodes)) * rep(path$lambda[nodes], each = path$cols)
  worst <- remainder_violation(terms, x, remainder, bound)
  if (length(nodes) > 1) {
    earlier <- seq_len(path$cols * (length(nodes) - 1))
    midway <- function(values) (values[earlier] + values[earlier + path$cols]) / 2
    worst <- max(worst, remainder_violation(terms, midway(x), midway(remainder), midway(bound)))
  }
  first <- abs(to_double(remainder[seq_len(path$cols)]))
  c(worst, constraint_violation(terms, x), max(0, first[signs(terms$penalty_weights) > 0]))
}

#' @param terms A list from `new_terms()`.
#' @param x,remainder,bound Numbers, for one point after another.
#' @noRd
remainder_violation <- function(terms, x, remainder, bound) {
  sign <- signs(x)
  above <- to_double(remainder - bound)
  below <- to_double(-bound - remainder)
  open <- rep_len(!terms$excluded, length(sign))
  max(0, above[open], below[open & !terms$nonnegative], -above[sign > 0], -below[sign < 0])
}

#' @inheritParams remainder_violation
#' @noRd
constraint_violation <- function(terms, x) {
  rounded <- to_double(x)
  size <- max(abs(rounded), .Machine$double.xmin)
  worst <- max(0, -rounded[terms$nonnegative], abs(rounded[terms$excluded])) / size
  equality <- terms$equality
  if (is.null(equality)) return(worst)
  gap <- to_double(product(equality$A, x) - rep(equality$a, length(x) / ncol(equality$A)))
  A <- shape(abs(to_double(equality$A)), nrow(equality$A))
  row_size <- apply(matrix(product(A, abs(rounded)), nrow(A)), 1, max) + abs(to_double(equality$a))
  max(worst, abs(gap) / pmax(row_size, .Machine$double.xmin))
}
