# Family objects on real data, against glmnet's default call with the same object.

with_family <- function(problem, family, y = problem$y) {
  real_problem(problem$x, if (is.factor(y)) as.integer(y) - 1 else y, family)
}

# 67,856 car insurance policies, 27 columns
policies <- function(response, family, which = function(y) TRUE) {
  cars <- cran_data("insuranceData", "dataCar")$dataCar
  cars <- cars[which(cars[[response]]), ]
  x <- model.matrix(~ veh_value + log(exposure) + veh_body + veh_age + gender + area +
                      factor(agecat), cars)
  real_problem(x[, -1], cars[[response]], family)
}

house_prices <- function(family) {
  sales <- real_problems$ames()
  with_family(sales, family, exp(sales$y))
}

compiled_cases <- list(
  gamma_ames = function() house_prices(Gamma("log")),
  gamma_claims = function() policies("claimcst0", Gamma("log"), function(y) y > 0),
  probit_spam = function() with_family(real_problems$spam(), binomial("probit")),
  probit_loans = function() with_family(more_real_problems$loans(), binomial("probit")),
  probit_prostate = function() with_family(real_problems$prostate(), binomial("probit")),
  negative_bikes = function() with_family(real_problems$bikes(), MASS::negative.binomial(4)),
  negative_claims = function() policies("numclaims", MASS::negative.binomial(2)),
  tweedie_claims = function() policies("claimcst0", statmod::tweedie(1.5, 0))
)

called_cases <- list(
  inverse_claims = function() policies("claimcst0", Gamma(), function(y) y > 0),
  identity_ames = function() house_prices(Gamma("identity")),
  cauchit_spam = function() with_family(real_problems$spam(), binomial("cauchit")),
  root_wheat = function() {
    lines <- real_problems$wheat()
    with_family(lines, gaussian("sqrt"), lines$y + 5)
  },
  log_bikes = function() with_family(real_problems$bikes(), gaussian("log"))
)

compare_objects <- function(make) {
  problem <- make()
  lambda <- suppressWarnings(run_glmnet(problem))$lambda
  time <- side_by_side(ours = fit <- run_ours(problem, lambda = lambda),
                       peer = peer <- suppressWarnings(run_glmnet(problem)), rounds = 3)
  list(lambdas = length(lambda), ms = 1000 * time$ours, glmnet_ms = 1000 * time$peer,
       times_faster = time$peer / time$ours,
       error = last_error(problem, fit), glmnet_error = last_error(problem, peer))
}

report_with_mean("Family objects with a compiled loss", picked(compiled_cases),
                 function(name) compare_objects(compiled_cases[[name]]))
report_with_mean("Family objects that call back into R", picked(called_cases),
                 function(name) compare_objects(called_cases[[name]]))
