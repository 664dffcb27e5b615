# The horizontal axis of a plot: where a fit is evaluated, and its non-zeros are counted.

#' @inheritParams plot_path
#' @param lambda Falling doubles, those to draw.
#' @return A list of the `points` to draw, their `lambda` and positions `x`, the `title`, and
#'   whether the axis `is_falling` from left to right.
#' @noRd
horizontal_axis <- function(fit, xvar, lambda) {
  points <- points_at(fit, lambda)
  axis <- function(x, title) {
    list(points = points, lambda = lambda, x = x, title = title,
         is_falling = xvar %in% c("lambda", "log_lambda"))
  }
  switch(xvar,
    lambda = axis(lambda, expression(lambda)),
    log_lambda = axis(log(lambda), log_lambda_title),
    deviance = axis(r_squared(fit, points$discrepancy), "Share of deviance explained"),
    axis(points$l1_norm, norm_title(fit))
  )
}

#' @param fit An `l1path` or a `lasso`.
#' @noRd
norm_title <- function(fit) {
  if (!is.null(differences_of(outline(fit)))) {
    return(expression(italic(l)[1] ~ "norm of the differences"))
  }
  if (is.null(outline(fit)$terms[["groups"]])) l1_norm_title else "Weighted sum of group norms"
}

#' Count the non-zeros at the ticks themselves: a column that enters at a node is still zero there
#' @param fit An `l1path` or a `lasso`, in doubles.
#' @param x,lambda Doubles: the positions of the points that are drawn, and their lambdas.
#' @param class Integer, the class to count, or NULL for all.
#' @return A function from ticks to counts, which are NA beyond the points.
#' @noRd
nonzero_counter <- function(fit, x, lambda, class = NULL) {
  can_solve <- outline(fit)$can_solve
  is_log <- isTRUE(all.equal(x, log(lambda)))
  groups <- outline(fit)$terms[["groups"]]
  count <- function(ticks) {
    counts <- rep(NA_integer_, length(ticks))
    inside <- which(ticks >= min(x) & ticks <= max(x))
    if (length(inside) == 0 || min(x) == max(x)) return(counts)
    at <- if (is_log) exp(ticks[inside]) else stats::approx(x, lambda, ticks[inside], ties = max)$y
    if (!can_solve) at <- vapply(at, function(one) lambda[which.min(abs(lambda - one))], 1)
    points <- points_at(fit, pmin(pmax(at, min(lambda)), max(lambda)))
    if (!is.null(class) && is.null(groups)) points <- by_class(points)[[class]]
    used <- point_supports(points)
    replace(counts, inside, if (is.null(groups)) lengths(used) else group_counts(groups, used))
  }
  structure(count, title = if (is.null(groups)) nonzero_title(fit) else "Non-zero groups")
}

#' @inheritParams norm_title
#' @noRd
nonzero_title <- function(fit) {
  if (is.null(differences_of(outline(fit)))) count_title else "Non-zero differences"
}
