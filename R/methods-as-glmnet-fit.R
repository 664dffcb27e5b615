# One fit as glmnet's object.

# glmnet's class for each family, and its name for the deviance.
glmnet_families <- rbind(
  gaussian = c(class = "elnet", deviance = "Mean-squared Error"),
  binomial = c("lognet", "Binomial Deviance"), poisson = c("fishnet", "Poisson Deviance"),
  multinomial = c("multnet", "Multinomial Deviance"),
  cox = c("coxnet", "Partial Likelihood Deviance"), mgaussian = c("mrelnet", "Mean-squared Error")
)

#' @param fit A `lasso`.
#' @noRd
glmnet_family <- function(fit) {
  if (is.null(fit$family_object)) return(glmnet_families[fit$family, ])
  c(class = "glmnetfit", deviance = "GLM Deviance")
}

#' Refuse, or warn of, what glmnet's methods would get wrong
#' @param fit A `lasso`.
#' @noRd
check_expressible <- function(fit) {
  stored <- outline(fit)
  if (any(has_company(stored$terms[["groups"]]))) {
    fail("`as_glmnet()` cannot convert `groups` of several columns, as glmnet has no such model. ",
         "Use `coef()`, `predict()` and `plot()` on the fit itself.")
  }
  if (!is.null(differences_of(stored))) {
    fail("`as_glmnet()` cannot convert a fit with `D`, as glmnet has no such model.")
  }
  if (stored$has_gap_above && stored$count == 1) {
    fail("`as_glmnet()` needs the whole path: fit again with `keep_path = TRUE`.")
  }
  # glmnet places a lambda by its distance from the first.
  nodes <- to_double(node_lambdas(fit))
  if (any(nodes > 0 & nodes < 1e-10 * nodes[1])) {
    warn("The path has nodes below 1e-10 of its first `lambda`, where glmnet's methods lose ",
         "digits or mix them up. Standardize the columns, or read those with `coef(fit, lambda)`.")
  }
  if (has_two_columns(fit)) {
    warning(warningCondition(class = "l1path_event_column", paste(
      "Of the two columns of `y`, this fit takes the first as the event, and glmnet the second.",
      "For glmnet's signs and probabilities, swap them in the line that fits, and only there."
    )))
  }
}

#' Was the response a table of successes and failures? Before format 4 a fit did not say, and had no
#' shares: only with both in one row does its likelihood have a constant.
#' @inheritParams check_expressible
#' @noRd
has_two_columns <- function(fit) {
  if (!is.null(fit$likelihood$is_table)) return(fit$likelihood$is_table)
  y <- if (is.null(fit$formula)) fit$call[["y"]] else fit$formula[[2]]
  is_table <- is.call(y) && identical(y[[1]], quote(cbind)) || is.matrix(y) && ncol(y) == 2
  length(fit$classes) == 2 && !is.null(fit$likelihood) &&
    (is_table || fit$likelihood$constant != 0)
}

#' @inheritParams check_expressible
#' @param points Points at falling lambdas, with their discrepancies.
#' @return A `glmnet`.
#' @noRd
glmnet_fit <- function(fit, points) {
  lambda <- to_double(points$at)
  null_deviance <- to_double(fit$null_deviance)
  left <- if (null_deviance > 0) to_double(points$discrepancy) / null_deviance else 1 + 0 * lambda
  has_classes <- !is.null(family_of(fit)$classify)
  call <- glmnet_call(fit$call, "lasso")
  # In a loop, the variable that held it has moved on.
  if (!is.null(call[["alpha"]])) call$alpha <- fit$alpha
  structure(
    c(
      glmnet_coefficients(points, outline(fit)),
      list(lambda = lambda, dev.ratio = 1 - left, nulldev = null_deviance, npasses = NA_integer_,
           jerr = 0L, offset = fit$needs_offset || length(fit$blueprint$layout$offsets) > 0),
      if (!is.null(fit$family_object)) list(family = fit$family_object),
      if (has_classes) list(classnames = fit$classes),
      if (has_classes && !is.null(points$classes)) {
        list(grouped = !is.null(outline(fit)$terms[["groups"]]))
      },
      list(call = call, nobs = if (is.null(fit$data[["x"]])) fit$n else fit$data$x$dim[1])
    ),
    class = c(glmnet_family(fit)[["class"]],
              if (last(lambda) == 0 && 0 %in% to_double(node_lambdas(fit))) "glmnet_to_zero",
              "glmnet")
  )
}

#' @inheritParams glmnet_fit
#' @param stored The fit's outline.
#' @return A list of `a0`, `beta`, with classes `dfmat`, `df` and `dim`.
#' @noRd
glmnet_coefficients <- function(points, stored) {
  steps <- glmnet_steps(position_count(points))
  names <- column_labels(stored$names, seq_len(stored$cols))
  if (is.null(stored$names)) names <- paste0("V", seq_len(stored$cols))
  classes <- by_class(points)
  a0 <- lapply(classes, function(own) {
    if (!is.null(own$intercept)) stats::setNames(to_double(own$intercept), steps)
  })
  beta <- lapply(classes, function(own) {
    values <- point_matrix(own)
    at <- which(values != 0, arr.ind = TRUE)
    Matrix::sparseMatrix(own$columns[at[, 1]], at[, 2], x = values[at],
                         dims = c(stored$cols, own$count), dimnames = list(names, steps))
  })
  sizes <- list(df = lengths(lapply(point_supports(points), unique)), dim = dim(beta[[1]]))
  if (is.null(points$classes)) return(c(list(a0 = a0[[1]], beta = beta[[1]]), sizes))
  counts <- lapply(beta, function(own) Matrix::colSums(own != 0))
  c(list(a0 = do.call(rbind, a0), beta = beta, dfmat = do.call(rbind, counts)), sizes)
}

#' @param count Integer, the number of lambdas.
#' @noRd
glmnet_steps <- function(count) paste0("s", seq_len(count) - 1)

#' A call that gives glmnet's object again. glmnet reads and replaces its arguments by name, so they
#' cannot be nested in a call of `lasso()`.
#' @param call The call of a fit.
#' @param name Character, the function that made the fit.
#' @noRd
glmnet_call <- function(call, name) {
  as.call(c(quote(l1path::as_glmnet), call("::", quote(l1path), as.name(name)), as.list(call)[-1]))
}

# glmnet would put the last point at infinity, and the labels with it.
#' @export
plot.glmnet_to_zero <- function(x, ...) {
  count <- length(x$lambda)
  x$lambda[count] <- if (count > 1) x$lambda[count - 1] / 10 else 1
  class(x) <- setdiff(class(x), "glmnet_to_zero")
  plot(x, ...)
}
