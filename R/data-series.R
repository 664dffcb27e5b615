# The data of trend filtering: the observations as they were given, and the series that is fitted.

#' @inheritParams trend_filter
#' @return A list of `y`, `x` and `weights` as plain numbers, with the `names` and `tsp` of y, and
#'   an empty vector of the class of x, its `kind`. `is_whole` says that no observation is left out.
#'   Only the default x is of type integer.
#' @noRd
new_observations <- function(y, x, weights) {
  if (is.data.frame(y) && ncol(y) == 1) y <- y[[1]]
  if (is.data.frame(x) && ncol(x) == 1) x <- x[[1]]
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  values <- trend_response(y)
  count <- length(values)
  tsp <- if (stats::is.ts(y)) stats::tsp(y)
  places <- if (!is.null(x)) {
    check_numbers(x, "x", FALSE, count, "value of `y`")
  } else if (is.null(tsp)) {
    seq_len(count)
  } else {
    tsp[1] + (seq_len(count) - 1) / tsp[3]
  }
  if (!is.null(weights)) {
    weights <- check_numbers(weights, "weights", FALSE, count, "value of `y`")
    check_nonnegative(weights, "weights")
    check_range(weights, "weights")
  }
  list(y = values, x = places, weights = weights, names = names(y), tsp = tsp,
       kind = if (inherits(x, c("Date", "POSIXct", "difftime"))) unname(x[0]),
       is_whole = !anyNA(values) && all(weights > 0))
}

#' Doubles, which may be missing but not infinite
#' @inheritParams trend_filter
#' @noRd
trend_response <- function(y) {
  if (inherits(y, "formula")) {
    fail("`y` must be numeric, but is a formula. Give the two columns, as in ",
         "`trend_filter(data$y, data$x)`.")
  }
  y <- by_value(y, "y")
  check_type(y, "y")
  if (sum(dim(y) > 1) > 1) fail("`y` must be a vector, but has ", ncol(y), " columns.")
  y <- if (is_exact(y)) to_double(y) else as.double(y)
  size <- sqrt(drop(crossprod(y)))
  if (!is.finite(size) || size == 0) {
    check_finite(replace(y, is.na(y), 0), "y")
    size <- max(0, abs(y), na.rm = TRUE)
  }
  check_range(size, "y")
  y
}

#' The series of the observations that count: rising `x`, the weighted mean `y` and the total weight
#' `w` (NULL for ones) at each, and the sum of squares `within` each (NULL without ties)
#' @param data A list from `new_observations()`.
#' @noRd
new_series <- function(data) {
  series <- list(x = data$x, y = data$y, w = data$weights)
  if (!data$is_whole) series <- series_part(series, which(is_counted(data)))
  if (is.integer(data$x) || length(series$x) < 2) return(series)
  if (is.unsorted(series$x)) series <- series_part(series, order(series$x))
  is_first <- c(TRUE, !are_ties(series$x))
  if (all(is_first)) return(series)
  tie <- cumsum(is_first)
  weights <- series_weights(series)
  total <- function(values) as.vector(rowsum(weights * values, tie, reorder = FALSE))
  first <- series$y[is_first]
  w <- total(1)
  y <- first + total(series$y - first[tie]) / w
  list(x = series$x[is_first], y = y, w = w, within = total((series$y - y[tie])^2))
}

#' Does each x equal the next, but for rounding? The last digits do count where all gaps are small.
#' @param x Rising doubles.
#' @noRd
are_ties <- function(x) {
  gaps <- diff(x)
  gaps <= pmin(4 * .Machine$double.eps * abs(x[-1]), 1e-6 * mean(gaps))
}

#' @inheritParams new_series
#' @noRd
is_counted <- function(data) {
  !is.na(data$y) & (if (is.null(data$weights)) TRUE else data$weights > 0)
}

#' @param series A list from `new_series()`.
#' @param points Integer positions.
#' @noRd
series_part <- function(series, points) lapply(series, `[`, points)

#' @inheritParams series_part
#' @noRd
series_weights <- function(series) {
  if (is.null(series[["w"]])) rep(1, length(series$y)) else series[["w"]]
}

#' @inheritParams series_part
#' @param order Integer.
#' @noRd
check_series <- function(series, order) {
  count <- length(series$y)
  if (count < order + 2) {
    fail("`order = ", order, "` needs at least ", order + 2, " distinct values of `x` with a ",
         "value of `y` and a positive weight, but has ", count, ".",
         if (count >= 2) paste0(" Use an `order` of at most ", count - 2, "."))
  }
  span <- as.double(series$x[count]) - series$x[1]
  if (span > 1e30 || span < 1e-30) {
    fail("The range of `x` is too large or too small for doubles (beyond 1e30 or 1e-30). ",
         "Rescale it.")
  }
}

#' New values of x as plain numbers, in the units that were fitted
#' @param x Any object.
#' @inheritParams new_series
#' @noRd
new_places <- function(x, data) {
  if (is.data.frame(x) && ncol(x) == 1) x <- x[[1]]
  check_type(by_value(x, "x"), "x")
  describe <- function(x) {
    if (inherits(x, "difftime")) "time differences" else c(time_units(list(x)), "plain numbers")[1]
  }
  if (describe(x) != describe(data$kind)) {
    fail("`x` has ", describe(x), ", but the fit had ", describe(data$kind), ".")
  }
  if (inherits(x, "difftime")) units(x) <- units(data$kind)
  x <- by_value(x, "x")
  if (is_exact(x)) x <- to_double(x)
  check_vector(replace(x, is.na(x), 0), "x")
  as.double(x)
}

#' Plain numbers in the class that x had
#' @param x Numeric.
#' @inheritParams new_series
#' @noRd
in_kind <- function(x, data) `attributes<-`(as.double(x), attributes(data$kind))
