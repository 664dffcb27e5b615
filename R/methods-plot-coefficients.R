# The plot of the coefficients along a fit, in base graphics.

#' @inheritParams plot_path
#' @noRd
plot_coefficients <- function(fit, xvar, yvar, labels, given) {
  axis <- horizontal_axis(fit, xvar)
  is_standardized <- is_standardized_scale(fit, yvar)
  most <- label_count(labels)
  panels <- by_class(axis$points)
  if (length(panels) > 1 && all(graphics::par("mfrow") == 1)) {
    old <- graphics::par(c("mfrow", "mar"))
    on.exit(graphics::par(old))
    graphics::par(mfrow = grDevices::n2mfrow(min(length(panels), 6)), mar = c(4.1, 4.1, 3.1, 1.1))
  }
  for (k in seq_along(panels)) {
    titled <- given
    if (length(panels) > 1) titled$main <- paste(c(given$main, names(panels)[k]), collapse = ": ")
    plot_panel(fit, axis, panels[[k]], is_standardized, most, titled)
  }
}

#' @inheritParams plot_path
#' @param axis A list from `horizontal_axis()`.
#' @param points Its points, or those of one class.
#' @param is_standardized Logical.
#' @param most Numeric, the most curves to label.
#' @noRd
plot_panel <- function(fit, axis, points, is_standardized, most, given) {
  ranked <- ranked_curves(fit, points, is_standardized)
  curves <- ranked$curves
  text <- column_labels(outline(fit)$names, utils::head(ranked$columns, most))
  ends_open <- curves[seq_along(text), ncol(curves)] != 0
  # A column keeps its colour from one class's panel to the next.
  order <- seq_along(text)
  if (!is.null(axis$points$classes)) order <- match(ranked$columns[order], points$columns)
  colours <- rep_len(curve_colours(), length(points$columns))[order]
  frame <- list(x = range(axis$x), y = range(curves, 0), xlab = axis$title, xaxt = "n",
                ylab = coefficient_title(is_standardized),
                xlim = function() with_label_room(c(axis$x[1], last(axis$x)), text[ends_open]))
  in_new_plot(frame, given, draw_curves(axis, curves, text, ends_open, colours))
}

#' @param axis A list from `horizontal_axis()`.
#' @param curves A matrix with a row a curve, those with labels first.
#' @param text,colours Character, the labels and their colours.
#' @param ends_open Logical: which of the curves with labels are non-zero at the end?
#' @noRd
draw_curves <- function(axis, curves, text, ends_open, colours) {
  x <- axis$x
  ticks <- graphics::axTicks(1)
  graphics::axis(1, ticks[ticks >= axis$limits[1] - 1e-12 * max(abs(ticks)) &
                            ticks <= axis$limits[2] + 1e-12])
  graphics::segments(x[1], 0, last(x), 0, col = "grey85")
  is_drawn <- off_zero(curves)
  for (j in rev(seq_len(nrow(curves)))) {
    has_label <- j <= length(text)
    graphics::lines(x, replace(curves[j, ], !is_drawn[j, ], NA),
                    type = if (length(x) > 1) "l" else "p",
                    col = if (has_label) colours[j] else "grey70",
                    lwd = if (has_label) 1.8 else 0.8)
  }
  following <- cbind(curves[, -1, drop = FALSE], numeric(nrow(curves)))
  nonzero_axis(x, colSums(curves != 0 | following != 0))
  labelled <- curves[seq_along(text), , drop = FALSE]
  label_ends(last(x), labelled[ends_open, length(x)], text[ends_open], colours[ends_open])
  label_peaks(x, labelled[!ends_open, , drop = FALSE], text[!ends_open], colours[!ends_open])
}
