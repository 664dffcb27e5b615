# How a grid answers the questions of fit-interface.R: by solving.

# nolint start: object_name_linter.

#' @export
outline.lasso_grid <- function(fit) {
  solutions <- fit$solutions
  new_outline(c(fit$columns, list(exact = FALSE, problem_terms = fit$penalty$terms)), fit$lambda,
              fit$l1_norm, fit$discrepancy, solutions$support, solutions$values,
              solutions$lambda_max, is_continuous = FALSE,
              can_solve = !is.null(fit$data) && !is_chunked(fit$data),
              start = pick_solutions(solutions, length(fit$lambda)), noun = "grid",
              point_noun = "Point of the grid", first_number = 1)
}

#' @export
points_at.lasso_grid <- function(fit, at = NULL, by = "lambda") {
  if (is.null(at)) return(solution_points(fit, fit$solutions, at = fit$lambda, is_stored = TRUE))
  lambda <- if (by == "lambda") {
    check_lambdas(fit, at)
  } else if (by == "fraction") {
    lambdas_reaching(fit, norm_for_fraction(fit, at), "l1_norm", by)
  } else {
    lambdas_reaching(fit, check_targets(at, by, fit[[by]], FALSE), by, by)
  }
  solution_points(fit, solutions_at(fit, lambda), at = at, by = by)
}

#' @export
held_out_errors.lasso_grid <- function(fit, test, measure) {
  # The core sums squared errors from the non-zeros alone, where points would fill in the zeros.
  is_squared_error <- identical(measure$total, squared_errors)
  error <- if (is_squared_error && !inherits(test, "gram_statistics")) {
    node_errors(outline(fit), test, fit$centre)$error
  } else {
    measure$total(test, points_at(fit))
  }
  if (measure$is_difference) error <- error - fit$discrepancy
  list(error = measure$sign * error, bend = numeric(length(error)))
}

#' A refit starts from the one before, unless its answer could depend on the start: where its
#' columns are dependent, or no finite fit is best
#' @export
#' @noRd
refits_on.lasso_grid <- function(fit, supports, columns, is_unique) {
  problem <- grid_problem(fit, fit$centre, penalty = NULL)
  released <- penalty_of(fit$penalty)$released
  is_settled <- function(refit) !is.null(refit) && !refit$unbounded && isTRUE(refit$kkt <= fit$tol)
  refits <- vector("list", length(supports))
  before <- NULL
  for (i in seq_along(supports)) {
    solve <- function(start) solve_fully(c(problem, released(supports[[i]])), 0, fit$tol, start)
    # A start also sets the scale of `tol`, which a refit with no penalized column does not know.
    refit <- if (is_unique[i] && is_settled(before) && before$lambda_max > 0) {
      holding_warnings(solve(within_columns(before, supports[[i]], fit$columns$cols)))$value
    }
    before <- if (is_settled(refit)) refit else solve(NULL)
    refits[[i]] <- solution_points(fit, before, columns = columns)
  }
  refits
}

#' @export
lambdas_to_draw.lasso_grid <- function(fit, knots, is_log, jumps = FALSE) {
  if (is_log && knots[1] == 0) fail("The only lambda is 0, which a log axis cannot show.")
  unique(knots[knots > 0 | !is_log])
}

#' @export
spaced_lambdas.lasso_grid <- function(fit, knots) knots

#' @export
lambdas_to_list.lasso_grid <- function(fit, chosen) fit$lambda

#' @export
node_lambdas.lasso_grid <- function(fit) numeric()

#' @export
unseen_stretch.lasso_grid <- function(fit, point) fit$lambda[point + 0:1]

#' @export
lambda_arriving.lasso_grid <- function(fit, lambda) lambda

#' Half as many as the grid was asked to have, at its spacing
#' @export
#' @noRd
further_lambdas.lasso_grid <- function(fit) {
  spacing <- fit$spacing
  if (is.null(spacing) || !fit$stopped_by %in% c("end", "saturated")) return(numeric())
  lambda <- last(fit$lambda) * spacing$step^seq_len(spacing$count)
  lambda[lambda >= spacing$lowest * (1 - 1e-9)]
}

#' @export
extended_fit.lasso_grid <- function(fit, run = new_run()) {
  more <- solve_grid(grid_problem(fit, fit$centre, fit$penalty),
                     new_grid(further_lambdas(fit), tol = fit$tol), fit$stops, run,
                     outline(fit)$start)
  fit <- with_solutions(fit, join_solutions(fit$solutions, more$solutions), more$stopped_by)
  if (!is.null(fit$call)) fit$call$lambda <- fit$lambda
  fit
}

#' @export
degrees_of_freedom.lasso_grid <- function(fit) {
  penalty <- penalty_of(fit$penalty)
  solutions <- fit$solutions
  if (penalty$is_curved) {
    kept_data(fit, "With groups or a quadratic penalty, counting the degrees of freedom")
    problem <- grid_problem(fit, fit$centre, fit$penalty)
    traces <- with_core(core_freedom(problem, solutions, core_options()), problem$design, "x")
    return(traces + (fit$intercept && !problem$intercept) * problem$predictors)
  }
  # Adding one number to a coefficient of every class changes nothing.
  ignores_shift <- family_of(fit)$ignores_class_shift
  classes <- nrow(solutions$intercepts)
  count <- function(support, values) {
    columns <- (support[penalty$is_active(support, values)] - 1L) %% fit$columns$cols + 1L
    active <- c(columns, if (fit$intercept) integer(classes))
    length(active) - if (ignores_shift) sum(table(active) == classes) else 0L
  }
  unlist(Map(count, solutions$support, solutions$values))
}

# nolint end

#' @param solutions Solutions with one point.
#' @param columns Integer positions, outside which it is set to zero.
#' @param cols Integer, the number of all columns.
#' @noRd
within_columns <- function(solutions, columns, cols) {
  is_kept <- ((solutions$support[[1]] - 1L) %% cols + 1L) %in% columns
  solutions$support[[1]] <- solutions$support[[1]][is_kept]
  solutions$values[[1]] <- solutions$values[[1]][is_kept]
  solutions
}

#' @param fit A `lasso_grid`.
#' @param solutions Solutions.
#' @param columns Rising integers that cover their supports, or NULL for just those.
#' @param ... For `new_points()`.
#' @noRd
solution_points <- function(fit, solutions, columns = NULL, ...) {
  count <- nrow(solutions$intercepts)
  cols <- fit$columns$cols
  if (is.null(columns)) {
    columns <- sort(unique((used_columns(solutions) - 1L) %% cols + 1L))
  }
  unknowns <- columns + rep((seq_len(count) - 1L) * cols, each = length(columns))
  values <- node_values(solutions, seq_along(solutions$lambda), unknowns)
  intercept <- solutions$intercepts + intercepts(fit$centre, new_points(columns, values))
  if (!is.null(fit[["response_means"]])) intercept <- intercept + fit$response_means
  # Of the classes' intercepts only the differences count. The core's sum to zero for the centred
  # columns, but each class has now had its own shift.
  family <- family_of(fit)
  if (family$ignores_class_shift) intercept <- intercept - rep(colMeans(intercept), each = count)
  new_points(columns, values, if (family$has_intercept) as.vector(intercept),
             solution_norms(solutions, fit$penalty), solutions$deviance,
             if (count > 1) fit$classes, ...)
}
