# Finding places on a path. A place is a `node`, and a `share` of the way from it to the next.

#' Where falling knots first reach each target
#' @param knots,targets Numbers.
#' @return Integer: the last node above each target, kept to the segments that exist.
#' @noRd
segment_reaching <- function(knots, targets) {
  key <- sort_key(join(knots, targets))
  own <- seq_along(knots)
  above <- findInterval(-key[-own], -cummin(key[own]), left.open = TRUE)
  pmax(pmin(above, length(own) - 1L), 1L)
}

#' @param part,whole Numbers.
#' @return part / whole, kept within 0 and 1.
#' @noRd
clamped_share <- function(part, whole) {
  inside <- part > 0 & part < whole
  mask(part, inside) / (mask(whole, inside) + as.integer(!inside)) +
    as.integer(part > 0 & !inside)
}

#' @param knots Falling numbers, between which the quantity is linear.
#' @param targets Numbers.
#' @noRd
linear_place <- function(knots, targets) {
  node <- segment_reaching(knots, targets)
  upper <- knots[node]
  lower <- knots[pmin(node + 1L, length(knots))]
  list(node = node, share = clamped_share(upper - targets, upper - lower))
}

#' The discrepancy on segments, as end + s * slope + s^2 * bend with s = 1 - share
#'
#' With the ridge term it is a + b lambda^2, where b is the growth of the l1 norm over the fall of
#' lambda.
#' @param fit An `l1path` with two nodes or more.
#' @param node Integer, the first node of each segment.
#' @noRd
discrepancy_parabola <- function(fit, node) {
  growth <- fit$l1_norm[node + 1L] - fit$l1_norm[node]
  curve <- list(end = fit$discrepancy[node + 1L], slope = 2 * growth * fit$lambda[node + 1L],
                bend = growth * (fit$lambda[node] - fit$lambda[node + 1L]))
  if (is.null(fit$problem_terms$ridge)) return(curve)
  columns <- used_columns(fit, c(node, node + 1L))
  end <- node_values(fit, node + 1L, columns)
  back <- node_values(fit, node, columns) - end
  weighted <- back * rep(fit$problem_terms$ridge[columns], length(node))
  curve$slope <- curve$slope - 2 * column_sums(weighted * end, length(columns))
  curve$bend <- curve$bend - column_sums(weighted * back, length(columns))
  curve
}

#' The largest s in 0 to 1 at which a parabola is down to a target
#' @param curve A list as from `discrepancy_parabola()`.
#' @param targets Numbers.
#' @noRd
parabola_root <- function(curve, targets) {
  excess <- targets - curve$end
  clamped_share(2 * excess, curve$slope + root(curve$slope^2 + 4 * curve$bend * excess))
}

#' @param fit An `l1path`.
#' @param targets Numbers.
#' @noRd
discrepancy_place <- function(fit, targets) {
  place <- linear_place(fit$discrepancy, targets)
  if (length(fit$support) == 1) return(place)
  back <- parabola_root(discrepancy_parabola(fit, place$node), targets)
  place$share <- mask(1 - back, place$share > 0)
  place
}

#' @param fit An `l1path`.
#' @param targets Any object.
#' @param by Character: "lambda", "l1_norm" or "discrepancy".
#' @noRd
locate <- function(fit, targets, by) {
  targets <- check_targets(targets, by, fit[[by]], fit$exact)
  direction <- if (by == "l1_norm") -1 else 1
  check_on_path(fit, by, direction * fit[[by]], direction * targets)
  if (by == "discrepancy") return(discrepancy_place(fit, targets))
  linear_place(direction * fit[[by]], direction * targets)
}

#' @param fit An `l1path`.
#' @param place A list from `linear_place()`.
#' @param ... For `new_points()`.
#' @noRd
interpolate <- function(fit, place, ...) {
  following <- pmin(place$node + 1L, length(fit$support))
  columns <- used_columns(fit, c(place$node, following))
  share <- rep(place$share, each = length(columns))
  back <- 1 - place$share
  discrepancy <- fit$discrepancy[place$node]
  if (length(fit$support) > 1) {
    curve <- discrepancy_parabola(fit, place$node)
    discrepancy <- curve$end + back * (curve$slope + back * curve$bend)
  }
  new_points(
    columns,
    node_values(fit, place$node, columns) * (1 - share) +
      node_values(fit, following, columns) * share,
    l1_norm = fit$l1_norm[place$node] * back + fit$l1_norm[following] * place$share,
    discrepancy = discrepancy, selected = selected_rows(fit, place, following), ...
  )
}

#' The rows of D x that are not zero at each place; NULL without a D
#' @inheritParams interpolate
#' @param following Integer, the node after each place.
#' @noRd
selected_rows <- function(fit, place, following) {
  if (is.null(fit[["minimizers"]])) return(NULL)
  Map(function(upper, lower, is_before_lower, is_past_upper) {
    sort(unique(c(integer(), if (is_before_lower) upper, if (is_past_upper) lower)))
  }, fit$support[place$node], fit$support[following], place$share < 1, place$share > 0)
}

#' @param targets Any object.
#' @param arg Character.
#' @param knots Numbers; infinity stands for a value beyond them all.
#' @param exact Logical.
#' @noRd
check_targets <- function(targets, arg, knots, exact) {
  targets <- check_vector(targets, arg, allow_inf = TRUE)
  if (length(targets) == 0) fail("`", arg, "` is empty.")
  check_nonnegative(targets, arg)
  if (is_exact(targets)) return(checked_mode(targets, arg, exact))
  infinite <- targets == Inf
  to_mode(replace(targets, infinite, 0), exact) + as.integer(infinite) * (2 * max(knots) + 1)
}

#' @inheritParams locate
#' @param by Character, the name of the quantity.
#' @param knots,targets Numbers, signed so that they fall along the path.
#' @noRd
check_on_path <- function(fit, by, knots, targets) {
  slack <- abs(last(knots)) * if (fit$exact) 0 else 1e-12
  past <- which(targets < min(knots) - slack)[1]
  if (!is.na(past) && last(fit$lambda) > 0) {
    fail("`", by, "` at position ", past, " is past the end of the path, which `", fit$stopped_by,
         "` cut off. Fit again with a later stop.")
  }
  if (fit$lambda[1] < fit$lambda_max && any(targets > knots[1] + slack)) {
    fail("`", by, "` lies before the only stored node. Fit again with `keep_path = TRUE`.")
  }
}
