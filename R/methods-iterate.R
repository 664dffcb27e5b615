#' Methods for an iterative run
#'
#' `plot()` shows how the optimality measure falls, or the run's track in the plane of l1 norm and
#' discrepancy. `lines()` draws that track over the trade-off curve of a path, which no point can
#' pass below.
#'
#' @param x,object An `l1iterate`.
#' @param type Character: `"convergence"` or `"tradeoff"`.
#' @param add Logical: draw over the current plot.
#' @param newdata As for [predict.l1path()].
#' @inheritParams summary.l1path
#' @param ... Graphical parameters for `plot()` and `lines()`; otherwise empty.
#' @return `coef()` and `predict()` give a vector, `bigq` for an exact run. The rest return `x`.
#' @examples
#' K <- scale(as.matrix(mtcars[-1]))
#' y <- mtcars$mpg - mean(mtcars$mpg)
#' run <- projected_steepest_descent(K, y, radius = 6)
#' coef(run)
#' predict(run, K[1:2, ])
#' plot(run)
#'
#' plot(find_minimizer(K, y), type = "tradeoff")
#' lines(adaptive_landweber(K, y, radius = 8, steps = 10))
#' @export
plot.l1iterate <- function(x, type = if (add) "tradeoff" else "convergence", add = FALSE, ...) {
  check_format(x)
  check_flag(add, "add")
  if (check_choice(type, "type", c("convergence", "tradeoff")) == "tradeoff") {
    track <- list(x = to_double(x$l1_norm), y = to_double(x$discrepancy))
    frame <- list(xlab = l1_norm_title, ylab = "Discrepancy")
  } else {
    error <- pmax(to_double(x$optimality), .Machine$double.eps / 4)
    track <- list(x = seq_along(error) - 1, y = error)
    frame <- list(xlab = "Iteration", ylab = "Optimality error", log = "y")
  }
  style <- list(type = if (length(track$x) > 60) "l" else "o", pch = 8, cex = 0.7, lwd = 1.5,
                col = curve_colours()[["wine"]])
  chosen <- list(...)
  style <- utils::modifyList(style, chosen[add | names(chosen) %in% names(style)])
  draw <- function() do.call(graphics::lines, c(track, style))
  if (add) draw() else in_new_plot(c(track, frame), chosen, draw())
  invisible(x)
}

#' @rdname plot.l1iterate
#' @importFrom graphics lines
#' @export
lines.l1iterate <- function(x, ...) plot.l1iterate(x, "tradeoff", add = TRUE, ...)

#' @rdname plot.l1iterate
#' @export
coef.l1iterate <- function(object, ...) {
  check_dots(...)
  check_format(object)
  object$x
}

#' @rdname plot.l1iterate
#' @export
predict.l1iterate <- function(object, newdata, ...) {
  points <- new_points(seq_len(object$cols), flat(coef(object, ...)))
  rows <- matrix_newdata(newdata, object)
  by_point(linear_predictor(rows, points), points, row_names(rows$x))
}

#' @rdname plot.l1iterate
#' @export
print.l1iterate <- function(x, digits = NULL, ...) {
  check_format(x)
  digits <- check_digits(digits)
  stored <- outline(x)
  size <- differences_of(stored)$design$dim[1]
  cat(x$scheme, if (x$exact) " (exact)", ": ", if (!x$converged) "not ", "converged after ",
      counted(x$iterations, "iteration"), "\n", length(stored$support[[1]]), " of ",
      if (is.null(size)) x$cols else paste(size, "differences"),
      " non-zero, l1 norm ", show_numbers(last(x$l1_norm), digits), ", discrepancy ",
      show_numbers(last(x$discrepancy), digits), ", optimality error ",
      signif(to_double(last(x$optimality)), 2), "\n", sep = "")
  invisible(x)
}
