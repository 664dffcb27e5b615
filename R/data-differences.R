# A penalty on D x. The terms of x then have no weights, and hold the record below.

#' @param design The design of D: sparse in doubles, dense if exact, or an operator.
#' @param terms The terms of its rows: their weights, and those that are held at zero.
#' @param names Character row names, or NULL.
#' @param ignored Logical, one a column or one for all: which columns of K are only rounding.
#' @noRd
new_differences <- function(design, terms, names, ignored = FALSE) {
  list(design = design, terms = terms, names = names, ignored = ignored)
}

#' @param x Terms, an outline, a problem or a model.
#' @return Its differences, or NULL.
#' @noRd
differences_of <- function(x) (if (is.null(x[["terms"]])) x else x[["terms"]])[["differences"]]

#' Terms that penalize D x in place of x
#' @param terms Terms.
#' @param D,penalty_weights Any objects.
#' @param names Character, the names of the columns, or NULL.
#' @noRd
with_differences <- function(terms, D, penalty_weights, names) {
  exact <- is_exact(terms$penalty_weights)
  cols <- length(terms$excluded)
  design <- if (inherits(D, "linear_operator")) {
    operator_design(D, exact)
  } else {
    if (is.null(dim(D)) && (is.numeric(D) || is_exact(D))) D <- shape(check_vector(D, "D"), 1)
    as_design(D, "D")
  }
  if (design$dim[2] != cols) {
    fail("`D` has ", counted(design$dim[2], "column"), ", but needs ", cols, ", one for each ",
         "coefficient", if (design$dim[2] == cols + 1) " (and none for an intercept)", ".")
  }
  labels <- row_names(design)
  if (design$kind != "operator") design <- stored_differences(design, names, exact)
  weights <- by_name(penalty_weights, "penalty_weights", 1, labels, NULL, "row of `D`")
  rows <- check_penalty_weights(weights, design$dim[1], exact, counts = "row of `D`")
  terms$penalty_weights <- to_mode(numeric(cols), exact)
  terms$differences <- new_differences(design, rows, labels)
  terms
}

#' @param design The design of D, as it was given.
#' @param names Character, the names of the columns, or NULL.
#' @param exact Logical.
#' @noRd
stored_differences <- function(design, names, exact) {
  design["names"] <- list(with_backticks(design$names, names))
  design <- match_columns(design, "D", design$dim[2], names)
  check_design_finite(design, "D")
  if (exact) {
    check_path_memory(72 * prod(design$dim))
    return(new_design("dense", design_matrix(design, TRUE), design$dim, NULL))
  }
  D <- Matrix::drop0(as_compressed(design_matrix(design, FALSE), "D"))
  check_range(abs(D@x), "D")
  dimnames(D) <- list(NULL, NULL)
  new_design("sparse", D)
}

one_lambda_advice <- "`thresholded_landweber()` finds the minimizer at one lambda in little memory"

#' @param bytes Numeric.
#' @noRd
check_path_memory <- function(bytes) {
  check_memory(bytes, "A path with this `D`", paste0(one_lambda_advice, ". Use that"))
}

#' @param differences A list from `new_differences()`.
#' @param rows Integer positions.
#' @noRd
difference_labels <- function(differences, rows) column_labels(differences$names, rows, "d")

#' The rows of D that compare two components, or hold just one, as the edges of a graph
#' @param D A `dgCMatrix` without stored zeros.
#' @return A list. For each edge, its `row` of D, which is `size` times the component `to` less the
#'   component `from`; either may be the `ground`, a last component that is zero.
#' @noRd
difference_edges <- function(D) {
  by_row <- Matrix::t(D)
  count <- diff(by_row@p)
  first <- by_row@p[-length(by_row@p)] + 1L
  row <- which(count == 1 | count == 2 & by_row@x[first] == -by_row@x[first + 1L])
  first <- first[row]
  ground <- ncol(D) + 1L
  one <- by_row@i[first] + 1L
  other <- replace(by_row@i[first + 1L] + 1L, count[row] == 1, ground)
  rises <- by_row@x[first] > 0
  list(row = row, from = ifelse(rises, other, one), to = ifelse(rises, one, other),
       size = abs(by_row@x[first]), ground = ground)
}
