test_that("every order, spacing and weighting gives the minimizer, as rationals show", {
  set.seed(1)
  for (spacing in names(trend_spacings)) {
    for (order in 0:3) {
      x <- trend_spacings[[spacing]](24)
      y <- cumsum(rnorm(24))
      w <- exp(rnorm(24, sd = sample(c(0, 1, 5), 1)))
      fit <- trend_filter(y, x, order, weights = w)
      expect_lt(max(fit$kkt_error), 1e-7)
      for (i in c(2, sample(3:50, 2))) {
        expect_lt(max(exact_trend_errors(fit, y, x, w, i)), 1e-7, label = paste(spacing, order, i))
      }
    }
  }
})

test_that("integer data full of ties give the exact path's values, and no idle knot", {
  set.seed(2)
  for (order in rep(0:3, 3)) {
    y <- sample(0:2, 10, replace = TRUE)
    x <- cumsum(sample(2, 10, replace = TRUE))
    D <- trend_matrix(gmp::as.bigq(x), order)
    m <- nrow(D)
    path <- find_minimizer(cbind(diag(10), matrix(0, 10, m)), y, exact = TRUE,
                           penalty_weights = rep(0:1, c(10, m)),
                           equality = list(A = cbind(D, gmp::as.bigq(-diag(m))), a = numeric(m)))
    lambda <- c(0, 1 / 8, 1 / 4, 1 / 2, 1, 2)
    fit <- trend_filter(y, x, order, lambda)
    for (at in lambda) {
      exact <- as.double(coef(path, lambda = at))
      expect_equal(fitted(fit, at), exact[1:10], tolerance = 1e-12)
      expect_equal(knots(fit, at), x[which(exact[-(1:10)] != 0) + 1 + order %/% 2])
    }
  }
})

test_that("long series meet the conditions, as another method finds them", {
  set.seed(3)
  for (order in 0:3) {
    x <- trend_spacings[[if (order == 2) "random" else "even"]](3000)
    y <- doppler_trend(x / max(x)) + rnorm(3000, sd = 0.05)
    grid <- trend_filter(y, x, order)
    expect_lt(max(grid$kkt_error), 1e-8)
    expect_identical(grid$df[1], order + 1L)
    expect_gt(grid$df[50], 200)
    cold <- trend_filter(y, x, order, grid$lambda[c(12, 45)])
    expect_lt(kkt_error(cold), 1e-8)
    expect_equal(fitted(cold), fitted(grid, cold$lambda), tolerance = 1e-7)
  }
})

test_that("kkt_error() raises no false alarm on very uneven data", {
  set.seed(10)
  x <- trend_spacings$far(200)
  spike <- replace(rnorm(200), 100, 1e9)
  for (order in 2:3) {
    grid <- trend_filter(spike, x, order, weights = exp(rnorm(200, sd = 3)))
    expect_lt(kkt_error(trend_filter(spike, x, order, grid$lambda[c(5, 40, 50)],
                                     grid$data$weights)), 1e-8)
  }
})

test_that("kkt_error() sees a knot that is missing, misplaced or of the wrong sign", {
  for (order in c(0, 3)) {
    fit <- trend_filter(sunspot.year, order = order, lambda = 300)
    point <- fit$points[[1]]
    with_point <- function(...) replace(fit, "points", list(list(modifyList(point, list(...)))))
    expect_lt(kkt_error(fit), 1e-10)
    fewer <- with_point(rows = point$rows[-2], jumps = point$jumps[-2], levels = point$levels[-2])
    expect_gt(kkt_error(fewer), 1e-4)
    expect_gt(kkt_error(with_point(rows = point$rows - (seq_along(point$rows) == 1))), 1e-4)
    expect_gt(kkt_error(with_point(jumps = -point$jumps)), 1e-4)
  }
  expect_error(kkt_error(fit, diag(2), 1:2), "keeps its data")
})

test_that("genlasso's answers come back", {
  # From genlasso 1.6.1: the first lambda of trendfilter(y, x, ord = order), and its fit at three
  # points for a hundredth of that.
  peer <- rbind(
    c(406, 1124.06, 821.12, 1101.88),
    c(2145.99571802, 1130.72997859, 841.61327624, 1090.68603854),
    c(4425.71261855, 1128.85142524, 842.50475079, 1093.84614894),
    c(33865.9999803, 1145.39949999, 952.764444363, 1074.44070002)
  )
  x <- women$weight
  y <- as.vector(Nile)[1:15]
  for (order in 0:3) {
    fit <- trend_filter(y, x, order, peer[order + 1, 1] / 100)
    expect_equal(c(fit$lambda_max, fitted(fit)[c(1, 7, 13)]), peer[order + 1, ], tolerance = 1e-9)
  }
})

test_that("the ends of the path are the polynomial and the data", {
  set.seed(5)
  x <- runif(200)
  y <- rnorm(200)
  for (order in 0:3) {
    fit <- trend_filter(y, x, order, c(0, 1e-300, Inf))
    expect_equal(fitted(fit, Inf), lm.fit(outer(x, 0:order, "^"), y)$fitted.values)
    expect_equal(fitted(fit, c(0, 1e-300)), cbind(y, y), ignore_attr = TRUE)
    expect_identical(lengths(knots(fit, fit$lambda_max * c(1, 0.9999)), FALSE) > 0, c(FALSE, TRUE))
  }
})

test_that("data without noise are solved at any lambda", {
  x <- 1:400
  for (order in 0:3) {
    flat <- trend_filter((x / 7)^order, order = order)
    expect_identical(flat$df, order + 1L)
    expect_equal(fitted(flat, 5), (x / 7)^order)
    expect_identical(kkt_error(flat), 0)
    y <- as.double(x > 150)
    fit <- expect_silent(trend_filter(y, order = order, lambda = c(10^seq(3, -15, by = -3), 0)))
    expect_equal(fitted(fit, 0), y)
    expect_length(knots(fit, 0), order + 1)
    uneven <- trend_filter(y, 60^(x %% 3 / 3) + 100 * x, order, 0, weights = 1e6^cos(x))
    expect_lt(max(uneven$kkt_error, kkt_error(uneven)), 1e-8)
  }
})

test_that("steps on a smooth trend, which the quick scan gives up on, are the minimizer too", {
  set.seed(11)
  y <- sin(1:3000 / 200) + c(numeric(2000), rnorm(1000, sd = 0.1))
  expect_lt(kkt_error(trend_filter(y, order = 0, lambda = c(30, 1), weights = runif(3000))), 1e-9)
})

test_that("offsets and units change nothing", {
  set.seed(6)
  x <- sort(sample(1000, 200))
  y <- round(1024 * (sin(x / 100) + rnorm(200, sd = 0.2))) / 1024
  for (order in 0:3) {
    lambda <- 2 * 20^order
    fit <- trend_filter(y, x, order, lambda)
    moved <- trend_filter(y + 1e12 + 1000 * x^order, x + 1e12, order, lambda)
    expect_identical(knots(moved) - 1e12, knots(fit))
    expect_equal(moved$rss, fit$rss, tolerance = 1e-10)
    for (unit in c(1e-20, 1e20)) {
      scaled <- trend_filter(y * unit^4, x * unit, order, lambda * unit^(order + 2),
                             weights = rep(unit^-2, 200))
      expect_equal(fitted(scaled) / unit^4, fitted(fit), tolerance = 1e-9)
    }
  }
})

test_that("unsorted and tied x, missing y and zero weights reduce to a plain series", {
  set.seed(7)
  x <- sample(30, 100, replace = TRUE)
  y <- abs(x - 12) + rnorm(100)
  w <- rpois(100, 2)
  y[c(3, 50)] <- NA
  used <- !is.na(y) & w > 0
  total <- as.vector(tapply(w[used], x[used], sum))
  means <- as.vector(tapply((w * y)[used], x[used], sum)) / total
  for (order in 0:3) {
    fit <- trend_filter(y, x, order, 3, w)
    plain <- trend_filter(means, sort(unique(x[used])), order, 3, total)
    expect_equal(fitted(fit), predict(plain, x))
    expect_equal(coef(fit), coef(trend_filter(rep(y, w), rep(x, w), order, 3)))
    expect_equal(fit$rss, sum(w * residuals(fit)^2, na.rm = TRUE))
    expect_identical(nobs(fit), sum(used))
  }
})

test_that("x too uneven for 32 digits is never solved in silence", {
  set.seed(8)
  y <- rnorm(40)
  x <- runif(39)
  expect_warning(fit <- trend_filter(y, c(-1e15, x), 3, 1), "not met at 1 lambda.*too uneven")
  expect_output(print(fit), "not met")
  expect_error(trend_filter(y, c(1e15, x), 3, 1), "Precision ran out.*too uneven")
})

test_that("bad input is refused by name", {
  expect_error(trend_filter(1:4, order = 3), "at least 5 distinct values of `x`.*at most 2")
  expect_error(trend_filter(1:6, rep(1:2, 3)), "but has 2")
  expect_error(trend_filter(c(NA, NA, 1), order = 0), "but has 1")
  expect_error(trend_filter(numeric()), "but has 0")
  expect_error(trend_filter(1:9, order = 4), "`order` must be a whole number from 0 to 3")
  expect_error(trend_filter(c(1:8, Inf)), "`y` has Inf at position 9")
  expect_error(trend_filter(letters), "`y` must be numeric")
  expect_error(trend_filter(dist ~ speed, cars), "is a formula")
  expect_error(trend_filter(EuStockMarkets), "has 4 columns")
  expect_error(trend_filter(1:9 * 1e200), "`y` is too large")
  expect_error(trend_filter(1:9, 1:9 * 1e-40), "range of `x`")
  expect_error(trend_filter(1:9, 1:8), "`x` has length 8")
  expect_error(trend_filter(1:9, c(1:8, NA)), "`x` has NA at position 9")
  expect_error(trend_filter(1:9, lambda = -1), "`lambda` must not be negative")
  expect_error(trend_filter(1:9, lambda = numeric()), "`lambda` is empty")
  expect_error(trend_filter(1:9, weights = c(-1, 1:8)), "`weights` must not be negative")
})

test_that("a grid stops at the memory limit with what it has, and at a time limit", {
  set.seed(9)
  y <- rnorm(2000)
  withr::with_options(list(l1path.max_memory = 1e5), {
    expect_warning(fit <- trend_filter(y, order = 2), "Stopped at lambda.*above the limit")
    expect_error(trend_filter(y, order = 2, lambda = 0.1), "above the limit")
  })
  expect_identical(fit$stopped_by, "limit")
  expect_equal(fit$rss, trend_filter(y, order = 2, lambda = fit$lambda)$rss)
  y <- rnorm(2e5)
  expect_error(with_time_limit(0.3, trend_filter(y, order = 3, lambda = 2^(60:1))), "time limit")
})
