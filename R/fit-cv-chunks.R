# The folds of data in chunks share their passes: some to be fitted, and one to be scored.

#' The fit on all chunks, and folds whose jobs have been solved beside it, at its lambdas
#' @param fit_call The call of the fit on all chunks.
#' @inheritParams with_own_terms
#' @return A list of the `fit` and the `folds`.
#' @noRd
fitted_with_folds <- function(model, folds, fit_call) {
  jobs <- c(list(fit_job(model, fit_call)), lapply(folds, job_without, fold_model(model, folds)))
  jobs <- solved_in_chunks(jobs, model$run, follow = TRUE)
  list(fit = do_job(jobs[[1]]), folds = Map(replace, folds, "job", lapply(jobs[-1], list)))
}

#' The same jobs, with nothing left to solve
#' @param jobs A list of jobs, and of text for those that cannot be done.
#' @inheritParams solve_in_chunks
#' @noRd
solved_in_chunks <- function(jobs, run, follow = FALSE) {
  has_task <- vapply(jobs, function(job) is.list(job) && !is.null(job$task), NA)
  if (!any(has_task)) return(jobs)
  results <- solve_in_chunks(lapply(jobs[has_task], `[[`, "task"), run, follow)
  replace(jobs, has_task, Map(function(job, result) new_job(NULL, function() result, job$finish),
                              jobs[has_task], results))
}

#' What `score_fold()` gives, for all folds
#' @inheritParams score_folds
#' @inheritParams score_fold
#' @noRd
score_chunk_folds <- function(folds, model, search, end) {
  data <- model$data
  weights <- vapply(folds, function(fold) with_chunks(data, fold$held_out)$sums$total_weight, 1)
  jobs <- Map(function(fold, weight) {
    if (weight == 0) "the held-out rows have no weight" else
      if (is.null(fold$job)) job_without(fold, model) else fold$job
  }, folds, weights)
  scores <- lapply(solved_in_chunks(jobs, model$run), function(job) {
    if (is.character(job)) job else do_job(job)
  })
  fitted <- which(!vapply(scores, is.character, NA))
  if (length(fitted) == 0) return(unname(scores))
  tests <- Map(function(fold, fit) list(held_out = fold$held_out, points = points_at(fit)),
               folds[fitted], scores[fitted])
  progress <- progress_line(function(place) paste0("Scoring the folds", place))
  on.exit(progress$clear())
  family <- family_of(model)
  shared <- list(tests = tests, family = family, measure = search$measure,
                 witnesses = data$witnesses[c("classes", "floor")])
  totals <- suppressWarnings(
    over_chunks(data, score_chunk, function(a, b) Map(`+`, a, b), shared, progress$show)
  )
  sign <- family$measures[[search$measure]]$sign
  scores[fitted] <- Map(function(fold, fit, total, weight) {
    curve <- new_fold_curve(fit$lambda, sign * total / weight, numeric(length(total)), weight,
                            max(end, last(fit$lambda)), fold$draw, 0)
    list(curves = list(curve), start = outline(fit)$start)
  }, folds[fitted], scores[fitted], totals, weights[fitted])
  unname(scores)
}

#' For each fold, the measure's total on one chunk at each point
#' @param tests A list with the chunks that each fold has `held_out`, and its `points`.
#' @param measure Character.
#' @inheritParams chunk_rows
#' @noRd
score_chunk <- function(input, place, tests, family, measure, witnesses) {
  rows <- chunk_rows(input, place, family, witnesses)
  if (is.null(rows)) return(NULL)
  lapply(tests, function(test) {
    if (!place$number %in% test$held_out) return(0)
    totals_by_core(rows, test$points, family$measures[[measure]]$total)
  })
}

#' A measure's `total`, with the core's products in place of R's and few predictors held at once.
#' The measure gets each position's predictors as its columns, with coefficients of one.
#' @param rows Rows.
#' @param points Points.
#' @param total A function, as for `new_measure()`.
#' @noRd
totals_by_core <- function(rows, points, total) {
  classes <- points$count / position_count(points)
  vectors <- matrix(0, rows$x$dim[2] + 1, points$count)
  vectors[c(points$columns, nrow(vectors)), ] <- rbind(point_matrix(points), points$intercept)
  ones <- new_points(seq_len(classes), as.vector(diag(classes)), classes = points$classes)
  batches <- split(seq_len(points$count), (seq_len(points$count) - 1) %/% (16 * classes))
  unlist(use.names = FALSE, lapply(batches, function(batch) {
    images <- core_images(rows$x, vectors[, batch, drop = FALSE], core_options())
    vapply(seq(0, length(batch) - 1, by = classes), function(before) {
      design <- new_design("dense", images[, before + seq_len(classes), drop = FALSE])
      total(replace(rows, "x", list(design)), ones)
    }, 1)
  }))
}
