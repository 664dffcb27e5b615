noisy_image <- function(side, seed = 1) {
  set.seed(seed)
  2 * c(outer(seq_len(side) > side / 3, seq_len(side) < side * 0.7)) + rnorm(side^2)
}

test_that("D = I gives the plain path", {
  set.seed(1)
  for (K in list(matrix(rnorm(200), 20), matrix(rnorm(60), 6), diag(1:10))) {
    y <- rnorm(nrow(K))
    weights <- runif(10)
    fields <- c("x", "lambda", "l1_norm", "discrepancy", "support", "values", "unique")
    expect_equal(find_minimizer(K, y, weights, D = diag(10))[fields],
                 find_minimizer(K, y, weights)[fields], tolerance = 1e-10)
  }
})

test_that("doubles agree with rationals, with ties, cycles, shared null vectors and p > n", {
  verdicts <- logical()
  for (seed in 1:70) {
    with(difference_problem(seed), {
      fit <- find_minimizer(K, y, weights, D = D)
      exact <- find_minimizer(K, y, weights, D = D, exact = TRUE)
      expect_lt(difference_violation(fit, K, y, D, weights), 1e-11)
      expect_true(check_minimizers(K, y, coef(exact), exact$lambda, weights, D = D,
                                   dual = exact$dual))
      x <- matrix(to_double(coef(exact)), ncol(K))
      expect_lt(max(abs(K %*% (x - coef(fit, lambda = to_double(exact$lambda))))), 1e-10)
      expect_identical(all(fit$unique), all(exact$unique))
      if (all(exact$unique)) expect_identical(fit$support, exact$support)
      verdicts <<- c(verdicts, all(exact$unique))
    })
  }
  expect_setequal(verdicts, c(TRUE, FALSE))
})

test_that("the dual proves paths of any shape and rank, at nodes and midpoints", {
  set.seed(2)
  random <- function(rows, cols) matrix(rnorm(rows * cols), rows)
  wide <- random(12, 24)
  for (K in list(random(40, 24), wide, wide - rowMeans(wide), diag(runif(24)))) {
    for (D in list(difference_matrix(24, 3), difference_matrix(c(4, 6)), random(30, 24),
                   difference_matrix(c(4, 6), 2), random(30, 9) %*% random(9, 24),
                   rbind(difference_matrix(24), 0.3 * diag(24), 0))) {
      y <- rnorm(nrow(K))
      weights <- runif(nrow(D), 0.5, 2)
      fit <- find_minimizer(K, y, weights, D = D)
      expect_identical(fit$stopped_by, "end")
      expect_lt(difference_violation(fit, K, y, D, weights), 1e-9)
      expect_lt(kkt_error(fit, K, y), 1e-9)
    }
  }
})

test_that("rounding adds nothing to the rank of D, and small units take nothing from it", {
  set.seed(1)
  rank <- function(D) sum(eliminate(as_compressed(D, "D"))$coordinate > 0)
  grid <- difference_matrix(c(12, 12))
  expect_identical(rank(difference_matrix(c(16, 16), 3)), 256L - 9L)
  expect_identical(rank(difference_matrix(c(16, 16), 4)), 256L - 16L)
  expect_identical(rank(Matrix::crossprod(grid)), 143L)
  expect_identical(rank(grid %*% Matrix::Diagonal(x = 10^runif(144, -6, 6))), 143L)
  expect_identical(rank(rbind(c(1, 1e-20), c(1, 2e-20))), 2L)
})

test_that("the solver for graphs agrees with the general one, whose K is rotated", {
  D <- difference_matrix(c(7, 7))
  rotation <- qr.Q(qr(matrix(noisy_image(49), 49)))
  for (y in list(noisy_image(7), round(noisy_image(7, 2)))) {
    fit <- find_minimizer(diag(49), y, D = D)
    general <- find_minimizer(rotation, drop(rotation %*% y), D = D)
    expect_equal(coef(general, lambda = fit$lambda), as.matrix(coef(fit)), tolerance = 1e-9)
    expect_equal(general$lambda_max, fit$lambda_max)
    for (path in list(fit, general)) {
      expect_identical(apply(as.matrix(D %*% coef(path)) != 0, 2, which, simplify = FALSE),
                       path$support, ignore_attr = TRUE)
    }
  }
})

test_that("a graph's path keeps its digits beside a vast level, and unlike weights", {
  D <- difference_matrix(c(12, 12))
  y <- round(noisy_image(12))
  expect_equal(find_minimizer(diag(144), y + 1e12, D = D)$lambda,
               find_minimizer(diag(144), y, D = D)$lambda, tolerance = 1e-12)
  K <- diag(10^runif(144, -2, 2))
  expect_lt(kkt_error(find_minimizer(K, y, 10^runif(nrow(D), -3, 3), D = D), K, y), 1e-10)
})

test_that("a graph with vastly unlike masses and weights is right, or says that it may not be", {
  D <- difference_matrix(c(5, 5))
  for (seed in 1:30) {
    y <- noisy_image(5, seed)
    K <- diag(10^runif(25, -6, 6))
    held <- tryCatch(holding_warnings(find_minimizer(K, y, 10^runif(40, -6, 6), D = D)),
                     error = function(e) list(warnings = conditionMessage(e)))
    if (length(held$warnings) > 0) {
      expect_match(held$warnings, "exact = TRUE", all = FALSE)
    } else {
      expect_lt(kkt_error(held$value, K, y), 1e-6)
    }
  }
})

test_that("the answers are genlasso's", {
  K <- outer(1:9, 1:6, function(i, j) sin(i * j + j^2))
  at <- function(K, D) find_minimizer(K, cos(seq_len(nrow(K))^2), D = D, min_lambda = 0.05)$x
  ours <- rbind(at(diag(6), difference_matrix(6, 3)), at(K, difference_matrix(6)),
                at(diag(6), difference_matrix(2:3)), at(K, K[1:4, ]))
  # From genlasso 1.6.1: coef(genlasso(y, K, D), lambda = 0.05).
  theirs <- rbind(
    c(0.5565272127, -0.6523183414, -1.0624555414, -0.6738843872, 0.7912028119, -0.0779636896),
    c(0.3419437010, 0.6859154237, -0.4418053605, 0.3040970613, -0.0841820194, 0.4680131406),
    c(0.4403023059, -0.6536436209, -0.8343948711, -0.8343948711, 0.8912028119, -0.1279636896),
    c(0.2443762290, 0.7572129191, -0.4478215646, 0.3560967976, -0.1574906293, 0.5056005434)
  )
  expect_lt(max(abs(ours - theirs)), 1e-10)
})

test_that("the stops and the state are those of the rows of D", {
  y <- noisy_image(4)
  D <- difference_matrix(c(4, 4))
  for (K in list(diag(16), diag(16) + 0.1)) for (ridge in c(0, 0.5)) {
    path <- function(...) find_minimizer(K, y, D = D, ridge = ridge, ...)
    whole <- path(collect = identity)
    state <- whole$collected[[5]]
    expect_equal(state$x, coef(whole)[, 5])
    expect_identical(state$support, which(as.vector(D %*% state$x) != 0))
    expect_equal(state$remainder, drop(crossprod(K, y - K %*% state$x)) - ridge * state$x)
    expect_equal(state$dual, whole$dual[, 5])
    expect_equal(sum(abs(D %*% path(max_l1_norm = 9)$x)), 9)
    target <- mean(whole$discrepancy[4:5])
    expect_equal(sum((y - K %*% path(min_discrepancy = target)$x)^2), target)
    expect_equal(sum((y - K %*% coef(whole, discrepancy = target))^2), target)
    expect_length(path(max_nonzero = 7)$lambda, which(lengths(whole$support) >= 7)[1])
    expect_equal(path(min_lambda = 0.3, keep_path = FALSE)$x, coef(whole, lambda = 0.3))
    expect_length(path(stop_when = function(s) s$counter == 2)$lambda, 3)
    pieces <- path_segments(whole)
    expect_equal(pieces$intercept[, 4] + whole$lambda[5] * pieces$slope[, 4], state$x)
  }
})

test_that("limits, a ridge and equalities are those of x, and an infinite weight fuses", {
  set.seed(4)
  K <- matrix(sample(-3:3, 48, TRUE), 8)
  y <- sample(-5:5, 8)
  D <- difference_matrix(2:3)
  for (terms in list(list(nonnegative = TRUE), list(ridge = 2),
                     list(equality = list(A = 1:6, a = 4)),
                     list(penalty_weights = c(Inf, 0, rep(1, 5))))) {
    fit <- do.call(find_minimizer, c(list(K, y, D = D), terms))
    exact <- do.call(find_minimizer, c(list(K, y, D = D, exact = TRUE), terms))
    expect_equal(as.vector(coef(fit)), to_double(coef(exact)))
    expect_lt(kkt_error(fit, K, y), 1e-11)
    expect_identical(kkt_error(exact, K, y), 0)
    expect_true(do.call(check_minimizers, c(list(K, y, coef(exact), exact$lambda, D = D), terms)))
  }
  expect_identical(coef(fit)[1, ], coef(fit)[2, ])
})

test_that("K may be sparse, an operator or Gram statistics", {
  with(difference_problem(22), for (exact in c(FALSE, TRUE)) {
    K <- shape(to_mode(K, exact), nrow(K))
    like <- function(x) shape(to_mode(K, is_exact(x)), 9)
    operator <- linear_operator(function(x) product(like(x), x),
                                function(e) transposed_product(like(e), e), dim(K))
    x <- function(...) to_double(coef(find_minimizer(..., D = D, exact = exact), lambda = 0.5))
    expect_equal(x(operator, y), x(K, y))
    expect_equal(x(gram_statistics(K, y)), x(K, y))
    expect_equal(x(Matrix::Matrix(shape(to_double(K), 9), sparse = TRUE), y), x(K, y))
  })
})

test_that("the checks reject a wrong path", {
  K <- diag(6)
  y <- c(3, -1, 0, 4, 4, 1)
  D <- difference_matrix(2:3)
  exact <- find_minimizer(K, y, D = D, exact = TRUE)
  expect_true(check_minimizers(K, y, coef(exact), exact$lambda, D = D))
  expect_false(check_minimizers(K, y, coef(exact)[, -2], exact$lambda[-2], D = D))
  expect_false(check_minimizers(K, y, coef(exact), exact$lambda, D = 2 * D, dual = exact$dual))
  expect_identical(check_minimizers(K, y, coef(exact), exact$lambda, D = D, dual = 1:2), NA)
  fit <- find_minimizer(K, y, D = D)
  expect_gt(kkt_error(fit, K, y + c(0.1, numeric(5))), 0.01)
  fit$lambda[2] <- fit$lambda[2] * 0.9
  expect_gt(kkt_error(fit, K, y), 0.01)
})

test_that("a path past the memory limit names the iteration", {
  old <- options(l1path.max_memory = 1e5)
  on.exit(options(old))
  D <- difference_matrix(100)
  expect_error(find_minimizer(diag(100) + 1, c(Nile), D = D), "GB.*thresholded_landweber")
  expect_warning(fit <- find_minimizer(diag(100), c(Nile), D = D), "GB.*thresholded_landweber")
  expect_identical(fit$stopped_by, "limit")
  expect_lt(kkt_error(fit, diag(100), c(Nile)), 1e-12)
})

test_that("an ill-conditioned D gets a warning, or an error", {
  path <- function(order) {
    find_minimizer(diag(400), noisy_image(20), D = difference_matrix(400, order), max_nodes = 3)
  }
  expect_match(capture_warnings(path(4)), "`D` is so ill-conditioned.*trend_filter", all = FALSE)
  expect_error(path(7), "`D` is .* ill-conditioned")
})

test_that("the iteration finds the path's minimizer, with and without momentum", {
  set.seed(5)
  D <- difference_matrix(c(4, 5)) * runif(31, 0.1, 10)
  weights <- c(0, Inf, runif(29))
  for (rows in c(12, 40)) for (terms in list(list(), list(nonnegative = TRUE, ridge = 1))) {
    K <- matrix(rnorm(rows * 20), rows)
    y <- drop(K %*% rep(c(-1, 2), each = 10)) + rnorm(rows)
    given <- c(list(K, y, D = D, penalty_weights = weights), terms)
    path <- do.call(find_minimizer, c(given, min_lambda = 0.7))
    runs <- lapply(c(FALSE, TRUE), function(accelerate) {
      do.call(thresholded_landweber, c(given, lambda = 0.7, tol = 1e-10, accelerate = accelerate))
    })
    for (run in runs) {
      expect_true(run$converged)
      expect_equal(run$x, path$x, tolerance = 1e-6)
      expect_identical(run$support, last(path$support)[[1]])
      expect_lt(kkt_error(run, K, y), 1e-8)
    }
    expect_lt(runs[[2]]$iterations, runs[[1]]$iterations)
  }
})

test_that("the iteration takes operators, and says when it has not converged", {
  D <- linear_operator(diff, function(u) c(0, u) - c(u, 0), c(99, 100))
  K <- linear_operator(identity, identity, c(100, 100))
  run <- thresholded_landweber(K, c(Nile), 1000, D = D, accelerate = TRUE, collect = identity)
  expect_identical(run$support, 28L)
  expect_identical(last(run$collected)[[1]][c("support", "dual")], run[c("support", "dual")])
  expect_lt(kkt_error(run, K, c(Nile)), 1e-6)
  expect_output(print(run), "1 of 99 differences non-zero")
  early <- thresholded_landweber(K, c(Nile), 1000, D = D, max_iter = 20)
  expect_false(early$converged)
  expect_gt(kkt_error(early, K, c(Nile)), 1e-3)
  expect_error(thresholded_landweber(K, c(Nile), 1000, D = D, step = 3), "diverged")
  expect_error(thresholded_landweber(diag(2), 1:2, 1, D = 1:2, exact = TRUE), "no exact mode")
})

test_that("a vast constant in y, which D does not see, changes nothing else", {
  D <- difference_matrix(100, 2)
  x <- coef(find_minimizer(diag(100), c(Nile), D = D), lambda = 100)
  y <- c(Nile) + 1e12
  expect_lt(max(abs(coef(find_minimizer(diag(100), y, D = D), lambda = 100) - 1e12 - x)), 0.01)
  run <- thresholded_landweber(diag(100), y, 100, D = D, accelerate = TRUE)
  expect_lt(max(abs(run$x - 1e12 - x)), 0.1)
  expect_match(capture_warnings(find_minimizer(diag(100), y, D = D, nonnegative = TRUE)),
               "`D` does not penalize", all = FALSE)
})

test_that("the iteration converges on data that the penalty does not see", {
  set.seed(1)
  K <- matrix(rnorm(200), 20)
  for (accelerate in c(FALSE, TRUE)) {
    run <- thresholded_landweber(K, drop(K %*% (1:10 / 3)), 1, D = difference_matrix(10, 2),
                                 accelerate = accelerate)
    expect_true(run$converged)
    expect_equal(run$x, 1:10 / 3)
  }
})
