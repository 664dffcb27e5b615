for (file in c("hard-problems.R", "practice-problems.R", "practice-verdicts.R")) {
  source(system.file("validation", file, package = "l1path"), local = TRUE)
}

# These paths have thousands of nodes, so the conditions are recomputed on a sample.
sampled_violation <- function(fit, K, y) {
  knots <- fit$lambda
  nodes <- unique(round(seq(2, length(knots), length.out = 150)))
  lambda <- c(knots[nodes], (knots[nodes] + knots[nodes - 1]) / 2)
  x <- coef(fit, lambda = lambda)
  max(vapply(seq_along(lambda), function(i) {
    violation_at(K, y, x[, i], lambda[i], rep(1, ncol(K)))
  }, 1)) / knots[1]
}

test_that("a plateau is deblurred down to the lambda that was asked for", {
  set.seed(1)
  problem <- hard_problems$plateau()
  for (y in list(problem$y, round(255 * problem$y) / 255, problem$y + rnorm(300, sd = 1e-8))) {
    fit <- expect_silent(find_minimizer(problem$K, y, min_lambda_ratio = 1e-4))
    expect_identical(fit$stopped_by, "min_lambda_ratio")
    expect_lt(sampled_violation(fit, problem$K, y), 1e-8)
    expect_gt(fit$added_ridge, 0)
    expect_lt(fit$added_ridge, 1e-9)
    expect_true(all(fit$unique, na.rm = TRUE))
  }
  expect_output(print(fit), "A ridge of .* was added")
})

test_that("a plateau whose conditions hold is not doubted for how loosely they fix x", {
  problem <- hard_problems$plateau(120)
  fit <- expect_silent(do.call(find_minimizer, problem))
  expect_lt(sampled_violation(fit, problem$K, problem$y), 1e-8)
})

test_that("the ridge works through lasso(), an operator, sign limits and a sparse matrix", {
  skip_on_cran()
  problem <- hard_problems$plateau()
  band <- Matrix::drop0(problem$K, 1e-20)
  blur <- linear_operator(function(x) (band %*% x)@x, function(e) Matrix::crossprod(band, e)@x,
                          dim(band))
  ridges <- vapply(list(blur, band), function(K) {
    fit <- expect_silent(find_minimizer(K, problem$y, min_lambda_ratio = 1e-4))
    expect_lt(sampled_violation(fit, problem$K, problem$y), 1e-8)
    fit$added_ridge
  }, 1)
  # Rounding decides whether a walk needs it: on arm64, the sparse one gets through without.
  expect_gt(max(ridges), 0)
  fit <- expect_silent(do.call(find_minimizer, c(problem, nonnegative = TRUE)))
  expect_lt(kkt_error(fit, problem$K, problem$y), 1e-8)
  fit <- expect_silent(lasso(problem$K, problem$y, min_lambda_ratio = 1e-4))
  expect_gt(fit$added_ridge, 0)
  expect_lt(kkt_error(fit, problem$K, problem$y), 1e-8)
})

test_that("with an added ridge, callbacks see each node once and the stops are met", {
  problem <- hard_problems$plateau()
  calls <- 0
  count <- function(s) {
    calls <<- calls + 1
    s$lambda
  }
  fit <- find_minimizer(problem$K, problem$y, min_discrepancy = 1e-3, collect = count)
  expect_gt(fit$added_ridge, 0)
  expect_identical(unlist(fit$collected), fit$lambda)
  expect_equal(calls, length(fit$lambda))
  expect_near(sum((problem$y - problem$K %*% fit$x)^2), 1e-3, 1e-8)
  expect_identical(find_minimizer(problem$K, problem$y, min_discrepancy = 1e-3)$x, fit$x)
  early <- find_minimizer(problem$K, problem$y, max_nodes = 50)
  expect_identical(early$added_ridge, 0)
  expect_identical(early$values, fit$values[1:50])
})

test_that("a path that stops for precision keeps only what is sound", {
  years <- 1990 + 1:20
  problems <- list(hard_problems$wide_blur(), hard_problems$full_rank_blur(),
                   list(K = outer(years, 0:4, "^"), y = sin(years / 3)))
  for (i in seq_along(problems)) {
    problem <- problems[[i]]
    run <- attempt(do.call(find_minimizer, problem))
    fit <- run$fit
    # Rounding decides whether the blur of full rank reaches the end, as it does on arm64.
    if (i == 2 && fit$stopped_by == "end") {
      expect_match(run$said, "rounding may move the fitted values")
      expect_lt(path_violation(fit, problem$K, problem$y), 1e-8)
    } else {
      expect_match(run$said, "precision ran out")
      expect_true(is_sound(fit, problem))
    }
    expect_lt(min(fit$lambda), 1e-6 * fit$lambda[1])
    expect_identical(unname(coef(fit)[, length(fit$lambda)]), fit$x)
    last <- attempt(do.call(find_minimizer, c(problem, keep_path = FALSE)))
    expect_identical(last$said, run$said)
    expect_identical(last$fit$x, fit$x)
  }
  # The box has norm 50 and no misfit, and a sound node is optimal for weights within 1% of one.
  expect_lt(sum(abs(suppressWarnings(do.call(find_minimizer, problems[[1]]))$x)), 50 * 1.01 / 0.99)
})

test_that("what was collected at nodes that were taken back is dropped", {
  problem <- c(hard_problems$wide_blur(), collect = function(s) s$lambda)
  expect_warning(fit <- do.call(find_minimizer, problem), "precision ran out")
  expect_identical(unlist(fit$collected), fit$lambda)
})

test_that("a stop in the range where rounding decides is not passed off as reached", {
  problem <- hard_problems$wide_blur()
  for (stop in list(list(min_lambda = 1e-12), list(max_nodes = 520))) {
    expect_warning(fit <- do.call(find_minimizer, c(problem, stop)), "precision ran out")
    expect_true(is_sound(fit, problem))
  }
  easy <- gaussian_problem(20, 5)
  expect_silent(find_minimizer(easy$K, easy$y, min_lambda = 1e-30))
})

test_that("uniqueness is NA where doubles cannot tell, and FALSE only for real dependence", {
  for (problem in list(hard_problems$full_rank_blur(), hard_problems$wide_blur())) {
    fit <- suppressWarnings(do.call(find_minimizer, problem))
    expect_true(all(fit$unique, na.rm = TRUE))
    expect_true(anyNA(fit$unique))
  }
  expect_output(print(fit), "cannot tell if the minimizer is unique")
  K <- cbind(c(1, 0, 0), c(0, 1, 0))
  expect_identical(find_minimizer(cbind(K, c(0, 1, 0)), c(3, 1, 0))$unique, c(TRUE, FALSE))
  expect_identical(find_minimizer(cbind(K, c(0, 1, 1e-10)), c(3, 1, 0))$unique, c(TRUE, NA))
})

test_that("the last node is checked against K, whatever ends the path", {
  problem <- gaussian_problem(600, 100)
  # Its columns are not those of its products, and the walk uses both.
  crooked <- linear_operator(function(x) drop(problem$K %*% x), function(e) drop(e %*% problem$K),
                             dim(problem$K), column = function(j) {
                               problem$K[, j] * if (j == 3) 1.001 else 1
                             })
  stops <- list(list(), list(max_nodes = 10), list(max_nonzero = 10), list(min_lambda = 10),
                list(stop_when = function(s) s$counter == 9))
  for (stop in stops) {
    expect_warning(fit <- do.call(find_minimizer, c(list(crooked, problem$y), stop)), "precision")
    expect_optimal(fit, problem$K, problem$y)
  }
})

test_that("an exact path is checked too", {
  bent <- function(x) gmp::`%*%`(as_exact(paper$K), x) * if (sum(x != 0) == 2) 2 else 1
  crooked <- linear_operator(bent, function(e) gmp::`%*%`(as_exact(t(paper$K)), e), c(3, 3))
  expect_error(find_minimizer(crooked, q(paper$y), max_nonzero = 2), "no linear map")
})

test_that("a path that ends, but with nodes that rounding has moved, says so", {
  t <- seq(0, 1, length.out = 22)
  K <- outer(t, 0:11, "^")
  expect_warning(fit <- find_minimizer(K, signif(exp(t), 3)), "may move the fitted values")
  expect_identical(fit$stopped_by, "end")
  expect_silent(find_minimizer(K, signif(exp(t), 3), min_lambda_ratio = 1e-6))
  set.seed(1)
  for (rows in 13:22) {
    expect_match(attempt(do.call(find_minimizer, hard_problems$vanishing_moments(60, rows)))$said,
                 "rows of `equality` are (so|too) nearly dependent", all = FALSE)
  }
})

test_that("no problem from practice is silently wrong", {
  skip_if_not_installed("MASS")
  for (family in names(practice_families)) {
    verdicts <- judge_family(1:30, family)
    expect_identical(verdicts[!verdicts %in% c("right", "warned")], verdicts[0], label = family)
    expect_gt(mean(verdicts == "right"), 0.7)
  }
})

test_that("columns that a vast one drowns out are not dropped in silence", {
  set.seed(2)
  K <- matrix(rnorm(200), 50)
  vast <- function(scale) K * rep(c(scale, 1, 1, 1), each = 50)
  powers <- outer(1:100, 0:7, "^")
  problems <- list(
    list(K = vast(1e11), y = drop(vast(1e11) %*% c(1:3, -4)), equality = list(rep(1, 4), 2)),
    list(K = vast(1e13), y = drop(vast(1e13) %*% 1:4)),
    list(K = vast(1e13), y = drop(vast(1e13) %*% 1:4), min_lambda = 1),
    list(K = powers, y = rowSums(powers)), list(K = powers, y = rowSums(powers), ridge = 1)
  )
  for (problem in problems) {
    expect_warning(do.call(find_minimizer, problem), "recision ran out.*differ vastly in size")
  }
  expect_near(expect_silent(find_minimizer(vast(1e9), drop(vast(1e9) %*% 1:4)))$x, 1:4, 1e-6)
  # Noise in the last digits of y is no such case.
  expect_silent(find_minimizer(K, K[, 1] + rnorm(50, sd = 1e-13)))
})

test_that("a last node is not passed as right when a sign limit forbids refining it", {
  K <- round(1e4 * dnorm(outer(1:17, 1:17, "-"), sd = 3))
  x <- c(1, 1, 0, 0, 2, 1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1)
  weights <- 10^c(-1, 2, 0, 0, -2, 3, -1, 2, 2, -3, 3, 2, 0, 3, -1, -3, -3)
  run <- attempt(find_minimizer(as_operator(K), drop(K %*% x), weights,
                                nonnegative = 1:17 %in% c(5, 6, 11, 12, 15, 16)))
  expect_true(length(run$said) > 0 || max(abs(run$fit$x - x)) < 1e-4)
})
