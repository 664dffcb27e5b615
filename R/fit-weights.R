# Penalty weights that depend on the data. Whatever is fitted on part of the rows, such as a fold,
# works them out again from that part alone.

#' How the penalty weights follow from the rows
#' @param given A list of any of `penalty_weights`, `penalty.factor` and `exclude`.
#' @param input A list from `new_input()`. A user's function sees its y, weights and offset.
#' @param groups Character, the term of each column, or NULL.
#' @return A list of these, and `is_fixed`: are the weights the same for any rows?
#' @noRd
new_weighting <- function(given, input, groups) {
  is_rule <- function(x) is.function(x) || is.character(x)
  list(given = given, y = input$y, weights = input$weights, offset = input$offset, groups = groups,
       is_fixed = !any(vapply(given, is_rule, NA)))
}

#' A model with the penalty weights for its data
#' @param model A model.
#' @param weighting A list from `new_weighting()`.
#' @param rows Integer, the positions of the model's rows among all; NULL if it has all.
#' @noRd
with_weights_for_data <- function(model, weighting, rows = NULL) {
  size <- data_size(model$data)
  value_of <- function(arg) {
    given <- weighting$given[[arg]]
    if (is.function(given)) call_on_rows(given, arg, model$data, weighting, rows) else given
  }
  blamed <- function(arg) if (is.function(weighting$given[[arg]])) paste0(arg, "()") else arg
  excluded <- excluded_columns(value_of("exclude"), blamed("exclude"), size)
  groups <- model$terms[["groups"]]
  terms <- if (!is.null(weighting$given[["penalty.factor"]])) {
    glmnet_weights(value_of("penalty.factor"), blamed("penalty.factor"), excluded, model$exact)
  } else if (is.character(weighting$given[["penalty_weights"]])) {
    adaptive_weights(weighting$given$penalty_weights, model, excluded)
  } else {
    arg <- blamed("penalty_weights")
    weights <- value_of("penalty_weights")
    if (arg != "penalty_weights") check_returned_weights(weights, arg, size$cols)
    check_penalty_weights(by_name(weights, arg, 1, size$names, weighting$groups), size$cols,
                          model$exact, arg)
  }
  if (!model$exact) check_range(terms$penalty_weights, "penalty_weights")
  if (!is.null(groups)) {
    refuse_weights_in_groups(groups, terms$penalty_weights != 1 & !excluded, "penalty_weights")
  }
  excluded <- excluded | terms$excluded
  model$terms[c("penalty_weights", "excluded")] <- list(mask(terms$penalty_weights, !excluded),
                                                        excluded)
  model$terms <- with_group_weights(model$terms)
  model
}

#' A filter that gave TRUE for the columns to keep would penalize just those, and free the rest
#' @param weights Any object.
#' @param arg Character.
#' @param cols Integer.
#' @noRd
check_returned_weights <- function(weights, arg, cols) {
  if (is.logical(weights) && !anyNA(weights)) {
    fail("`", arg, "` must be numeric, but is logical. To keep only some columns, return ",
         "`ifelse(keep, 1, Inf)`.")
  }
  check_vector(weights, arg, cols, "column", allow_inf = TRUE)
}

#' A user's function of x and y. It gets `weights` and `offset` if it can take them.
#' @param rule A function.
#' @param arg Character, the argument that gave it.
#' @param data Rows or Gram statistics.
#' @inheritParams with_weights_for_data
#' @noRd
call_on_rows <- function(rule, arg, data, weighting, rows) {
  if (!holds_rows(data)) fail_without_rows(paste0("A function as `", arg, "`"), data)
  part <- function(x) if (is.null(rows) || is.null(x)) x else given_rows(x, rows)
  x <- data$x$data
  if (!is_exact(x) && is.null(colnames(x))) colnames(x) <- data$x$names
  y <- part(weighting$y)
  weights <- if (is.null(weighting$weights)) rep(1, data$x$dim[1]) else part(weighting$weights)
  offset <- part(weighting$offset)
  takes <- names(formals(args(rule)))
  extras <- alist(weights = weights, offset = offset)[
    c(any(c("weights", "...") %in% takes), "offset" %in% takes)
  ]
  blame(do.call("rule", c(alist(x, y), extras), envir = list2env(list(
    rule = rule, x = x, y = y, weights = weights, offset = offset
  ))), paste0("`", arg, "`"))
}

#' Some rows of a vector or table as the user gave it, with any strata
#' @param x A vector, a matrix or a data frame.
#' @param rows Integer positions.
#' @noRd
given_rows <- function(x, rows) {
  part <- if (length(dim(x)) == 2 && !is_exact(x)) x[rows, , drop = FALSE] else x[rows]
  if (!is.null(attr(x, "strata"))) attr(part, "strata") <- attr(x, "strata")[rows]
  part
}

#' Logical, one a column
#' @param exclude Any object: the numbers or names of some columns, or a logical for each.
#' @param arg Character.
#' @param size A list from `data_size()`.
#' @noRd
excluded_columns <- function(exclude, arg, size) {
  if (length(exclude) == 0) return(logical(size$cols))
  values <- to_double(check_vector(exclude, arg, if (is.logical(exclude)) size$cols, "column"))
  if (is.logical(exclude)) return(values == 1)
  check_values(values, !values %in% 0:size$cols, arg,
               paste("hold the numbers of columns, from 1 to", size$cols))
  seq_len(size$cols) %in% values
}

#' glmnet counts a column that is kept out as 1, and rescales the weights to a mean of 1
#' @param factors Any object.
#' @param arg Character.
#' @param excluded Logical, one a column.
#' @param exact Logical.
#' @return Terms that hold nothing else.
#' @noRd
glmnet_weights <- function(factors, arg, excluded, exact) {
  factors <- check_vector(factors, arg, length(excluded), "column", allow_inf = TRUE)
  terms <- check_penalty_weights(factors, length(excluded), exact, arg)
  excluded <- excluded | terms$excluded
  total <- sum(mask(terms$penalty_weights, !excluded)) + sum(excluded)
  if (total == 0) fail("`", arg, "` is 0 for every column, so it cannot be rescaled.")
  new_terms(terms$penalty_weights * length(excluded) / total, excluded)
}

#' One over the standardized coefficients of a ridge fit (Zou, 2006)
#'
#' Its penalty, p / n, is the one that a normal prior gives if the columns together explain about as
#' much as the noise. That needs no search, and fades as the rows grow in number.
#' @param choice Character.
#' @param model A model.
#' @inheritParams glmnet_weights
#' @noRd
adaptive_weights <- function(choice, model, excluded) {
  if (!identical(choice, "adaptive")) {
    fail("`penalty_weights` must be numbers, a function or \"adaptive\", but is other text.")
  }
  if (model$exact) fail("`penalty_weights = \"adaptive\"` takes square roots: not in exact mode.")
  terms <- model$terms
  if (any(has_company(terms[["groups"]]) & !excluded)) {
    fail("`penalty_weights = \"adaptive\"` is not built for `groups` of several columns. Leave ",
         "one of the two out, or give `group_weights` as numbers.")
  }
  ridge <- rep(sum(!excluded) / data_size(model$data)$n * typical_curvature(model),
               length(excluded))
  pilot <- new_model(
    model$data, new_terms(1 - excluded, excluded, terms$nonnegative, ridge, NULL, terms$lower,
                          terms$upper),
    model$intercept, standardize = TRUE, run = new_run(threads = model$run$threads),
    grid = new_grid(lambda = 0, tol = 1e-5), alpha = 0, family = model$family, ties = model$ties,
    family_object = model$family_object
  )
  fit <- warning_once(fit_model(pilot), "the pilot fit of \"adaptive\"")
  size <- unname(sqrt(rowSums(cbind(fit$x)^2))) * fit$column_sd
  check_penalty_weights(ifelse(size > 1e-100, 1 / size, Inf), length(size), FALSE)
}
