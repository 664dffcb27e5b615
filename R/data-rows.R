# The rows of a regression.

#' @param x A design.
#' @param y Numbers, as the family keeps them: for least squares, less the offset. NULL in new data.
#' @param weights,offset Numbers, one a row, or NULL for ones and for zeros. Where each class
#'   has a predictor, the offset is a matrix with a column a class.
#' @param complete Logical, or NULL if all are: the rows of new data that miss no value.
#' @param classes Character, the labels of the classes, or NULL.
#' @param unexposed Logical in the shape of the offset, or NULL: where it was -Inf, in rows of
#'   weight 0. It is 0 there for the solver.
#' @param floor A double from `with_floor()`, or NULL. The folds keep that of all rows.
#' @param strata Character, the labels of the strata of Cox's model, or NULL.
#' @param is_table Logical, or NULL: were two classes given as two columns of counts?
#' @noRd
new_rows <- function(x, y = NULL, weights = NULL, offset = NULL, complete = NULL, classes = NULL,
                     unexposed = NULL, floor = NULL, strata = NULL, is_table = NULL) {
  list(x = x, y = y, weights = weights, offset = offset, complete = complete, classes = classes,
       unexposed = unexposed, floor = floor, strata = strata, is_table = is_table)
}

#' @param x,y,weights As for [lasso()].
#' @param exact Logical.
#' @param offset Numbers, or NULL.
#' @noRd
check_rows <- function(x, y, weights, exact, offset = NULL) {
  rows <- check_design_and_weights(x, y, weights, exact)
  y <- check_response(y, rows$x$dim[1], "x", exact)
  offset <- check_offset(offset, rows$x$dim[1], NULL, exact, "row")
  if (!is.null(offset)) check_finite(offset, "offset")
  new_rows(rows$x, if (is.null(offset)) y else y - offset, rows$weights, offset)
}

#' @inheritParams check_rows
#' @return Rows without y.
#' @noRd
check_design_and_weights <- function(x, y, weights, exact) {
  if (inherits(y, "formula")) fail("`y` is a formula: put it first, or name it `formula`.")
  design <- design_in_mode(as_design(x, "x"), "x", exact)
  if (!is.null(weights)) weights <- check_row_weights(weights, design$dim[1], exact)
  new_rows(design, weights = weights)
}

#' @inheritParams check_rows
#' @param rows Integer.
#' @noRd
check_row_weights <- function(weights, rows, exact) {
  weights <- check_numbers(weights, "weights", exact, rows, "row")
  check_nonnegative(weights, "weights")
  if (!exact) check_range(max(weights), "weights")
  weights
}

#' @param data Rows.
#' @param which Integer positions.
#' @noRd
subset_rows <- function(data, which) {
  x <- data$x$data
  data$x$data <- if (is_exact(x)) shape(x[which, ], length(which)) else x[which, , drop = FALSE]
  data$x$dim[1] <- length(which)
  some <- function(v) if (is.matrix(v) && !is_exact(v)) v[which, , drop = FALSE] else v[which]
  by_row <- intersect(c("y", "weights", "offset", "complete", "unexposed"), names(data))
  replace(data, by_row, lapply(data[by_row], some))
}

#' A weight for each row, in the arithmetic of y
#' @param rows Rows.
#' @noRd
row_weights <- function(rows) {
  if (is.null(rows$weights)) to_mode(rep(1, rows$x$dim[1]), is_exact(rows$y)) else rows$weights
}

#' The number of rows that carry weight, and their total weight
#' @param data Rows.
#' @noRd
row_totals <- function(data) {
  if (is.null(data$weights)) {
    return(list(n = data$x$dim[1], total_weight = to_mode(data$x$dim[1], is_exact(data$y))))
  }
  list(n = sum(signs(data$weights) > 0), total_weight = sum(data$weights))
}

#' Rows that are centred and weighted as the core reads them, without a copy
#' @param data Rows in doubles.
#' @param centre Doubles for the columns and then for y, or NULL for no centring.
#' @param survey As for `new_design()`.
#' @noRd
centred_rows <- function(data, centre, survey = NULL) {
  root_weight <- if (!is.null(data$weights)) sqrt(data$weights)
  y <- if (is.null(centre)) data$y else data$y - last(centre)
  x <- new_design(data$x$kind, data$x$data, units = data$x$units,
                  centre = centre[-length(centre)], root_weight = root_weight, survey = survey)
  new_rows(x, if (is.null(root_weight)) y else y * root_weight)
}

#' @param y Any object.
#' @param rows Integer.
#' @param matrix_arg Character, the name of the matrix.
#' @param exact Logical.
#' @noRd
check_response <- function(y, rows, matrix_arg, exact) {
  if (is.null(y)) fail("`y` is missing.")
  y <- check_numbers(y, "y", exact, rows, paste0("row of `", matrix_arg, "`"))
  if (!exact) check_range(max(abs(y)), "y")
  y
}
