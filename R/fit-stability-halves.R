# The half samples of stability selection, and the columns that enter first in each.

#' A matrix with a column a pair: each row's half, 1 or 2, or 0 if it sits out
#' @param model A model with rows.
#' @param pairs A whole number.
#' @param subjects A list from `read_subjects()`, or NULL if each row is its own.
#' @noRd
draw_halves <- function(model, pairs, subjects) {
  has_weight <- row_weights(model$data) > 0
  of_row <- if (is.null(subjects)) seq_along(has_weight) else subjects$of_row
  of_row <- match(of_row[has_weight], unique(of_row[has_weight]))
  count <- max(of_row)
  if (count < 4) {
    fail("Stability selection needs at least 4 ",
         if (is.null(subjects)) "rows" else "values of `id`", " with weight, but has ", count, ".")
  }
  check_memory(8 * pairs * length(has_weight), paste(counted(pairs, "pair"), "of halves"),
               "Lower `pairs`")
  strata <- subject_strata(family_of(model)$fold_strata(model$data)[has_weight], of_row)
  vapply(seq_len(pairs), function(pair) {
    drawn <- seq_len(count)
    # The bound is for halves of one size.
    if (count %% 2 == 1) drawn <- drawn[-sample.int(count, 1)]
    labels <- assign_folds(2, list(count = length(drawn), rows = drawn), FALSE, strata[drawn])
    replace(integer(length(has_weight)), has_weight, replace(integer(count), drawn, labels)[of_row])
  }, integer(length(has_weight)))
}

#' Each half as a fold that holds out all other rows, with its own terms
#' @param halves A matrix from `draw_halves()`.
#' @inheritParams draw_halves
#' @noRd
half_folds <- function(halves, model) {
  half <- rep(1:2, ncol(halves))
  pair <- rep(seq_len(ncol(halves)), each = 2)
  folds <- Map(function(half, pair) new_fold(which(halves[, pair] != half), pair), half, pair)
  with_own_terms(with_names(folds, paste(half, "of pair", pair)), model)
}

#' Which columns compete for a place. The bound falls with their number, so one that no half could
#' choose must not count.
#' @param folds A list from `half_folds()`.
#' @inheritParams draw_halves
#' @return A list of two logicals with a value a group: `is_candidate`, and `is_unpenalized` for
#'   those that are in every fit; and `of_column`, each column's group. Without groups, that is
#'   itself.
#' @noRd
column_roles <- function(folds, model) {
  all_terms <- Filter(Negate(is.null), lapply(folds, `[[`, "terms"))
  if (length(all_terms) == 0) all_terms <- list(model$terms)
  moments <- model_moments(model)
  is_idle <- constants_left_out(model, moments) |
    moments$variance == 0 & (is_centred(model) | moments$mean[seq_along(moments$variance)] == 0)
  terms <- model$terms
  if (!is.null(terms$upper)) is_idle <- is_idle | terms$upper == 0 & terms$nonnegative
  in_all <- function(has) Reduce(function(so_far, own) so_far & has(own), all_terms, TRUE)
  takes_part <- !is_idle & !in_all(function(own) own$excluded)
  is_unpenalized <- takes_part & in_all(lacks_penalty)
  of_column <- if (is.null(terms[["groups"]])) seq_along(takes_part) else terms$groups$of_column
  in_any <- function(has) tabulate(of_column[has], max(of_column)) > 0
  list(is_candidate = in_any(takes_part & !is_unpenalized), is_unpenalized = in_any(is_unpenalized),
       of_column = of_column)
}

#' @param terms Terms.
#' @noRd
lacks_penalty <- function(terms) terms$penalty_weights == 0 & !terms$excluded

#' What the halves share. Unlike folds they have no lambdas in common: each finds its own.
#' @inheritParams column_roles
#' @noRd
half_model <- function(folds, model) {
  own <- c("grid", "stops", "has_default_ratio")
  replace(fold_model(model, folds), own, model[own])
}

#' The first columns to enter in a half, or as text the reason that it has no fit
#' @param fold A fold.
#' @param model A list from `half_model()`.
#' @param size A whole number.
#' @param roles A list from `column_roles()`.
#' @noRd
selection_of_half <- function(fold, model, size, roles) {
  terms <- if (is.null(fold$terms)) model$terms else fold$terms
  # So many columns cannot lie in fewer than `size` groups.
  widths <- sort(tabulate(roles$of_column)[roles$is_candidate], decreasing = TRUE)
  model$stops$max_nonzero <- sum(widths[seq_len(size - 1)]) + 1 + sum(lacks_penalty(terms))
  model$stops$counts_columns <- TRUE
  fit <- fit_without(fold, model)
  if (is.character(fit)) return(sub("(in )?the other rows ", "", fit))
  while (length(unique(unlist(candidates_at(fit, NULL, roles)))) < size &&
           may_admit_more(fit)) {
    fit <- extended_fit(fit, model$run)
    if (fit$stopped_by == "interrupt") fail("Interrupted.")
  }
  first_to_enter(fit, size, roles)
}

#' Did our own cut-off end a fit while the penalty still holds some column back?
#' @param fit A `lasso`.
#' @noRd
may_admit_more <- function(fit) {
  ends_by_default(fit) && !is_exhausted(fit) && any(held_back_correlations(fit) > 1e-6)
}

#' For each point, the candidates that any class uses
#' @param lambda Doubles, or NULL for the stored points.
#' @inheritParams may_admit_more
#' @inheritParams selection_of_half
#' @noRd
candidates_at <- function(fit, lambda, roles) {
  lapply(point_supports(points_at(fit, lambda)), function(columns) {
    used <- roles$of_column[columns]
    used[roles$is_candidate[used]]
  })
}

#' The columns that have been non-zero, down to the last lambda at which they are `size` at most
#' @inheritParams candidates_at
#' @inheritParams selection_of_half
#' @noRd
first_to_enter <- function(fit, size, roles) {
  used <- candidates_at(fit, NULL, roles)
  is_new <- !duplicated(unlist(used))
  entry <- rep(seq_along(used), lengths(used))[is_new]
  within <- if (length(entry) > size) entry[size + 1] - 1 else length(used)
  entered <- unlist(used)[is_new][entry <= within]
  if (within %in% c(0, length(used))) return(entered)
  # Where a grid stepped past `size`, bisect. Just below a tie, `tol` may hide some of its columns:
  # a lambda is accepted only if `size` still holds a little further down.
  tie <- 1e-4
  stretch <- unseen_stretch(fit, within)
  above <- stretch[1]
  below <- stretch[2]
  while (length(entered) < size && above - below > tie * above) {
    middle <- (above + below) / 2
    more <- candidates_at(fit, middle * c(1, 1 - tie), roles)
    if (length(union(entered, unlist(more))) > size) {
      below <- middle
    } else {
      above <- middle
      entered <- union(entered, more[[1]])
    }
  }
  entered
}
