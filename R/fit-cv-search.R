# The search for the least error, over lambda, alpha and the share of the refit.

#' @param model A model.
#' @param labels The fold of each row, or NULL beside `blocks`.
#' @param search A list from `new_search()`.
#' @param call The user's call.
#' @param blocks A list of Gram statistics, one a fold, or NULL.
#' @noRd
cross_validate <- function(model, labels, search, call, blocks = NULL) {
  if (!model$run$keep_path) fail("`keep_path` must be TRUE: cross-validation needs the path.")
  call <- generic_call(call, "cv_lasso", model)
  folds <- with_own_terms(make_folds(model, labels, blocks), model)
  trials <- unlist(recursive = FALSE, lapply(model$alpha, function(alpha) {
    one <- replace(model, c("alpha", "keep_data"), list(alpha, TRUE))
    search_lambda(one, folds, search, call_of_fit(call, model, alpha))
  }))
  best <- best_trial(trials)
  tell_of_folds_left_out(best$left_out, length(best$curves))
  warn_if_minimum_hidden(best)
  if (!model$keep_data) best$fit["data"] <- list(NULL)
  sign <- family_of(model)$measures[[search$measure]]$sign
  structure(
    list(format_version = format_version, call = call, lambda_min = best$lambda_min,
         lambda_1se = best$lambda_1se, fit = best$fit, folds = labels, curves = best$curves,
         formula = best$fit$formula, lambda.min = best$lambda_min, lambda.1se = best$lambda_1se,
         alpha = best$alpha, relax = best$relax, repeats = max(1, NCOL(labels)),
         by_alpha = least_errors(trials, "alpha", sign),
         by_relax = least_errors(trials, "relax", sign),
         compared = if (length(trials) > 1) all_curves(trials, sign), measure = search$measure,
         keep = search$keep, blocks = if (model$keep_data) blocks,
         terms_of_folds = if (model$keep_data && !is.null(model$weighting)) {
           lapply(folds, `[[`, "terms")
         }),
    class = "cv_lasso"
  )
}

#' The call of `lasso()` that gives the fit on all rows
#' @inheritParams cross_validate
#' @param alpha A double, one of the model's.
#' @noRd
call_of_fit <- function(call, model, alpha) {
  is_own <- names(call) %in% c("folds", "id", "measure", "relax", "repeats", glmnet_cv_options)
  call <- generic_call(call[!is_own], "lasso", model)
  if (length(model$alpha) > 1) call$alpha <- alpha
  with_kind_stated(call, replace(model, "alpha", alpha))
}

#' A trial is the cross-validation of one alpha and one share of the refit
#' @param fit The `lasso` on all rows.
#' @param scores A list from `score_folds()`.
#' @return A trial for each share: a list of the `fit`, `alpha`, `relax`, the folds' `curves`,
#'   `lambda_min`, `lambda_1se`, and the `folds` and `left_out` of the scores.
#' @noRd
new_trials <- function(fit, scores) {
  lapply(scores$curves, function(curves) {
    c(list(fit = fit, alpha = fit$alpha, relax = curves[[1]]$relax, curves = curves),
      choose_lambdas(curves, fit), scores[c("folds", "left_out")])
  })
}

#' The first of those with the least error
#' @param trials A list of trials.
#' @noRd
best_trial <- function(trials) {
  least <- lapply(trials, function(trial) fold_mean(trial$curves, trial$lambda_min))
  trials[[which.min(to_double(join_list(least)))]]
}

#' Cross-validate one alpha, and go past the default end while that may hide the least error. A
#' grid keeps such a stretch, and gives its warnings, only if the error gains by it.
#' @inheritParams score_folds
#' @param fit_call The call of the fit on all rows.
#' @return A list of trials.
#' @noRd
search_lambda <- function(model, folds, search, fit_call) {
  first <- if (is_chunked(model$data)) fitted_with_folds(model, folds, fit_call) else
    list(fit = fit_model(model, fit_call), folds = folds)
  fit <- unless_interrupted(first$fit)
  scores <- score_folds(model, first$folds, fit$lambda, search, spaced_lambdas(fit, fit$lambda))
  kept <- trials <- new_trials(fit, scores)
  said <- character()
  while (ends_by_default(fit) && any(vapply(trials, may_fall_further, NA, is_thorough = TRUE))) {
    longer <- holding_warnings(extended_trials(trials, model, search))
    trials <- longer$value
    fit <- trials[[1]]$fit
    said <- c(said, longer$warnings)
    is_exact_choice <- are_continuous(trials[[1]]$curves, fit)
    if (is_exact_choice || any(mapply(has_gained, trials, kept)) || !ends_by_default(fit)) {
      for (text in unique(said)) warn(text)
      said <- character()
      kept <- trials
    }
  }
  kept
}

#' A grid's folds go on from their last points
#' @param trials The trials of one alpha.
#' @inheritParams score_folds
#' @noRd
extended_trials <- function(trials, model, search) {
  first <- trials[[1]]
  fit <- unless_interrupted(extended_fit(first$fit, model$run))
  goes_on <- !is.null(outline(fit)$start)
  lambda <- if (goes_on) fit$lambda[-seq_along(first$fit$lambda)] else fit$lambda
  scores <- score_folds(model, first$folds, lambda, search, spaced_lambdas(fit, lambda))
  if (goes_on) {
    scores$curves <- Map(function(trial, more) Map(join_curves, trial$curves, more), trials,
                         scores$curves)
  }
  new_trials(fit, replace(scores, "left_out", list(first$left_out)))
}

#' @inheritParams new_trials
#' @noRd
unless_interrupted <- function(fit) {
  if (fit$stopped_by == "interrupt") fail("Interrupted before the folds were fitted.")
  fit
}

#' A data frame of a trial's error at some lambdas
#' @param trial A trial.
#' @param lambda Numbers.
#' @param sign As for `new_measure()`.
#' @noRd
trial_table <- function(trial, lambda, sign) {
  data.frame(trial[c("alpha", "relax")], lambda = to_double(lambda),
             error = sign * to_double(fold_mean(trial$curves, lambda)),
             se = to_double(standard_error(trial$curves, lambda)))
}

#' The least error for each value of one setting
#' @inheritParams best_trial
#' @param setting Character: "alpha" or "relax".
#' @inheritParams trial_table
#' @noRd
least_errors <- function(trials, setting, sign) {
  values <- vapply(trials, `[[`, 1, setting)
  table <- do.call(rbind, lapply(unique(values), function(value) {
    best <- best_trial(trials[values == value])
    trial_table(best, best$lambda_min, sign)
  }))
  data.frame(table[setting], lambda_min = table$lambda, table[c("error", "se")])
}

#' @inheritParams least_errors
#' @noRd
all_curves <- function(trials, sign) {
  do.call(rbind, lapply(trials, function(trial) {
    lambda <- curve_knots(trial$curves, trial$fit$lambda)
    if (are_continuous(trial$curves, trial$fit)) {
      lambda <- join(spaced_lambdas(trial$fit, lambda), trial$lambda_min)
    }
    table <- unique(trial_table(trial, lambda, sign))
    data.frame(table[order(-table$lambda), ], row.names = NULL)
  }))
}
