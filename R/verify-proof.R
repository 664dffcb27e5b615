#' Prove a path in exact arithmetic
#'
#' Decides whether every point on the straight lines between the given nodes is a minimizer. It
#' shares no code with the solver.
#'
#' The remainder and its bounds are linear along a segment. So a segment is optimal throughout
#' exactly if the bounds hold at both ends, and each component that is non-zero inside it keeps
#' one sign and has its remainder on the bound of that sign at both ends.
#'
#' @param K,y The data, as for [find_minimizer()].
#' @param nodes A matrix with one node in each column, such as `coef(fit)`.
#' @param lambda A vector that falls strictly, one value a node.
#' @param penalty_weights,nonnegative,ridge,equality,D As for [find_minimizer()].
#' @param verbose 0, or 1 to print the reason for the answer.
#' @param ... Must be empty.
#' @param multipliers Under equalities, a matrix with one column a node, such as `fit$multipliers`.
#'   With `NULL`, the check decides whether any exist.
#' @param dual With `D`, such a matrix as `fit$dual`, or `NULL` likewise. Giving it is quicker.
#' @return `TRUE` or `FALSE`. `NA` if the sizes do not match, lambda does not fall, or the input is
#'   inexact. Exact input is `bigq`, `bigz` or R integers; beside exact `nodes` and `lambda`, the
#'   other arguments may also be doubles that are whole numbers.
#' @seealso [kkt_error()] for doubles.
#' @examples
#' K <- as_exact(rbind(c(1, 2), c(0, 1)))
#' y <- as_exact(c(1, -1))
#' fit <- find_minimizer(K, y)
#' check_minimizers(K, y, coef(fit), fit$lambda)
#' check_minimizers(K, y, coef(fit)[, -2], fit$lambda[-2], verbose = 1)
#' @export
check_minimizers <- function(K, y, nodes, lambda, penalty_weights = NULL, verbose = 0, ...,
                             nonnegative = FALSE, ridge = 0, equality = NULL, multipliers = NULL,
                             D = NULL, dual = NULL) {
  check_dots(...)
  if (missing(y)) y <- NULL
  answer <- function(verdict, ...) {
    if (verbose > 0) cat(..., "\n", sep = "")
    verdict
  }
  verbose <- check_count(verbose, "verbose")
  design <- as_design(nodes, "nodes")
  check_design_finite(design, "nodes")
  knots <- check_vector(lambda, "lambda")
  check_nonnegative(knots, "lambda")
  if (!sizes_match(K, y, design$dim, knots, penalty_weights, D)) {
    return(answer(NA, "The sizes do not match."))
  }
  correlator <- new_correlator(K, y, exact = TRUE)
  terms <- check_terms(design$dim[1], correlator$names, TRUE, if (is.null(D)) penalty_weights,
                       nonnegative, ridge, equality)
  if (!is.null(D)) terms <- with_differences(terms, D, penalty_weights, correlator$names)
  if (!is_rational(list(nodes, lambda), FALSE) ||
        !is_rational(list(K, y, penalty_weights, ridge, equality, multipliers, D, dual), TRUE)) {
    return(answer(NA, "The input is not exact: see `as_exact()`."))
  }
  if (any(diff(sort_key(knots)) >= 0)) return(answer(NA, "Lambda does not fall strictly."))
  given <- list(dual = dual, multipliers = multipliers)
  rows <- c(sum(terms$differences$design$dim[1]), length(terms$equality$a))
  given <- Map(exact_columns, given, names(given), rows, length(knots))
  if (any(vapply(given, isFALSE, NA))) return(answer(NA, "The sizes do not match."))
  x <- design_matrix(design, TRUE)
  knots <- to_mode(knots, TRUE)
  fault <- if (is.null(D)) {
    find_fault(correlator, terms, flat(x), knots, flat(given$multipliers))
  } else {
    find_difference_fault(correlator, terms, x, knots, given)
  }
  if (is.null(fault)) answer(TRUE, "Every segment is optimal.") else answer(FALSE, fault)
}

#' @param x Any object.
#' @param arg Character.
#' @param rows,count Integers.
#' @return A bigq matrix of that size; NULL for NULL, and FALSE if it has another size.
#' @noRd
exact_columns <- function(x, arg, rows, count) {
  if (is.null(x)) return(NULL)
  check_type(x, arg)
  if (length(x) != rows * count) FALSE else if (rows > 0) shape(to_mode(x, TRUE), rows)
}

#' The same proof for the unknowns (z, x), under the equality D x - z = 0
#' @inheritParams find_fault
#' @param x A bigq matrix, one column a node.
#' @param given A list of the bigq matrices `dual` and `multipliers`; either may be NULL.
#' @noRd
find_difference_fault <- function(correlator, terms, x, lambda, given) {
  D <- terms$differences$design
  if (D$kind == "operator") fail("`D` must be a matrix for a proof.")
  z <- shape(product(D$data, flat(x)), D$dim[1])
  remainder <- stacked(0 * z, shape(correlator$correlate(flat(x)), D$dim[2]))
  is_given <- !is.null(given$dual) && (is.null(terms$equality) || !is.null(given$multipliers))
  find_fault(
    list(dim = c(NA, sum(D$dim)), correlate = function(x) flat(remainder)), lifted_terms(terms),
    flat(stacked(z, x)), lambda, if (is_given) flat(stacked(given$dual, given$multipliers)),
    c(paste("row", seq_len(D$dim[1]), "of D x"), paste("component", seq_len(D$dim[2])))
  )
}

#' @param x Any object, or a list of them.
#' @param whole_doubles Logical: do doubles without a fraction count?
#' @noRd
is_rational <- function(x, whole_doubles) {
  if (inherits(x, "gram_statistics")) return(x$exact)
  if (inherits(x, "linear_operator")) return(TRUE)
  if (is.list(x)) return(all(vapply(x, is_rational, NA, whole_doubles)))
  if (inherits(x, "Matrix")) x <- as_compressed(x, "K")@x
  !is.double(x) || (whole_doubles && all(x == round(x) & (abs(x) <= 2^53 | x == Inf)))
}

#' @inheritParams check_minimizers
#' @param node_dim Two integers.
#' @noRd
sizes_match <- function(K, y, node_dim, lambda, penalty_weights, D) {
  is_gram <- inherits(K, "gram_statistics")
  size <- if (is_gram || inherits(K, "linear_operator")) dim(K) else as_design(K, "K")$dim
  has_length <- function(x, arg, count) {
    is.null(x) || length(check_vector(x, arg, allow_inf = TRUE)) == count
  }
  weights <- if (is.null(D)) size[2] else if (is.null(dim(D))) 1 else nrow(D)
  all(node_dim == c(size[2], length(lambda))) && (is_gram || has_length(y, "y", size[1])) &&
    (!is.null(names(penalty_weights)) || has_length(penalty_weights, "penalty_weights", weights))
}

#' @param correlator,terms Lists.
#' @param x,lambda,multipliers bigq vectors; the last may be NULL.
#' @param labels Character, what each unknown is called.
#' @return Character, the first thing that is wrong, or NULL.
#' @noRd
find_fault <- function(correlator, terms, x, lambda, multipliers,
                       labels = paste("component", seq_len(correlator$dim[2]))) {
  cols <- correlator$dim[2]
  count <- length(lambda)
  sign <- matrix(signs(x), cols)
  at <- function(wrong, what) {
    first <- which(wrong, arr.ind = TRUE)[1, ]
    sprintf("At node %d, %s %s.", first[2] - 1L, labels[first[1]], what)
  }
  forbidden <- (sign != 0 & terms$excluded) | (sign < 0 & terms$nonnegative)
  if (any(forbidden)) return(at(forbidden, "has a value that is not allowed"))
  equality <- terms$equality
  if (!is.null(equality) && any(product(equality$A, x) != rep(equality$a, count))) {
    return("A node does not satisfy the equalities.")
  }
  # A node answers for itself and for the inside of both its segments.
  nearby <- function(holds) {
    holds | holds[, pmax(seq_len(count) - 1, 1)] | holds[, pmin(seq_len(count) + 1, count)]
  }
  on_upper <- nearby(sign > 0)
  on_lower <- nearby(sign < 0)
  remainder <- full_remainder(correlator, terms, x, multipliers)
  bound <- rep(terms$penalty_weights, count) * rep(lambda, each = cols)
  # Each condition reads direction * remainder <= limit, where it applies.
  conditions <- list(
    list(direction = 1, limit = bound, applies = matrix(!terms$excluded, cols, count)),
    list(direction = -1, limit = bound,
         applies = matrix(!terms$excluded & !terms$nonnegative, cols, count)),
    list(direction = -1, limit = -bound, applies = on_upper),
    list(direction = 1, limit = -bound, applies = on_lower)
  )
  slack <- lapply(conditions, function(rule) rule$limit - rule$direction * remainder)
  if (!is.null(equality) && is.null(multipliers)) {
    return(find_node_without_multipliers(equality$A, conditions, slack))
  }
  wrong <- Reduce(`|`, Map(function(rule, room) rule$applies & signs(room) < 0, conditions, slack))
  if (any(wrong)) at(wrong, "breaks the optimality conditions, there or on a segment beside it")
}
