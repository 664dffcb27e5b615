#' The points of a regression, with criteria for choosing one
#'
#' `summary()` gives a row for each point, with measures of fit. `as.data.frame()` gives the plain
#' table of [summary.l1path()]; a grid's has `kkt` in place of `node`, `entered` and `left`.
#' `print()` shows some of its rows; of a grid, those between which the fit changes most. There the
#' column `discrepancy` is headed `deviance`, and `r_squared`, the share of it that is explained,
#' `explained`. It also says how many rows of the data were dropped for missing values, which class
#' is the event of a logistic regression, and why a fit ended early.
#'
#' With RSS the residual sum of squares, n the number of rows with weight and \eqn{s^2} the noise
#' variance,
#' \deqn{C_p = \mathrm{RSS} / s^2 - n + 2\,\mathrm{df}}{Cp = RSS / s^2 - n + 2 df}
#' as in lars. AIC and BIC are \eqn{n \log(2 \pi s^2) + \mathrm{RSS} / s^2}{n log(2 pi s^2) + RSS /
#' s^2} plus 2 df and log(n) df. So Cp and AIC choose the same point. The other families have
#' no Cp and no noise variance, and their AIC and BIC are as for [glm()] and `survival::coxph()`.
#' With both `weights` and counts of successes and failures, they differ from glm's by a constant.
#' For a `family` object with a dispersion, see [lasso-glm].
#'
#' The degrees of freedom count the intercept and the columns that are non-zero on the segment that
#' arrives at the node, as in lars. Each independent equality on those columns takes one away. On a
#' grid they count the non-zeros that are not at a limit. With a ridge or `alpha` below 1, they are
#' the trace of the hat matrix of those columns.
#'
#' The noise variance is estimated from the least-squares fit on all columns. Where that leaves no
#' residual, as with p >= n, give `sigma2`. Without it `summary()` leaves the three criteria out
#' and says why, and choosing by them is an error.
#'
#' The table has only the points that the fit stores. A choice such as `coef(fit, "bic")` extends a
#' default grid or path while the criterion may be lower past its end, so it can lie below the last
#' row. Your own `lambda` or stop is never passed: see "Reaching the minimum" in [cv_lasso()].
#'
#' @param x,object A `lasso`.
#' @param sigma2 A positive number, the noise variance or dispersion, or `NULL` to estimate it.
#' @inheritParams summary.l1path
#' @return A data frame. `summary()` adds `df`, `r_squared`, `cp`, `aic` and `bic`, and the
#'   attribute `sigma2`. With groups, `groups` counts those that are not zero: see [lasso-groups].
#' @examples
#' summary(lasso(Fertility ~ ., data = swiss))
#' @export
summary.lasso <- function(object, sigma2 = NULL, ...) {
  check_dots(...)
  table <- as.data.frame(object)
  lacks_rows <- is_chunked(object$data) &&
    (penalty_of(object$penalty)$is_curved || is.null(object$likelihood) && is.null(sigma2))
  if (lacks_rows) {
    message("For this fit, the criteria need all the rows in memory. Use `cv_lasso()`.")
    return(cbind(table, r_squared = r_squared(object, object$discrepancy)))
  }
  table$df <- degrees_of_freedom(object)
  table$r_squared <- r_squared(object, object$discrepancy)
  sigma2 <- noise_variance(object, sigma2)
  if (is.null(sigma2)) {
    message(lack_of_dispersion(object))
    return(table)
  }
  structure(cbind(table, criteria(object, table$df, sigma2)),
            sigma2 = if (dispersion_kind(object) != "fixed") c(sigma2))
}

#' @rdname summary.lasso
#' @export
as.data.frame.lasso <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  node_table(outline(x), row.names)
}

#' @rdname summary.lasso
#' @export
print.lasso <- function(x, digits = NULL, ...) {
  check_digits(digits)
  stored <- outline(x)
  cat(path_title(x), " regression: ", counted(x$n, "row"), ", ", counted_columns(stored), ", ",
      counted(stored$count, "node"), "\n", sep = "")
  writeLines(data_remarks(x))
  print_nodes(x, digits)
  invisible(x)
}
