# nolint start: object_name_linter.

#' Tidy a trend for broom
#'
#' These are the methods of `broom::tidy()`, `broom::augment()` and `broom::glance()`. They are
#' registered when broom or generics is loaded.
#'
#' @param x A `trend_filter` or a `cv_trend_filter`.
#' @inheritParams fitted.trend_filter
#' @return A data frame.
#'   * `tidy()` has a row for each knot: its `lambda`, its `x`, and the `jump` there in the level
#'     (order 0), the slope (order 1) or the derivative of that order.
#'   * `augment()` has a row for each observation, at one lambda: `x`, `y`, `.fitted` and `.resid`.
#'   * `glance()` has one row: `order`, `lambda.max` and `nobs`, and any `lambda.min` and
#'     `lambda.1se`.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' cv <- cv_trend_filter(Nile, order = 0)
#' generics::tidy(cv, lambda = "min")
#' head(generics::augment(cv))
#' @exportS3Method generics::tidy
tidy.trend_filter <- function(x, lambda = NULL, ...) {
  check_dots(...)
  lambda <- asked_lambdas(x, lambda)
  points <- trend_points(x, lambda)
  data.frame(lambda = rep(lambda, knot_counts(points)),
             x = in_kind(unlist(lapply(points, knot_places, x$series, x$order)), x$data),
             jump = unlist(lapply(points, `[[`, "jumps")))
}

#' @rdname tidy.trend_filter
#' @exportS3Method generics::augment
augment.trend_filter <- function(x, lambda = NULL, ...) {
  check_dots(...)
  if (length(asked_lambdas(x, lambda)) > 1) fail("`augment()` needs one `lambda`.")
  values <- trend_values(x, lambda, x$data$x)
  data.frame(x = in_kind(x$data$x, x$data), y = x$data$y, .fitted = values,
             .resid = x$data$y - values)
}

#' @rdname tidy.trend_filter
#' @exportS3Method generics::glance
glance.trend_filter <- function(x, ...) {
  check_dots(...)
  data.frame(order = x$order, lambda.max = x$lambda_max, nobs = x$n)
}

#' @rdname tidy.trend_filter
#' @exportS3Method generics::tidy
tidy.cv_trend_filter <- function(x, lambda = "1se", ...) {
  tidy.trend_filter(x$fit, chosen_trend_lambda(x, lambda), ...)
}

#' @rdname tidy.trend_filter
#' @exportS3Method generics::augment
augment.cv_trend_filter <- function(x, lambda = "1se", ...) {
  augment.trend_filter(x$fit, chosen_trend_lambda(x, lambda), ...)
}

#' @rdname tidy.trend_filter
#' @exportS3Method generics::glance
glance.cv_trend_filter <- function(x, ...) {
  data.frame(glance.trend_filter(x$fit, ...), lambda.min = x$lambda_min, lambda.1se = x$lambda_1se)
}

# nolint end
