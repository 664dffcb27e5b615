#' Plot a cross-validation
#'
#' By default this draws the measure against log lambda, with a band of one standard error, and
#' marks both choices of lambda. The numbers along the top count the non-zeros of the fit on all
#' rows. Where several values of `alpha` or `relax` were compared, each has a curve, and the band,
#' the marks and the counts are those of the best. A long stretch at either end where no curve
#' changes is cut short.
#'
#' `type = "coefficients"` draws the path of the fit on all rows, as [plot.lasso()] does, with both
#' choices marked. It names the columns that are non-zero at either, first those at `lambda_1se`; if
#' there is no room for all, it says so. The plot ends a little past `lambda_min`, since the large
#' coefficients beyond would flatten those that were chosen. Give `xlim` for more of either plot.
#'
#' @param x A `cv_lasso`.
#' @param type Character: `"error"` or `"coefficients"`.
#' @param ... As for [plot.lasso()]. On the curves of the measure, `col`, `lty` and `lwd` start with
#'   the best.
#' @param alpha,relax A number each, or `NULL`. For the measure, one of the values that were
#'   compared: only its curves are drawn. For the coefficients, `relax` may be any share from 0 to
#'   1, and is by default the one that was chosen.
#' @param xvar,yvar,labels For the coefficients, as for [plot.lasso()]. `labels = NULL` names the
#'   chosen columns, up to 24.
#' @return `x`, invisibly.
#' @seealso [lasso-autoplot] for ggplot2, and [cv_error()] for the numbers.
#' @examples
#' cv <- cv_lasso(mpg ~ ., data = mtcars, folds = rep(1:8, 4))
#' plot(cv)
#' plot(cv, type = "coefficients", yvar = "standardized")
#' plot(update(cv, alpha = c(0, 0.5, 1)))
#' @export
plot.cv_lasso <- function(x, type = "error", ..., alpha = NULL, relax = NULL, xvar = "log_lambda",
                          yvar = NULL, labels = NULL) {
  figure <- cv_figure(x, type, alpha, relax, xvar, yvar, labels, list(...))
  if (is.null(figure$panels)) on_page(plot_errors(figure)) else plot_coefficients(figure)
  invisible(x)
}

#' @param cv A `cv_lasso`.
#' @inheritParams plot.cv_lasso
#' @inheritParams plot_path
#' @return A list from `coefficient_figure()`, or from `error_figure()` with `given`.
#' @noRd
cv_figure <- function(cv, type, alpha, relax, xvar, yvar, labels, given) {
  check_format(cv)
  # glmnet's name, which R does not complete after the dots.
  if (is.null(labels)) labels <- given[["label"]]
  given[["label"]] <- NULL
  if (check_choice(type, "type", c("error", "coefficients")) == "error") {
    is_unused <- c(xvar = !identical(xvar, "log_lambda"),
                   yvar = !is.null(yvar) && !identical(yvar, "original"), labels = !is.null(labels))
    if (any(is_unused)) fail(quoted(names(which(is_unused))), " needs `type = \"coefficients\"`.")
    return(c(error_figure(cv, list(alpha = alpha, relax = relax)), list(given = given)))
  }
  if (!is.null(alpha) && abs(check_scalar(alpha, "alpha") - cv$alpha) > 1e-8) {
    fail("`alpha` must be ", cv$alpha, ": only the coefficients of the best are kept.")
  }
  coefficient_figure(cv$fit, xvar, yvar, labels, if (is.null(relax)) chosen_relax(cv) else relax,
                     given, to_double(join(cv$lambda_min, cv$lambda_1se)))
}

#' @param figure A list from `cv_figure()`.
#' @noRd
plot_errors <- function(figure) {
  given <- figure$given
  key <- key_block(figure$names, error_styles(figure, length(figure$names), given))
  styles <- error_styles(figure, length(unlist(lapply(key, `[[`, "labels"))), given)
  best <- figure$curves[[1]]
  band <- data.frame(lambda = c(best$lambda, rev(best$lambda)),
                     error = c(best$error - best$se, rev(best$error + best$se)))
  all <- do.call(rbind, lapply(c(list(band), figure$curves), `[`, names(band)))
  xlim <- if (is.null(given[["xlim"]])) figure$xlim else given[["xlim"]]
  is_shown <- log(all$lambda) >= min(xlim) & log(all$lambda) <= max(xlim)
  frame <- list(x = xlim, y = range(all$error[is_shown | !any(is_shown)], finite = TRUE),
                xlim = xlim, xlab = log_lambda_title, ylab = figure$ylab)
  surround <- new_surround(c(choice_key(figure$marks), key), counts = figure$counts)
  in_new_plot(frame, given, surround = surround, {
    band <- band[is.finite(band$error), ]
    graphics::polygon(log(band$lambda), band$error, col = band_colour(styles$col[1]), border = NA)
    draw_choices(figure$marks)
    for (i in rev(seq_along(figure$curves))) {
      draw_line(log(figure$curves[[i]]$lambda), figure$curves[[i]]$error, styles[i, ])
    }
    graphics::points(rev(figure$marks$x), rev(figure$marks$error), pch = rev(choice_styles$pch),
                     col = choice_styles$col, bg = "white")
  })
}
