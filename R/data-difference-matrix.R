#' A matrix of differences
#'
#' Builds the `D` of a penalty on differences, for [find_minimizer()], [lasso()], [cv_lasso()] and
#' [thresholded_landweber()]. See [lasso-differences].
#'
#' @param dim Whole numbers: the length of a chain, the extents of an array whose values are in R's
#'   usual order, or with `edges` the number of vertices.
#' @param order A whole number, the order of the differences. 1 favours constant pieces, 2 straight
#'   ones, and 4 cubic ones. 0 gives the identity.
#' @param edges A matrix or data frame of two columns, with the numbers of two vertices in each row;
#'   or `NULL`.
#' @return A `dgCMatrix` with `prod(dim)` columns. Each row is later minus earlier, as in [diff()];
#'   for an edge, its second vertex minus its first. An array has the differences along its first
#'   axis, then those along its second, and so on.
#' @examples
#' difference_matrix(5)
#' difference_matrix(5, order = 2)
#' difference_matrix(c(2, 3))
#' difference_matrix(3, edges = rbind(c(1, 2), c(2, 3), c(1, 3)))
#'
#' # Few jumps, and few non-zeros.
#' rbind(difference_matrix(4), 0.5 * difference_matrix(4, order = 0))
#' @export
difference_matrix <- function(dim, order = 1, edges = NULL) {
  dim <- vapply(to_double(check_vector(dim, "dim")), check_count, 1, arg = "dim", least = 1)
  if (length(dim) == 0) fail("`dim` is empty.")
  # Past this, doubles cannot hold the binomial coefficients.
  order <- check_count(order, "order", most = 50)
  cols <- prod(dim)
  if (!is.null(edges)) return(edge_differences(dim, order, edges))
  if (all(dim <= order)) {
    fail("`order` is ", order, ", so `dim` needs an extent of at least ", order + 1, ".")
  }
  axes <- if (order == 0) 1 else which(dim > order)
  entries <- (order + 1) * sum(cols / dim[axes] * (dim[axes] - order))
  if (max(cols, entries) > .Machine$integer.max) {
    fail("`dim` is too large: a sparse matrix holds at most 2^31 - 1 columns and non-zeros.")
  }
  check_memory(48 * entries, "The matrix of differences", "Use a smaller `dim`")
  stride <- c(1, cumprod(dim))[axes]
  firsts <- lapply(seq_along(axes), function(k) {
    which((seq_len(cols) - 1) %/% stride[k] %% dim[axes[k]] < dim[axes[k]] - order)
  })
  columns <- unlist(firsts) + outer(rep(stride, lengths(firsts)), 0:order)
  stencil_matrix(columns, choose(order, 0:order) * (-1)^(order:0), cols)
}

#' @inheritParams difference_matrix
#' @noRd
edge_differences <- function(dim, order, edges) {
  if (length(dim) > 1) fail("With `edges`, `dim` must be one number: that of the vertices.")
  if (order != 1) fail("With `edges`, `order` must be 1, but is ", order, ".")
  if (length(base::dim(edges)) != 2 || ncol(edges) != 2) {
    fail("`edges` must be a matrix of two columns, with a row for each edge.")
  }
  edges <- design_matrix(as_design(edges, "edges"), FALSE)
  edges <- as.matrix(edges)
  bad <- which(is.na(edges) | edges < 1 | edges > dim | edges != floor(edges))[1]
  if (!is.na(bad)) {
    fail("`edges` has ", edges[bad], " at ", describe_position(bad, nrow(edges)),
         ", but the vertices are the whole numbers from 1 to ", dim, ".")
  }
  loop <- which(edges[, 1] == edges[, 2])[1]
  if (!is.na(loop)) fail("`edges` joins vertex ", edges[loop], " to itself in row ", loop, ".")
  check_memory(8 * dim, "The matrix of differences", "Use a smaller `dim`")
  stencil_matrix(edges, c(-1, 1), dim)
}

#' A sparse matrix whose rows all hold the same values
#' @param columns A numeric matrix: where each row holds them.
#' @param values Doubles, one for each column of `columns`.
#' @param cols A whole number, the width of the result.
#' @noRd
stencil_matrix <- function(columns, values, cols) {
  rows <- nrow(columns)
  Matrix::sparseMatrix(rep(seq_len(rows), length(values)), as.vector(columns),
                       x = rep(values, each = rows), dims = c(rows, cols))
}
