# Which points the cross-validation of a trend holds out.

#' The points that each fold holds out
#' @inheritParams check_series
#' @inheritParams cv_trend_filter
#' @noRd
interleaved_folds <- function(series, order, folds) {
  if (length(folds) != 1) fail("`folds` must be one number: a fold is every `folds`-th value of x.")
  folds <- check_count(folds, "folds", least = 2)
  count <- length(series$y)
  least <- max(4, order + 3)
  if (count < least) {
    fail("Cross-validation with `order = ", order, "` needs at least ", least,
         " distinct values of `x`, but has ", count, ".")
  }
  deal <- function(points) unname(split(points, as.integer((points - 2) %% folds)))
  inner <- 2:(count - 1)
  held <- deal(setdiff(inner, dominant_points(series, order)))
  if (length(held) < 2 || sum(lengths(held)) < length(inner) / 2) held <- deal(inner)
  if (count - max(lengths(held)) < order + 2) {
    fail("`folds = ", folds, "` leaves too few of the ", count, " distinct values of `x` for ",
         "`order = ", order, "`. Use more folds.")
  }
  held
}

#' The points whose errors would drown all others at every lambda: those that weigh more than all
#' ordinary ones together, and those that would be predicted across a jump
#' @inheritParams check_series
#' @noRd
dominant_points <- function(series, order) {
  w <- series_weights(series)
  sides <- if (order < 2) 0:1 else -1:2
  c(which(w > length(w) * stats::median(w)), outer(clear_jumps(series$y, w), sides, "+"))
}

#' The points after which y jumps: its rise is 4.5 standard deviations from those around it, by the
#' noise both there and overall, and is not undone at once as an outlier's is
#' @param y,w Doubles.
#' @noRd
clear_jumps <- function(y, w) {
  window <- 21
  if (length(y) <= window) return(integer())
  nearby <- function(values) stats::runmed(values, window, endrule = "constant")
  rises <- diff(y) - nearby(diff(y))
  sizes <- abs(rises) / sqrt(1 / w[-1] + 1 / w[-length(w)])
  deviation <- pmax(nearby(sizes), stats::median(sizes)) / stats::qnorm(0.75)
  lasting <- rises + c(0, rises[-length(rises)]) + c(rises[-1], 0)
  which(sizes > 4.5 * deviation & lasting / rises > 0.5)
}

#' No held-out point shows that a smooth curve rounds a jump off
#' @inheritParams fit_trend
#' @noRd
tell_of_jump <- function(problem) {
  series <- problem$series
  jumps <- if (problem$order >= 2) clear_jumps(series$y, series_weights(series))
  if (length(jumps) == 0) return(invisible())
  message("`y` seems to jump at x = ", format(in_kind(series$x[jumps[1] + 1], problem$data)),
          ". A trend of this `order` rounds a jump off, and the choice of lambda takes no account ",
          "of that. Order 0 or 1 may fit better.")
}
