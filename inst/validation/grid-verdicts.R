# The verdict on a grid for a problem of grid-problems.R, and on the lambda that is chosen from it:
# "right", "warned", "refused", or what is wrong. They need practice-verdicts.R.

grid_refusals <- "has only one class|has no events|is 0 in every row|at least 2 folds|`offset` must"
grid_warnings <- "miss `tol`|No finite fit is best|real minimum may lie"

# From the end of a grid down to where every column's penalty is 1e-8 of its own scale. They are
# some of those that its spacing leads to, as a finer grid would gain a little anywhere.
lambdas_beyond <- function(fit, case) {
  given <- case$arguments
  sd <- apply(as.matrix(given$x), 2, stats::sd)
  size <- if (given$standardize) 1 * (sd > 0) else sd
  scales <- pmin(size, if (given$alpha < 1) size^2 else Inf)
  if (!is.null(given$penalty_weights)) scales <- scales / given$penalty_weights
  lowest <- 1e-8 * min(scales[which(scales > 0)])
  if (min(fit$lambda) <= lowest) return(numeric())
  step <- (if (fit$n > ncol(given$x)) 1e-4 else 0.01)^(1 / (given$nlambda - 1))
  step <- step^ceiling(log(0.5) / log(step))
  min(fit$lambda) * step^seq_len(log(lowest / min(fit$lambda)) / log(step))
}

# Each gives the `fit`, and a function for how much better a much longer grid does than the choice.
# That is in halves of a standard error, or in units of 2 of a criterion, and must be under 1.
choose_by_folds <- function(case) {
  cv <- do.call(cv_lasso, c(case$arguments, list(folds = case$folds, measure = case$chooser)))
  list(fit = cv$fit, loss = function() {
    beyond <- lambdas_beyond(cv$fit, case)
    if (length(beyond) == 0) return(0)
    sign <- if (case$chooser %in% c("auc", "concordance")) -1 else 1
    chosen <- cv_error(cv, "min", se = TRUE)
    gain <- max(sign * (chosen$error - cv_error(cv, beyond)), na.rm = TRUE)
    if (gain > 1e-6 * abs(chosen$error)) gain / (chosen$se / 2) else 0
  })
}

choose_by_criterion <- function(case) {
  fit <- do.call(lasso, case$arguments)
  sigma2 <- if (fit$family == "gaussian") 1
  # That warning is of the criterion itself, and excuses no missed minimum.
  chosen <- suppressWarnings(asNamespace("l1path")$best_lambda(fit, case$chooser, sigma2),
                             classes = "l1path_few_events")
  list(fit = fit, loss = function() {
    lambda <- c(chosen, fit$lambda, lambdas_beyond(fit, case))
    table <- summary(do.call(lasso, c(case$arguments, list(lambda = lambda))), sigma2 = sigma2)
    # Once separated classes are fitted perfectly, the degrees of freedom depend on `tol`.
    is_perfect <- is.null(sigma2) & table$discrepancy < min(0.01, 1e-4 * fit$null_deviance)
    # So they do under a tiny ridge, where only some are. In truth they fall only as columns leave.
    left <- cumsum(pmax(0, -c(0, diff(table$nonzero))))
    lost <- (fit$alpha < 1) * (cummax(table$df + left) - left - table$df)
    price <- if (case$chooser == "aic") 2 else log(fit$n)
    values <- table[[case$chooser]] + price * lost * (table$lambda < min(fit$lambda))
    (values[table$lambda == chosen] - min(values[!is_perfect])) / 2
  })
}

judge_grid <- function(seed) {
  case <- grid_problem(seed)
  choose <- if (case$chooser %in% c("aic", "bic")) choose_by_criterion else choose_by_folds
  run <- attempt(suppressMessages(choose(case)))
  if (is.null(run$fit)) {
    return(if (any(grepl(grid_refusals, run$said))) "refused" else toString(run$said))
  }
  if (!all(grepl(grid_warnings, run$said))) return(toString(run$said))
  fit <- run$fit$fit
  # A fit that warns must still be right wherever it says that it is.
  claimed <- fit$lambda[fit$kkt <= fit$tol]
  arguments <- c(list(fit, lambda = claimed), case$arguments)
  found <- suppressWarnings(do.call(grid_violations, arguments))
  if (any(found > fit$tol)) return(sprintf("the conditions fail by %.1g", max(found)))
  if (length(claimed) < length(fit$lambda) && !any(grepl("miss `tol`", run$said))) {
    return("a point that misses `tol` is not warned of")
  }
  loss <- if (!any(grepl("real minimum", run$said))) suppressWarnings(run$fit$loss())
  if (isTRUE(loss > 1)) return(sprintf("a longer grid is better by %.2g", loss))
  if (length(run$said) > 0) "warned" else "right"
}

# A character vector of verdicts, named by seed.
judge_grids <- function(seeds) stats::setNames(vapply(seeds, judge_grid, ""), seeds)
