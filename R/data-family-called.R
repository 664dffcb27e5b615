# The loss of any other `family` object, which the core has R compute: see src/called_loss.h.

#' Call one function of a family, so that a fault names it. NaN and Inf pass, as a trial step may
#' overflow.
#' @param object A `family`.
#' @param name Character.
#' @param first Doubles, one a row.
#' @param ... Further arguments.
#' @noRd
ask_family <- function(object, name, first, ...) {
  value <- blame(suppressWarnings(object[[name]](first, ...)), paste0("`family$", name, "`"))
  if (anyNA(value) && any(is.na(value) & !is.nan(value) & !is.na(first))) {
    fail("`family$", name, "` gave NA for ", format(first[is.na(value) & !is.na(first)][1]), ".")
  }
  if (!is.numeric(value)) {
    fail("`family$", name, "` must give numbers, but its result is ", describe_type(value), ".")
  }
  if (length(value) == length(first)) return(as.vector(value))
  if (length(value) == 1 && name %in% c("variance", "mu.eta")) return(rep(value, length(first)))
  fail("`family$", name, "` gave ", counted(length(value), "value"), " for ", length(first),
       ". It must treat each row alike: put what differs between rows in `offset` or `weights`.")
}

#' Are all of some linear predictors, and their means, valid?
#' @inheritParams ask_family
#' @param eta,mu Doubles. The means are not looked at unless the predictors are valid.
#' @noRd
is_in_domain <- function(object, eta, mu) {
  passes <- function(name, values) {
    is.null(object[[name]]) ||
      isTRUE(all(blame(suppressWarnings(object[[name]](values)), paste0("`family$", name, "`"))))
  }
  !anyNA(eta) && passes("valideta", eta) && !anyNA(mu) && passes("validmu", mu)
}

#' A family's own formulas, in the shape of `native_formulas()`
#' @inheritParams ask_family
#' @noRd
called_formulas <- function(object) {
  mean <- function(eta) ask_family(object, "linkinv", eta)
  slope <- function(eta) ask_family(object, "mu.eta", eta)
  list(mean = mean, slope = slope,
       log_odds = function(eta) stats::qlogis(pmin(pmax(mean(eta), 0), 1)),
       score = function(y, eta, mu = mean(eta)) {
         (y - mu) * slope(eta) / ask_family(object, "variance", mu)
       })
}

#' Where a fit sets out
#' @inheritParams ask_family
#' @param rows Rows.
#' @return A list of the `mean` of y, its `link`, and the `unit` of the linear predictor: the change
#'   that moves the mean about as far as y lies from it.
#' @noRd
family_start <- function(object, rows) {
  share <- row_weights(rows) / sum(row_weights(rows))
  mean <- sum(share * rows$y)
  link <- ask_family(object, "linkfun", mean)
  spread <- max(sum(share * abs(rows$y - mean)), 1e-3 * abs(mean))
  unit <- if (is.finite(link)) spread / abs(ask_family(object, "mu.eta", link))
  list(mean = mean, link = link, unit = if (isTRUE(unit > 0 && unit < Inf)) unit else 1)
}

#' What the core calls, with the linear predictors of the rows that have weight
#' @inheritParams family_start
#' @noRd
family_calls <- function(object, rows) {
  weights <- row_weights(rows)
  y <- rows$y[weights > 0]
  weights <- weights[weights > 0]
  start <- family_start(object, rows)
  formulas <- called_formulas(object)
  is_constant <- all(y == y[1])
  evaluate <- function(eta) {
    delayedAssign("mu", formulas$mean(eta))
    if (!is_in_domain(object, eta, mu)) return(NULL)
    loss <- sum(ask_family(object, "dev.resids", y, mu, weights)) / 2
    is_rounding <- is_constant && all(abs(mu - y) <= 1e-14 * abs(y))
    if (is_rounding) return(list(loss = 0, residual = 0 * y))
    residual <- weights * formulas$score(y, eta, mu)
    if (is.finite(loss + sum(residual))) list(loss = max(loss, 0), residual = residual)
  }
  # The score is (y - mu) s for s = mu' / V, so the curvature is mu' s - (y - mu) s'. The difference
  # that gives s' is taken away from 0, where most links have their end.
  curvature <- function(eta, least_share) {
    mu <- formulas$mean(eta)
    slope <- formulas$slope(eta)
    s <- slope / ask_family(object, "variance", mu)
    step <- 1e-7 * eta + 1e-9 * start$unit * (1 - 2 * (eta < 0))
    beside <- eta + step
    change <- formulas$slope(beside) / ask_family(object, "variance", formulas$mean(beside)) - s
    expected <- slope * s
    observed <- expected - (y - mu) * change / step
    weights * pmax(observed, least_share * expected, 1e-300, na.rm = TRUE)
  }
  list(evaluate = evaluate, curvature = curvature, link_of_mean = start$link, unit = start$unit)
}
