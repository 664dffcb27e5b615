#' Lasso, elastic net and ridge regression
#'
#' Minimizes
#' \deqn{\frac{\mathrm{RSS}}{2n} + \lambda \sum_j w_j \left(\alpha |\beta_j| + (1 - \alpha)
#'   \frac{\beta_j^2}{2s}\right) + \frac{\mathrm{ridge}}{2} \|\beta\|^2}{
#'   RSS / (2 n) + lambda sum(w (alpha |beta| + (1 - alpha) beta^2 / (2 s))) + ridge |beta|^2 / 2}
#' with an unpenalized intercept. This is glmnet's objective, so the same lambda and alpha give the
#' same coefficients. As there, s is the weighted standard deviation (divisor n) of y less the
#' offset, about zero if there is no intercept. Dense and sparse `x` are centred and scaled without
#' a copy. For the other families, half the deviance takes the place of RSS / 2, and s is 1: see
#' [lasso-families]. For the group lasso, see [lasso-groups].
#'
#' @section Paths and grids:
#' By default the fit is a **path**: every lambda at which a coefficient enters or leaves, found to
#' rounding error. It is a **grid** of chosen lambdas if `lambda` or `nlambda` is given, `alpha` is
#' below 1, the family is not `"gaussian"`, there are `groups`, or a limit other than `lower = 0` is
#' finite. A path costs the cube of the number of non-zeros, so with thousands of them and sparse
#' `x`, a grid is far quicker. Both take the same methods, and [coef.lasso()] is right at every
#' lambda for both.
#'
#' Each point of a grid is checked on all columns against the data. With G the largest derivative
#' of the loss before any penalized column enters, every optimality condition holds within
#' `tol * min(G, max(lambda, 1e-4 * G))`, or you get a warning. The same holds again with each
#' column on its own scale: as if it were standardized, and with its own penalty in place of lambda.
#' So a small column is fitted as closely beside a vast one as it would be alone.
#'
#' The default grid is evenly spaced in the logarithm, from the lambda at which the first column
#' enters (for `alpha` below 0.001, that of 0.001). It ends early once 99.9% of the deviance is
#' explained. A grid refuses `equality`, exact mode, `max_l1_norm`, `min_discrepancy`, `max_nodes`,
#' `stop_when`, `collect` and `keep_path`.
#'
#' @section When several fits are equally good:
#' With `alpha = 1` and no `ridge`, or without a penalty, the fitted values are unique but the
#' coefficients may not be. A grid then follows two rules, however the lambda is reached:
#' * Of columns that are multiples of each other, the one with the lightest penalty for its size
#'   takes all. Among equals that is the first, as in [lm()]. Columns with a finite limit other than
#'   0 may share.
#' * In a multinomial fit, the median of a column's coefficients over the classes is zero, as nearly
#'   as the limits allow. Without a penalty it is their mean.
#'
#' Columns may depend on each other in further ways, such as a dummy for every level of a balanced
#' factor. A grid then gives one of the minimizers, and which may depend on its other lambdas: drop
#' a column, or take `alpha` below 1. A path holds one minimizer for each lambda, and `unique` says
#' where there are others.
#'
#' @section Differences from glmnet:
#' * `penalty_weights` are used as given. `penalty.factor` is rescaled to sum to the number of
#'   columns, as it is there.
#' * `ridge` is a further quadratic term that does not change with lambda.
#' * With more rows than columns a path runs to lambda = 0, the least-squares fit.
#' * An argument of glmnet or lars that does not work here gets an error that says what to write.
#'
#' @section Data:
#' Dates, times, durations, `integer64` and labelled columns count as the numbers that they stand
#' for. Durations in new data are converted to the unit that was fitted.
#'
#' A constant column gets the coefficient 0 when there is an intercept, or when standardizing. So
#' does a factor with one level, and a column whose standard deviation is at most 3.6e-15 times its
#' mean, which is rounding. With `intercept = FALSE`, a constant of weight 0 acts as the intercept.
#'
#' A formula gives the columns of [model.matrix()]. They are held sparse where factors make them
#' many, and there may be tens of thousands of main effects.
#'
#' @param x A matrix of any kind that [find_minimizer()] stores, or [gram_statistics()].
#' @param y A numeric or `bigq` vector, one value a row, or the response of another family. Leave
#'   it out with Gram statistics.
#' @param formula A formula as for [lm()], with factors, interactions and `offset()`. By name, it
#'   may stand anywhere in the call.
#' @param data,subset,na.action As for [lm()]: a data frame, a row selection and a function.
#' @param contrasts As for [lm()]: a list that gives some factors their contrasts, or `NULL`.
#' @param ... With a formula, the options of the default method, by name. Also glmnet's names
#'   for options, such as `penalty.factor` and `lower.limits`: see [glmnet-arguments].
#' @param family `"gaussian"`, `"binomial"`, `"poisson"`, `"multinomial"`, `"cox"` or
#'   `"mgaussian"`; see [lasso-families]. Or any [family()] object: see [lasso-glm].
#' @param ties `"efron"` or `"breslow"`, the rule for tied times in Cox's model.
#' @param alpha A number from 0 (ridge) to 1 (the lasso).
#' @param lambda A numeric vector, the lambdas of a grid in any order, or `NULL`. With it,
#'   `nlambda`, `min_lambda` and `min_lambda_ratio` are not used.
#' @param nlambda A whole number, the size of the default grid; `NULL` means 100 if the fit is a
#'   grid for another reason.
#' @param lower,upper Numeric limits on the coefficients, on the original scale: one value, one a
#'   column, or by name. They must allow 0.
#' @param tol A number, how closely a grid meets the optimality conditions.
#' @param weights A numeric or `bigq` vector of observation weights, or `NULL`. RSS is then
#'   weighted, and n is their sum.
#' @param offset A numeric or `bigq` vector that is added to the fit, one value a row, or `NULL`.
#'   [predict.lasso()] then needs one too. With a formula, this and `weights` may name columns of
#'   `data`, and an `offset()` term is read from the new data instead.
#' @param penalty_weights Numbers as for [find_minimizer()]; or a function or `"adaptive"`, for
#'   weights that depend on the data: see [penalty-weights]. With a formula, a name may also be that
#'   of a term, and then covers all its columns. Backticks may be left out.
#' @param groups Which columns enter and leave together: a vector with a label for each column, in
#'   any order; `"terms"`, those of a formula; `"columns"`, each alone; or `NULL`. See
#'   [lasso-groups].
#' @param group_weights Numbers, the weights of the groups: by label, or one each in the order of
#'   first appearance. 0 leaves a group without a penalty, and `Inf` keeps it out. The default is
#'   the square root of its number of columns.
#' @param intercept Logical.
#' @param standardize Logical: apply the penalties and the l1 norm to the coefficients times the
#'   weighted standard deviations (divisor n) of their columns. Coefficients are reported on the
#'   original scale either way. Exact mode needs `FALSE`. With `groups` it may also be `"groups"`,
#'   to penalize the size of each group's fit.
#' @param ridge A number, the weight of a quadratic penalty that is the same at every lambda.
#' @param nonnegative Logical, one value, one a column, or by name: which coefficients may not be
#'   negative.
#' @param equality `list(A = , a = )`, a matrix and a vector, for the constraints
#'   \eqn{A\beta = a}{A beta = a} on the original scale, without the intercept; or `NULL`.
#' @param D A matrix with a column for each coefficient but the intercept, such as
#'   [difference_matrix()], for a penalty on \eqn{D\beta}{D beta}; or `NULL`. See
#'   [lasso-differences].
#' @param min_lambda A number: stop at this lambda. Of all the stops, the first reached wins.
#' @param min_lambda_ratio A number: stop at this share of the first lambda. `NULL` means 0.01, or
#'   with more rows than columns, 0 for a path and 1e-4 for a grid.
#' @param max_l1_norm A number: stop where \eqn{\sum_j w_j |\beta_j|}{sum(w |beta|)} reaches it.
#' @param min_discrepancy A number: stop where the weighted RSS falls to it.
#' @param max_nonzero A whole number: stop at the first point with at least this many non-zero
#'   coefficients, not counting the intercept.
#' @param max_nodes A whole number: stop at this many nodes. `NULL` means the limit in
#'   [l1path-limits].
#' @param stop_when,collect Functions of the state, as for [find_minimizer()], or `NULL`. `s$x` is
#'   on the original scale, without the intercept.
#' @inheritParams find_minimizer
#' @param keep_data Logical: keep the data in the fit, which copies nothing until it is saved.
#'   `fitted()`, `residuals()`, `relax` and solving at a further lambda need them. With `FALSE`,
#'   neither the call nor the formula's environment holds them.
#' @return An object of class `lasso`, and for a grid also `lasso_grid`.
#'   * `lambda`, `l1_norm`, `discrepancy`: one value a point, with lambda falling. The discrepancy
#'     is the deviance.
#'   * `x`: the coefficients at the last point, less the intercept; a matrix for `"multinomial"`
#'     and `"mgaussian"`.
#'   * `alpha`, `family`: as given. `classes` has the labels of any classes or responses.
#'   * `penalty_weights`: the weights that were used, if they depend on the data.
#'   * `stopped_by`: as [find_minimizer()] gives it, or `"saturated"` for a grid that ended early.
#'   * `unique`, `added_ridge`, `multipliers`, `dual`, `collected`: for a path, as from
#'     [find_minimizer()].
#'   * `kkt`: for a grid, the worst violation of the conditions at each lambda, on the scale of
#'     `tol`.
#' @concept elastic net
#' @concept glmnet
#' @concept lars
#' @seealso [coef.lasso()], [summary.lasso()], [plot.lasso()], [cv_lasso()].
#' @examples
#' fit <- lasso(mpg ~ ., data = mtcars)
#' fit
#' coef(fit, lambda = "bic")
#'
#' lasso(as.matrix(mtcars[-1]), mtcars$mpg, penalty_weights = c(wt = 0), max_nonzero = 3)
#'
#' net <- lasso(mpg ~ ., data = mtcars, alpha = 0.5, lower = c(wt = -2))
#' coef(net, lambda = 0.3)
#' @export
lasso <- function(x, ...) UseMethod("lasso", method_chooser(x, ...names()))

#' @rdname lasso
#' @export
lasso.default <- function(x, y, ..., family = "gaussian", alpha = 1, lambda = NULL, nlambda = NULL,
                          weights = NULL, offset = NULL, intercept = TRUE, standardize = TRUE,
                          penalty_weights = NULL, groups = NULL, group_weights = NULL, ridge = 0,
                          lower = -Inf, upper = Inf, tol = 1e-7, ties = "efron",
                          nonnegative = FALSE, equality = NULL, D = NULL, min_lambda = 0,
                          min_lambda_ratio = NULL, max_l1_norm = Inf, min_discrepancy = 0,
                          max_nonzero = Inf, max_nodes = NULL, stop_when = NULL, collect = NULL,
                          keep_path = TRUE, keep_data = TRUE, exact = NULL,
                          threads = getOption("l1path.threads", 1L), verbose = 0) {
  check_dots(..., .allowed = glmnet_options, .peers = c("regression", "path"))
  input <- new_input(x, if (!missing(y)) y, weights, offset, intercept)
  given <- model_options[vapply(model_options, was_given, NA, method = environment())]
  fit_for_user(function(family) input, c(mget(given, environment()), list(...)), match.call())
}

#' @rdname lasso
#' @export
lasso.formula <- function(formula, data, ..., weights, subset, na.action, # nolint: object_name.
                          offset, contrasts = NULL, intercept = TRUE) {
  check_dots(..., .allowed = c(model_options, glmnet_options), .peers = c("regression", "path"))
  method <- environment()
  caller <- parent.frame()
  fit_for_user(function(family) formula_input(method, caller, family), list(...), match.call())
}

#' @param read A function of the family that gives the input.
#' @param given A list of the user's options.
#' @param call The user's call.
#' @noRd
fit_for_user <- function(read, given, call) {
  options <- with_our_names(given)
  family <- in_users_words(check_family(options), names(given))
  model <- in_users_words(check_model(read(family), options, family), names(given))
  started <- proc.time()[[3]]
  fit <- fit_model(model, generic_call(call, "lasso", model))
  suggest_grid(fit, model, proc.time()[[3]] - started)
  fit
}
