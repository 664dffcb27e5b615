test_that("differences along a chain are those of diff()", {
  for (order in 1:4) {
    expect_equal(as.matrix(difference_matrix(7, order)), diff(diag(7), differences = order))
  }
  expect_equal(as.matrix(difference_matrix(2:3, 0)), diag(6))
  expect_s4_class(difference_matrix(2), "dgCMatrix")
})

test_that("an array has the differences along each axis in turn", {
  values <- array((1:24)^2, c(3, 2, 4))
  along <- c(values[-1, , ] - values[-3, , ], values[, 2, ] - values[, 1, ],
             values[, , -1] - values[, , -4])
  expect_equal(as.vector(difference_matrix(dim(values)) %*% c(values)), along)
  expect_identical(dim(difference_matrix(dim(values), order = 2)), c(8L + 12L, 24L))
})

test_that("an edge is its second vertex minus its first", {
  D <- difference_matrix(4, edges = data.frame(from = c(1, 4), to = c(3, 2)))
  expect_equal(as.matrix(D), rbind(c(-1, 0, 1, 0), c(0, 1, 0, -1)))
})

test_that("bad sizes and edges are named", {
  expect_error(difference_matrix(3, 3), "`dim` needs an extent of at least 4")
  expect_error(difference_matrix(c(3, 0)), "`dim` must be a whole number from 1")
  expect_error(difference_matrix(c(1e5, 1e5)), "`dim` is too large")
  expect_error(difference_matrix(3, edges = rbind(1:2, 3:4)), "`edges` has 4 at row 2, column 2")
  expect_error(difference_matrix(3, edges = cbind(1, NA)), "`edges` has NA at row 1")
  expect_error(difference_matrix(3, edges = cbind(2, 2)), "joins vertex 2 to itself")
  expect_error(difference_matrix(3, edges = 1:2), "`edges` must be a matrix of two columns")
  expect_error(difference_matrix(3, 2, cbind(1, 2)), "`order` must be 1")
})

test_that("a D that does not fit is named", {
  path <- function(D, ...) find_minimizer(diag(3), c(1, 5, 2), D = D, ...)
  expect_error(path(difference_matrix(5)), "`D` has 5 columns, but needs 3")
  expect_error(path(rbind(c(1, NaN, 0))), "`D` has NaN at row 1, column 2")
  expect_error(path("a"), "`D` must be numeric")
  expect_error(path(difference_matrix(3), 1:3), "needs 2 values, one for each row of `D`")
  expect_error(path(linear_operator(identity, identity, c(3, 3))), "thresholded_landweber")
})

test_that("the columns of D, and weights for its rows, are matched by name", {
  K <- cbind(a = 1:4, b = c(2, 0, 1, 1), c = c(0, 3, 1, 5))
  D <- rbind(ab = c(a = -1, b = 1, c = 0), bc = c(0, -1, 1))
  fit <- find_minimizer(K, c(4, 1, 0, 2), c(bc = 3), D = D[, 3:1])
  expect_equal(coef(fit), coef(find_minimizer(K, c(4, 1, 0, 2), c(1, 3), D = unname(D))))
  expect_setequal(summary(fit)$entered, c("ab", "bc", ""))
})
