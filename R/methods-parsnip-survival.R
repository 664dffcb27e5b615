# The predictions of `proportional_hazards()`, as the censored package defines them.

#' A list with the predictions at each lambda
#' @param fit A `lasso`.
#' @param rows A data frame.
#' @param lambda Doubles.
#' @param type Character: "time" for the mean time, "survival" for a matrix with a column for each
#'   row and a row for each `eval_time`, or "linear_pred".
#' @param eval_time Doubles, or NULL.
#' @param increasing Logical: should the linear predictor rise with the time, and not with the risk?
#' @noRd
survival_by_lambda <- function(fit, rows, lambda, type, eval_time = NULL, increasing = TRUE) {
  if (type == "survival" && is.null(eval_time)) fail("`type = \"survival\"` needs `eval_time`.")
  values <- switch(type,
    time = mean_times(fit, rows, lambda),
    survival = predict(fit, rows, lambda, type = "survival", times = eval_time),
    linear_pred = predict(fit, rows, lambda) * if (check_flag(increasing, "increasing")) -1 else 1
  )
  values <- matrix(values, ncol = length(lambda))
  lapply(seq_along(lambda), function(i) {
    if (type == "survival") t(matrix(values[, i], ncol = length(eval_time))) else values[, i]
  })
}

#' The area under each row's curve up to the last fitted time, with a column a lambda
#' @inheritParams survival_by_lambda
#' @noRd
mean_times <- function(fit, rows, lambda) {
  survival_rows(fit, "`type = \"time\"`")
  points <- lasso_points(fit, lambda)
  subjects <- survival_subjects(fit, rows, NULL, NULL, points)
  stratum <- known_strata(fit, subjects)
  baselines <- baselines_at(fit, points)
  span <- range(0, lapply(baselines[[1]], `[[`, "time"))
  means <- array(NA_real_, dim(subjects$link))
  for (i in seq_along(baselines)) {
    for (k in unique(stats::na.omit(stratum))) {
      baseline <- baselines[[i]][[k]]
      drops <- baseline$time[baseline$n.event > 0]
      widths <- diff(c(span[1], drops, span[2]))
      members <- which(stratum == k)
      # A few rows at a time keep the curves small.
      for (some in split(members, seq_along(members) %/% ceiling(1e6 / length(widths)))) {
        hazard <- cumulative_hazard(baseline, subjects$link[some, i], c(-Inf, drops))
        means[some, i] <- colSums(widths * exp(-hazard))
      }
    }
  }
  means
}
