#' Summarize rows by their cross-products
#'
#' A path depends on the data only through K'K, K'y and y'y, so tall data never has to be in one
#' place. Summarize each block of rows, add the blocks with `+`, and pass the sum to
#' [find_minimizer()] or [lasso()] in place of the data. [cv_lasso()] takes a list with one block
#' for each fold.
#'
#' Moments are kept about the means, so columns with a large mean lose nothing. Blocks of `bigq`
#' data are exact; an exact block plus an inexact one is inexact. In doubles, cross-products square
#' the condition number, and the rows are no longer there to refine against: columns within 3e-7 of
#' the span of the others count as dependent, and those within 1e-5 give a warning.
#'
#' @param x A matrix of any kind that [find_minimizer()] stores. For the methods, Gram statistics.
#' @param y A numeric or `bigq` vector, one value a row.
#' @param weights A numeric or `bigq` vector of observation weights, or `NULL` for ones.
#' @inheritParams find_minimizer
#' @param e1,e2 Gram statistics with the same columns, and any durations in the same units.
#' @return An object of class `gram_statistics`, with the number of rows `n`, their `total_weight`,
#'   the `mean` of the columns and then of y, and the matrix of their centred `moments`.
#' @seealso [gram_from_products()] for sums computed elsewhere, [gram_from_chunks()] for workers.
#' @examples
#' first <- gram_statistics(mtcars[1:16, -1], mtcars$mpg[1:16])
#' second <- gram_statistics(mtcars[17:32, -1], mtcars$mpg[17:32])
#' first + second
#' coef(lasso(first + second), lambda = 1)
#' @export
gram_statistics <- function(x, y, weights = NULL, ..., exact = NULL,
                            threads = getOption("l1path.threads", 1L)) {
  if (inherits(x, "formula")) fail("`x` must be a matrix: expand a formula with `model.matrix()`.")
  check_dots(...)
  if (missing(y)) y <- NULL
  data <- check_rows(x, y, weights, resolve_exact(exact, x, y, weights))
  summarize_rows(data, threads, c(data$x$units, time_units(list(`(y)` = y))))
}

#' @param n,total_weight Numbers.
#' @param mean Numbers; zeros if the sums are not known.
#' @param moments Numbers, a square matrix by columns.
#' @param names Character, or NULL.
#' @param has_sums Logical.
#' @param units The `time_units()` of the columns and y, or NULL.
#' @noRd
new_gram <- function(n, total_weight, mean, moments, names, has_sums = TRUE, units = NULL) {
  structure(
    list(format_version = format_version, n = as.double(n), total_weight = total_weight,
         mean = mean, moments = shape(flat(moments), length(mean)), names = names,
         has_sums = has_sums, exact = is_exact(moments), units = units),
    class = "gram_statistics"
  )
}

#' @param data Rows.
#' @param threads A whole number.
#' @param units As for `new_gram()`.
#' @noRd
summarize_rows <- function(data, threads = 1L, units = data$x$units) {
  size <- data$x$dim[2] + 1
  exact <- is_exact(data$y)
  check_memory(size^2 * if (exact) 200 else 24,
               paste("The Gram matrix of", counted(size - 1, "column")),
               "Fit the rows in doubles instead")
  totals <- row_totals(data)
  parts <- if (totals$n == 0) {
    check_design_finite(data$x, "x")
    list(mean = to_mode(numeric(size), exact), moments = to_mode(numeric(size^2), exact))
  } else if (exact) {
    exact_moments(data, totals$total_weight)
  } else {
    double_moments(data, threads)
  }
  new_gram(totals$n, totals$total_weight, parts$mean, parts$moments, data$x$names, units = units)
}

#' @inheritParams summarize_rows
#' @param total_weight A bigq.
#' @noRd
exact_moments <- function(data, total_weight) {
  weights <- row_weights(data)
  z <- shape(join(design_matrix(data$x, TRUE), data$y), data$x$dim[1])
  mean <- transposed_product(z, weights) / total_weight
  raw <- transposed_product(z, flat(z) * rep(weights, length(mean)))
  list(mean = mean, moments = raw - total_weight * outer_square(mean))
}

#' @inheritParams summarize_rows
#' @noRd
double_moments <- function(data, threads) {
  sums <- row_moments(data, threads)
  centred <- centred_rows(data, sums$mean)
  xtx <- with_core(core_gram(centred$x, core_options(threads)), centred$x, "x")
  list(mean = sums$mean, moments = join_moments(xtx, sums$survey$correlation, sum(centred$y^2)))
}

#' v v', by columns
#' @param v Numbers.
#' @noRd
outer_square <- function(v) rep(v, length(v)) * rep(v, each = length(v))

#' @param xtx,xty,yty Numbers: the three blocks of the moment matrix.
#' @noRd
join_moments <- function(xtx, xty, yty) {
  cols <- length(xty)
  border <- cols^2 + seq_len(cols)
  layout <- rbind(cbind(matrix(seq_len(cols^2), cols), border), c(border, cols^2 + cols + 1))
  join(xtx, xty, yty)[as.vector(layout)]
}

#' @param moments Numbers, a square matrix by columns.
#' @noRd
split_moments <- function(moments) {
  moments <- flat(moments)
  size <- sqrt(length(moments))
  inner <- seq_len(size - 1)
  list(xtx = shape(moments[as.vector(outer(inner, (inner - 1) * size, `+`))], size - 1),
       xty = moments[size * (size - 1) + inner], yty = last(moments))
}

#' The moments about zero
#' @param gram Gram statistics.
#' @noRd
raw_moments <- function(gram) flat(gram$moments) + gram$total_weight * outer_square(gram$mean)

#' @inheritParams raw_moments
#' @param exact Logical.
#' @noRd
gram_in_mode <- function(gram, exact) {
  check_format(gram)
  if (gram$exact == exact) return(gram)
  new_gram(gram$n, to_mode(gram$total_weight, exact), to_mode(gram$mean, exact),
           to_mode(gram$moments, exact), gram$names, gram$has_sums, gram$units)
}

#' @rdname gram_statistics
#' @export
`+.gram_statistics` <- function(e1, e2) {
  if (missing(e2) || !inherits(e1, "gram_statistics") || !inherits(e2, "gram_statistics")) {
    fail("Gram statistics can only be added to Gram statistics.")
  }
  check_same_columns(list(cols = ncol(e1), names = e1$names),
                     list(cols = ncol(e2), names = e2$names))
  units <- common_units(e1$units, e2$units)
  exact <- e1$exact && e2$exact
  e1 <- gram_in_mode(e1, exact)
  e2 <- gram_in_mode(e2, exact)
  total <- e1$total_weight + e2$total_weight
  if (!e1$has_sums || !e2$has_sums) {
    return(new_gram(e1$n + e2$n, total, 0 * e1$mean, raw_moments(e1) + raw_moments(e2), e1$names,
                    FALSE, units))
  }
  if (total == 0) return(e1)
  gap <- e2$mean - e1$mean
  share <- e2$total_weight / total
  moments <- flat(e1$moments) + flat(e2$moments) + e1$total_weight * share * outer_square(gap)
  new_gram(e1$n + e2$n, total, e1$mean + share * gap, moments, e1$names, units = units)
}

#' The statistics of no rows, with the columns of some others
#' @inheritParams raw_moments
#' @noRd
empty_gram <- function(gram) {
  new_gram(0, 0 * gram$total_weight, 0 * gram$mean, 0 * flat(gram$moments), gram$names)
}

#' @param a,b Lists with the number of `cols`, and their `names`.
#' @noRd
check_same_columns <- function(a, b) {
  if (a$cols != b$cols) {
    fail("The blocks have different columns: ", a$cols, " in one and ", b$cols, " in the other.")
  }
  if (identical(a$names, b$names)) return(invisible())
  if (is.null(a$names) || is.null(b$names)) {
    fail("The blocks have different columns: only one of them has column names.")
  }
  first <- which(!mapply(identical, a$names, b$names))[1]
  fail("The blocks have different columns: column ", first, " is `", a$names[first],
       "` in one and `",
       b$names[first], "` in the other.")
}

#' @param a,b The `units` of two blocks.
#' @noRd
common_units <- function(a, b) {
  for (name in intersect(names(a), names(b))) {
    if (a[[name]] != b[[name]]) {
      fail("The blocks have different units: `", name, "` is in ", a[[name]], " in one and in ",
           b[[name]], " in the other. Convert it with `as.numeric(units = )` or `as.POSIXct()`.")
    }
  }
  c(a, b[!names(b) %in% names(a)])
}

#' @rdname gram_statistics
#' @export
dim.gram_statistics <- function(x) c(x$n, length(x$mean) - 1)

#' @rdname gram_statistics
#' @export
print.gram_statistics <- function(x, ...) {
  check_format(x)
  rows <- if (!is.na(x$n)) paste0(counted(x$n, "row"), ", ")
  cat(if (x$exact) "Exact ", "Gram statistics: ", rows, counted(ncol(x), "column"), "\n", sep = "")
  invisible(x)
}
