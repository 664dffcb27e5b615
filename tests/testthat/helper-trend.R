# D of trend filtering, from its definition, in the arithmetic of x.
trend_matrix <- function(x, order) {
  n <- length(x)
  D <- diag(n) * (x[1] * 0 + 1)
  for (l in seq_len(order + 1)) {
    rows <- seq_len(n - l)
    D <- D[rows + 1, , drop = FALSE] - D[rows, , drop = FALSE]
    if (l <= order) D <- D * rep(l / (x[rows + l] - x[rows]), n)
  }
  D
}

# Sums a vector order + 1 times: the u with D'u = r, where there is one.
summed_dual <- function(r, x, order) {
  for (l in seq_len(order + 1)) {
    rows <- seq_len(length(x) - l)
    r <- -cumsum(r)[rows]
    if (l <= order) r <- r * (x[rows + l] - x[rows]) / l
  }
  r
}

# In rationals: the best trend with a fit's knots and signs at its i-th lambda, from truncated
# powers. The result is how far its dual passes lambda, its jumps have the wrong sign, and the fit's
# values and jumps lie from it. If all are zero, the fit is the minimizer.
exact_trend_errors <- function(fit, y, x, w, i) {
  order <- fit$order
  rows <- fit$points[[i]]$rows
  jumps <- fit$points[[i]]$jumps
  lambda <- gmp::as.bigq(fit$lambda[i])
  x <- gmp::as.bigq(x)
  power <- function(nodes) Reduce(function(p, j) p * (x - x[j]), nodes, x * 0 + 1)
  columns <- c(lapply(0:order, function(q) power(seq_len(q))), lapply(rows, function(j) {
    power(j + seq_len(order)) * as.integer(seq_along(y) > j + order) / factorial(order)
  }))
  H <- gmp::matrix.bigq(do.call(c, columns), length(y))
  weighted <- H * rep(w, ncol(H))
  pull <- lambda * c(numeric(order + 1), sign(jumps))
  beta <- solve(gmp::crossprod(weighted, H), c(gmp::crossprod(weighted, gmp::as.bigq(y))) - pull)
  f <- c(gmp::`%*%`(H, beta))
  exact_jumps <- as.double(beta)[-seq_len(order + 1)]
  c(dual = max(0, as.double(max(abs(summed_dual(w * (y - f), x, order))) / lambda - 1)),
    signs = sum(sign(exact_jumps) != sign(jumps)),
    values = max(abs(as.double(f - coef(fit, fit$lambda[i])))) / diff(range(y)),
    jumps = max(0, abs(jumps - exact_jumps) / max(abs(exact_jumps), 0)))
}

# Ways to space n values of x.
trend_spacings <- list(
  even = function(n) as.double(seq_len(n)),
  random = function(n) sort(runif(n)),
  skewed = function(n) sort(exp(rnorm(n, sd = 4))),
  clusters = function(n) sort(sample(3, n, replace = TRUE) + 1e-6 * runif(n)),
  outlier = function(n) c(-1e6, sort(runif(n - 1))),
  far = function(n) 1.7e9 + cumsum(sample(c(1, 60, 86400), n, replace = TRUE))
)

doppler_trend <- function(x) sqrt(x * (1 - x)) * sin(2.1 * pi / (x + 0.05))
