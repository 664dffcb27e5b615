# The first pass over some chunks: what a model must know before it is solved.

#' Chunks with what the first pass found, or a list of Gram statistics with one for each cell
#'
#' The further fields are the `cells`, the `cell_sums`, the chunks' `fingerprints`, the `classes`,
#' and `has_offset`. `witnesses` are rows without x, one for each stratum of each chunk and with its
#' weight, which tell the classes and any flaw of y; `witness_chunks` has their chunks.
#' `with_chunks()` adds the rest.
#' @param data Chunks.
#' @param family A list from `new_family()`.
#' @param cells Integer, one a chunk. No fold will part the chunks of one cell.
#' @param may_summarize Logical: will Gram statistics do, if they fit?
#' @param threads A whole number.
#' @return A list of the `data`, and the logical `has_offset`.
#' @noRd
surveyed_chunks <- function(data, family, cells, may_summarize, threads) {
  check_format(data)
  if (!is.null(family$baselines)) {
    fail("`family = \"", family$name, "\"` cannot be fitted to data in chunks: its likelihood is ",
         "not a sum over rows.")
  }
  data <- replace(data[c("format_version", "chunks", "reader", "extra")], c("cells", "used"),
                  list(cells, seq_along(cells)))
  class(data) <- "chunked_data"
  if (has_plan()) load_on_workers()
  progress <- progress_line(function(place) paste0("Pass 1", place))
  on.exit(progress$clear())
  most_cols <- if (may_summarize && family$is_least_squares) {
    sqrt(min(max_sample() / 8, max_memory() / 24 / max(cells))) - 1
  }
  shared <- list(family = family, most_cols = max(0, most_cols), threads = threads)
  found <- warning_once(over_chunks(data, survey_chunk, merged_surveys, shared, progress$show),
                        "the chunks")
  if (is.null(found)) fail("The chunks have no rows.")
  sums <- found$sums[as.character(seq_len(max(cells)))]
  if (found$layout$is_summary) {
    sums[lengths(sums) == 0] <- list(empty_gram(found$sums[[1]]))
    return(list(data = unname(sums), has_offset = found$layout$has_offset))
  }
  notes <- found$notes[order(vapply(found$notes, `[[`, 1, "number"))]
  numbers <- vapply(notes, `[[`, 1, "number")
  data$cell_sums <- unname(sums)
  data$fingerprints <- replace(character(length(cells)), numbers,
                               vapply(notes, `[[`, "", "fingerprint"))
  data$witnesses <- joined_witnesses(notes, family)
  data$witness_chunks <- rep(numbers, lengths(lapply(notes, `[[`, "weights")))
  data$classes <- data$witnesses$classes
  data$layout <- found$layout[c("cols", "names", "units")]
  list(data = with_chunks(data, data$used), has_offset = found$layout$has_offset)
}

#' The same data with only some chunks `used`, and their `sums`
#' @param data Surveyed chunks.
#' @param used Integer positions, which part no cell.
#' @noRd
with_chunks <- function(data, used) {
  data$used <- used
  data$sums <- Reduce(added_sums, data$cell_sums[unique(data$cells[used])],
                      list(n = 0, total_weight = 0, mean = numeric(data$layout$cols + 1)))
  data
}

#' @param data Surveyed chunks.
#' @return A list from `new_moments()`.
#' @noRd
chunk_moments <- function(data) {
  sums <- data$sums
  new_moments(sums$mean, sums$squares[-length(sums$mean)] / sums$total_weight)
}

#' The `likelihood` of the family on all rows
#' @inheritParams chunk_moments
#' @noRd
chunk_likelihood <- function(data) {
  likelihood <- data$sums$likelihood
  replace(likelihood, names(likelihood) == "floor", list(data$witnesses$floor))
}

#' @param input What `read_chunk()` gives.
#' @param place As for `over_chunks()`.
#' @param most_cols A number: up to so many columns are summarized.
#' @inheritParams surveyed_chunks
#' @return A list of the `layout`, the `sums` by cell, and a list of `notes` on each chunk.
#' @noRd
survey_chunk <- function(input, place, family, most_cols, threads) {
  if (is.null(input)) return(NULL)
  is_summary <- inherits(input, "gram_statistics")
  if (is_summary && most_cols == 0) fail_without_rows("This fit")
  if (is_summary || NCOL(input$x) <= most_cols) {
    gram <- if (is_summary) input else summarize_input(input, threads)
    layout <- list(name = place$name, cols = ncol(gram), names = gram$names, units = gram$units,
                   is_summary = TRUE, has_offset = !is_summary && !is.null(input$offset),
                   has_weights = if (!is_summary) !is.null(input$weights))
    return(list(layout = layout, sums = with_names(list(gram), place$cell)))
  }
  # An offset by class can be checked only once all the classes are known.
  rows <- family$read(if (is.null(family$classify)) input else replace(input, "offset", list(NULL)),
                      FALSE)
  y <- plain_response(input$y, "y", rows$x$dim[1], "row of `x`")
  layout <- list(name = place$name, cols = rows$x$dim[2], names = rows$x$names,
                 units = rows$x$units, is_summary = FALSE, has_offset = !is.null(input$offset),
                 has_weights = !is.null(input$weights), response = response_form(y))
  note <- c(place[c("number", "name")], chunk_witnesses(y, input$weights, rows, family),
            list(fingerprint = fingerprint(input, rows$x)))
  list(layout = layout, sums = with_names(list(row_sums(rows, family, threads)), place$cell),
       notes = list(note))
}

#' @param y A vector or a matrix.
#' @noRd
response_form <- function(y) {
  if (is.factor(y) || is.character(y)) return("labels")
  if (NCOL(y) == 1) return(if (is.logical(y)) "logical" else "numbers")
  if (is.null(colnames(y))) counted(ncol(y), "column") else
    paste("the columns", toString(colnames(y)))
}

#' @param a,b Lists from `survey_chunk()`.
#' @noRd
merged_surveys <- function(a, b) {
  one <- a$layout
  other <- b$layout
  disagree <- function(...) fail("The data in ", one$name, " and ", other$name, " disagree. ", ...)
  tryCatch({
    check_same_columns(one, other)
    a$layout["units"] <- list(common_units(one$units, other$units))
  }, error = function(e) disagree(sub("The blocks", "They", conditionMessage(e))))
  if (one$is_summary != other$is_summary) disagree("Only one of them is Gram statistics.")
  if (one$has_offset != other$has_offset) disagree("Only one of them has an `offset`.")
  if (isTRUE(one$has_weights != other$has_weights)) disagree("Only one of them has `weights`.")
  if (!identical(one$response, other$response)) {
    disagree("`y` is ", one$response, " in one and ", other$response, " in the other.")
  }
  for (cell in names(b$sums)) {
    add <- if (one$is_summary && !is.null(a$sums[[cell]])) `+` else added_sums
    a$sums[cell] <- list(add(a$sums[[cell]], b$sums[[cell]]))
  }
  a$notes <- c(a$notes, b$notes)
  a
}

#' The sums that add up over chunks; NULL without weight
#' @param rows Rows.
#' @inheritParams surveyed_chunks
#' @return A list of `n`, the `total_weight`, the `mean` and centred `squares` of the columns and
#'   then of y, the `cost` of all rows in a sample, and the family's `likelihood`.
#' @noRd
row_sums <- function(rows, family, threads) {
  totals <- row_totals(rows)
  if (totals$n == 0) return(check_design_finite(rows$x, "x"))
  y <- if (family$is_least_squares) rows$y else numeric(rows$x$dim[1])
  moments <- row_moments(new_rows(rows$x, y, rows$weights), threads)
  weights <- row_weights(rows)
  list(n = as.double(totals$n), total_weight = totals$total_weight, mean = moments$mean,
       squares = c(moments$survey$squared_norm, sum(weights * (y - last(moments$mean))^2)),
       cost = sum(row_costs(rows)[weights > 0]),
       likelihood = if (!is.null(family$likelihood)) family$likelihood(rows))
}

#' The squares are joined about the common mean (Chan, Golub and LeVeque 1979)
#' @param a,b Lists from `row_sums()`, or NULL.
#' @noRd
added_sums <- function(a, b) {
  if (is.null(b)) return(a)
  if (is.null(a) || a$n == 0) return(b)
  total <- a$total_weight + b$total_weight
  share <- b$total_weight / total
  gap <- b$mean - a$mean
  likelihood <- a$likelihood
  for (part in intersect(c("constant", "size"), names(likelihood))) {
    likelihood[[part]] <- as.double(likelihood[[part]]) + b$likelihood[[part]]
  }
  if (!identical(likelihood$dispersion, b$likelihood$dispersion)) likelihood$dispersion <- "unknown"
  list(n = a$n + b$n, total_weight = total, mean = a$mean + share * gap,
       squares = a$squares + b$squares + a$total_weight * share * gap^2, cost = a$cost + b$cost,
       likelihood = likelihood)
}

#' About how many doubles each row takes in a sample, with the solver's vectors
#' @param rows Rows.
#' @noRd
row_costs <- function(rows) {
  x <- rows$x
  entries <- if (x$kind == "sparse") 1.5 * tabulate(x$data@i + 1L, x$dim[1]) else x$dim[2]
  rep_len(entries + 10, x$dim[1])
}
