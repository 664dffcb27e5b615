# What may lie beyond the end of a fit. A choice of lambda, by cross-validation or by a criterion,
# goes on until nothing does, or says that something may.

#' Did the fit end where we chose, rather than at lambda = 0 or at a stop of the user's?
#' @param fit A `lasso`.
#' @noRd
ends_by_default <- function(fit) length(further_lambdas(fit)) > 0

#' Is nothing left to fit but rounding?
#' @inheritParams ends_by_default
#' @noRd
is_exhausted <- function(fit) {
  last(fit$lambda) <= max(0, fit$spacing$faint) ||
    to_double(last(fit$discrepancy)) <= 1e-14 * to_double(fit$null_deviance)
}

#' How far the deviance falls from the end of a fit to lambda = 0; NA where that is too costly to
#' find, or where so many columns would fit anything
#' @inheritParams ends_by_default
#' @noRd
fall_to_zero <- function(fit) {
  unknowns <- sum(!outline(fit)$terms$excluded) * max(1, NCOL(fit$x))
  if (is.null(fit$data) || unknowns >= fit$n || unknowns > 2000) return(NA)
  # Each digit costs a pass over chunks, and two more than the end has are enough for a fall.
  if (is_chunked(fit$data)) {
    fit$tol <- max(fit$tol, 0.01 * min(1, 1e4 * last(fit$lambda) / outline(fit)$lambda_max),
                   na.rm = TRUE)
  }
  # Separated classes warn at 0, but have their deviance all the same.
  lowest <- holding_warnings(points_at(fit, 0))$value$discrepancy
  to_double(last(fit$discrepancy) - lowest)
}

#' How far the deviance would fall if the penalty let go of the columns that clearly still matter
#'
#' A column whose correlation with the residuals is r promises r^2 of the deviance. The best of p
#' columns of noise promises about 2 log(p) / n of it, and only what exceeds that is counted.
#' @inheritParams ends_by_default
#' @noRd
fall_held_back <- function(fit) {
  shares <- held_back_correlations(fit)^2
  noise <- 2 * log(max(length(shares), 10)) / fit$n
  to_double(last(fit$discrepancy)) * min(1, sum(pmax(shares - noise, 0)))
}

#' Each column's correlation with the last residuals, as far as its penalty is the cause
#' @inheritParams ends_by_default
#' @noRd
held_back_correlations <- function(fit) {
  penalty <- penalty_of(new_penalty_settings(outline(fit)$terms, fit$alpha))
  slope <- penalty$slope(to_double(last(fit$lambda)), to_double(fit$x))
  # A penalty on differences may hold back the whole gradient of a column.
  if (!is.null(differences_of(outline(fit)))) slope <- Inf
  products <- residual_products(fit)
  correlations <- pmin(abs(products$gradient), slope) / products$norms
  replace(correlations, !is.finite(correlations), 0)
}

#' The `gradient` of the loss at the end of a fit, and the `norms` that make correlations of it.
#' Without the rows in doubles the gradient is infinite, so that its bound stands in for it.
#' @inheritParams ends_by_default
#' @noRd
residual_products <- function(fit) {
  rows <- fit$data
  total <- to_double(fit$total_weight)
  if (is.null(rows) || fit$exact || !holds_rows(rows)) {
    sd <- column_scales(fit, seq_len(outline(fit)$cols))
    spread <- sqrt(to_double(last(fit$discrepancy)) / total)
    return(list(gradient = Inf, norms = total * spread * if (is.null(sd)) NA else sd))
  }
  weights <- row_weights(rows)
  residuals <- family_of(fit)$scores(rows, points_at(fit, last(fit$lambda)))
  residuals <- matrix(replace(residuals, weights == 0, 0), length(weights))
  design <- centred_rows(new_rows(rows$x, residuals[, 1], rows$weights), fit$centre)$x
  by_class <- apply(sqrt(weights) * residuals, 2, simplify = FALSE, function(residual) {
    sums <- with_core(core_survey(design, residual, core_options()), design, "x")
    cbind(sums$correlation, sqrt(sums$squared_norm * sum(residual^2)))
  })
  sums <- do.call(rbind, by_class)
  list(gradient = sums[, 1], norms = sums[, 2])
}

#' Do the user's lambdas start where some column has already entered?
#' @inheritParams ends_by_default
#' @noRd
starts_low <- function(fit) {
  stored <- outline(fit)
  stored$count > 1 && stored$lambda[1] < stored$lambda_max && length(stored$support[[1]]) > 0
}

#' @inheritParams ends_by_default
#' @param measure Character, what was minimized.
#' @noRd
warn_of_minimum_below <- function(fit, measure) {
  is_ours <- ends_by_default(fit)
  cause <- if (is_ours) "The default cut-off" else paste0("`", ending_argument(fit), "`")
  warn_of_choice(
    cause, " ends the ", outline(fit)$noun, " at lambda = ",
    show_numbers(last(fit$lambda)), ", where ", measure, " may still be falling, so the real ",
    "minimum may lie beyond. Fit again with ",
    if (is_ours && is.null(fit$data)) "`keep_data = TRUE`." else "a later stop."
  )
}

#' The argument that ended a fit
#' @inheritParams ends_by_default
#' @noRd
ending_argument <- function(fit) {
  if (!fit$stopped_by %in% c("end", "saturated")) return(fit$stopped_by)
  if (is.null(fit$spacing)) return("lambda")
  if (fit$spacing$lowest == fit$stops$min_lambda) "min_lambda" else "min_lambda_ratio"
}

#' @inheritParams warn_of_minimum_below
#' @noRd
warn_of_minimum_above <- function(fit, measure) {
  warn_of_choice("`lambda` starts at ", show_numbers(fit$lambda[1]), ", where ", measure, " is ",
                 "least, so the real minimum may lie above. The first column enters at ",
                 show_numbers(outline(fit)$lambda_max), ".")
}

#' Its class lets someone who means to choose among their own lambdas turn off this warning alone
#' @param ... Character pieces of the message.
#' @noRd
warn_of_choice <- function(...) {
  warning(warningCondition(paste0(...), class = "l1path_hidden_minimum"))
}
