# From the solution of a reduction back to x, D x and the dual.

#' How a path's problem is put to the core
#' @param problem A problem.
#' @return A list of the core's `problem`, the `names` of its columns, how many of them are `free`
#'   and do not count as non-zeros, the `extra_bytes` stored for each node, and the functions that
#'   restore a `state` and the core's `result`.
#' @noRd
posed_problem <- function(problem) {
  differences <- differences_of(problem)
  if (is.null(differences)) {
    return(list(problem = problem, names = problem$design$names, free = 0, extra_bytes = 0,
                state = identity, result = identity))
  }
  reduction <- reduce_differences(problem)
  size <- differences$design$dim
  free <- seq_len(reduction$problem$design$dim[2] - size[1])
  list(
    problem = reduction$problem, free = length(free), extra_bytes = sum(c(8, 12) * size),
    names = c(difference_labels(differences, seq_len(size[1])),
              if (is.null(reduction$basis)) column_labels(problem$design$names, free) else
                sprintf("free%d", free)),
    state = function(state) restored_state(state, reduction, differences),
    result = function(result) restored_result(result, reduction, problem)
  )
}

#' @param points A list of the `support` and the `values` of some solutions.
#' @param reduction A list from `new_reduction()`.
#' @param rows Integer, the rows of D.
#' @return A list of the `differences` and the `minimizers`, each in the form of `points`.
#' @noRd
split_points <- function(points, reduction, rows) {
  if (!is.null(reduction$basis)) {
    points <- Map(lapply, points, list(c), list(reduction$basis$dim[2], 1))
  }
  if (!reduction$problem$exact) {
    return(core_split_points(points, rows, reduction$basis, reduction$edges, core_options()))
  }
  part <- function(is_in, shift) {
    at <- lapply(points$support, function(support) which(is_in(support, rows)))
    list(support = Map(function(support, i) support[i] - shift, points$support, at),
         values = Map(take, points$values, at))
  }
  list(differences = part(`<=`, 0L), minimizers = part(`>`, rows))
}

#' @param state A list from the core.
#' @inheritParams split_points
#' @param differences A list from `new_differences()`.
#' @noRd
restored_state <- function(state, reduction, differences) {
  size <- differences$design$dim
  point <- list(support = list(state$support), values = list(take(state$x, state$support)))
  parts <- split_points(point, reduction, size[1])
  state$x <- scatter(parts$minimizers$values[[1]], parts$minimizers$support[[1]], size[2])
  state$support <- parts$differences$support[[1]]
  state$dual <- take(state$remainder, seq_len(size[1]))
  # Where x has terms of its own, a sign limit may hold back some of the remainder.
  held <- if (is.null(reduction$hidden)) take(state$remainder, size[1] + seq_len(size[2])) else 0
  state$remainder <- transposed_product(differences$design$data, state$dual) + held
  state
}

#' @param result The list that the core returns.
#' @inheritParams split_points
#' @param problem The problem that was reduced.
#' @noRd
restored_result <- function(result, reduction, problem) {
  rows <- problem$terms$differences$design$dim[1]
  points <- result[c("support", "values")]
  count <- length(points$support)
  if (is.null(reduction$basis)) {
    is_dual <- rep_len(seq_len(rows + length(problem$terms$equality$a)) <= rows,
                       length(result$multipliers))
    dual <- if (all(is_dual)) result$multipliers else take(result$multipliers, which(is_dual))
    result$multipliers <- take(result$multipliers, which(!is_dual))
  } else {
    dual <- core_remainders(reduction$problem, points, rows, core_options())
    A <- reduction$problem$terms$equality$A
    if (!is.null(A)) {
      dual <- dual - transposed_product(as_compressed(A[, seq_len(rows), drop = FALSE], "D"),
                                        result$multipliers)
    }
    # Where the bound is zero, anything else is rounding.
    own <- problem$terms$differences$terms
    dual[own$penalty_weights == 0 & !own$excluded, ] <- 0
    dual[!own$excluded, result$lambda == 0] <- 0
  }
  parts <- split_points(points, reduction, rows)
  result[c("support", "values")] <- parts$differences
  result$own_fields <- list(minimizers = parts$minimizers, dual = shape(dual, rows),
                            ranks = reduction[c("rank", "hidden")])
  if (!is.null(reduction$basis)) {
    nodes <- unique(round(seq(1, count, length.out = 16)))
    result$doubts <- c(result$doubts, doubt_of_elimination(problem, result$own_fields, nodes))
  } else if (is.null(reduction$hidden) && !problem$exact) {
    result$doubts <- c(result$doubts, doubt_of_level(result$discrepancy[1], sum(problem$y^2)))
  }
  result$advice <- switch(result$stopped_by,
    limit = paste0(one_lambda_advice, "."),
    precision = paste("`min_lambda_ratio` sets an earlier stop. To smooth a series itself,",
                      "`trend_filter()` goes further.")
  )
  result
}

#' Where x has terms of its own, the part of y that the penalty does not see cannot be taken out
#' @param discrepancy,total Doubles: that of the first node, and |y|^2.
#' @return A warning's text, or NULL.
#' @noRd
doubt_of_level <- function(discrepancy, total) {
  share <- sqrt(discrepancy / total)
  if (!isTRUE(share < 1e-7 && share > 4e-15)) return(NULL)
  paste0("All but ", signif(share, 1), " of `y` is fitted by what `D` does not penalize, so the ",
         "path has few digits left. Subtract that part, or use `exact = TRUE`.")
}

#' The solver has checked only its own problem. This checks that K'(y - K x) = D'u.
#' @inheritParams restored_result
#' @param fields A list of the `minimizers` and the `dual`.
#' @param nodes Rising integers from 1.
#' @return A warning's text, or NULL. A path that is plainly wrong is an error.
#' @noRd
doubt_of_elimination <- function(problem, fields, nodes) {
  D <- problem$terms$differences$design$data
  points <- list(support = c(list(integer()), fields$minimizers$support[nodes]),
                 values = c(list(numeric()), fields$minimizers$values[nodes]))
  remainder <- core_remainders(problem, points, ncol(D), core_options())
  error <- max(abs(remainder[, -1] - transposed_product(D, fields$dual[, nodes])))
  # Where the first node fits all but exactly, its remainder is rounding.
  scale <- max(abs(remainder[, 2]), 1e-4 * abs(remainder[, 1]))
  if (error <= 1e-6 * scale || all(fields$dual == 0)) return(NULL)
  text <- paste0("`D` is so ill-conditioned that the optimality conditions hold only to ",
                 signif(error / scale, 1), " of the first remainder. ", ill_conditioned_advice)
  if (error > 0.01 * scale) fail(text) else text
}
