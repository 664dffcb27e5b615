# The optimality conditions of a grid in plain R, from coef() and the documented objective alone.

# Minus the derivative of the loss by each linear predictor, as a matrix with a column a class.
plain_residuals <- function(family, y, eta, weights, ties) {
  if (inherits(family, "family")) {
    mu <- family$linkinv(eta)
    return(replace(weights * (y - mu) * family$mu.eta(eta) / family$variance(mu), weights == 0, 0))
  }
  switch(family,
    gaussian = weights * (y - eta),
    binomial = weights * (y - stats::plogis(eta)),
    poisson = weights * (y - exp(eta)),
    multinomial = {
      odds <- exp(eta - apply(eta, 1, max))
      weights * (outer(as.character(y), colnames(eta), `==`) - odds / rowSums(odds))
    },
    cox = cbind(plain_cox_residuals(y, drop(eta), weights, ties))
  )
}

# Term by term, each with its own risk set.
plain_cox_residuals <- function(y, eta, weights, ties) {
  stratum <- if (is.null(attr(y, "strata"))) numeric(nrow(y)) else attr(y, "strata")
  start <- if (ncol(y) == 3) unclass(y)[, 1] else -Inf
  time <- unclass(y)[, ncol(y) - 1]
  is_event <- unclass(y)[, ncol(y)] == 1 & weights > 0
  residuals <- weights * is_event
  for (i in which(is_event)) {
    tied <- which(is_event & time == time[i] & stratum == stratum[i])
    at_risk <- weights * (start < time[i] & time >= time[i] & stratum == stratum[i])
    if (ties == "efron") at_risk[tied] <- at_risk[tied] * match(i, tied) / length(tied)
    risk <- at_risk * exp(pmin(eta - max(eta[at_risk > 0]), 0))
    residuals <- residuals - mean(weights[tied]) * risk / sum(risk)
  }
  residuals
}

# A response of each family, from a linear predictor.
draw_response <- function(family, eta) {
  n <- length(eta)
  switch(family,
    binomial = stats::rbinom(n, 1, stats::plogis(eta)),
    poisson = stats::rpois(n, exp(eta)),
    multinomial = letters[max.col(cbind(eta, -eta, 0) - log(stats::rexp(3 * n)))],
    cox = structure(cbind(time = round(stats::rexp(n, exp(eta)), 1),
                          status = stats::rbinom(n, 1, 0.8)),
                    strata = if (stats::runif(1) < 0.5) sample(3, n, TRUE))
  )
}

# The worst violation at each lambda, on the scale of the penalty or on the column's own.
grid_violations <- function(fit, x, y, lambda = fit$lambda, weights = rep(1, nrow(x)), offset = 0,
                            penalty_weights = rep(1, ncol(x)), lower = -Inf, upper = Inf, ridge = 0,
                            nonnegative = FALSE, standardize = TRUE, intercept = TRUE,
                            ties = "efron", family = fit$family, ...) {
  x <- as.matrix(x)
  intercept <- intercept && fit$family != "cox"
  is_centred <- intercept || fit$family == "cox"
  share <- weights / sum(weights)
  means <- colSums(share * x)
  centred <- sweep(x, 2, means)
  is_constant <- apply(x[weights > 0, , drop = FALSE], 2, function(v) all(v == v[1]))
  scale <- if (standardize) sqrt(colSums(share * centred^2)) else rep(1, ncol(x))
  open <- is.finite(penalty_weights) & !(is_constant & (standardize || is_centred))
  lower <- pmax(rep_len(lower, ncol(x)), ifelse(nonnegative, 0, -Inf))
  spread <- 1
  if (fit$family == "gaussian") {
    spread <- sqrt(sum(share * (y - offset - intercept * sum(share * (y - offset)))^2))
  }
  state <- function(lambda) {
    beta <- as.matrix(coef(fit, lambda = lambda))
    level <- if (nrow(beta) > ncol(x)) beta[1, ] else 0
    beta <- utils::tail(beta, ncol(x))
    # Sums about the means keep their digits.
    eta <- offset + centred %*% beta + rep(level + drop(means %*% beta), each = nrow(x))
    residuals <- plain_residuals(family, y, eta, share, ties)
    list(beta = beta, descent = crossprod(if (is_centred) centred else x, residuals) / scale,
         level = intercept * colSums(residuals))
  }
  size <- sqrt(colSums(share * (if (is_centred) centred else x)^2)) / scale
  size[size == 0] <- Inf
  level <- function(top, penalty) pmin(top, pmax(penalty, 1e-4 * top))
  null <- abs(state(Inf)$descent)[open, , drop = FALSE]
  top <- fit$solutions$gradient
  # Where unpenalized columns leave only rounding, that is no scale.
  own_top <- max(null / size[open], 1e-6 * fit$solutions$standardized_gradient)
  vapply(lambda, function(lambda) {
    at <- state(lambda)
    stopifnot(all(at$beta >= lower, at$beta <= upper, at$beta[!open, ] == 0))
    quadratic <- ridge + lambda * penalty_weights * (1 - fit$alpha) / spread
    net <- at$descent - quadratic * scale * at$beta
    l1 <- lambda * fit$alpha * penalty_weights
    rising <- (net - ifelse(at$beta >= 0, l1, -l1)) * (at$beta < upper)
    falling <- (-net - ifelse(at$beta <= 0, l1, -l1)) * (at$beta > lower)
    worst <- pmax(rising, falling, 0)[open, , drop = FALSE]
    own <- size * level(own_top, lambda * ifelse(penalty_weights > 0, penalty_weights / size, Inf))
    max(max(worst, abs(at$level)) / level(top, lambda), worst / own[open])
  }, 1)
}
