# The problem of the descent, on rows in memory or in chunks.

#' @param design A design, which may be centred but is not weighted.
#' @param loss A list from `new_loss()`.
#' @param predictors Integer, how many linear predictors a row has.
#' @param offset Doubles, one for each row and predictor, or NULL.
#' @param has_intercept Logical: does the solver fit one?
#' @param penalty A list from `new_penalty_settings()`.
#' @noRd
new_grid_problem <- function(design, loss, predictors, offset, has_intercept, penalty) {
  c(list(design = design, loss = loss, predictors = predictors, offset = offset,
         intercept = has_intercept), penalty)
}

#' How rows become a problem. For least squares, centring takes the place of the intercept, and y is
#' already less the offset.
#' @param family A list from `new_family()`.
#' @param centre Doubles, for the columns and then for y; or NULL.
#' @param means Doubles that centre several responses, or NULL.
#' @param intercept Logical: has the model one?
#' @noRd
new_frame <- function(family, centre, means, intercept) {
  list(family = family, centre = centre, means = means,
       has_intercept = intercept && !family$is_least_squares && is.null(means))
}

#' @param rows Rows.
#' @param frame A list from `new_frame()`.
#' @noRd
framed_rows <- function(rows, frame) {
  if (any(frame$centre != 0)) {
    rows$x <- centred_rows(new_rows(rows$x, 0), frame$centre)$x
    if (last(frame$centre) != 0) rows$y <- rows$y - last(frame$centre)
  }
  if (!is.null(frame$means)) rows$y <- rows$y - rep(frame$means, each = nrow(rows$y))
  if (frame$family$is_least_squares) rows["offset"] <- list(NULL)
  rows
}

#' @inheritParams framed_rows
#' @inheritParams new_grid_problem
#' @noRd
rows_problem <- function(rows, frame, penalty) {
  rows <- framed_rows(rows, frame)
  new_grid_problem(rows$x, frame$family$loss(rows), frame$family$predictors(rows), rows$offset,
                   frame$has_intercept, penalty)
}

#' A problem that also has the `chunks` and their `frame`. Its design has only a size and names, and
#' its loss is that of the witnesses.
#' @param data Surveyed chunks.
#' @inheritParams rows_problem
#' @noRd
chunks_problem <- function(data, frame, penalty) {
  layout <- data$layout
  design <- new_design("chunks", NULL, c(0, layout$cols), layout$names, layout$units)
  family <- frame$family
  c(list(chunks = data, frame = frame),
    new_grid_problem(design, family$loss(witnesses_of(data)), family$predictors(data), NULL,
                     frame$has_intercept, penalty))
}
