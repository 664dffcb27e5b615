# Penalties on D x. The paths are compared with genlasso's, if that is installed.

noisy_blocks <- function(side) {
  2 * c(outer(abs(1:side / side - 0.45) < 0.25, 1:side > side / 3)) + rnorm(side^2)
}

# Each has our problem, and genlasso's quickest function for it.
difference_problems <- list(
  image = function(y = noisy_blocks(20)) {
    list(K = diag(400), y = y, D = difference_matrix(c(20, 20)),
         peer = function() genlasso::fusedlasso2d(y, dim1 = 20, dim2 = 20))
  },
  chain = function(y = rep(c(0, 2, -1, 1), each = 250) + rnorm(1000)) {
    list(K = Matrix::Diagonal(1000), y = y, D = difference_matrix(1000),
         peer = function() genlasso::fusedlasso1d(y))
  },
  regression = function(K = matrix(rnorm(300 * 100), 300)) {
    y <- drop(K %*% rep(c(0, 1), each = 50)) + rnorm(300)
    list(K = K, y = y, D = difference_matrix(100),
         peer = function() genlasso::fusedlasso1d(y, X = K))
  },
  image_regression = function(K = matrix(rnorm(200 * 144), 200)) {
    y <- drop(K %*% noisy_blocks(12))
    list(K = K, y = y, D = difference_matrix(c(12, 12)),
         peer = function() genlasso::fusedlasso2d(y, K, dim1 = 12, dim2 = 12))
  }
)

if (requireNamespace("genlasso", quietly = TRUE)) {
  report("Whole paths against genlasso", picked(difference_problems), function(name) {
    problem <- seeded(difference_problems[[name]])
    time <- side_by_side(ours = fit <- find_minimizer(problem$K, problem$y, D = problem$D),
                         peer = theirs <- problem$peer(), rounds = 3)
    list(nodes = length(fit$lambda), seconds = time$ours, genlasso = time$peer,
         times_faster = time$peer / time$ours, kkt_error = kkt_error(fit, problem$K, problem$y),
         difference = max(abs(coef(fit, lambda = theirs$lambda) - theirs$beta)))
  })
}

larger_paths <- list(
  image_50 = function() list(K = Matrix::Diagonal(2500), y = noisy_blocks(50), D = c(50, 50)),
  dense_image_20 = function() list(K = diag(400) + 0.01, y = noisy_blocks(20), D = c(20, 20))
)

report("Larger paths", picked(larger_paths), function(name) {
  problem <- seeded(larger_paths[[name]])
  D <- difference_matrix(problem$D)
  time <- side_by_side(ours = fit <- find_minimizer(problem$K, problem$y, D = D), rounds = 3)
  list(nodes = length(fit$lambda), seconds = time$ours, stored_mb = c(object.size(fit)) / 1e6)
})

# A rectangle and a disc, under a Gaussian blur of 2 pixels and noise of 0.02.
deblur <- function(tol) {
  set.seed(1)
  side <- 256
  at <- seq_len(side) / side
  image <- c(outer(abs(at - 0.45) < 0.25, at > 1 / 3) +
               0.6 * (outer((at - 0.6)^2, (at - 0.4)^2, `+`) < 0.04))
  bell <- dnorm(pmin(0:(side - 1), side:1), sd = 2)
  spectrum <- Re(fft(bell %o% bell)) / side^2
  blur <- function(x) c(Re(fft(spectrum * fft(matrix(x, side)), inverse = TRUE)))
  y <- blur(image) + rnorm(side^2, sd = 0.02)
  before <- megabytes("VmRSS")
  seconds <- system.time(run <- thresholded_landweber(
    linear_operator(blur, blur, c(side^2, side^2)), y, 0.01, D = difference_matrix(c(side, side)),
    accelerate = TRUE, tol = tol
  ))[[3]]
  list(seconds = seconds, iterations = run$iterations, converged = run$converged,
       objective = format(tail(run$discrepancy + 0.02 * run$l1_norm, 1), digits = 8),
       rms_before = sqrt(mean((y - image)^2)), rms_after = sqrt(mean((run$x - image)^2)),
       peak_mb = megabytes(), mb_before = before)
}

tolerances <- c(deblur_3 = 1e-3, deblur_4 = 1e-4)
report("Deblurring 256 x 256 by total variation", picked(tolerances), function(name) {
  c(list(tol = tolerances[[name]]), in_new_r(deblur, tolerances[[name]]))
})
