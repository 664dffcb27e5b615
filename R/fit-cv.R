#' Choose lambda and alpha by cross-validation
#'
#' Fits [lasso()] on all rows, and again without each fold. Each fold is centred and standardized on
#' its own training rows. With a [future::plan()] set, the folds run on its workers.
#'
#' A path is piecewise linear in lambda, so its held-out squared error is piecewise quadratic, and
#' the minimum of that curve is found exactly. On a grid, the folds are solved at the lambdas of the
#' fit on all rows, and the choices are among those.
#'
#' The error is the weighted mean over all held-out rows, and its standard error comes from the
#' spread of the folds' errors, both as in `cv.glmnet`. The curve reaches down to where the fit on
#' all rows stopped. Stops, `collect` and `verbose` apply to that fit alone.
#'
#' A fold that cannot be fitted or scored is left out, with a message.
#'
#' @section Rows that belong together:
#' Several rows of one subject, such as its visits or its (start, stop] times, should not be on both
#' sides of a split: the errors would be too low, and lambda too small. With `id`, in any family,
#' drawn folds share out whole subjects, in equal numbers. The number of subjects as `folds` leaves
#' out one at a time. Folds that you give are refused if they split a subject. The errors are still
#' means over the rows, and the fit on all rows is the same as without `id`.
#'
#' `id` may be for all the rows of `data` or just for those that are fitted, and must not be `NA` in
#' the latter. Like any column, it is a predictor in `y ~ .`, which warns: write `y ~ . - id`.
#'
#' @section Reaching the minimum:
#' The fit goes on past its default end for as long as the error may be lower there: while it still
#' falls, and also while it is flat or rising but columns that matter are held back, as small ones
#' are beside a vast one. A path goes down to 1e-4 of its first lambda, and if need be to 0. A grid
#' gains further points at the same spacing, and keeps them if the error is lower for it.
#'
#' Your own `lambda` or stop is never passed. If there is a sign that the minimum lies outside, you
#' get a warning, which `suppressWarnings(classes = "l1path_hidden_minimum")` turns off. Choosing by
#' a criterion, as in `coef(fit, "bic")`, goes on and warns in the same way.
#'
#' @param x A matrix of any kind that [lasso()] takes, or a list of [gram_statistics()] with one
#'   block for each fold.
#' @param ... The options of [lasso()], by name, such as `alpha`, `lambda` and the stops. Several
#'   values of `alpha` are compared on the same folds, and [penalty-weights] that depend on the
#'   data are found anew in each. glmnet's names, such as `nfolds`, work too: see
#'   [glmnet-arguments].
#' @param folds A whole number of folds, drawn at random (see [set.seed()]), or a vector with a fold
#'   label for each row. The number of rows gives leave-one-out, and so does the default with fewer
#'   than 10 rows. With a formula, the labels may be a column of `data`, and may be for all its rows
#'   or just for those that are fitted. If a name is both a column and a variable that holds a
#'   count, the count is used.
#' @param measure Character, or `NULL` for the family's default. For the Gaussian family that is
#'   `"mse"`; `"deviance"` (the same) and `"mae"` make the fit a grid. For the others it is
#'   `"deviance"`: see [lasso-families].
#' @param relax Numbers from 0 to 1: shares of the refit without penalties to compare, as in
#'   [coef.lasso()]. Each fold refits on its own training rows. A share is one less glmnet's
#'   `gamma`, and `TRUE` means 0, 0.25, ..., 1. A refit jumps where the selection changes, so on a
#'   path a share above 0 is compared at 100 lambdas.
#' @param repeats A whole number: draw the folds this many times, and take the mean of the curves.
#'   The standard error stays that of one draw (their root mean square), as repeats add no rows. To
#'   give the folds yourself, let `folds` be a matrix with a column of labels for each repeat.
#' @param id A vector with a label for each row, such as its patient, or `NULL`. Rows with one label
#'   stay in one fold: see the section on them. With a formula it may name a column.
#' @inheritParams lasso
#' @return An object of class `cv_lasso`.
#'   * `lambda_min`: where the error is least; the largest such lambda.
#'   * `lambda_1se`: the largest lambda whose error is within one standard error of that. In exact
#'     mode both are `bigq`, and this one is rounded where it needs a square root.
#'   * `lambda.min`, `lambda.1se`: the same two, under glmnet's names.
#'   * `alpha`, `relax`: the best of those given. The other fields are for these, and the methods
#'     use this `relax` unless given another.
#'   * `by_alpha`, `by_relax`: data frames with the least `error` of each value, its `se` and
#'     `lambda_min`.
#'   * `compared`: if there were several values, a data frame of all their curves.
#'   * `measure`: the full name of the measure that was used.
#'   * `fit`: the [lasso()] fit on all rows.
#'   * `folds`: the fold of each row; a matrix with a column for each of several `repeats`.
#' @seealso [cv_error()] for the curve and the methods.
#' @examples
#' set.seed(1)
#' cv <- cv_lasso(mpg ~ ., data = mtcars)
#' cv
#' coef(cv)
#' predict(cv, mtcars[1:3, ], lambda = "min")
#'
#' cv_lasso(mpg ~ ., data = mtcars, alpha = c(0, 0.5, 1), measure = "mae")
#' cv_lasso(mpg ~ ., data = mtcars, relax = c(0, 1), repeats = 2, folds = 5)
#' cv_lasso(weight ~ Time * Diet, data = ChickWeight, id = Chick)
#' @export
cv_lasso <- function(x, ...) UseMethod("cv_lasso", method_chooser(x, ...names()))

#' @rdname cv_lasso
#' @export
cv_lasso.default <- function(x, y, ..., folds = 10, measure = NULL, relax = 0, repeats = 1,
                             weights = NULL, offset = NULL, intercept = TRUE, id = NULL) {
  check_dots(..., .allowed = cv_options(), .peers = c("cv", "regression", "path"))
  input <- new_input(x, if (!missing(y)) y, weights, offset, intercept)
  blocks <- if (is.list(x) && !is.data.frame(x)) x
  if (!is.null(blocks)) {
    if (length(x) < 2 || !all(vapply(x, inherits, NA, "gram_statistics"))) {
      fail("`x` must be a matrix, or a list of Gram statistics, one for each of 2 or more folds.")
    }
    input$x <- Reduce(`+`, x)
  }
  cv_for_user(function(family) input, function(source) folds, id, list(...), environment(),
              match.call(), blocks)
}

#' @rdname cv_lasso
#' @export
cv_lasso.formula <- function(formula, data, ..., folds = 10, measure = NULL, relax = 0, repeats = 1,
                             weights, subset, na.action, offset, # nolint: object_name.
                             contrasts = NULL, intercept = TRUE, id = NULL) {
  check_dots(..., .allowed = cv_options(), .peers = c("cv", "regression", "path"))
  method <- environment()
  caller <- parent.frame()
  cv_for_user(function(family) formula_input(method, caller, family),
              function(source) formula_folds(method, caller, source),
              formula_id(method, caller), list(...), method, match.call())
}

cv_options <- function() c(model_options, glmnet_options, glmnet_cv_options)

#' @param read_folds A function of the input's `source` that gives the value of `folds`.
#' @param id Any object.
#' @param method The environment of the method, with the arguments that only it has.
#' @param blocks A list of Gram statistics, one a fold, or NULL.
#' @inheritParams fit_for_user
#' @noRd
cv_for_user <- function(read, read_folds, id, given, method, call, blocks = NULL) {
  # `folds` may name a column, so it is read only once the data are.
  has_folds <- was_given("folds", method)
  options <- with_our_names(c(given, if (has_folds) list(folds = NULL),
                              if (!is.null(method$measure)) list(measure = method$measure)))
  in_users_words(given = names(given), {
    family <- check_family(options)
    search <- new_search(check_measure(options[["measure"]], family), method$relax,
                         isTRUE(options[["keep"]]))
    if (any(search$relax > 0) && isFALSE(options[["keep_data"]])) {
      fail("`relax` needs the data for the chosen model's refit, so `keep_data` must be TRUE.")
    }
    repeats <- check_count(method$repeats, "repeats", least = 1, most = 1000)
    input <- read(family)
    model <- check_model(input, options, family, search$measure)
    caveat <- family$measures[[search$measure]]$caveat
    if (!is.null(caveat)) caveat(model$data)
    is_default <- !"folds" %in% names(options)
    labels <- if (is.null(blocks)) {
      source <- input_source(input, model)
      draw_folds(if (has_folds || is_default) read_folds(source) else options[["folds"]], source,
                 is_default, family$fold_strata(model$data), repeats, read_subjects(id, source))
    } else if (!is_default || repeats > 1 || !is.null(id)) {
      fail("`", if (!is_default) "folds" else if (repeats > 1) "repeats" else "id",
           "` must be left out: each block in `x` is a fold.")
    }
  })
  cross_validate(model, labels, search, call, if (!is.null(blocks)) {
    lapply(blocks, gram_in_mode, model$exact)
  })
}

#' Which rows of the user's data a model holds: a `source`, as in `new_input()`
#' @param input A list from `new_input()`.
#' @param model Its model.
#' @noRd
input_source <- function(input, model) {
  if (inherits(model$data, "gram_statistics")) {
    fail("`x` must be a list of Gram statistics, one for each of 2 or more folds.")
  }
  count <- model$data$x$dim[1]
  if (is.null(input$source)) list(count = count, rows = seq_len(count)) else input$source
}

#' What cross-validation compares beside lambda and alpha, and by what
#' @param measure Character, one of the family's.
#' @param relax Any object.
#' @param keep Logical: did a script for glmnet ask for the held-out predictions?
#' @noRd
new_search <- function(measure, relax = 0, keep = FALSE) {
  # glmnet's TRUE compares five shares.
  if (isTRUE(relax)) relax <- 0:4 / 4
  relax <- to_double(check_vector(relax, "relax"))
  if (length(relax) == 0) fail("`relax` is empty.")
  check_values(relax, relax < 0 | relax > 1, "relax", "be from 0 to 1")
  if (length(relax) > 101) fail("`relax` has ", length(relax), " values, above the limit of 101.")
  list(measure = measure, relax = sort(unique(relax)), keep = keep)
}

#' @param measure Any object.
#' @param family A list from `new_family()`.
#' @noRd
check_measure <- function(measure, family) {
  choices <- names(family$measures)
  if (is.null(measure) || identical(measure, "default")) return(choices[1])
  check_choice(if (identical(measure, "C")) "concordance" else measure, "measure", choices)
}
