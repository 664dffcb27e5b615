# Family objects, and responses that suit them.

# Aranda-Ordaz's link for a chance, which the core lacks, in a family that a user wrote.
aranda_family <- function(shape) {
  structure(class = "family", list(
    family = "Aranda-Ordaz", link = "asymmetric", variance = function(mu) mu * (1 - mu),
    linkfun = function(mu) log(((1 - mu)^-shape - 1) / shape),
    linkinv = function(eta) 1 - (1 + shape * exp(eta))^(-1 / shape),
    mu.eta = function(eta) exp(eta) * (1 + shape * exp(eta))^(-1 / shape - 1),
    dev.resids = binomial()$dev.resids, aic = binomial()$aic, initialize = binomial()$initialize,
    validmu = function(mu) all(mu > 0 & mu < 1)
  ))
}

# Each is a family and a function from a mild signal to y.
family_cases <- function() {
  testthat::skip_if_not_installed("MASS")
  testthat::skip_if_not_installed("statmod")
  cost <- function(eta) rgamma(length(eta), 20, 20 / (10 + 2 * tanh(eta)))
  count <- function(eta) rnbinom(length(eta), 10, mu = 20 + 4 * tanh(eta))
  event <- function(eta) rbinom(length(eta), 1, 0.4 + 0.1 * tanh(eta))
  claim <- function(eta) cost(eta) * rbinom(length(eta), 1, 0.8)
  each <- function(families, draw) lapply(families, function(one) list(family = one, draw = draw))
  linked <- function(make, links) lapply(links, function(link) make(make.link(link)))
  c(
    each(c(linked(Gamma, c("log", "inverse", "identity")), linked(gaussian, c("log", "inverse")),
           linked(inverse.gaussian, c("1/mu^2", "inverse", "identity", "log")),
           list(quasi(), quasi(power(1 / 3), "mu^2"))), cost),
    each(c(linked(poisson, c("sqrt", "identity")),
           list(quasipoisson(), MASS::negative.binomial(2), MASS::negative.binomial(500),
                MASS::negative.binomial(2, "sqrt"))), count),
    each(c(linked(binomial, c("probit", "cloglog", "cauchit", "log")),
           list(quasibinomial(), aranda_family(2))), event),
    each(list(statmod::tweedie(1.5, 0), statmod::tweedie(1.2)), claim)
  )
}

# glm() stops when the deviance settles, which leaves half the digits; so it is started again.
converged_glm <- function(formula, family, data, start = NULL) {
  environment(formula) <- environment()
  for (round in 1:8) {
    fit <- glm(formula, family, data, start = start, control = list(epsilon = 1e-13, maxit = 100))
    start <- coef(fit)
  }
  fit
}
