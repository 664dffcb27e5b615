# lasso() and cv_lasso() on data in chunks.

#' @rdname chunked_data
#' @export
lasso.chunked_data <- function(x, ..., intercept = TRUE) { # nolint: object_name.
  refuse_beside_chunks(...names())
  check_dots(..., .allowed = c(model_options, glmnet_options), .peers = c("regression", "path"))
  options <- with_our_names(list(...))
  family <- in_users_words(check_family(options), ...names())
  model <- in_users_words(chunks_model(x, options, family, intercept), ...names())$model
  fit_model(model, generic_call(match.call(), "lasso", model))
}

#' @rdname chunked_data
#' @export
cv_lasso.chunked_data <- function(x, ..., folds = 10, measure = NULL, # nolint: object_name.
                                  relax = 0, repeats = 1, intercept = TRUE) {
  refuse_beside_chunks(...names())
  check_dots(..., .allowed = cv_options(), .peers = c("cv", "regression", "path"))
  options <- with_our_names(c(list(...), if (!missing(folds)) list(folds = folds),
                              if (!is.null(measure)) list(measure = measure)))
  in_users_words(given = ...names(), {
    if (isTRUE(options[["keep"]])) fail_without_rows("`keep = TRUE`", x)
    family <- check_family(options)
    search <- new_search(check_measure(options[["measure"]], family), relax)
    if (search$measure == "auc") fail_without_rows("`measure = \"auc\"`", x)
    labels <- chunk_folds(options[["folds"]], length(x$chunks), repeats)
    if (!family$is_least_squares) refuse_in_chunk_folds(options, search, x)
    found <- chunks_model(x, options, family, intercept, labels, search$measure)
    if (is_chunked(found$model$data)) refuse_in_chunk_folds(options, search, x)
  })
  cv <- cross_validate(found$model, if (is.null(found$blocks)) labels, search, match.call(),
                       found$blocks)
  replace(cv, "folds", list(labels))
}

#' @param names Character, those of the arguments.
#' @noRd
refuse_beside_chunks <- function(names) {
  own <- intersect(names, c("y", "weights", "offset"))
  if (length(own) > 0) fail("`", own[1], "` must be left out: `reader` gives it with each chunk.")
  if ("id" %in% names) fail("`id` must be left out: the rows of a chunk stay together anyway.")
}

#' What would take passes of its own for each fold
#' @param options A list from `with_our_names()`.
#' @param search A list from `new_search()`.
#' @param data Chunks.
#' @noRd
refuse_in_chunk_folds <- function(options, search, data) {
  if (any(search$relax > 0)) fail_without_rows("`relax`", data)
  if (is.character(options[["penalty_weights"]])) {
    fail_without_rows("In cross-validation, `penalty_weights = \"adaptive\"`", data)
  }
}

#' A label for each chunk; for several repeats, a matrix with a column each
#' @param folds,repeats Any objects; NULL for the default folds.
#' @param count Integer, the number of chunks.
#' @noRd
chunk_folds <- function(folds, count, repeats) {
  repeats <- check_count(repeats, "repeats", least = 1, most = 1000)
  if (count < 2) fail("Cross-validation holds out whole chunks, so it needs at least 2.")
  if (is.null(folds)) folds <- min(10, count)
  if (length(folds) > 1 && NCOL(folds) == 1) check_labels(unlist(folds), count, "chunk")
  if (length(folds) == 1 && is.numeric(folds) && isTRUE(folds > count)) {
    fail("`folds` is ", folds, ", but a fold is made of whole chunks, and there are ", count, ".")
  }
  draw_folds(folds, list(count = count, rows = seq_len(count)), FALSE, NULL, repeats, NULL)
}

#' The model of some chunks, after a first pass over them
#' @param data Chunks.
#' @param intercept Any object.
#' @param labels From `chunk_folds()`, or NULL.
#' @inheritParams check_model
#' @return A list of the `model`. If its data are Gram statistics, also those of each fold as
#'   `blocks`.
#' @noRd
chunks_model <- function(data, options, family, intercept, labels = NULL, measure = NULL) {
  # A slip in these should not cost a pass.
  check_flag(intercept, "intercept")
  check_alpha(options[["alpha"]], if (is.null(measure)) 1)
  do.call(new_grid, Filter(Negate(is.null), options[names(options) %in% grid_options]))
  cells <- if (is.null(labels)) rep(1L, length(data$chunks)) else
    as.integer(interaction(as.data.frame(labels), drop = TRUE))
  threads <- c(options[["threads"]], getOption("l1path.threads", 1L))[1]
  found <- surveyed_chunks(data, family, cells, NCOL(labels) <= 1 && !identical(measure, "mae"),
                           threads)
  blocks <- if (!is_chunked(found$data)) found$data
  if (is.null(blocks) && family$is_least_squares && is.null(options[["nlambda"]])) {
    options$nlambda <- 100
  }
  input <- new_input(if (is.null(blocks)) found$data else Reduce(`+`, blocks), NULL, NULL, NULL,
                     intercept, needs_offset = found$has_offset)
  model <- check_model(input, options, family, measure)
  list(model = model, blocks = if (!is.null(blocks)) lapply(blocks, gram_in_mode, model$exact))
}
