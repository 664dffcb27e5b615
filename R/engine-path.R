#' The whole solution path of the lasso
#'
#' Finds every node of the minimizer of
#' \deqn{\|Kx - y\|^2 + 2\lambda \sum_i w_i |x_i| + \mathrm{ridge} \|x\|^2}{
#'   |K x - y|^2 + 2 lambda sum(w |x|) + ridge |x|^2}
#' as \eqn{\lambda} falls to zero. Between nodes the minimizer is linear in \eqn{\lambda}, so
#' [coef.l1path()] gives it everywhere. Ties and dependent columns are handled. Nothing is centred
#' or scaled: for that, use [lasso()].
#'
#' @section Stops:
#' The first stop reached wins. `min_lambda`, `min_lambda_ratio`, `max_l1_norm` and
#' `min_discrepancy` end the path at exactly their value, or at the first node if that already
#' meets them. Ctrl-C returns the path so far, with a warning. So does a problem too
#' ill-conditioned for doubles, and one that reaches a limit in [l1path-limits].
#'
#' In exact mode, a discrepancy is usually met at an irrational lambda. The path then ends at the
#' exact minimizer for a rational lambda within \eqn{2^{-128}} of it, relative.
#'
#' @section The state:
#' `collect` and `stop_when` receive a list `s` that is theirs to keep: `x`, `counter` (from 0),
#' `misfit` (\eqn{y - Kx}), `remainder` (\eqn{K'(y - Kx)}, less ridge times x and A' times the
#' multipliers), `lambda`, `support` and `time` (seconds since the start). In doubles, a path that
#' stops for precision may take back its last few nodes after a callback has seen them.
#'
#' @section Doubles:
#' Every tolerance is relative. A column within 4e-9 of the span of the active ones, relative to
#' its norm, counts as dependent on them. The last node is checked against K, y and the equalities
#' themselves, and so is every node where the columns are nearly dependent. A path that stops for
#' precision ends before the first point that breaks the optimality conditions by 1% of its lambda.
#' A second warning says if they hold to less than 1e-8 of the first lambda up to there.
#'
#' Where nearly dependent columns would stop the path, as in deblurring, the solver goes on with a
#' tiny ridge that pulls x towards the last node it found without one. The nodes up to there are
#' unchanged, and the later ones are still checked against the problem as you gave it. A path that
#' gets to its stop still warns if the conditions hold to less than 1e-8 of the first lambda, if
#' rounding may move the fitted values by more than 1e-6 of the data, or if columns of vastly
#' different sizes hide a component of its last x. Those bounds are on the conditions and the fit:
#' where the columns barely determine x, it may differ more from exact mode's.
#'
#' The rows of `equality` may be far from orthogonal, as powers of one variable are. What rounding
#' alone decides is treated as a tie. So if a row is constant but for its last digit, exact mode
#' has further nodes at a lambda near 1e16 or more, which doubles leave out. Rows that amplify
#' rounding 1e8 times get a warning, and an error once no start can be found.
#'
#' @param K A numeric, integer or logical matrix or vector, a numeric data frame, a `Matrix`, a
#'   `bigq` or `bigz` matrix, a [linear_operator()], or [gram_statistics()]. Times, `integer64` and
#'   labelled columns count as the numbers that they stand for.
#' @param y A numeric or `bigq` vector, one value a row. Leave it out with Gram statistics.
#' @param penalty_weights A numeric or `bigq` vector w, one value a column, or `NULL` for ones.
#'   0 leaves a column unpenalized and `Inf` keeps it out. If it and the columns have names, it is
#'   matched by name and may leave columns at 1. It is never rescaled.
#' @param ... Must be empty: the options after it are named in full.
#' @param D A matrix of any kind that `K` may be, such as [difference_matrix()], for a penalty on
#'   \eqn{Dx} in place of x; or `NULL`. `penalty_weights`, the l1 norm and the non-zeros are then
#'   those of its rows: see [lasso-differences].
#' @param min_lambda,min_lambda_ratio Numbers: stop at this lambda, or this share of the first.
#' @param max_l1_norm A number: stop where \eqn{\sum_i w_i |x_i|} reaches it.
#' @param min_discrepancy A number: stop where \eqn{\|Kx - y\|^2} falls to it.
#' @param max_nonzero A whole number: stop at the first node with at least this many non-zeros.
#'   Unpenalized components always count.
#' @param max_nodes A whole number: stop at this many nodes. Reaching the default gives a warning.
#' @param stop_when A function of the state that returns `TRUE` to stop at that node, or `NULL`.
#' @param collect A function of the state whose value is kept for each node, or `NULL`.
#' @param keep_path Logical. `FALSE` stores only the last node. In exact mode with a positive
#'   `min_lambda` it is also far quicker, as doubles guess the signs and one system is proved.
#' @param nonnegative Logical, one value or one a column: which components may not be negative.
#' @param ridge A number, the weight of the quadratic penalty.
#' @param equality `list(A = , a = )`, a matrix and a vector, for the constraints \eqn{Ax = a}; or
#'   `NULL`. Rows may be redundant. The path then starts at the best fit among the feasible points
#'   of least l1 norm.
#' @param exact Logical, or `NULL` for exact arithmetic whenever a numeric argument is a `bigq` or
#'   `bigz`. `TRUE` converts as [as_exact()] does; `FALSE` rounds to nearest.
#' @param threads A whole number. The result does not depend on it. More than one needs a build with
#'   OpenMP, which Apple's compiler lacks: see [l1path-limits].
#' @param verbose 0, 1 for a line a node, or 2 to add the tied columns, the direction and the step.
#' @return An object of class `l1path`: plain data that `saveRDS()` keeps. Values are `bigq` in
#'   exact mode.
#'   * `x`: the minimizer where the path stopped.
#'   * `lambda`, `l1_norm`, `discrepancy`: one value a node. Lambda falls strictly, and every inner
#'     node is a kink.
#'   * `lambda_max`: lambda at the first node, also with `keep_path = FALSE`.
#'   * `unique`: for each segment, whether the minimizer inside it is the only one; `NA` where
#'     doubles cannot tell.
#'   * `added_ridge`: 0, or the ridge that the solver added to get past nearly dependent columns.
#'     Each column's is in proportion to its squared norm, and this is the largest.
#'   * `multipliers`: under equalities, a matrix with one column m for each node, such that
#'     \eqn{K'(y - Kx) - \mathrm{ridge}\, x - A'm}{K'(y - K x) - ridge x - A'm} meets the
#'     optimality conditions. Redundant rows get 0.
#'   * `dual`: with `D`, a matrix with a column for each node: see [lasso-differences].
#'   * `lambda_squared`: the exact square of an irrational last lambda (without ridge), else `NULL`.
#'   * `collected`: a list of what `collect` returned.
#'   * `stopped_by`: `"end"`, the name of the argument that stopped the path, `"precision"`,
#'     `"interrupt"` or `"limit"`.
#' @seealso [coef.l1path()], [summary.l1path()], [plot.l1path()], [check_minimizers()].
#' @examples
#' K <- rbind(c(-3, 4, 4), c(-5, 1, 4), c(5, 1, -4))
#' y <- c(24, 17, -7)
#' find_minimizer(K, y, exact = TRUE)
#'
#' find_minimizer(K, y, max_l1_norm = 6)$x
#' find_minimizer(K, y, nonnegative = TRUE, equality = list(A = c(1, 1, 1), a = 5))$x
#' unlist(find_minimizer(K, y, collect = function(s) sum(s$misfit^2))$collected)
#' @export
find_minimizer <- function(K, y, penalty_weights = NULL, ..., D = NULL, min_lambda = 0,
                           min_lambda_ratio = 0, max_l1_norm = Inf, min_discrepancy = 0,
                           max_nonzero = Inf, max_nodes = getOption("l1path.max_nodes", 1e6),
                           stop_when = NULL, collect = NULL, keep_path = TRUE, nonnegative = FALSE,
                           ridge = 0, equality = NULL, exact = NULL,
                           threads = getOption("l1path.threads", 1L), verbose = 0) {
  check_dots(..., .peers = c("solver", "path"))
  if (missing(y)) y <- NULL
  if (is.null(D) && !is.data.frame(penalty_weights) && sum(dim(penalty_weights) > 1) > 1) {
    fail("`penalty_weights` must be a vector, but has ", ncol(penalty_weights), " columns. For a ",
         "penalty on differences, give the matrix by name, as `D`.")
  }
  exact <- resolve_exact(exact, K, y, penalty_weights, min_lambda, min_lambda_ratio, max_l1_norm,
                         min_discrepancy, ridge, equality, D)
  problem <- check_problem(K, y, exact, penalty_weights, nonnegative, ridge, equality, D = D)
  stops <- new_stops(exact, min_lambda, min_lambda_ratio, max_l1_norm, min_discrepancy, max_nonzero,
                     if (!missing(max_nodes)) max_nodes)
  solve_path(problem, stops, new_run(stop_when, collect, keep_path, threads, verbose))
}

# In the order of the core's enum.
path_methods <- c("automatic", "plain", "gram", "screened", "screened_gram", "swept",
                  "screened_swept")

#' @param problem A problem.
#' @param stops,run Lists from `new_stops()` and `new_run()`.
#' @param adapt A function that puts a state on the caller's scale.
#' @param norm_unit,ridge_unit Numbers that divide the l1 norms printed and the added ridge.
#' @inheritParams state_line
#' @return A job that gives an `l1path`.
#' @noRd
path_job <- function(problem, stops, run = new_run(), adapt = identity, norm_unit = 1,
                     ridge_unit = 1, loss_name = "discrepancy") {
  method <- check_choice(getOption("l1path.method", "automatic"), "options(l1path.method)",
                         path_methods)
  posed <- posed_problem(problem)
  settings <- c(stops, list(keep_path = run$keep_path, trace = run$verbose >= 2,
                            method = match(method, path_methods) - 1L,
                            extra_bytes = posed$extra_bytes))
  settings$max_nonzero <- stops$max_nonzero + posed$free
  report <- if (run$verbose > 0) node_reporter(run$verbose, posed$names, norm_unit, loss_name)
  watcher <- new_watcher(run$collect, run$stop_when, report, state_adapter(problem, adapt),
                         function(state, details) posed$state(state))
  solve <- function() {
    progress <- progress_line(function(...) sprintf("node %d, lambda %.4g", ...))
    on.exit(progress$clear())
    options <- core_options(run$threads, watcher$watch, if (run$verbose == 0) progress$show)
    with_core(core_path(posed$problem, settings, options), problem$design, problem$arg)
  }
  needs_r <- problem$exact || !is.null(watcher$watch) || problem$design$kind == "operator"
  task <- if (!needs_r) list(solver = "path", problem = posed$problem, settings = settings)
  new_job(task, solve, function(result) {
    result <- posed$result(result)
    report_path_end(result, stops)
    new_l1path(result, problem, stops, watcher$collected(), ridge_unit)
  })
}

#' @param ... For `path_job()`.
#' @noRd
solve_path <- function(...) do_job(path_job(...))

#' @param result The list that the core returns.
#' @inheritParams path_job
#' @noRd
report_path_end <- function(result, stops) {
  where <- function() paste("lambda =", show_numbers(last(result$lambda)))
  warn_if_cut_short(result$stopped_by, where(), result$message, result$advice)
  for (doubt in result$doubts) warn(doubt)
  if (result$stopped_by == "max_nodes" && stops$nodes_are_limit) {
    warn("Stopped at ", where(), ", at the limit of ", counted(stops$max_nodes, "node"),
         ". Raise `max_nodes` to go on.")
  }
  if (!is.null(stops$max_l1_norm) && result$l1_norm[1] > stops$max_l1_norm * (1 + 1e-9)) {
    warn("No point that meets `equality` is within `max_l1_norm`: this one has the least norm.")
  }
}

#' @param result The list that the core returns.
#' @inheritParams path_job
#' @param collected A list.
#' @noRd
new_l1path <- function(result, problem, stops, collected, ridge_unit) {
  nodes <- length(result$support)
  cols <- problem$design$dim[2]
  stored <- if (is.null(result$own_fields)) result else result$own_fields$minimizers
  x <- scatter(stored$values[[nodes]], stored$support[[nodes]], cols)
  equality <- problem$terms$equality
  if (!problem$exact) collected <- utils::head(collected, result$nodes)
  overshoots <- problem$exact && result$stopped_by == "min_discrepancy" &&
    last(result$lambda) < result$lambda_max && last(result$discrepancy) != stops$min_discrepancy
  structure(
    c(
      list(format_version = format_version, x = with_names(x, problem$design$names)),
      result[c("lambda", "l1_norm", "discrepancy", "lambda_max", "lambda_squared", "unique",
               "stopped_by", "support", "values")],
      list(
        multipliers = if (!is.null(equality)) shape(result$multipliers, length(equality$a)),
        added_ridge = max(0, result$added_ridge / ridge_unit, na.rm = TRUE),
        collected = collected, exact = problem$exact, irrational_stop = overshoots,
        cols = cols, names = problem$design$names, units = problem$design$units,
        problem_terms = problem$terms
      ),
      result$own_fields
    ),
    class = "l1path"
  )
}
