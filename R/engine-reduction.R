# A path with a penalty on D x, posed as a lasso. Its first columns are z = D x, one for each row of
# D, and the rest are not penalized. Minus the gradient in z is then the dual u.

#' @param problem A problem for the core.
#' @param basis The design of the matrix that takes its solution, and then a 1, to x. NULL if x
#'   ends that solution.
#' @param hidden The number of directions that neither K nor the penalty sees; NULL if not known.
#' @param rank That of D, or NULL.
#' @param edges In doubles, the `difference_edges()` with the `mass` of each vertex: its diagonal
#'   entry of K'K.
#' @noRd
new_reduction <- function(problem, basis = NULL, hidden = NULL, rank = NULL, edges = NULL) {
  list(problem = problem, basis = basis, hidden = hidden, rank = rank, edges = edges)
}

#' @param problem A problem with differences.
#' @noRd
reduce_differences <- function(problem) {
  terms <- problem$terms
  if (terms$differences$design$kind == "operator") {
    fail("`D` must be a matrix for a path. As an operator, it suits `thresholded_landweber()`.")
  }
  if (problem$exact) return(lifted_reduction(problem, exact_lifted_design(problem)))
  design <- problem$design
  if (design$kind != "operator") check_design_finite(design, problem$arg)
  survey <- with_core(core_survey(design, problem$y, core_options()), design, problem$arg)
  check_range(sqrt(survey$squared_norm), problem$arg)
  edges <- c(difference_edges(terms$differences$design$data), list(mass = survey$squared_norm))
  reduction <- if (!is.null(terms$ridge) || !is.null(terms$equality) || any(terms$nonnegative)) {
    lifted_reduction(problem, float_lifted_design(problem, survey))
  } else if (is_graph_problem(problem, edges)) {
    graph_reduction(problem, survey, edges)
  } else {
    eliminated_reduction(problem, survey)
  }
  replace(reduction, "edges", list(edges))
}

#' The terms of z, and of the columns after it
#' @param differences A list from `new_differences()`.
#' @param rest Terms.
#' @param equality As for `new_terms()`.
#' @noRd
reduced_terms <- function(differences, rest, equality = NULL) {
  own <- differences$terms
  new_terms(join(own$penalty_weights, rest$penalty_weights), c(own$excluded, rest$excluded),
            c(own$nonnegative, rest$nonnegative),
            if (!is.null(rest$ridge)) join(0 * own$penalty_weights, rest$ridge), equality)
}

#' x stays, and D x - z = 0 is an equality. That takes any terms of x, in either arithmetic.
#' @inheritParams reduce_differences
#' @param design K with a zero column in front for each row of D.
#' @noRd
lifted_reduction <- function(problem, design) {
  terms <- problem$terms
  rows <- terms$differences$design$dim[1]
  y <- if (design$kind == "gram") join(numeric(rows), problem$y) else problem$y
  new_reduction(new_problem(design, y, lifted_terms(terms), problem$arg))
}

#' @param terms Terms with differences that are stored.
#' @noRd
lifted_terms <- function(terms) {
  D <- terms$differences$design$data
  exact <- is_exact(D)
  rows <- nrow(D)
  own <- terms$equality
  count <- rows + length(own$a)
  on_x <- stacked(if (exact) D else as.matrix(D), own$A)
  A <- shape(join(to_mode(-diag(1, count, rows), exact), flat(on_x)), count)
  reduced_terms(terms$differences, terms,
                list(A = A, a = join(to_mode(numeric(rows), exact), own$a)))
}

#' `rbind()` for either arithmetic
#' @param top,bottom Matrices; the second may be NULL.
#' @noRd
stacked <- function(top, bottom) {
  if (is.null(bottom)) return(top)
  at <- rbind(matrix(seq_along(top), nrow(top)),
              matrix(length(top) + seq_along(bottom), nrow(bottom)))
  shape(take(join(flat(top), flat(bottom)), as.vector(at)), nrow(at))
}

#' @inheritParams reduce_differences
#' @noRd
exact_lifted_design <- function(problem) {
  design <- problem$design
  size <- problem$terms$differences$design$dim
  check_path_memory(72 * (design$dim[1] + 2 * size[1]) * sum(size))
  K <- if (design$kind == "operator") {
    unit <- function(j) scatter(to_mode(1, TRUE), j, size[2])
    shape(join_list(lapply(seq_len(size[2]), function(j) design$forward(unit(j)))), design$dim[1])
  } else {
    design_matrix(design, TRUE)
  }
  is_gram <- design$kind == "gram"
  if (is_gram) K <- stacked(shape(to_mode(numeric(prod(size)), TRUE), size[1]), K)
  rows <- nrow(K)
  new_design(if (is_gram) "gram" else "dense", shape(join(numeric(rows * size[1]), flat(K)), rows),
             c(rows, sum(size)), NULL, total = design$total)
}

#' @inheritParams reduce_differences
#' @param survey A list of K'y and the squared norms of the columns.
#' @noRd
float_lifted_design <- function(problem, survey) {
  size <- problem$terms$differences$design$dim
  check_path_memory(8 * (problem$design$dim[1] + size[2] + 3 * size[1]) * sum(size))
  basis <- cbind(matrix(0, size[2], size[1]), diag(size[2]))
  new_design("dense", transformed_columns(problem, survey, basis, FALSE))
}

#' K times a basis, with zeros for the columns that cancel. The solver judges each column on its own
#' scale, and would take their rounding for data.
#' @inheritParams float_lifted_design
#' @param basis A double matrix.
#' @param is_free Logical, one for each of its columns or one for all: is it without a penalty?
#' @noRd
transformed_columns <- function(problem, survey, basis, is_free) {
  design <- problem$design
  basis[problem$terms$differences$ignored, ] <- 0
  K <- with_core(core_times(design, basis, core_options()), design, problem$arg)
  weight <- if (is.null(design$root_weight)) design$dim[1] else sum(design$root_weight^2)
  uncentred <- survey$squared_norm + if (is.null(design$centre)) 0 else weight * design$centre^2
  terms_size <- function(squares) sqrt(colSums(basis^2 * squares))
  # Nothing holds a free column back, so it must stand clear of any rounding in the data too.
  noise <- pmax(16 * .Machine$double.eps * terms_size(uncentred),
                1e-10 * is_free * terms_size(survey$squared_norm))
  K[, sqrt(colSums(K^2)) < noise] <- 0
  K
}

#' x is eliminated: see differences/elimination.h. Each row of D that depends on others leaves an
#' equality.
#' @inheritParams float_lifted_design
#' @noRd
eliminated_reduction <- function(problem, survey) {
  differences <- problem$terms$differences
  D <- differences$design$data
  rows <- nrow(D)
  cols <- ncol(D)
  check_path_memory(8 * max(rows, cols) * (problem$design$dim[1] + 3 * max(rows, cols)))
  is_unpenalized <- differences$terms$penalty_weights == 0 & !differences$terms$excluded
  # Short rows make the sparsest basis. With the unpenalized ones last, their columns and the free
  # ones span all that the penalty does not see.
  order <- order(tabulate(D@i + 1L, rows))
  found <- eliminate(D, split(order, is_unpenalized[order]), sqrt(survey$squared_norm))
  is_kept <- found$coordinate > 0
  free <- setdiff(seq_len(cols), found$coordinate)
  place <- c(which(is_kept), rows + seq_along(free))
  spread <- function(matrix) {
    wide <- matrix(0, nrow(matrix), rows + length(free))
    wide[, place] <- matrix[, c(found$coordinate[is_kept], free)]
    wide
  }
  basis <- spread(found$basis)
  A <- spread(found$dependent)
  A[cbind(seq_len(nrow(A)), which(!is_kept))] <- -1
  terms <- reduced_terms(differences, new_terms(numeric(length(free)), logical(length(free))),
                         if (nrow(A) > 0) list(A = A, a = numeric(nrow(A))))
  unpenalized <- intersect(place, c(which(is_unpenalized), rows + seq_along(free)))
  K <- transformed_columns(problem, survey, basis, seq_len(ncol(basis)) %in% unpenalized)
  moved <- less_free_columns(K, problem$y, basis, rows + seq_along(free))
  new_reduction(
    new_problem(new_design("dense", moved$K), moved$y, terms, problem$arg),
    new_design("dense", moved$basis), rank = sum(is_kept),
    hidden = length(unpenalized) - qr(K[, unpenalized, drop = FALSE], tol = 4e-9)$rank
  )
}

#' Takes what the free columns fit from the others and from y, so that fewer terms of K x cancel
#' @param K,basis Double matrices.
#' @param y Doubles.
#' @param free Integer positions.
#' @return A list of the new `K` and `y`, and the `basis` with a last column for the fit of y.
#' @noRd
less_free_columns <- function(K, y, basis, free) {
  both <- cbind(K, y, deparse.level = 0)
  shift <- matrix(0, length(free), ncol(both))
  factor <- qr(K[, free, drop = FALSE], tol = 1e-4)
  if (factor$rank > 0) {
    # The solver would take the rounding in a small rest for data. So a column that they nearly span
    # stays, and so does y unless its rest is too small for the solver to see beside it.
    rest <- sqrt(colSums(qr.resid(factor, both)^2) / colSums(both^2))
    is_clear <- which(c(rest[-ncol(both)] > 1e-3, last(rest) < 1e-5 & last(rest) > 4e-15))
    shift[, is_clear] <- qr.coef(factor, both[, is_clear, drop = FALSE])
    shift[is.na(shift)] <- 0
  }
  both <- both - K[, free, drop = FALSE] %*% shift
  shift[, ncol(both)] <- -shift[, ncol(both)]
  list(K = both[, -ncol(both), drop = FALSE], y = both[, ncol(both)],
       basis = cbind(basis, 0) - basis[, free, drop = FALSE] %*% shift)
}

#' @param D A `dgCMatrix`.
#' @param turns A list of integers: the rows, in the order of preference.
#' @param norms Doubles, those of the columns of K.
#' @return A list: see `core_eliminate()`.
#' @noRd
eliminate <- function(D, turns = list(seq_len(nrow(D))), norms = rep(1, ncol(D))) {
  unit <- column_units(abs(D))
  found <- with_core(arg = "D", design = NULL, core_eliminate(
    Matrix::t(D) / unit, turns, size_classes(norms / unit), core_options()
  ))
  # Rows that end in different columns are independent, however nearly they fail to be.
  by_row <- Matrix::t(D)
  if (sum(found$coordinate > 0) < length(unique(by_row@i[by_row@p]))) {
    fail("`D` is too ill-conditioned for doubles. ", ill_conditioned_advice)
  }
  replace(found, "basis", list(found$basis / unit))
}

ill_conditioned_advice <- "Use `exact = TRUE`, or for differences along a chain, `trend_filter()`."

#' Divisors of the columns that balance a matrix, once its rows are scaled too (Sinkhorn's method)
#' @param sizes A `dgCMatrix` that is not negative.
#' @noRd
column_units <- function(sizes) {
  inverse <- function(x) ifelse(x > 0, 1 / x, 0)
  ones <- rep(1, ncol(sizes))
  sweep <- function(unit) transposed_product(sizes, inverse(product(sizes, inverse(unit))))
  unit <- if (nrow(sizes) > 0) sweep(ones)
  # The ends of a chain are light too, and are better left alone.
  if (!any(unit > 0 & unit < 1e-3 * max(0, unit))) return(ones)
  for (count in 1:20) unit <- sweep(unit)
  2^round(log2(ifelse(unit > 0, unit, 1)))
}

#' Sizes beside the usual one, rounded to powers of 256 so that only vast differences count
#' @param sizes Doubles; 0 counts as usual.
#' @noRd
size_classes <- function(sizes) {
  usual <- stats::median(sizes[sizes > 0])
  256^round(log(ifelse(sizes > 0, sizes / usual, 1), 256))
}

#' Total variation on a graph with a diagonal K'K has a solver of its own. That one inspects no
#' node, so masses and weights of vastly different sizes are left to the general one.
#' @inheritParams reduce_differences
#' @inheritParams new_reduction
#' @noRd
is_graph_problem <- function(problem, edges) {
  design <- problem$design
  weights <- problem$terms$differences$terms$penalty_weights
  span <- function(x) max(x) / min(x)
  all(length(edges$row) == length(weights), weights > 0, edges$mass > 0, design$centre == 0) &&
    span(edges$mass) * span(weights * edges$size) <= 1e14 &&
    design$kind != "operator" && all(Matrix::rowSums(design$data != 0) <= 1)
}

#' @inheritParams float_lifted_design
#' @inheritParams new_reduction
#' @noRd
graph_reduction <- function(problem, survey, edges) {
  design <- problem$design
  K <- as_compressed(design$data, problem$arg)
  if (!is.null(design$root_weight)) K <- K * design$root_weight
  target <- survey$correlation / edges$mass
  # The penalty does not see a common level, and a large one would cost the sums their digits.
  level <- stats::median(target)
  is_grounded <- edges$ground %in% c(edges$from, edges$to)
  if (is_grounded || abs(level) < 100 * diff(range(target))) level <- 0
  graph <- c(edges, list(target = target - level, level = level,
                         rest = sum((problem$y - product(K, target))^2)))
  differences <- problem$terms$differences
  differences$terms$penalty_weights <- differences$terms$penalty_weights * edges$size
  zeros <- Matrix::sparseMatrix(integer(), integer(), x = 0, dims = c(nrow(K), length(edges$row)))
  new_reduction(new_problem(new_design("sparse", cbind(zeros, K)), problem$y,
                            reduced_terms(differences, problem$terms), problem$arg, graph = graph),
                hidden = 0)
}
