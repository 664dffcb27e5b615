#' Select columns with a limit on the false ones
#'
#' Stability selection splits the rows at random into two halves, `pairs` times over, and fits
#' [lasso()] to each half until `size` columns have entered. It selects the columns that entered in
#' a large share of the halves. That cutoff is set so that the expected number of false selections
#' is at most `max_false`. With a [future::plan()] set, the halves run on its workers, and give the
#' same result after the same [set.seed()].
#'
#' @section The cutoff:
#' Let q be `size`, B be `pairs`, and p the number of columns to choose from. At a cutoff t, Shah
#' and Samworth's Theorem 2 bounds the expected number of false selections by C q^2 / p, with
#' * C = 1 / (2 (2 t - 1 - 1 / (2 B))) for t up to 3/4;
#' * C = 4 (1 - t + 1 / (2 B)) / (1 + 1 / B) above that.
#'
#' `cutoff` is the lowest multiple of 1 / (2 B) above 1/2 at which this is within `max_false`. If
#' there is none, the error says what to change. The theorem does not cover q / p above 0.577, or a
#' t very near 1/2. There C is the larger 1 / (2 t - 1) of their Theorem 1.
#'
#' The bound assumes three things:
#' * The rows are independent, or with `id` the subjects.
#' * A column is false if its chance to enter in a half is at most q / p, which is no better than a
#'   random pick. So a column without an effect of its own is not covered if it often stands in for
#'   a correlated one that has.
#' * For such a column, the number of pairs in which both halves take it has a distribution with a
#'   single peak. Theorem 1 does without this.
#'
#' Nothing is promised about the columns that are missed. Strongly correlated columns may split
#' their share so that none is selected; `alpha` below 1 helps them to enter together.
#'
#' @section What a half counts:
#' A column has entered once its coefficient is non-zero, for any class, even if it leaves again.
#' Each column of a factor counts by itself, unless there are `groups`. With those, read "group" for
#' "column" on this page: whole groups are counted and selected. A half never counts more than
#' `size`: a grid is solved between its points to find which came first, and columns that tie for
#' the last places are all left out. A fit goes on past its default end if need be. A half that
#' cannot be fitted counts no columns, with a warning.
#'
#' Columns with a penalty weight of 0 are in every fit: they have the share 1 and are selected.
#' Constant columns, and those kept out of every half, have the share 0. Neither kind counts
#' towards `size` or p. [penalty-weights] that depend on the data are found anew in each half.
#'
#' The halves share out the classes, or the events, evenly. A row goes to one half with all its
#' weight. Rows of weight 0 sit out, and so does one at random if the rest are odd in number.
#' With `id`, read "subject" for "row": the halves hold equally many, each with all its rows.
#' The strata of Cox's model are split like any other rows, so give small ones, such as matched
#' pairs, as `id` too.
#'
#' @param x A dense or sparse matrix, as for [lasso()]. Gram statistics have no rows to split.
#' @param y A numeric vector, one value a row, or the response of another family.
#' @param ... The options of [lasso()], by name, such as `family`, `alpha` and `penalty_weights`.
#'   `size` takes the place of `lambda` and the stops, so those are refused. So are callbacks,
#'   `verbose`, exact mode, and `alpha` below 0.001, as ridge selects nothing.
#' @param size A whole number: how many columns each half takes. It should exceed the number that
#'   you expect to matter; a larger one raises the cutoff. `NULL` means the square root of
#'   p times `max_false`, rounded down, which puts the cutoff near 3/4. That default is at most half
#'   of p, and half the rows of a half.
#' @param max_false A positive number, the limit on the expected number of false selections.
#' @param pairs A whole number, how often the rows are split in two.
#' @param id A vector with a label for each row, such as its patient, or `NULL`. Rows with one label
#'   go to one half. It is read as by [cv_lasso()], so with a formula it may name a column.
#' @inheritParams lasso
#' @return An object of class `stability_selection`.
#'   * `share`: for each column, by name, the share of the halves in which it entered.
#'   * `cutoff`: the least share that is selected.
#'   * `selected`: the names of the columns that reach it, in their own order.
#'   * `size`, `max_false`, `pairs`: as they were used.
#'   * `bound`: the bound at `cutoff`, which is at most `max_false`.
#'   * `candidates`: p, the number of columns to choose from.
#'   * `unpenalized`: the positions of the columns that are in every fit.
#'   * `halves`: a matrix with a column a pair. It gives each fitted row its half, 1 or 2, or 0.
#'   * `groups`: with groups, the label of each column.
#'   * `entered`: how many columns each half counted, pair by pair.
#' @references Shah, R. D. and Samworth, R. J. (2013). Variable selection with error control:
#'   another look at stability selection. *Journal of the Royal Statistical Society B*, 75, 55-80.
#' @seealso [plot.stability_selection()] for the methods.
#' @examples
#' set.seed(1)
#' stable <- stability_selection(mpg ~ ., data = mtcars)
#' stable
#' plot(stable)
#'
#' x <- matrix(rnorm(200 * 50), 200)
#' y <- rbinom(200, 1, plogis(2 * x[, 1] - 2 * x[, 2]))
#' stability_selection(x, y, family = "binomial", size = 5, pairs = 20)$selected
#' @export
stability_selection <- function(x, ...) {
  UseMethod("stability_selection", method_chooser(x, ...names()))
}

#' @rdname stability_selection
#' @export
stability_selection.default <- function(x, y, ..., size = NULL, max_false = 1, pairs = 50,
                                        weights = NULL, offset = NULL, intercept = TRUE,
                                        id = NULL) {
  given <- stability_options(...)
  is_summary <- function(x) inherits(x, "gram_statistics")
  if (is_summary(x) || is.list(x) && any(vapply(x, is_summary, NA))) {
    fail_without_rows("Splitting `x` into halves")
  }
  input <- new_input(x, if (!missing(y)) y, weights, offset, intercept)
  stability_for_user(function(family) input, given, size, max_false, pairs, id, match.call())
}

#' @rdname stability_selection
#' @export
stability_selection.formula <- function(formula, data, ..., size = NULL, max_false = 1, pairs = 50,
                                        weights, subset, na.action, # nolint: object_name.
                                        offset, contrasts = NULL, intercept = TRUE, id = NULL) {
  method <- environment()
  caller <- parent.frame()
  stability_for_user(function(family) formula_input(method, caller, family), stability_options(...),
                     size, max_false, pairs, formula_id(method, caller), match.call())
}

#' The user's options as a list, unless one has no meaning for a half
#' @param ... The caller's dots.
#' @noRd
stability_options <- function(...) {
  reasons <- c(
    for_each(c(stop_options, "lambda", "stop_when", "dfmax", "lambda.min.ratio"),
             "each half is fitted until `size` columns have entered."),
    for_each(c("collect", "keep_path", "verbose"), "the fits of the halves are not kept or shown."),
    D = "it selects columns, not their differences.",
    relax = "a refit selects the same columns.",
    cutoff = "it follows from `size`, `max_false` and `pairs`.",
    q = "write `size`.", PFER = "write `max_false`.", B = "write `pairs`."
  )
  check_dots(..., .allowed = c(model_options, glmnet_options, names(reasons)),
             .peers = c("regression", "path"))
  given <- list(...)
  refused <- intersect(names(Filter(Negate(is.null), given)), names(reasons))
  if (length(refused) > 0) {
    fail(paste0("Stability selection does not take `", refused, "`: ", reasons[refused],
                collapse = "\n"))
  }
  given
}

#' @inheritParams fit_for_user
#' @param size,max_false,pairs,id Any objects.
#' @noRd
stability_for_user <- function(read, given, size, max_false, pairs, id, call) {
  options <- with_our_names(given)
  max_false <- check_scalar(max_false, "max_false")
  if (max_false == 0) fail("`max_false` must be above 0.")
  pairs <- check_count(pairs, "pairs", 1, 1e5)
  in_users_words(given = names(given), {
    family <- check_family(options)
    input <- read(family)
    model <- check_model(input, options, family)
  })
  if (model$exact) fail("Stability selection has no exact mode: write `exact = FALSE`.")
  if (model$alpha < 0.001) {
    fail("`alpha` must be at least 0.001: in ridge regression all columns enter at once.")
  }
  if (asks_for_one_point(model)) fail("`nlambda` must be at least 2 for columns to enter.")
  halves <- draw_halves(model, pairs, read_subjects(id, input_source(input, model)))
  select_stably(model, halves, size, max_false, generic_call(call, "stability_selection", model))
}

#' @param model A model with rows.
#' @param halves A matrix from `draw_halves()`.
#' @inheritParams stability_for_user
#' @inheritParams stability_cutoff
#' @noRd
select_stably <- function(model, halves, size, max_false, call) {
  whole <- data_size(model$data)
  pairs <- ncol(halves)
  folds <- half_folds(halves, model)
  roles <- column_roles(folds, model)
  candidates <- sum(roles$is_candidate)
  groups <- model$terms[["groups"]]
  noun <- if (is.null(groups)) "column" else "group"
  rows <- whole$n %/% 2 - sum(roles$is_unpenalized[roles$of_column])
  mean_width <- whole$cols / length(roles$is_candidate)
  size <- stability_size(size, candidates, rows / mean_width, max_false, noun)
  cutoff <- stability_cutoff(size, candidates, pairs, max_false, noun)
  entered <- without_failures(warning_once(where = "the halves", map_work(
    folds, selection_of_half,
    list(model = half_model(folds, model), size = size, roles = roles),
    paste("Half", names(folds))
  )))
  share <- tabulate(unlist(entered), length(roles$is_candidate)) / (2 * pairs)
  columns <- column_labels(whole$names, seq_len(whole$cols))
  share <- stats::setNames(replace(share, roles$is_unpenalized, 1),
                           if (is.null(groups)) columns else groups$labels)
  structure(
    list(format_version = format_version, call = call, share = share, cutoff = cutoff,
         selected = names(share)[share >= cutoff], size = size, max_false = max_false,
         pairs = pairs, bound = false_selection_bound(cutoff, size, candidates, pairs),
         candidates = candidates, unpenalized = unname(which(roles$is_unpenalized)),
         halves = halves, entered = lengths(entered), n = whole$n, family = model$family,
         family_object = model$family_object,
         ties = model$ties, alpha = model$alpha, na_action = model$blueprint$na_action,
         groups = if (!is.null(groups)) stats::setNames(groups$labels[groups$of_column], columns)),
    class = "stability_selection"
  )
}

#' A half without a fit selects nothing. To leave it out would raise the shares above their bound.
#' @param selections A list from `selection_of_half()`.
#' @noRd
without_failures <- function(selections) {
  has_failed <- vapply(selections, is.character, NA)
  if (!any(has_failed)) return(selections)
  reason <- sub("[.]$", "", selections[has_failed][[1]])
  if (all(has_failed)) fail("No half can be fitted: ", reason, ".")
  warn(sum(has_failed), " of the ", length(selections), " halves cannot be fitted: ", reason,
       ". They select nothing, which lowers every share.")
  replace(selections, has_failed, list(integer()))
}
