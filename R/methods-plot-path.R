#' Plot a path
#'
#' The path runs from left to right, so lambda falls along the axis. The numbers along the top count
#' the non-zeros. The curves with labels are those that enter first, and those that grow largest on
#' the standardized scale anywhere along the path (for an `l1path`, times their penalty weight). A
#' curve that ends at zero has its label where it is largest. A multinomial fit has a panel a class.
#'
#' @param x An `l1path` or a `lasso`.
#' @param type Character: `"coefficients"`, `"tradeoff"` for the discrepancy against the l1 norm,
#'   or `"support"` for the node number against the number of non-zeros.
#' @param xvar Character, the horizontal axis of the coefficient plot: `"l1_norm"` (or `"norm"`),
#'   `"lambda"`, `"log_lambda"`, or for a `lasso`, `"deviance"`: the share of it that is explained.
#' @param yvar Character: `"original"`, or for a `lasso`, `"standardized"`: the coefficients times
#'   the standard deviations of their columns.
#' @param labels A whole number, the most curves to label; `TRUE` for as many as fit, or `FALSE`.
#' @param ... Passed to [graphics::plot.default()], such as `main` or `ylim`.
#' @return `x`, invisibly.
#' @seealso [lasso-autoplot] for ggplot2.
#' @examples
#' fit <- lasso(mpg ~ ., mtcars)
#' plot(fit)
#' plot(fit, xvar = "deviance", yvar = "standardized")
#' plot(fit, type = "tradeoff")
#' @export
plot.l1path <- function(x, type = "coefficients", xvar = "l1_norm", labels = 12, ...,
                        yvar = "original") {
  plot_path(x, type, xvar, yvar, labels, list(...))
  invisible(x)
}

#' @rdname plot.l1path
#' @export
plot.lasso <- function(x, type = "coefficients", xvar = "log_lambda", labels = 12, ...,
                       yvar = "original") {
  plot_path(x, type, xvar, yvar, labels, list(...))
  invisible(x)
}

#' @param fit An `l1path` or a `lasso`.
#' @param given A list of the user's graphical arguments.
#' @inheritParams plot.l1path
#' @noRd
plot_path <- function(fit, type, xvar, yvar, labels, given) {
  check_format(fit)
  if (isTRUE(type %in% c("lambda", "norm", "dev"))) fail("Write `xvar = \"", type, "\"`, by name.")
  fit <- rounded_fit(fit)
  switch(check_choice(type, "type", c("coefficients", "tradeoff", "support")),
    coefficients = plot_coefficients(fit, xvar, yvar, labels, given),
    tradeoff = plot_tradeoff(fit, given),
    support = plot_support(fit, given)
  )
}

#' @inheritParams plot_path
#' @noRd
plot_tradeoff <- function(fit, given) {
  frame <- list(x = fit$l1_norm, y = fit$discrepancy, xlab = l1_norm_title, ylab = "Discrepancy")
  is_short <- length(fit$lambda) <= 200
  is_curved <- is_short && outline(fit)$is_continuous
  curve <- if (is_curved) points_at(fit, new_position(subdivided(fit$lambda, 11))) else fit
  in_new_plot(frame, given, {
    graphics::lines(curve$l1_norm, curve$discrepancy, col = curve_colours()[1], lwd = 1.8)
    if (is_short) graphics::points(frame$x, frame$y, pch = 18, col = curve_colours()[1])
  })
}

#' @inheritParams plot_path
#' @noRd
plot_support <- function(fit, given) {
  stored <- outline(fit)
  size <- lengths(stored$support)
  node <- seq_along(size) - stored$is_continuous
  frame <- list(x = size, y = node, xlab = "Non-zero coefficients",
                ylab = if (stored$is_continuous) "Node" else "Point of the grid")
  in_new_plot(frame, given, {
    if (stored$is_continuous) graphics::abline(-size[1], 1, col = "grey70", lty = 2)
    graphics::lines(size, node, type = if (length(size) > 60) "l" else "o", pch = 18, lwd = 1.8,
                    col = curve_colours()[1])
  })
}
