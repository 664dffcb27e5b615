# Rows with one `id` are a subject. Folds and halves share out whole subjects.

#' The value of a method's `id`: a column of the data, or else a variable where the call was written
#' @param data Any object.
#' @inheritParams formula_input
#' @noRd
id_argument <- function(data, method, caller) {
  code <- written_as("id", method)
  if (!any(free_names(code) %in% names(data))) return(method$id)
  blame(evaluate_variable(code, data_scope(data, caller)), "Reading `id`")
}

#' The same beside a formula, whose `.` may take in that column unnoticed
#' @inheritParams formula_input
#' @noRd
formula_id <- function(method, caller) {
  data <- data_argument(method)
  code <- written_as("id", method)
  used <- if (is.name(code) && is.call(method$formula)) all.vars(method$formula)
  if ("." %in% used && as.character(code) %in% setdiff(names(data), used)) {
    warn("The `.` in `formula` makes the `id` a predictor too. To leave it out, write `. - ",
         deparse1(code, backtick = TRUE), "`.")
  }
  id_argument(data, method, caller)
}

#' @param id Any object.
#' @param source A list, as in `new_input()`.
#' @return NULL without `id`. Else a list of each fitted row's subject, `of_row`, numbered as they
#'   come; their `labels`; and the `count` of subjects before any rows were dropped.
#' @noRd
read_subjects <- function(id, source) {
  if (is.null(id)) return(NULL)
  if (is.data.frame(id) && ncol(id) == 1) id <- id[[1]]
  if (is.character(id) && length(id) == 1) {
    fail("`id` must be a label for each row, but is one text. Name a column without quotes.")
  }
  fitted <- labels_of_fitted(id, source, "id")
  labels <- unique(fitted)
  list(of_row = match(fitted, labels), labels = labels, count = length(unique(id)))
}

#' Each subject counts for the rarest of its rows' strata, such as its one event
#' @param strata A label for each row, or NULL.
#' @param of_row Integer, each row's subject.
#' @noRd
subject_strata <- function(strata, of_row) {
  if (is.null(strata)) return(NULL)
  code <- match(strata, unique(strata))
  rows <- order(of_row, tabulate(code)[code], code)
  strata[rows[!duplicated(of_row[rows])]]
}

#' Labels for all the rows of the data, or just for those that are fitted, as the latter
#' @inheritParams check_labels
#' @inheritParams assign_folds
#' @noRd
labels_of_fitted <- function(labels, source, arg) {
  size <- length(source$rows)
  if (length(labels) == size && size != source$count) {
    return(check_labels(labels, size, "row", arg = arg))
  }
  check_labels(labels, source$count, "row", source$rows, arg)
}
