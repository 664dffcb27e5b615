# A model is the checked input of a regression.

#' @param data Rows or Gram statistics.
#' @param terms Terms, on the user's scale.
#' @param stops,run Lists from `new_stops()`, or NULL for none, and from `new_run()`.
#' @param intercept,standardize,keep_data Logical, as for [lasso()].
#' @param blueprint A blueprint, or NULL without a formula.
#' @param needs_offset Logical, as in `new_input()`.
#' @param has_default_ratio Logical: was `min_lambda_ratio` left to us?
#' @param grid A list from `new_grid()`, or NULL for a path.
#' @param alpha Doubles: one, or those that cross-validation compares.
#' @param family,ties Character: the name of the family, and its rule for ties or NULL.
#' @param family_object A `family` from `check_family_object()`, or NULL if the name says it all.
#' @param weighting A list from `new_weighting()` if the weights depend on the rows, or NULL.
#' @param start Solutions that hold one point, from which a grid goes on; or NULL.
#' @noRd
new_model <- function(data, terms, intercept, standardize, stops = NULL, run = new_run(),
                      keep_data = FALSE, blueprint = NULL, needs_offset = FALSE,
                      has_default_ratio = FALSE, grid = NULL, alpha = 1, family = "gaussian",
                      ties = NULL, weighting = NULL, start = NULL, family_object = NULL) {
  if (is.null(stops)) stops <- new_stops(is_exact(terms$penalty_weights))
  list(data = data, terms = terms, stops = stops, run = run, intercept = intercept,
       standardize = standardize, keep_data = keep_data, blueprint = blueprint,
       needs_offset = needs_offset, has_default_ratio = has_default_ratio, grid = grid,
       alpha = alpha, family = family, ties = ties, weighting = weighting, start = start,
       family_object = family_object, exact = is_exact(terms$penalty_weights))
}

#' The model of a fit that has kept its data, but for a grid's lambdas
#' @param fit A `lasso`.
#' @inheritParams new_model
#' @noRd
model_of <- function(fit, run = new_run()) {
  if (is.null(fit$given_terms)) fail("This needs more than the release that saved the fit kept.")
  new_model(
    fit$data, fit$given_terms, fit$intercept, fit$standardize, stops = fit$stops, run = run,
    keep_data = TRUE, blueprint = fit$blueprint, needs_offset = fit$needs_offset,
    has_default_ratio = fit$has_default_ratio, alpha = fit$alpha, family = fit$family,
    family_object = fit$family_object, ties = fit$ties,
    grid = if (!is.null(fit[["tol"]])) new_grid(tol = fit$tol),
    weighting = if (!is.null(fit$penalty_weights)) list(is_fixed = FALSE)
  )
}

#' @param data Rows, Gram statistics or surveyed chunks.
#' @noRd
data_size <- function(data) {
  if (inherits(data, "gram_statistics")) {
    return(list(n = data$n, total_weight = data$total_weight, cols = ncol(data),
                names = data$names))
  }
  if (is_chunked(data)) return(c(data$sums[c("n", "total_weight")], data$layout))
  c(row_totals(data), list(cols = data$x$dim[2], names = data$x$names))
}
