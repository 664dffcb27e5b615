#' The values and the knots of a trend
#'
#' Any lambda may be asked for. One that the fit does not hold is solved and checked, never
#' interpolated.
#'
#' Between the observed x, `predict()` follows the polynomial pieces, and beyond them it continues
#' the first or the last piece. A cubic soon runs wild there. For order 0, a level holds until the
#' first x of the next.
#'
#' A knot is the x at which a new piece takes over: for order 0, the first x of the new level. From
#' order 1 on, knots often come in neighbouring pairs, where the best place for a bend lies between
#' two values of x.
#'
#' @param object,Fn A `trend_filter` or a `cv_trend_filter`.
#' @param lambda Numbers that are not negative, or `NULL` for all those of the fit. For a
#'   `cv_trend_filter`, also `"1se"` or `"min"`.
#' @param x Numbers or times like those that were fitted, or `NULL` for those
#'   themselves.
#' @param ... Must be empty.
#' @return For one lambda a vector, and for several a matrix with a column for each.
#'   * `fitted()` and `residuals()` have a value for each observation, in the order given, and are a
#'     `ts` if y was. Where y is missing, only the residual is.
#'   * `predict()` has a value for each `x`, and `coef()` for each distinct x that was fitted,
#'     rising.
#'   * `knots()` has values of x, in the class that x had. For several lambdas it is a list.
#'   * `deviance()` has the weighted sum of squared residuals at each lambda.
#' @seealso [tidy.trend_filter()] for the sizes of the jumps.
#' @examples
#' fit <- trend_filter(log(airmiles), order = 1)
#' knots(fit, lambda = 1)
#' fitted(fit, lambda = 1)
#' predict(fit, x = 1961:1963, lambda = c(1, 0.1))
#' @export
fitted.trend_filter <- function(object, lambda = NULL, ...) {
  check_dots(...)
  like_response(trend_values(object, lambda, object$data$x), object$data)
}

#' @rdname fitted.trend_filter
#' @export
residuals.trend_filter <- function(object, lambda = NULL, ...) {
  check_dots(...)
  like_response(object$data$y - trend_values(object, lambda, object$data$x), object$data)
}

#' @rdname fitted.trend_filter
#' @export
predict.trend_filter <- function(object, x = NULL, lambda = NULL, ...) {
  if (any(...names() %in% c("newdata", "newx", "x.new"))) fail("Give the new values as `x`.")
  check_dots(...)
  if (is.null(x)) return(fitted(object, lambda))
  x <- new_places(x, object$data)
  values <- trend_values(object, lambda, x[!is.na(x)])
  rows <- match(seq_along(x), which(!is.na(x)))
  if (is.matrix(values)) values[rows, , drop = FALSE] else values[rows]
}

#' @rdname fitted.trend_filter
#' @export
coef.trend_filter <- function(object, lambda = NULL, ...) {
  check_dots(...)
  trend_values(object, lambda, object$series$x)
}

#' @rdname fitted.trend_filter
#' @export
deviance.trend_filter <- function(object, lambda = NULL, ...) {
  check_dots(...)
  point_rss(trend_points(object, asked_lambdas(object, lambda)), object$series)
}

# nolint start: object_name_linter.

#' @rdname fitted.trend_filter
#' @importFrom stats knots
#' @export
knots.trend_filter <- function(Fn, lambda = NULL, ...) {
  check_dots(...)
  lambda <- asked_lambdas(Fn, lambda)
  places <- lapply(trend_points(Fn, lambda), function(point) {
    in_kind(knot_places(point, Fn$series, Fn$order), Fn$data)
  })
  if (length(lambda) == 1) places[[1]] else stats::setNames(places, show_numbers(lambda))
}

#' @rdname fitted.trend_filter
#' @export
knots.cv_trend_filter <- function(Fn, lambda = "1se", ...) {
  knots(Fn$fit, chosen_trend_lambda(Fn, lambda), ...)
}

# nolint end

#' @rdname fitted.trend_filter
#' @export
fitted.cv_trend_filter <- function(object, lambda = "1se", ...) {
  fitted(object$fit, chosen_trend_lambda(object, lambda), ...)
}

#' @rdname fitted.trend_filter
#' @export
residuals.cv_trend_filter <- function(object, lambda = "1se", ...) {
  residuals(object$fit, chosen_trend_lambda(object, lambda), ...)
}

#' @rdname fitted.trend_filter
#' @export
predict.cv_trend_filter <- function(object, x = NULL, lambda = "1se", ...) {
  predict(object$fit, x, chosen_trend_lambda(object, lambda), ...)
}

#' @rdname fitted.trend_filter
#' @export
coef.cv_trend_filter <- function(object, lambda = "1se", ...) {
  coef(object$fit, chosen_trend_lambda(object, lambda), ...)
}

#' @rdname fitted.trend_filter
#' @export
deviance.cv_trend_filter <- function(object, lambda = "1se", ...) {
  deviance(object$fit, chosen_trend_lambda(object, lambda), ...)
}

#' @export
nobs.trend_filter <- function(object, ...) object$n

#' @export
nobs.cv_trend_filter <- function(object, ...) object$fit$n

#' @param fit A `trend_filter`.
#' @param lambda Any object.
#' @noRd
asked_lambdas <- function(fit, lambda) {
  check_format(fit)
  if (is.character(lambda)) {
    fail("`lambda` must be numeric, but is text. `cv_trend_filter()` chooses one.")
  }
  if (is.null(lambda)) fit$lambda else check_trend_lambda(lambda)
}

#' @param cv A `cv_trend_filter`.
#' @param lambda Any object.
#' @noRd
chosen_trend_lambda <- function(cv, lambda) {
  check_format(cv)
  if (!is.character(lambda)) return(lambda)
  chosen <- vapply(sub("^lambda[._]", "", lambda), check_choice, "", "lambda", c("1se", "min"))
  unname(c(`1se` = cv$lambda_1se, min = cv$lambda_min)[chosen])
}

#' A vector for one lambda, and a matrix for several
#' @inheritParams asked_lambdas
#' @param x Doubles.
#' @noRd
trend_values <- function(fit, lambda, x) {
  lambda <- asked_lambdas(fit, lambda)
  values <- lapply(trend_points(fit, lambda, x), `[[`, "values")
  if (length(lambda) == 1) return(values[[1]])
  matrix(unlist(values), length(x), length(lambda), dimnames = list(NULL, show_numbers(lambda)))
}

#' @param values A vector or a matrix, with a row for each observation.
#' @inheritParams new_series
#' @noRd
like_response <- function(values, data) {
  if (!is.null(data$tsp)) return(stats::ts(values, data$tsp[1], frequency = data$tsp[3]))
  if (is.null(data$names)) return(values)
  if (is.matrix(values)) `rownames<-`(values, data$names) else stats::setNames(values, data$names)
}
