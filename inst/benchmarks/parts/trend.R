# Trend filtering. Its peers, genlasso and tvdenoising, are not among the package's suggestions:
# install them from CRAN for the tables that need them.
peer <- function(package, name) {
  if (requireNamespace(package, quietly = TRUE)) return(getExportedValue(package, name))
  cat("\nSkipped a table that needs", package, "\n")
}

doppler <- function(n, sd = 0.05) {
  x <- seq_len(n) / n
  sqrt(x * (1 - x)) * sin(2.1 * pi / (x + 0.05)) + rnorm(n, sd = sd)
}

report("Mean squared distance from the Doppler signal, over 10 draws of 2,000 points",
       picked(c(accuracy = TRUE)), function(name) {
         errors <- seeded(sapply, 1:10, function(draw) {
           y <- doppler(2000)
           fits <- cbind(fitted(cv_trend_filter(y, order = 3), c("min", "1se")),
                         fitted(smooth.spline(y)), fitted(smooth.spline(y, all.knots = TRUE)))
           colMeans((fits - doppler(2000, sd = 0))^2)
         })
         means <- setNames(rowMeans(errors), c("min", "one_se", "spline", "all_knots"))
         c(as.list(means), wins = sum(errors[2, ] < errors[3, ]))
       })

denoise <- peer("tvdenoising", "tvdenoising")
step_problems <- list(
  steps = function(n) list(y = rep(rnorm(100), each = n / 100) + rnorm(n), lambda = 100),
  doppler = function(n) list(y = doppler(n), lambda = 1),
  noise = function(n) list(y = rnorm(n), lambda = 0.5),
  smooth = function(n) list(y = sin(20 * seq_len(n) / n), lambda = 100)
)
report("Order 0 on a million points, with the fitted values, against tvdenoising",
       if (!is.null(denoise)) picked(step_problems), function(name) {
         problem <- seeded(step_problems[[name]], 1e6)
         time <- side_by_side(
           ours = values <- fitted(fit <- trend_filter(problem$y, NULL, 0, problem$lambda)),
           peer = denoised <- denoise(problem$y, problem$lambda)
         )
         list(knots = fit$df - 1, ms = 1000 * time$ours, peer_ms = 1000 * time$peer,
              time_ratio = time$ours / time$peer, error = fit$kkt_error,
              difference = max(abs(values - denoised)))
       })

# We fit 50 lambdas, down to the one that genlasso reaches in its default of 2,000 steps.
dual_path <- peer("genlasso", "trendfilter")
orders <- c(linear = 1, cubic = 3)
report("The Doppler signal on 1,000 points, against genlasso",
       if (!is.null(dual_path)) picked(orders), function(name) {
         order <- orders[[name]]
         y <- seeded(doppler, 1000)
         peer_time <- side_by_side(path <- dual_path(y, ord = order), rounds = 1)[[1]]
         lambda <- exp(seq(log(path$lambda[1]), log(min(path$lambda)), length.out = 50))
         time <- side_by_side(values <- fitted(fit <- trend_filter(y, NULL, order, lambda)))[[1]]
         ends <- cbind(values[, 50], path$beta[, ncol(path$beta)])
         objective <- colSums((y - ends)^2) / 2 +
           lambda[50] * colSums(abs(diff(ends, differences = order + 1)))
         list(df = fit$df[50], ms = 1000 * time, peer_ms = 1000 * peer_time,
              times_faster = peer_time / time, error = kkt_error(fit),
              difference = max(abs(ends[, 1] - ends[, 2])),
              peer_excess = objective[2] / objective[1] - 1)
       })

growing <- list(
  doppler = function(n) list(y = doppler(n)),
  uneven = function(n) list(y = doppler(n), x = cumsum(rexp(n))),
  walk = function(n) list(y = cumsum(rnorm(n)))
)
report("The default cubic grid on 10,000 and on 100,000 points", picked(growing), function(name) {
  small <- seeded(growing[[name]], 1e4)
  large <- seeded(growing[[name]], 1e5)
  time <- side_by_side(small = few <- trend_filter(small$y, small$x, 3),
                       large = many <- trend_filter(large$y, large$x, 3), rounds = 3)
  list(small_df = max(few$df), large_df = max(many$df), small_s = time$small, large_s = time$large,
       time_ratio = time$large / time$small, error = max(many$kkt_error))
})
