#' A fit as glmnet's object, for scripts written for glmnet
#'
#' Change the line that fits, and the rest of the script runs on l1path's numbers:
#' `glmnet(...)` becomes `as_glmnet(lasso(...))`, and `cv.glmnet(...)` becomes
#' `as_glmnet(cv_lasso(...))`. The arguments can stay: see [glmnet-arguments]. The result has
#' glmnet's fields, and glmnet's own `coef()`, `predict()`, `plot()`, `print()`, `assess.glmnet()`,
#' `roc.glmnet()`, `confusion.glmnet()` and `survfit()` work on it. glmnet must be installed.
#'
#' @section The lambdas:
#' glmnet's methods draw straight lines between the lambdas that an object holds, and give the
#' nearest end for a lambda outside them. For a path that is exact, as it gives its nodes: the
#' lambdas at which a coefficient enters or leaves. If a script counts on 100 lambdas, fit with
#' `nlambda = 100`. A cross-validated path also gives its two choices and about 100 more lambdas for
#' the curve. A grid gives its own lambdas; `exact = TRUE` and `update()` fit again with l1path.
#'
#' A path may end at lambda = 0. On a logarithmic axis, the plot of the coefficients puts that end
#' at a tenth of the lambda before it, and the plot of the errors leaves it out.
#'
#' @section What differs from glmnet:
#' * Drawn folds are not glmnet's. For its choice of lambda, give the same `foldid` and `lambda`.
#' * Of two columns in a binomial `y`, the first is the event here and the second in glmnet. Swap
#'   them in the line that fits, and only there. A warning reminds you, which
#'   `suppressWarnings(classes = "l1path_event_column")` turns off.
#' * Cox's model takes Efron's rule for ties, unless you write `cox.ties = "breslow"`. Its `cvm` is
#'   the deviance for each row, as in glmnet 5; earlier releases give it for each event. Its
#'   `fit.preval` includes any offset, as in glmnet 5.2; release 4 leaves that out.
#' * After a formula, `newx` must hold the columns of [model.matrix()] less the intercept, and an
#'   `offset()` term goes in `newoffset`.
#' * Of several values of `alpha`, the result has the best. With `repeats`, `cvm` and `fit.preval`
#'   are means, and `foldid` has a column for each repeat. Exact fits are rounded to doubles.
#' * After `cv_lasso(relax = )` the result is a `cv.relaxed`, with `gamma = 1 - relax`. That fits
#'   the folds again, so it needs the data. The one-standard-error rule keeps the best `gamma`,
#'   where glmnet's may take another.
#'
#' @param fit A `lasso` or a `cv_lasso`. Or one of those two functions, as in the call that the
#'   result keeps for `update()`.
#' @param ... If `fit` is a function, its arguments. Otherwise empty.
#' @param relax Logical, for a `lasso`: add the refits without penalties, as `glmnet(relax = TRUE)`
#'   does, so that glmnet's methods take `gamma`.
#' @return An object of class `glmnet` or `cv.glmnet`. `npasses` is `NA`. After `keep = TRUE`, it
#'   has `fit.preval` and `foldid`, for the rows that were fitted.
#' @concept glmnet
#' @examplesIf requireNamespace("glmnet", quietly = TRUE)
#' x <- as.matrix(mtcars[-1])
#' cv <- as_glmnet(cv_lasso(x, mtcars$mpg, foldid = rep(1:4, 8)))
#' coef(cv, s = "lambda.min")
#' predict(cv, newx = x[1:3, ], s = "lambda.1se")
#' plot(cv)
#' @export
as_glmnet <- function(fit, ..., relax = FALSE) {
  # Loading it registers its methods.
  if (!requireNamespace("glmnet", quietly = TRUE)) {
    fail("`as_glmnet()` needs the package glmnet: run `install.packages(\"glmnet\")`.")
  }
  if (identical(fit, lasso) || identical(fit, cv_lasso)) {
    call <- match.call()
    if (identical(fit, lasso)) call$relax <- NULL else relax <- FALSE
    fit <- eval(as.call(c(call$fit, as.list(call)[-(1:2)])), parent.frame())
  } else {
    check_dots(...)
  }
  if (!inherits(fit, c("lasso", "cv_lasso"))) {
    fail("`fit` must come from `lasso()` or `cv_lasso()`, but is ", describe_type(fit), ".")
  }
  check_format(fit)
  relax <- check_flag(relax, "relax")
  if (inherits(fit, "cv_lasso")) {
    if (relax) fail("`relax` must be cross-validated too: give it to `cv_lasso()`.")
    return(glmnet_cv(fit))
  }
  check_expressible(fit)
  points <- points_at(fit)
  whole <- glmnet_fit(fit, points)
  if (!relax) return(whole)
  whole <- glmnet_relaxed_fit(fit, points, whole)
  whole$call$relax <- TRUE
  whole
}
