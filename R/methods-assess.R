#' Score a regression on test data
#'
#' Finds the measures of cross-validation on rows that you give, such as a test set that was held
#' out. Without `newdata` they are for the fitted rows, which flatters the fit.
#'
#' The Gaussian family has `"mse"`, `"deviance"` (the same) and `"mae"`; [lasso-families] has the
#' others. Each is a weighted mean over the rows, as from `glmnet::assess.glmnet()`. As there, Cox's
#' deviance is a total, with the weights scaled to a mean of 1. It compares the new rows only with
#' each other, within their strata, and under the fit's own rule for ties.
#'
#' Rows with a missing value are left out, with a message. Without a pair of rows to rank, `"auc"`
#' and `"concordance"` are `NaN`, with a warning.
#'
#' @param fit A `lasso` or a `cv_lasso`.
#' @param newdata,offset As for [predict.lasso()].
#' @param y The response of the rows of `newdata`, as for [lasso()], with any strata that the fit
#'   had in its attribute. A formula finds it in `newdata` by itself. It may lack some of the fit's
#'   classes, but may have no others.
#' @param lambda As for [coef.lasso()], and for a `cv_lasso` also `"1se"` or `"min"`.
#' @param measure Character, some of the family's measures; `NULL` for all.
#' @param ... Further arguments of [coef.lasso()], such as `relax`.
#' @param weights A numeric vector, one value a row of `newdata`, or `NULL` for equal weights. After
#'   a formula, its names are looked for in `newdata` first.
#' @return A data frame with a row for each `lambda`, and a column for each measure. If you chose
#'   the points by `fraction` or the like, that is the first column.
#' @concept glmnet
#' @examples
#' is_test <- seq_len(nrow(infert)) %% 4 == 0
#' set.seed(1)
#' cv <- cv_lasso(case ~ age + parity + induced + spontaneous, data = infert[!is_test, ],
#'                family = "binomial")
#' assess(cv, infert[is_test, ], lambda = "min")
#' assess(cv, infert[is_test, ], lambda = c(0.1, 0.01), measure = "auc")
#' @export
assess <- function(fit, ...) UseMethod("assess")

#' @rdname assess
#' @export
assess.lasso <- function(fit, newdata = NULL, y = NULL, lambda = NULL, measure = NULL, ...,
                         weights = NULL, offset = NULL) {
  family <- family_of(fit)
  measures <- family$measures
  if (!is.null(measure)) {
    if (length(measure) == 0) fail("`measure` is empty.")
    measures <- measures[unique(vapply(as.list(measure), check_measure, "", family))]
  }
  points <- lasso_points(fit, lambda, ...)
  weights <- weights_to_score(fit, newdata, environment(), parent.frame())
  rows <- if (is.null(newdata)) {
    refuse_without_newdata(y = y, weights = weights, offset = offset)
    rows_in_doubles(kept_rows(fit, "`assess()` without `newdata`"))
  } else {
    rows_to_score(fit, newdata, y, weights, offset, points$classes)
  }
  points$values <- to_double(points$values)
  if (!is.null(points$intercept)) points$intercept <- to_double(points$intercept)
  scores <- lapply(measures, function(measure) {
    size <- if (measure$is_difference) rows$x$dim[1] else 1
    size * measure$total(rows, points) / sum(row_weights(rows))
  })
  undefined <- names(Filter(anyNA, scores))
  if (length(undefined) > 0) warn(quoted(undefined), " is NaN: these rows have no pair to rank.")
  at <- to_double(check_vector(points$at, points$by, allow_inf = TRUE))
  data.frame(with_names(list(at), points$by), scores, row.names = NULL)
}

#' @rdname assess
#' @export
assess.cv_lasso <- function(fit, newdata = NULL, y = NULL, lambda = "1se", measure = NULL, ...,
                            weights = NULL) {
  # Under its own name, the value would give way to a column called `weights`.
  .weights <- weights_to_score(fit$fit, newdata, environment(), parent.frame())
  on_chosen_model(assess, fit, lambda, missing(lambda), newdata = newdata, y = y,
                  measure = measure, weights = .weights, ...)
}

#' The value of a method's `weights`, which after a formula may name columns of `newdata`
#' @inheritParams assess
#' @inheritParams row_argument
#' @noRd
weights_to_score <- function(fit, newdata, method, caller) {
  code <- written_as("weights", method)
  columns <- if (is.list(newdata)) names(newdata) else colnames(newdata)
  if (is.null(fit$blueprint) || !any(free_names(code) %in% columns)) return(method$weights)
  scope <- data_scope(check_newdata(fit$blueprint, newdata), caller)
  blame(evaluate_variable(code, scope), "Reading `weights`")
}

#' @param rows Rows.
#' @noRd
rows_in_doubles <- function(rows) {
  parts <- Filter(is_exact, rows[c("y", "weights", "offset")])
  replace(rows, names(parts), lapply(parts, to_double))
}

#' New rows with their response as the family keeps it, less those that miss a value
#' @inheritParams assess
#' @inheritParams check_offset
#' @noRd
rows_to_score <- function(fit, newdata, y, weights, offset, classes) {
  family <- family_of(fit)
  rows <- rows_to_predict(fit, newdata, offset, classes)
  count <- rows$x$dim[1]
  if (rows$x$kind == "operator") fail("`newdata` must be a matrix or a data frame.")
  if (count == 0) fail("`newdata` has no rows.")
  arg <- if (is.null(y)) response_name(fit) else "y"
  y <- response_to_score(fit, newdata, y, arg, count)
  strata <- if (!is.null(family$baselines)) strata_to_score(fit, newdata, y, count)
  is_known <- stats::complete.cases(if (!is_exact(y)) unclass(y), strata, seq_len(count))
  if (!is.null(rows$complete)) is_known <- is_known & rows$complete
  if (!any(is_known)) fail("`newdata` has no row without missing values.")
  response <- family$read_new(filled_in(y, strata, is_known), arg, fit$classes)
  is_share <- !is.null(family$classify) && is.null(response$counts) && any(response$y %% 1 != 0)
  if (is_share && is.null(weights)) {
    message("Each share in `", arg, "` counts as one trial: give the trials as `weights`.")
  }
  weights <- if (is.null(weights)) rep(1, count) else check_row_weights(weights, count, FALSE)
  if (!is.null(response$counts)) weights <- weights * response$counts
  if (all(weights[is_known] == 0)) fail("`weights` are all zero.")
  rows <- rows_in_doubles(rows)
  if (family$is_least_squares && !is.null(rows$offset)) response$y <- response$y - rows$offset
  rows <- new_rows(rows$x, response$y, weights, rows$offset, classes = fit$classes,
                   floor = fit$likelihood$floor)
  if (all(is_known)) return(rows)
  message("Left out ", counted(sum(!is_known), "row"), " with missing values.")
  subset_rows(rows, which(is_known))
}

#' @inheritParams assess
#' @param arg Character.
#' @param count Integer, the number of new rows.
#' @noRd
response_to_score <- function(fit, newdata, y, arg, count) {
  if (is.null(y) && !is.null(fit$blueprint)) y <- newdata_response(fit$blueprint, newdata, fail)
  if (is.null(y)) {
    fail("`y` is missing", if (!is.null(fit$blueprint)) paste0(", and `newdata` lacks `", arg, "`"),
         ".")
  }
  y <- plain_response(y, arg, count, "row of `newdata`")
  if (!is.atomic(y)) fail("`", arg, "` must be a vector or matrix, but is ", describe_type(y), ".")
  y
}

#' @inheritParams response_to_score
#' @noRd
strata_to_score <- function(fit, newdata, y, count) {
  strata <- new_strata(fit, newdata, attr(y, "strata"), count)
  if (is.null(strata) && (has_strata_on_y(fit) || length(fit$blueprint$strata$calls) > 0)) {
    fail_without_strata(fit, "put them in the attribute `strata` of y")
  }
  strata
}

#' A response in which a known row stands in for the others, so that errors give true positions
#' @param y A vector or a matrix.
#' @param strata A factor, or NULL.
#' @param is_known Logical.
#' @noRd
filled_in <- function(y, strata, is_known) {
  if (is_exact(y)) return(y)
  source <- replace(seq_along(is_known), !is_known, which(is_known)[1])
  values <- unclass(y)
  values[] <- matrix(values, length(source))[source, ]
  structure(values, class = oldClass(y), strata = strata[source])
}
