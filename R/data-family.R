# A family is all that the R layer knows of a loss.

#' @param name Character, as the user and the core know it.
#' @param title Character, the model in words.
#' @param read A function of an input and the logical `exact` that gives rows.
#' @param measures A named list from `new_measure()`; the first is the default.
#' @param mean A function from linear predictors, and their points, to the response's scale.
#' @param residuals A function of rows and points: y less what the points expect.
#' @param read_new A function of new rows' y, its name and the classes: a list of `y` as rows keep
#'   it, and any `counts` that multiply the weights.
#' @param observed A function of new rows' y, its name and the classes: y on the scale of `mean`.
#'   NULL if residuals need the rows that were fitted.
#' @param response A function of rows: y as a user would write it, or a named list of its columns.
#' @param scores Like `residuals`: minus the derivative of a row's loss by its linear predictor.
#' @param unit A function of rows: the size of a change in a linear predictor that matters.
#' @param loss A function of rows: a list from `new_loss()`.
#' @param deviance A function of the data and points: the deviance of each point.
#' @param classify Like `mean`, but to the number of the likeliest class; NULL without classes.
#' @param flaw A function of rows: why they cannot be fitted, to follow the name of y; or NULL.
#' @param fold_strata A function of rows: labels that drawn folds share out evenly, or NULL.
#' @param likelihood A function of rows: a list of the `constant` that turns the deviance into -2
#'   times the log-likelihood, the `size` of the sample for BIC, and the rows' `floor`. Its
#'   `dispersion` may say that one is "estimated", or that the likelihood is "unknown". NULL for
#'   squared error.
#' @param baselines A function of rows and their linear predictor: `baseline_hazards()`. NULL if the
#'   response is no survival time.
#' @param predictors A function of the data: how many linear predictors a row has.
#' @param response_means A function of rows: the intercepts when the columns are centred, if those
#'   are known beforehand and there are several. Else NULL.
#' @param offset_names A function of a list of offsets and y: the names of an offset's columns, or
#'   NULL if it is a vector.
#' @param groups The default of `groups`, as for [lasso()].
#' @param is_least_squares Logical: is it squared error in one response? Only that has paths.
#' @param ignores_class_shift Logical: may one number be added to all the predictors of a row?
#' @param has_intercept Logical. A loss that has none does not change with the mean of a column.
#' @param ties Character, for Cox's model.
#' @param object The user's `family`, or NULL if the name says it all.
#' @noRd
new_family <- function(name, title, read, measures, mean, residuals, read_new,
                       observed = observed_numbers, response = function(rows) rows$y,
                       scores = residuals, unit = function(rows) 1,
                       loss = function(rows) new_loss(name, rows, ties),
                       deviance = deviance_of(loss), classify = NULL,
                       flaw = function(rows) NULL, fold_strata = function(rows) NULL,
                       likelihood = NULL, baselines = NULL, predictors = function(data) 1L,
                       response_means = NULL, offset_names = function(offsets, y) {
                         if (!is.null(classify)) offset_classes(offsets, y)
                       }, groups = NULL,
                       is_least_squares = FALSE, ignores_class_shift = FALSE, has_intercept = TRUE,
                       ties = NULL, object = NULL) {
  mget(names(formals()))
}

#' A measure of cross-validation
#' @param label Character, for the axis of a plot.
#' @param total A function of held-out data and points that gives, for each point, the measure
#'   times the weight of the rows; `NaN` where those rows leave it undefined.
#' @param sign -1 if more is better, else 1.
#' @param is_difference Logical: is it the total on all rows, less the deviance of those fitted?
#' @param caveat NULL, or a function of all rows that says so if it is a poor guide to lambda there.
#' @noRd
new_measure <- function(label, total, sign = 1, is_difference = FALSE, caveat = NULL) {
  list(label = label, total = total, sign = sign, is_difference = is_difference, caveat = caveat)
}

#' A loss as the core reads it
#' @param rows Rows.
#' @inheritParams new_family
#' @param parameter A double, the power or theta of a variance.
#' @param calls A list from `family_calls()`, if the core must call R.
#' @noRd
new_loss <- function(name, rows, ties = NULL, parameter = NULL, calls = NULL) {
  list(family = name, y = rows$y, weights = rows$weights, classes = rows$classes, ties = ties,
       parameter = parameter, calls = calls)
}

#' @inheritParams new_family
#' @noRd
core_deviance_of <- function(name, ties = NULL) {
  deviance_of(function(rows) new_loss(name, rows, ties))
}

#' @inheritParams new_family
#' @noRd
deviance_of <- function(loss) {
  function(rows, points) {
    # Without exposure, a count of 0 adds 0 times the predictor.
    link <- pmax(linear_predictor(rows, points), -.Machine$double.xmax)
    core_deviance(loss(rows), link)
  }
}

#' The mean squared and mean absolute errors
#' @inheritParams new_family
#' @param factor A double that multiplies both.
#' @noRd
residual_measures <- function(residuals, factor = 1) {
  total <- function(size) {
    function(rows, points) factor * weighted_totals(rows, size(residuals(rows, points)), points)
  }
  list(mse = new_measure("Mean squared error", total(function(error) error^2)),
       mae = new_measure("Mean absolute error", total(abs)))
}

#' The weighted sum over the rows and any classes, at each position of some points
#' @param rows Rows.
#' @param values Doubles, one a row, for one point after another.
#' @param points Points.
#' @noRd
weighted_totals <- function(rows, values, points) {
  # A row without weight may be predicted to be infinite.
  if (!is.null(rows$weights)) values <- replace(values * rows$weights, rows$weights == 0, 0)
  colSums(matrix(values, ncol = position_count(points)))
}
