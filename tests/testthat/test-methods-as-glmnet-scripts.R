# Each script is written for glmnet, and run again with the function that fits changed. They give
# their own lambdas and folds, as the defaults of the two packages differ.
for (package in c("glmnet", "MASS", "survival")) skip_if_not_installed(package)

expect_same_answer <- function(script) {
  theirs <- withr::with_seed(1, script(
    fit = function(...) converged_glmnet(...),
    cross_validate = function(...) converged_glmnet(..., run = glmnet::cv.glmnet)
  ))
  ours <- withr::with_seed(1, script(
    fit = function(...) as_glmnet(lasso(...)),
    cross_validate = function(...) as_glmnet(cv_among(...))
  ))
  testthat::expect_gt(length(unlist(theirs)), 3)
  testthat::expect_equal(ours, theirs, tolerance = 1e-5)
}
draw_foldid <- function(x, count = 4) sample(rep_len(seq_len(count), nrow(x)))
grid <- 10^seq(0, -2.5, length.out = 15)
boston <- list(x = stats::model.matrix(medv ~ ., MASS::Boston)[, -1], y = MASS::Boston$medv)
pima <- list(x = as.matrix(MASS::Pima.tr[1:7]), y = MASS::Pima.tr$type)

test_that("a prognostic signature splits the patients into risk groups", {
  expect_same_answer(function(fit, cross_validate) {
    patients <- stats::na.omit(survival::lung[-1])
    x <- as.matrix(patients[-(1:2)])
    # Without tied times, the rule for ties plays no part.
    y <- survival::Surv(patients$time + runif(nrow(x)), patients$status == 2)
    cv <- cross_validate(x, y, family = "cox", type.measure = "C", lambda = grid / 5,
                         foldid = draw_foldid(x))
    beta <- coef(cv$glmnet.fit, s = cv$lambda.min)
    genes <- rownames(beta)[Matrix::which(beta != 0)]
    score <- drop(x[, genes, drop = FALSE] %*% beta[Matrix::which(beta != 0)])
    risk <- ifelse(score > median(score), "high", "low")
    list(genes, score, survival::survdiff(y ~ risk)$chisq, glmnet::Cindex(score, y))
  })
})

test_that("a classifier gets a ROC curve on a test set", {
  expect_same_answer(function(fit, cross_validate) {
    cv <- cross_validate(pima$x, pima$y, family = "binomial", type.measure = "auc",
                         lambda = grid / 5, foldid = draw_foldid(pima$x))
    test <- as.matrix(MASS::Pima.te[1:7])
    list(glmnet::roc.glmnet(cv, newx = test, newy = MASS::Pima.te$type, s = "lambda.min"),
         predict(cv, newx = test, s = "lambda.min", type = "response"), max(cv$cvm))
  })
})

test_that("an adaptive lasso takes its penalty factors from ridge", {
  expect_same_answer(function(fit, cross_validate) {
    foldid <- draw_foldid(boston$x)
    ridge <- cross_validate(boston$x, boston$y, alpha = 0, lambda = grid, foldid = foldid)
    w <- 1 / abs(as.numeric(coef(ridge, s = ridge$lambda.min))[-1])
    cv <- cross_validate(boston$x, boston$y, penalty.factor = w, lambda = grid, foldid = foldid)
    as.matrix(coef(cv, s = "lambda.1se"))
  })
})

test_that("nested cross-validation scores the tuned model", {
  expect_same_answer(function(fit, cross_validate) {
    outer <- draw_foldid(pima$x, 3)
    sapply(1:3, function(k) {
      x <- pima$x[outer != k, ]
      inner <- cross_validate(x, pima$y[outer != k], family = "binomial", lambda = grid / 5,
                              foldid = draw_foldid(x, 3))
      predicted <- predict(inner, pima$x[outer == k, ], s = "lambda.min", type = "class")
      c(inner$lambda.min, mean(predicted == pima$y[outer == k]))
    })
  })
})

test_that("a bootstrap counts how often each column is selected", {
  expect_same_answer(function(fit, cross_validate) {
    rowMeans(replicate(10, {
      rows <- sample(nrow(boston$x), replace = TRUE)
      fit(boston$x[rows, ], boston$y[rows], lambda = 0.4)$beta[, 1] != 0
    }))
  })
})

test_that("a loop compares values of alpha on the same folds", {
  expect_same_answer(function(fit, cross_validate) {
    foldid <- draw_foldid(boston$x)
    do.call(rbind, lapply(c(0, 0.5, 1), function(a) {
      cv <- cross_validate(boston$x, boston$y, alpha = a, lambda = grid, foldid = foldid)
      i <- which(cv$lambda == cv$lambda.1se)
      data.frame(a, lambda = cv$lambda[i], mse = cv$cvm[i], se = cv$cvsd[i], size = cv$nzero[i],
                 r2 = cv$glmnet.fit$dev.ratio[i])
    }))
  })
})

test_that("a prevalidated score enters a second model", {
  expect_same_answer(function(fit, cross_validate) {
    cv <- cross_validate(pima$x[, -7], pima$y, family = "binomial", keep = TRUE, lambda = grid / 5,
                         foldid = draw_foldid(pima$x))
    score <- cv$fit.preval[, cv$index["min", ]]
    list(coef(glm(pima$y ~ score + pima$x[, "age"], family = binomial)), table(cv$foldid),
         glmnet::assess.glmnet(cv$fit.preval, newy = pima$y, family = "binomial"),
         glmnet::confusion.glmnet(cv$fit.preval, newy = pima$y)[[cv$index[1]]])
  })
})

test_that("a multinomial fit gives a confusion table", {
  expect_same_answer(function(fit, cross_validate) {
    x <- as.matrix(iris[1:4])
    train <- sample(150, 100)
    cv <- cross_validate(x[train, ], iris$Species[train], family = "multinomial", alpha = 0.5,
                         type.measure = "class", lambda = grid[3:11],
                         foldid = draw_foldid(x[train, ]))
    list(glmnet::confusion.glmnet(cv, newx = x[-train, ], newy = iris$Species[-train]),
         lapply(coef(cv, s = "lambda.min"), as.matrix))
  })
})

test_that("claims are modelled with their exposure as an offset", {
  expect_same_answer(function(fit, cross_validate) {
    x <- Matrix::sparse.model.matrix(~ District + Group + Age, MASS::Insurance)[, -1]
    exposure <- log(MASS::Insurance$Holders)
    cv <- cross_validate(x, MASS::Insurance$Claims, family = "poisson", offset = exposure,
                         lambda = 5 * grid, foldid = draw_foldid(x))
    list(exp(as.matrix(coef(cv))), predict(cv, x, newoffset = exposure, type = "response"))
  })
})

test_that("a test set is scored, and the selected variables are listed", {
  expect_same_answer(function(fit, cross_validate) {
    train <- sample(nrow(boston$x), 300)
    x <- boston$x[train, ]
    best <- cross_validate(x, boston$y[train], lambda = grid, foldid = draw_foldid(x))$lambda.1se
    model <- fit(x, boston$y[train], lambda = grid)
    beta <- predict(model, type = "coefficients", s = best)
    list(mean((predict(model, s = best, newx = boston$x[-train, ]) - boston$y[-train])^2),
         data.frame(name = beta@Dimnames[[1]][beta@i + 1], coefficient = beta@x))
  })
})

test_that("a relaxed fit gives glmnet's methods their gamma", {
  x <- as.matrix(mtcars[-1])
  y <- mtcars$mpg
  lambda <- c(2, 0.5, 0.1)
  ours <- as_glmnet(lasso(x, y, lambda = lambda), relax = TRUE)
  expect_s3_class(ours, "relaxed")
  expect_equal(as.vector(coef(ours, s = 0.5, gamma = 0.25)),
               unname(coef(lasso(x, y), 0.5, relax = 0.75)), tolerance = 1e-6)
  expect_equal(update(ours)$relaxed$beta, ours$relaxed$beta)
  theirs <- glmnet::relax.glmnet(as_glmnet(lasso(x, y, lambda = lambda)), x = x, y = y)
  expect_equal(theirs$relaxed$beta, ours$relaxed$beta, tolerance = 1e-5)
  cv <- cv_lasso(x, y, folds = rep(1:4, 8), relax = c(0, 1))
  expect_s3_class(update(as_glmnet(cv)), "cv.relaxed")
  expect_error(as_glmnet(cv, relax = TRUE), "give it to `cv_lasso\\(\\)`")
})
