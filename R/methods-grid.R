# The table of a grid.

#' @rdname summary.lasso
#' @export
as.data.frame.lasso_grid <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  stored <- outline(x)
  data.frame(stored[node_measures], size_columns(stored, stored$support), kkt = x$kkt,
             row.names = row.names)
}

#' @rdname summary.lasso
#' @export
print.lasso_grid <- function(x, digits = NULL, ...) {
  check_digits(digits)
  stored <- outline(x)
  title <- model_title(x)
  cat(toupper(substr(title, 1, 1)), substring(title, 2), ": ", counted(x$n, "row"), ", ",
      counted_columns(stored), ", ", counted(stored$count, "lambda"), "\n", sep = "")
  writeLines(data_remarks(x))
  rows <- telling_rows(stored, 12)
  print(data.frame(shown_measures(x, rows, digits), row.names = rows))
  print_stop(x)
  cat("The optimality conditions hold to ", format(max(x$kkt), digits = 2), " (`tol` = ", x$tol,
      ").\n", sep = "")
  invisible(x)
}

#' The first and last points, and others that split the largest changes of deviance and l1 norm
#' @param stored An outline.
#' @param most Integer.
#' @noRd
telling_rows <- function(stored, most) {
  travelled <- function(x) cumsum(abs(diff(c(x[1], x)))) / max(sum(abs(diff(x))), 1e-300)
  # Where nothing changes, the rows are evenly spaced.
  progress <- travelled(stored$discrepancy) + travelled(stored$l1_norm) +
    1e-6 * seq_len(stored$count)
  rows <- unique(c(1L, stored$count))
  while (length(rows) < min(most, stored$count)) {
    rows <- c(rows, which.max(apply(abs(outer(progress, progress[rows], `-`)), 1, min)))
  }
  sort(rows)
}

#' Such as "elastic net (alpha = 0.5) for linear regression"
#' @param fit A `lasso`.
#' @noRd
model_title <- function(fit) UseMethod("model_title")

#' @export
model_title.lasso <- function(fit) path_name(fit) # nolint: object_name_linter.

#' @export
model_title.lasso_grid <- function(fit) { # nolint: object_name_linter.
  paste(penalty_of(fit$penalty)$title, "for", family_of(fit)$title)
}
