run_lars <- function(problem, gram) {
  utils::capture.output(
    path <- lars::lars(problem$K, problem$y, normalize = FALSE, intercept = FALSE, use.Gram = gram,
                       max.steps = 1e4)
  )
  path
}

report("To lambda = 0, against lars", c("paper", "tall", "wide", "correlated"), function(name) {
  problem <- seeded(benchmark_problems[[name]])
  settings <- c(TRUE, FALSE)
  trial <- vapply(settings, function(gram) system.time(run_lars(problem, gram))[[3]], 1)
  gram <- settings[which.min(trial)]
  time <- side_by_side(ours = fit <- find_minimizer(problem$K, problem$y),
                       peer = path <- run_lars(problem, gram), rounds = 3)
  # lars sums the squared errors, where a regression takes their mean.
  lars_error <- optimality_error(as_regression(problem), t(path$beta),
                                 c(path$lambda, 0) / nrow(problem$K), standardize = FALSE)
  list(nodes = length(fit$lambda), ms = 1000 * time$ours, lars_ms = 1000 * time$peer,
       use_gram = gram, times_faster = time$peer / time$ours,
       error = kkt_error(fit, problem$K, problem$y), lars_error = lars_error)
})
