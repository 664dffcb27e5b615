# The calls that follow a minimizer along a line of data, y + t d, at one lambda. Each gives a set
# of t as a list of its parts `below` and `above` 0. A part has the distances `from` and `to` of its
# pieces, and the distance up to which it is `known`.

#' The minimizer at one lambda, to rounding
#' @param problem A problem in doubles.
#' @param lambda A double, which may be infinite.
#' @return Doubles, one a column; NULL if the columns are too nearly dependent.
#' @noRd
minimizer_at <- function(problem, lambda) {
  stops <- new_stops(FALSE, min_lambda = min(lambda, .Machine$double.xmax), max_nodes = Inf)
  # The path warns whenever it has doubts or is cut short, and neither will do for a start.
  held <- holding_warnings(solve_path(problem, stops, new_run(keep_path = FALSE)))
  path <- held$value
  if (path$stopped_by == "interrupt") fail("Interrupted.")
  if (path$stopped_by == "limit") fail(held$warnings[1])
  if (length(held$warnings) == 0 && path$added_ridge == 0) unname(path$x)
}

#' Where a line starts: a minimizer, and its problem with lambda taken into the weights
#' @param problem A problem in doubles whose design has its survey.
#' @param lambda A double, which may be 0 or infinite.
#' @param x Doubles, the minimizer.
#' @noRd
new_origin <- function(problem, lambda, x) {
  terms <- problem$terms
  bounds <- replace(lambda * terms$penalty_weights, terms$penalty_weights == 0, 0)
  # No data that doubles can hold reach such a bound. A column of zeros counts here too.
  excluded <- terms$excluded | bounds >= 1e120 * sqrt(problem$design$survey$squared_norm)
  problem$terms <- new_terms(replace(bounds, excluded, 0), excluded, ridge = terms$ridge)
  list(problem = problem, x = x)
}

#' @param problem A problem in doubles.
#' @noRd
with_survey <- function(problem) {
  if (is.null(problem$design[["survey"]])) {
    problem$design$survey <- with_core(core_survey(problem$design, problem$y, follow_options()),
                                       problem$design, problem$arg)
  }
  problem
}

follow_options <- function() core_options(getOption("l1path.threads", 1L))

#' @param origin A list from `new_origin()`.
#' @param core A function of the core.
#' @param ... Its arguments between the minimizer and the options.
#' @noRd
from_origin <- function(origin, core, ...) {
  problem <- origin$problem
  with_core(core(problem, origin$x, ..., follow_options()), problem$design, problem$arg)
}

#' TRUE or FALSE, or NA if doubles cannot tell
#' @inheritParams from_origin
#' @noRd
is_only_minimizer <- function(origin) from_origin(origin, core_is_unique)

#' The moves of a new row's response at which fewer than `rank` other rows have a smaller residual
#' @param origin A list from `new_origin()`. Its y and survey count the new row, while its matrix
#'   and minimizer do not.
#' @param row Doubles, less the centre of the design.
#' @param rank A whole number.
#' @param finds_all Logical: go on past the first piece?
#' @return A set measured from its `centre`, the move at which the new row's residual is zero.
#' @noRd
conforming_moves <- function(origin, row, rank, finds_all) {
  from_origin(origin, core_conforming, row, rank, finds_all)
}

#' For each direction, the moves of y at which the same columns are selected
#' @inheritParams from_origin
#' @param directions A double matrix with a column a line.
#' @param reach A double matrix with a column a line: how far to look below, and above.
#' @param with_signs Logical: must the penalized columns keep their signs too?
#' @noRd
selecting_moves <- function(origin, directions, reach, with_signs) {
  from_origin(origin, core_same_selection, directions, reach, with_signs)
}
