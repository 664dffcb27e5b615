# Sums over many intervals of a sequence, without the differences of running sums, which cancel.
# An interval is a few aligned blocks, at most two of each size 1, 2, 4, ...

#' The blocks that make up some intervals
#' @param intervals A list of two integer vectors: each interval holds the places after `before`, up
#'   to `last`.
#' @return A list with an entry for each size. That has two lists, one for either end, of the
#'   `block` that each `interval` takes there.
#' @noRd
interval_blocks <- function(intervals) {
  open <- which(intervals$before < intervals$last)
  low <- intervals$before[open]
  high <- intervals$last[open]
  sizes <- list()
  while (length(open) > 0) {
    takes_low <- bitwAnd(low, 1L) == 1L
    takes_high <- bitwAnd(high, 1L) == 1L
    sizes <- c(sizes, list(list(list(interval = open[takes_low], block = low[takes_low] + 1L),
                                list(interval = open[takes_high], block = high[takes_high]))))
    low <- bitwShiftR(low + 1L, 1L)
    high <- bitwShiftR(high, 1L)
    goes_on <- low < high
    open <- open[goes_on]
    low <- low[goes_on]
    high <- high[goes_on]
  }
  sizes
}

#' For each interval, the sum of a sequence over it
#' @inheritParams interval_blocks
#' @param sequence Doubles.
#' @noRd
sums_over_intervals <- function(intervals, sequence) {
  sums <- numeric(length(intervals$last))
  for (ends in interval_blocks(intervals)) {
    for (end in ends) sums[end$interval] <- sums[end$interval] + sequence[end$block]
    sequence <- colSums(matrix(c(sequence, if (length(sequence) %% 2 == 1) 0), 2))
  }
  sums
}

#' For each place, the sum of the values of the intervals that hold it
#' @inheritParams interval_blocks
#' @param values Doubles, one an interval.
#' @param count Integer, the number of places.
#' @noRd
sums_at_places <- function(intervals, values, count) {
  sizes <- interval_blocks(intervals)
  sums <- 0
  for (level in rev(seq_along(sizes))) {
    sums <- rep_len(rep(sums, each = 2), ceiling(count / 2^(level - 1)))
    for (end in sizes[[level]]) {
      used <- unique(end$block)
      sums[used] <- sums[used] + rowsum(values[end$interval], end$block, reorder = FALSE)
    }
  }
  rep_len(sums, count)
}
