#' The table and the printout of a trend
#'
#' `summary()` gives a row for each lambda. `print()` shows up to ten of those rows, and the knots
#' of a single or a chosen fit.
#'
#' @param object,x A `trend_filter` or a `cv_trend_filter`.
#' @param lambda Numbers that are not negative, or `NULL` for all those of the fit.
#' @param digits A whole number, or `NULL`.
#' @param ... Must be empty for `summary()`.
#' @return `summary()` gives a data frame. For a `trend_filter` it has `lambda`, the number of
#'   `knots`, the degrees of freedom `df`, the weighted sum of squared residuals `rss`, and the
#'   `kkt_error`. For a `cv_trend_filter` it has the rows `min` and `1se`, with `lambda`, the
#'   held-out mean squared `error`, its `se`, `knots` and `df`.
#' @examples
#' fit <- trend_filter(Nile, order = 0)
#' fit
#' summary(fit, lambda = c(1000, 500))
#' @export
summary.trend_filter <- function(object, lambda = NULL, ...) {
  check_dots(...)
  lambda <- asked_lambdas(object, lambda)
  points <- trend_points(object, lambda)
  knots <- knot_counts(points)
  data.frame(lambda, knots, df = knots + object$order + 1L, rss = point_rss(points, object$series),
             kkt_error = vapply(points, `[[`, 1, "error"))
}

#' @rdname summary.trend_filter
#' @export
summary.cv_trend_filter <- function(object, ...) {
  check_dots(...)
  lambda <- chosen_trend_lambda(object, c("min", "1se"))
  rows <- match(lambda, object$lambda)
  data.frame(lambda, error = object$error[rows], se = object$se[rows],
             summary(object$fit, lambda)[c("knots", "df")], row.names = c("min", "1se"))
}

#' @rdname summary.trend_filter
#' @export
print.trend_filter <- function(x, digits = NULL, ...) {
  table <- summary(x)
  count <- nrow(table)
  digits <- check_digits(digits, fewer = 3)
  cat("Trend filtering of ", trend_title(x), "\n", sep = "")
  shown <- unique(round(seq(1, count, length.out = 10)))
  print(table[shown, c("lambda", "knots", "df", "rss")], digits = digits, row.names = count > 1)
  if (length(shown) < count) cat(length(shown), "of", count, "lambdas: `summary()` has all.\n")
  if (count == 1) print_knots(knots(x), "Knots")
  print_trend_faults(x)
  invisible(x)
}

#' @rdname summary.trend_filter
#' @export
print.cv_trend_filter <- function(x, digits = NULL, ...) {
  table <- summary(x)
  digits <- check_digits(digits, fewer = 3)
  cat("Cross-validated trend filtering of ", trend_title(x$fit), "\n",
      "Mean squared error in ", counted(x$folds, "fold"), ", the best of ",
      counted(length(x$lambda), "lambda"), ":\n", sep = "")
  print(table, digits = digits)
  print_knots(knots(x), "Knots at lambda_1se")
  print_trend_faults(x$fit)
  invisible(x)
}

#' @param fit A `trend_filter`.
#' @noRd
trend_title <- function(fit) {
  distinct <- length(fit$series$y)
  left_out <- length(fit$data$y) - fit$n
  paste0("order ", fit$order, " (piecewise ",
         c("constant", "linear", "quadratic", "cubic")[fit$order + 1], "): ",
         counted(fit$n, "observation"),
         if (distinct < fit$n) paste(" at", counted(distinct, "value"), "of x"),
         if (left_out > 0) paste0(", ", format(left_out, big.mark = ","), " left out"))
}

#' @param knots Numbers or times.
#' @param title Character.
#' @noRd
print_knots <- function(knots, title) {
  shown <- c(format(utils::head(knots, 12), trim = TRUE), if (length(knots) > 12) "...")
  writeLines(strwrap(paste0(title, ": ", if (length(knots) == 0) "none" else toString(shown)),
                     exdent = 2))
}

#' @inheritParams trend_title
#' @noRd
print_trend_faults <- function(fit) {
  missed <- sum(fit$kkt_error > trend_tolerance)
  if (missed > 0) cat("The optimality conditions are not met at ", counted(missed, "lambda"), ".\n",
                      sep = "")
  if (fit$stopped_by != "end") cat("Stopped early by: ", fit$stopped_by, "\n", sep = "")
}
