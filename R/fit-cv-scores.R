# The errors of the folds' fits on their held-out rows.

#' Fit the folds, and measure their errors
#' @inheritParams cross_validate
#' @param folds A list from `make_folds()`.
#' @param lambda Falling numbers: the folds' grid, or the nodes at whose end their paths stop.
#' @param relaxed_at Falling numbers, the lambdas at which refits are scored.
#' @return A list of the `curves`: for each share of the refit, a list with that of each fold. Also
#'   the `folds` that gave them, ready to go on; and for each that is `left_out`, the reason.
#' @noRd
score_folds <- function(model, folds, lambda, search, relaxed_at) {
  shared <- list(model = fold_model(model, folds, lambda), search = search, end = last(lambda),
                 relaxed_at = if (any(search$relax > 0)) relaxed_at)
  scores <- warning_once(where = "the folds", if (is_chunked(model$data)) {
    score_chunk_folds(folds, shared$model, search, shared$end)
  } else {
    map_work(folds, score_fold, shared, paste("Fitting fold", names(folds)),
             begin = function(some) with_solved_jobs(some, shared$model),
             at_once = core_options(model$run$threads)$threads)
  })
  is_scored <- !vapply(scores, is.character, NA)
  if (!anyDuplicated(vapply(folds[is_scored], `[[`, 1, "draw"))) {
    fail("`folds` must give at least 2 folds with some weight",
         if (!family_of(model)$is_least_squares) ", whose other rows have two classes or an event",
         if (search$measure %in% c("auc", "concordance")) {
           ", and with a pair of rows to rank. Take fewer folds, or `measure = \"deviance\"`"
         }, ".")
  }
  curves_of <- function(share) lapply(scores[is_scored], function(score) score$curves[[share]])
  go_on <- function(fold, score) replace(fold, c("start", "job"), list(score$start, NULL))
  list(curves = lapply(seq_along(search$relax), curves_of),
       folds = Map(go_on, folds[is_scored], scores[is_scored]),
       left_out = unlist(stats::setNames(scores, names(folds))[!is_scored]))
}

#' Fit one fold, and measure its error
#' @inheritParams terms_of_fold
#' @inheritParams score_folds
#' @param end A number, the last lambda that it should reach.
#' @return A list of the fold's `curves`, one a share of the refit, on which less is better; and the
#'   `start` of a grid that goes on. If the fold says nothing of lambda, the reason as text.
#' @noRd
score_fold <- function(fold, model, search, end, relaxed_at) {
  measure <- family_of(model)$measures[[search$measure]]
  test <- if (is.null(fold$test)) subset_rows(model$data, fold$held_out) else fold$test
  if (data_size(test)$n == 0) return("the held-out rows have no weight")
  fit <- fit_without(fold, model)
  if (is.character(fit)) return(fit)
  weight <- data_size(test)$total_weight
  if (measure$is_difference) test <- model$data
  lowest <- max(join(end, last(fit$lambda)))
  errors <- c(
    if (search$relax[1] == 0) list(c(held_out_errors(fit, test, measure), list(at = fit$lambda))),
    relaxed_errors(fit, test, measure, search$relax[search$relax > 0], relaxed_at, lowest)
  )
  if (!model$exact && all(is.nan(errors[[1]]$error)) && is.null(fold$start)) {
    return("the measure is not defined on the held-out rows")
  }
  curve <- function(errors, relax) {
    new_fold_curve(errors$at, errors$error / weight, errors$bend / weight, weight, lowest,
                   fold$draw, relax)
  }
  list(curves = Map(curve, errors, search$relax), start = outline(fit)$start)
}

#' Like `held_out_errors()`, for each of some shares of the refit
#' @inheritParams held_out_errors
#' @param shares Doubles above 0, perhaps none.
#' @param lambda Falling numbers.
#' @param lowest A number, below which the fit holds nothing.
#' @noRd
relaxed_errors <- function(fit, test, measure, shares, lambda, lowest) {
  if (length(shares) == 0) return(list())
  lambda <- join(take(lambda, which(lambda > lowest)), lowest)
  points <- points_at(fit, lambda)
  # Far down, a refit separates the classes or all but interpolates. Its error says so.
  refits <- holding_warnings(refit_points(fit, points))$value
  lapply(shares, function(share) {
    blend <- blend_points(points, refits, to_mode(share, fit$exact))
    error <- measure$total(test, blend)
    if (measure$is_difference) error <- error - family_of(fit)$deviance(fit$data, blend)
    list(at = lambda, error = measure$sign * error, bend = 0 * lambda)
  })
}

#' @param reasons Character, named by the fold; or NULL.
#' @param count Integer, the number of folds that are left.
#' @noRd
tell_of_folds_left_out <- function(reasons, count) {
  for (reason in unique(reasons)) {
    labels <- names(reasons)[reasons == reason]
    message(if (length(labels) > 1) "Folds " else "Fold ", toString(labels, width = 60),
            if (length(labels) > 1) " are" else " is", " left out, as ", reason,
            ". The errors are those of the other ", count, ".")
  }
}

#' The folds' curves as far as they bear on some lambdas, at which they are solved if need be
#' @param cv A `cv_lasso`.
#' @param lambda Numbers.
#' @noRd
curves_at <- function(cv, lambda) {
  knots <- curve_knots(cv$curves, cv$fit$lambda)
  has_gaps <- !are_continuous(cv$curves, cv$fit)
  if (has_gaps && all(to_double(lambda) %in% to_double(knots))) return(cv$curves)
  if (has_gaps && !is.null(cv$fit$data)) {
    key <- sort_key(lambda)
    lambda <- lambda[intersect(order(key, decreasing = TRUE), which(!duplicated(key)))]
    search <- list(measure = cv$measure, relax = cv$relax)
    return(score_folds(model_of(cv$fit), folds_of(cv), lambda, search, lambda)$curves[[1]])
  }
  past <- which(lambda < last(knots) * if (cv$fit$exact) 1 else 1 - 1e-12)[1]
  if (!is.na(past)) {
    fail("`lambda` at position ", past, " is past the end of the curve, at ",
         show_numbers(last(knots)), ". Fit again with a later stop.")
  }
  if (!has_gaps) return(cv$curves)
  above <- which(lambda > knots[1] * (1 + 1e-12))[1]
  if (!is.na(above) && knots[1] < outline(cv$fit)$lambda_max) {
    fail("`lambda` at position ", above, " is above the grid, and solving there needs the data: ",
         "fit again with `keep_data = TRUE`.")
  }
  warn_of_interpolation()
  cv$curves
}
