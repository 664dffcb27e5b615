# A cross-validation as glmnet's object.

#' @param cv A `cv_lasso`.
#' @return A `cv.glmnet`.
#' @noRd
glmnet_cv <- function(cv) {
  fit <- cv$fit
  check_expressible(fit)
  shares <- sort(unique(c(cv$relax, cv$by_relax$relax)), decreasing = TRUE)
  is_relaxed <- shares[1] > 0
  # In a relaxed object too, the usual fields are those of the fit without a refit.
  plain <- if (cv$relax > 0) curves_of_shares(cv, 0, fit$lambda)[[1]] else cv$curves
  chosen <- list(lambda_min = cv$lambda_min, lambda_1se = cv$lambda_1se)
  usual <- if (cv$relax > 0) choose_lambdas(plain, fit) else chosen
  points <- points_at(fit, lambdas_to_list(fit, join_list(unname(c(chosen, usual)))))
  whole <- glmnet_fit(fit, points)
  lambda <- points$at
  lambda <- take(lambda, which(lambda >= last(curve_knots(cv$curves, fit$lambda))))
  curve <- glmnet_curve(plain, cv, lambda, whole)
  result <- c(
    curve,
    list(call = glmnet_call(cv$call, "cv_lasso"), name = glmnet_measure(cv), glmnet.fit = whole),
    if (isTRUE(cv$keep)) glmnet_kept(cv, lambda, shares), glmnet_choices(usual, curve)
  )
  if (!is_relaxed) return(structure(result, class = "cv.glmnet"))
  # At infinity on the axis, a point would tear the bands of glmnet's plot.
  if (cv$lambda_min > 0) lambda <- take(lambda, which(lambda > 0))
  curves <- c(rev(curves_of_shares(cv, rev(shares[shares > 0]), lambda)),
              if (0 %in% shares) list(plain))
  statlist <- with_names(lapply(curves, glmnet_curve, cv, lambda, whole), gamma_labels(shares))
  result$relaxed <- glmnet_relaxed_choices(chosen, statlist, 1 - shares, match(cv$relax, shares))
  result$glmnet.fit <- glmnet_relaxed_fit(fit, points, whole)
  structure(result, class = c("cv.relaxed", "cv.glmnet"))
}

#' The folds' curves for each of some shares of the refit; a `cv_lasso` keeps only the best's
#' @inheritParams glmnet_cv
#' @param shares Rising doubles.
#' @param lambda Falling numbers.
#' @noRd
curves_of_shares <- function(cv, shares, lambda) {
  kept_data(cv$fit, "With `relax`, `as_glmnet()`")
  search <- new_search(cv$measure, shares)
  score_folds(model_of(cv$fit), folds_of(cv), lambda, search, lambda)$curves
}

#' @param curves A list of folds' curves.
#' @inheritParams curves_of_shares
#' @param whole The `glmnet` on all rows, whose lambdas start with these.
#' @noRd
glmnet_curve <- function(curves, cv, lambda, whole) {
  error <- measure_of(cv)$sign * to_double(fold_mean(curves, lambda))
  se <- to_double(standard_error(curves, lambda))
  list(lambda = to_double(lambda), cvm = error, cvsd = se, cvup = error + se, cvlo = error - se,
       nzero = glmnet_sizes(whole)[seq_along(error)])
}

#' `nzero` as the installed glmnet has it. Before 5.2 it had names, and was a median over classes.
#' @inheritParams glmnet_curve
#' @noRd
glmnet_sizes <- function(whole) {
  if (utils::packageVersion("glmnet") >= "5.2") return(whole$df)
  dfmat <- whole[["dfmat"]]
  sizes <- if (is.null(dfmat)) whole$df else ceiling(apply(dfmat, 2, stats::median))
  stats::setNames(sizes, glmnet_steps(length(sizes)))
}

#' @inheritParams glmnet_cv
#' @noRd
glmnet_measure <- function(cv) {
  labels <- c(deviance = glmnet_family(cv$fit)[["deviance"]], mse = "Mean-Squared Error",
              mae = "Mean Absolute Error", auc = "AUC", class = "Misclassification Error",
              C = "C-index")
  labels[sub("concordance", "C", cv$measure, fixed = TRUE)]
}

#' @param chosen A list of `lambda_min` and `lambda_1se`.
#' @param curve A list from `glmnet_curve()`.
#' @noRd
glmnet_choices <- function(chosen, curve) {
  lambda <- to_double(join(chosen$lambda_min, chosen$lambda_1se))
  list(lambda.min = lambda[1], lambda.1se = lambda[2],
       index = matrix(match(lambda, curve$lambda), dimnames = list(c("min", "1se"), "Lambda")))
}

#' The fields that `keep = TRUE` adds
#' @inheritParams curves_of_shares
#' @param shares Falling doubles, the shares of the refit.
#' @noRd
glmnet_kept <- function(cv, lambda, shares) {
  values <- lapply(shares, glmnet_held_out, cv = cv, lambda = lambda)
  labels <- cv$folds
  if (!is.numeric(labels)) labels <- structure(as.integer(factor(labels)), dim = dim(labels))
  list(fit.preval = if (shares[1] > 0) with_names(values, gamma_labels(shares)) else values[[1]],
       foldid = labels)
}

#' The held-out linear predictors, with a row for each that was fitted and a last extent for lambda
#' @param relax A double.
#' @inheritParams curves_of_shares
#' @noRd
glmnet_held_out <- function(relax, cv, lambda) {
  fit <- cv$fit
  kept_rows(fit, "`keep = TRUE`")
  rows <- original_rows(fit)
  values <- to_double(held_out_values(cv, "link", lambda, relax = relax))
  values <- matrix(values, length(rows))[!is.na(rows), , drop = FALSE]
  steps <- glmnet_steps(length(lambda))
  extents <- c(if (ncol(values) > length(steps)) list(fit$classes), list(steps))
  structure(array(values, c(nrow(values), lengths(extents)),
                  c(list(names(rows)[!is.na(rows)]), extents)),
            classnames = if (!is.null(family_of(fit)$classify)) fit$classes)
}

#' @inheritParams glmnet_kept
#' @noRd
gamma_labels <- function(shares) paste0("g:", 1 - shares)

#' The field `relaxed` of a `cv.relaxed`
#' @inheritParams glmnet_choices
#' @param statlist A list from `glmnet_curve()` for each gamma.
#' @param gamma Rising doubles.
#' @param best Integer, the position of the chosen gamma.
#' @noRd
glmnet_relaxed_choices <- function(chosen, statlist, gamma, best) {
  choices <- glmnet_choices(chosen, statlist[[best]])
  sizes <- unname(statlist[[best]]$nzero[choices$index])
  c(list(statlist = statlist, gamma = gamma), choices[c("lambda.min", "lambda.1se")],
    list(gamma.min = gamma[best], gamma.1se = gamma[best], nzero.min = sizes[1],
         nzero.1se = sizes[2], index = cbind(choices$index, Gamma = best)))
}

#' A `glmnet` that also holds the refit at each of its lambdas
#' @inheritParams glmnet_fit
#' @param whole The `glmnet` of those points.
#' @noRd
glmnet_relaxed_fit <- function(fit, points, whole) {
  refits <- relax_points(fit, points, to_mode(1, fit$exact))
  refits$discrepancy <- family_of(fit)$deviance(fit$data, refits)
  whole$relaxed <- glmnet_fit(fit, refits)
  structure(whole, class = c("relaxed", class(whole)))
}
