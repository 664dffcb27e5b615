# Remainders recomputed in R, for the two checks of optimality. Nothing here calls the solver.

#' @param K,y As for [find_minimizer()].
#' @param exact Logical.
#' @return A list of `dim`, `names` and `correlate`, which maps vectors x, one after another, to
#'   K'(y - K x).
#' @noRd
new_correlator <- function(K, y, exact) {
  if (inherits(K, "gram_statistics")) {
    products <- split_moments(raw_moments(gram_in_mode(K, exact)))
    cols <- length(products$xty)
    return(list(dim = c(cols, cols), names = K$names, correlate = function(x) {
      rep(products$xty, length(x) / cols) - product(products$xtx, x)
    }))
  }
  problem <- check_problem(K, y, exact)
  design <- problem$design
  cols <- design$dim[2]
  if (design$kind == "operator") {
    correlate <- function(x) {
      join_list(lapply(seq_len(length(x) / cols) - 1, function(i) {
        design$adjoint(problem$y - design$forward(take(x, i * cols + seq_len(cols))))
      }))
    }
  } else {
    check_design_finite(design, "K")
    K <- design_matrix(design, exact)
    correlate <- function(x) transposed_product(K, rep(problem$y, length(x) / cols) - product(K, x))
  }
  list(dim = design$dim, names = design$names, correlate = correlate)
}

#' @param design A design without centring.
#' @param x Numbers, for one vector after another; just one for an operator.
#' @param transposed Logical.
#' @noRd
design_product <- function(design, x, transposed = FALSE) {
  if (design$kind == "operator") return(if (transposed) design$adjoint(x) else design$forward(x))
  if (transposed) transposed_product(design$data, x) else product(design$data, x)
}

#' The l1 norm of each row; for an operator, one typical size
#' @inheritParams design_product
#' @noRd
row_sizes <- function(design) {
  if (design$kind == "operator") return(max(abs(design$forward(sin(seq_len(design$dim[2])^2)))))
  D <- design$data
  Matrix::rowSums(abs(if (is_exact(D)) shape(to_double(D), design$dim[1]) else D))
}

#' @param correlator A list from `new_correlator()`.
#' @param cols Integer, the number of a fit's columns.
#' @noRd
check_width <- function(correlator, cols) {
  if (correlator$dim[2] != cols) {
    fail("`K` has ", counted(correlator$dim[2], "column"), ", but the fit has ", cols, ".")
  }
}

#' K'(y - K x) - ridge x - A' multipliers
#' @param correlator A list from `new_correlator()`.
#' @param terms A list from `new_terms()`.
#' @param x,multipliers Numbers, for one point after another; the latter may be NULL.
#' @noRd
full_remainder <- function(correlator, terms, x, multipliers) {
  remainder <- correlator$correlate(x)
  if (!is.null(terms$ridge)) {
    remainder <- remainder - rep(terms$ridge, length(x) / correlator$dim[2]) * x
  }
  if (is.null(multipliers)) return(remainder)
  remainder - transposed_product(terms$equality$A, multipliers)
}

#' Like `new_correlator()`, for the centred and weighted problem of a `lasso`
#' @param fit A `lasso`.
#' @param x,y As for [lasso()].
#' @noRd
lasso_correlator <- function(fit, x, y) {
  if (inherits(x, "gram_statistics")) {
    if (fit$intercept) x$mean <- 0 * x$mean
    return(new_correlator(x, y, fit$exact))
  }
  data <- check_rows(x, y, kept_data(fit, "`kkt_error()`")[["weights"]], fit$exact)
  check_design_finite(data$x, "K")
  x <- design_matrix(data$x, fit$exact)
  rows <- data$x$dim[1]
  weights <- row_weights(data)
  if (fit$intercept && !fit$exact) {
    # The intercept absorbs any shift, and sums about the means lose no digits to large ones.
    x <- shifted_columns(x, fit$centre[-length(fit$centre)])
    data$y <- data$y - last(fit$centre)
  }
  list(dim = data$x$dim, correlate = function(beta) {
    count <- length(beta) / data$x$dim[2]
    residual <- rep(data$y, count) - product(x, beta)
    level <- column_sums(residual * rep(weights, count), rows) / sum(weights)
    if (fit$intercept) residual <- residual - rep(level, each = rows)
    transposed_product(x, residual * rep(weights, count))
  })
}

#' Columns less their shifts; a sparse column that is mostly zeros is near zero already, and stays
#' @param x A double matrix or a `dgCMatrix`.
#' @param shifts Doubles, one a column. If their number is wrong, nothing is shifted.
#' @noRd
shifted_columns <- function(x, shifts) {
  if (length(shifts) != ncol(x)) return(x)
  if (is.matrix(x)) return(x - rep(shifts, each = nrow(x)))
  full <- which(is_shifted(x))
  x - Matrix::sparseMatrix(rep(seq_len(nrow(x)), length(full)), rep(full, each = nrow(x)),
                           x = rep(shifts[full], each = nrow(x)), dims = dim(x))
}

#' @inheritParams shifted_columns
#' @noRd
is_shifted <- function(x) if (is.matrix(x)) rep(TRUE, ncol(x)) else 2 * diff(x@p) >= nrow(x)
