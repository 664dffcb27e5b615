#' Add fitted values and residuals to data, for broom
#'
#' These are the methods of `broom::augment()`. They are registered when broom or generics is
#' loaded.
#'
#' @param x A `lasso` or a `cv_lasso`.
#' @param newdata As for [predict.lasso()]. Leave it out for the fitted rows: their response, and
#'   the columns of their model matrix. The fit does not keep a formula's data frame.
#' @param lambda One value, as for [coef.lasso()]. It may be left out if the fit has only one.
#' @param ... Further arguments of [coef.lasso()], such as `relax` or `fraction`.
#' @param data Another name for `newdata`.
#' @param y The response of the rows of `newdata`, or `NULL`. A formula finds it there by itself.
#' @param offset As for [predict.lasso()].
#' @param type.predict Character, the scale of `.fitted`: `"response"`, `"link"` or `"class"`.
#' @return A plain data frame: the data, `.fitted`, and where y is known, `.resid`. That is y less
#'   its fitted mean, as from [residuals.lasso()]. Cox's model has residuals only without `newdata`.
#'
#'   In a multinomial fit, `.fitted` is the likeliest class, and each class has a further column
#'   such as `.fitted_setosa`. `.resid` is 1 less the probability of the row's own class.
#'   Counts of classes are shown as shares, and `.resid` is the largest of their residuals.
#'   Several responses each have two columns, such as `.fitted_mpg` and `.resid_mpg`.
#'   An exact fit is rounded to doubles.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- lasso(mpg ~ wt + hp + qsec, data = mtcars)
#' generics::augment(fit, newdata = mtcars[1:3, ], lambda = 1)
#' @name lasso-augment
NULL

# nolint start: object_name_linter.

#' @rdname lasso-augment
#' @exportS3Method generics::augment
augment.lasso <- function(x, newdata = NULL, lambda = NULL, ..., data = NULL, y = NULL,
                          offset = NULL, type.predict = "response") {
  if ("type" %in% ...names()) fail("Unknown argument `type`. ", instead("type.predict"))
  points <- lasso_points(x, lambda, ...)
  if (position_count(points) != 1) fail("`lambda` must be one value, as each row gets one fit.")
  type <- check_choice(type.predict, "type.predict",
                       c("response", "link", if (!is.null(family_of(x)$classify)) "class"))
  if (!is.null(data) && !is.null(newdata)) fail("Give only one of `data` and `newdata`.")
  if (is.null(newdata)) newdata <- data
  if (!is.null(newdata)) return(augment_new_rows(x, newdata, y, offset, points, type))
  if (!is.null(y) || !is.null(offset)) {
    fail("`y` and `offset` need `newdata`: the fitted rows have their own.")
  }
  augment_fitted_rows(x, points, type)
}

#' @rdname lasso-augment
#' @exportS3Method generics::augment
augment.cv_lasso <- function(x, newdata = NULL, lambda = "1se", ...) {
  on_chosen_model(augment.lasso, x, lambda, missing(lambda), newdata = newdata, ...)
}

# nolint end

#' @param fit A `lasso`.
#' @param points Points, at one position.
#' @param type Character.
#' @noRd
augment_fitted_rows <- function(fit, points, type) {
  rows <- kept_rows(fit, "`augment()` without `newdata`")
  family <- family_of(fit)
  columns <- design_frame(rows$x)
  response <- family$response(rows)
  if (!is.list(response)) response <- stats::setNames(list(response), response_name(fit))
  frame <- with_fit_columns(as_frame(c(response, columns), .row_names_info(columns, 0L)),
                            fitted_columns(fit, rows, points, type),
                            to_double(family$residuals(rows, points)))
  source <- original_rows(fit)
  if (!anyNA(source)) return(frame)
  structure(frame[source, ], row.names = make.unique(names(source)))
}

#' @inheritParams augment_fitted_rows
#' @inheritParams lasso-augment
#' @noRd
augment_new_rows <- function(fit, newdata, y, offset, points, type) {
  rows <- rows_to_predict(fit, newdata, offset, points$classes)
  observed <- observed_values(fit, newdata, y, rows$x$dim[1])
  residuals <- if (!is.null(observed)) {
    observed - to_double(predictions(fit, rows, points, "response")$values)
  }
  frame <- if (is.data.frame(newdata)) {
    newdata
  } else if (is.matrix(newdata) && !is_exact(newdata) && !is.null(colnames(newdata))) {
    as.data.frame(newdata)
  } else {
    design_frame(rows$x, outline(fit)$names, rows$complete)
  }
  with_fit_columns(frame, fitted_columns(fit, rows, points, type), residuals)
}

#' The response of new rows on the scale of its mean, or NULL if it is not known
#' @inheritParams augment_new_rows
#' @param count Integer, the number of those rows.
#' @noRd
observed_values <- function(fit, newdata, y, count) {
  observed <- family_of(fit)$observed
  if (is.null(observed)) {
    if (!is.null(y)) fail("`y` must be left out: this family has residuals only without `newdata`.")
    return(NULL)
  }
  arg <- if (is.null(y)) response_name(fit) else "y"
  if (is.null(y) && !is.null(fit$blueprint)) y <- newdata_response(fit$blueprint, newdata)
  if (is.null(y)) return(NULL)
  observed(plain_response(y, arg, count, "row of `newdata`"), arg, fit$classes)
}

#' A named list with `.fitted`, and a column for each class that has coefficients of its own
#' @inheritParams predictions
#' @noRd
fitted_columns <- function(fit, rows, points, type) {
  values <- function(type) predictions(fit, rows, points, type)$values
  if (type != "class" && is.null(points$classes)) return(list(.fitted = to_double(values(type))))
  columns <- if (!is.null(family_of(fit)$classify)) {
    list(.fitted = factor(values("class"), fit$classes))
  }
  if (type == "class") return(columns)
  names <- paste0(".fitted_", points$classes)
  c(columns, split(values(type), factor(rep(names, each = rows$x$dim[1]), names)))
}

#' @param frame A data frame. It loses what an earlier fit added.
#' @param fitted A list from `fitted_columns()`.
#' @param residuals Doubles, for one class after another, or NULL.
#' @noRd
with_fit_columns <- function(frame, fitted, residuals) {
  # Of a row's residuals by class, only that of its own class is positive.
  if (length(residuals) > nrow(frame) && is.factor(fitted[[1]])) {
    residuals <- apply(matrix(residuals, nrow(frame)), 1, max)
  }
  if (!is.null(residuals)) {
    names <- if (is.factor(fitted[[1]])) ".resid" else sub("fitted", "resid", names(fitted))
    fitted[names] <- split(residuals, factor(rep(names, each = nrow(frame)), names))
  }
  kept <- as.list(frame)[!grepl("^[.](fitted|resid)(_.*)?$", names(frame))]
  as_frame(c(kept, lapply(fitted, unname)), .row_names_info(frame, 0L))
}

#' @param design A design.
#' @param names Character, the names of its columns, or NULL.
#' @inheritParams new_rows
#' @noRd
design_frame <- function(design, names = design$names, complete = NULL) {
  if (design$kind == "operator") fail("`newdata` must be a matrix or a data frame.")
  check_memory(8 * prod(design$dim), "The data as a data frame", "Use `predict()`")
  values <- design$data
  values <- matrix(if (is_exact(values)) to_double(values) else as.matrix(values), design$dim[1],
                   design$dim[2],
                   dimnames = list(row_names(design), column_labels(names, seq_len(design$dim[2]))))
  if (!is.null(complete)) values[!complete, ] <- NA
  as.data.frame(values)
}
