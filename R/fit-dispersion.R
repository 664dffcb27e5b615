# The dispersion of a `family` object, which the criteria treat as they do a noise variance.

#' @param fit A `lasso`.
#' @return Character: "noise" for squared error, else as the `likelihood` of `new_family()` says.
#' @noRd
dispersion_kind <- function(fit) {
  if (is.null(fit$likelihood)) "noise" else c(fit$likelihood$dispersion, "fixed")[1]
}

#' Why the criteria have no dispersion to work with
#' @inheritParams dispersion_kind
#' @noRd
lack_of_dispersion <- function(fit) {
  switch(dispersion_kind(fit),
    noise = paste("Cp, AIC and BIC need the noise variance, which cannot be estimated when least",
                  "squares leaves no residual. Give it as `sigma2`, or use `cv_lasso()`."),
    estimated = paste("AIC and BIC need the dispersion, which cannot be estimated without the rows",
                      "or when the fit on all columns leaves no residual. Give it as `sigma2`, or",
                      "use `cv_lasso()`."),
    paste0("AIC and BIC need a likelihood, and the family ", fit$family, " has none: its `aic` ",
           "gives no number for these data. Use `cv_lasso()`.")
  )
}

#' Pearson's estimate from the fit on all columns, as `summary.glm()` has it
#' @inheritParams dispersion_kind
#' @return A double, or NULL. Its attribute `constant` turns that fit's deviance over it into -2
#'   times the log-likelihood, as in `drop1()`.
#' @noRd
pearson_dispersion <- function(fit) {
  rows <- fit$data
  if (is.null(rows[["y"]])) return(NULL)
  object <- fit$family_object
  full <- holding_warnings(points_at(fit, 0))$value
  if (full$discrepancy <= 1e-12 * fit$null_deviance) return(NULL)
  mu <- holding_warnings(family_of(fit)$mean(linear_predictor(rows, full), full))$value
  weights <- row_weights(rows)
  squares <- (weights * (rows$y - mu)^2 / ask_family(object, "variance", mu))[weights > 0]
  dispersion <- sum(squares) / (fit$n - sum(full$values != 0) - fit$intercept)
  constant <- likelihood_gap(object, rows, mu, dispersion)
  if (is.finite(constant) && dispersion > 0) structure(dispersion, constant = constant)
}
