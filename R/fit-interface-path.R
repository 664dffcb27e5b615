# How a path answers the questions of fit-interface.R: by interpolating. Nothing outside this file
# knows that a `lasso` holds one.

# nolint start: object_name_linter.

#' @export
outline.l1path <- function(fit) {
  terms <- fit$problem_terms
  has_differences <- !is.null(differences_of(terms))
  is_plain <- is.null(terms$ridge) && is.null(terms$equality) && !any(terms$nonnegative) &&
    !has_differences
  c(new_outline(fit, fit$lambda, fit$l1_norm, fit$discrepancy, fit$support, fit$values,
                fit$lambda_max, fit$multipliers, fit$irrational_stop,
                has_gap_above = fit$lambda[1] < fit$lambda_max,
                holds_least_squares = is_plain && last(fit$lambda) == 0),
    if (has_differences) unclass(fit)[c("minimizers", "dual", "ranks")])
}

#' @export
outline.lasso <- function(fit) replace(outline(fit$path), "l1_norm", list(fit$l1_norm))

#' @export
outline.l1iterate <- function(fit) {
  support <- which(signs(fit$x) != 0)
  stored <- new_outline(fit, fit$lambda, last(fit$l1_norm), last(fit$discrepancy), list(support),
                        list(take(fit$x, support)), lambda_max = 0)
  if (is.null(fit[["dual"]])) return(stored)
  replace(stored, c("support", "minimizers", "dual"),
          list(list(fit$support), stored[c("support", "values")], cbind(fit$dual)))
}

#' @export
points_at.l1path <- function(fit, at = NULL, by = "lambda") {
  if (!is.null(at)) return(interpolate(fit, locate(fit, at, by), at = at, by = by))
  columns <- used_columns(fit)
  new_points(columns, node_values(fit, seq_along(fit$support), columns), l1_norm = fit$l1_norm,
             discrepancy = fit$discrepancy, at = fit$lambda, is_stored = TRUE,
             selected = if (!is.null(fit[["minimizers"]])) fit$support)
}

#' The solver's l1 norm is the regression's times the total weight
#' @export
#' @noRd
points_at.lasso <- function(fit, at = NULL, by = "lambda") {
  points <- if (by %in% c("l1_norm", "fraction")) {
    norm <- if (by == "fraction") norm_for_fraction(fit, at) else
      check_targets(at, by, fit$l1_norm, fit$exact)
    points_at(fit$path, norm * fit$total_weight, "l1_norm")
  } else {
    points_at(if (by == "lambda") path_reaching(fit, at) else fit$path, at, by)
  }
  changed_points(points, intercept = intercepts(fit$centre, points), by = by,
                 l1_norm = points$l1_norm / fit$total_weight,
                 at = if (is.null(at)) points$at else at)
}

#' @export
held_out_errors.lasso <- function(fit, test, measure) {
  path <- fit$path
  if (!inherits(test, "gram_statistics")) {
    errors <- node_errors(path, test, fit$centre)
    return(list(error = errors$error, bend = c(errors$bend, 0)))
  }
  error <- squared_errors(test, points_at(fit))
  first <- seq_len(length(error) - 1)
  if (length(first) == 0) return(list(error = error, bend = 0 * error))
  half <- to_mode(rep(0.5, length(first)), fit$exact)
  halfway <- interpolate(path, list(node = first, share = half))
  halfway$intercept <- intercepts(fit$centre, halfway)
  bend <- 2 * (error[first] + error[first + 1]) - 4 * squared_errors(test, halfway)
  list(error = error, bend = join(bend, 0))
}

#' @export
refits_on.lasso <- function(fit, supports, columns, is_unique) {
  refit <- if (is.null(differences_of(outline(fit)))) least_squares else fused_least_squares
  lapply(supports, function(support) {
    point <- new_points(columns, refit(fit, support, "`relax`")$x[columns])
    new_points(columns, point$values, intercepts(fit$centre, point))
  })
}

#' @export
lambdas_to_draw.l1path <- function(fit, knots, is_log, jumps = FALSE) {
  lambda <- if (is_log) log_grid(knots) else subdivided(knots, ceiling(200 / length(knots)))
  beside <- if (jumps) outer(knots, 1 + c(-1e-9, 1e-9))
  sort(c(lambda, beside[beside > last(lambda) & beside < lambda[1]]), decreasing = TRUE)
}

#' @export
lambdas_to_draw.lasso <- lambdas_to_draw.l1path

#' @export
spaced_lambdas.lasso <- function(fit, knots) hundred_lambdas(knots)

#' The nodes, and enough more to draw a curve
#' @export
#' @noRd
lambdas_to_list.lasso <- function(fit, chosen) {
  lambda <- join(chosen, fit$lambda, spaced_lambdas(fit, fit$lambda))
  key <- to_double(lambda)
  # Of lambdas that cannot be told apart beside the largest, a chosen one stays.
  is_chosen <- seq_along(key) <= length(chosen) & !duplicated(key)
  kept <- which(is_chosen | !duplicated(round(key / max(key), 13)))
  take(lambda, kept[order(key[kept], decreasing = TRUE)])
}

#' @export
node_lambdas.lasso <- function(fit) fit$lambda

#' @export
unseen_stretch.lasso <- function(fit, point) fit$lambda[c(point, point)]

#' The middle of the segment
#' @export
#' @noRd
lambda_arriving.lasso <- function(fit, lambda) {
  nodes <- to_double(fit$lambda)
  (lambda + min(nodes[nodes > lambda], 2 * nodes[1])) / 2
}

#' @export
further_lambdas.lasso <- function(fit) {
  if (!fit$has_default_ratio || fit$stopped_by != "min_lambda_ratio") return(numeric())
  fit$lambda[1] * to_mode(further_ratio(fit), fit$exact)
}

#' @export
extended_fit.lasso <- function(fit, run = new_run()) {
  ratio <- further_ratio(fit)
  model <- model_of(fit, run)
  model$stops$min_lambda_ratio <- to_mode(ratio, fit$exact)
  call <- fit$call
  if (!is.null(call)) call$min_lambda_ratio <- ratio
  fit_model(model, call)
}

#' @export
degrees_of_freedom.lasso <- function(fit) {
  if (is.null(differences_of(outline(fit)))) path_freedom(fit) else difference_freedom(fit)
}

# nolint end

#' Least squares with D beta held at zero outside some rows
#' @param fit A `lasso` with differences.
#' @param rows Integer positions.
#' @param purpose Character, the subject of an error.
#' @noRd
fused_least_squares <- function(fit, rows, purpose) {
  kept_data(fit, purpose)
  terms <- outline(fit)$terms
  own <- terms$differences$terms
  is_open <- seq_along(own$excluded) %in% rows | signs(own$penalty_weights) == 0 & !own$excluded
  terms$differences$terms <- new_terms(0 * own$penalty_weights, !is_open)
  terms["ridge"] <- list(NULL)
  path_again(fit, terms, new_stops(fit$exact))
}

#' A path goes from its default cut-off to 1e-4 of its first lambda, and then to its end
#' @param fit A `lasso`.
#' @noRd
further_ratio <- function(fit) if (1000 * last(fit$lambda) > fit$lambda[1]) 1e-4 else 0

#' The stored path, or a longer one if a lambda lies past a cut-off that the user did not ask for
#' @param fit A `lasso`.
#' @param lambda Any object, or NULL.
#' @noRd
path_reaching <- function(fit, lambda) {
  path <- fit$path
  may_go_on <- length(further_lambdas(fit)) > 0 && !is.null(fit$data)
  if (!may_go_on || is.null(lambda)) return(path)
  lowest <- min(check_targets(lambda, "lambda", fit$lambda, fit$exact))
  if (lowest >= last(fit$lambda) * if (fit$exact) 1 else 1 - 1e-12) return(path)
  path_again(fit, path$problem_terms, new_stops(fit$exact, min_lambda = lowest))
}

#' An exact fit in doubles, as far as the generics read it, so that drawing it is quick
#' @param fit An `l1path` or a `lasso`.
#' @noRd
rounded_fit <- function(fit) {
  if (!fit$exact) return(fit)
  rounded <- function(x) {
    if (is_exact(x)) return(to_double(x))
    if (is.list(x)) x[] <- lapply(x, rounded)
    x
  }
  parts <- c("lambda", "lambda_max", "l1_norm", "discrepancy", "values", "problem_terms", "centre",
             "total_weight", "null_deviance", "minimizers")
  for (part in intersect(parts, names(fit))) fit[[part]] <- rounded(fit[[part]])
  if (inherits(fit, "lasso")) fit$path <- rounded_fit(fit$path)
  fit$exact <- FALSE
  fit
}
