# A problem is the checked input of a solver.

#' @param design A design.
#' @param y Numbers, one a row; K'y for a design of the kind "gram".
#' @param terms Terms.
#' @param arg Character, the name of the matrix in messages.
#' @param lacks_rows Logical: do the rows only stand in for Gram statistics?
#' @param graph For total variation on a graph, a list from `graph_reduction()`; else NULL.
#' @noRd
new_problem <- function(design, y, terms, arg = "K", lacks_rows = FALSE, graph = NULL) {
  list(design = design, y = y, terms = terms, exact = is_exact(y), arg = arg,
       lacks_rows = lacks_rows, graph = graph)
}

#' The user's data and terms as a problem
#' @param K,y,penalty_weights,D As for [find_minimizer()]; `y` is NULL if it was not given.
#' @param exact Logical.
#' @param ... The further options of `check_terms()`.
#' @noRd
check_problem <- function(K, y, exact, penalty_weights = NULL, ..., D = NULL) {
  is_gram <- inherits(K, "gram_statistics")
  if (is_gram) {
    if (!is.null(y)) fail("`y` must be left out: the statistics in `K` already hold it.")
    rows <- gram_rows(gram_in_mode(K, exact), centred = FALSE)
  } else {
    design <- if (inherits(K, "linear_operator")) {
      operator_design(K, exact)
    } else {
      design_in_mode(as_design(K, "K"), "K", exact)
    }
    rows <- new_rows(design, check_response(y, design$dim[1], "K", exact))
  }
  terms <- check_terms(rows$x$dim[2], rows$x$names, exact, if (is.null(D)) penalty_weights, ...)
  if (!is.null(D)) terms <- with_differences(terms, D, penalty_weights, rows$x$names)
  new_problem(rows$x, rows$y, terms, lacks_rows = is_gram)
}
