# The degrees of freedom along a path.

#' @param fit A `lasso`.
#' @noRd
path_freedom <- function(fit) {
  stored <- outline(fit)
  terms <- stored$terms
  arriving <- arriving_supports(stored$support)
  if (is.null(terms$ridge) && is.null(terms$equality)) return(lengths(arriving) + fit$intercept)
  A <- if (!is.null(terms$equality)) shape(to_double(terms$equality$A), nrow(terms$equality$A))
  columns <- used_columns(stored)
  gram <- if (!is.null(terms$ridge)) fitted_gram(fit, columns)
  fit$intercept + vapply(arriving, function(support) {
    if (length(support) == 0) return(0)
    # Its columns span the moves that the equalities allow.
    moves <- diag(length(support))
    if (!is.null(A)) {
      constraints <- qr(t(A[, support, drop = FALSE]))
      moves <- qr.Q(constraints,
                    complete = TRUE)[, seq_along(support) > constraints$rank, drop = FALSE]
    }
    if (is.null(gram) || ncol(moves) == 0) return(ncol(moves))
    at <- match(support, columns)
    ridge_freedom(crossprod(moves, gram[at, at] %*% moves), moves, to_double(terms$ridge)[support])
  }, 1)
}

#' The support of the segment that arrives at each node
#' @param supports A list of integers, one a node.
#' @noRd
arriving_supports <- function(supports) {
  Map(union, supports, supports[pmax(seq_along(supports) - 1, 1)])
}

#' The trace of the hat matrix
#' @param explained K'K in the basis `moves`.
#' @param moves A matrix whose columns span the coefficients that are allowed.
#' @param ridge Doubles, one for each of its rows.
#' @noRd
ridge_freedom <- function(explained, moves, ridge) {
  sum(diag(solve(explained + crossprod(moves, ridge * moves), explained, tol = 0)))
}

#' K'K of the solver's problem on some columns, in doubles
#' @param fit A `lasso`.
#' @param columns Integer positions.
#' @param purpose Character, the subject of an error.
#' @noRd
fitted_gram <- function(fit, columns, purpose = "With a ridge, counting the degrees of freedom") {
  gram <- kept_data(fit, purpose)
  if (!inherits(gram, "gram_statistics")) {
    gram <- gram_statistics(design_matrix(gram$x, FALSE, columns), gram$y, gram$weights,
                            exact = FALSE)
    columns <- seq_along(columns)
  }
  moments <- to_double(if (fit$intercept) gram$moments else raw_moments(gram))
  shape(moments, ncol(gram) + 1)[columns, columns, drop = FALSE]
}
