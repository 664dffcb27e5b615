# The descent to given lambdas.

#' Minimizers at some lambdas
#' @param fields A list. Its `lambda`, `deviance`, `kkt` and `unbounded` have a value a point, and
#'   `intercepts` one a class and point. `support` and `values` are lists of the non-zeros, which
#'   are numbered class by class. The `null_model_fields` describe the fit with no penalized column.
#' @noRd
new_solutions <- function(fields) {
  fields$intercepts <- matrix(fields$intercepts, ncol = length(fields$lambda))
  fields[c(solution_fields, "intercepts", null_model_fields)]
}

solution_fields <- c("lambda", "support", "values", "deviance", "kkt", "unbounded")
null_model_fields <- c("lambda_max", "gradient", "standardized_gradient", "null_deviance",
                       "null_unbounded")

#' @param solutions Solutions.
#' @param which Integer positions.
#' @noRd
pick_solutions <- function(solutions, which) {
  solutions[solution_fields] <- lapply(solutions[solution_fields], `[`, which)
  solutions$intercepts <- solutions$intercepts[, which, drop = FALSE]
  solutions
}

#' @param first,second Solutions of one problem.
#' @noRd
join_solutions <- function(first, second) {
  fields <- c(solution_fields, "intercepts")
  first[fields] <- Map(c, first[fields], second[fields])
  new_solutions(first)
}

#' @param problem A list from `new_grid_problem()`.
#' @param grid,stops,run Lists from `new_grid()`, `new_stops()` and `new_run()`.
#' @param start Solutions that hold one point to start from, or NULL.
#' @return A job that gives a list of the `solutions`, `stopped_by`, and any `passes` over chunks.
#' @noRd
grid_job <- function(problem, grid, stops = new_stops(FALSE), run = new_run(), start = NULL) {
  # A grid saved in format 2 knows too little of its null model to be a start.
  if (anyNA(start$standardized_gradient)) start <- NULL
  # With classes, so many non-zeros cannot lie in fewer columns.
  most_columns <- if (isTRUE(stops$counts_columns)) stops$max_nonzero else Inf
  if (most_columns < Inf) stops$max_nonzero <- (most_columns - 1) * problem$predictors + 1
  settings <- c(grid, stops, list(start = start, report = if (run$verbose > 0) report_point))
  task <- list(solver = "grid", problem = problem, settings = settings)
  is_in_chunks <- !is.null(problem[["chunks"]])
  solve <- function() {
    if (is_in_chunks) return(solve_in_chunks(list(task), run)[[1]])
    progress <- progress_line(function(...) sprintf("point %d, lambda %.4g", ...))
    on.exit(progress$clear())
    options <- core_options(run$threads, progress = if (run$verbose == 0) progress$show)
    with_core(core_grid(problem, settings, options), problem$design, "x")
  }
  # A loss that R computes may have a domain, and must stay on R's thread.
  has_domain <- !is.null(problem$loss$calls)
  new_job(if (is_in_chunks || run$verbose == 0 && !has_domain) task, solve, function(result) {
    warn_if_cut_short(result$stopped_by, paste("lambda =", show_numbers(last(result$lambda))),
                      result$message)
    warn_if_uncertified(result, grid$tol, has_domain)
    solutions <- new_solutions(result)
    used <- function(support) length(unique((support - 1L) %% problem$design$dim[2]))
    end <- if (most_columns < Inf) match(TRUE, vapply(solutions$support, used, 1) >= most_columns)
    is_cut <- isTRUE(end > 0)
    list(solutions = if (is_cut) pick_solutions(solutions, seq_len(end)) else solutions,
         stopped_by = if (is_cut) "max_nonzero" else result$stopped_by, passes = result$passes)
  })
}

#' @param ... For `grid_job()`.
#' @noRd
solve_grid <- function(...) do_job(grid_job(...))

#' @param point,nonzero,lambda,deviance,kkt Numbers.
#' @noRd
report_point <- function(point, lambda, deviance, nonzero, kkt) {
  cat(sprintf("point %d: lambda %s, deviance %s, %d non-zero, conditions met to %.1g\n", point,
              show_numbers(lambda), show_numbers(deviance), nonzero, kkt))
}

#' @param result The list that the core returns.
#' @param tol A double.
#' @param has_domain Logical: may the loss be infinite somewhere?
#' @noRd
warn_if_uncertified <- function(result, tol, has_domain = FALSE) {
  where <- function(is_meant) {
    lambda <- result$lambda[is_meant]
    if (length(lambda) == 1) return(paste("lambda =", show_numbers(lambda)))
    paste(length(lambda), "lambdas from", show_numbers(lambda[1]), "to", show_numbers(last(lambda)))
  }
  if (any(result$unbounded)) {
    warn("No finite fit is best at ", where(result$unbounded), ": columns without a penalty ",
         "separate some of the responses perfectly, so their coefficients would grow ",
         "without end, or to their limits. Those given stop at `tol`.")
  }
  is_missed <- !(result$kkt <= tol)
  if (any(is_missed)) {
    warn("The optimality conditions miss `tol` = ", tol, " at ", where(is_missed), ": they hold ",
         "to ", signif(max(result$kkt), 2), ". ",
         if (has_domain) paste("The best fit may lie at the edge of the domain of `family`, which",
                               "a link such as the log or the logit avoids. Or the") else "The",
         " columns may be too nearly dependent for doubles, or `tol` too small.",
         if (!is.null(result$passes)) " In chunks, a larger `options(l1path.max_sample)` may help.")
  }
}
