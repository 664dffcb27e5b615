test_that("predictions follow the polynomial pieces, inside the data and beyond", {
  set.seed(1)
  x <- cumsum(runif(40, 0.5, 1.5))
  y <- sin(x / 4) + rnorm(40, sd = 0.1)
  new <- c(sample(x[-1] - 0.2), -3, 50)
  for (order in 0:3) {
    fit <- trend_filter(y, x, order, 0.5)
    through_neighbours <- vapply(new, function(at) {
      near <- min(max(findInterval(at, x) - order %/% 2, 1), 40 - order) + 0:order
      solve(outer(x[near] - at, 0:order, "^"), fitted(fit)[near])[1]
    }, 1)
    expect_equal(predict(fit, new), through_neighbours, tolerance = 1e-9)
    expect_equal(predict(fit, c(NA, x[3]), c(0.5, 0))[, "0"], c(NA, y[3]))
    expect_length(predict(fit, numeric()), 0)
    differences <- drop(trend_matrix(x, order) %*% coef(fit))
    expect_equal(tidy.trend_filter(fit)$jump, differences[abs(differences) > 1e-9])
  }
})

test_that("a lambda that the fit does not hold is solved", {
  for (order in 0:3) {
    fit <- trend_filter(LakeHuron, order = order)
    alone <- trend_filter(LakeHuron, order = order, lambda = 1.2345)
    expect_equal(fitted(fit, 1.2345), fitted(alone))
    expect_identical(knots(fit, 1.2345), knots(alone))
    expect_equal(summary(fit, 1.2345)[1:4], summary(alone)[1:4])
  }
})

test_that("results come in the shape and the class of the data", {
  fit <- trend_filter(presidents, lambda = c(30, 3))
  expect_identical(tsp(fitted(fit, 3)), tsp(presidents))
  expect_identical(dim(residuals(fit)), c(120L, 2L))
  expect_false(anyNA(fitted(fit)))
  expect_equal(residuals(fit, 3), presidents - fitted(fit, 3))
  expect_named(knots(fit), c("30", "3"))
  expect_named(fitted(trend_filter(precip, lambda = 9)), names(precip))

  y <- rep(c(0, 5), each = 10)
  days <- as.Date("2020-01-01") + 0:19
  dated <- trend_filter(y, days, 0, 1)
  expect_identical(knots(dated), days[11])
  expect_equal(predict(dated, days[c(20, 1)] + 1), c(4.9, 0.1))
  expect_error(predict(dated, Sys.time()), "`x` has date-times, but the fit had dates")
  expect_error(predict(dated, 1:2), "`x` has plain numbers, but the fit had dates")
  times <- as.POSIXct("2020-01-01", tz = "Asia/Tokyo") + 3600 * 0:19
  expect_identical(knots(trend_filter(y, as.POSIXlt(times), 0, 1)), times[11])
  lapses <- trend_filter(y, as.difftime(1:20, units = "hours"), 1, 1)
  expect_equal(predict(lapses, as.difftime(600, units = "mins")), fitted(lapses)[10])
})

test_that("a cross-validation's methods use its choices", {
  cv <- cv_trend_filter(Nile, order = 0)
  expect_identical(knots(cv), 1899)
  expect_identical(fitted(cv), fitted(cv$fit, cv$lambda_1se))
  expect_identical(residuals(cv, "min"), residuals(cv$fit, cv$lambda_min))
  expect_identical(coef(cv, 700), coef(cv$fit, 700))
  expect_identical(predict(cv, 1971, c("min", "1se")),
                   predict(cv$fit, 1971, c(cv$lambda_min, cv$lambda_1se)))
  expect_identical(tidy.cv_trend_filter(cv)$x, 1899)
  expect_identical(summary(cv)["min", "error"], min(cv$error))
  expect_identical(update(cv, order = 1)$fit$order, 1L)
  expect_lt(kkt_error(cv), 1e-10)
  expect_output(print(cv), "100 observations.*10 folds.*Knots at lambda_1se: 1899")
  expect_output(print(cv$fit), "piecewise constant.*10 of \\d+ lambdas")
  expect_output(print(trend_filter(cars$dist, cars$speed, lambda = 1e4)), "19 values of x.*none")
})

test_that("methods refuse what they cannot do", {
  fit <- trend_filter(Nile, lambda = 1000)
  expect_error(fitted(fit, "min"), "`cv_trend_filter\\(\\)` chooses one")
  expect_error(predict(fit, newdata = 1), "as `x`")
  expect_error(predict(fit, Inf), "`x` has Inf")
  expect_error(knots(fit, s = 1), "Unknown argument `s`")
  expect_error(fitted(replace(fit, "format_version", 99)), "newer release")
  fit$points[[1]]$rows[1] <- 500L
  expect_error(fitted(fit), "damaged")
})

test_that("plots draw the trend", {
  cv <- cv_trend_filter(Nile, order = 0)
  steps <- drawn_curves(plot(cv))[[1]]
  expect_identical(steps$x, c(1871, 1899, 1899, 1970, 1970))
  expect_identical(unique(steps$y), unique(coef(cv)))
  expect_equal(marked_lines(plot(cv, type = "error")), log(c(cv$lambda_min, cv$lambda_1se)))
  cubic <- trend_filter(Nile, order = 3)
  expect_length(drawn_curves(plot(cubic)), 3)
  curve <- drawn_curves(plot(cubic, 1e5, col = "red", main = "Nile"))[[1]]
  expect_equal(curve$y, predict(cubic, curve$x, 1e5))

  skip_if_not_installed("ggplot2")
  expect_identical(ggplot2::layer_data(ggplot2::autoplot(cv), 2)$y, steps$y)
  expect_identical(ggplot2::autoplot(cv, type = "error")$data$error, cv$error)
  expect_length(unique(ggplot2::layer_data(ggplot2::autoplot(cubic), 2)$colour), 3)
})

test_that("an x that differs from a fitted one by rounding counts as that one", {
  fit <- trend_filter(AirPassengers, order = 0, lambda = 10)
  for (off in c(0, -1e-9)) expect_identical(predict(fit, 1949 + 0:143 / 12 + off), c(fitted(fit)))
  fit <- trend_filter(rep(0:1, c(3, 8)), seq(0, 1, 0.1), order = 0, lambda = 0.01)
  expect_identical(predict(fit, c(0.299, 0.3)), fitted(fit)[3:4])

  y <- cos(1:200)
  x <- c(seq(0, 9.9, by = 0.1), 0:99 / 10)
  for (order in c(0, 3)) {
    expect_equal(fitted(trend_filter(y, x, order, 1e-3)),
                 fitted(trend_filter(y, round(x, 1), order, 1e-3)))
  }
  expect_length(coef(trend_filter(y, 2^52 + 1:200, lambda = 1)), 200)
})

test_that("deviance(), glance() and augment() describe the fit", {
  cv <- cv_trend_filter(cars$dist, cars$speed)
  expect_equal(deviance(cv), sum(residuals(cv)^2))
  expect_identical(deviance(cv$fit), cv$fit$rss)
  expect_identical(glance.cv_trend_filter(cv)$lambda.min, cv$lambda_min)
  expect_identical(glance.trend_filter(cv$fit)$nobs, 50L)
  rows <- augment.cv_trend_filter(cv, "min")
  expect_identical(rows$.fitted, fitted(cv, "min"))
  expect_equal(rows[c("x", "y")], cars, ignore_attr = TRUE)
  expect_error(augment.trend_filter(cv$fit), "one `lambda`")
})
