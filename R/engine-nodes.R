# The stored nodes of a path: for each, its `support` and the `values` there. With a penalty on
# D x those are of the rows of D, and the `minimizers` hold x in the same form.

#' @param fit An `l1path` or an outline.
#' @noRd
stored_minimizers <- function(fit) if (is.null(fit[["minimizers"]])) fit else fit$minimizers

#' @param fit An `l1path` or an outline.
#' @param nodes Integer.
#' @noRd
used_columns <- function(fit, nodes = seq_along(fit$support)) {
  support <- stored_minimizers(fit)$support[unique(nodes)]
  columns <- which(tabulate(c(integer(), unlist(support))) > 0)
  if (length(columns) == 0) 1L else columns
}

#' The given columns of some nodes, one node after another
#' @inheritParams used_columns
#' @param columns Rising integers that cover those nodes' supports.
#' @noRd
node_values <- function(fit, nodes, columns) {
  stored <- stored_minimizers(fit)
  support <- stored$support[nodes]
  offsets <- rep((seq_along(nodes) - 1) * length(columns), lengths(support))
  scatter(join_list(stored$values[nodes]), match(unlist(support), columns) + offsets,
          as.double(length(columns)) * length(nodes))
}

#' @param fit An `l1path` or an outline.
#' @param labels Character column names, or NULL.
#' @noRd
node_matrix <- function(fit, labels = NULL) {
  nodes <- seq_along(fit$support)
  if (fit$exact) return(shape(node_values(fit, nodes, seq_len(fit$cols)), fit$cols))
  stored <- stored_minimizers(fit)
  Matrix::sparseMatrix(
    unlist(stored$support), p = c(0L, cumsum(lengths(stored$support))),
    x = join_list(stored$values), dims = c(fit$cols, length(nodes)),
    dimnames = list(fit$names, labels)
  )
}

#' The weighted squared errors of a regression's stored points on some rows, without filling in
#' zeros
#' @param fit An `l1path` or an outline, in doubles.
#' @param rows Rows.
#' @param centre Doubles, as for `intercepts()`.
#' @return A list of the `error` of each point, and the `bend` between each two.
#' @noRd
node_errors <- function(fit, rows, centre) {
  centred <- centred_rows(rows, centre)
  stored <- stored_minimizers(fit)
  with_core(core_path_errors(centred$x, centred$y, stored$support, stored$values, core_options()),
            centred$x, "x")
}
