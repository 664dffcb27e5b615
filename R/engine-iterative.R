#' Five iterative schemes
#'
#' Each repeats \eqn{x \leftarrow S(x + \beta r)}{x <- S(x + beta r)} with the remainder
#' \eqn{r = K'(y - Kx)}, at the cost of one product with K and one with its transpose (steepest
#' descent takes more with K). They suit problems whose minimizer has too many non-zeros for
#' [find_minimizer()].
#'
#' | Function | Shrink rule S | Step beta |
#' |---|---|---|
#' | `thresholded_landweber` | soft threshold at `step * lambda` | `step` |
#' | `projected_landweber` | projection on the l1 ball of `radius` | `step` |
#' | `projected_steepest_descent` | the same | \eqn{\|r\|^2 / \|Kr\|^2} |
#' | `adaptive_landweber` | projection on a ball that grows to `radius` in `steps` | `step` |
#' | `adaptive_steepest_descent` | the same | \eqn{\|r\|^2 / \|Kr\|^2} |
#'
#' With `step = 1` or `safeguard = FALSE` these are the formulas of Loris (2008), which assume that
#' K is small. The defaults converge for any K. Divergence is an error.
#'
#' @section Convergence:
#' An iterate has converged when it meets the optimality conditions to `tol`, both relative to the
#' largest entry of \eqn{K'y} and column by column, relative to each column's norm and threshold.
#' Columns in very different units slow every scheme down: scale them, or use [find_minimizer()].
#'
#' @section Differences:
#' With `D`, `thresholded_landweber()` minimizes
#' \eqn{\|Kx - y\|^2 + 2\lambda \sum_i w_i |(Dx)_i|}{|K x - y|^2 + 2 lambda sum(w |D x|)} in
#' doubles, with products by K, D and their transposes only (Loris and Verhoeven 2011). It keeps a
#' `dual` u within \eqn{|u_i| \le \lambda w_i}{|u| <= lambda w}, and has converged when
#' \eqn{K'(y - Kx) = D'u} holds to `tol` and the duality gap is at most `tol` of the objective.
#' The first is relative to \eqn{K'y}, or to 100 times the penalty if that is less. For a picture,
#' `tol = 1e-3` is usually enough. `accelerate` takes several steps on u for each product with K,
#' and is far quicker.
#'
#' Differences that vanish at the minimizer only tend to zero. The result's `support` has the rows
#' of D that seem not to, at this `tol`: it may miss the smallest. See [lasso-differences].
#'
#' @inheritParams find_minimizer
#' @param D A matrix or a [linear_operator()] for a penalty on \eqn{Dx}, or `NULL`.
#'   `penalty_weights` are then for its rows.
#' @param lambda A number, the penalty.
#' @param radius A number, the bound on \eqn{\sum_i w_i |x_i|}.
#' @param steps A whole number, how many iterations to run.
#' @param start A numeric or `bigq` vector, the zeroth iterate, or `NULL` for zeros.
#' @param step A positive number, or `NULL` for \eqn{1 / (\|K\|^2 + \mathrm{ridge})}{1 / (|K|^2 +
#'   ridge)} in doubles and 1 in exact mode.
#' @param accelerate Logical. Landweber's schemes gain momentum, restarted whenever it stops
#'   helping. Steepest descent takes spectral steps (Barzilai and Borwein's), and conjugate
#'   gradients while the signs of x stay the same. On correlated columns, as in spectra and
#'   deblurring, that usually needs the fewest products by far.
#' @param safeguard Logical: halve the step until \eqn{\beta \|Kd\|^2 \le \|d\|^2} for the move d.
#'   A spectral step is instead cut short if it would end above the last 100 objectives.
#' @param max_iter A whole number, or `NULL` for 100,000 in doubles, where running out is a warning,
#'   and 1 in exact mode, where digits grow quickly.
#' @param tol A number; see Convergence.
#' @param collect,stop_when Functions of the state, as in [find_minimizer()], or `NULL`. They see
#'   every iterate from the zeroth. On a ball, `s$lambda` is the least that bounds the remainder.
#' @param verbose 0, or 1 for a line an iteration.
#' @return An object of class `l1iterate`, with `x`, `iterations`, `converged`, `collected`,
#'   `stopped_by`, the `step` and last `lambda`, and the `l1_norm`, `discrepancy` and `optimality`
#'   of each iterate. See [plot.l1iterate()] for its methods.
#' @examples
#' K <- scale(as.matrix(mtcars[-1]))
#' y <- mtcars$mpg - mean(mtcars$mpg)
#' run <- thresholded_landweber(K, y, lambda = 20, accelerate = TRUE)
#' run
#' max(abs(run$x - find_minimizer(K, y, min_lambda = 20)$x))
#'
#' projected_landweber(K, y, radius = 5)$iterations
#' projected_steepest_descent(K, y, radius = 5)$iterations
#' projected_steepest_descent(K, y, radius = 5, accelerate = TRUE)$iterations
#' adaptive_landweber(K, y, radius = 5, steps = 50)
#' adaptive_steepest_descent(diag(2), as_exact(c(3, 1)), radius = 3, steps = 2)$x
#' @export
thresholded_landweber <- function(K, y, lambda, ..., D = NULL, penalty_weights = NULL, start = NULL,
                                  step = NULL, accelerate = FALSE, max_iter = NULL,
                                  tol = if (is.null(D)) 1e-10 else 1e-6, nonnegative = FALSE,
                                  ridge = 0, collect = NULL, stop_when = NULL, exact = NULL,
                                  threads = getOption("l1path.threads", 1L), verbose = 0) {
  check_dots(..., .peers = "solver")
  run_scheme("thresholded_landweber", environment())
}

#' @rdname thresholded_landweber
#' @export
projected_landweber <- function(K, y, radius, ..., penalty_weights = NULL, start = NULL,
                                step = NULL, accelerate = FALSE, max_iter = NULL, tol = 1e-10,
                                nonnegative = FALSE, ridge = 0, collect = NULL, stop_when = NULL,
                                exact = NULL, threads = getOption("l1path.threads", 1L),
                                verbose = 0) {
  check_dots(..., .peers = "solver")
  run_scheme("projected_landweber", environment())
}

#' @rdname thresholded_landweber
#' @export
projected_steepest_descent <- function(K, y, radius, ..., penalty_weights = NULL, start = NULL,
                                       safeguard = TRUE, accelerate = FALSE, max_iter = NULL,
                                       tol = 1e-10, nonnegative = FALSE, ridge = 0, collect = NULL,
                                       stop_when = NULL, exact = NULL,
                                       threads = getOption("l1path.threads", 1L), verbose = 0) {
  check_dots(..., .peers = "solver")
  run_scheme("projected_steepest_descent", environment())
}

#' @rdname thresholded_landweber
#' @export
adaptive_landweber <- function(K, y, radius, steps, ..., penalty_weights = NULL, step = NULL,
                               nonnegative = FALSE, ridge = 0, collect = NULL, stop_when = NULL,
                               exact = NULL, threads = getOption("l1path.threads", 1L),
                               verbose = 0) {
  check_dots(..., .peers = "solver")
  run_scheme("adaptive_landweber", environment())
}

#' @rdname thresholded_landweber
#' @export
adaptive_steepest_descent <- function(K, y, radius, steps, ..., penalty_weights = NULL,
                                      safeguard = TRUE, nonnegative = FALSE, ridge = 0,
                                      collect = NULL, stop_when = NULL, exact = NULL,
                                      threads = getOption("l1path.threads", 1L), verbose = 0) {
  check_dots(..., .peers = "solver")
  run_scheme("adaptive_steepest_descent", environment())
}

#' @param scheme Character, the name of the caller.
#' @param frame The caller's environment. Which arguments it has selects the two rules.
#' @noRd
run_scheme <- function(scheme, frame) {
  given <- setdiff(ls(frame), if (eval(quote(missing(y)), frame)) "y")
  args <- sapply(given, get, envir = frame, simplify = FALSE)
  exact <- resolve_exact(args$exact, args)
  problem <- check_problem(args$K, args[["y"]], exact, args$penalty_weights, args$nonnegative,
                           args$ridge, D = args[["D"]])
  if (problem$design$kind == "gram") {
    fail("`K` cannot be Gram statistics in an exact iteration. Pass the rows, or `exact = FALSE`.")
  }
  settings <- c(shrink_rule(args, exact), step_rule(args, exact), iteration_span(args, problem),
                list(differences = iterated_differences(problem)))
  report <- function(state, details) cat(state_line("iteration", state, details))
  if (check_count(args$verbose, "verbose") == 0) report <- NULL
  watcher <- new_watcher(args$collect, args$stop_when, report, state_adapter(problem),
                         with_own_state)
  progress <- progress_line(function(n, error) sprintf("iteration %d, optimality %.2g", n, error))
  on.exit(progress$clear())
  options <- core_options(args$threads, watcher$watch, if (is.null(report)) progress$show)
  result <- with_core(core_iterate(problem, settings, options), problem$design, "K")
  report_iteration_end(result, is.null(args$max_iter) && !exact, args)
  result$x <- with_names(result$x, problem$design$names)
  result$message <- NULL
  structure(
    c(list(format_version = format_version, scheme = scheme), result,
      list(collected = watcher$collected(), exact = exact, cols = problem$design$dim[2],
           names = problem$design$names, units = problem$design$units,
           problem_terms = problem$terms)),
    class = "l1iterate"
  )
}

#' D as the iteration reads it, with its transpose; or NULL
#' @param problem A problem.
#' @noRd
iterated_differences <- function(problem) {
  differences <- differences_of(problem)
  if (is.null(differences)) return(NULL)
  if (problem$exact) {
    fail("With `D`, the iteration has no exact mode. Write `exact = FALSE`, or use ",
         "`find_minimizer()`.")
  }
  D <- differences$design
  differences$transposed <- if (D$kind == "operator") {
    new_design("operator", NULL, rev(D$dim), NULL, forward = D$adjoint, adjoint = D$forward)
  } else {
    new_design("sparse", Matrix::t(D$data))
  }
  differences
}

#' A state with the dual and the support that come with differences
#' @param state,details Lists from the core.
#' @noRd
with_own_state <- function(state, details) {
  own <- intersect(c("dual", "support"), names(details))
  replace(state, own, details[own])
}

#' @param args A named list of a scheme's arguments.
#' @param exact Logical.
#' @noRd
shrink_rule <- function(args, exact) {
  read <- function(name) if (name %in% names(args)) check_scalar(args[[name]], name, exact)
  list(lambda = read("lambda"), radius = read("radius"), grows_radius = "steps" %in% names(args))
}

#' @inheritParams shrink_rule
#' @noRd
step_rule <- function(args, exact) {
  step <- if (!is.null(args[["step"]])) check_scalar(args[["step"]], "step", exact)
  if (isTRUE(step == 0)) fail("`step` must be positive, but is 0.")
  flag <- function(name) name %in% names(args) && check_flag(args[[name]], name)
  list(fixed_step = "step" %in% names(args), step = step, safeguard = flag("safeguard"),
       accelerate = flag("accelerate"))
}

#' Where an iteration starts and when it ends
#' @inheritParams shrink_rule
#' @param problem A problem.
#' @noRd
iteration_span <- function(args, problem) {
  cols <- problem$design$dim[2]
  start <- if (is.null(args$start)) numeric(cols) else args$start
  max_iter <- if ("steps" %in% names(args)) {
    check_count(args$steps, "steps", least = 1)
  } else if (is.null(args$max_iter)) {
    if (problem$exact) 1 else 1e5
  } else {
    min(check_count(args$max_iter, "max_iter", most = Inf), .Machine$integer.max)
  }
  list(start = check_numbers(start, "start", problem$exact, cols, "column"), max_iter = max_iter,
       tol = if ("tol" %in% names(args)) check_scalar(args$tol, "tol") else 1e-10)
}

#' @param result The list that the core returns.
#' @param expects_convergence Logical.
#' @inheritParams shrink_rule
#' @noRd
report_iteration_end <- function(result, expects_convergence, args) {
  where <- paste("iteration", result$iterations)
  if (result$stopped_by == "diverged") {
    fail("The scheme diverged at ", where, ": its `step` is too long. ",
         if (is.null(result$step)) "Use `safeguard = TRUE`." else "Leave `step` at its default.")
  }
  if (result$stopped_by == "max_iter" && expects_convergence) {
    warn("Not converged after ", counted(result$iterations, "iteration"), ". ",
         convergence_advice(args))
  }
  warn_if_cut_short(result$stopped_by, where, result$message)
}

#' What a call that ran out of iterations has not tried yet
#' @inheritParams shrink_rule
#' @noRd
convergence_advice <- function(args) {
  untried <- c(
    if (!args$accelerate) "`accelerate = TRUE`",
    if (!is.null(args[["step"]])) "the default `step`",
    if (isFALSE(args$safeguard)) "`safeguard = TRUE`",
    if (args$accelerate && "radius" %in% names(args) && "step" %in% names(args)) {
      "`projected_steepest_descent()` with `accelerate = TRUE`"
    },
    if (!is.null(args[["D"]])) "a larger `tol`",
    "a larger `max_iter`"
  )
  paste0("Try ", paste(untried, collapse = ", "), ", or `find_minimizer()`, which is exact.")
}
