# glmnet and l1path on a regression from problems.R, and the error of either.

# glmnet's default call, and one that is told to converge. Its two lines of releases differ.
run_glmnet <- function(problem, ..., thresh = NULL, run = glmnet::glmnet) {
  # This runs while glmnet is timed, and packageVersion() would read a file.
  is_current <- package_version(getNamespaceVersion("glmnet")) >= "5"
  more <- if (!is.null(thresh)) list(thresh = thresh, maxit = 1e7)
  if (is_current) more <- list(cox.ties = "breslow", control = as.list(more))
  call <- function(...) {
    run(problem$x, problem$y, family = problem$family, alpha = problem$alpha, ...)
  }
  do.call(call, c(Filter(Negate(is.null), list(...)), more))
}

run_ours <- function(problem, ..., run = lasso) {
  run(problem$x, problem$y, family = problem$family, alpha = problem$alpha, ties = "breslow", ...)
}

# A grid on glmnet's lambdas, against glmnet's default call.
compare_grids <- function(problem) {
  first <- system.time(lambda <- run_glmnet(problem, lambda.min.ratio = problem$ratio)$lambda)
  time <- side_by_side(ours = fit <- run_ours(problem, lambda = lambda),
                       peer = peer <- run_glmnet(problem, lambda.min.ratio = problem$ratio),
                       rounds = if (first[["elapsed"]] > 2) 3 else 5)
  list(nonzero = sum(fit$x != 0), ms = 1000 * time$ours, glmnet_ms = 1000 * time$peer,
       times_faster = time$peer / time$ours,
       error = last_error(problem, fit), glmnet_error = last_error(problem, peer))
}

# The seconds of ten-fold cross-validation on the same folds. With `rounds = NULL`, a first
# round stands if it took over 3 s, and otherwise gives way to three more.
compare_cv <- function(problem, rounds) {
  folds <- sample(rep_len(1:10, nrow(problem$x)))
  timed <- function(rounds) {
    side_by_side(
      ours = run_ours(problem, folds = folds, min_lambda_ratio = problem$ratio, run = cv_lasso),
      peer = run_glmnet(problem, foldid = folds, lambda.min.ratio = problem$ratio,
                        run = glmnet::cv.glmnet),
      rounds = rounds
    )
  }
  time <- timed(if (is.null(rounds)) 1 else rounds)
  if (is.null(rounds) && time$ours + time$peer <= 3) time <- timed(3)
  list(seconds = time$ours, glmnet_seconds = time$peer, times_faster = time$peer / time$ours)
}

# The worst violation of the optimality conditions, over the largest of `lambda`. `coefficients` is
# what either package's coef() gives: at one lambda, or for the Gaussian family at any number.
optimality_error <- function(problem, coefficients, lambda, standardize = TRUE) {
  x <- problem$x
  y <- problem$y
  family <- problem$family
  name <- if (is.character(family)) family else "object"
  if (name == "binomial" && is.factor(y)) y <- y == levels(y)[2]
  beta <- if (is.list(coefficients)) vapply(coefficients, as.vector, numeric(ncol(x) + 1)) else
    as.matrix(coefficients)
  level <- if (nrow(beta) > ncol(x)) beta[1, ] else 0
  beta <- utils::tail(beta, ncol(x))
  link <- as.matrix(x %*% beta) + rep(level, each = nrow(x))
  misfit <- switch(name,
    object = (y - family$linkinv(link)) * family$mu.eta(link) /
      family$variance(family$linkinv(link)),
    gaussian = y - link, binomial = y - plogis(link), poisson = y - exp(link),
    multinomial = outer(y, levels(y), `==`) - exp(link) / rowSums(exp(link)),
    cox = residuals(survival::coxph(survival::Surv(y[, 1], y[, 2]) ~ offset(drop(link)),
                                    ties = "breslow", timefix = FALSE))
  )
  sd <- if (standardize) sqrt(pmax(Matrix::colMeans(x^2) - Matrix::colMeans(x)^2, 0)) else 1
  spread <- if (name == "gaussian") sqrt(mean((y - mean(y))^2)) else 1
  penalty <- rep(lambda, each = ncol(x))
  pull <- as.matrix(Matrix::crossprod(x, misfit)) / (nrow(x) * sd) -
    penalty * (1 - problem$alpha) * beta * sd / spread
  bound <- penalty * problem$alpha
  errors <- ifelse(beta != 0, abs(pull - bound * sign(beta)), abs(pull) - bound)
  max(errors[sd > 0, ]) / max(lambda)
}

# That error at the last lambda of a fit by either package.
last_error <- function(problem, fit) {
  lambda <- min(fit$lambda)
  optimality_error(problem, coef(fit, lambda), lambda)
}
