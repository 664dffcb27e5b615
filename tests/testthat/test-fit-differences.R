fused_data <- function(rows = 30, cols = 8) {
  set.seed(1)
  x <- matrix(rnorm(rows * cols, 3), rows, dimnames = list(NULL, paste0("v", seq_len(cols))))
  list(x = x, y = drop(x %*% rep(c(0, 2), each = cols / 2)) + rnorm(rows),
       D = difference_matrix(cols))
}

test_that("a regression is the path of its centred and weighted rows", {
  with(fused_data(), {
    w <- c(0, runif(29))
    fit <- lasso(x, y, D = D, weights = w, offset = x[, 1])
    centred <- function(m) sqrt(w) * sweep(cbind(m), 2, colSums(w * cbind(m)) / sum(w))
    path <- find_minimizer(centred(x), centred(y - x[, 1]), D = D)
    expect_equal(fit$lambda, path$lambda / sum(w))
    expect_equal(fit$dual, path$dual / sum(w))
    expect_equal(coef(fit, 0.1)[-1], coef(path, lambda = 0.1 * sum(w)))
    expect_equal(sum(w * residuals(fit, 0.1)), 0)
    expect_lt(kkt_error(fit, x, y - x[, 1]), 1e-12)
    beta <- coef(lasso(x, y, D = D))
    expect_equal(coef(lasso(y ~ ., data.frame(x, y), D = D)), beta)
    expect_equal(coef(lasso(gram_statistics(x, y), D = D)), beta)
    expect_equal(coef(lasso(Matrix::Matrix(x, sparse = TRUE), y, D = D)), beta)
    expect_equal(to_double(coef(lasso(x, y, D = D, exact = TRUE))), as.vector(beta))
    expect_equal(coef(lasso(x, y, D = diag(8))), coef(lasso(x, y, standardize = FALSE)))
  })
})

test_that("a constant column takes the value of its neighbours", {
  with(fused_data(), {
    x[, 8] <- 0.1 * (1 + c(2e-16, 0))
    beta <- coef(lasso(x, y, D = D), 0.05)
    expect_identical(beta[["v8"]], beta[["v7"]])
    expect_equal(beta[2:8], coef(lasso(x[, -8], y, D = difference_matrix(7)), 0.05)[-1])
  })
})

test_that("an intercept beside rows of one sum does not turn rounding into a fit", {
  with(fused_data(), {
    shares <- x^2 / rowSums(x^2)
    for (fit in list(lasso(shares, y, D = D), lasso(shares + 1e5, y, D = D))) {
      expect_lt(max(abs(fit$x)), 1e3)
      expect_false(any(fit$unique))
      expect_equal(last(fit$discrepancy), deviance(lm(y ~ shares)))
    }
  })
})

test_that("the degrees of freedom are the divergence of the fitted values", {
  with(fused_data(rows = 12, cols = 6), {
    grid <- difference_matrix(2:3)
    for (options in list(list(D = D), list(D = grid), list(D = rbind(D, diag(6))),
                         list(D = rbind(grid, 1:6)), list(D = D, x = x - rowMeans(x)),
                         list(D = grid, penalty_weights = c(0, Inf, 1, 1, 1, 1, 1)),
                         list(D = D, ridge = 0.2), list(D = grid, lower = 0),
                         list(D = D, equality = list(A = 1:6, a = 1)),
                         list(D = D, x = diag(12)[, 1:6], intercept = FALSE))) {
      fit_to <- function(y) do.call(lasso, utils::modifyList(list(x = x, y = y), options))
      fit <- fit_to(y)
      lambda <- fit$lambda[-1] - diff(fit$lambda) / 2
      moved <- lapply(1:12, function(i) fitted(fit_to(y + 1e-6 * (1:12 == i)), lambda)[i, ])
      divergence <- (Reduce(`+`, moved) - colSums(fitted(fit, lambda))) / 1e-6
      expect_equal(summary(fit)$df[-1], unname(divergence), tolerance = 1e-5)
    }
    expect_equal(summary(lasso(x, y, D = grid, exact = TRUE))$df, summary(lasso(x, y, D = grid))$df)
    expect_equal(attr(summary(lasso(x, y, D = D)), "sigma2"), sigma(lm(y ~ x))^2)
  })
})

test_that("cross-validation is exact at any lambda", {
  for (data in list(fused_data(), fused_data(15, 20))) with(data, {
    folds <- rep_len(1:3, nrow(x))
    cv <- cv_lasso(x, y, D = D, folds = folds)
    error <- function(lambda) {
      squares <- lapply(1:3, function(k) {
        fit <- lasso(x[folds != k, ], y[folds != k], D = D)
        colSums(cbind(y[folds == k] - predict(fit, x[folds == k, ], lambda))^2)
      })
      unname(Reduce(`+`, squares)) / nrow(x)
    }
    lambda <- 10^seq(0.5, -3, length.out = 40)
    expect_equal(cv_error(cv, lambda), error(lambda))
    expect_lte(error(cv$lambda_min), min(error(lambda)) + 1e-12)
    expect_equal(summary(cv)$nonzero[2], sum(diff(coef(cv)[-1]) != 0))
    expect_identical(cv_lasso(x, y, D = D, folds = folds, threads = 2)$lambda_min, cv$lambda_min)
  })
})

test_that("a relaxed fit is least squares on the fused groups", {
  with(fused_data(), {
    fit <- lasso(x, y, D = D)
    group <- cumsum(c(1, diff(coef(fit, 0.3)[-1]) != 0))
    sums <- x %*% outer(group, unique(group), `==`)
    expect_equal(coef(fit, 0.3, relax = 1), coef(lm(y ~ sums))[c(1, group + 1)], ignore_attr = TRUE)
  })
})

test_that("the methods count differences, and name coefficients", {
  with(fused_data(), {
    fit <- lasso(x, y, D = D)
    expect_output(print(fit), "Generalized lasso regression: 30 rows, 8 columns with 7 differences")
    expect_identical(summary(fit)$entered[1], "d4")
    expect_identical(variable.names(fit, 1), colnames(x))
    expect_output(print(cv_lasso(x, y, D = D, penalty_weights = c(Inf, Inf, Inf, 1, 1, 1, 1))),
                  "v1 to v4 ")
    grDevices::pdf(NULL)
    on.exit(grDevices::dev.off())
    for (type in c("coefficients", "tradeoff", "support")) expect_silent(plot(fit, type))
    expect_silent(plot(cv_lasso(x, y, D = D)))
    plot(fit, "profile", lambda = "bic", xaxs = "i", yaxs = "i")
    expect_equal(graphics::par("usr"), c(0.5, 8.5, range(coef(fit, "bic")[-1])))
    expect_error(plot(fit, "profile"), "needs one value of `lambda`")
    expect_error(plot(fit, lambda = 1), "`lambda` needs `type")
  })
})

test_that("what does not work with D is refused by name", {
  with(fused_data(), {
    for (option in list(list(lambda = 1), list(nlambda = 5), list(alpha = 0.5), list(upper = 1),
                        list(groups = rep(1:2, 4)), list(standardize = TRUE), list(exclude = 1),
                        list(penalty_weights = "adaptive"), list(penalty.factor = rep(1, 8)),
                        list(dfmax = 2))) {
      expect_error(do.call(lasso, c(list(x, y, D = D), option)),
                   sprintf("`D`.*`%1$s`|`%1$s`.*`D`", names(option)))
    }
    expect_error(lasso(x, y, D = D, dfmax = 2), "write `max_nonzero")
    expect_error(find_minimizer(x, y, D), "by name, as `D`")
    expect_error(projected_landweber(x, y, 1, D = D), "`D`.*thresholded_landweber")
    expect_error(lasso(x, y > 25, D = D, family = "binomial"), "`D`.*`family`")
    expect_error(cv_lasso(x, y, D = D, measure = "mae"), "`D`.*`measure`")
    expect_error(stability_selection(x, y, D = D), "does not take `D`")
    fit <- lasso(x, y, D = D)
    expect_error(confint(fit, lambda = 1), "`D`")
    expect_error(predict(fit, x, 1, interval = "prediction"), "`D`")
    skip_if_not_installed("glmnet")
    expect_error(as_glmnet(fit), "`D`")
  })
})
