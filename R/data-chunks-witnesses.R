# Witnesses are a few rows without x that stand for the response of all chunks. The family reads
# them as it would any rows, and so finds the classes and any flaw.

#' Rows that have the same classes and flaws as some data, and the same mean of y
#' @param data Rows, Gram statistics or surveyed chunks. The first two stand for themselves.
#' @noRd
witnesses_of <- function(data) {
  if (!is_chunked(data)) return(data)
  subset_rows(data$witnesses, which(data$witness_chunks %in% data$used))
}

#' Small positive integers that tell apart the classes of rows, or else the signs of y
#' @param rows Rows.
#' @param family A list from `new_family()`.
#' @noRd
row_strata <- function(rows, family) {
  strata <- family$fold_strata(rows)
  if (!is.null(strata)) return(as.integer(strata) + 1L)
  if (is.matrix(rows$y)) rep(1L, nrow(rows$y)) else as.integer(sign(rows$y)) + 2L
}

#' With classes, a few of the user's own rows; otherwise the mean of each stratum
#' @param y,weights As the reader gave them.
#' @inheritParams row_strata
#' @return A list of `y`, `weights`, the chunk's own `classes`, and the `levels` of a factor.
#' @noRd
chunk_witnesses <- function(y, weights, rows, family) {
  own <- row_weights(rows)
  strata <- row_strata(rows, family)
  totals <- rowsum(own, strata)
  if (is.null(family$classify)) {
    means <- if (!is.null(family$response_means)) rbind(family$response_means(rows)) else
      rowsum(own * rows$y, strata)[, 1] / totals[, 1]
    return(list(y = unname(replace(means, !is.finite(means), 0)), weights = as.vector(totals),
                classes = rows$classes))
  }
  heaviest <- order(own, decreasing = TRUE)
  picks <- heaviest[!duplicated(strata[heaviest])]
  if (is.matrix(rows$y)) picks <- union(picks, apply(own * rows$y, 2, which.max))
  stratum <- match(strata[picks], rownames(totals))
  share <- totals[stratum] / as.vector(rowsum(own[picks], stratum))[stratum]
  # Counts in y will multiply these again.
  given <- if (is.null(weights)) 1 else to_double(weights)[picks]
  list(y = if (NCOL(y) > 1) y[picks, , drop = FALSE] else as.vector(y[picks]),
       weights = ifelse(own[picks] > 0, share * given, 0),
       classes = rows$classes, levels = levels(y))
}

#' @param notes A list with the `name` and the `chunk_witnesses()` of each chunk.
#' @param family A list from `new_family()`.
#' @noRd
joined_witnesses <- function(notes, family) {
  parts <- lapply(notes, `[[`, "y")
  y <- do.call(if (is.matrix(parts[[1]])) rbind else c, parts)
  weights <- unlist(lapply(notes, `[[`, "weights"))
  x <- matrix(0, length(weights))
  if (is.null(family$classify)) {
    return(new_rows(as_design(x, "x"), y, weights, classes = notes[[1]]$classes))
  }
  if (is.character(y)) y <- factor(y, joined_levels(notes))
  read <- function(some) {
    input <- new_input(x[some, , drop = FALSE], if (is.matrix(y)) y[some, , drop = FALSE] else
      y[some], weights[some], NULL, TRUE)
    suppressWarnings(family$read(input, FALSE))
  }
  ends <- cumsum(vapply(parts, NROW, 1))
  tryCatch(read(seq_along(weights)), error = function(e) {
    is_refused <- function(end) is.null(tryCatch(read(seq_len(end)), error = function(e) NULL))
    fail("The classes in ", notes[[Position(is_refused, ends)]]$name, " disagree with those ",
         "before it. ", sub(" at position [0-9]+", "", conditionMessage(e)))
  })
}

#' The order of the classes: that of a factor which has them all, or else sorted
#' @inheritParams joined_witnesses
#' @noRd
joined_levels <- function(notes) {
  classes <- unique(unlist(lapply(notes, `[[`, "classes")))
  orders <- lapply(notes, function(note) intersect(note$levels, classes))
  numbers <- suppressWarnings(as.numeric(classes))
  is_numeric <- !anyNA(numbers) && any(lengths(orders) > 0)
  candidates <- c(orders[lengths(orders) == length(classes)][1],
                  if (is_numeric) list(classes[order(numbers)]), list(sort(classes)))
  candidates <- Filter(length, candidates)
  clash <- function(joined) Position(function(own) is.unsorted(match(own, joined)), orders)
  joined <- Find(function(joined) is.na(clash(joined)), candidates)
  if (!is.null(joined)) return(joined)
  odd <- clash(candidates[[1]])
  fail("The classes in ", notes[[odd]]$name, " are in the order ", quoted(orders[[odd]]),
       ", which disagrees with ", quoted(candidates[[1]]),
       ". Give `y` the same levels in all chunks.")
}
