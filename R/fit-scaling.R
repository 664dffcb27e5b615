# A regression as a problem of the solver layer. Twice n times the objective of lasso() is the
# solver's, with weights n * w * sd and ridge n * ridge * sd^2. So lambda is the same in both
# layers, the coefficients come out on the original scale, and x itself is never scaled.

#' What a regression is centred and scaled by
#' @param model A model.
#' @param moments A list from `new_moments()`, or NULL if none are needed.
#' @return A list of `n`, `total_weight`, the `centre` of the columns and y (zeros without an
#'   intercept), the `variance` that scales the penalties (1 unless standardizing), the columns'
#'   standard deviations `sd` (NULL if they were not needed), and the logical `left_out`.
#' @noRd
new_scaling <- function(model, moments) {
  size <- data_size(model$data)
  list(
    n = size$n, total_weight = size$total_weight,
    centre = if (model$intercept) moments$mean else to_mode(numeric(size$cols + 1), model$exact),
    variance = if (model$standardize) moments$variance else 1,
    sd = if (!is.null(moments$variance)) sqrt(moments$variance),
    left_out = constants_left_out(model, moments)
  )
}

#' @inheritParams new_scaling
#' @noRd
constants_left_out <- function(model, moments) {
  # Centring leaves zeros of a constant column, but of one that rounding moves it leaves noise.
  if (!model$standardize) return(if (model$intercept) moments$is_noise else FALSE)
  # Without an intercept, an unpenalized constant stands in for one.
  is_intercept <- !model$intercept & model$terms$penalty_weights == 0 &
    moments$mean[seq_along(moments$variance)] != 0
  moments$variance == 0 & !is_intercept
}

#' @param terms Terms, on the user's scale.
#' @param scaling A list from `new_scaling()`.
#' @noRd
solver_terms <- function(terms, scaling) {
  variance <- scaling$variance
  new_terms(
    terms$penalty_weights * (scaling$total_weight * sqrt(variance)),
    terms$excluded | scaling$left_out, terms$nonnegative,
    if (!is.null(terms$ridge)) terms$ridge * (scaling$total_weight * variance), terms$equality,
    terms$lower, terms$upper, groups = terms[["groups"]]
  )
}

#' The penalty weights of a model as a user would give them
#' @param model A model.
#' @noRd
weights_found <- function(model) {
  with_names(replace(to_double(model$terms$penalty_weights), model$terms$excluded, Inf),
             data_size(model$data)$names)
}

#' The fields that a path and a grid share
#' @param model A model.
#' @param scaling A list from `new_scaling()`.
#' @param null_deviance A number.
#' @noRd
regression_fields <- function(model, scaling, null_deviance) {
  c(
    model[c("family", "ties", "alpha", "intercept", "standardize", "exact", "needs_offset",
            "has_default_ratio", "blueprint", "stops", "family_object")],
    list(centre = scaling$centre, n = scaling$n, total_weight = scaling$total_weight,
         column_sd = scaling$sd, null_deviance = null_deviance, formula = model$blueprint$formula,
         given_terms = model$terms,
         penalty_weights = if (!is.null(model$weighting)) weights_found(model),
         data = if (model$keep_data) model$data)
  )
}
