# Points: the coefficients of a fit at some positions. A bigq cannot be handled as a matrix, so the
# values are one flat vector.

#' @param columns Rising integers, at least one: the only columns that may be non-zero.
#' @param values Numbers: those columns, for one point after another.
#' @param intercept Numbers, one a point, or NULL where there is none.
#' @param l1_norm,discrepancy Numbers, one a point, or NULL if they are not known.
#' @param classes Character, or NULL. With them, each position has a point for each class, but one
#'   l1 norm and one discrepancy.
#' @param at Numbers, the positions that were asked for, or NULL.
#' @param by Character, what those measure: "lambda", "l1_norm", "fraction" or "discrepancy".
#' @param is_stored Logical: are these all the points that the fit stores?
#' @param selected With differences, a list of the rows of D x that are not zero at each position.
#' @noRd
new_points <- function(columns, values, intercept = NULL, l1_norm = NULL, discrepancy = NULL,
                       classes = NULL, at = NULL, by = "lambda", is_stored = FALSE,
                       selected = NULL) {
  list(columns = columns, values = values, count = length(values) / length(columns),
       intercept = intercept, l1_norm = l1_norm, discrepancy = discrepancy, classes = classes,
       at = at, by = by, is_stored = is_stored, selected = selected)
}

#' The same points with other values
#' @param points Points.
#' @param ... Arguments of `new_points()`, by name.
#' @noRd
changed_points <- function(points, ...) {
  changes <- list(...)
  do.call(new_points, replace(points[names(points) != "count"], names(changes), changes))
}

#' @param points Points.
#' @noRd
position_count <- function(points) points$count / max(1, length(points$classes))

#' A list with the points of each class, by name; one without a name if there are no classes
#' @param points Points.
#' @noRd
by_class <- function(points) {
  if (is.null(points$classes)) return(list(points))
  class <- rep_len(seq_along(points$classes), points$count)
  lapply(with_names(seq_along(points$classes), points$classes), function(k) {
    changed_points(points, values = as.vector(point_matrix(points)[, class == k]),
                   intercept = points$intercept[class == k], classes = NULL)
  })
}

#' Column names such as "lambda=0.25", with as many digits as it takes to tell them apart
#' @inheritParams new_points
#' @noRd
position_labels <- function(at, by = "lambda") {
  at <- to_double(check_vector(at, by, allow_inf = TRUE))
  for (digits in 4:17) {
    labels <- sprintf("%s=%s", by, formatC(at, digits = digits, format = "g", width = 1))
    if (!anyDuplicated(labels[!duplicated(at)])) break
  }
  labels
}

#' The values in doubles, with a row for each of the `columns` and a column a point
#' @param points Points.
#' @noRd
point_matrix <- function(points) matrix(to_double(points$values), ncol = points$count)

#' A list with the non-zero columns at each position, once for each class in which they are;
#' with differences, the non-zero rows of D x
#' @inheritParams point_matrix
#' @noRd
point_supports <- function(points) {
  if (!is.null(points$selected)) return(points$selected)
  is_used <- matrix(signs(points$values) != 0, ncol = position_count(points))
  columns <- rep_len(points$columns, nrow(is_used))
  lapply(seq_len(ncol(is_used)), function(i) columns[is_used[, i]])
}

#' The points with any intercept as column 1, and the other columns one further on
#' @inheritParams point_matrix
#' @noRd
intercept_first <- function(points) {
  if (is.null(points$intercept)) return(points)
  own <- seq_len(points$count)
  rest <- points$count + matrix(seq_along(points$values), ncol = points$count)
  changed_points(points, columns = c(1L, points$columns + 1L), intercept = NULL,
                 values = join(points$intercept, points$values)[as.vector(rbind(own, rest))])
}

#' Points with all their columns; sparse if they are all the stored ones, in doubles
#' @inheritParams point_matrix
#' @param cols Integer, the length of a point.
#' @param names Character, or NULL.
#' @noRd
expand_points <- function(points, cols, names) {
  if (!is.null(points$classes) && !is_one_position(points)) {
    return(lapply(by_class(points), expand_points, cols, names))
  }
  size <- length(points$columns)
  if (points$is_stored && !is_exact(points$values)) {
    kept <- which(points$values != 0)
    return(Matrix::sparseMatrix(
      points$columns[(kept - 1) %% size + 1], (kept - 1) %/% size + 1, x = points$values[kept],
      dims = c(cols, points$count), dimnames = list(names, position_labels(points$at))
    ))
  }
  offsets <- rep((seq_len(points$count) - 1) * cols, each = size)
  values <- scatter(points$values, points$columns + offsets, as.double(cols) * points$count)
  by_point(values, points, names)
}

#' @inheritParams point_matrix
#' @noRd
is_one_position <- function(points) position_count(points) == 1 && !points$is_stored

#' A result as the user gets it: a vector for one position, else a matrix with a column each.
#' Classes add an extent before that.
#' @param values Numbers, for one point after another.
#' @inheritParams point_matrix
#' @param names Character row names, or NULL.
#' @noRd
by_point <- function(values, points, names) {
  if (!is.null(points$classes)) {
    labels <- list(names, points$classes)
    if (!is_one_position(points)) labels[[3]] <- position_labels(points$at, points$by)
    return(array(values, c(length(values) / points$count, lengths(labels[-1])), labels))
  }
  if (is_one_position(points)) return(with_names(values, names))
  if (is_exact(values)) return(shape(values, length(values) / points$count))
  matrix(values, ncol = points$count, dimnames = list(names, position_labels(points$at, points$by)))
}

#' Some rows of a result
#' @inheritParams by_point
#' @param rows Integer positions; NA gives NA.
#' @noRd
pick_rows <- function(values, points, rows) {
  picked <- as.vector(outer(rows, (seq_len(points$count) - 1) * length(values) / points$count, `+`))
  values <- take(values, replace(picked, is.na(picked), 1))
  if (anyNA(picked)) values[is.na(picked)] <- NA
  values
}
