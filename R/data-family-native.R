# The `family` objects whose loss the core has. They are told by what their functions compute, and
# fitted by the exact formula: R's own functions keep a mean 2e-16 from the ends of its range.

#' A link, by its exact formulas
#' @param mean,slope Functions of the linear predictor: the mean, and its derivative.
#' @param probes Doubles, the predictors at which a family is compared with it.
#' @noRd
new_link <- function(mean, slope, probes) list(mean = mean, slope = slope, probes = probes)

#' A link to a chance, from logarithms that keep their digits in both tails
#' @param event,other,density Functions of the linear predictor: the logarithms of the chance of
#'   each outcome, and of the derivative of the first.
#' @noRd
chance_link <- function(event, other, density) {
  part <- function(share, log_ratio) replace(share * exp(log_ratio), share == 0, 0)
  c(new_link(function(eta) exp(event(eta)), function(eta) exp(density(eta)), seq(-40, 40, 0.37)),
    list(log_odds = function(eta) event(eta) - other(eta), score = function(y, eta) {
      part(y, density(eta) - event(eta)) - part(1 - y, density(eta) - other(eta))
    }))
}

#' @param cdf,density Functions of stats, for a symmetric distribution.
#' @noRd
symmetric_link <- function(cdf, density) {
  chance_link(function(eta) cdf(eta, log.p = TRUE), function(eta) cdf(-eta, log.p = TRUE),
              function(eta) density(eta, log = TRUE))
}

#' The exact formulas of a loss of the core
#' @param native A list of its `name`, and any `parameter`.
#' @return A list from `new_link()`, with the `score`: minus the derivative of a row's loss, as a
#'   function of y and the linear predictor.
#' @noRd
native_formulas <- function(native) {
  k <- native$parameter
  with_log <- function(score) {
    c(new_link(exp, exp, c(seq(-40, 40, 0.37), 5 * 9:60)), list(score = score))
  }
  switch(native$name,
    gaussian = c(new_link(identity, function(eta) 1 + 0 * eta, c(-1, 1) %x% 3^(-20:60)),
                 list(score = `-`)),
    binomial = symmetric_link(stats::plogis, stats::dlogis),
    probit = symmetric_link(stats::pnorm, stats::dnorm),
    cloglog = chance_link(function(eta) ifelse(eta < -40, eta, stats::pexp(exp(eta), log.p = TRUE)),
                          function(eta) -exp(eta), function(eta) eta - exp(eta)),
    poisson = with_log(function(y, eta) y - exp(eta)),
    tweedie = with_log(function(y, eta) exp(log(y) + (1 - k) * eta) - exp((2 - k) * eta)),
    negative_binomial = with_log(function(y, eta) (y - exp(eta)) / (1 + exp(eta) / k))
  )
}

#' Which of the usual variance functions a family has
#' @param object A `family`.
#' @return A list of the `kind`, "binomial", "power" or "negative_binomial", and its `parameter`;
#'   or NULL.
#' @noRd
variance_form <- function(object) {
  if (length(quietly(object$variance(2))) != 1) return(NULL)
  agrees <- function(mu, expected) is_near(quietly(object$variance(mu)), expected, 1e-11)
  chances <- stats::plogis(seq(-35, 10, 0.37))
  if (agrees(chances, chances * (1 - chances))) return(list(kind = "binomial"))
  mu <- exp(seq(-36, 40, 0.37))
  power <- signif(log2(quietly(object$variance(2))), 14)
  if (agrees(mu, mu^power)) return(list(kind = "power", parameter = power))
  theta <- 2^400 / quietly(object$variance(2^200))
  if (isTRUE(theta > 0 && theta < Inf) && agrees(mu, mu + mu^2 / theta)) {
    list(kind = "negative_binomial", parameter = theta)
  }
}

#' @param object A `family`.
#' @param form A list from `variance_form()`, or NULL.
#' @return A list of the `name` of the core's loss and any `parameter`, or NULL if it has none.
#' @noRd
native_loss <- function(object, form) {
  if (is.null(form)) return(NULL)
  k <- form$parameter
  names <- switch(form$kind, binomial = c("binomial", "probit", "cloglog"),
                  power = c("gaussian", "poisson", "tweedie")[c(k == 0, k == 1, k > 1)], form$kind)
  Find(function(native) isTRUE(quietly(computes(object, native, form$kind == "binomial"))),
       lapply(names, function(name) list(name = name, parameter = k)))
}

#' Does a family have the link, the domain and the deviance of a loss of the core?
#' @inheritParams native_loss
#' @inheritParams native_formulas
#' @param is_chance Logical: is its mean one?
#' @noRd
computes <- function(object, native, is_chance) {
  link <- native_formulas(native)
  eta <- link$probes
  mu <- object$linkinv(eta)
  guard <- if (is_chance) 1e-13 else 3e-16
  has_link <- is_near(mu, link$mean(eta), 1e-12, guard) &&
    is_near(object$mu.eta(eta), link$slope(eta), 1e-12, guard) && is_in_domain(object, eta, mu)
  if (!has_link) return(FALSE)
  # Past these, R's formulas for the deviance lose their digits.
  is_fair <- abs(mu) > 1e-12 & abs(mu) < if (is_chance) 1 - 1e-7 else 1e18
  has_deviance <- function(y) {
    ones <- rep(1, sum(is_fair))
    ours <- core_deviance(new_loss(native$name, list(y = y), parameter = native$parameter),
                          eta[is_fair])
    is_near(object$dev.resids(y * ones, mu[is_fair], ones), ours, 1e-7, 1e-7)
  }
  takes_zero <- native$name != "tweedie" || native$parameter < 2
  # Between 0 and 1, MASS adds a constant to the negative binomial's.
  takes_share <- native$name != "negative_binomial"
  y <- c(if (takes_zero) 0, if (takes_share) 0.3, 1, if (!is_chance) c(7, 5000))
  all(vapply(y, has_deviance, NA))
}

#' @param values,expected Any objects.
#' @param share,margin Doubles, the relative and the absolute tolerance.
#' @noRd
is_near <- function(values, expected, share, margin = 0) {
  is.numeric(values) && length(values) == length(expected) && length(values) > 0 &&
    isTRUE(all(abs(values - expected) <= share * abs(expected) + margin))
}

#' The value of a probe, which a family need not be able to take; NA if it fails
#' @param code An expression.
#' @noRd
quietly <- function(code) tryCatch(suppressWarnings(code), error = function(e) NA)
