# The folds, and their fits.

#' @param held_out Integer, the rows that the fold holds out; NULL if it is a block of statistics.
#' @param draw Integer, the repeat that it belongs to.
#' @param train,test Gram statistics, or NULL if the rows serve.
#' @param terms Terms for its other rows, or NULL if they are the model's.
#' @param start Solutions that hold the last point of its grid so far, or NULL.
#' @param job Its fit, if that has been begun.
#' @noRd
new_fold <- function(held_out = NULL, draw = 1, train = NULL, test = NULL, terms = NULL,
                     start = NULL, job = NULL) {
  mget(names(formals()))
}

#' A list of folds, with the names that messages give them
#' @inheritParams cross_validate
#' @noRd
make_folds <- function(model, labels, blocks) {
  if (!is.null(blocks)) {
    return(with_sums(lapply(with_names(blocks, seq_along(blocks)), function(x) new_fold()), blocks))
  }
  unlist(recursive = FALSE, lapply(seq_len(NCOL(labels)), function(draw) {
    own <- if (is.matrix(labels)) labels[, draw] else labels
    distinct <- sort(unique(own))
    held_out <- split(seq_along(own), match(own, distinct))
    names(held_out) <- paste0(distinct, if (is.matrix(labels)) paste(" of repeat", draw))
    folds <- lapply(held_out, new_fold, draw)
    if (!model$exact) return(folds)
    with_sums(folds, lapply(held_out, function(rows) summarize_rows(subset_rows(model$data, rows))))
  }))
}

#' Folds with each block beside the sum of the others, which running sums give without subtracting
#' @param folds A list of folds.
#' @param blocks A list of Gram statistics, one a fold.
#' @noRd
with_sums <- function(folds, blocks) {
  count <- length(blocks)
  before <- Reduce(`+`, blocks, accumulate = TRUE)
  after <- Reduce(`+`, blocks, accumulate = TRUE, right = TRUE)
  Map(function(fold, i) {
    others <- c(if (i > 1) before[i - 1], if (i < count) after[i + 1])
    replace(fold, c("train", "test"), list(Reduce(`+`, others), blocks[[i]]))
  }, folds, seq_len(count))
}

#' Folds with penalty weights from their own training rows, if those depend on the data
#' @inheritParams with_sums
#' @param model A model.
#' @noRd
with_own_terms <- function(folds, model) {
  if (is.null(model$weighting)) return(folds)
  rules <- Filter(is.function, model$weighting$given)
  terms <- warning_once(where = "the folds", map_work(
    folds, terms_of_fold, list(model = fold_model(model, folds), extra = model$weighting),
    paste("Weighting the columns in fold", names(folds)), is_random = length(rules) > 0
  ))
  Map(function(fold, own) replace(fold, "terms", list(own)), folds, terms)
}

#' @param fold A fold.
#' @param model A list from `fold_model()`.
#' @param extra A list from `new_weighting()`.
#' @return Terms, or NULL if the fold cannot be fitted.
#' @noRd
terms_of_fold <- function(fold, model, extra) {
  rows <- if (!is.null(fold$held_out)) seq_len(model$data$x$dim[1])[-fold$held_out]
  model$data <- if (is.null(rows)) fold$train else subset_rows(model$data, rows)
  if (is.null(obstacle_to_fitting(model))) with_weights_for_data(model, extra, rows)$terms
}

#' What the folds share of a model: no stops, callbacks or formula, and the rows only if needed
#' @inheritParams with_own_terms
#' @param lambda Numbers, which the fits must hold.
#' @noRd
fold_model <- function(model, folds, lambda = 0) {
  shared <- new_model(
    if (!is.null(folds[[1]]$held_out)) model$data, model$terms,
    run = new_run(threads = model$run$threads), intercept = model$intercept,
    standardize = model$standardize, keep_data = TRUE, grid = model$grid, alpha = model$alpha,
    family = model$family, ties = model$ties, family_object = model$family_object
  )
  model_reaching(shared, lambda)
}

#' The folds of a cross-validation that has kept its data, as they were
#' @param cv A `cv_lasso`.
#' @noRd
folds_of <- function(cv) {
  folds <- make_folds(model_of(cv$fit), cv$folds, cv$blocks)
  if (is.null(cv$terms_of_folds)) return(folds)
  Map(function(fold, own) replace(fold, "terms", list(own)), folds, cv$terms_of_folds)
}

#' Why the training rows of a fold cannot be fitted, or NULL
#' @param model A model with those rows.
#' @noRd
obstacle_to_fitting <- function(model) {
  if (data_size(model$data)$n == 0) return("the other rows have no weight")
  flaw <- family_of(model)$flaw(witnesses_of(model$data))
  if (!is.null(flaw)) paste("in the other rows the response", sub(",.*", "", flaw))
}

#' The job of the fit without a fold, or as text the reason that there is none
#' @inheritParams terms_of_fold
#' @noRd
job_without <- function(fold, model) {
  model$data <- if (is.null(fold$train)) without_rows(model$data, fold$held_out) else fold$train
  obstacle <- obstacle_to_fitting(model)
  if (!is.null(obstacle)) return(obstacle)
  if (!is.null(fold$terms)) model$terms <- fold$terms
  model["start"] <- fold["start"]
  fit_job(model)
}

#' That fit, or that reason
#' @inheritParams terms_of_fold
#' @noRd
fit_without <- function(fold, model) {
  job <- if (is.null(fold$job)) job_without(fold, model) else fold$job
  if (is.character(job)) return(job)
  fit <- do_job(job)
  if (fit$stopped_by == "interrupt") fail("Interrupted.")
  fit
}

#' Folds whose fits have been solved at once, each on a thread. Any fault is left for later, when
#' the error can name its fold.
#' @inheritParams with_sums
#' @inheritParams terms_of_fold
#' @noRd
with_solved_jobs <- function(folds, model) {
  jobs <- lapply(folds, function(fold) tryCatch(job_without(fold, model), error = function(e) NULL))
  has_task <- vapply(jobs, function(job) is.list(job) && !is.null(job$task), NA)
  if (sum(has_task) > 1) jobs[has_task] <- solved_together(jobs[has_task], model$run$threads)
  Map(function(fold, job) replace(fold, "job", list(job)), folds, jobs)
}

#' Weight zero holds rows out without a copy. A sparse copy costs less than reading them would.
#' @param rows Rows.
#' @param held_out Integer positions.
#' @noRd
without_rows <- function(rows, held_out) {
  if (is_chunked(rows)) return(with_chunks(rows, setdiff(rows$used, held_out)))
  if (rows$x$kind == "sparse") return(subset_rows(rows, seq_len(rows$x$dim[1])[-held_out]))
  replace(rows, "weights", list(replace(row_weights(rows), held_out, 0)))
}
