# The worst violation of the generalized lasso's conditions, from the data, `coef()` and the dual,
# at the nodes and midway between them. The duality gap stands for the signs.
difference_violation <- function(fit, K, y, D, weights = rep(1, nrow(D))) {
  K <- as.matrix(K)
  D <- as.matrix(D)
  with_midpoints <- function(m) cbind(m, (m[, -1, drop = FALSE] + m[, -ncol(m), drop = FALSE]) / 2)
  x <- with_midpoints(as.matrix(coef(fit)))
  u <- with_midpoints(as.matrix(fit$dual))
  bound <- weights %o% drop(with_midpoints(rbind(fit$lambda)))
  z <- D %*% x
  max(abs(crossprod(K, y - K %*% x) - crossprod(D, u)) / max(abs(crossprod(K, y)), 1e-300),
      (abs(u) - bound) / max(abs(u), 1e-300),
      colSums(bound * abs(z) - u * z) / max(sum(y^2), 1e-300))
}

# Small problems in whole numbers, with many ties. The seed picks the kinds of K and D.
difference_problem <- function(seed) {
  set.seed(seed)
  cols <- 6
  whole <- function(rows, values) matrix(sample(values, rows * cols, TRUE), rows)
  chain <- difference_matrix(cols)
  edges <- t(utils::combn(cols, 2))[sample(15, 8, TRUE), ]
  D <- switch(seed %% 7 + 1, chain, difference_matrix(2:3), difference_matrix(cols, 3),
              rbind(chain, diag(cols)), difference_matrix(cols, edges = edges),
              whole(8, -1:1), matrix(sample(-1:1, 15, TRUE), 5) %*% whole(3, -1:1))
  blind <- whole(5, -2:2)
  blind[, 1] <- -rowSums(blind[, -1])
  K <- switch(seed %% 5 + 1, diag(cols), diag(sample(2, cols, TRUE)), whole(9, -2:2),
              whole(3, -2:2), blind)
  weights <- if (seed %% 3 == 0) sample(0:2, nrow(D), TRUE, c(1, 4, 4)) else rep(1, nrow(D))
  list(K = K, y = sample(-3:3, nrow(K), TRUE), D = as.matrix(D), weights = weights)
}
