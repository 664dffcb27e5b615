# The criteria that choose a lambda.

#' @param fit A `lasso`.
#' @param rss Numbers.
#' @noRd
r_squared <- function(fit, rss) {
  if (fit$null_deviance == 0) return(numeric(length(rss)))
  share <- to_double(1 - rss / fit$null_deviance)
  replace(share, abs(share) <= 1e-14, 0)
}

#' @inheritParams r_squared
#' @param sigma2 Any object.
#' @return A double, or NULL if it is neither given nor estimable.
#' @noRd
noise_variance <- function(fit, sigma2) {
  kind <- dispersion_kind(fit)
  if (kind == "unknown") return(NULL)
  if (kind == "fixed") {
    if (!is.null(sigma2)) fail("`sigma2` is only for the Gaussian family, or a dispersion.")
    return(1)
  }
  if (!is.null(sigma2)) {
    sigma2 <- check_scalar(sigma2, "sigma2")
    if (sigma2 == 0) fail("`sigma2` must be positive, but is 0.")
    return(sigma2)
  }
  full <- outline(fit)
  terms <- full$terms
  if (sum(!terms$excluded) + fit$intercept >= fit$n) return(NULL)
  if (kind == "estimated") pearson_dispersion(fit) else residual_variance(fit, full)
}

#' @inheritParams r_squared
#' @param full Its outline.
#' @noRd
residual_variance <- function(fit, full) {
  fulls <- if (full$holds_least_squares) list(full) else lapply(by_response(fit), function(one) {
    outline(least_squares(one, seq_len(full$cols), "The noise variance", FALSE))
  })
  rss <- sum(vapply(fulls, function(one) to_double(last(one$discrepancy)), 1))
  if (rss <= 1e-24 * to_double(fit$null_deviance)) return(NULL)
  rank <- max(vapply(fulls, function(one) length(last(one$support)[[1]]), 1))
  rss / length(fulls) / (fit$n - rank - fit$intercept)
}

#' A list of copies of a Gaussian fit, each with the rows of one response
#' @param fit A `lasso`.
#' @noRd
by_response <- function(fit) {
  if (is.null(fit$classes)) return(list(fit))
  rows <- kept_data(fit, "The noise variance")
  y <- if (is.null(rows$offset)) rows$y else rows$y - rows$offset
  lapply(seq_len(ncol(y)), function(k) {
    replace(fit, "data", list(new_rows(rows$x, y[, k], rows$weights)))
  })
}

#' @inheritParams r_squared
#' @param df Numeric, one value a node.
#' @param sigma2 A double from `noise_variance()`.
#' @noRd
criteria <- function(fit, df, sigma2) {
  if (!is.null(fit$likelihood)) {
    constant <- attr(sigma2, "constant")
    deviance <- c(constant, fit$likelihood$constant)[1] + fit$discrepancy / c(sigma2)
    # A family's `aic` has counted an estimated dispersion as one more parameter.
    cost <- log(fit$likelihood$size)
    return(data.frame(aic = deviance + 2 * df,
                      bic = deviance + cost * df + length(constant) * (cost - 2)))
  }
  scaled <- to_double(fit$discrepancy) / sigma2
  # Several responses count as one long one, with one variance.
  n <- fit$n * max(1, length(fit$classes))
  constant <- n * log(2 * pi * sigma2)
  data.frame(cp = scaled - n + 2 * df, aic = constant + scaled + 2 * df,
             bic = constant + scaled + log(n) * df)
}

#' @inheritParams noise_variance
#' @param criterion Character.
#' @noRd
best_lambda <- function(fit, criterion, sigma2) {
  criterion <- check_choice(tolower(criterion), "lambda",
                            c(if (is.null(fit$likelihood)) "cp", "aic", "bic"))
  stored <- outline(fit)
  if (stored$has_gap_above) fail("Choosing `lambda` needs `keep_path = TRUE`.")
  if (dispersion_kind(fit) == "unknown") fail(lack_of_dispersion(fit))
  if (stored$count == 1 && !ends_by_default(fit)) return(fit$lambda)
  sigma2 <- noise_variance(fit, sigma2)
  if (is.null(sigma2)) fail(lack_of_dispersion(fit))
  least_of_criterion(fit, criterion, sigma2)
}

#' The lambda at which a criterion is least. A fit that we ended is carried on while that may help.
#' @inheritParams best_lambda
#' @param sigma2 A double.
#' @noRd
least_of_criterion <- function(fit, criterion, sigma2) {
  least <- Inf
  own <- length(fit$lambda)
  repeat {
    df <- steady_freedom(fit, own)
    values <- criteria(fit, df, sigma2)[[criterion]]
    values[seq_along(values) > own & cumsum(fits_perfectly(fit)) > 1] <- Inf
    if (min(values) < least - least_gain) {
      least <- min(values)
      chosen <- fit$lambda[which.min(values)]
      chosen_df <- df[which.min(values)]
    }
    can_go_on <- ends_by_default(fit) && !is.null(fit$data) && !is.null(fit$stops)
    may_fall <- criterion_may_fall(fit, values, sigma2, can_go_on)
    if (!may_fall || !can_go_on) break
    fit <- extended_fit(fit)
  }
  if (may_fall) warn_of_minimum_below(fit, toupper(criterion))
  if (starts_low(fit) && values[1] < min(values[-1]) - least_gain) {
    warn_of_minimum_above(fit, toupper(criterion))
  }
  warn_of_few_events(fit, chosen_df, toupper(criterion))
  chosen
}

#' Ranking d events perfectly gains about 2 d log(d), which is more than either criterion charges
#' @inheritParams least_of_criterion
#' @param df A double, the degrees of freedom of the chosen point.
#' @noRd
warn_of_few_events <- function(fit, df, criterion) {
  if (is.null(family_of(fit)$baselines) || df <= fit$likelihood$size / 2) return(invisible())
  warning(warningCondition(class = "l1path_few_events", paste0(
    criterion, " chooses ", round(df), " degrees of freedom for ",
    counted(fit$likelihood$size, "event"), ". So many can rank the events well by chance alone, ",
    "which misleads the criterion. Choose lambda by `cv_lasso()`."
  )))
}

# A difference in a criterion that is not worth a further fit, or a warning.
least_gain <- 0.1

#' The degrees of freedom, which past some point fall only as columns leave. Where some classes are
#' separated, a tiny ridge's share of the curvature is lost in rounding, and they would seem to.
#' @inheritParams least_of_criterion
#' @param first Integer, that point.
#' @noRd
steady_freedom <- function(fit, first) {
  df <- degrees_of_freedom(fit)
  if (fit$alpha == 1) return(df)
  past <- first:length(df)
  left <- cumsum(pmax(0, -c(0, diff(lengths(outline(fit)$support[past])))))
  replace(df, past, cummax(df[past] + left) - left)
}

#' At which points are separated classes or times fitted so closely that the degrees of freedom
#' depend on `tol`? No criterion looks past the first.
#' @inheritParams least_of_criterion
#' @noRd
fits_perfectly <- function(fit) {
  if (dispersion_kind(fit) != "fixed") return(FALSE)
  fit$discrepancy < min(least_gain / 10, 1e-4 * fit$null_deviance)
}

#' Could a criterion be lower past the end of a fit? It gains what the deviance does, and a few
#' degrees of freedom if coefficients may reach their limits, or grow apart on separated classes.
#' @inheritParams least_of_criterion
#' @param values Doubles, the criterion at each point.
#' @param is_thorough Logical: is it enough that it could, or must there be a sign that it will?
#' @noRd
criterion_may_fall <- function(fit, values, sigma2, is_thorough) {
  needed <- sigma2 * (last(values) - min(values) + least_gain)
  if (is_exhausted(fit) || last(fits_perfectly(fit))) return(FALSE)
  terms <- outline(fit)$terms
  may_shed <- length(c(terms$lower, terms$upper)) > 0 ||
    !is.null(fit$likelihood) && last(fit$discrepancy) < 0.05 * fit$null_deviance
  if (is_thorough && may_shed) needed <- needed - 3 * sigma2 * log(fit$n)
  if (to_double(last(fit$discrepancy)) <= needed) return(FALSE)
  if (is_thorough) return(!isTRUE(fall_to_zero(fit) <= needed))
  is_falling <- length(values) > 1 && last(values) < min(utils::head(values, -1)) - least_gain
  is_falling || fall_held_back(fit) > needed
}
