# What goes back to the data of a fit.

#' The least-squares fit on some columns, under the fit's sign limits and equalities
#' @param fit A `lasso`.
#' @param columns Integer positions.
#' @param purpose Character, what needs it.
#' @param constrained Logical: keep the sign limits and equalities?
#' @return An `l1path` of one node.
#' @noRd
least_squares <- function(fit, columns, purpose, constrained = TRUE) {
  kept_data(fit, purpose)
  terms <- outline(fit)$terms
  free <- new_terms(
    0 * terms$penalty_weights, terms$excluded | !seq_along(terms$excluded) %in% columns,
    terms$nonnegative & constrained, equality = if (constrained) terms$equality
  )
  path_again(fit, free, new_stops(fit$exact))
}

#' @inheritParams least_squares
#' @noRd
kept_data <- function(fit, purpose) {
  if (is.null(fit$data)) fail(purpose, " needs the data: fit again with `keep_data = TRUE`.")
  if (is_chunked(fit$data)) fail_without_rows(purpose, fit$data)
  fit$data
}

#' @param fit A `lasso`.
#' @param purpose Character.
#' @noRd
kept_rows <- function(fit, purpose) {
  data <- kept_data(fit, purpose)
  if (inherits(data, "gram_statistics")) fail_without_rows(purpose)
  data
}

#' Blend into points the refits without penalties on their non-zero columns
#' @inheritParams least_squares
#' @param points Points.
#' @param relax A number from 0 to 1, the share of the refit.
#' @noRd
relax_points <- function(fit, points, relax) {
  refits <- warning_once(refit_points(fit, points), "the refits for `relax`")
  blend_points(points, refits, relax)
}

#' @inheritParams relax_points
#' @return A list with the refit at each position.
#' @noRd
refit_points <- function(fit, points) {
  supports <- lapply(point_supports(points), function(support) sort(unique(support)))
  distinct <- unique(supports)
  if (!is.null(points$selected)) {
    return(refits_on(fit, distinct, points$columns)[match(supports, distinct)])
  }
  solutions <- gram_solutions(fit, distinct)
  refits <- Map(solved_refit, distinct, solutions,
                MoreArgs = list(fit = fit, terms = outline(fit)$terms, columns = points$columns))
  is_left <- vapply(refits, is.null, NA)
  if (any(is_left)) {
    refits[is_left] <- refits_on(fit, distinct[is_left], points$columns,
                                 is_unique = lengths(solutions[is_left]) > 0)
  }
  refits[match(supports, distinct)]
}

#' `subset_solutions()` for a fit's data. For a loss other than squared error they are all zero, and
#' only tell which supports are independent. None is found where a Gram matrix would not pay.
#' @inheritParams refits_on
#' @noRd
gram_solutions <- function(fit, supports) {
  data <- kept_data(fit, "`relax`")
  used <- sort(unique(unlist(supports)))
  has_rows <- !inherits(data, "gram_statistics")
  pays <- length(supports) > 2 && length(used) <= min(4000, sqrt(max_memory() / 64) - 1)
  if (!pays || fit$exact || has_rows && data$x$kind == "operator") {
    return(vector("list", length(supports)))
  }
  if (has_rows) {
    y <- if (family_of(fit)$is_least_squares) data$y else numeric(data$x$dim[1])
    data <- summarize_rows(new_rows(design_columns(data$x, used), y, data$weights))
  } else {
    kept <- c(used, length(data$mean))
    data <- new_gram(data$n, data$total_weight, data$mean[kept], data$moments[kept, kept], NULL)
  }
  products <- split_moments(if (is_centred(fit)) data$moments else raw_moments(data))
  subset_solutions(products, lapply(supports, match, used))
}

#' One of the `gram_solutions()` as a point, if it is the refit; or else NULL
#' @param support Integer positions.
#' @param solution Doubles, one for each; or NULL.
#' @param terms The fit's terms.
#' @inheritParams refits_on
#' @noRd
solved_refit <- function(support, solution, fit, terms, columns) {
  is_refit <- !is.null(solution) && family_of(fit)$is_least_squares && is.null(terms$equality) &&
    !any(solution[terms$nonnegative[support]] < 0, solution < terms$lower[support],
         solution > terms$upper[support])
  if (!is_refit) return(NULL)
  point <- new_points(columns, replace(numeric(length(columns)), match(support, columns), solution))
  new_points(columns, point$values, intercepts(fit$centre, point))
}

#' @inheritParams relax_points
#' @param refits A list from `refit_points()`.
#' @noRd
blend_points <- function(points, refits, relax) {
  blend <- function(part) {
    (1 - relax) * points[[part]] + relax * join_list(lapply(refits, `[[`, part))
  }
  changed_points(points, values = blend("values"), l1_norm = NULL, discrepancy = NULL,
                 intercept = if (!is.null(points$intercept)) blend("intercept"))
}

#' The standard deviations of some columns; NULL if the fit has neither them nor its data
#' @inheritParams least_squares
#' @noRd
column_scales <- function(fit, columns) {
  if (!is.null(fit$column_sd)) return(fit$column_sd[columns])
  data <- fit$data
  if (is.null(data)) return(NULL)
  if (inherits(data, "gram_statistics")) {
    return(sqrt(gram_moments(gram_in_mode(data, FALSE))$variance[columns]))
  }
  rows <- check_rows(design_matrix(data$x, FALSE, columns), numeric(data$x$dim[1]), data$weights,
                     exact = FALSE)
  sqrt(row_moments(rows, threads = 1)$variance)
}
