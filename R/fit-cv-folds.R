# Fitting the folds.

#' What `fold_curve()` needs for each fold
#' @inheritParams cross_validate
#' @noRd
fold_tasks <- function(model, folds, blocks) {
  if (!is.null(blocks)) return(block_splits(blocks))
  held_out <- unname(split(seq_along(folds), match(folds, sort(unique(folds)))))
  if (!model$exact) return(held_out)
  block_splits(lapply(held_out, function(rows) summarize_rows(subset_rows(model$data, rows))))
}

#' The model of a fold, less its data
#' @param model A model.
#' @noRd
fold_model <- function(model) {
  new_model(NULL, model$terms, new_stops(model$exact), new_run(threads = model$run$threads),
            model$intercept, model$standardize, grid = model$grid, alpha = model$alpha,
            family = model$family, ties = model$ties)
}

#' @inheritParams cross_validate
#' @param tasks A list from `fold_tasks()`.
#' @param lambda Falling numbers: the folds' grid, or the nodes at whose end their paths stop.
#' @noRd
fold_curves <- function(model, tasks, lambda, measure) {
  fold <- fold_model(model)
  if (!is.list(tasks[[1]])) fold$data <- model$data
  if (is.null(fold$grid)) fold$stops$min_lambda <- last(lambda) else fold$grid$lambda <- lambda
  curves <- warning_once(map_work(tasks, fold_curve, list(model = fold, measure = measure),
                                  paste("Fitting fold", seq_along(tasks))), "the folds")
  curves <- Filter(Negate(is.null), curves)
  if (length(curves) < 2) {
    fail("`folds` must give at least 2 folds with some weight",
         if (!family_of(model)$is_least_squares) ", whose other rows have two classes or an event",
         if (measure %in% c("auc", "concordance")) ", and with a pair of rows to rank", ".")
  }
  curves
}

#' The folds' curves as far as they bear on some lambdas; a grid's folds are solved there
#' @param cv A `cv_lasso`.
#' @param lambda Numbers.
#' @noRd
curves_at <- function(cv, lambda) {
  knots <- curve_knots(cv$curves, cv$fit$lambda)
  is_grid <- !outline(cv$fit)$is_continuous
  if (is_grid && all(lambda %in% knots)) return(cv$curves)
  if (is_grid && !is.null(cv$fit$data)) {
    model <- replace(cv$model_of_folds, "data", list(cv$fit$data))
    return(fold_curves(model, fold_tasks(model, cv$folds, cv$blocks), new_grid(lambda)$lambda,
                       cv$measure))
  }
  past <- which(lambda < last(knots) * if (cv$fit$exact) 1 else 1 - 1e-12)[1]
  if (!is.na(past)) {
    fail("`lambda` at position ", past, " is past the end of the curve, at ",
         show_numbers(last(knots)), ". Fit again with a later stop.")
  }
  if (!is_grid) return(cv$curves)
  above <- which(lambda > knots[1] * (1 + 1e-12))[1]
  if (!is.na(above) && knots[1] < outline(cv$fit)$lambda_max) {
    fail("`lambda` at position ", above, " is above the grid, and solving there needs the data: ",
         "fit again with `keep_data = TRUE`.")
  }
  warn_of_interpolation()
  cv$curves
}

#' Each block beside the sum of the others, which running sums give without any subtraction
#' @param blocks A list of Gram statistics.
#' @noRd
block_splits <- function(blocks) {
  count <- length(blocks)
  before <- Reduce(`+`, blocks, accumulate = TRUE)
  after <- Reduce(`+`, blocks, accumulate = TRUE, right = TRUE)
  lapply(seq_len(count), function(i) {
    others <- c(if (i > 1) before[i - 1], if (i < count) after[i + 1])
    list(train = Reduce(`+`, others), test = blocks[[i]])
  })
}

#' Fit one fold, and measure its error at each node
#' @param task Integer, the held-out rows; or a list of the Gram statistics `train` and `test`.
#' @inheritParams cross_validate
#' @return A fold's curve, on which less is better; or NULL if the fold says nothing of lambda, as
#'   either side has no weight, its other rows cannot be fitted, or its measure is undefined.
#' @noRd
fold_curve <- function(task, model, measure) {
  family <- family_of(model)
  measure <- family$measures[[measure]]
  all_rows <- model$data
  if (!is.list(task)) {
    task <- list(train = without_rows(all_rows, task), test = subset_rows(all_rows, task))
  }
  test_size <- data_size(task$test)
  if (test_size$n == 0 || data_size(task$train)$n == 0) return(NULL)
  if (!is.null(family$flaw(task$train))) return(NULL)
  model$data <- task$train
  fit <- fit_model(model)
  if (fit$stopped_by == "interrupt") fail("Interrupted.")
  errors <- held_out_errors(fit, if (measure$is_difference) all_rows else task$test, measure)
  if (!model$exact && all(is.nan(errors$error))) return(NULL)
  weight <- test_size$total_weight
  is_complete <- is.null(model$grid) && fit$stopped_by %in% c("end", "min_lambda")
  new_fold_curve(fit$lambda, errors$error / weight, errors$bend / weight, weight,
                 lowest = if (is_complete) model$stops$min_lambda else last(fit$lambda))
}

#' Weight zero holds rows out without a copy. A sparse copy costs less than reading them would.
#' @param rows Rows.
#' @param held_out Integer positions.
#' @noRd
without_rows <- function(rows, held_out) {
  if (rows$x$kind == "sparse") return(subset_rows(rows, seq_len(rows$x$dim[1])[-held_out]))
  replace(rows, "weights", list(replace(row_weights(rows), held_out, 0)))
}
