# Pieces that the printouts share.

#' @param digits Any object.
#' @param fewer Integer, how many fewer than R's own option the default has.
#' @noRd
check_digits <- function(digits, fewer = 2) {
  if (is.null(digits)) return(max(3, getOption("digits") - fewer))
  check_count(digits, "digits", 1, 22)
}

#' @param share Doubles.
#' @param digits The user's checked `digits`, or NULL for one decimal.
#' @noRd
percent <- function(share, digits) {
  sprintf("%.*f%%", if (is.null(digits)) 1L else as.integer(max(digits - 2, 0)), 100 * share)
}

#' Lines on what a regression made of its data
#' @param fit A `lasso`.
#' @noRd
data_remarks <- function(fit) {
  dropped <- length(fit$blueprint$na_action)
  # Two classes that share one set of coefficients.
  has_event <- length(fit$classes) == 2 &&
    is.null(points_at(fit, fit$lambda[1])$classes)
  c(character(), if (dropped > 0) paste(counted(dropped, "row"), "dropped for missing values"),
    if (has_event) sprintf("The event is \"%s\", against \"%s\"", fit$classes[2], fit$classes[1]))
}

#' "12 columns", or "12 columns in 5 groups"
#' @param stored An outline.
#' @noRd
counted_columns <- function(stored) {
  labels <- stored$terms[["groups"]]$labels
  differences <- differences_of(stored)$design$dim[1]
  paste0(counted(stored$cols, "column"),
         if (!is.null(differences)) paste(" with", counted(differences, "difference")),
         if (!is.null(labels)) paste(" in", counted(length(labels), "group")))
}

#' The columns of a table that count the `nonzero` coefficients, and any `groups` of them
#' @inheritParams counted_columns
#' @inheritParams group_counts
#' @noRd
size_columns <- function(stored, supports) {
  Filter(Negate(is.null), list(nonzero = lengths(supports),
                               groups = group_counts(stored$terms[["groups"]], supports)))
}

stop_reasons <- c(
  min_lambda = "at the smallest lambda asked for (`min_lambda`)",
  min_lambda_ratio = "at a set share of the first lambda (`min_lambda_ratio`)",
  max_l1_norm = "at the largest l1 norm asked for (`max_l1_norm`)",
  min_discrepancy = "once the fit was as close as asked for (`min_discrepancy`)",
  max_nonzero = "at the largest number of non-zeros asked for (`max_nonzero`)",
  max_nodes = "at the largest number of nodes allowed (`max_nodes`)",
  stop_when = "when your function said so (`stop_when`)",
  precision = "early, as double precision ran out",
  interrupt = "early, as it was interrupted",
  limit = "early, at a limit on memory or on the size of exact numbers",
  saturated = "early, as nearly all of the deviance is explained"
)

#' @param fit An `l1path` or a `lasso`.
#' @noRd
print_stop <- function(fit) {
  if (fit$stopped_by != "end") cat("Stopped ", stop_reasons[[fit$stopped_by]], ".\n", sep = "")
}

#' @param fit An `l1path`, or a `lasso` that is a path.
#' @noRd
path_name <- function(fit) {
  if (is.null(differences_of(outline(fit)))) "lasso" else "generalized lasso"
}

#' @inheritParams path_name
#' @noRd
path_title <- function(fit) {
  sub("^(.)", "\\U\\1", paste0(if (fit$exact) "exact ", path_name(fit)), perl = TRUE)
}
