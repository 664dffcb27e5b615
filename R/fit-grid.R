# A regression on a grid. The solver's objective is n times that of lasso(), in the coefficients on
# the original scale, as for a path.

#' @inheritParams fit_model
#' @noRd
grid_fit_job <- function(model, call) {
  moments <- model_moments(model)
  scaling <- new_scaling(replace(model, "intercept", is_centred(model)), moments)
  problem <- grid_problem(model, scaling$centre, penalty = NULL)
  spread <- if (family_of(model)$is_least_squares) response_scale(problem, scaling) else 1
  penalty <- with_group_roots(grid_penalty(model, scaling, moments, spread), problem)
  job <- grid_job(c(problem, penalty), model$grid, model$stops, model$run, model$start)
  followed_by(job, function(result) {
    new_lasso_grid(result, penalty, problem$design, model, scaling, call)
  })
}

#' @param model A model, or a fit that has kept its data.
#' @return A list from `new_moments()`.
#' @noRd
model_moments <- function(model) {
  data <- model$data
  if (inherits(data, "gram_statistics")) return(gram_moments(data))
  if (is_chunked(data)) return(chunk_moments(data))
  # Only least squares centres y.
  y <- if (family_of(model)$is_least_squares) data$y else numeric(data$x$dim[1])
  row_moments(new_rows(data$x, y, data$weights), c(model[["run"]]$threads, 1)[1])
}

#' Does the loss ignore the means of the columns?
#' @inheritParams model_moments
#' @noRd
is_centred <- function(model) model$intercept || !family_of(model)$has_intercept

#' @param model A model, or a fit that has kept its data.
#' @param centre Doubles, for the columns and then for y.
#' @param penalty A list from `new_penalty_settings()`.
#' @noRd
grid_problem <- function(model, centre, penalty) {
  data <- model$data
  is_gram <- inherits(data, "gram_statistics")
  frame <- new_frame(family_of(model), if (!is_gram) centre, known_intercepts(model),
                     model$intercept)
  if (is_chunked(data)) return(chunks_problem(data, frame, penalty))
  rows_problem(if (is_gram) gram_rows(data, centred = model$intercept) else data, frame, penalty)
}

#' The intercepts for centred columns, if there are several and centring y takes their place
#' @inheritParams grid_problem
#' @noRd
known_intercepts <- function(model) {
  means <- family_of(model)$response_means
  if (model$intercept && !is.null(means)) means(witnesses_of(model$data))
}

#' glmnet scales y to this standard deviation, which then divides its quadratic penalty
#' @param problem A list from `grid_problem()`.
#' @param scaling A list from `new_scaling()`.
#' @noRd
response_scale <- function(problem, scaling) {
  loss <- problem$loss
  sums <- problem[["chunks"]]$sums
  squares <- if (!is.null(sums)) {
    last(sums$squares) + sums$total_weight * last(sums$mean - scaling$centre)^2
  } else if (is.null(loss$weights)) {
    loss$y^2
  } else {
    loss$weights * loss$y^2
  }
  if (any(squares > 0)) sqrt(sum(squares) / scaling$total_weight) else 1
}

#' @param model A model.
#' @inheritParams response_scale
#' @param moments A list from `new_moments()`.
#' @param spread A double, from `response_scale()`.
#' @noRd
grid_penalty <- function(model, scaling, moments, spread) {
  terms <- solver_terms(model$terms, scaling)
  sd <- rep_len(sqrt(scaling$variance), length(terms$excluded))
  terms$ridge_rate <- terms$penalty_weights * sd / spread
  # A constant that stands in for the intercept is measured as one.
  is_constant <- sd == 0
  sd[is_constant] <- ifelse(terms$excluded[is_constant], 1, abs(moments$mean[which(is_constant)]))
  total <- scaling$total_weight
  size <- column_sizes(model, moments, terms)
  new_penalty_settings(terms, model$alpha, total * sd, total * size, total,
                       tied_groups(model, size < Inf & !is_constant))
}

#' The root mean square of each column as the solver reads it; infinite if it takes no part
#' @inheritParams model_moments
#' @inheritParams grid_penalty
#' @param terms Terms, on the solver's scale.
#' @noRd
column_sizes <- function(model, moments, terms) {
  mean <- if (is_centred(model)) 0 else moments$mean[-length(moments$mean)]
  size <- sqrt(moments$variance + mean^2)
  replace(size, size == 0 | terms$excluded, Inf)
}

#' @param result A list from `solve_grid()`.
#' @param penalty A list from `new_penalty_settings()`.
#' @param design A design.
#' @inheritParams new_lasso
#' @noRd
new_lasso_grid <- function(result, penalty, design, model, scaling, call) {
  solutions <- result$solutions
  likelihood <- family_of(model)$likelihood
  if (!is.null(likelihood)) {
    data <- model$data
    likelihood <- if (is_chunked(data)) chunk_likelihood(data) else likelihood(data)
  }
  fit <- structure(
    c(
      list(format_version = format_version, call = call, classes = model$data[["classes"]],
           tol = model$grid$tol, penalty = penalty, response_means = known_intercepts(model),
           spacing = grid_spacing(model, solutions, penalty),
           likelihood = likelihood, passes = result$passes,
           columns = list(cols = design$dim[2], names = design$names, units = design$units)),
      regression_fields(model, scaling, solutions$null_deviance)
    ),
    class = c("lasso_grid", "lasso")
  )
  with_solutions(fit, solutions, result$stopped_by)
}

#' A grid with the fields that follow from its points
#' @param fit A `lasso_grid`.
#' @param solutions Solutions.
#' @param stopped_by Character.
#' @noRd
with_solutions <- function(fit, solutions, stopped_by) {
  columns <- fit$columns
  count <- nrow(solutions$intercepts)
  x <- scatter(last(solutions$values)[[1]], last(solutions$support)[[1]], columns$cols * count)
  x <- if (count > 1) matrix(x, columns$cols, dimnames = list(columns$names, fit$classes)) else
    with_names(x, columns$names)
  fields <- list(x = x, lambda = solutions$lambda, discrepancy = solutions$deviance,
                 l1_norm = solution_norms(solutions, fit$penalty), kkt = solutions$kkt,
                 stopped_by = stopped_by, solutions = solutions)
  replace(fit, names(fields), fields)
}

#' How a default grid would go on
#' @param model A model.
#' @inheritParams new_lasso_grid
#' @param solutions Solutions.
#' @return A list of the `step` from one lambda to the next, their `count` in one stretch, the
#'   `lowest` that the user allows, and the one at which every penalty is too `faint` to matter; or
#'   NULL if the lambdas are the user's, or there is only one.
#' @noRd
grid_spacing <- function(model, solutions, penalty) {
  lambda_max <- solutions$lambda_max
  stops <- model$stops
  count <- model$grid$nlambda
  ratio <- max(stops$min_lambda_ratio, stops$min_lambda / lambda_max)
  if (!is.null(model$grid[["lambda"]]) || count == 1 || !isTRUE(ratio < 1)) return(NULL)
  least_ratio <- if (model$has_default_ratio) 0 else stops$min_lambda_ratio
  # For each unit of lambda, on the columns' own scales: the l1 term beside the largest gradient,
  # and the ridge beside the loss's curvature. The tolerance reaches down to 1e-11 of those.
  rule <- penalty_of(penalty)
  heaviest <- max(rule$slope(1, 0) / penalty$size / solutions$standardized_gradient,
                  rule$ridges * penalty$total_weight / penalty$size^2 / typical_curvature(model))
  list(step = ratio^(1 / (count - 1)), count = count %/% 2,
       lowest = max(stops$min_lambda, least_ratio * lambda_max), faint = 1e-9 / heaviest)
}

#' The weighted l1 norm of each point, on the scale of the regression
#' @param solutions Solutions.
#' @inheritParams new_lasso_grid
#' @noRd
solution_norms <- function(solutions, penalty) {
  unlist(Map(penalty_of(penalty)$norm, solutions$support, solutions$values))
}
