compare_grids <- function(name) {
  problem <- seeded(grid_problems[[name]])
  lambda <- run_glmnet(problem, lambda.min.ratio = problem$ratio)$lambda
  time <- side_by_side(ours = fit <- run_ours(problem, lambda = lambda),
                       peer = peer <- run_glmnet(problem, lambda.min.ratio = problem$ratio),
                       rounds = 5)
  list(nonzero = sum(fit$x != 0), ms = 1000 * time$ours, glmnet_ms = 1000 * time$peer,
       times_faster = time$peer / time$ours,
       error = last_error(problem, fit), glmnet_error = last_error(problem, peer))
}

gaussian_grids <- c("large_sparse", "words", "elastic", "ridge")
for (names in list(gaussian_grids, setdiff(names(grid_problems), gaussian_grids))) {
  table <- report("A grid on glmnet's lambdas, against glmnet's default", names, compare_grids)
  cat("Geometric mean:", signif(exp(mean(log(table$times_faster))), 3), "\n")
}
