#' An engine for parsnip
#'
#' Once l1path and parsnip are both loaded, `set_engine("l1path")` works for `linear_reg()`,
#' `logistic_reg()`, `multinom_reg()`, `poisson_reg()` and `proportional_hazards()`. `penalty` is
#' the lambda of [lasso()], and `mixture` its alpha, by default 1. Other options of [lasso()] go to
#' `set_engine()`. Case weights and sparse matrices are passed on.
#'
#' A family object from [lasso-glm] takes the place of the model's own, as in
#' `set_engine(linear_reg(), "l1path", family = Gamma("log"))`, or `binomial("probit")` for
#' `logistic_reg()`. Predictions are then on the scale of y, not of the link.
#'
#' One fit serves every penalty: `predict()`, `augment()` and `tidy()` take a `penalty`,
#' `multi_predict()` takes several, and the tune package fits once for each `mixture` and resample.
#' Each penalty is solved for, not interpolated. The type `"raw"` is the linear predictor, and
#' `tidy()` takes the options in [lasso-tidiers]. Leave `penalty` out of the model to fit the whole
#' path or default grid, as `autoplot()`, `exact` and `equality` need.
#'
#' @section Survival:
#' `proportional_hazards()` hands its formula to [lasso()], so it may hold `strata()`, `offset()`
#' and `Surv(start, stop, status)`; a sparse matrix is not taken. Call `library(survival)` first.
#' The censored package is not needed, but the types of prediction are those of its engines:
#'
#' | `type` | Gives |
#' |---|---|
#' | `"time"` | the mean survival time, counted up to the last time of the fitted rows |
#' | `"survival"` | the chance to survive past each `eval_time`, as in [lasso-survival] |
#' | `"linear_pred"` | *minus* the linear predictor, unless `increasing = FALSE` |
#'
#' @section Limits:
#' * As for glmnet, tune needs `penalty = tune()` whenever it tunes the model. To hold the penalty
#'   fixed, give it one value in the grid.
#' * For the other models parsnip drops an `offset()` from a formula, so use [lasso()] itself. For
#'   no intercept, write `intercept = FALSE` in `set_engine()`.
#' * The penalty chooses the point, so `max_nonzero` and `dfmax` are refused.
#' * With `keep_data = FALSE` a fit serves only its own penalty, so it cannot be tuned.
#' * parsnip has no engine of its own for `poisson_reg()`, and asks for the poissonreg package until
#'   one is set. This engine does not need it: load l1path, and then call `set_engine("l1path")`.
#'
#' @concept glmnet
#' @concept tidymodels
#' @seealso [caret_lasso()].
#' @examplesIf requireNamespace("parsnip", quietly = TRUE)
#' model <- parsnip::set_engine(parsnip::linear_reg(penalty = 1, mixture = 0.5), "l1path")
#' fit <- parsnip::fit(model, mpg ~ ., data = mtcars)
#' predict(fit, mtcars[1:3, ])
#' parsnip::multi_predict(fit, mtcars[1, ], penalty = c(0.1, 1))$.pred
#' @name lasso-parsnip
NULL

register_engines <- function(...) {
  families <- c(linear_reg = "gaussian", logistic_reg = "binomial", multinom_reg = "multinomial",
                poisson_reg = "poisson", proportional_hazards = "cox")
  for (model in names(families)) {
    is_known <- "l1path" %in% parsnip::get_from_env(model)$engine
    if (!is_known) register_engine(model, families[[model]])
  }
}

#' @param model,family Character: parsnip's name of a model, and ours.
#' @noRd
register_engine <- function(model, family) {
  has_classes <- !is.null(family_of(list(family = family))$classify)
  has_times <- !is.null(family_of(list(family = family))$baselines)
  mode <- if (has_classes) "classification" else if (has_times) "censored regression" else
    "regression"
  parsnip::set_model_engine(model, mode, "l1path")
  parsnip::set_dependency(model, "l1path", "l1path", mode)
  parsnip::set_model_arg(model, "l1path", "penalty", "lambda", list(pkg = "dials", fun = "penalty"),
                         has_submodel = TRUE)
  parsnip::set_model_arg(model, "l1path", "mixture", "alpha", list(pkg = "dials", fun = "mixture"),
                         has_submodel = FALSE)
  parsnip::set_fit(model, mode, "l1path", list(
    interface = if (has_times) "formula" else "matrix",
    protect = c(if (has_times) c("formula", "data") else c("x", "y"), "weights"),
    func = c(pkg = "l1path", fun = "lasso"), defaults = list(family = family)
  ))
  parsnip::set_encoding(model, mode, "l1path", list(
    predictor_indicators = if (has_times) "none" else "traditional", compute_intercept = !has_times,
    remove_intercept = !has_times, allow_sparse_x = !has_times
  ))
  types <- switch(mode, regression = "numeric", classification = c("class", "prob"),
                  c("time", "survival", "linear_pred"))
  for (type in types) {
    parsnip::set_pred(model, mode, "l1path", type,
                      if (has_times) survival_module(type) else prediction_module(type))
  }
  parsnip::set_pred(model, mode, "l1path", "raw", list(
    pre = function(new_data, object) list(rows = new_data, lambda = chosen_penalty(object)),
    post = NULL, func = c(pkg = "stats", fun = "predict"),
    args = list(object = quote(object$fit), newdata = quote(new_data$rows),
                lambda = quote(new_data$lambda))
  ))
}

#' parsnip can call only exported functions, so the work is done in the step after that call
#' @inheritParams predictions_by_lambda
#' @noRd
prediction_module <- function(type) {
  force(type)
  predict_rows <- function(x, object) {
    predictions_by_lambda(object$fit, x, chosen_penalty(object), type, object$lvl)[[1]]
  }
  list(pre = NULL, func = c(fun = "identity"), args = list(x = quote(new_data)),
       post = predict_rows)
}

#' As `prediction_module()`. parsnip keeps its further arguments from the step after the call.
#' @inheritParams survival_by_lambda
#' @noRd
survival_module <- function(type) {
  predict_rows <- function(x, object) {
    values <- survival_by_lambda(object$fit, x$rows, chosen_penalty(object), type, x$eval_time,
                                 if (is.null(x$increasing)) TRUE else x$increasing)[[1]]
    if (type != "survival") return(values)
    if (x$interval != "none") fail("`interval` must be \"none\": there are no standard errors.")
    tibble::tibble(.pred = lapply(seq_len(ncol(values)), function(row) {
      tibble::new_tibble(list(.eval_time = x$eval_time, .pred_survival = values[, row]))
    }))
  }
  given <- if (type != "survival") quote(list(rows = new_data, ...)) else
    quote(list(rows = new_data, eval_time = eval_time, interval = interval))
  list(pre = NULL, func = c(fun = "identity"), args = list(x = given), post = predict_rows)
}

#' The penalty that a method was given, or else that of the model
#'
#' A saved parsnip fit calls this function by name, so its name and arguments must stay.
#' @param object A `model_fit`.
#' @param several Logical: may there be more than one?
#' @noRd
chosen_penalty <- function(object, several = FALSE) {
  refuse_ignored(object)
  penalty <- object[["penalty"]]
  if (is.null(penalty)) penalty <- object$fit$lambda
  penalty <- to_double(check_vector(penalty, "penalty", allow_inf = TRUE))
  check_nonnegative(penalty, "penalty")
  if (length(penalty) != 1 && !several) {
    fail("`penalty` must be one value, here or in the model. `multi_predict()` takes several.")
  }
  fitted <- object$fit$lambda
  if (is.null(object$fit$data) && length(fitted) == 1 && any(penalty < fitted)) {
    fail("With `keep_data = FALSE` the fit has only the penalty ", show_numbers(fitted), ". For ",
         "others, and for tuning, leave `keep_data` out of `set_engine()`.")
  }
  penalty
}

#' Fail on what the model asks for but its predictions would ignore
#' @inheritParams chosen_penalty
#' @noRd
refuse_ignored <- function(object) {
  terms <- object$preproc$terms
  if (!is.null(attr(terms, "offset"))) {
    fail("parsnip dropped the `offset()` in the formula before it fitted. Use `lasso()` itself.")
  }
  if (isTRUE(attr(terms, "intercept") == 0) && object$fit$intercept) {
    fail("parsnip does not pass on that the formula has no intercept. Write `intercept = FALSE` ",
         "in `set_engine()`.")
  }
  size <- intersect(c("max_nonzero", "dfmax"), names(object$spec$eng_args))
  if (length(size) > 0) {
    fail(quoted(size), " does not hold at a given `penalty`. Leave it out of `set_engine()`.")
  }
}

# parsnip gives its fit the class of ours, after an underscore.

#' @rawNamespace S3method(predict, "_lasso", predict_parsnip_fit)
#' @rawNamespace S3method(predict, "_lasso_grid", predict_parsnip_fit)
#' @noRd
predict_parsnip_fit <- function(object, new_data, type = NULL, opts = list(), penalty = NULL, ...) {
  if (!is.null(penalty)) object$penalty <- penalty
  parsnip::predict.model_fit(object, new_data, type, opts, ...)
}

#' @rawNamespace S3method(parsnip::multi_predict, "_lasso", multi_predict_parsnip_fit)
#' @rawNamespace S3method(parsnip::multi_predict, "_lasso_grid", multi_predict_parsnip_fit)
#' @noRd
multi_predict_parsnip_fit <- function(object, new_data, type = NULL, penalty = NULL, ...) {
  types <- union(setdiff(names(object$spec$method$pred), "raw"), "raw")
  type <- check_choice(if (is.null(type)) types[1] else type, "type", types)
  check_dots(..., .allowed = switch(type, survival = "eval_time", linear_pred = "increasing"))
  object$penalty <- penalty
  penalty <- sort(chosen_penalty(object, several = TRUE))
  rows <- parsnip::prepare_data(object, new_data)
  values <- if (object$spec$mode == "censored regression" && type != "raw") {
    survival_by_lambda(object$fit, rows, penalty, type, ...)
  } else {
    predictions_by_lambda(object$fit, rows, penalty, type, object$lvl)
  }
  times <- list(...)[["eval_time"]]
  is_by_class <- is.data.frame(values[[1]])
  columns <- switch(if (is_by_class) "prob" else type,
    numeric = , raw = list(.pred = unlist(values)),
    class = list(.pred_class = factor(unlist(values), object$lvl,
                                      ordered = isTRUE(object$ordered))),
    prob = with_names(as.list(do.call(rbind, values)), paste0(".pred_", names(values[[1]]))),
    c(if (type == "survival") list(.eval_time = rep(times, nrow(rows) * length(penalty))),
      with_names(list(unlist(values)), paste0(".pred_", type)))
  )
  each <- max(length(times), 1)
  one_row <- function(row) {
    at <- as.vector(outer(seq_len(each), each * (row - 1 + nrow(rows) * (seq_along(penalty) - 1)),
                          `+`))
    tibble::new_tibble(c(list(penalty = rep(penalty, each = each)), lapply(columns, `[`, at)),
                       nrow = length(at))
  }
  tibble::tibble(.pred = lapply(seq_len(nrow(rows)), one_row))
}

#' @rawNamespace S3method(generics::augment, "_lasso", augment_parsnip_fit)
#' @rawNamespace S3method(generics::augment, "_lasso_grid", augment_parsnip_fit)
#' @noRd
augment_parsnip_fit <- function(x, new_data, penalty = NULL, ...) {
  x$penalty <- penalty
  class(x) <- setdiff(class(x), c("_lasso", "_lasso_grid"))
  generics::augment(x, new_data, ...)
}

#' The columns that parsnip gives for glmnet
#' @rawNamespace S3method(generics::tidy, "_lasso", tidy_parsnip_fit)
#' @rawNamespace S3method(generics::tidy, "_lasso_grid", tidy_parsnip_fit)
#' @noRd
tidy_parsnip_fit <- function(x, penalty = NULL, return_zeros = TRUE, ...) {
  x$penalty <- penalty
  table <- tidy.lasso(x$fit, chosen_penalty(x, several = TRUE), return_zeros, ...)
  names(table)[names(table) == "lambda"] <- "penalty"
  tibble::as_tibble(table[setdiff(names(table), c("step", "dev.ratio"))])
}
