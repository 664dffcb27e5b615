# Rows in memory, cut into chunks in their order. `...` has y, and any weights and offset.
in_chunks <- function(x, ..., count = 6, reader = identity) {
  parts <- Filter(length, list(x = x, ...))
  cut <- function(part, rows) if (NCOL(part) > 1) part[rows, , drop = FALSE] else part[rows]
  rows <- unname(split(seq_len(nrow(x)), chunk_of_row(nrow(x), count)))
  chunked_data(lapply(rows, function(own) lapply(parts, cut, own)), reader)
}

chunk_of_row <- function(rows, count = 6) ceiling(seq_len(rows) * count / rows)

# Room for about so many dense rows of one class, so that small data needs passes too.
local_sample <- function(rows, cols, frame = parent.frame()) {
  withr::local_options(l1path.max_sample = 8 * rows * (cols + 10), .local_envir = frame)
}

# Correlated columns, a predictor, and classes drawn from it.
chunk_problem <- function(rows = 3000, cols = 6) {
  x <- matrix(rnorm(rows * cols), rows, dimnames = list(NULL, letters[1:cols])) + rnorm(rows) / 2
  eta <- drop(x[, 1:3] %*% c(1, -1, 0.5))
  list(x = x, eta = eta, y = rbinom(rows, 1, plogis(eta)))
}

all_coefficients <- function(fit, ...) unlist(lapply(c(coef(fit, ...)), as.vector))

# Fits in chunks and in memory. The first must say nothing, meet `tol` by a check of its own
# conditions in R, and agree with the second.
expect_as_in_memory <- function(x, y, ..., weights = NULL, offset = NULL, most_passes = 20,
                                data = in_chunks(x, y = y, weights = weights, offset = offset)) {
  fit <- testthat::expect_silent(lasso(data, ..., nlambda = 6))
  whole <- lasso(x, y, ..., weights = weights, offset = offset, nlambda = 6)
  testthat::expect_gt(fit$passes, 3)
  testthat::expect_lte(fit$passes, most_passes)
  testthat::expect_lte(max(fit$kkt), 1e-7)
  testthat::expect_lte(kkt_error(replace(fit, "data", list(whole$data)), x, y), 1e-7)
  testthat::expect_lte(max(abs(all_coefficients(fit) - all_coefficients(whole))), 1e-6)
  for (field in c("lambda", "discrepancy", "null_deviance", "n", "classes", "stopped_by",
                  "likelihood", "needs_offset")) {
    testthat::expect_equal(fit[[field]], whole[[field]], tolerance = 1e-6, label = field)
  }
  invisible(fit)
}
