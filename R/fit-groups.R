# The groups of a regression: from the options to the model, and from the model to the solver.

#' The `groups` that the options or the family ask for, not yet checked
#' @param options A list from `with_our_names()`.
#' @param family A list from `new_family()`.
#' @noRd
groups_asked <- function(options, family) {
  groups <- options[["groups"]]
  type <- options[["type.multinomial"]]
  # As in glmnet, the other families ignore it.
  if (!is.null(type) && family$ignores_class_shift) {
    if (!is.null(groups)) fail("Give only one of `groups` and `type.multinomial`.")
    if (pmatch(type, c("ungrouped", "grouped")) == 2) groups <- "columns"
  }
  if (is.null(groups)) family$groups else groups
}

#' @param standardize Any object.
#' @param input A list from `new_input()`.
#' @inheritParams groups_asked
#' @noRd
is_standardized_by_fit <- function(standardize, input, family) {
  if (!is.character(standardize)) return(FALSE)
  if (!identical(standardize, "groups")) {
    fail("`standardize` must be TRUE or FALSE, or \"groups\".")
  }
  # Without an intercept, a group could fit the mean with no norm at all.
  if (!input$intercept && family$has_intercept) {
    fail("`standardize = \"groups\"` measures centred fits, so it needs an intercept. Add one, or ",
         "write `standardize = TRUE`.")
  }
  TRUE
}

#' The columns that the solver ties together, or NULL if there are none
#' @param model A model.
#' @param is_used Logical, one a column: may it move, and has it a spread to be scaled by?
#' @noRd
tied_groups <- function(model, is_used) {
  of_column <- model$terms[["groups"]]$of_column
  if (is.null(of_column)) return(NULL)
  sizes <- tabulate(of_column[is_used], max(of_column))
  is_tied <- sizes * family_of(model)$predictors(model$data) > 1
  columns <- which(is_used & is_tied[of_column])
  if (any(is_tied)) new_tied_groups(columns[order(of_column[columns])], sizes[is_tied])
}

#' Is the norm of some group that of its fit?
#' @param penalty A list from `new_penalty_settings()`.
#' @noRd
needs_roots <- function(penalty) {
  isTRUE(penalty$terms[["groups"]]$is_by_fit) && any(penalty$tied$sizes > 1)
}

#' A penalty with the roots that `standardize = "groups"` asks for
#' @inheritParams needs_roots
#' @param problem A list from `new_grid_problem()`.
#' @noRd
with_group_roots <- function(penalty, problem) {
  if (!needs_roots(penalty)) return(penalty)
  check_memory(64 * sum(penalty$tied$sizes^2), "Standardizing the groups", "Split the largest")
  if (!is.null(problem[["chunks"]])) {
    return(with_roots_of_chunks(penalty, problem$chunks, problem$frame$family))
  }
  design <- problem$design
  if (!is.null(problem$loss$weights)) design$root_weight <- sqrt(problem$loss$weights)
  norms <- penalty$unit / sqrt(penalty$total_weight)
  penalty$tied$roots <- with_core(core_group_roots(design, penalty$tied, norms, core_options()),
                                  design, "x")
  penalty
}

#' The norms of the groups at some points, as points with a column for each group
#' @param fit A `lasso_grid` with groups.
#' @param points Points.
#' @param is_standardized Logical. If the fit is too, these are the norms in its penalty.
#' @noRd
group_points <- function(fit, points, is_standardized) {
  stored <- outline(fit)
  groups <- stored$terms$groups
  scale <- if (is_standardized) fit$column_sd else rep(1, stored$cols)
  tied <- if (is_standardized) fit$penalty$tied
  classes <- seq_len(max(1, length(points$classes)))
  support <- points$columns + rep((classes - 1L) * stored$cols, each = length(points$columns))
  norms <- apply(matrix(points$values, length(support)), 2, function(values) {
    group_norms(groups, support, values, scale, tied)
  })
  changed_points(points, columns = sort(unique(groups$of_column[points$columns])),
                 values = as.vector(norms), intercept = NULL, classes = NULL)
}
