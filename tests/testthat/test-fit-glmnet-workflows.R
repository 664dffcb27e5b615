# Each workflow is written for glmnet, and again by the tables of the getting-started vignette.
skip_if_not_installed("glmnet")
skip_if_not_installed("MASS")
x <- stats::model.matrix(medv ~ ., MASS::Boston)[, -1]
y <- MASS::Boston$medv
folds <- rep_len(1:5, nrow(x))
expect_ported <- function(ours, theirs) {
  testthat::expect_equal(as.vector(ours), as.vector(theirs), tolerance = 1e-5)
}

test_that("the parts of a fit are where the table says", {
  theirs <- converged_glmnet(x, y, alpha = 0.5, lower.limits = -1)
  ours <- lasso(x, y, alpha = 0.5, lower = -1, lambda = theirs$lambda)
  s <- theirs$lambda[20]
  expect_ported(coef(ours)[1, ], theirs$a0)
  expect_ported(coef(ours)[-1, ], theirs$beta)
  expect_ported(coef(ours, lambda = s), coef(theirs, s)[, 1])
  expect_ported(which(coef(ours, lambda = s)[-1] != 0),
                unlist(predict(theirs, s = s, type = "nonzero")))
  expect_ported(predict(ours, x, s), predict(theirs, x, s))
  expect_ported(summary(ours)$nonzero[-1], theirs$df[-1])
  expect_ported(summary(ours)$r_squared, theirs$dev.ratio)
  expect_ported(c(deviance(ours), ours$null_deviance), c(deviance(theirs), theirs$nulldev))
  short <- lasso(x, y, alpha = 0.5, lower = -1, lambda = theirs$lambda, max_nonzero = 5 + 1)
  stopped <- converged_glmnet(x, y, alpha = 0.5, lower.limits = -1, control = list(dfmax = 5))
  expect_ported(short$lambda, stopped$lambda)
})

test_that("ridge and the lasso are chosen on half the rows, and compared on the rest", {
  grid <- 10^seq(4, -3, length.out = 60)
  train <- seq(1, nrow(x), 2)
  for (alpha in 0:1) {
    theirs <- converged_glmnet(x[train, ], y[train], alpha = alpha, lambda = grid,
                               foldid = folds[train], run = glmnet::cv.glmnet)
    ours <- cv_lasso(x[train, ], y[train], alpha = alpha, lambda = grid, folds = folds[train])
    expect_ported(ours$fit$lambda, theirs$lambda)
    expect_ported(unlist(cv_error(ours, grid, se = TRUE)), c(theirs$cvm, theirs$cvsd))
    expect_ported(summary(ours$fit)$nonzero, theirs$nzero)
    expect_ported(c(ours$lambda.min, ours$lambda.1se), c(theirs$lambda.min, theirs$lambda.1se))
    expect_ported(mean((predict(ours, x[-train, ], lambda = "lambda.min") - y[-train])^2),
                  mean((predict(theirs, x[-train, ], s = "lambda.min") - y[-train])^2))
  }
})

test_that("the adaptive lasso takes its weights from ridge, or from a lasso with zeros", {
  for (alpha in 0:1) {
    w <- 1 / abs(coef(lasso(x, y, alpha = alpha), lambda = 0.3)[-1])
    expect_identical(any(is.infinite(w)), alpha == 1)
    theirs <- converged_glmnet(x, y, penalty.factor = w, foldid = folds, run = glmnet::cv.glmnet,
                               lambda = 10^seq(2, -2, length.out = 40))
    ours <- cv_lasso(x, y, penalty_weights = w / mean(ifelse(w < Inf, w, 1)), folds = folds,
                     lambda = theirs$lambda)
    expect_ported(coef(ours), coef(theirs)[, 1])
  }
})

test_that("the parts of a lars fit are where the table says", {
  skip_if_not_installed("lars")
  theirs <- lars::lars(x, y, max.steps = 6)
  ours <- lasso(x, y, max_nodes = 6 + 1)
  expect_ported(coef(ours)[-1, ], t(coef(theirs)))
  expect_ported(deviance(ours), theirs$RSS)
  expect_identical(summary(ours)$entered[1:6], names(unlist(theirs$actions)))
})
