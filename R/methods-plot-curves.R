# What a plot of the coefficients shows, whichever system draws it.

#' @inheritParams plot_path
#' @return A list of the `points` to draw, their positions `x`, the `limits` of what has a meaning
#'   on this axis, its `title`, and whether it `is_falling` from left to right.
#' @noRd
horizontal_axis <- function(fit, xvar) {
  choices <- c("l1_norm", "norm", "lambda", "log_lambda", if (inherits(fit, "lasso")) "deviance")
  xvar <- check_choice(xvar, "xvar", choices)
  lambda <- lambdas_to_draw(fit, fit$lambda, xvar == "log_lambda")
  points <- points_at(fit, new_position(lambda))
  axis <- function(x, limits, title) {
    list(points = points, x = x, limits = limits, title = title,
         is_falling = xvar %in% c("lambda", "log_lambda"))
  }
  switch(xvar,
    lambda = axis(lambda, c(0, Inf), expression(lambda)),
    log_lambda = axis(log(lambda), c(-Inf, Inf), expression(log ~ lambda)),
    deviance = axis(r_squared(fit, points$discrepancy), c(-Inf, 1), "Share of deviance explained"),
    axis(points$l1_norm, c(0, Inf), l1_norm_title)
  )
}

#' The curves that are ever non-zero, the most important first: two by size for one by entry
#' @param curves A matrix with a row a curve.
#' @param scales Doubles, one a curve, that make their sizes comparable.
#' @noRd
rank_curves <- function(curves, scales) {
  by_size <- rank(-apply(abs(curves), 1, max) * scales, ties.method = "first")
  entry <- apply(curves != 0, 1, match, x = TRUE)
  by_entry <- order(order(entry, by_size))
  order(replace(pmin(by_size, 2 * by_entry - 0.5), is.na(entry), NA), na.last = NA)
}

#' @inheritParams plot_panel
#' @return A list of the `curves` that are ever non-zero, a row each with the most important first,
#'   and their `columns`.
#' @noRd
ranked_curves <- function(fit, points, is_standardized) {
  curves <- point_matrix(points)
  scales <- if (inherits(fit, "lasso")) column_scales(fit, points$columns)
  if (is.null(scales)) {
    if (is_standardized) kept_data(fit, "The standardized scale")
    scales <- outline(fit)$terms$penalty_weights[points$columns]
  }
  rank <- rank_curves(curves, scales)
  if (is_standardized) curves <- curves * scales
  list(curves = curves[rank, , drop = FALSE], columns = points$columns[rank])
}

#' Which points of some curves are drawn: along zero, a curve would hide the others
#' @inheritParams rank_curves
#' @noRd
off_zero <- function(curves) {
  at <- seq_len(ncol(curves))
  is_used <- curves != 0
  is_used_at <- function(step) is_used[, pmin(pmax(at + step, 1), max(at)), drop = FALSE]
  is_used_at(-1) | is_used | is_used_at(1)
}

#' @inheritParams plot_path
#' @noRd
is_standardized_scale <- function(fit, yvar) {
  is_standardized <- check_choice(yvar, "yvar", c("original", "standardized")) == "standardized"
  if (is_standardized && !inherits(fit, "lasso")) {
    fail("`yvar` needs a fit from `lasso()`: this one has no scales.")
  }
  is_standardized
}

#' @inheritParams plot_path
#' @noRd
label_count <- function(labels) if (isTRUE(labels)) 60 else check_count(labels, "labels")

#' @param is_standardized Logical.
#' @noRd
coefficient_title <- function(is_standardized) {
  if (is_standardized) "Standardized coefficient" else "Coefficient"
}
