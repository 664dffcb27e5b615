# Each runs in a new R. The peak is reset once the data is made.
measure_family <- function(family, n, p) {
  problem <- seeded(function() model_problem(gaussian_design(n, p), 10, family, 0.2))
  run <- function() run_ours(problem, nlambda = 50, min_lambda_ratio = problem$ratio)
  loadNamespace("Matrix")
  gc()
  writeLines("5", "/proc/self/clear_refs")
  before <- megabytes("VmRSS")
  run()
  list(extra_mb = megabytes() - before, ms = 1000 * side_by_side(run = run(), rounds = 5)$run)
}

families <- c("gaussian", "binomial", "poisson", "multinomial", "cox")
report("A grid on 2,000 x 2,000, and its growth at ten times the rows or columns", families,
       function(family) {
         sizes <- Map(in_new_r, list(measure_family), family, c(2000, 20000, 2000),
                      c(2000, 2000, 20000))
         growth <- function(size) unlist(size) / unlist(sizes[[1]])
         as.list(c(unlist(sizes[[1]]), rows = growth(sizes[[2]]), columns = growth(sizes[[3]])))
       })

measure_vast <- function(file, is_ours, lambda) {
  problem <- readRDS(file)
  run <- if (is_ours) run_ours else run_glmnet
  seconds <- side_by_side(run = fit <- run(problem, lambda = lambda), rounds = 1)$run
  peak <- megabytes()
  list(nonzero = sum(coef(fit, min(lambda)) != 0) - 1, seconds = seconds, peak_mb = peak,
       error = last_error(problem, fit))
}

vast <- seeded(function() {
  model_problem(Matrix::rsparsematrix(1e5, 2e5, nnz = 5e6), 3000, "gaussian", 0.01)
})
lambda <- run_ours(vast, nlambda = 100, max_nonzero = 30000)$lambda
file <- tempfile()
saveRDS(vast, file, compress = FALSE)
report("Sparse 100,000 x 200,000 with 5 million entries, to 30,000 non-zeros",
       c("l1path", "glmnet"),
       function(name) in_new_r(measure_vast, file, name == "l1path", lambda))
unlink(file)
