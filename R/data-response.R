# Reading the responses of the families other than least squares.

#' Rows whose y is as the family keeps it, with the offset beside it
#' @param input A list from `new_input()`.
#' @param read A function of y and its name that gives a list of `y`, any `classes` or
#'   `strata`, and any `counts` that multiply the weights.
#' @param by_class Logical: does each class have its own predictor?
#' @noRd
family_rows <- function(input, read, by_class = FALSE) {
  arg <- input$y_name
  rows <- check_design_and_weights(input$x, input$y, input$weights, exact = FALSE)
  count <- rows$x$dim[1]
  if (is.null(input$y)) fail("`y` is missing.")
  y <- plain_response(input$y, arg, count, "row of `x`")
  response <- read(y, arg)
  weights <- if (is.null(response$counts)) rows$weights else row_weights(rows) * response$counts
  if (by_class) offset_classes(list(offset = input$offset), y)
  offset <- check_offset(input$offset, count, if (by_class) response$classes, FALSE, "row")
  unexposed <- unexposed_rows(offset, weights)
  if (!is.null(unexposed)) offset[unexposed] <- 0
  new_rows(rows$x, response$y, weights, offset, classes = response$classes, unexposed = unexposed,
           strata = response$strata)
}

#' A response as a vector or a matrix
#' @param y Any object.
#' @param arg Character.
#' @param count,counts The number of rows, and what they are in words.
#' @noRd
plain_response <- function(y, arg, count, counts) {
  if (is.data.frame(y)) {
    y <- if (ncol(y) == 1) y[[1]] else structure(as_dense(y, arg), strata = attr(y, "strata"))
  }
  if (inherits(y, "Matrix")) y <- as_dense(y, arg)
  check_length(NROW(y), arg, count, counts)
  response_by_value(y, arg)
}

#' @param y Any object.
#' @noRd
is_survival_time <- function(y) inherits(y, c("Surv", "Surv2"))

#' @param y Any object.
#' @param arg Character.
#' @noRd
refuse_survival_time <- function(y, arg) {
  if (is_survival_time(y)) fail("`", arg, "` holds survival times: write `family = \"cox\"`.")
}

#' Labels as the numbers of their classes, without the levels that do not occur
#' @param y A factor or an atomic vector.
#' @param arg Character.
#' @noRd
class_codes <- function(y, arg) {
  if (NCOL(y) > 1) fail("`", arg, "` must be a vector of classes, but has ", ncol(y), " columns.")
  check_values(y, is.na(y), arg, "give a class for each row")
  y <- factor(y, exclude = NULL)
  list(y = as.integer(y), classes = levels(y))
}

#' @param labels Character, the classes that have weight.
#' @noRd
lone_class <- function(labels) {
  if (length(labels) == 1) paste0("has only one class, \"", labels, "\", and a fit needs two.")
}

#' x log(x), which is 0 at 0
#' @param x Doubles.
#' @noRd
x_log_x <- function(x) ifelse(x > 0, x * log(x), 0)

#' -2 times the log-likelihood of counts of classes, less their deviance
#' @param shares Doubles, a matrix with a column a class.
#' @param trials Doubles, one a row.
#' @noRd
constant_of_counts <- function(shares, trials) {
  ways <- lgamma(trials + 1) - rowSums(lgamma(trials * shares + 1))
  -2 * sum(ways + trials * rowSums(x_log_x(shares)))
}

#' Rows that say how near to 0 or 1 a held-out deviance lets a probability come
#'
#' cv.glmnet's 1e-5 would flatten the curve of a class that is itself about as rare.
#' @param rows All the rows, of a family with classes.
#' @param totals Doubles, the weight of each class in them.
#' @noRd
with_floor <- function(rows, totals) {
  rarest <- min(1, totals[totals > 0] / sum(totals))
  replace(rows, "floor", list(if (rarest < 1e-4) rarest / 1000))
}

#' @param rows Rows.
#' @noRd
least_probability <- function(rows) min(rows$floor, 1e-5)

#' A response of new rows as doubles; missing values stay
#' @param y Any object.
#' @param arg Character.
#' @param classes Not used.
#' @noRd
observed_numbers <- function(y, arg, classes = NULL) {
  check_type(y, arg)
  if (NCOL(y) > 1) fail("`", arg, "` must be a vector, but has ", ncol(y), " columns.")
  as.vector(to_double(y))
}

#' A response of new rows as the numbers of a fit's classes; missing values stay
#' @inheritParams observed_numbers
#' @param classes Character.
#' @noRd
observed_classes <- function(y, arg, classes) {
  if (NCOL(y) > 1) fail("`", arg, "` must be a vector of classes, but has ", ncol(y), " columns.")
  code <- match_labels(y, classes)
  check_values(y, is.na(code) & !is.na(y), arg, paste("hold the classes", quoted(classes)))
  code
}
