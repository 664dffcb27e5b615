#' A model for caret
#'
#' Give the result to `caret::train()` as its `method`. It tunes `alpha` and `lambda`, which mean
#' what they do in [lasso()] and in glmnet. A numeric outcome gets linear regression, and a factor
#' logistic or multinomial regression, with class probabilities. In each resample, one fit serves
#' every lambda of an alpha.
#'
#' The default grid has `tuneLength` values of each: alpha from 0.1 to 1, and lambda falling evenly
#' in the logarithm to 0.001 of the lasso's first lambda (0.01 unless there are more rows than
#' columns). `caret::varImp()` gives the absolute coefficients on the standardized scale.
#' `fitted()` and `residuals()` are at the tuned lambda. `$finalModel` is a `lasso`, so give its
#' other methods `lambda = model$bestTune$lambda`.
#'
#' @param ... Options of [lasso()] by name, such as `family = Gamma("log")` or `lower = 0`. They
#'   may be given to `train()` too, but its default grid then does not know them. Give `weights` to
#'   `train()`; caret has no offsets. Stops such as `max_nonzero` are refused.
#' @return A list, as caret defines it for custom models.
#' @concept glmnet
#' @seealso [lasso-parsnip] for tidymodels.
#' @examplesIf requireNamespace("caret", quietly = TRUE)
#' \donttest{
#' set.seed(1)
#' model <- caret::train(mpg ~ ., data = mtcars, method = caret_lasso(),
#'                       trControl = caret::trainControl(method = "cv", number = 5))
#' coef(model$finalModel, lambda = model$bestTune$lambda)
#' }
#' @export
caret_lasso <- function(...) {
  options <- caret_options(...)
  # nolint start: object_name_linter.
  list(
    label = "Lasso and elastic net (l1path)", library = "l1path",
    type = c("Regression", "Classification"),
    parameters = data.frame(parameter = c("alpha", "lambda"), class = "numeric",
                            label = c("Mixture (1 is the lasso)", "Penalty")),
    grid = function(x, y, len = 3, search = "grid") caret_grid(x, y, len, search, options),
    loop = caret_loop,
    fit = function(x, y, wts, param, lev, last, classProbs, ...) {
      given <- caret_options(...)
      caret_fit(x, y, wts, c(replace(options, names(given), given), alpha = param$alpha))
    },
    predict = function(modelFit, newdata, submodels = NULL) {
      caret_predict(modelFit, newdata, submodels,
                    if (modelFit$problemType == "Classification") "class" else "numeric")
    },
    prob = function(modelFit, newdata, submodels = NULL) {
      caret_predict(modelFit, newdata, submodels, "prob")
    },
    predictors = function(x, lambda = x$tuneValue$lambda, ...) {
      importance <- caret_importance(x, lambda)
      row.names(importance)[rowSums(importance) > 0]
    },
    varImp = function(object, lambda = object$tuneValue$lambda, ...) {
      caret_importance(object, lambda)
    },
    levels = function(x) x$obsLevels,
    sort = function(x) x[order(-x$lambda, -x$alpha), ],
    tags = c("Generalized Linear Model", "Implicit Feature Selection", "L1 Regularization",
             "L2 Regularization", "Linear Classifier", "Linear Regression", "Accepts Case Weights")
  )
  # nolint end
}

# A saved caret model calls the functions below by name, so their names and arguments must stay.

#' @inheritParams caret_lasso
#' @noRd
caret_options <- function(...) {
  tuned <- intersect(...names(), c("alpha", "lambda"))
  if (length(tuned) > 0) fail(quoted(tuned), " is tuned: give its values in `tuneGrid`.")
  by_row <- intersect(...names(), c("weights", "offset"))
  if (length(by_row) > 0) {
    fail(quoted(by_row), " would not follow the resamples. `train()` takes `weights`, and caret ",
         "has no offsets.")
  }
  cutting <- intersect(...names(), c(stop_options, "dfmax", "lambda.min.ratio", "stop_when",
                                     "keep_path", "keep_data"))
  if (length(cutting) > 0) {
    fail(quoted(cutting), " cannot be used, as each fit must reach every lambda of `tuneGrid`.")
  }
  check_dots(..., .allowed = c(model_options, glmnet_options, "intercept"),
             .peers = c("regression", "path"))
  list(...)
}

#' @param x,y,weights As for [lasso()].
#' @param options A list of its other arguments.
#' @noRd
caret_fit <- function(x, y, weights, options) {
  if (is.factor(y) && is.null(options[["family"]])) {
    options$family <- if (nlevels(y) > 2) "multinomial" else "binomial"
  }
  do.call("lasso", c(alist(x, y, weights = weights), options))
}

#' @inheritParams caret_fit
#' @param count Integer, caret's `tuneLength`.
#' @param search Character: "grid" or "random".
#' @noRd
caret_grid <- function(x, y, count, search, options) {
  # caret fills in missing values later, if it is asked to.
  if (anyNA(x) && !isS4(x)) {
    is_complete <- stats::complete.cases(x)
    x <- x[is_complete, , drop = FALSE]
    y <- y[is_complete]
  }
  first <- outline(caret_fit(x, y, NULL, replace(options, "max_nonzero", 1)))$lambda_max
  lambda_at <- function(share) to_double(first) * (if (nrow(x) > ncol(x)) 0.001 else 0.01)^share
  if (search == "random") {
    return(data.frame(alpha = stats::runif(count), lambda = lambda_at(stats::runif(count))))
  }
  expand.grid(alpha = rev(seq(1, 0.1, length.out = count)),
              lambda = unique(lambda_at(count:1 / count)), KEEP.OUT.ATTRS = FALSE)
}

#' One fit for each alpha, with its other lambdas as submodels
#' @param grid A data frame of `alpha` and `lambda`.
#' @noRd
caret_loop <- function(grid) {
  alpha <- unique(grid$alpha)
  lambdas <- lapply(alpha, function(one) unique(grid$lambda[grid$alpha == one]))
  list(loop = data.frame(alpha = alpha, lambda = vapply(lambdas, `[`, 1, 1)),
       submodels = lapply(lambdas, function(lambda) data.frame(lambda = lambda[-1])))
}

#' @param fit A `lasso`, with the fields that caret adds.
#' @param submodels A data frame of further lambdas, or NULL.
#' @inheritParams predictions_by_lambda
#' @noRd
caret_predict <- function(fit, newdata, submodels, type) {
  all <- predictions_by_lambda(fit, newdata, c(fit$tuneValue$lambda, submodels$lambda), type,
                               as.character(fit$obsLevels))
  if (is.null(submodels)) all[[1]] else all
}

#' @inheritParams caret_predict
#' @param lambda A double.
#' @noRd
caret_importance <- function(fit, lambda) {
  points <- lasso_points(fit, lambda)
  stored <- outline(fit)
  sizes <- matrix(0, stored$cols, points$count, dimnames = list(
    column_labels(stored$names, seq_len(stored$cols)),
    if (is.null(points$classes)) "Overall" else points$classes
  ))
  scales <- column_scales(fit, points$columns)
  if (is.null(scales)) kept_data(fit, "The standardized scale")
  sizes[points$columns, ] <- abs(point_matrix(points)) * scales
  as.data.frame(sizes)
}
