#' Plot a path
#'
#' The path runs from left to right, so lambda falls along the axis. The numbers along the top count
#' the non-zeros. The curves with labels are those that enter first, and those that grow largest on
#' the standardized scale anywhere along the path (for an `l1path`, times their penalty weight). No
#' two of them look alike, and their colours differ in grey too. A curve that ends at zero is named
#' in a key under the plot. A multinomial fit has a panel a class, with one key for all.
#'
#' A fit with `groups` has one curve for each group: the norm of its coefficients, over all classes
#' or responses. Labels, styles and the numbers along the top then refer to groups.
#'
#' A figure under 4 inches gets smaller text and narrow margins, unless you have set `par(mar = )`.
#'
#' @param x An `l1path` or a `lasso`.
#' @param type Character: `"coefficients"`, `"tradeoff"` for the deviance (of an `l1path`, the
#'   discrepancy) against the l1 norm, `"support"` for the node number against the number of
#'   non-zeros, or `"profile"` for the coefficients at one `lambda` in the order of their columns.
#' @param lambda For a profile, one value as for `coef()`.
#' @param xvar Character, the horizontal axis of the coefficient plot: `"l1_norm"` (or `"norm"`),
#'   `"lambda"`, `"log_lambda"`, or for a `lasso`, `"deviance"`: the share of it that is explained.
#' @param yvar Character: `"original"`, or for a `lasso`, `"standardized"`: the coefficients times
#'   the standard deviations of their columns. `NULL` means `"original"`, and with groups the scale
#'   of their penalty.
#' @param labels Character, the names of the columns to label; or a whole number, the most curves to
#'   label; `TRUE` for as many as fit, or `FALSE`.
#' @param relax A number from 0 to 1, for a `lasso`: draw the coefficients that [coef.lasso()] gives
#'   with it. The horizontal axis stays that of the fit with its penalty.
#' @param ... Passed to [graphics::plot.default()], such as `main` or `ylim`. `col`, `lty` and `lwd`
#'   are for the curves. Give a value for each column, or values named by columns; any others are
#'   recycled over the curves, starting with those that have labels.
#' @return `x`, invisibly.
#' @seealso [plot.cv_lasso()], and [lasso-autoplot] for ggplot2.
#' @examples
#' fit <- lasso(mpg ~ ., mtcars)
#' plot(fit)
#' plot(fit, xvar = "deviance", yvar = "standardized")
#' plot(fit, labels = c("wt", "am"), col = c(wt = "red"), relax = 1)
#' plot(fit, type = "tradeoff")
#' @export
plot.l1path <- function(x, type = "coefficients", xvar = "l1_norm", labels = 12, ...,
                        yvar = NULL, relax = 0, lambda = NULL) {
  plot_path(x, type, xvar, yvar, labels, relax, list(...), lambda)
  invisible(x)
}

#' @rdname plot.l1path
#' @export
plot.lasso <- function(x, type = "coefficients", xvar = "log_lambda", labels = 12, ...,
                       yvar = NULL, relax = 0, lambda = NULL) {
  plot_path(x, type, xvar, yvar, labels, relax, list(...), lambda)
  invisible(x)
}

#' @param fit An `l1path` or a `lasso`.
#' @param given A list of the user's graphical arguments.
#' @inheritParams plot.l1path
#' @noRd
plot_path <- function(fit, type, xvar, yvar, labels, relax, given, lambda) {
  check_format(fit)
  if (isTRUE(type %in% c("lambda", "norm", "dev"))) fail("Write `xvar = \"", type, "\"`, by name.")
  type <- check_choice(type, "type", c("coefficients", "tradeoff", "support", "profile"))
  if (type != "profile" && !is.null(lambda)) fail("`lambda` needs `type = \"profile\"`.")
  if (type != "coefficients" && check_relax(relax, FALSE) > 0) {
    fail("`relax` needs `type = \"coefficients\"`.")
  }
  switch(type,
    coefficients = plot_coefficients(coefficient_figure(fit, xvar, yvar, labels, relax, given)),
    tradeoff = plot_tradeoff(rounded_fit(fit), given),
    support = plot_support(fit, given),
    profile = plot_profile(fit, lambda, given)
  )
}

#' @inheritParams plot_path
#' @noRd
plot_profile <- function(fit, lambda, given) {
  if (length(lambda) != 1) fail("`type = \"profile\"` needs one value of `lambda`.")
  points <- if (inherits(fit, "lasso")) lasso_points(fit, lambda) else points_at(fit, lambda)
  if (!is.null(points$classes)) {
    fail("`type = \"profile\"` needs a fit with one coefficient for each column.")
  }
  values <- scatter(to_double(points$values), points$columns, outline(fit)$cols)
  # Each column is a step of width one about its number.
  ends <- rep(seq_along(values), each = 2) + c(-0.5, 0.5)
  frame <- list(x = range(ends), y = range(values), xlab = "Column", ylab = "Coefficient")
  style <- lone_style(given)
  in_new_plot(frame, given, {
    graphics::abline(h = 0, col = "grey70", lty = 2)
    draw_line(ends, rep(values, each = 2), style)
  })
}

#' @inheritParams plot_path
#' @noRd
plot_tradeoff <- function(fit, given) {
  frame <- list(x = fit$l1_norm, y = fit$discrepancy, xlab = norm_title(fit),
                ylab = if (inherits(fit, "lasso")) "Deviance" else "Discrepancy")
  style <- lone_style(given)
  is_short <- length(fit$lambda) <= 200
  curve <- fit
  if (is_short) curve <- points_at(fit, lambdas_to_draw(fit, fit$lambda, FALSE))
  in_new_plot(frame, given, {
    draw_line(curve$l1_norm, curve$discrepancy, style)
    if (is_short) graphics::points(frame$x, frame$y, pch = 18, col = style$col)
  })
}

#' @inheritParams plot_path
#' @noRd
plot_support <- function(fit, given) {
  stored <- outline(fit)
  size <- lengths(stored$support)
  node <- seq_along(size) - 1 + stored$first_number
  frame <- list(x = size, y = node, xlab = nonzero_title(fit), ylab = stored$point_noun)
  style <- lone_style(given)
  in_new_plot(frame, given, {
    # The line on which one column enters at each node.
    if (stored$first_number == 0) graphics::abline(-size[1], 1, col = "grey70", lty = 2)
    draw_line(size, node, style, type = if (length(size) > 60) "l" else "o", pch = 18)
  })
}
