tuning_problems <- function(seed) {
  set.seed(seed)
  binary <- integer_matrix(25, 90, 0:1)
  copies <- integer_matrix(30, 25, -2:2)
  wide <- gaussian_problem(37, 300, seed)
  list(
    wide, gaussian_problem(2100, 27, seed), gaussian_problem(60, 70, seed),
    list(K = binary[c(1:25, 1:5), ], y = sample(0:3, 30, TRUE)),
    list(K = cbind(copies, -copies, 0, copies[, 1:10] + copies[, 11:20]),
         y = sample(-5:5, 30, TRUE)),
    list(K = kronecker(diag(20), A), y = rep(c(3, -1, 1, -1), 10)),
    list(K = Matrix::rsparsematrix(80, 400, 0.04), y = rnorm(80)),
    list(K = Matrix::rsparsematrix(60, 300, 0.04, rand.x = function(n) rep(1, n)),
         y = rpois(60, 1)),
    c(wide, list(penalty_weights = sample(c(0, Inf, rep(1:3, 20)), 300, TRUE),
                 nonnegative = runif(300) < 0.5)),
    c(wide, list(equality = list(A = rbind(1, rnorm(300)), a = c(1, 0)))),
    c(wide, list(ridge = 3, min_lambda_ratio = 0.02))
  )
}

test_that("every method and kernel version gives the plain path", {
  for (problem in unlist(lapply(1:3, tuning_problems), recursive = FALSE)) {
    run <- function(method, kernels) {
      withr::local_options(l1path.method = method, l1path.kernels = kernels)
      do.call(find_minimizer, problem)
    }
    plain <- run("plain", "baseline")
    for (method in path_methods) {
      for (kernels in kernel_names()) {
        fit <- run(method, kernels)
        expect_identical(fit$stopped_by, plain$stopped_by)
        expect_lt(kkt_error(fit, problem$K, problem$y), 1e-11)
        expect_near(predict(fit, problem$K, lambda = plain$lambda), predict(plain, problem$K), 1e-9)
        expect_identical(all(fit$unique), all(plain$unique))
        if (all(plain$unique)) expect_near(coef(fit), coef(plain), 1e-8)
      }
    }
  }
})

test_that("threads do not change a single bit", {
  for (problem in Map(gaussian_problem, c(5000, 100, 300, 40), c(60, 3000, 200, 15000))) {
    expect_identical(find_minimizer(problem$K, problem$y, threads = 2),
                     find_minimizer(problem$K, problem$y))
    expect_identical(lasso(problem$K, problem$y, threads = 2)$path,
                     lasso(problem$K, problem$y)$path)
  }
})

test_that("a Gram matrix of long columns is right, on one thread or two", {
  K <- gaussian_problem(2101, 603)$K
  gram <- core_gram(as_design(K, "K"), core_options())
  expect_near(gram, crossprod(K), 1e-13)
  expect_identical(core_gram(as_design(K, "K"), core_options(threads = 2)), gram)
})

test_that("threads are safe after a fork", {
  skip_on_os("windows")
  problem <- gaussian_problem(100, 3000)
  run <- function(i) find_minimizer(problem$K, problem$y, threads = 2)$x
  expected <- run()
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), list(expected, expected))
})

test_that("a process that was forked before it loaded the package uses one thread", {
  skip_if_not_installed("callr")
  skip_if(Sys.info()[["sysname"]] != "Linux")
  threads <- callr::r(function() {
    allowed <- function() asNamespace("l1path")$core_options(threads = 2)$threads
    child <- parallel::mccollect(parallel::mcparallel(allowed()))[[1]]
    c(child = child, parent = allowed())
  })
  expect_equal(threads, c(child = 1, parent = 2))
})

test_that("every operator keeps the one contract", {
  set.seed(1)
  M <- as.matrix(Matrix::rsparsematrix(53, 29, 0.3))
  M[, 2] <- rnorm(53, 1e6)
  weights <- runif(53)
  centre <- colSums(weights * M) / sum(weights)
  K <- sqrt(weights) * sweep(M, 2, centre)
  centred <- function(x) {
    utils::modifyList(as_design(x, "x"), list(centre = centre, root_weight = sqrt(weights)))
  }
  designs <- list(as_design(K, "K"), as_design(methods::as(K, "CsparseMatrix"), "K"), centred(M),
                  centred(methods::as(M, "CsparseMatrix")), operator_design(as_operator(K), FALSE))
  y <- rnorm(53)
  for (design in designs) {
    for (kernels in kernel_names()) {
      options <- withr::with_options(list(l1path.kernels = kernels), core_options())
      survey <- core_survey(design, y, options)
      expect_near(survey$correlation, crossprod(K, y), 1e-13)
      if (design$kind != "operator") expect_near(survey$squared_norm, colSums(K^2), 1e-13)
      expect_near(core_gram(design, options), crossprod(K), 1e-13)
      errors <- core_path_errors(design, y, list(1:29), list(cos(1:29)), options)
      expect_near(errors$error, sum((y - K %*% cos(1:29))^2), 1e-13)
    }
  }
})
