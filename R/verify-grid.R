# The optimality conditions at the points of a grid. Of the fit, only its options and its answers
# are read: the penalties and the scales of the tolerance are worked out again from the data.

#' @param fit A `lasso_grid`.
#' @param x,y As for [lasso()].
#' @noRd
grid_kkt_error <- function(fit, x, y) {
  loss <- plain_loss(fit, x, y)
  model <- list(data = loss$data, terms = fit$given_terms, family = fit$family, alpha = fit$alpha,
                intercept = fit$intercept, standardize = fit$standardize, exact = FALSE,
                family_object = fit$family_object)
  moments <- plain_moments(loss$data)
  spread <- if (family_of(fit)$is_least_squares) plain_spread(loss$data, fit$intercept) else 1
  scaling <- new_scaling(replace(model, "intercept", is_centred(model)), moments)
  penalty <- with_plain_roots(grid_penalty(model, scaling, moments, spread), loss$data, moments)
  rule <- penalty_of(penalty)
  solutions <- fit$solutions
  unknowns <- seq_len(fit$columns$cols * nrow(solutions$intercepts))
  point <- function(i) {
    list(beta = node_values(solutions, i, unknowns), intercepts = solutions$intercepts[, i])
  }
  unit <- spread * family_of(fit)$unit(loss$data)
  gradient <- null_gradient(loss, penalty, point(1), unit, fit$intercept)
  max(vapply(seq_along(fit$lambda), function(i) {
    scale <- kkt_scales(penalty, gradient, fit$lambda[i], scaling$centre)
    at <- do.call(loss$at, point(i))
    rounding <- 64 * .Machine$double.eps * at$size
    violations <- rule$violations(fit$lambda[i], point(i)$beta, at$columns)
    error <- max(rule$block_norms(violations / scale$columns)) +
      max(0, abs(at$intercepts) - rounding) / scale$intercept
    if (is.finite(at$loss) && !is.na(error)) error else Inf
  }, 1))
}

#' What the violations of the `columns` and of the `intercept` are divided by, as [lasso()] states
#' @param penalty A list from `new_penalty_settings()`.
#' @param gradient Two doubles, from `null_gradient()`.
#' @param lambda A double.
#' @param centre Doubles, for the columns and then for y.
#' @noRd
kkt_scales <- function(penalty, gradient, lambda, centre) {
  level <- function(top, size) if (top > 0) pmin(top, pmax(size, 1e-4 * top)) else 1
  scale <- function(unit, size, weight) {
    pmin(unit * level(gradient[1], lambda), size * level(gradient[2], lambda * weight))
  }
  weights <- penalty_of(penalty)$weights / penalty$size
  lightest <- if (any(weights > 0)) min(weights[weights > 0]) else 0
  # The derivative by a column gains its mean times that by the intercept.
  means <- abs(centre[seq_along(weights)]) * !penalty$terms$excluded
  of_intercept <- function(units) min(penalty$total_weight, units / means)
  list(columns = scale(penalty$unit, penalty$size, pmax(weights, lightest)),
       intercept = scale(of_intercept(penalty$unit), of_intercept(penalty$size), lightest))
}

#' The largest derivative before any penalized column enters: as stated, and standardized
#' @param loss A list from `plain_loss()`.
#' @inheritParams kkt_scales
#' @inheritParams best_over
#' @noRd
null_gradient <- function(loss, penalty, start, spread, has_intercept) {
  terms <- penalty$terms
  largest <- function(values) c(max(values / penalty$unit), max(values / penalty$size))
  fit <- function(is_fitted) best_over(is_fitted, loss, penalty, start, spread, has_intercept)
  alone <- fit(logical(length(terms$excluded)))
  gradient <- largest(abs(alone$columns) * !terms$excluded)
  # If y is at right angles to every column, the gradient is rounding, and its terms set the scale.
  terms_size <- if (alone$size > 0) alone$size / penalty$total_weight else spread
  if (gradient[2] <= 1e-13 * terms_size) {
    return(largest(terms_size * replace(penalty$size, penalty$size == Inf, 0)))
  }
  rule <- penalty_of(penalty)
  is_unpenalized <- rule$is_unpenalized
  if (!any(is_unpenalized)) return(gradient)
  beside <- fit(is_unpenalized)
  left <- largest(abs(beside$columns) * !(is_unpenalized | terms$excluded))
  unsolved <- largest(rule$violations(0, beside$beta, beside$columns) * is_unpenalized)
  is_real <- left > pmax(10 * unsolved, if (alone$size > 0) 1e-9 * gradient else 1e-11 * gradient)
  ifelse(is_real & is_real[2], pmin(gradient, left), gradient)
}

#' The best fit of the intercepts and some unpenalized columns, by a general optimizer
#' @param is_fitted Logical, one a column.
#' @param start A list of `beta` and `intercepts`, from which it sets out.
#' @param spread A double, the size of the linear predictor.
#' @param has_intercept Logical.
#' @inheritParams null_gradient
#' @return What `loss$at` gives there, and the `beta`.
#' @noRd
best_over <- function(is_fitted, loss, penalty, start, spread, has_intercept) {
  each <- function(values) rep_len(values, length(start$beta))
  moved <- which(each(is_fitted & penalty$size < Inf))
  limits <- lapply(penalty_of(penalty)$limits, function(limit) each(limit)[moved])
  ridge <- each(c(penalty$terms$ridge, if (is.null(penalty$terms$ridge)) 0))[moved]
  count <- length(start$intercepts)
  # The optimizer's unknowns are of size one: the intercepts, and then the coefficients.
  unit <- spread * c(rep(1, count), penalty$total_weight / each(penalty$size)[moved])
  at <- function(unknowns) {
    values <- unknowns * unit
    within_limits <- pmin(pmax(values[-(1:count)], limits$lower), limits$upper)
    beta <- replace(0 * start$beta, moved, within_limits)
    c(loss$at(beta, values[1:count]), list(beta = beta))
  }
  total <- penalty$total_weight * spread^2
  objective <- function(unknowns) {
    with_loss <- at(unknowns)
    value <- (with_loss$loss + sum(ridge * with_loss$beta[moved]^2) / 2) / total
    if (is.na(value)) Inf else value
  }
  derivative <- function(unknowns) {
    found <- at(unknowns)
    -c(found$intercepts, found$columns[moved] - ridge * found$beta[moved]) * unit / total
  }
  reach <- rep(if (has_intercept) Inf else 0, count)
  at(stats::nlminb(c(start$intercepts, start$beta[moved]) / unit, objective, derivative,
                   lower = c(-reach, limits$lower) / unit, upper = c(reach, limits$upper) / unit,
                   control = list(rel.tol = 1e-14, iter.max = 500, eval.max = 1000))$par)
}
