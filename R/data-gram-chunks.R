#' Sum Gram statistics over chunks of data, on workers
#'
#' Calls `reader` on each chunk and adds up the statistics, so that no process holds more than one
#' chunk of rows. With a [future::plan()] set and the future.apply package installed, the chunks
#' are spread over its workers. Otherwise they run in this R. The result is the same, provided that
#' a reader that draws random numbers sets its own seed.
#'
#' @param chunks A list or vector of whatever `reader` needs to find a chunk, such as file names.
#' @param reader A function of one chunk. It returns a list of `x`, `y` and perhaps `weights`, or
#'   [gram_statistics()]. If it fails, so does the whole call, naming the chunk.
#' @param ... Passed to `reader`.
#' @param folds A vector with a fold label for each chunk, or `NULL`.
#' @return Gram statistics; with `folds`, a list of them, one a fold, for [cv_lasso()].
#' @examples
#' read_rows <- function(rows) list(x = mtcars[rows, -1], y = mtcars$mpg[rows])
#' chunks <- split(1:32, rep(1:8, 4))
#' gram_from_chunks(chunks, read_rows)
#' cv_lasso(gram_from_chunks(chunks, read_rows, folds = rep(1:4, 2)))
#' @export
gram_from_chunks <- function(chunks, reader, ..., folds = NULL) {
  check_function(reader, "reader", optional = FALSE)
  if (!is.list(chunks) && !is.atomic(chunks) || length(chunks) == 0) {
    fail("`chunks` must be a list or vector with at least one chunk.")
  }
  labels <- if (is.null(folds)) rep(1L, length(chunks)) else folds
  labels <- factor(check_labels(labels, length(chunks), "chunk"), exclude = NULL)
  titles <- chunk_titles(chunks)
  if (has_plan()) load_on_workers()
  sums <- vector("list", nlevels(labels))
  waiting <- seq_along(chunks)
  round_size <- worker_count()
  while (length(waiting) > 0) {
    round <- utils::head(waiting, round_size)
    waiting <- waiting[-seq_along(round)]
    blocks <- map_work(chunks[round], summarize_chunk, list(reader = reader, extra = list(...)),
                       titles[round])
    # In rounds, so that the blocks in hand stay near 40 MB however many chunks there are.
    block_bytes <- as.numeric(utils::object.size(blocks[[1]]))
    round_size <- worker_count() * ceiling(4e7 / block_bytes / worker_count())
    for (i in seq_along(round)) {
      fold <- as.integer(labels[round[i]])
      so_far <- sums[[fold]]
      sums[[fold]] <- if (is.null(so_far)) blocks[[i]] else
        blame(so_far + blocks[[i]], titles[round[i]])
    }
  }
  if (is.null(folds)) sums[[1]] else stats::setNames(sums, levels(labels))
}

#' @param chunks A list or vector.
#' @noRd
chunk_titles <- function(chunks) {
  names <- names(chunks)
  if (is.null(names)) {
    names <- vapply(chunks, function(chunk) if (is.character(chunk)) chunk[1] else "", "")
  }
  paste0("Reading chunk ", seq_along(chunks), ifelse(nzchar(names), paste0(" (", names, ")"), ""))
}

#' @param chunk Any object.
#' @param reader A function.
#' @param extra A list of its further arguments.
#' @noRd
summarize_chunk <- function(chunk, reader, extra) {
  data <- do.call(reader, c(list(chunk), extra), quote = TRUE)
  if (inherits(data, "gram_statistics")) return(data)
  if (!is.list(data) || !setequal(setdiff(names(data), "weights"), c("x", "y"))) {
    fail("`reader` must return Gram statistics, or a list of `x`, `y` and perhaps `weights`.")
  }
  gram_statistics(data[["x"]], data[["y"]], data[["weights"]])
}
