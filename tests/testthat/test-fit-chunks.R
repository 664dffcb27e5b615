test_that("each family gives the fit in memory", {
  set.seed(1)
  local_sample(900, 6)
  with(chunk_problem(), {
    n <- length(y)
    weights <- sample(0:3, n, TRUE)
    offset <- rnorm(n, sd = 0.3)
    counts <- rpois(n, exp(eta / 2 + offset))
    classes <- factor(max.col(cbind(eta, -eta, x[, 4]) + matrix(rlogis(3 * n), n)), 3:1)
    expect_as_in_memory(x, y, family = "binomial", weights = weights, offset = offset)
    expect_as_in_memory(x, cbind(hit = y + weights, miss = 1 - y), family = "binomial")
    expect_as_in_memory(x, counts, family = "poisson", offset = offset)
    expect_as_in_memory(x, classes, family = "multinomial", offset = cbind(offset, 0, 0 * offset,
                                                                           deparse.level = 0))
    expect_as_in_memory(x, cbind(u = eta + 100 + rnorm(n), v = x[, 5] + rnorm(n)),
                        family = "mgaussian", weights = weights, offset = cbind(offset, 1,
                                                                                deparse.level = 0))
  })
})

test_that("family objects, shares and counts of classes give the fit in memory", {
  set.seed(2)
  local_sample(900, 6)
  with(chunk_problem(), {
    n <- length(y)
    amounts <- rgamma(n, 5, 5 * (3 + pmax(eta, -2) / 2))
    sorted <- order(y)
    expect_as_in_memory(x[sorted, ], y[sorted], family = binomial("probit"))
    expect_as_in_memory(x[sorted, ], y[sorted] > 0, family = binomial("cauchit"))
    expect_as_in_memory(x, amounts, family = Gamma("log"))
    expect_as_in_memory(x, amounts, family = Gamma("inverse"))
    expect_as_in_memory(x, rbinom(n, 4, plogis(eta)) / 4, weights = rep(4, n), family = "binomial")
    table <- cbind(a = rpois(n, exp(eta / 2)), b = rpois(n, 1), c = rpois(n, 1) * (1:n > 2400))
    expect_as_in_memory(x, table, family = "multinomial")
  })
})

test_that("penalties, limits and stops give the fit in memory", {
  set.seed(3)
  local_sample(900, 6)
  with(chunk_problem(), {
    check <- function(...) expect_as_in_memory(x, y, family = "binomial", ...)
    check(alpha = 0.3, lower = -0.5, upper = c(a = 0.4), ridge = 0.01)
    check(alpha = 0, intercept = FALSE, standardize = FALSE)
    check(penalty_weights = c(a = 0, b = 2, d = Inf))
    check(groups = c(1, 2, 3, 1, 2, 3), alpha = 0.8)
    check(groups = c(1, 1, 1, 2, 2, 3), standardize = "groups")
    check(lambda = c(5, 0.01, 0))
    expect_identical(check(max_nonzero = 3)$stopped_by, "max_nonzero")
    adaptive <- function(...) {
      lasso(..., family = "binomial", penalty_weights = "adaptive", lambda = 0.01)$x
    }
    expect_equal(adaptive(in_chunks(x, y = y)), adaptive(x, y), tolerance = 1e-5)
  })
})

test_that("sorted, sparse and empty chunks give the same answer", {
  set.seed(4)
  local_sample(900, 6)
  with(chunk_problem(), {
    sorted <- order(-y, x[, 1])
    x <- x[sorted, ] * (runif(length(x)) < 0.5)
    y <- c("no", "yes")[y[sorted] + 1]
    data <- in_chunks(x, y = y)
    # Each chunk makes its own factor, so some have one level.
    data$reader <- function(chunk) {
      is_sparse <- NROW(chunk$x) > 0 && chunk$y[1] == "yes"
      list(x = if (is_sparse) Matrix::Matrix(chunk$x, sparse = TRUE) else chunk$x,
           y = factor(chunk$y))
    }
    nothing <- list(list(x = x[0, ], y = y[0]))
    data$chunks <- c(nothing, data$chunks[1:3], nothing, data$chunks[4:6])
    expect_as_in_memory(x, y, family = "binomial", data = data)
    expect_as_in_memory(Matrix::Matrix(x, sparse = TRUE), y, family = "binomial")
  })
})

test_that("what a plain sample would miss costs few passes", {
  set.seed(5)
  local_sample(600, 8)
  with(chunk_problem(6000), {
    n <- length(y)
    check <- function(x, y, ...) expect_as_in_memory(x, y, family = "binomial", ...)
    rare <- replace(numeric(n), c(which(y == 0)[1:3], which(y == 1)[1:2]), 1)
    check(cbind(x, rare), y)
    # No column is rare here, but the level that the dummies leave out is.
    level <- sample(1:2, n, TRUE) * (1 - rare)
    check(cbind(x, level == 1, level == 2), y)
    check(cbind(x, copy = 2 * x[, 1], constant = 3), y)
    check(x, y, weights = exp(3 * rnorm(n)))
    check(x, rbinom(n, 1, plogis(eta - 6)))
    check(x, rbinom(n, 1, plogis(20 * eta)), most_passes = 25)
    check(x * rep(10^(-2:3), each = n) + 1000, y, standardize = FALSE, tol = 1e-9)
    classes <- replace(c("b", "c")[y + 1], n - 0:19, "a")
    expect_as_in_memory(x, classes, family = "multinomial", tol = 1e-9, most_passes = 25)
  })
})

test_that("a sample with hardly more rows than columns still gets there", {
  set.seed(6)
  local_sample(210, 150)
  x <- matrix(rnorm(1500 * 150), 1500)
  y <- rbinom(1500, 1, plogis(x[, 1] - x[, 2]))
  expect_as_in_memory(x, y, family = "binomial", most_passes = 70)
})

test_that("a point that is not certified, or not finite, gives a warning", {
  set.seed(7)
  local_sample(600, 6)
  with(chunk_problem(), {
    expect_warning(lasso(in_chunks(x, y = eta > 0), family = "binomial", lambda = c(0.1, 0)),
                   "No finite fit is best at lambda = 0")
    data <- in_chunks(x, y = y)
    expect_warning(lasso(data, family = "binomial", lambda = 0.001, tol = 1e-17), "miss `tol`")
    withr::local_options(l1path.max_passes = 4)
    expect_warning(expect_warning(fit <- lasso(data, family = "binomial", nlambda = 3),
                                  "after 4 passes"), "miss `tol`")
    expect_gt(max(fit$kkt), 1e-7)
  })
})

test_that("squared error takes one pass where Gram statistics fit, and otherwise several", {
  set.seed(8)
  with(chunk_problem(), {
    y <- eta + rnorm(length(y))
    reads <- 0
    data <- in_chunks(x, y = y, offset = x[, 6], reader = function(chunk) {
      reads <<- reads + 1
      chunk
    })
    expect_identical(reads, 0)
    fit <- lasso(data)
    expect_identical(reads, 6)
    whole <- lasso(x, y, offset = x[, 6])
    expect_equal(coef(fit), coef(whole))
    expect_error(predict(fit, x, lambda = 0.1), "offset")
    labels <- c(1, 2, 3, 1, 2, 3)
    expect_equal(cv_lasso(data, folds = labels)$lambda_min,
                 cv_lasso(x, y, offset = x[, 6], folds = labels[chunk_of_row(3000)])$lambda_min)
  })
  x <- Matrix::rsparsematrix(4000, 100, 0.05)
  y <- 50 + x[, 1] + rnorm(4000)
  local_sample(500, 10)
  expect_as_in_memory(x, y, alpha = 0.5, most_passes = 40)
})

test_that("all folds share their passes, and give the curve in memory", {
  set.seed(9)
  local_sample(900, 6)
  with(chunk_problem(), {
    labels <- c("a", "b", "c", "a", "b", "c")
    reads <- 0
    data <- in_chunks(x, y = y, reader = function(chunk) {
      reads <<- reads + 1
      chunk
    })
    both <- function(data, y, ...) {
      cv <- cv_lasso(data, folds = labels, ...)
      whole <- cv_lasso(x, y, folds = labels[chunk_of_row(3000)], ...)
      expect_equal(cv_error(cv, cv$fit$lambda), cv_error(whole, whole$fit$lambda), tolerance = 1e-6)
      expect_equal(coef(cv, "min"), coef(whole, "min"), tolerance = 1e-6)
      expect_identical(cv$folds, labels)
      list(cv, whole)
    }
    pair <- both(data, y, family = "binomial", nlambda = 10)
    expect_lte(reads / 6, pair[[1]]$fit$passes + 5)
    expect_lte(pair[[1]]$fit$passes, 16)
    expect_equal(cv_error(pair[[1]], 0.0123), cv_error(pair[[2]], 0.0123), tolerance = 1e-6)
    classes <- factor(y + (x[, 4] > rlogis(3000)))
    both(in_chunks(x, y = classes), classes, family = "multinomial", measure = "class", nlambda = 4)
    noisy <- eta + rnorm(3000)
    both(in_chunks(x, y = noisy), noisy, measure = "mae", alpha = c(0.5, 1), nlambda = 5)
    drawn <- cv_lasso(data, family = "binomial", folds = 2, repeats = 2, nlambda = 4)
    expect_identical(dim(drawn$folds), c(6L, 2L))
  })
})

test_that("a fold that cannot be fitted or scored is left out", {
  set.seed(10)
  with(chunk_problem(600), {
    data <- in_chunks(x, y = replace(y, 101:600, 0), weights = rep(1:0, c(500, 100)))
    said <- capture_messages(cv_among(data, family = "binomial", folds = 1:6, nlambda = 3))
    expect_match(said[1], "Fold 1 is left out, as in the other rows the response has only one")
    expect_match(said[2], "Fold 6 is left out, as the held-out rows have no weight")
  })
})

test_that("another lambda is solved while the chunks can be read, and then interpolated", {
  set.seed(11)
  local_sample(900, 6)
  with(chunk_problem(), {
    files <- file.path(withr::local_tempdir(), paste0(1:6, ".rds"))
    Map(saveRDS, in_chunks(x, y = y)$chunks, files)
    fit <- lasso(chunked_data(files, readRDS), family = "binomial", nlambda = 8)
    whole <- lasso(x, y, family = "binomial", nlambda = 8)
    between <- c(0.1, 0.003, 0)
    expect_equal(coef(fit, between), coef(whole, between), tolerance = 1e-6)
    expect_equal(coef(fit, "bic"), coef(whole, "bic"), tolerance = 1e-6)
    unlink(files[3])
    expect_warning(near <- coef(fit, 0.003), "interpolated, not solved. Reading chunk 3")
    expect_equal(near, coef(whole, 0.003), tolerance = 0.01)
    expect_error(coef(fit, 0), "outside the grid.*Reading chunk 3")
    expect_equal(predict(fit, x[1:3, ], fit$lambda[4]), predict(whole, x[1:3, ], whole$lambda[4]),
                 tolerance = 1e-6)
    expect_output(print(fit), "logistic")
    expect_equal(summary(fit), summary(whole), tolerance = 1e-5, ignore_attr = TRUE)
    withr::local_pdf(NULL)
    expect_silent(plot(fit))
    expect_output(print(fit$data), "Data in 6 chunks: 3,000 rows, 6 columns")
  })
})

test_that("a criterion goes past the end for columns that are nearly dependent", {
  set.seed(17)
  x <- matrix(rnorm(3000), 1000) / 300 + rnorm(1000)
  y <- rbinom(1000, 1, plogis(3 * x[, 1] + 40 * (x[, 2] - x[, 3])))
  chosen <- function(...) {
    coef(lasso(..., family = "binomial", nlambda = 9), "aic")
  }
  expect_equal(chosen(in_chunks(x, y = y)), chosen(x, y), tolerance = 1e-5)
})

test_that("an infinite error is never chosen", {
  set.seed(18)
  x <- cbind(c(runif(299), -50), runif(300))
  y <- rgamma(300, 20, 20 * (1 + abs(x[, 1]) %% 1))
  expect_error(cv_lasso(in_chunks(x, y = y), family = Gamma(), lambda = c(0.002, 0.001),
                        folds = 1:6), "infinite at every lambda")
})

test_that("what needs all the rows is refused by name", {
  set.seed(12)
  with(chunk_problem(300), {
    data <- in_chunks(x, y = y)
    cv <- cv_among(data, family = "binomial", nlambda = 3)
    refused <- function(code, what) expect_error(code, paste0(what, ".* data in chunks"))
    refused(fitted(cv), "`fitted")
    refused(residuals(cv$fit, lambda = 0.1), "`residuals")
    refused(fitted(cv, held_out = TRUE), "`held_out`")
    refused(coef(cv, relax = 1), "`relax`")
    refused(kkt_error(cv$fit, x, y), "`kkt_error")
    expect_message(summary(lasso(data, family = "binomial", alpha = 0.5, nlambda = 2)), "criteria")
    refused(lasso(data, family = "cox"), "cox")
    refused(lasso(data, family = "binomial", penalty_weights = function(x, y) 1), "A function")
    refused(cv_lasso(data, family = "binomial", measure = "auc"), "auc")
    refused(cv_lasso(data, family = "binomial", relax = 1), "`relax`")
    refused(cv_lasso(data, family = "binomial", penalty_weights = "adaptive"), "adaptive")
    refused(stability_selection(data, size = 2), "")
    expect_error(lasso(y ~ ., data = data), "`model.matrix\\(\\)` in `reader`")
    expect_error(lasso(data, weights = y), "`weights` must be left out")
    expect_error(cv_lasso(data, folds = 7), "whole chunks, and there are 6")
    expect_error(cv_lasso(data, folds = 1:3), "a label for each chunk")
  })
})

test_that("chunks that disagree, change or fail are named", {
  set.seed(13)
  with(chunk_problem(300), {
    spoiled <- function(change, y = y) {
      data <- in_chunks(x, y = y)
      data$chunks[[4]] <- change(data$chunks[[4]])
      lasso(data, family = "binomial", nlambda = 2)
    }
    with_part <- function(name, make) function(chunk) replace(chunk, name, list(make(chunk)))
    labels <- factor(y, 0:1, c("no", "yes"))
    expect_error(spoiled(with_part("x", function(chunk) chunk$x[, -1]), y),
                 "chunk 1 and chunk 4 disagree. They have different columns: 6 in one and 5")
    expect_error(spoiled(with_part("x", function(chunk) chunk$x[, 6:1]), y), "chunk 4.*column 1 is")
    expect_error(spoiled(with_part("x", function(chunk) chunk$x / 0), y), "chunk 4 failed: `x` has")
    expect_error(spoiled(with_part("offset", function(chunk) chunk$y), y), "chunk 4.*`offset`")
    expect_error(spoiled(with_part("weights", function(chunk) chunk$y), y), "chunk 4.*`weights`")
    expect_error(spoiled(with_part("weight", function(chunk) chunk$y), y), "chunk 4.*`weight`")
    expect_error(spoiled(with_part("y", function(chunk) chunk$y == "yes"), labels),
                 "chunk 4.*`y` is labels in one and logical")
    expect_error(spoiled(with_part("y", function(chunk) sub("y", "Y", chunk$y)), labels),
                 "classes in chunk 4 disagree.*two classes")
    expect_error(spoiled(with_part("y", function(chunk) relevel(chunk$y, "yes")), labels),
                 "classes in chunk 4 are in the order `yes`, `no`")
    expect_error(lasso(in_chunks(x, y = 0 * y), family = "binomial"), "only one class")
    expect_error(lasso(chunked_data(1:2, function(i) list(x = x[0, ], y = y[0]))), "no rows")
    later <- function(change) {
      reads <- 0
      lasso(in_chunks(x, y = y, reader = function(chunk) {
        if ((reads <<- reads + 1) == 14) change(chunk) else chunk
      }), family = "binomial", nlambda = 2)
    }
    other_rows <- "chunk 2 failed: `reader` returned other rows"
    expect_error(later(function(chunk) stop("disk on fire")), "chunk 2 failed: disk on fire")
    expect_error(later(with_part("y", function(chunk) rev(chunk$y))), other_rows)
    expect_error(later(with_part("x", function(chunk) replace(chunk$x, 7, chunk$x[7] + 1e-12))),
                 other_rows)
    expect_error(later(function(chunk) list(x = x[0, ], y = y[0])), other_rows)
    expect_silent(later(function(chunk) list(x = chunk$x[50:1, ], y = chunk$y[50:1])))
  })
})

test_that("neither the seed nor the plan changes the fit, and a worker that dies is an error", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  set.seed(14)
  local_sample(900, 6)
  data <- with(chunk_problem(), in_chunks(x, y = y))
  run <- function() lasso(data, family = "binomial", lambda = c(0.1, 0.01))
  seed <- .Random.seed
  here <- run()
  expect_identical(.Random.seed, seed)
  set.seed(15)
  expect_identical(run()$solutions, here$solutions)
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  expect_equal(coef(run()), coef(here), tolerance = 1e-7)
  data$reader <- local(function(chunk) quit(save = "no"), baseenv())
  expect_error(run(), "A worker died")
})

test_that("progress shows the pass and the violation left", {
  set.seed(16)
  local_sample(900, 6)
  data <- with(chunk_problem(), in_chunks(x, y = y))
  expect_output(lasso(data, family = "binomial", lambda = 0.01, verbose = 1),
                "pass 3: violation [0-9.e+-]+, [12] points? to go.*: done")
  reads <- 0
  data$reader <- function(chunk) {
    if ((reads <<- reads + 1) == 19) Sys.sleep(1)
    chunk
  }
  withr::local_options(l1path.progress = TRUE)
  said <- capture_messages(lasso(data, family = "binomial", lambda = 0.01))
  expect_match(said, "Pass 4, 2 of 6: violation", all = FALSE)
})

test_that("a track that stalls under a heavy damping takes long steps again before it gives up", {
  point <- function(x) {
    list(x = x, loss = 50, objective = 50, violation = 1e-3, descent = 1, remainder = 1, gap = 0)
  }
  track <- replace(new_track("all"), c("base", "damping", "radius", "least", "relief"),
                   list(point(0), 200, 1e-9, 1e-3, 1.2))
  for (pass in 1:7) track <- after_trial(track, point(1e-10 * pass), 1, 1e-7, 8)
  expect_lt(track$damping, 1e-6)
  expect_gt(track$radius, 1)
})
