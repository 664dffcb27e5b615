#' The table and the printout of a cross-validation
#'
#' Both show the measure, its value at the two choices of lambda, and the coefficients of the two
#' models, with a dot for zero. Of a long model they show the 20 columns that are largest on the
#' standardized scale. Where several values of `alpha` or `relax` were compared, they name the best,
#' and give the least error of each.
#'
#' @param object A `cv_lasso`.
#' @param x A `cv_lasso`, or its summary.
#' @inheritParams summary.l1path
#' @return `summary()` gives a data frame with the rows `min` and `1se`, and the columns `lambda`,
#'   `error`, `se`, `nonzero` and any `groups`. `as.data.frame()` leaves out what it holds for
#'   printing.
#' @seealso [coef.cv_lasso()] for all the coefficients, and [plot.cv_lasso()].
#' @examples
#' cv <- cv_lasso(mpg ~ ., data = mtcars, folds = nrow(mtcars))
#' cv
#' summary(cv)["min", "error"]
#' @export
summary.cv_lasso <- function(object, ...) {
  check_dots(...)
  table <- choice_table(object)
  structure(table, report = cv_report(object, table), class = c("summary.cv_lasso", "data.frame"))
}

#' @rdname summary.cv_lasso
#' @export
print.cv_lasso <- function(x, digits = NULL, ...) {
  print(summary(x), digits = digits)
  invisible(x)
}

#' @rdname summary.cv_lasso
#' @export
print.summary.cv_lasso <- function(x, digits = NULL, ...) {
  report <- attr(x, "report")
  table <- as.data.frame(x)
  # The report is not about a table that a program has changed since.
  if (!identical(table, report$table)) {
    print(table, digits = digits, ...)
    return(invisible(x))
  }
  shown <- check_digits(digits, fewer = 3)
  writeLines(report$heading)
  if (!is.null(report$explained)) table$explained <- percent(report$explained, digits)
  print_errors <- function(table, ...) {
    names(table)[names(table) == "error"] <- report$error_name
    print(table, digits = shown, ...)
  }
  print_errors(table)
  for (name in names(report$compared)) {
    cat("\nThe best of each ", name, ":\n", sep = "")
    print_errors(report$compared[[name]], row.names = FALSE)
  }
  for (title in names(report$models)) print_model(report$models[[title]], title, shown)
  invisible(x)
}

#' @export
as.data.frame.summary.cv_lasso <- function(x, ...) { # nolint: object_name_linter.
  as.data.frame(structure(x, report = NULL, class = "data.frame"), ...)
}

#' @export
`[.summary.cv_lasso` <- function(x, ...) as.data.frame(x)[...]

#' @param cv A `cv_lasso`.
#' @param lambda Numbers on the curve.
#' @noRd
curve_table <- function(cv, lambda) {
  lambda <- to_mode(lambda, cv$fit$exact)
  points <- points_at(cv$fit, lambda)
  data.frame(
    lambda = to_double(lambda),
    error = measure_of(cv)$sign * to_double(fold_mean(cv$curves, lambda)),
    se = to_double(standard_error(cv$curves, lambda)),
    lapply(size_columns(outline(cv$fit), point_supports(points)), as.double)
  )
}

#' The curve at the two choices of lambda
#' @inheritParams curve_table
#' @noRd
choice_table <- function(cv) {
  check_format(cv)
  data.frame(curve_table(cv, join(cv$lambda_min, cv$lambda_1se)), row.names = c("min", "1se"))
}

#' The share of the refit in the chosen model; a fit from an earlier release has none
#' @inheritParams curve_table
#' @noRd
chosen_relax <- function(cv) if (is.null(cv$relax)) 0 else to_double(cv$relax)

#' All that a printout shows
#' @inheritParams curve_table
#' @param table Its `choice_table()`.
#' @noRd
cv_report <- function(cv, table) {
  fit <- cv$fit
  lambda <- join(cv$lambda_min, cv$lambda_1se)
  relax <- chosen_relax(cv)
  repeats <- max(1, cv$repeats)
  compared <- Filter(function(by) NROW(by) > 1, list(alpha = cv$by_alpha, relax = cv$by_relax))
  best <- c(alpha = cv$alpha, relax = relax)[names(compared)]
  heading <- c(
    paste0("Cross-validated ", model_title(fit), ": ", counted(length(cv$curves) / repeats, "fold"),
           if (repeats > 1) paste(" drawn", repeats, "times"), ", ", counted(fit$n, "row"), ", ",
           counted_columns(outline(fit))),
    data_remarks(fit), paste("Measure:", measure_of(cv)$label),
    if (length(best) > 0) paste("Best:", setting_labels(as.list(best)))
  )
  points <- lasso_points(fit, lambda, relax = relax)
  models <- chosen_models(fit, points)
  names(models) <- paste0("Coefficients", names(models))
  if (any(has_company(outline(fit)$terms[["groups"]]))) {
    models <- c(list(`Standardized norms of the groups` = chosen_groups(fit, points)), models)
  }
  names(models) <- paste0(names(models),
                          if (relax > 0) paste0(" (relax = ", show_numbers(relax), ")"))
  list(table = table, heading = heading, compared = compared,
       error_name = if (measure_of(cv)$sign < 0) cv$measure else "error", models = models,
       explained = r_squared(fit, deviance(fit, lambda, relax = relax)))
}

#' Such as "alpha = 0.5, relax = 1"
#' @param settings A named list of doubles, all of one length.
#' @noRd
setting_labels <- function(settings) {
  parts <- Map(paste, names(settings), "=", lapply(settings, show_numbers))
  do.call(paste, c(unname(parts), sep = ", "))
}

#' One table of both models, or with classes a table of each
#' @param fit A `lasso`.
#' @param points Its points at the two choices of lambda.
#' @return A list, named by what tells the tables apart, of lists from `largest_values()`.
#' @noRd
chosen_models <- function(fit, points) {
  scales <- comparable_scales(fit, points$columns)
  names <- column_labels(outline(fit)$names, points$columns)
  if (!is.null(points$selected)) {
    return(stats::setNames(list(largest_runs(points, names, scales)), ""))
  }
  model <- function(at, titles) largest_values(points, at, titles, names, scales, "column")
  classes <- points$classes
  if (is.null(classes)) return(stats::setNames(list(model(1:2, c("min", "1se"))), ""))
  list(` at min` = model(seq_along(classes), classes),
       ` at 1se` = model(length(classes) + seq_along(classes), classes))
}

#' `largest_values()` with one row for each run of columns that are fused at both choices
#' @inheritParams largest_values
#' @noRd
largest_runs <- function(points, names, scales) {
  values <- point_matrix(points)
  differs <- values[-1, , drop = FALSE] != values[-nrow(values), , drop = FALSE]
  first <- which(c(TRUE, diff(points$columns) > 1 | rowSums(differs) > 0))
  final <- c(first[-1] - 1, nrow(values))
  runs <- new_points(first, as.vector(values[first, ]), points$intercept)
  labels <- ifelse(final > first, paste(names[first], "to", names[final]), names[first])
  largest_values(runs, 1:2, c("min", "1se"), labels, diff(c(0, cumsum(scales)[final])), "run")
}

#' The standardized norms of the groups at the two choices
#' @inheritParams chosen_models
#' @noRd
chosen_groups <- function(fit, points) {
  norms <- group_points(fit, points, is_standardized = TRUE)
  labels <- outline(fit)$terms$groups$labels[norms$columns]
  largest_values(norms, 1:2, c("min", "1se"), labels, rep(1, length(labels)), "group")
}

#' The 20 largest rows of some points, with any intercept, and how many are `left_out`
#' @param points Points.
#' @param at,titles Integer and character: which of them, and their names.
#' @param names,scales Character and doubles, one a row. The second make their sizes comparable.
#' @param noun Character, what a row is.
#' @noRd
largest_values <- function(points, at, titles, names, scales, noun) {
  values <- matrix(point_matrix(points)[, at], ncol = length(at), dimnames = list(names, titles))
  size <- apply(abs(values), 1, max)
  used <- which(size > 0)
  kept <- sort(utils::head(used[order(-size[used] * scales[used])], 20))
  intercept <- if (!is.null(points$intercept)) to_double(points$intercept)[at]
  list(values = rbind(`(Intercept)` = intercept, values[kept, , drop = FALSE]),
       left_out = length(used) - length(kept), noun = noun)
}

#' @param model A list from `largest_values()`.
#' @param title Character.
#' @param digits A whole number.
#' @noRd
print_model <- function(model, title, digits) {
  values <- model$values
  cat("\n", title, ":", if (nrow(values) == 0) " all are zero", "\n", sep = "")
  text <- ifelse(values == 0, ".", show_numbers(values, digits))
  if (nrow(values) > 0) print(text, quote = FALSE, right = TRUE)
  if (model$left_out > 0) {
    cat("and ", counted(model$left_out, paste("more", model$noun)), ", smaller on the ",
        "standardized scale: see `", if (model$noun == "group") "tidy" else "coef", "()`.\n",
        sep = "")
  }
}

#' Doubles that make the sizes of some coefficients comparable: the standard deviations of their
#' columns, or failing those the penalty weights
#' @param fit An `l1path` or a `lasso`.
#' @param columns Integer positions.
#' @noRd
comparable_scales <- function(fit, columns) {
  scales <- if (inherits(fit, "lasso")) column_scales(fit, columns)
  if (is.null(scales) && !is.null(differences_of(outline(fit)))) return(rep(1, length(columns)))
  to_double(if (is.null(scales)) take(outline(fit)$terms$penalty_weights, columns) else scales)
}
