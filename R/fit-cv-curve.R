# The cross-validation curve.

#' At the share t of a segment the error is (1 - t) error[i] + t error[i + 1] - t (1 - t) bend[i].
#' @param lambda,error Numbers: the nodes of a fold's fit, and its mean held-out error there.
#'   A measure of which more is better is negated.
#' @param bend Numbers, for the segment after each node.
#' @param weight A number, the total weight of the held-out rows.
#' @param lowest A number, the lowest lambda that the curve covers.
#' @param draw Integer, the repeat that the fold belongs to.
#' @param relax A double, the share of the refit.
#' @noRd
new_fold_curve <- function(lambda, error, bend, weight, lowest, draw, relax) {
  list(lambda = lambda, error = error, bend = bend, weight = weight, lowest = lowest, draw = draw,
       relax = relax)
}

#' Do the folds' curves hold all that lies between their points? A refit jumps.
#' @inheritParams fold_mean
#' @param fit The `lasso` on all rows.
#' @noRd
are_continuous <- function(curves, fit) outline(fit)$is_continuous && !isTRUE(curves[[1]]$relax > 0)

#' @param curve,more A fold's curve, and its curve at lower lambdas.
#' @noRd
join_curves <- function(curve, more) {
  parts <- c("lambda", "error", "bend")
  replace(more, parts, Map(c, curve[parts], more[parts]))
}

#' @param curve A fold's curve.
#' @param lambda Numbers.
#' @noRd
fold_error <- function(curve, lambda) {
  place <- linear_place(curve$lambda, lambda)
  t <- place$share
  following <- pmin(place$node + 1L, length(curve$lambda))
  own <- (1 - t) * (curve$error[place$node] - t * curve$bend[place$node])
  next_one <- t * curve$error[following]
  if (is_exact(t)) return(own + next_one)
  # An infinite error at one point says nothing of its neighbours.
  replace(own, t == 1, 0) + replace(next_one, t == 0, 0)
}

#' The weighted mean over the folds of `transform` of their errors
#' @param curves A list of folds' curves.
#' @param lambda Numbers.
#' @param transform A function.
#' @noRd
fold_mean <- function(curves, lambda, transform = identity) {
  sum <- 0
  for (curve in curves) sum <- sum + curve$weight * transform(fold_error(curve, lambda))
  sum / sum(join_list(lapply(curves, `[[`, "weight")))
}

#' From the spread of the folds within each repeat. Repeats add no rows, so they do not shrink it.
#' @inheritParams fold_mean
#' @noRd
standard_error <- function(curves, lambda) {
  draws <- split(curves, vapply(curves, function(curve) max(1, curve$draw), 1))
  variances <- lapply(draws[lengths(draws) > 1], function(draw) {
    mean <- fold_mean(draw, lambda)
    fold_mean(draw, lambda, function(error) (error - mean)^2) / (length(draw) - 1)
  })
  root(Reduce(`+`, variances) / length(variances))
}

#' Every lambda at which some fold has a node, falling
#' @inheritParams fold_mean
#' @param full Numbers, the nodes of the fit on all rows.
#' @noRd
curve_knots <- function(curves, full) {
  lowest <- max(join_list(lapply(curves, `[[`, "lowest")))
  knots <- join_list(c(list(lowest, full[1]), lapply(curves, `[[`, "lambda")))
  key <- sort_key(knots)
  kept <- which(key >= key[1] & !duplicated(key))
  knots[kept[order(key[kept], decreasing = TRUE)]]
}
