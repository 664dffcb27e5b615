test_that("each measure's curve is cv.glmnet's", {
  skip_if_not_installed("glmnet")
  is_current <- utils::packageVersion("glmnet") >= "5"
  measures <- list(
    binomial = c("deviance", "class", "auc", "mse", "mae"), poisson = c("deviance", "mse", "mae"),
    multinomial = c("deviance", "class", "mse", "mae"),
    # Before release 5, glmnet gave Cox's deviance for each event, not for each row.
    cox = c(if (is_current) "deviance", "C")
  )
  for (family in other_families) {
    data <- family_data(family)
    rows <- seq_len(nrow(data$x))
    options <- c(data, list(family = family, lambda = c(0.15, 0.08, 0.04), weights = 1 + rows %% 2))
    for (measure in measures[[family]]) {
      cv <- do.call(cv_among,
                    c(options, list(folds = rows %% 3, measure = measure, ties = "breslow")))
      peer <- do.call(converged_glmnet,
                      c(options, list(foldid = 1 + rows %% 3, type.measure = measure,
                                                        run = glmnet::cv.glmnet)))
      expect_near(unlist(cv_error(cv, options$lambda, se = TRUE)), c(peer$cvm, peer$cvsd), 1e-5)
      expect_near(c(cv$lambda.min, cv$lambda.1se), c(peer$lambda.min, peer$lambda.1se))
    }
  }
})

test_that("Cox's deviance is what the held-out rows add to coxph's", {
  data <- family_data("cox")
  folds <- seq_len(nrow(data$x)) %% 3
  cv <- cv_among(data$x, data$y, family = "cox", folds = folds, lambda = c(9, 0.05))
  added <- vapply(0:2, function(fold) {
    beta <- lasso(data$x[folds != fold, ], data$y[folds != fold], family = "cox", lambda = 0.05)$x
    gain <- function(rows) {
      at <- function(init) survival::coxph(data$y[rows] ~ data$x[rows, ], init = init, iter.max = 0)
      2 * (at(0 * beta)$loglik[1] - at(beta)$loglik[1])
    }
    gain(TRUE) - gain(folds != fold)
  }, 1)
  expect_near(diff(cv_error(cv, c(9, 0.05))), sum(added) / length(folds), 1e-5)
})

test_that("drawn folds share out the classes and the events", {
  spread <- function(cv, by) max(apply(table(cv$folds, by), 2, function(count) diff(range(count))))
  set.seed(1)
  x <- matrix(rnorm(200), 100)
  rare <- rep(0:1, c(89, 11))
  for (y in list(binomial = rare, cox = cbind(rexp(100), rare))) {
    cv <- cv_lasso(x, y, family = if (is.matrix(y)) "cox" else "binomial", nlambda = 3)
    expect_identical(spread(cv, rare), 1L)
    expect_identical(as.vector(table(cv$folds)), rep(10L, 10))
  }
  cv <- cv_lasso(Species ~ ., iris, family = "multinomial", lambda = 0.1, folds = 5)
  expect_identical(spread(cv, iris$Species), 0L)
})

test_that("a class of one or two rows, or a fold without events, still gives a curve", {
  set.seed(1)
  x <- matrix(rnorm(120), 40)
  cases <- list(
    list(rep(0:1, c(39, 1)), family = "binomial"),
    list(rep(0:1, c(38, 2)), family = "binomial", measure = "auc"),
    list(rep(1:4, c(20, 17, 2, 1)), family = "multinomial"),
    list(rep(1:3, c(16, 16, 8)), family = "multinomial", folds = rep(1:5, each = 8)),
    list(rep(0:1, c(39, 1)), family = "poisson"),
    list(cbind(rexp(40), rep(0:1, c(37, 3))), family = "cox"),
    list(cbind(rexp(40), rep(0:1, c(35, 5))), family = "cox", measure = "concordance")
  )
  for (case in cases) {
    cv <- expect_silent(suppressMessages(do.call(cv_lasso, c(list(x), case, nlambda = 8))))
    expect_true(all(is.finite(unlist(summary(cv)))))
  }
  expect_error(cv_lasso(x, rep(0:1, 20), family = "binomial", measure = "auc", folds = 40),
               "pair of rows to rank")
})

test_that("the best alpha by a gain is the one with the most", {
  data <- family_data("binomial")
  cv <- cv_lasso(data$x, data$y, family = "binomial", measure = "auc", alpha = 0:1, nlambda = 10,
                 folds = rep(1:4, 50))
  expect_identical(cv_error(cv, "min"), max(cv$by_alpha$error))
  expect_identical(cv_error(cv, "min"), max(cv_error(cv, cv$fit$lambda)))
  expect_gt(cv_error(cv, "min"), 0.8)
  expect_output(print(cv), "Area under the ROC curve")
  expect_true("Area under the ROC curve" %in% drawn_text(plot(cv)))
})

test_that("workers give the same curve for every family", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  curves <- function(family) {
    data <- family_data(family)
    options <- list(family = family, lambda = c(0.1, 0.04), folds = seq_len(nrow(data$x)) %% 3)
    do.call(cv_among, c(data, options))$curves
  }
  called <- function() {
    cv_among(type ~ ., MASS::Pima.tr, family = aranda_family(2), lambda = 2:1 / 20,
             folds = rep(1:2, 100))$curves
  }
  here <- c(lapply(other_families, curves), called())
  old <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(old))
  expect_identical(c(lapply(other_families, curves), called()), here)
})
