#' Plot a trend
#'
#' Draws the data and the fitted curve. A single curve has its knots marked, if there are at most
#' 50. `autoplot()` is the same for ggplot2, and is registered when that is loaded.
#'
#' @param x,object A `trend_filter` or a `cv_trend_filter`.
#' @param lambda Numbers, with a curve for each. For a `trend_filter`, `NULL` draws all its lambdas
#'   if it has up to four, and otherwise three that range from smooth to rough. For a
#'   `cv_trend_filter`, also `"1se"`, `"min"` or both.
#' @param type Character: `"trend"`, or `"error"` for the held-out error against log lambda, with a
#'   band of one standard error and both choices marked.
#' @param ... `col`, `lty` and `lwd` of the curves. `plot()` also takes the arguments of
#'   [graphics::plot.default()], such as `main`, `xlab` and `xlim`.
#' @return `plot()` gives `x`, invisibly. `autoplot()` gives a `ggplot`.
#' @examples
#' cv <- cv_trend_filter(cars$dist, cars$speed)
#' plot(cv, lambda = c("1se", "min"))
#' plot(cv, type = "error")
#' plot(trend_filter(sunspot.year, order = 3), lambda = 100, xlim = c(1900, 1988))
#' @export
plot.trend_filter <- function(x, lambda = NULL, ...) {
  on_page(plot_trend(trend_figure(x, lambda, list(...))))
  invisible(x)
}

#' @rdname plot.trend_filter
#' @export
plot.cv_trend_filter <- function(x, lambda = "1se", ..., type = "trend") {
  figure <- cv_trend_figure(x, lambda, type, list(...))
  on_page(if (is.null(figure$data)) plot_errors(figure) else plot_trend(figure))
  invisible(x)
}

# nolint start: object_name_linter.

#' @rdname plot.trend_filter
#' @exportS3Method ggplot2::autoplot
autoplot.trend_filter <- function(object, lambda = NULL, ...) {
  check_dots(..., .allowed = style_arguments)
  trend_ggplot(trend_figure(object, lambda, list(...)))
}

#' @rdname plot.trend_filter
#' @exportS3Method ggplot2::autoplot
autoplot.cv_trend_filter <- function(object, lambda = "1se", ..., type = "trend") {
  check_dots(..., .allowed = style_arguments)
  figure <- cv_trend_figure(object, lambda, type, list(...))
  if (is.null(figure$data)) error_ggplot(figure) else trend_ggplot(figure)
}

# nolint end

#' What a plot of a trend shows, whichever system draws it
#' @inheritParams asked_lambdas
#' @param given A list of the user's arguments.
#' @return A list of the data frames `data`, `curves` (one for each of their `names`) and `knots`,
#'   each with `x` and `y`; and `xlab`, `ylab` and `given`.
#' @noRd
trend_figure <- function(fit, lambda, given) {
  if (is.null(lambda) && length(asked_lambdas(fit, NULL)) > 4) lambda <- telling_lambdas(fit)
  lambda <- unique(asked_lambdas(fit, lambda))
  points <- trend_points(fit, lambda)
  knots <- lapply(points, knot_places, fit$series, fit$order)
  frame <- function(x, y) data.frame(x = in_kind(x, fit$data), y = y)
  curves <- Map(function(at, knots) {
    x <- curve_places(fit, knots, given[["xlim"]])
    y <- trend_values(fit, at, x)
    if (fit$order > 0) return(frame(x, y))
    frame(rep(x, each = 2)[-1], rep(y, each = 2)[-2 * length(y)])
  }, lambda, knots)
  marked <- if (length(lambda) == 1 && length(knots[[1]]) <= 50) knots[[1]] else numeric()
  is_shown <- is_counted(fit$data)
  list(
    data = frame(fit$data$x[is_shown], fit$data$y[is_shown]), curves = curves,
    knots = frame(marked, trend_values(fit, lambda[1], marked)),
    names = paste0("lambda = ", vapply(signif(lambda, 3), format, "", scientific = 2), ", ",
                   vapply(lengths(knots), counted, "", "knot")),
    xlab = axis_title(fit$call[["x"]], if (is.null(fit$data$tsp)) "x" else "Time"),
    ylab = axis_title(fit$call[["y"]], "y"), given = given
  )
}

#' Three of a fit's lambdas, whose numbers of knots rise by like factors
#' @inheritParams asked_lambdas
#' @noRd
telling_lambdas <- function(fit) {
  counts <- knot_counts(fit$points)
  wanted <- min(max(counts), 200)^c(0.2, 0.55, 0.9)
  # Of the lambdas with one number of knots, the least flattens the trend least.
  vapply(wanted, function(count) fit$lambda[order(abs(counts - count), fit$lambda)[1]], 1)
}

#' Rising x that are enough to draw a trend
#' @inheritParams asked_lambdas
#' @param knots Doubles.
#' @param xlim The user's limits, or NULL.
#' @noRd
curve_places <- function(fit, knots, xlim) {
  ends <- as.double(c(fit$series$x[1], last(fit$series$x)))
  corners <- sort(unique(c(ends, knots)))
  if (fit$order < 2) return(corners)
  steps <- max(4, ceiling(1000 / length(corners)))
  within <- stats::approx(corners, n = steps * (length(corners) - 1) + 1)$y
  view <- pmin(pmax(c(as.double(xlim), ends)[1:2], ends[1]), ends[2])
  sort(unique(c(within, seq(view[1], view[2], length.out = 500))))
}

#' @param code The expression that gave an argument, or NULL.
#' @param otherwise Character.
#' @noRd
axis_title <- function(code, otherwise) {
  text <- if (is.language(code)) deparse(code, nlines = 2)
  if (length(text) == 1 && nchar(text) <= 40) text else otherwise
}

#' @inheritParams chosen_trend_lambda
#' @inheritParams trend_figure
#' @param type Character.
#' @return A list from `trend_figure()`, or one like `error_figure()`'s with `given`.
#' @noRd
cv_trend_figure <- function(cv, lambda, type, given) {
  if (identical(lambda, "error")) type <- "error"
  if (check_choice(type, "type", c("trend", "error")) == "trend") {
    return(trend_figure(cv$fit, chosen_trend_lambda(cv, lambda), given))
  }
  marks <- summary(cv)
  is_drawn <- is.finite(log(cv$lambda))
  if (!any(is_drawn)) fail("There is no curve to draw: no `lambda` is positive and finite.")
  curve <- data.frame(cv[c("lambda", "error", "se")])[is_drawn, ]
  xlim <- rev(range(log(curve$lambda)))
  marks$x <- pmin(pmax(log(marks$lambda), xlim[2]), xlim[1])
  count <- function(ticks) {
    is_inside <- ticks >= xlim[2] & ticks <= xlim[1]
    replace(rep(NA_integer_, length(ticks)), is_inside,
            knot_counts(trend_points(cv$fit, exp(ticks[is_inside]))))
  }
  list(curves = list(curve), marks = marks, xlim = xlim, ylab = "Mean squared error",
       counts = structure(count, title = "Knots"), given = given)
}

#' The styles of a figure's curves. The first is the widest, as later ones are drawn under it.
#' @param figure A list from `trend_figure()`.
#' @noRd
trend_styles <- function(figure) {
  given <- figure$given
  count <- length(figure$names)
  if (is.null(given[["lwd"]])) given$lwd <- seq(2.4, 1.4, length.out = count)
  curve_styles(figure$names, count, given)
}

data_colour <- "grey55"

#' @inheritParams trend_styles
#' @noRd
plot_trend <- function(figure) {
  styles <- trend_styles(figure)
  data <- figure$data
  given <- figure$given
  xlim <- range(as.double(if (is.null(given[["xlim"]])) data$x else given[["xlim"]]))
  shown <- function(part) part$y[as.double(part$x) >= xlim[1] & as.double(part$x) <= xlim[2]]
  y <- unlist(lapply(c(list(data), figure$curves), shown))
  frame <- list(x = range(data$x), y = range(if (length(y) > 0) y else data$y, finite = TRUE),
                xlab = figure$xlab, ylab = figure$ylab)
  dots <- utils::modifyList(list(pch = if (nrow(data) > 5000) "." else 16, cex = 0.6),
                            given[names(given) %in% c("pch", "cex")])
  in_new_plot(frame, given, surround = new_surround(key_block(figure$names, styles)), {
    graphics::points(data$x, data$y, col = data_colour, pch = dots$pch, cex = dots$cex)
    for (i in rev(seq_along(figure$curves))) {
      draw_line(figure$curves[[i]]$x, figure$curves[[i]]$y, styles[i, ])
    }
    graphics::points(figure$knots$x, figure$knots$y, pch = 21, col = styles$col[1], bg = "white")
  })
}

#' @inheritParams trend_styles
#' @noRd
trend_ggplot <- function(figure) {
  styles <- trend_styles(figure)
  names <- make.unique(figure$names, " ")
  curves <- do.call(rbind, Map(function(curve, name, layer) {
    data.frame(curve, term = factor(name, names), piece = layer)
  }, figure$curves, names, rev(seq_along(names))))
  ggplot2::ggplot(figure$data, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(colour = data_colour, size = 0.8,
                        shape = if (nrow(figure$data) > 5000) "." else 16) +
    curve_layers(curves, styles, length(names), FALSE, is_below = TRUE) +
    ggplot2::geom_point(data = figure$knots, shape = 21, colour = styles$col[1], fill = "white") +
    ggplot2::labs(x = figure$xlab, y = figure$ylab) +
    compact_theme(is_below = TRUE)
}
