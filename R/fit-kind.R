# Whether a regression is a path or a grid, and the options that only one of them has.

#' @param alpha Any object.
#' @param count Integer, how many there must be, or NULL for any number.
#' @noRd
check_alpha <- function(alpha, count) {
  if (is.null(alpha)) return(1)
  alpha <- to_double(check_vector(alpha, "alpha", count))
  if (length(alpha) == 0) fail("`alpha` is empty.")
  bad <- which(alpha < 0 | alpha > 1)[1]
  if (!is.na(bad)) {
    fail("`alpha` must be from 0 to 1, but is ", alpha[bad],
         if (length(alpha) > 1) paste(" at position", bad), ".")
  }
  most <- limit_option("max_alphas", 2000)
  if (length(unique(alpha)) > most) {
    fail("`alpha` has ", counted(length(unique(alpha)), "value"), ", above the limit of ", most,
         ", and each would be cross-validated in full. A handful is enough; or raise ",
         "`options(l1path.max_alphas)`.")
  }
  unique(alpha)
}

#' The first argument that makes a fit a grid; NA for a path
#' @param options A list of some of the `model_options`, none of them NULL.
#' @param family A list from `new_family()`.
#' @param alpha Doubles.
#' @param measure Character, the measure of cross-validation, or NULL.
#' @noRd
grid_cause <- function(options, family, alpha, measure) {
  finite_limits <- function(arg) {
    if (is.null(options[[arg]])) return(NULL)
    limit <- by_value(options[[arg]], arg)
    check_type(limit, arg)
    limit <- to_double(limit)
    limit[is.finite(limit)]
  }
  causes <- c(
    family = !family$is_least_squares, groups = "groups" %in% names(options),
    alpha = any(alpha < 1),
    lambda = "lambda" %in% names(options), nlambda = "nlambda" %in% names(options),
    lower = any(finite_limits("lower") != 0), upper = length(finite_limits("upper")) > 0,
    measure = any(measure != "mse")
  )
  names(which(causes))[1]
}

#' @inheritParams grid_cause
#' @param exact Logical.
#' @param cause Character, from `grid_cause()`.
#' @noRd
refuse_path_options <- function(options, exact, cause) {
  differs <- function(name, usual) !is.null(options[[name]]) && !identical(options[[name]], usual)
  is_used <- c(
    exact = exact, equality = differs("equality", NULL), max_l1_norm = differs("max_l1_norm", Inf),
    min_discrepancy = differs("min_discrepancy", 0), max_nodes = differs("max_nodes", Inf),
    stop_when = differs("stop_when", NULL), collect = differs("collect", NULL),
    keep_path = differs("keep_path", TRUE)
  )
  if (!any(is_used)) return(invisible())
  name <- names(which(is_used))[1]
  fail("`", name, "` is only for a path, and with this `", cause, "` the fit is a grid.",
       if (name == "exact") " Write `exact = FALSE` to round any fractions.",
       if (name != "exact" && cause == "groups") " Leave out one of the two.")
}

#' @param model A model.
#' @param call A call, or NULL.
#' @noRd
fit_model <- function(model, call = NULL) do_job(fit_job(model, call))

#' @inheritParams fit_model
#' @noRd
fit_job <- function(model, call = NULL) {
  if (is.null(model$grid)) path_fit_job(model, call) else grid_fit_job(model, call)
}

#' @inheritParams fit_model
#' @noRd
asks_for_one_point <- function(model) isTRUE(model$grid$nlambda < 2)

#' A model that holds some lambdas, and no stops beside: a grid of them, or a path to the lowest
#' @param model A model.
#' @param lambda Numbers.
#' @noRd
model_reaching <- function(model, lambda) {
  is_path <- is.null(model$grid)
  model$stops <- new_stops(model$exact, min_lambda = if (is_path) min(lambda) else 0)
  if (!is_path) model$grid <- new_grid(lambda, tol = model$grid$tol)
  model
}

#' A call of `lasso()` that makes a grid wherever the model is one, whatever made it so
#' @param call A call.
#' @param model A model with one alpha.
#' @noRd
with_kind_stated <- function(call, model) {
  is_implied <- !is.null(model$grid) && !any(c("lambda", "nlambda") %in% names(call))
  if (is_implied && model$alpha == 1) call$nlambda <- model$grid$nlambda
  call
}

#' The share of the first lambda at which a fit ends unless the user says otherwise
#' @param size A list from `data_size()`.
#' @param is_grid Logical.
#' @noRd
default_ratio <- function(size, is_grid) {
  if (size$n <= size$cols) 0.01 else if (is_grid) 1e-4 else 0
}

#' Say once that a grid would have been quicker than a long path. For dense x it would not: there
#' both spend their time on the same matrix products.
#' @param fit A `lasso`.
#' @param model Its model.
#' @param seconds A double, the time that it took.
#' @noRd
suggest_grid <- function(fit, model, seconds) {
  if (seconds < 1 || model$exact || inherits(model$data, "gram_statistics")) return(invisible())
  could_be_grid <- is.null(model$grid) && is.null(model$terms$equality) &&
    is.null(differences_of(model))
  nonzero <- sum(fit$x != 0)
  if (!could_be_grid || model$data$x$kind != "sparse" || nonzero < 1000) return(invisible())
  message("This path has ", counted(nonzero, "non-zero"), ", and took ", round(seconds),
          " s. With `nlambda = 100`, a fit at 100 lambdas would be far quicker.")
}
