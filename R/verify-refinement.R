# A banded system whose unknowns differ vastly in size, solved to about 32 digits of its terms. A
# number of that length is a list of two doubles, `high` and `low`, that stands for their sum.

#' Iterative refinement. A first solution shows the size of each equation's terms, by which the
#' pivots are then chosen (Skeel 1979).
#' @param parts A list of entries of the matrix, each a list of `i`, `j` and `x` with no row twice.
#' @param right Long numbers.
#' @return Doubles.
#' @noRd
refined_solution <- function(parts, right) {
  column <- function(name) unlist(lapply(parts, `[[`, name))
  A <- Matrix::sparseMatrix(column("i"), column("j"), x = column("x"))
  x <- list(high = numeric(nrow(A)), low = numeric(nrow(A)))
  sizes <- rep(1, nrow(A))
  for (steps in 2:4) {
    factors <- Matrix::lu(A / sizes, order = FALSE)
    for (step in seq_len(steps)) {
      left <- (long_residual(parts, x, right) / sizes)[factors@p + 1L]
      move <- as.vector(Matrix::solve(factors@U, Matrix::solve(factors@L, left)))
      x <- split_sum(x$high, x$low + move)
    }
    sizes <- as.vector(abs(A) %*% (abs(x$high) + 1e-30))
    if (all(abs(move) <= 1e-12 * abs(x$high) + 1e-30)) break
  }
  x$high
}

#' @inheritParams refined_solution
#' @param x Long numbers.
#' @noRd
long_residual <- function(parts, x, right) {
  for (part in parts) {
    term <- split_product(-part$x, x$high[part$j])
    sum <- split_sum(right$high[part$i], term$high)
    right$high[part$i] <- sum$high
    right$low[part$i] <- right$low[part$i] + (sum$low + term$low - part$x * x$low[part$j])
  }
  right$high + right$low
}

#' The exact sum, as long numbers
#' @param a,b Doubles.
#' @noRd
split_sum <- function(a, b) {
  high <- a + b
  from_b <- high - a
  list(high = high, low = (a - (high - from_b)) + (b - from_b))
}

#' The exact product, from halves of 26 bits
#' @inheritParams split_sum
#' @noRd
split_product <- function(a, b) {
  upper <- function(x) (2^27 + 1) * x - ((2^27 + 1) * x - x)
  high <- a * b
  p <- upper(a)
  q <- upper(b)
  list(high = high, low = ((p * q - high) + p * (b - q) + (a - p) * q) + (a - p) * (b - q))
}
