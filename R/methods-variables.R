#' The columns that a regression has selected
#'
#' The names of the columns with a non-zero coefficient, in their own order and without the
#' intercept. A multinomial fit has selected a column if any class uses it. With a formula, the
#' names are those of [coef.lasso()], so a factor has one for each of its columns.
#'
#' @param object A `lasso` or a `cv_lasso`.
#' @param lambda As for [coef.lasso()], and for a `cv_lasso` also `"1se"` or `"min"`.
#' @param ... Further arguments of [coef.lasso()], such as `fraction`.
#' @return A character vector for one lambda. For several, a list of them, named like `lambda=0.5`.
#' @examples
#' variable.names(lasso(mpg ~ ., data = mtcars), lambda = 1)
#'
#' set.seed(1)
#' variable.names(cv_lasso(mpg ~ ., data = mtcars), lambda = "min")
#' @importFrom stats variable.names
#' @export
variable.names.lasso <- function(object, lambda = NULL, ...) {
  points <- lasso_points(object, lambda, ...)
  names <- outline(object)$names
  supports <- point_supports(changed_points(points, selected = NULL))
  selected <- lapply(supports, function(columns) {
    column_labels(names, sort(unique(columns)))
  })
  by_position(selected, points)
}

#' @rdname variable.names.lasso
#' @export
variable.names.cv_lasso <- function(object, lambda = "1se", ...) {
  on_chosen_model(variable.names, object, lambda, missing(lambda), ...)
}
