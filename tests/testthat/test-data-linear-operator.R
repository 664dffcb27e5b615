test_that("an operator gives the path of its matrix", {
  problem <- gaussian_problem(15, 25)
  K <- as_operator(problem$K)
  fit <- find_minimizer(K, problem$y)
  expect_near(coef(fit), coef(find_minimizer(problem$K, problem$y)))
  expect_lt(kkt_error(fit, K, problem$y), 1e-12)
  with_column <- linear_operator(K$forward, K$adjoint, dim(K), function(j) problem$K[, j])
  expect_near(coef(find_minimizer(with_column, problem$y)), coef(fit))
  expect_identical(find_minimizer(as_exact_operator(paper$K), q(paper$y))$x, q(-4, 5, -2))
  expect_output(print(K), "15 rows and 25 columns")
})

test_that("the homotopy asks for a few products a node, not for every column", {
  calls <- 0
  rows <- seq(1, 5000, by = 2)
  forward <- function(x) {
    calls <<- calls + 1
    x[rows]
  }
  K <- linear_operator(forward, function(e) replace(numeric(5000), rows, e), c(2500, 5000))
  expect_identical(find_minimizer(K, c(3:1, numeric(2497)))$x[1:5], c(3, 0, 2, 0, 1))
  expect_lt(calls, 30)
})

test_that("the adjoint is tested without touching the random stream", {
  set.seed(1)
  before <- .Random.seed
  thresholded_landweber(as_operator(A), 1:2, 1)
  find_minimizer(as_operator(A), 1:2)
  expect_identical(.Random.seed, before)
  forward <- function(x) A %*% x
  expect_error(linear_operator(forward, forward, c(2, 2)), "`adjoint` is not the transpose")
  expect_error(linear_operator(identity, identity, c(2, 2), function(j) 1:2),
               "`column\\(1\\)` differs")
  expect_error(linear_operator(identity, identity, c(2, 0)), "`dim`")
})

test_that("a function that goes wrong in the middle of a run gives a clear error", {
  faults <- list("`forward` failed: oops" = function(x) stop("oops"),
                 "`forward\\(\\)` has length 1" = function(x) 1,
                 "`forward\\(\\)` has NA at position 2" = function(x) c(1, NA, 1),
                 "`forward\\(\\)` must be numeric" = function(x) x + 1i)
  for (message in names(faults)) {
    for (run in list(find_minimizer, function(K, y) thresholded_landweber(K, y, 1))) {
      calls <- 0
      forward <- function(x) if ((calls <<- calls + 1) > 3) faults[[message]](x) else paper$K %*% x
      K <- linear_operator(forward, function(e) crossprod(paper$K, e), c(3, 3))
      expect_error(run(K, paper$y), message)
    }
  }
})

test_that("callbacks survive the garbage collector's torture", {
  skip_on_cran()
  # The matrix functions of gmp 0.7-1 fail under torture by themselves, so this one uses none.
  operators <- list(as_operator(A),
                    linear_operator(function(x) x[2:1], function(e) e[2:1], c(2, 2)))
  run <- function() {
    keep <- function(s) s[c("x", "misfit", "remainder", "lambda")]
    list(find_minimizer(operators[[1]], c(1, -1), collect = keep, stop_when = function(s) FALSE),
         find_minimizer(operators[[2]], q(2, -1), collect = keep),
         adaptive_landweber(operators[[1]], c(1, -1), 1, 2, collect = keep))
  }
  expected <- run()
  gctorture2(torture_step())
  tortured <- tryCatch(run(), finally = gctorture(FALSE))
  expect_identical(tortured, expected)
})
