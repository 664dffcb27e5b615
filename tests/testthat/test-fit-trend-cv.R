test_that("the curve is that of fits on the other folds", {
  set.seed(1)
  x <- c(1:30, sample(30, 20, replace = TRUE))
  y <- (x > 12) + rnorm(50, sd = 0.5)
  w <- runif(50)
  fold <- ifelse(x %in% c(1, 30), 0, (x - 2) %% 4 + 1)
  for (order in c(0, 2)) {
    cv <- cv_trend_filter(y, x, order, weights = w, folds = 4)
    errors <- vapply(1:4, function(k) {
      out <- fold == k
      fit <- trend_filter(y[!out], x[!out], order, cv$lambda * sum(w[!out]) / sum(w), w[!out])
      side <- if (order == 0) 1 else 0
      colSums(w[out] * (y[out] - predict(fit, x[out] + rep(c(-side, side), each = sum(out))))^2) /
        (2 * sum(w[out]))
    }, cv$lambda)
    share <- as.vector(tapply(w, fold, sum))[-1] / sum(w[fold > 0])
    expect_equal(cv$error, as.vector(errors %*% share))
    expect_equal(cv$se, sqrt(as.vector((errors - cv$error)^2 %*% share) / 3))
    best <- which.min(cv$error)
    expect_identical(cv$lambda_min, cv$lambda[best])
    expect_identical(cv$lambda_1se, max(cv$lambda[cv$error <= cv$error[best] + cv$se[best]]))
    expect_equal(fitted(cv, "min"), fitted(trend_filter(y, x, order, cv$lambda_min, w)))
  }
})

test_that("the Doppler signal has less error than by a smoothing spline", {
  set.seed(1)
  x <- 1:2000 / 2000
  y <- doppler_trend(x) + rnorm(2000, sd = 0.05)
  error <- function(fit, ...) mean((fitted(fit, ...) - doppler_trend(x))^2)
  cv <- cv_trend_filter(y, x, order = 3)
  expect_lt(max(error(cv), error(cv, "min")), error(smooth.spline(x, y)))
})

test_that("the search goes past the default grid to a short season", {
  set.seed(2)
  season <- sin(2 * pi * (1:3000) / 9)
  y <- season + rnorm(3000, sd = 0.3)
  cv <- expect_silent(cv_trend_filter(y, order = 3, folds = 5))
  expect_lt(cv$lambda_min, min(trend_filter(y, order = 3)$lambda))
  expect_lt(mean((fitted(cv) - season)^2), 0.09)
})

test_that("a choice at an end of the lambdas is not silent", {
  expect_warning(cv_trend_filter(Nile, order = 0, lambda = c(4000, 3000)), "smallest `lambda`, 3")
  expect_warning(cv_trend_filter(Nile, order = 0, lambda = c(10, 50)), "largest `lambda`, 50")
  expect_warning(cv_trend_filter(sin(1:60 / 5), order = 3), "passes through every point")
  set.seed(3)
  line <- expect_silent(cv_trend_filter(1:100 + rnorm(100)))
  expect_length(knots(line), 0)
  expect_identical(expect_silent(cv_trend_filter(rep(2, 9)))$lambda_min, 0)
})

test_that("folds that cannot work are refused", {
  expect_error(cv_trend_filter(Nile, folds = 1), "`folds` must be a whole number from 2")
  expect_error(cv_trend_filter(Nile, folds = rep(1:2, 50)), "`folds` must be one number")
  expect_error(cv_trend_filter(c(1, 3, 2, 5, 4), order = 3), "at least 6 distinct")
  expect_error(cv_trend_filter(c(1, 3, 2, 5, 4, 1), order = 3, folds = 2), "Use more folds")
  expect_identical(cv_trend_filter(c(1, 3, 2, 5, 4, 6), lambda = 1)$folds, 4L)
})

test_that("a clear jump or a heavy weight does not decide the choice", {
  set.seed(1)
  noise <- rnorm(200)
  x <- 1:200
  distance <- function(trend, ..., weights = rep(1, 200)) {
    cv <- cv_trend_filter(trend + noise / sqrt(weights), weights = weights, ...)
    sqrt(max(colMeans((fitted(cv, c("min", "1se")) - trend)^2)))
  }
  for (jump in c(20, 1e4)) {
    expect_lt(distance(jump * (x > 100) + 3 * (x > 50) - 3 * (x > 150), order = 0), 0.7)
    wave <- jump * (x > 100) + 3 * sin(x / 10)
    expect_lt(distance(wave, order = 1), 1)
    # A cubic rounds a jump off, but by an amount that does not grow with it.
    expect_message(cubic <- distance(wave, order = 3), "seems to jump at x = 101")
    expect_lt(cubic, 2)
  }
  expect_lt(distance(3 * sin(x / 10), weights = replace(rep(1, 200), 77, 1e8)), 0.7)
  # An outlier is no jump.
  y <- replace(noise, 50, 100) + 100 * (x > 100)
  expect_identical(cv_trend_filter(y, order = 0)$never_held_out, c(1, 100, 101, 200))
})

test_that("a choice that nearly passes through the data is not silent", {
  expect_warning(cv_trend_filter(nottem), "share their noise")
})
