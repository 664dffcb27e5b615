#' Sum Gram statistics over chunks of data, on workers
#'
#' Calls `reader` on each chunk and adds up the statistics, so that no process holds more than one
#' chunk of rows. With a [future::plan()] set and the future.apply package installed, the chunks
#' are spread over its workers. Otherwise they run in this R. The result is the same, provided that
#' a reader that draws random numbers sets its own seed.
#'
#' @param chunks A list or vector of whatever `reader` needs to find a chunk, such as file names.
#' @param reader A function of one chunk. It returns a list of `x`, `y` and perhaps `weights`, or
#'   [gram_statistics()]. It may have no rows. If it fails, so does the whole call, naming the
#'   chunk.
#' @param ... Passed to `reader`.
#' @param folds A vector with a fold label for each chunk, or `NULL`.
#' @return Gram statistics; with `folds`, a list of them, one a fold, for [cv_lasso()].
#' @seealso [chunked_data()], for the other families.
#' @examples
#' read_rows <- function(rows) list(x = mtcars[rows, -1], y = mtcars$mpg[rows])
#' chunks <- split(1:32, rep(1:8, 4))
#' gram_from_chunks(chunks, read_rows)
#' cv_lasso(gram_from_chunks(chunks, read_rows, folds = rep(1:4, 2)))
#' @export
gram_from_chunks <- function(chunks, reader, ..., folds = NULL) {
  chunked_data(chunks, reader)
  labels <- if (is.null(folds)) rep(1L, length(chunks)) else folds
  labels <- factor(check_labels(labels, length(chunks), "chunk"), exclude = NULL)
  titles <- paste("Reading", chunk_names(chunks))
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
    block_bytes <- as.numeric(utils::object.size(blocks)) / length(blocks)
    if (all(lengths(blocks) == 0)) next
    round_size <- worker_count() * ceiling(4e7 / block_bytes / worker_count())
    for (i in which(lengths(blocks) > 0)) {
      fold <- as.integer(labels[round[i]])
      so_far <- sums[[fold]]
      sums[[fold]] <- if (is.null(so_far)) blocks[[i]] else
        blame(so_far + blocks[[i]], titles[round[i]])
    }
  }
  is_empty <- lengths(sums) == 0
  if (all(is_empty)) fail("The chunks have no rows.")
  if (any(is_empty)) sums[is_empty] <- list(empty_gram(sums[!is_empty][[1]]))
  if (is.null(folds)) sums[[1]] else stats::setNames(sums, levels(labels))
}

#' The statistics of a chunk; NULL if it has no rows
#' @inheritParams read_chunk
#' @noRd
summarize_chunk <- function(chunk, reader, extra) {
  input <- read_chunk(chunk, reader, extra)
  if (is.null(input) || inherits(input, "gram_statistics")) return(input)
  if (!is.null(input$offset)) {
    fail("`reader` must give no `offset` here: subtract it from `y`, or use `chunked_data()`.")
  }
  summarize_input(input)
}

#' The statistics of y less any offset
#' @param input An input.
#' @param threads A whole number.
#' @noRd
summarize_input <- function(input, threads = getOption("l1path.threads", 1L)) {
  rows <- read_gaussian(input, resolve_exact(NULL, input[c("x", "y", "weights", "offset")]))
  summarize_rows(rows, threads, c(rows$x$units, time_units(list(`(y)` = input$y))))
}
