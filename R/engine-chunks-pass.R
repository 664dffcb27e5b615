# One pass over some chunks gives the loss and its gradient at many points, and may draw a sample.
# A point's `x` has all unknowns in the core's order: class by class, each with its intercept last.

#' What one fit asks of a pass
#' @param problem A list from `chunks_problem()`.
#' @param points A list of the x of each point.
#' @param secants A list of steps, each with the x that it goes `from` and `to`, and the `curvature`
#'   along it. A sample favours the rows that gave that.
#' @noRd
new_request <- function(problem, points, secants = list()) {
  list(frame = problem$frame, used = problem$chunks$used, points = do.call(cbind, as.list(points)),
       pairs = do.call(cbind, lapply(secants, function(step) cbind(step$from, step$to))),
       factors = 1 / vapply(secants, `[[`, 1, "curvature"))
}

#' @param data Surveyed chunks, with all that any request uses.
#' @param requests A list from `new_request()`.
#' @param sampling A list from `new_sampling()`, or NULL to draw no sample.
#' @param threads A whole number.
#' @inheritParams over_chunks
#' @return A list of the `sample`, and for each request a list of its `points`: see `split_sums()`.
#' @noRd
take_pass <- function(data, requests, sampling, threads, show) {
  shared <- list(requests = requests, sampling = sampling, threads = threads,
                 witnesses = data$witnesses[c("classes", "floor")])
  # The reader's warnings were given in the first pass.
  found <- suppressWarnings(over_chunks(data, pass_chunk, merged_passes, shared, show))
  list(points = Map(split_sums, lapply(requests, `[[`, "points"), found$sums),
       sample = if (!is.null(sampling)) joined_rows(found$drawn))
}

#' @inheritParams chunk_rows
#' @inheritParams take_pass
#' @noRd
pass_chunk <- function(input, place, requests, sampling, witnesses, threads) {
  family <- requests[[1]]$frame$family
  rows <- chunk_rows(input, place, family, witnesses)
  if (is.null(rows)) return(NULL)
  ask <- function(part, core) {
    lapply(requests, function(request) {
      if (is.null(request[[part]]) || !place$number %in% request$used) return(NULL)
      with_core(core(block_problem(rows, request$frame), request), rows$x, "x")
    })
  }
  shares <- function() {
    plain <- plain_shares(rows, place$cell, sampling, family)
    count <- length(unlist(lapply(requests, `[[`, "factors")))
    if (count == 0) return(plain)
    bends <- ask("pairs", function(problem, request) {
      core_secant_shares(problem, request$pairs, request$factors, core_options(threads))
    })
    (plain + Reduce(`+`, Filter(length, bends), 0) / count) / 2
  }
  sums <- ask("points", function(problem, request) {
    core_chunk_sums(problem, request$points, core_options(threads))
  })
  drawn <- if (!is.null(sampling)) drawn_rows(rows, shares(), place$number, sampling)
  list(sums = sums, drawn = if (!is.null(drawn)) list(drawn))
}

#' @param a,b Lists from `pass_chunk()`.
#' @noRd
merged_passes <- function(a, b) {
  add <- function(one, other) {
    if (is.null(one)) other else if (is.null(other)) one else Map(`+`, one, other)
  }
  list(sums = Map(add, a$sums, b$sums), drawn = c(a$drawn, b$drawn))
}

#' Rows as the core takes them block by block
#' @inheritParams framed_rows
#' @noRd
block_problem <- function(rows, frame) {
  rows <- framed_rows(rows, frame)
  response <- replace(rows, "x", list(new_design("dense", matrix(0, rows$x$dim[1], 0))))
  list(design = rows$x, rows_between = function(first, last) {
    some <- subset_rows(response, first:last)
    list(loss = frame$family$loss(some), offset = some$offset)
  })
}

#' A list of points, each with its `x`, half its deviance as the `loss`, minus the gradient of that
#' as the `descent`, and the `size` of its residuals
#' @param points A matrix with a column a point, or NULL.
#' @param sums A list from `core_chunk_sums()`.
#' @noRd
split_sums <- function(points, sums) {
  lapply(seq_along(sums$loss), function(i) {
    descent <- sums$descent[(i - 1) * nrow(points) + seq_len(nrow(points))]
    list(x = points[, i], loss = if (is.finite(sums$loss[i] + sum(descent))) sums$loss[i] else Inf,
         descent = descent, size = sums$size[i])
  })
}
