# Multinomial regression. y is the number of a row's class, or a matrix of its shares in the
# classes. Each class has its own coefficients.

multinomial_family <- function() {
  residuals <- function(rows, points) {
    class_indicators(rows) - softmax(linear_predictor(rows, points), points)
  }
  read <- function(input, exact) {
    rows <- family_rows(input, read_classes, by_class = TRUE)
    with_floor(rows, class_totals(rows))
  }
  new_family(
    "multinomial", "multinomial regression", read,
    measures = c(multinomial_measures(), residual_measures(residuals)), mean = softmax,
    residuals = residuals, classify = likeliest_class,
    observed = function(y, arg, classes) {
      new <- read_new_classes(y, arg, classes)
      replace(class_indicators(list(y = new$y, classes = classes)), new$counts == 0, NA)
    },
    read_new = read_new_classes,
    response = function(rows) {
      if (!is.matrix(rows$y)) return(factor(rows$classes[rows$y], rows$classes))
      stats::setNames(split(rows$y, col(rows$y)), rows$classes)
    },
    flaw = function(rows) lone_class(rows$classes[class_totals(rows) > 0]),
    fold_strata = function(rows) if (is.matrix(rows$y)) max.col(rows$y, "first") else rows$y,
    offset_names = function(offsets, y) {
      if (NCOL(y) == 1 || length(offsets) == 0) return(offset_classes(offsets, y))
      read_class_counts(y, "y")$classes
    },
    predictors = function(rows) length(rows$classes), ignores_class_shift = TRUE,
    likelihood = multinomial_likelihood
  )
}

#' @param y Any object.
#' @param arg Character.
#' @noRd
read_classes <- function(y, arg) {
  refuse_survival_time(y, arg)
  if (NCOL(y) > 1) return(read_class_counts(y, arg))
  if (!is.factor(y) && !is.character(y)) {
    numbers <- to_double(check_vector(y, arg))
    check_values(numbers, numbers != round(numbers), arg, "be a factor, text or whole numbers")
    if (!is.logical(y) && !is.integer(y)) y <- numbers
  }
  codes <- class_codes(y, arg)
  check_class_count(length(codes$classes), length(y), arg)
  codes
}

#' The shares of the classes that occur, and each row's total count
#' @param y A matrix with a column a class.
#' @param arg Character.
#' @noRd
read_class_counts <- function(y, arg) {
  y <- as_dense(y, arg)
  check_finite(y, arg)
  colnames(y) <- class_labels(y, arg)
  check_class_count(ncol(y), nrow(y), arg)
  if (all(y == 0)) fail("`", arg, "` is 0 in every row, so there is nothing to fit.")
  read <- class_shares(y, arg)
  occurs <- colSums(y) > 0
  list(y = read$y[, occurs, drop = FALSE], counts = read$counts, classes = colnames(y)[occurs])
}

#' @inheritParams read_class_counts
#' @noRd
class_shares <- function(y, arg) {
  check_values(y, y < 0, arg, "count each class, or give its share")
  counts <- as.vector(rowSums(y))
  check_range(max(0, counts, na.rm = TRUE), arg)
  list(y = unname(y / ifelse(counts > 0, counts, 1)), counts = counts)
}

#' The names of the columns, or for want of one its number
#' @inheritParams read_class_counts
#' @noRd
class_labels <- function(y, arg) {
  labels <- as.character(seq_len(ncol(y)))
  is_named <- !is.na(colnames(y)) & nzchar(colnames(y))
  labels[which(is_named)] <- colnames(y)[is_named]
  if (anyDuplicated(labels)) {
    fail("`", arg, "` has two columns named ", quoted(labels[anyDuplicated(labels)]), ".")
  }
  labels
}

#' New counts go by name; without names, by number or in order
#' @inheritParams observed_classes
#' @noRd
read_new_classes <- function(y, arg, classes) {
  if (NCOL(y) == 1) return(list(y = observed_classes(y, arg, classes)))
  y <- as_dense(y, arg)
  is_in_order <- is.null(colnames(y)) && ncol(y) == length(classes)
  labels <- if (is_in_order) classes else class_labels(y, arg)
  is_other <- !labels %in% classes & colSums(y != 0, na.rm = TRUE) > 0
  if (any(is_other) || !all(classes %in% labels)) {
    fail("`", arg, "` must have a column for each of the classes ", quoted(classes),
         ", and count no other.")
  }
  class_shares(y[, match(classes, labels), drop = FALSE], arg)
}

#' The weight of each class
#' @param rows Rows.
#' @noRd
class_totals <- function(rows) {
  if (is.matrix(rows$y)) return(colSums(row_weights(rows) * rows$y))
  vapply(split(row_weights(rows), factor(rows$y, seq_along(rows$classes))), sum, 1)
}

#' @param rows Rows.
#' @noRd
multinomial_likelihood <- function(rows) {
  constant <- if (is.matrix(rows$y)) constant_of_counts(rows$y, row_weights(rows)) else 0
  list(constant = constant, size = row_totals(rows)$n, floor = rows$floor)
}

#' @param count,rows Integers, the numbers of classes and of rows.
#' @param arg Character.
#' @noRd
check_class_count <- function(count, rows, arg) {
  written <- function(count) format(count, big.mark = ",", scientific = FALSE)
  most <- limit_option("max_classes", 1000)
  if (count > most) {
    fail("`", arg, "` has ", written(count), " classes, above the limit of ", written(most),
         ". If it is a quantity or a count, choose another `family`. Otherwise merge classes, or ",
         "raise `options(l1path.max_classes)`.")
  }
  # The solver holds about eight doubles for each row and class.
  check_memory(64 * count * rows, paste(written(count), "classes of", counted(rows, "row")),
               "Merge classes")
}

multinomial_measures <- function() {
  deviance <- function(rows, points) {
    p <- softmax(linear_predictor(rows, points), points)
    p <- pmin(pmax(p, least_probability(rows)), 1 - least_probability(rows))
    y <- class_indicators(rows)
    weighted_totals(rows, 2 * (x_log_x(y) - y * log(p)), points)
  }
  mistakes <- function(rows, points) {
    chosen <- likeliest_class(linear_predictor(rows, points), points)
    y <- rows$y
    right <- if (is.matrix(y)) y[cbind(seq_len(nrow(y)), chosen)] else chosen == y
    weighted_totals(rows, 1 - right, points)
  }
  list(deviance = new_measure("Multinomial deviance", deviance),
       class = new_measure("Share misclassified", mistakes))
}

#' For one class after another, the share of each row in it
#' @param rows Rows.
#' @noRd
class_indicators <- function(rows) {
  as.vector(if (is.matrix(rows$y)) rows$y else outer(rows$y, seq_along(rows$classes), `==`))
}

#' Linear predictors as a matrix with a column a class, and a row for each row and position
#' @param link Doubles, for one point after another.
#' @param points Points.
#' @noRd
classes_across <- function(link, points) {
  size <- c(length(link) / points$count, length(points$classes), position_count(points))
  matrix(aperm(array(link, size), c(1, 3, 2)), ncol = size[2])
}

#' @inheritParams classes_across
#' @noRd
likeliest_class <- function(link, points) max.col(classes_across(link, points), "first")

#' @inheritParams classes_across
#' @noRd
softmax <- function(link, points) {
  across <- classes_across(link, points)
  odds <- exp(across - across[cbind(seq_len(nrow(across)), max.col(across, "first"))])
  size <- c(length(link) / points$count, position_count(points), ncol(across))
  as.vector(aperm(array(odds / rowSums(odds), size), c(1, 3, 2)))
}
