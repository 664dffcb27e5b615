# Loading caret asks the system for its time zone, and warns where that fails.
withr::local_envvar(TZ = "UTC")
skip_if_not_installed("caret")

# Tunes on fixed folds, and keeps every held-out prediction.
tuned <- function(x, y, ..., method = caret_lasso(), folds = rep_len(1:3, nrow(x))) {
  index <- lapply(c(a = 1, b = 2, c = 3), function(k) which(folds != k))
  control <- caret::trainControl("cv", index = index, savePredictions = "all",
                                 classProbs = is.factor(y))
  suppressPackageStartupMessages(caret::train(x, y, method = method, trControl = control, ...))
}

test_that("a tuning run has the errors of cv_lasso(), from one fit for each alpha and fold", {
  x <- as.matrix(mtcars[1:30, -1])
  y <- mtcars$mpg[1:30]
  grid <- expand.grid(lambda = c(0.3, 2, 0.01), alpha = c(1, 0, 0.5))
  method <- caret_lasso()
  fits <- 0
  method$fit <- function(...) {
    fits <<- fits + 1
    caret_lasso()$fit(...)
  }
  model <- tuned(x, y, method = method, tuneGrid = grid[-1, ])
  expect_identical(fits, 3 * 3 + 1)
  expect_identical(nrow(model$results), 8L)
  for (held_out in split(model$pred, model$pred[c("alpha", "lambda")], drop = TRUE)) {
    cv <- cv_lasso(x, y, alpha = held_out$alpha[1], folds = rep_len(1:3, 30))
    expect_equal(mean((held_out$pred - held_out$obs)^2), cv_error(cv, held_out$lambda[1]),
                 tolerance = 1e-6)
  }
  best <- lasso(x, y, alpha = model$bestTune$alpha)
  expect_equal(predict(model, x[1:2, ]), predict(best, x[1:2, ], model$bestTune$lambda),
               ignore_attr = TRUE)
  beta <- coef(best, model$bestTune$lambda)[-1]
  expect_equal(caret::varImp(model, scale = FALSE)$importance$Overall,
               unname(abs(beta) * apply(x, 2, stats::sd) * sqrt(29 / 30)))
  expect_identical(caret::predictors(model), names(beta)[beta != 0])
})

test_that("classes get their own probabilities, in the order of the levels", {
  x <- infert[c("age", "parity", "induced", "spontaneous")]
  y <- factor(ifelse(infert$case == 1, "case", "control"), c("control", "case"))
  model <- tuned(x, y, weights = infert$parity, tuneGrid = data.frame(alpha = 1, lambda = 0))
  peer <- stats::glm(y ~ ., "binomial", x, weights = parity)
  expect_equal(predict(model, x, type = "prob")$case, unname(fitted(peer)), tolerance = 1e-6)
  expect_identical(predict(model, x) == "case", unname(fitted(peer) > 0.5))

  flowers <- tuned(iris[1:4], iris$Species, tuneLength = 2)
  expect_gt(max(flowers$results$Accuracy), 0.9)
  chances <- as.matrix(flowers$pred[levels(iris$Species)])
  expect_equal(unname(rowSums(chances)), rep(1, 4 * 150))
  expect_identical(max.col(chances, "first"), as.integer(flowers$pred$pred))
  expect_named(predict(flowers, iris[51, ], type = "prob"), levels(iris$Species))
})

test_that("a class that a resample lacks has the probability 0", {
  folds <- replace(rep_len(1:3, 150), 1:50, 1)
  model <- tuned(iris[1:4], iris$Species, folds = folds,
                 tuneGrid = data.frame(alpha = 1, lambda = c(0.1, 0.01)))
  expect_true(all(model$pred$setosa[model$pred$Resample == "a"] == 0))
})

test_that("options reach the fit, and missing values may be filled in", {
  x <- airquality[!is.na(airquality$Ozone), -1]
  y <- stats::na.omit(airquality$Ozone)[TRUE]
  model <- tuned(x, y, method = caret_lasso(family = "poisson"), upper = c(Temp = 0.01),
                 preProcess = "medianImpute", tuneLength = 2)
  expect_identical(model$finalModel$family, "poisson")
  expect_identical(coef(model$finalModel, model$bestTune$lambda)[["Temp"]], 0.01)
  expect_equal(mean(predict(model, x)), mean(y), tolerance = 1e-6)
  expect_error(caret_lasso(alpha = 1), "`alpha` is tuned")
  expect_error(caret_lasso(offset = y), "`offset` would not follow")
  expect_error(caret_lasso(max_nonzero = 3), "`max_nonzero` cannot be used")
  expect_error(caret_lasso(keep_data = FALSE), "`keep_data` cannot be used")
  expect_error(caret_lasso(thresh = 1e-10), "`tol`")
})

test_that("the default grid follows the scale of y, and stays below the first lambda", {
  grid <- function(y, ...) caret_lasso()$grid(as.matrix(mtcars[-1]), y, ...)
  first <- lasso(mpg ~ ., mtcars)$lambda[1]
  expect_equal(grid(1e6 * mtcars$mpg, 3),
               data.frame(alpha = c(0.1, 0.55, 1), lambda = rep(first * 10^(3:5), each = 3)))
  drawn <- withr::with_seed(1, grid(mtcars$mpg, 20, "random"))
  expect_true(nrow(drawn) == 20 && all(drawn$lambda < first & drawn$alpha <= 1))
})

test_that("fitted values and residuals are those of the tuned lambda", {
  model <- tuned(mtcars[-1], mtcars$mpg, tuneGrid = data.frame(alpha = 0.5, lambda = c(0.4, 9)))
  expect_equal(fitted(model), predict(model, mtcars), ignore_attr = TRUE)
  expect_equal(residuals(model), mtcars$mpg - fitted(model))
  expect_equal(residuals(model, lambda = 1), mtcars$mpg - fitted(model$finalModel, 1))
  expect_identical(ncol(fitted(model$finalModel, fraction = c(0.2, 0.5))), 2L)
})

test_that("glmnet's names work as ours do, and its stops are refused as ours are", {
  x <- as.matrix(mtcars[-1])
  fit <- caret_lasso(lower.limits = 0)$fit(x, mtcars$mpg, NULL, list(alpha = 1))
  expect_identical(fit$x, lasso(x, mtcars$mpg, lower = 0)$x)
  expect_error(caret_lasso(dfmax = 3), "`dfmax` cannot be used")
})

test_that("a family object is passed on, with its default grid", {
  x <- as.matrix(mtcars[c("wt", "qsec", "drat")])
  model <- tuned(x, mtcars$mpg, method = caret_lasso(family = Gamma("log")), tuneLength = 2)
  best <- lasso(x, mtcars$mpg, family = Gamma("log"), alpha = model$bestTune$alpha)
  expect_equal(predict(model, x), predict(best, x, model$bestTune$lambda, type = "response"),
               ignore_attr = TRUE)
  x <- infert[c("age", "spontaneous")]
  y <- factor(infert$case, 0:1, c("control", "case"))
  model <- tuned(x, y, family = binomial("probit"), tuneGrid = data.frame(alpha = 1, lambda = 0))
  expect_equal(predict(model, x, type = "prob")$case, tolerance = 1e-6,
               unname(fitted(stats::glm(y ~ ., binomial("probit"), x, epsilon = 1e-14))))
})
