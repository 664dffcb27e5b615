#' @description
#' The lasso, the elastic net and ridge, with every fit checked to be the minimum. Start with
#' `vignette("l1path")`.
#'
#' @section Regression:
#' * [lasso()] and [cv_lasso()] fit and cross-validate, with glmnet's objective. [lasso-families]
#'   has logistic, Poisson, multinomial and Cox regression, [lasso-glm] any other `family`, and
#'   [lasso-groups] the group lasso and several responses.
#' * [chunked_data()] stands in for more rows than fit in memory.
#' * [variable.names.lasso()] lists the chosen columns, [plot.cv_lasso()] draws the choice, and
#'   [assess()] scores a test set. [lasso-survival] has survival curves.
#' * [penalty-weights] has the adaptive lasso, and filters that each fold applies anew.
#' * [lasso-differences] has the fused lasso and total variation, with [difference_matrix()].
#' * [trend_filter()] and [cv_trend_filter()] fit steps, broken lines and smooth curves to a series.
#' * [stability_selection()] selects columns with a limit on the false ones.
#' * [prediction-intervals] and [confint.lasso()] say how sure a prediction or a coefficient is.
#' * [caret_lasso()], [lasso-parsnip], [lasso-tidiers], [lasso-augment] and [lasso-autoplot] serve
#'   caret, tidymodels, broom and ggplot2.
#' * [as_glmnet()] ports a script for glmnet by one changed line, and [glmnet-arguments] lists
#'   glmnet's names that work here. `vignette("porting", package = "l1path")` has the rest.
#'
#' @section The solvers:
#' These minimize \eqn{\|Kx - y\|^2 + 2\lambda \sum_i w_i |x_i|}{|K x - y|^2 + 2 lambda sum(w |x|)}
#' over x, for a matrix K, data y and weights w.
#' * [find_minimizer()] finds the minimizer at every lambda, in doubles or exact fractions.
#' * [thresholded_landweber()] and its four relatives approach one minimizer by iteration.
#' * [linear_operator()] and [gram_statistics()] stand in for a matrix that is too large to hold.
#' * [check_minimizers()] and [kkt_error()] verify a result; [l1path-limits] lists the options.
#'
#' @references Loris, I. (2008). L1Packv2: A Mathematica package for minimizing an
#'   \eqn{\ell_1}{l1}-penalized functional.
#' @useDynLib l1path, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom gmp as.bigq
#' @importFrom Matrix sparseMatrix
#' @importFrom stats coef deviance fitted nobs predict residuals
#' @keywords internal
"_PACKAGE"

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  loaded_in$process <- Sys.getpid()
  setHook(packageEvent("parsnip", "onLoad"), register_engines)
  if (isNamespaceLoaded("parsnip")) register_engines()
}
