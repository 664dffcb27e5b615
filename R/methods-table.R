#' The node table of a path
#'
#' `summary()` and `as.data.frame()` give one row a node. `print()` shows the first and last rows.
#'
#' @param x,object An `l1path`.
#' @param row.names,optional As for [as.data.frame()]: character or `NULL`, and a logical.
#' @param digits A whole number of significant digits, or `NULL` for a few less than R's option.
#' @param ... Not used.
#' @return A data frame with `node` (from 0), `lambda`, `l1_norm`, `discrepancy`, `nonzero`, and the
#'   columns that `entered` and `left` at that node. A column enters at the last node where it is
#'   zero. An exact fit has its values rounded here, and in full as text in `lambda_exact`,
#'   `l1_norm_exact` and `discrepancy_exact`.
#' @examples
#' summary(find_minimizer(stackloss[1:3], stackloss$stack.loss))
#' @export
summary.l1path <- function(object, ...) {
  check_dots(...)
  as.data.frame(object)
}

#' @rdname summary.l1path
#' @export
as.data.frame.l1path <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  node_table(outline(x), row.names)
}

#' @rdname summary.l1path
#' @export
print.l1path <- function(x, digits = NULL, ...) {
  check_format(x)
  check_digits(digits)
  cat(path_title(x), " path: ", counted(length(x$support), "node"), ", ",
      counted_columns(outline(x)), "\n", sep = "")
  print_nodes(x, digits)
  invisible(x)
}

node_measures <- c("lambda", "l1_norm", "discrepancy")

#' @param stored An outline.
#' @param row_names Character, or NULL.
#' @noRd
node_table <- function(stored, row_names = NULL) {
  nodes <- seq_len(stored$count)
  measures <- stored[node_measures]
  table <- data.frame(node = nodes - 1L, lapply(measures, to_double),
                      nonzero = lengths(stored$support),
                      node_events(stored, nodes), row.names = row_names)
  if (stored$exact) table[paste0(node_measures, "_exact")] <- lapply(measures, as.character)
  table
}

#' @inheritParams node_table
#' @param nodes Integer.
#' @noRd
node_events <- function(stored, nodes) {
  differences <- differences_of(stored)
  terms <- if (is.null(differences)) stored$terms else differences$terms
  labels <- function(some) {
    if (is.null(differences)) return(column_labels(stored$names, some))
    difference_labels(differences, some)
  }
  # An unpenalized component that passes through zero neither enters nor leaves.
  is_unpenalized <- signs(terms$penalty_weights) == 0 & !terms$nonnegative
  beside <- function(shift) {
    vapply(nodes, function(node) {
      other <- min(max(node + shift, 1L), stored$count)
      changed <- setdiff(stored$support[[other]], stored$support[[node]])
      paste(labels(changed[!is_unpenalized[changed]]), collapse = ", ")
    }, "")
  }
  list(entered = beside(1L), left = beside(-1L))
}

#' @param fit An `l1path` or a `lasso`.
#' @inheritParams percent
#' @noRd
print_nodes <- function(fit, digits) {
  stored <- outline(fit)
  count <- stored$count
  nodes <- if (count <= 24) seq_len(count) else c(1:12, count - 5:0)
  shorten <- function(text) ifelse(nchar(text) > 24, paste0(substr(text, 1, 21), "..."), text)
  table <- data.frame(c(
    list(node = as.character(nodes - 1L)),
    shown_measures(fit, nodes, digits),
    lapply(node_events(stored, nodes), shorten)
  ))
  gap <- c("...", character(ncol(table) - 1))
  if (count > 24) table <- rbind(table[1:12, ], gap, table[-(1:12), ])
  print(table, row.names = FALSE)
  print_remarks(fit, check_digits(digits))
}

#' The columns that the printouts of a path and a grid share, as text
#' @inheritParams print_nodes
#' @param rows Integer, some of the stored points.
#' @noRd
shown_measures <- function(fit, rows, digits) {
  stored <- outline(fit)
  shown <- lapply(stored[node_measures], function(x) show_numbers(x[rows], check_digits(digits)))
  if (inherits(fit, "lasso")) {
    names(shown)[3] <- "deviance"
    shown$explained <- percent(r_squared(fit, stored$discrepancy[rows]), digits)
  }
  c(shown, lapply(size_columns(stored, stored$support[rows]), as.character))
}

#' What the table does not show
#' @inheritParams print_nodes
#' @noRd
print_remarks <- function(fit, digits) {
  print_stop(fit)
  segments <- paste0(" of ", counted(length(fit$unique), "segment"), ": see `$unique`.\n")
  if (!all(fit$unique, na.rm = TRUE)) {
    cat("The minimizer is not unique on ", sum(!fit$unique, na.rm = TRUE), segments, sep = "")
  }
  if (anyNA(fit$unique)) {
    cat("Doubles cannot tell if the minimizer is unique on ", sum(is.na(fit$unique)), segments,
        sep = "")
  }
  if (isTRUE(fit$added_ridge > 0)) {
    cat("A ridge of ", signif(fit$added_ridge, 2), " was added to get past nearly dependent ",
        "columns: see `$added_ridge`.\n", sep = "")
  }
  if (outline(fit)$irrational_stop) {
    cat("The stop is met at an irrational lambda; the last node is within 2^-128 of it.\n")
  }
  if (!is.null(fit$lambda_squared)) {
    cat("Exactly, lambda^2 = ", show_numbers(fit$lambda_squared, digits),
        " (`$lambda_squared`).\n", sep = "")
  }
}
