# The minimizers of a grid at lambdas that it does not hold.

#' @param fit A `lasso_grid`.
#' @param lambda Doubles, in any order.
#' @return Solutions, one for each lambda.
#' @noRd
solutions_at <- function(fit, lambda) {
  known <- fit$solutions
  # From the first lambda of a lasso or an elastic net upwards, nothing changes.
  is_flat <- fit$alpha >= 0.001 && known$lambda[1] >= known$lambda_max
  if (is_flat) lambda <- pmin(lambda, known$lambda[1])
  wanted <- sort(setdiff(lambda, known$lambda), decreasing = TRUE)
  if (length(wanted) > 0) {
    more <- if (is.null(fit$data)) solutions_between(known, wanted) else
      tryCatch(solve_more(fit, wanted), l1path_pass_error = function(e) {
        solutions_between(known, wanted, conditionMessage(e))
      })
    known <- join_solutions(known, more)
  }
  pick_solutions(known, match(lambda, known$lambda))
}

#' Lambdas that lie close together share one run, which starts from the nearest stored point
#' @inheritParams solutions_at
#' @param lambda Falling doubles.
#' @noRd
solve_more <- function(fit, lambda) {
  stored <- fit$solutions
  problem <- grid_problem(fit, fit$centre, fit$penalty)
  place <- linear_place(stored$lambda, lambda)
  nearest <- pmin(place$node + (place$share > 0.5), length(stored$lambda))
  # Passes over chunks serve all lambdas alike, each from its own best start.
  if (is_chunked(fit$data)) {
    return(solve_fully(problem, lambda, fit$tol, pick_solutions(stored, unique(nearest))))
  }
  runs <- split(seq_along(lambda), cumsum(c(TRUE, diff(nearest) > 10)))
  Reduce(join_solutions, lapply(runs, function(run) {
    solve_fully(problem, lambda[run], fit$tol, pick_solutions(stored, nearest[run[1]]))
  }))
}

#' `solve_grid()` where a part of the answer is of no use
#' @inheritParams solve_grid
#' @param lambda,tol Doubles.
#' @noRd
solve_fully <- function(problem, lambda, tol, start = NULL) {
  result <- solve_grid(problem, new_grid(lambda, tol = tol), start = start)
  if (result$stopped_by != "end") fail("The fit was stopped before it reached every `lambda`.")
  result$solutions
}

#' @param known Solutions.
#' @param lambda Doubles.
#' @param cause Character, why the fit's chunks could not be read; NULL if it kept no data.
#' @noRd
solutions_between <- function(known, lambda, cause = NULL) {
  outside <- lambda > known$lambda[1] * (1 + 1e-12) | lambda < last(known$lambda) * (1 - 1e-12)
  if (any(outside)) {
    fail("`lambda` = ", show_numbers(lambda[outside][1]), " is outside the grid, and solving ",
         "there needs the data",
         if (is.null(cause)) ": fit again with `keep_data = TRUE`." else paste(".", cause))
  }
  warn_of_interpolation(cause)
  place <- linear_place(known$lambda, lambda)
  above <- pick_solutions(known, place$node)
  below <- pick_solutions(known, pmin(place$node + 1L, length(known$lambda)))
  blend <- function(a, b, share) a + share * (b - a)
  between <- above
  between$lambda <- lambda
  between$deviance <- blend(above$deviance, below$deviance, place$share)
  between$intercepts <- blend(above$intercepts, below$intercepts,
                              place$share[col(above$intercepts)])
  for (i in seq_along(lambda)) {
    support <- sort(union(above$support[[i]], below$support[[i]]))
    between$support[[i]] <- support
    between$values[[i]] <- blend(node_values(above, i, support), node_values(below, i, support),
                                 place$share[i])
  }
  between
}

#' @inheritParams solutions_between
#' @noRd
warn_of_interpolation <- function(cause = NULL) {
  warn("Without the data, a `lambda` between the points of the grid is interpolated, not solved. ",
       if (is.null(cause)) "Fit again with `keep_data = TRUE`, or at that lambda." else cause)
}

#' The lambdas at which a grid first reaches some l1 norms or discrepancies
#' @param fit A `lasso_grid`.
#' @param targets Doubles.
#' @param by Character: "l1_norm" or "discrepancy".
#' @param arg Character, the argument that gave the targets.
#' @noRd
lambdas_reaching <- function(fit, targets, by, arg) {
  direction <- if (by == "l1_norm") -1 else 1
  knots <- direction * fit[[by]]
  targets <- direction * targets
  starts_at_top <- fit$lambda[1] >= fit$solutions$lambda_max
  is_past <- targets < min(knots) & last(fit$lambda) > 0
  outside <- which(is_past | targets > knots[1] & !starts_at_top)
  if (length(outside) > 0) {
    fail("`", arg, "` at position ", outside[1], " is outside the grid. Fit a longer one.")
  }
  place <- linear_place(knots, targets)
  vapply(seq_along(targets), function(i) {
    ends <- pmin(place$node[i] + 1:0, length(knots))
    excess <- knots[ends] - targets[i]
    if (is.null(fit$data) || prod(sign(excess)) >= 0) {
      return(sum(fit$lambda[ends] * c(place$share[i], 1 - place$share[i])))
    }
    stats::uniroot(function(lambda) {
      found <- solutions_at(fit, lambda)
      direction * (if (direction < 0) solution_norms(found, fit$penalty) else found$deviance) -
        targets[i]
    }, fit$lambda[ends], f.lower = excess[1], f.upper = excess[2],
    tol = fit$tol * fit$lambda[ends[2]] / 100)$root
  }, 1)
}
