# What both kinds of interval ask of a fit.

#' The model of a fit in doubles, or an error that says why the fit has no intervals
#' @param fit A `lasso`.
#' @param purpose Character, what was asked for.
#' @noRd
interval_model <- function(fit, purpose) {
  check_format(fit)
  obstacle <- interval_obstacle(fit)
  if (!is.null(obstacle)) fail(purpose, " ", obstacle)
  rows <- kept_rows(fit, purpose)
  if (any(to_double(rows$weights) != 1)) {
    fail(purpose, " needs a fit without `weights`: its guarantee is for rows that are alike.")
  }
  rows <- new_rows(design_in_mode(rows$x, "x", FALSE), to_double(rows$y))
  new_model(rows, interval_terms(fit), fit$intercept, fit$standardize)
}

#' The end of a sentence that says why a fit has no intervals, or NULL
#' @inheritParams interval_model
#' @noRd
interval_obstacle <- function(fit) {
  terms <- fit$given_terms
  if (fit$family != "gaussian") {
    paste0("is only for the Gaussian family, and this fit is ", fit$family, ".")
  } else if (any(has_company(terms[["groups"]]))) {
    "is not built for `groups` of several columns: fit again without them."
  } else if (!is.null(differences_of(terms))) {
    "is not built for a penalty on differences (`D`)."
  } else if (fit$alpha < 1) {
    "is only for `alpha = 1`. For a quadratic penalty as well, use `ridge`."
  } else if (!is.null(fit$penalty_weights)) {
    "needs `penalty_weights` that were fixed before seeing the data, and these came from it."
  } else if (is.null(terms)) {
    "needs more than the version that saved this fit kept: fit again."
  } else if (any(terms$nonnegative) || length(c(terms$lower, terms$upper)) > 0) {
    "is not built for `lower`, `upper` or `nonnegative`: fit again without limits."
  } else if (!is.null(terms$equality)) {
    "is not built for `equality`: fit again without it."
  }
}

#' The terms of a fit on the user's scale, in doubles
#' @inheritParams interval_model
#' @noRd
interval_terms <- function(fit) {
  terms <- fit$given_terms
  new_terms(to_double(terms$penalty_weights), terms$excluded,
            ridge = if (!is.null(terms$ridge)) to_double(terms$ridge))
}

#' One lambda, as a double
#' @inheritParams interval_model
#' @param lambda Any object; NULL will do for a fit that has only one.
#' @param sigma2 Any object, for a lambda that a criterion chooses.
#' @noRd
interval_lambda <- function(fit, lambda, purpose, sigma2 = NULL) {
  if (is.character(lambda)) lambda <- best_lambda(fit, lambda, sigma2)
  if (is.null(lambda) && length(fit$lambda) == 1) lambda <- fit$lambda
  if (is.null(lambda)) fail(purpose, " needs `lambda`: give one value.")
  lambda <- check_vector(lambda, "lambda", allow_inf = TRUE)
  if (length(lambda) != 1) {
    fail(purpose, " needs one value of `lambda`, but has ", length(lambda), ".")
  }
  check_nonnegative(lambda, "lambda")
  to_double(lambda)
}

too_nearly_dependent <- paste(
  "the columns are too nearly dependent for doubles at this `lambda`. Use a larger one or a",
  "`ridge`, or centre or drop columns."
)
