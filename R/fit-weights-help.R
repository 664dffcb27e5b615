#' Penalty weights that depend on the data: filters and the adaptive lasso
#'
#' Choosing or weighting the columns on all rows, and then cross-validating, lets the held-out rows
#' help to predict themselves. The error then looks small even on pure noise. So give [lasso()] or
#' [cv_lasso()] the rule, not its result: each fold applies it to its own training rows.
#'
#' @section A function:
#' `penalty_weights = function(x, y, ...)` must return one weight for each column. `Inf` leaves a
#' column out, and 0 takes away its penalty. It gets the training rows of the matrix, which for a
#' formula is the model matrix, and of y as you gave it. It also gets `weights` by name, which are
#' ones if there are none, and `offset` if it has such an argument. It may draw random numbers:
#' after [set.seed()] the result is the same with and without workers.
#'
#' @section The adaptive lasso:
#' `penalty_weights = "adaptive"` is one over the size of each standardized coefficient in a pilot
#' ridge fit, so that strong columns are shrunk less. With classes, the size is the Euclidean norm
#' over them. The pilot has the fit's family, row weights, offset and limits.
#'
#' The pilot's lambda is not searched for, and no random numbers are drawn. With p columns and n
#' rows it is `s * p / n`, where s is as in [lasso()]; that is `ridge = p / n`. This is the best
#' ridge if the columns together explain about as much as the noise, and it fades as n grows. For a
#' `family` object it is multiplied by the loss's curvature at the mean of y, so the unit of y does
#' not matter.
#'
#' @section Afterwards:
#' `fit$penalty_weights` has the weights that were used on all rows. [confint.lasso()] and
#' prediction intervals refuse such a fit. AIC and BIC do not count what the rule learnt.
#'
#' @references Zou, H. (2006). The adaptive lasso and its oracle properties. *Journal of the
#'   American Statistical Association*, 101, 1418-1429.
#' @examples
#' set.seed(1)
#' cv_lasso(mpg ~ ., data = mtcars, penalty_weights = "adaptive")
#'
#' five_best <- function(x, y, ...) ifelse(rank(-abs(cor(x, y))) <= 5, 1, Inf)
#' cv_lasso(mpg ~ ., data = mtcars, penalty_weights = five_best)
#' @name penalty-weights
NULL
