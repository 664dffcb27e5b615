#' How far a fit is from the optimality conditions
#'
#' Recomputes the remainder \eqn{r = K'(y - Kx)} from the data, at every node and at the midpoint of
#' every segment. At a minimizer, \eqn{r_i = \lambda w_i \mathrm{sign}(x_i)}{r = lambda w sign(x)}
#' where \eqn{x_i} is not zero and \eqn{|r_i| \le \lambda w_i} elsewhere. The fit's ridge, sign
#' limits and equalities are taken into account. A grid is checked at its own lambdas, under its
#' alpha and limits, and by the rule that [lasso()] states for `tol`: the result should be at most
#' `tol`. The scales in that rule are recomputed too.
#'
#' With `D`, the conditions are \eqn{r = D'u} for the fit's `dual` u, and those above for u and
#' \eqn{Dx} in place of r and x. Each is relative to its largest term at the first node.
#'
#' A [trend_filter()] keeps its data, so it needs no `K` or `y`. From its knots alone, the trend and
#' the dual are found anew at each lambda. The result is the most by which the dual passes lambda,
#' relative to lambda, or a fitted value differs, relative to the spread of y. This takes much
#' longer than the fit: seconds for each lambda on 100,000 points.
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
  is_regression <- inherits(fit, "lasso")
  correlator <- if (is_regression) lasso_correlator(fit, K, y) else new_correlator(K, y, fit$exact)
  error <- path_kkt_error(stored, correlator)
  if (is.null(differences_of(stored))) return(error)
  max(error, dual_kkt_error(stored, correlator, fit[["step"]]))
}

#' @param path An outline.
#' @param correlator A list from `new_correlator()`.
#' @noRd
path_kkt_error <- function(path, correlator) {
  check_width(correlator, path$cols)
  errors <- vapply(node_batches(path$count, max(correlator$dim)), function(nodes) {
    batch_violations(path, correlator, nodes)
  }, c(remainder = 0, constraint = 0, first = 0))
  scale <- if (starts_at_top(path)) errors["first", 1] else 0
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
  first <- abs(to_double(remainder[seq_len(path$cols)]))
  differences <- differences_of(path)
  if (is.null(differences)) {
    first <- first[signs(terms$penalty_weights) > 0]
  } else {
    remainder <- remainder - design_product(differences$design, flat(path$dual[, nodes]), TRUE)
  }
  c(segment_violation(terms, x, remainder, path$lambda[nodes]), constraint_violation(terms, x),
    max(0, first))
}

#' @inheritParams path_kkt_error
#' @noRd
starts_at_top <- function(path) path$lambda_max > 0 && path$lambda[1] == path$lambda_max

#' Runs of nodes that are small enough to check at once. Each starts where the last one ended.
#' @param count,size Integers: the nodes, and the numbers for each.
#' @noRd
node_batches <- function(count, size) {
  batch <- max(2, 2e6 %/% size)
  lapply(seq(1, max(count - 1, 1), by = batch - 1), function(first) {
    first:min(count, first + batch - 1)
  })
}

#' How far the dual is from its bounds, and D x from the differences that the fit holds
#' @inheritParams path_kkt_error
#' @param step A double, that of an iteration, or NULL. Its x may only tend to zero.
#' @noRd
dual_kkt_error <- function(path, correlator, step) {
  D <- path$terms$differences$design
  terms <- path$terms$differences$terms
  rows <- D$dim[1]
  size <- row_sizes(D)
  at_zero <- max(abs(to_double(correlator$correlate(to_mode(numeric(path$cols), path$exact)))))
  scale <- if (starts_at_top(path)) max(abs(to_double(path$dual[, 1]))) else at_zero / max(size)
  least <- if (is.null(step)) 0 else step * at_zero
  max(vapply(node_batches(path$count, max(D$dim)), function(nodes) {
    x <- node_values(path, nodes, seq_len(path$cols))
    found <- design_product(D, x)
    z <- if (is.null(step)) {
      node_values(path[c("support", "values")], nodes, seq_len(rows))
    } else {
      mask(found, seq_len(rows) %in% path$support[[1]])
    }
    z <- mask(z, rep(!terms$excluded, length(nodes)))
    dual <- segment_violation(terms, z, flat(path$dual[, nodes]), path$lambda[nodes])
    unit <- pmax(size * max(least, abs(to_double(x))), .Machine$double.xmin)
    max(if (scale > 0) dual / scale else dual, abs(to_double(found - z)) / unit)
  }, 1))
}

#' The worst violation at some nodes, and midway between them
#' @inheritParams remainder_violation
#' @param lambda Numbers, one a node.
#' @noRd
segment_violation <- function(terms, x, remainder, lambda) {
  cols <- length(terms$excluded)
  bound <- rep(terms$penalty_weights, length(lambda)) * rep(lambda, each = cols)
  worst <- remainder_violation(terms, x, remainder, bound)
  if (length(lambda) == 1) return(worst)
  earlier <- seq_len(cols * (length(lambda) - 1))
  midway <- function(values) (values[earlier] + values[earlier + cols]) / 2
  max(worst, remainder_violation(terms, midway(x), midway(remainder), midway(bound)))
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
