# A regression as a path.

#' @param model A model.
#' @return A list of the `problem` for the solver and the `scaling` that led to it.
#' @noRd
regression_problem <- function(model) {
  data <- model$data
  lacks_rows <- inherits(data, "gram_statistics")
  if (lacks_rows || model$exact) {
    if (!lacks_rows) data <- summarize_rows(data)
    moments <- gram_moments(data)
    rows <- gram_rows(data, centred = model$intercept)
  } else {
    moments <- if (model$intercept || model$standardize) row_moments(data, model$run$threads)
    about <- if (model$intercept) moments
    rows <- centred_rows(data, about$mean, about$survey)
  }
  scaling <- new_scaling(model, moments)
  list(problem = new_problem(rows$x, rows$y, path_terms(model$terms, scaling), "x", lacks_rows),
       scaling = scaling)
}

#' `solver_terms()`, and any differences. Those tie a constant column to the others, so it is not
#' held at zero: only its data are left out.
#' @inheritParams solver_terms
#' @noRd
path_terms <- function(terms, scaling) {
  differences <- differences_of(terms)
  if (is.null(differences)) return(solver_terms(terms, scaling))
  differences$terms$penalty_weights <- differences$terms$penalty_weights * scaling$total_weight
  differences$ignored <- scaling$left_out
  scaling$left_out <- FALSE
  replace(solver_terms(terms, scaling), "differences", list(differences))
}

#' @inheritParams fit_model
#' @noRd
path_fit_job <- function(model, call) {
  prepared <- regression_problem(model)
  problem <- prepared$problem
  scaling <- prepared$scaling
  total <- scaling$total_weight
  stops <- model$stops
  if (!is.null(stops$max_l1_norm)) stops$max_l1_norm <- stops$max_l1_norm * total
  job <- path_job(
    problem, stops, model$run, function(state) regression_state(state, model$data, scaling),
    norm_unit = total, ridge_unit = to_double(total) * scaling$variance, loss_name = "deviance"
  )
  null_deviance <- if (model$exact) problem$design$total else sum(problem$y^2)
  followed_by(job, function(path) new_lasso(path, model, scaling, null_deviance, call))
}

#' @param path An `l1path`.
#' @param scaling A list from `new_scaling()`.
#' @param null_deviance A number.
#' @inheritParams fit_model
#' @noRd
new_lasso <- function(path, model, scaling, null_deviance, call) {
  total <- scaling$total_weight
  structure(
    c(
      list(format_version = format_version, call = call),
      path[c("x", "lambda", "discrepancy", "unique", "collected", "stopped_by", "lambda_squared",
             "added_ridge")],
      list(l1_norm = path$l1_norm / total,
           multipliers = if (!is.null(path$multipliers)) path$multipliers / total, path = path),
      if (!is.null(path[["dual"]])) list(dual = path$dual / total),
      regression_fields(model, scaling, null_deviance)
    ),
    class = "lasso"
  )
}

#' The path of a fit's data under other terms or stops
#' @param fit A `lasso` that has kept its data.
#' @param terms Terms, on the solver's scale.
#' @param stops A list from `new_stops()`.
#' @return An `l1path`.
#' @noRd
path_again <- function(fit, terms, stops) {
  model <- new_model(fit$data, terms, fit$intercept, standardize = FALSE)
  problem <- regression_problem(model)$problem
  terms$excluded <- problem$terms$excluded
  problem$terms <- terms
  solve_path(problem, stops)
}

#' A state on the scale of the regression: plain residuals, and a remainder that lambda bounds
#' @param state A list from the core.
#' @param data Rows or Gram statistics.
#' @param scaling A list from `new_scaling()`.
#' @noRd
regression_state <- function(state, data, scaling) {
  state$remainder <- state$remainder / scaling$total_weight
  if (!is.null(state[["dual"]])) state$dual <- state$dual / scaling$total_weight
  if (inherits(data, "gram_statistics")) return(state)
  columns <- which(signs(state$x) != 0)
  if (length(columns) == 0) columns <- 1L
  points <- new_points(columns, take(state$x, columns))
  points$intercept <- intercepts(scaling$centre, points)
  state$misfit <- point_residuals(data, points)
  state
}
