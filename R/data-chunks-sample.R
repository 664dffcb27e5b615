# A bounded sample of the rows of some chunks, whose weighted loss stands for that of all. Each row
# has a share, the shares sum to one, and a row is drawn with a chance in proportion to its own.

#' How a sample is drawn
#' @param data Surveyed chunks.
#' @param family A list from `new_family()`.
#' @return A list of the `budget` in doubles, which is infinite if all rows fit; the `centre` and
#'   the `factors` of a row's leverage; the number of rows `n`; and the `totals` of weight, with a
#'   row for each cell and a column for each stratum.
#' @noRd
new_sampling <- function(data, family) {
  sums <- data$sums
  cols <- data$layout$cols
  predictors <- family$predictors(data)
  # The solver holds some ten doubles for each row and predictor.
  room <- max_sample() / 8 * sums$cost / (sums$cost + 10 * (predictors - 1) * sums$n)
  row_cost <- sums$cost / sums$n
  if (room < min(sums$cost, 200 * row_cost)) {
    fail("`options(l1path.max_sample)` leaves room for only ",
         counted(floor(room / row_cost), "row"), ", and a sample needs 200. Raise it.")
  }
  # With 400 rows a column, a pass gains over a digit. More would only slow the steps between.
  enough <- max(2e4, 400 * cols) * row_cost
  varies <- chunk_moments(data)$variance > 0
  witnesses <- witnesses_of(data)
  strata <- row_strata(witnesses, family)
  cells <- data$cells[data$witness_chunks[data$witness_chunks %in% data$used]]
  places <- list(factor(cells, seq_len(max(data$cells))), factor(strata, seq_len(max(strata))))
  totals <- tapply(row_weights(witnesses), places, sum, default = 0)
  list(budget = if (sums$cost <= room) Inf else min(room, enough), centre = sums$mean[1:cols],
       factors = ifelse(varies, 1 / sums$squares[1:cols] / sum(varies), 0), n = sums$n,
       totals = totals)
}

#' The shares that need no fit. A part is even, a part goes evenly to each class of each cell, and
#' a part to each column. So neither a heavy row nor a rare class or column is missed.
#' @param rows The rows of a chunk.
#' @param cell Integer, its cell.
#' @param sampling A list from `new_sampling()`.
#' @inheritParams new_sampling
#' @noRd
plain_shares <- function(rows, cell, sampling, family) {
  weights <- row_weights(rows)
  totals <- sampling$totals
  of_stratum <- totals[cell, ][row_strata(rows, family)] * sum(totals > 0)
  design <- replace(rows$x, "centre", list(sampling$centre))
  0.3 / sampling$n + 0.2 * ifelse(of_stratum > 0 & !is.na(of_stratum), weights / of_stratum, 0) +
    0.5 * weights * core_row_squares(design, sampling$factors, core_options())
}

#' Some rows of a chunk, with their weights over their chances; or NULL. The numbers that pick them
#' owe nothing to R's random stream.
#' @param shares Doubles, one a row; not used if all rows fit.
#' @param number Integer, that of the chunk.
#' @inheritParams plain_shares
#' @noRd
drawn_rows <- function(rows, shares, number, sampling) {
  count <- rows$x$dim[1]
  chances <- if (sampling$budget == Inf) rep(1, count) else
    pmin(1, sampling$budget * shares / row_costs(rows))
  drawn <- which((core_probe(count, number) / sqrt(3) + 1) / 2 < chances)
  if (length(drawn) == 0) return(NULL)
  rows$weights <- row_weights(rows) / chances
  rows <- subset_rows(rows, drawn)
  dimnames(rows$x$data) <- list(NULL, NULL)
  c(rows, list(chunks = rep(number, length(drawn))))
}

#' One set of rows from those of several chunks, in the order of the chunks
#' @param parts A list from `drawn_rows()`.
#' @noRd
joined_rows <- function(parts) {
  parts <- parts[order(vapply(parts, function(part) part$chunks[1], 1))]
  joined <- function(field) {
    values <- lapply(parts, `[[`, field)
    if (is.matrix(values[[1]])) do.call(rbind, values) else unlist(values, use.names = FALSE)
  }
  matrices <- lapply(parts, function(part) part$x$data)
  x <- if (any(vapply(matrices, isS4, NA))) stacked_sparse(matrices) else do.call(rbind, matrices)
  c(new_rows(as_design(x, "x"), joined("y"), joined("weights"), joined("offset"),
             classes = parts[[1]]$classes), list(chunks = joined("chunks")))
}

#' `rbind()` would copy the first of many sparse matrices again for each of the others
#' @param matrices A list of matrices.
#' @noRd
stacked_sparse <- function(matrices) {
  if (length(matrices) == 1) return(as_compressed(methods::as(matrices[[1]], "CsparseMatrix"), "x"))
  first <- seq_len(length(matrices) %/% 2)
  rbind(stacked_sparse(matrices[first]), stacked_sparse(matrices[-first]))
}
