# From the argument `folds` to a label for each row.

#' The value of `folds` beside a formula, where a name may be a column or a variable of the caller
#'
#' As for `weights`, a column hides a variable. But a number, table or list of the caller's is
#' tried first: `k`, `nrow(x)` and `cv$folds` mean the same whatever the columns are called.
#' @inheritParams formula_input
#' @param source A list, as in `new_input()`.
#' @noRd
formula_folds <- function(method, caller, source) {
  data <- data_argument(method)
  code <- written_as("folds", method)
  names <- intersect(free_names(code), names(data))
  if (length(names) == 0) return(method$folds)
  columns <- as.list(data)[names]
  rivals <- values_in(names, caller)
  # Only the argument knows where it was written. R warns when `lapply()` makes it fail again.
  if (is.name(code)) {
    rivals[1] <- list(suppressWarnings(tryCatch(method$folds, error = function(e) NULL)))
  }
  is_number <- vapply(rivals, function(x) is.numeric(x) && length(x) == 1, NA)
  is_table <- vapply(rivals, function(x) is.list(x) || !is.null(dim(x)), NA)
  if (any(is_number | is_table)) {
    scope <- data_scope(c(rivals[is_number | is_table], columns), caller)
    folds <- tryCatch(evaluate_variable(code, scope), error = function(e) NULL)
    if (could_be_folds(folds, source)) {
      could_label <- !is.name(code) || anyDuplicated(columns[[1]]) > 0
      if (could_label) tell_ambiguity(names[is_number], "variable", "column")
      return(folds)
    }
  }
  differs <- lengths(rivals) == source$count & !mapply(identical, rivals, columns)
  tell_ambiguity(names[differs], "column", "variable")
  evaluate_variable(code, data_scope(columns, caller))
}

#' @param folds Any object.
#' @inheritParams formula_folds
#' @noRd
could_be_folds <- function(folds, source) {
  if (!is.atomic(folds)) return(FALSE)
  size <- if (is.integer(folds)) NROW(folds) else length(folds)
  if (length(folds) != 1) return(size %in% c(source$count, length(source$rows)))
  is.numeric(folds) && isTRUE(folds >= 2 && folds <= source$count && folds == round(folds))
}

#' @param names Character, perhaps empty.
#' @param chosen,other Character.
#' @noRd
tell_ambiguity <- function(names, chosen, other) {
  if (length(names) == 0) return(invisible())
  message("In `folds`, ", quoted(names), " is both a column of `data` and a variable. The ", chosen,
          " is used: to use the ", other, ", give it another name.")
}

#' The labels of `assign_folds()`; for several repeats, a matrix with a column each
#' @inheritParams assign_folds
#' @param repeats A whole number.
#' @param subjects A list from `read_subjects()`, or NULL.
#' @noRd
draw_folds <- function(folds, source, is_default, strata, repeats, subjects) {
  if (is.data.frame(folds) && ncol(folds) > 1) folds <- as.matrix(folds)
  is_table <- is.matrix(folds) && min(dim(folds)) > 1
  draws <- if (is_table) asplit(folds, 2) else rep(list(folds), repeats)
  if (repeats > 1 && length(folds) > 1 && !(is_table && ncol(folds) == repeats)) {
    fail("`repeats` needs `folds` to be a count, or a matrix with a column of labels for each.")
  }
  labels <- lapply(unname(draws), function(one) {
    if (is_table) one <- as.vector(one)
    if (is.null(subjects)) return(assign_folds(one, source, is_default, strata))
    assign_subjects(one, source, is_default, strata, subjects)
  })
  if (length(labels) == 1) labels[[1]] else do.call(cbind, labels)
}

#' A fold label for each row that is fitted
#' @param folds Any object.
#' @param source A list, as in `new_input()`.
#' @param is_default Logical: was `folds` left out?
#' @param strata A label for each row that is fitted, to share out evenly; or NULL.
#' @noRd
assign_folds <- function(folds, source, is_default, strata) {
  size <- length(source$rows)
  if (size < 2) fail("Cross-validation needs at least 2 rows, but `x` has 1.")
  if (is_default) folds <- min(folds, size)
  if (is.data.frame(folds) && ncol(folds) == 1) folds <- folds[[1]]
  if (is.character(folds) && length(folds) == 1) {
    fail("`folds` must be a count or labels, but is text. Name a column without quotes.")
  }
  if (length(folds) == 1) {
    # A count of the rows, taken before some were dropped, still means one fold a row.
    count <- check_count(folds, "folds", 2, max(size, source$count))
    if (is.null(strata)) return(sample(rep_len(seq_len(count), size)))
    # The rows of one stratum after another are dealt round the folds.
    return(rep_len(sample(count), size)[order(order(strata, sample(size)))])
  }
  folds <- labels_of_fitted(folds, source, "folds")
  if (length(unique(folds)) < 2) fail("`folds` must have at least 2 labels.")
  folds
}

#' A fold label for each row, the same in all those of a subject
#' @inheritParams assign_folds
#' @param subjects A list from `read_subjects()`.
#' @noRd
assign_subjects <- function(folds, source, is_default, strata, subjects) {
  size <- length(subjects$labels)
  if (size < 2) fail("Cross-validation needs at least 2 values of `id`, but it has 1.")
  if (is.numeric(folds) && length(folds) == 1) {
    if (!is_default && isTRUE(folds > subjects$count)) {
      fail("`folds` must be at most ", subjects$count, ", the number of values of `id`, but is ",
           folds, ".")
    }
    own <- list(count = subjects$count, rows = seq_len(size))
    labels <- assign_folds(folds, own, is_default, subject_strata(strata, subjects$of_row))
    return(labels[subjects$of_row])
  }
  labels <- assign_folds(folds, source, is_default, strata)
  first <- match(subjects$of_row, subjects$of_row)
  row <- which(labels != labels[first])[1]
  if (!is.na(row)) {
    fail("`folds` splits the `id` ", quoted(as.character(subjects$labels[subjects$of_row[row]])),
         ": its rows ", source$rows[first[row]], " and ", source$rows[row], " are in different ",
         "folds. Give them one label, or let `folds` be a count.")
  }
  labels
}
