# Fits that an earlier release saved. `$` reads them as if they had today's fields, so that neither
# the methods nor a user's code need know their age. It also warns of glmnet's fields.

#' @param x An `l1path`, a `lasso` or a `cv_lasso`.
#' @param name Character.
#' @noRd
saved_field <- function(x, name) {
  version <- .subset2(x, "format_version")
  # Format 4 only adds fields, which are NULL for all that format 3 could fit.
  if (isTRUE(version < 3) && !name %in% setdiff(names(x), reshaped_fields)) {
    fields <- if (version < 2) from_format_1(unclass(x), class(x)) else unclass(x)
    x <- from_format_2(fields, class(x), name)
  }
  value <- .subset2(x, name, exact = FALSE)
  if (is.null(value) && !is.null(peer_fields[[name]])) warn_of_peer_field(x, name)
  value
}

reshaped_fields <- c("blueprint", "penalty", "solutions")

#' @export
`$.l1path` <- saved_field

#' @export
`$.lasso` <- saved_field

#' @export
`$.cv_lasso` <- saved_field

#' @param fields A list: an object in format 2, less its class.
#' @param class Character.
#' @param name Character, the field that is wanted: what takes a pass over the data waits for that.
#' @return The list with the fields of format 3. Those that it leaves out may be NULL.
#' @noRd
from_format_2 <- function(fields, class, name) {
  if ("cv_lasso" %in% class) return(c(fields, list(relax = 0, repeats = 1)))
  if (!is.null(fields[["given_terms"]])) fields$stops <- new_stops(fields$exact)
  if (!"lasso_grid" %in% class) return(fields)
  lambda <- fields$lambda
  is_ours <- fields$has_default_ratio && !any(c("lambda", "min_lambda") %in% names(fields$call))
  if (is_ours && length(lambda) > 1) {
    fields$spacing <- list(step = lambda[2] / lambda[1], count = 50, lowest = 1e-100 * lambda[1])
  }
  fields$solutions$standardized_gradient <- NA_real_
  if (name == "penalty" && !is.null(fields[["data"]])) {
    fields$penalty$size <- fields$total_weight *
      column_sizes(fields, model_moments(fields), fields$penalty$terms)
  }
  fields
}

#' @param fields A list: an object in format 1, less its class.
#' @param class Character.
#' @return The list with the fields of format 2. Those that it leaves out may be NULL.
#' @noRd
from_format_1 <- function(fields, class) {
  if ("cv_lasso" %in% class) {
    fields$formula <- fields$fit[["formula"]]
    fields[c("lambda.min", "lambda.1se")] <- fields[c("lambda_min", "lambda_1se")]
    fields[c("alpha", "measure")] <- list(1, "mse")
    return(fields)
  }
  fields$added_ridge <- 0
  if ("lasso" %in% class) {
    fields[c("family", "alpha", "needs_offset")] <- list("gaussian", 1, FALSE)
    fields$has_default_ratio <- !"min_lambda_ratio" %in% names(fields$call)
  }
  if (!is.null(fields$blueprint)) fields$blueprint <- blueprint_from_format_1(fields$blueprint)
  fields
}

#' Format 1 left the layout to `model.matrix()`, and kept no levels for a logical
#' @param old A list.
#' @noRd
blueprint_from_format_1 <- function(old) {
  if (!is.null(old$layout)) return(old)
  levels <- as.list(old$levels)
  levels[setdiff(names(old$contrasts), names(levels))] <- list(c("FALSE", "TRUE"))
  layout <- new_layout(old$terms)
  layout$calls[] <- as.list(attr(old$terms, "predvars"))[-1]
  layout$terms <- Filter(function(term) term$label %in% old$groups, layout$terms)
  layout$calls <- layout$calls[c(predictor_names(layout), layout$offsets)]
  if (!layout$intercept) layout$terms <- without_intercept(layout$terms, levels)
  new_blueprint(stats::formula(old$terms), layout, levels, old$contrasts, old$groups, old$variables,
                NULL, old$na_action)
}
