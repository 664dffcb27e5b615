skip_if_not_installed("glmnet")
skip_if_not_installed("survival")
withr::local_seed(1)
n <- 90
x <- matrix(rnorm(n * 5), n) %*% diag(c(1, 10, 0.1, 1, 1))
link <- drop(x %*% c(1, -0.07, 4, 0, 0))
responses <- list(
  gaussian = link + rnorm(n), binomial = factor(link + rlogis(n) > 0, labels = c("no", "yes")),
  poisson = rpois(n, exp(link / 2)), multinomial = cut(link + rlogis(n), c(-Inf, -1, 1, Inf)),
  cox = survival::Surv(rexp(n, exp(link)), rbinom(n, 1, 0.8))
)
y <- responses$gaussian
foldid <- rep_len(1:3, n)
lambda <- 0.6 * 0.6^(0:8)
w <- rep_len(1:2, n)

plain <- function(x) {
  if (is.list(x)) lapply(x, plain) else if (methods::is(x, "Matrix")) as.matrix(x) else x
}
expect_same <- function(ours, theirs, label = NULL, tolerance = 1e-5) {
  testthat::expect_equal(plain(ours), plain(theirs), tolerance = tolerance, label = label)
}

for (family in names(responses)) test_that(paste("fields and methods are glmnet's:", family), {
  y <- responses[[family]]
  offset <- if (family == "multinomial") outer(sin(1:n), -1:1) / 4 else sin(1:n) / 4
  given <- list(x = x, y = y, family = family, lambda = lambda, foldid = foldid, keep = TRUE,
                alpha = 0.8, weights = w, offset = offset)
  theirs <- do.call(converged_glmnet, c(given, run = glmnet::cv.glmnet))
  ours <- as_glmnet(do.call(cv_among, c(given, tol = 1e-10)))
  expect_named(ours, names(theirs))
  expect_identical(lapply(list(ours, ours$glmnet.fit), class),
                   lapply(list(theirs, theirs$glmnet.fit), class))
  fields <- setdiff(names(theirs), c("call", "glmnet.fit"))
  if (family == "cox" && utils::packageVersion("glmnet") < "5") {
    fields <- c("lambda", "nzero", "name", "fit.preval", "foldid")
  }
  attr(theirs$fit.preval, "cvraw") <- NULL
  # Older releases leave Cox's offset out, which shows where no column has entered.
  if (family == "cox" && all(theirs$fit.preval[, 1] == 0)) {
    theirs$fit.preval <- theirs$fit.preval + offset
  }
  for (name in fields) expect_same(ours[[name]], theirs[[name]], name)
  for (name in setdiff(names(theirs$glmnet.fit), c("call", "npasses"))) {
    expect_same(ours$glmnet.fit[[name]], theirs$glmnet.fit[[name]], name)
  }
  agree <- function(use) expect_same(use(ours), use(theirs))
  has_classes <- is.factor(y)
  for (type in c("link", "response", "coefficients", "nonzero", if (has_classes) "class")) {
    agree(function(cv) predict(cv, x, s = c(0.1, 0.03), type = type, newoffset = offset))
  }
  agree(function(cv) deviance(cv$glmnet.fit))
  agree(function(cv) glmnet::assess.glmnet(cv, x, y, s = 0.05, newoffset = offset))
  if (has_classes) agree(function(cv) glmnet::confusion.glmnet(cv, x, y, newoffset = offset))
  if (family == "binomial") agree(function(cv) glmnet::roc.glmnet(cv, x, y, newoffset = offset))
  if (family == "cox") {
    agree(function(cv) glmnet::Cindex(predict(cv, x, s = 0.05, newoffset = offset), y))
    agree(function(cv) {
      survival::survfit(cv, s = 0.05, x = x, y = y, weights = w, offset = offset, newx = x[1:2, ],
                        newoffset = offset[1:2])$surv
    })
  }
  expect_output(print(ours), theirs$name)
  expect_output(print(ours$glmnet.fit), "%Dev")
  withr::local_pdf(NULL)
  expect_silent(plot(ours))
  expect_silent(plot(ours$glmnet.fit, xvar = "lambda", label = TRUE))
})

test_that("each measure has glmnet's name and sign", {
  measures <- c(gaussian = "deviance", gaussian = "mae", binomial = "auc", binomial = "class",
                cox = "C")
  for (i in seq_along(measures)) {
    given <- list(x, responses[[names(measures)[i]]], family = names(measures)[i], foldid = foldid,
                  lambda = lambda[-(1:2)], type.measure = measures[[i]])
    theirs <- do.call(converged_glmnet, c(given, run = glmnet::cv.glmnet))
    fields <- c("name", "cvm", "cvup", "index")
    expect_same(as_glmnet(do.call(cv_among, given))[fields], theirs[fields])
  }
})

test_that("glmnet's interpolation of a path is exact, down to zero", {
  gram <- gram_statistics(x, y)
  fits <- list(lasso(x, y), lasso(gram), lasso(Matrix::Matrix(x, sparse = TRUE), y, ridge = 0.1),
               lasso(x, y, keep_data = FALSE, intercept = FALSE),
               lasso(x, y, equality = list(A = matrix(1, 1, 5), a = 0)))
  at <- c(100, 0.5, 0.07, 1e-5, 0)
  for (fit in fits) {
    converted <- as_glmnet(fit)
    expect_identical(converted$lambda, fit$lambda)
    expect_equal(converted$nobs, n)
    expect_near(coef(converted, s = at), coef(fit, at))
    expect_near(deviance(converted), deviance(fit))
  }
  exact <- lasso(round(x), round(y), standardize = FALSE, exact = TRUE)
  expect_near(coef(as_glmnet(exact), s = at), to_double(coef(exact, at)))
  expect_near(coef(as_glmnet(lasso(x, rep(2, n))), s = 1), c(2, 0, 0, 0, 0, 0))
  expect_near(predict(as_glmnet(lasso(x[, 1, drop = FALSE], y)), x[, 1, drop = FALSE], s = 0),
              fitted(lm(y ~ x[, 1])))
})

test_that("a path that ends at zero keeps its labels on a logarithmic axis", {
  converted <- as_glmnet(lasso(x, y))
  drawn <- function(label) drawn_text(plot(converted, xvar = "lambda", label = label))
  expect_length(drawn(TRUE), length(drawn(FALSE)) + 5)
})

test_that("a cross-validated path holds its nodes and its choices", {
  blocks <- lapply(1:3, function(k) gram_statistics(x[foldid == k, ], y[foldid == k]))
  cvs <- list(cv_lasso(x, y, foldid = foldid), cv_lasso(blocks), cv_lasso(x, y, keep_data = FALSE),
              cv_lasso(x, link, foldid = foldid), cv_among(x, rnorm(n), foldid = foldid),
              cv_among(round(x[, 1:2]), round(y), foldid = foldid, standardize = FALSE,
                       exact = TRUE, keep = TRUE))
  withr::local_pdf(NULL)
  for (cv in cvs) {
    converted <- as_glmnet(cv)
    chosen <- to_double(join(cv$lambda_min, cv$lambda_1se))
    expect_identical(converted$lambda[converted$index], chosen)
    expect_identical(sum(converted$lambda == converted$lambda.min), 1L)
    expect_identical(converted$lambda, converted$glmnet.fit$lambda)
    expect_near(converted$cvm[converted$index], to_double(cv_error(cv, chosen)))
    expect_equal(converted$cvm[converted$index[1]], min(converted$cvm))
    expect_near(coef(converted), to_double(coef(cv)))
    expect_near(coef(converted, s = c(0.3, 0.01)), to_double(coef(cv, c(0.3, 0.01))))
    expect_silent(plot(converted))
  }
})

test_that("exact = TRUE and update() fit again", {
  y <- responses$binomial
  fit <- lasso(x, y, family = "binomial", lambda = lambda, weights = w)
  converted <- as_glmnet(fit)
  expect_near(coef(converted, s = 0.1, exact = TRUE, x = x, y = y, weights = w), coef(fit, 0.1),
              1e-6)
  expect_error(coef(converted, s = 0.1, exact = TRUE, x = x, y = y), "weights")
  expect_same(update(converted, alpha = 0.5)$beta, as_glmnet(update(fit, alpha = 0.5))$beta)
  cv <- as_glmnet(cv_lasso(mpg ~ ., mtcars, folds = rep(1:4, 8)))
  expect_identical(update(cv, type.measure = "mae")$name, c(mae = "Mean Absolute Error"))
  expect_s3_class(update(cv$glmnet.fit, lambda = 1), "elnet")
})

test_that("a formula gives its columns, its offset and its fitted rows", {
  cars <- transform(mtcars, cyl = factor(cyl), wt = replace(wt, 3, NA))
  cv <- cv_lasso(mpg ~ wt + cyl + offset(qsec / 9), cars, na.action = na.exclude, keep = TRUE,
                 folds = rep(letters[1:4], 8))
  converted <- as_glmnet(cv)
  columns <- stats::model.matrix(~ wt + cyl, cars)[, -1]
  expect_near(predict(converted, columns, newoffset = cars$qsec[-3] / 9), fitted(cv)[-3])
  expect_equal(converted$fit.preval[, converted$index[2]], fitted(cv, held_out = TRUE)[-3])
  expect_identical(converted$foldid, rep(1:4, 8)[-3])
})

test_that("several alphas give the best, and repeats their mean", {
  cv <- cv_among(x, y, alpha = c(0, 0.9), lambda = lambda, repeats = 2, nfolds = 3, keep = TRUE)
  converted <- as_glmnet(cv)
  expect_near(coef(converted), coef(cv))
  expect_near(converted$cvm, cv_error(cv, lambda))
  expect_identical(converted$glmnet.fit$call$alpha, cv$alpha)
  expect_identical(converted$foldid, cv$folds)
})

test_that("relax gives glmnet's relaxed object", {
  withr::local_pdf(NULL)
  for (family in c("gaussian", "binomial")) {
    given <- list(x = x, y = responses[[family]], family = family, foldid = foldid, relax = TRUE,
                  lambda = lambda[-1], keep = TRUE)
    theirs <- do.call(converged_glmnet, c(given, run = glmnet::cv.glmnet))
    ours <- as_glmnet(do.call(cv_among, given))
    expect_identical(class(ours$glmnet.fit), class(theirs$glmnet.fit))
    expect_named(ours$relaxed, names(theirs$relaxed))
    # glmnet takes a gamma of 0 as 1e-5.
    agree <- function(use) expect_same(use(ours), use(theirs), tolerance = 1e-4)
    agree(function(cv) cv[c("cvm", "lambda.min", "lambda.1se", "fit.preval")])
    agree(function(cv) cv$relaxed[c("statlist", "gamma", "lambda.min", "gamma.min")])
    agree(function(cv) unname(cv$relaxed$nzero.min))
    agree(function(cv) cv$glmnet.fit$relaxed$dev.ratio)
    agree(function(cv) predict(cv, x, s = "lambda.min", type = "response"))
    expect_output(print(ours), "Gamma")
    expect_silent(plot(ours))
  }
  cvs <- list(cv_lasso(x, y, foldid = foldid, relax = 0.5),
              cv_lasso(x, responses$poisson, foldid = foldid, relax = 0.5),
              cv_among(x, responses$multinomial, family = "multinomial", foldid = foldid,
                       lambda = lambda, relax = 0.5),
              cv_among(x, responses$cox, family = "cox", foldid = foldid, lambda = lambda,
                       relax = 0.5))
  expect_true(cvs[[1]]$lambda_min == 0 && cvs[[2]]$lambda_min > 0)
  for (cv in cvs) {
    converted <- as_glmnet(cv)
    expect_near(as.vector(predict(converted, x)), as.vector(predict(cv, x)))
    curve <- converted$relaxed$statlist[[1]]
    expect_near(curve$cvm[converted$relaxed$index[1]], cv_error(cv, "min"))
    expect_identical(min(curve$lambda) > 0, cv$lambda_min > 0)
    expect_silent(plot(converted))
  }
})

test_that("what glmnet's object cannot hold is named", {
  expect_error(as_glmnet(find_minimizer(x, y)), "`fit` must come from")
  expect_error(as_glmnet(lasso(x, y), s = 1), "Unknown argument `s`")
  expect_error(as_glmnet(lasso(x, y, keep_path = FALSE)), "`keep_path = TRUE`")
  expect_error(as_glmnet(cv_lasso(x, y, relax = 0:1, keep_data = FALSE)), "`relax`.*`keep_data")
  expect_warning(as_glmnet(lasso(x %*% diag(c(1e12, 1, 1, 1, 1)), y, standardize = FALSE)), "1e-10")
  counts <- cbind(responses$poisson, w)
  event <- as.integer(responses$binomial) - 1
  for (fit in list(lasso(x, counts, family = "binomial", lambda = 0.1, keep_data = FALSE),
                   lasso(x, cbind(event, 1 - event), family = "binomial", lambda = 0.1))) {
    expect_warning(as_glmnet(fit), "swap them", class = "l1path_event_column")
  }
  expect_silent(as_glmnet(lasso(x, event, family = "binomial", lambda = 0.1, weights = w / 3)))
})

test_that("fits in every saved format convert", {
  for (file in list.files(test_path("saved"), full.names = TRUE)) {
    # glmnet has no groups of several columns, and no `D`.
    saved <- replace(readRDS(file), c("groups", "fused"), list(NULL))
    fits <- Filter(function(fit) inherits(fit, c("lasso", "cv_lasso")), saved)
    expect_gt(length(fits), 2)
    for (fit in fits) {
      converted <- as_glmnet(fit)
      at <- if (inherits(fit, "lasso")) last(converted$lambda) else fit$lambda_min
      theirs <- unlist(plain(coef(converted, s = to_double(at))))
      expect_near(as.vector(theirs), as.vector(to_double(coef(fit, at))), 1e-4)
    }
  }
})

test_that("glmnet's methods are found in an R that has not loaded it", {
  skip_if_not_installed("callr")
  expect_identical(callr::r(function() {
    rownames(coef(l1path::as_glmnet(l1path::lasso(mpg ~ wt + hp, mtcars)), s = 1))
  }), c("(Intercept)", "wt", "hp"))
})
