# The loss of a grid and the moments of its columns, recomputed in R from the data.

#' @param fit A `lasso_grid`.
#' @param x,y As for [lasso()].
#' @return A list of the `data`, as a model holds them, and `at`: a function of the coefficients
#'   and the intercepts. That gives a list of the `loss`, up to a constant; minus its derivatives by
#'   the `columns` and by the `intercepts`; and the `size` of the residuals that those sum.
#' @noRd
plain_loss <- function(fit, x, y) {
  if (family_of(fit)$is_least_squares) plain_squares(fit, x, y) else plain_deviance(fit, x, y)
}

#' The intercept is at its best for any coefficients
#' @inheritParams plain_loss
#' @noRd
plain_squares <- function(fit, x, y) {
  correlator <- lasso_correlator(fit, x, y)
  check_width(correlator, fit$columns$cols)
  at_zero <- correlator$correlate(numeric(fit$columns$cols))
  data <- if (inherits(x, "gram_statistics")) gram_in_mode(x, FALSE) else
    check_rows(x, y, fit$data[["weights"]], FALSE)
  list(data = data, at = function(beta, intercepts) {
    columns <- correlator$correlate(beta)
    list(loss = -sum(beta * (at_zero + columns)) / 2, columns = columns, intercepts = 0, size = 0)
  })
}

#' The weights, the offset and any strata are those that were fitted
#' @inheritParams plain_loss
#' @noRd
plain_deviance <- function(fit, x, y) {
  family <- family_of(fit)
  rows <- kept_data(fit, "`kkt_error()`")
  given <- family$read(new_input(x, y, NULL, NULL, TRUE), exact = FALSE)
  check_width(given$x, fit$columns$cols)
  check_design_finite(given$x, "K")
  if (given$x$dim[1] != rows$x$dim[1] || !identical(length(given$classes), length(rows$classes))) {
    fail("`K` and `y` must have the rows and classes that were fitted.")
  }
  if (setequal(given$classes, rows$classes) && !identical(given$classes, rows$classes)) {
    given$y <- family$read_new(plain_response(y, "y", NROW(y), "row"), "y", rows$classes)$y
  }
  rows$x <- given$x
  if (!is.null(family$baselines)) given$y[, 3] <- rows$y[, 3]
  rows$y <- given$y
  means <- fit[["response_means"]]
  if (!is.null(means)) rows$y <- rows$y - rep(means, each = nrow(rows$y))
  # A fit's intercepts are those at its centre, and sums about that keep their digits.
  centre <- fit$centre[-length(fit$centre)]
  shifted <- rows
  shifted$x$data <- shifted_columns(rows$x$data, centre)
  unshifted <- replace(centre, is_shifted(rows$x$data), 0)
  weights <- row_weights(rows)
  list(data = rows, at = function(beta, intercepts) {
    used <- union(1L, which(rowSums(matrix(beta != 0, length(centre))) > 0))
    beta <- matrix(beta, length(centre))
    point <- new_points(used, as.vector(beta[used, ]), intercepts - drop(unshifted %*% beta),
                        classes = if (ncol(beta) > 1) rows$classes)
    residuals <- replace(weights * family$scores(shifted, point), weights == 0, 0)
    sums <- colSums(matrix(residuals, length(weights)))
    # Known intercepts are those at the exact centre, of which the stored one is a rounding.
    of_centre <- if (is.null(means)) 0 else sum(weights) * colSums(abs(centre * beta))
    list(loss = family$deviance(shifted, point) / 2,
         columns = transposed_product(shifted$x$data, residuals) - as.vector(unshifted %o% sums),
         intercepts = fit$intercept * sums, size = sum(abs(residuals)) + max(of_centre))
  })
}

#' @param data Rows or Gram statistics.
#' @return A list from `new_moments()`, without the mean of y.
#' @noRd
plain_moments <- function(data) {
  if (inherits(data, "gram_statistics")) return(gram_moments(data))
  share <- row_weights(data) / sum(row_weights(data))
  mean <- transposed_product(data$x$data, share)
  shifted <- shifted_columns(data$x$data, mean)
  variance <- transposed_product(shifted^2, share) - transposed_product(shifted, share)^2
  new_moments(c(mean, 0), pmax(variance, 0))
}

#' The root mean square of a Gaussian y, about its mean if there is an intercept; 1 if that is 0
#' @inheritParams plain_moments
#' @param has_intercept Logical.
#' @noRd
plain_spread <- function(data, has_intercept) {
  if (inherits(data, "gram_statistics")) {
    square <- last(if (has_intercept) data$moments else raw_moments(data)) / data$total_weight
  } else {
    share <- row_weights(data) / sum(row_weights(data))
    y <- data$y - has_intercept * data$y[which.max(share)]
    square <- sum(share * (y - has_intercept * sum(share * y))^2)
  }
  if (square > 0) sqrt(square) else 1
}
