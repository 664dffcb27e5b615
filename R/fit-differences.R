# What a regression needs for a penalty on D beta: its options, and its degrees of freedom.

#' The options as `check_model()` reads them, when those of the penalty are for the rows of `D`
#' @param options A list from `with_our_names()`.
#' @noRd
options_beside_differences <- function(options) {
  if (is.null(options[["D"]])) return(options)
  refusals <- c(
    standardize = "which acts on the original scale. Scale the columns of `x` or of `D` yourself",
    penalty.factor = "so write `penalty_weights =`, with a value for each of its rows",
    exclude = "so drop those columns, or give their rows of `D` an infinite weight",
    dfmax = "so write `max_nonzero =`, which counts its rows"
  )
  is_used <- vapply(options[names(refusals)], function(x) !is.null(x) && !isFALSE(x), NA)
  if (any(is_used)) {
    fail("`", names(refusals)[is_used][1], "` cannot be used with `D`, ", refusals[is_used][1], ".")
  }
  weights <- options[["penalty_weights"]]
  if (is.function(weights) || is.character(weights)) {
    fail("With `D`, `penalty_weights` must be numbers, one for each of its rows.")
  }
  options[c("standardize", "penalty_weights", "difference_weights")] <- list(FALSE, NULL, weights)
  options
}

#' @param model A model.
#' @param options A list from `options_beside_differences()`.
#' @param cause Character, from `grid_cause()`.
#' @noRd
model_with_differences <- function(model, options, cause) {
  if (is.null(options[["D"]])) return(model)
  if (!is.na(cause)) {
    fail("`D` is only for a path, and with this `", cause, "` the fit is a grid. ", switch(cause,
      lambda = , nlambda = "The path holds every lambda: give `lambda` to `coef()` or `predict()`.",
      alpha = "For a quadratic penalty as well, use `ridge`.",
      family = "A path is for squared error.",
      "Leave out one of the two."
    ))
  }
  model$terms <- with_differences(model$terms, options[["D"]], options[["difference_weights"]],
                                  data_size(model$data)$names)
  # The first lambda can lie orders of magnitude above any that is of use.
  if (model$has_default_ratio) model$stops$min_lambda_ratio <- model$stops$min_lambda_ratio / 1e4
  model
}

#' The dimension of the fits that keep the zeros of D beta (Tibshirani and Taylor 2012)
#' @param fit A `lasso`.
#' @noRd
difference_freedom <- function(fit) {
  stored <- outline(fit)
  differences <- differences_of(stored)
  D <- differences$design$data
  if (fit$exact) D <- as_compressed(shape(to_double(D), nrow(D)), "D")
  own <- differences$terms
  unpenalized <- which(signs(own$penalty_weights) == 0 & !own$excluded)
  open <- lapply(arriving_supports(stored$support), union, unpenalized)
  fit$intercept + if (is.null(stored$ranks$hidden)) {
    freedom_under_terms(fit, D, open)
  } else {
    nullities(D, open, stored$ranks$rank) - stored$ranks$hidden
  }
}

#' The dimension of the null space of D without each of some sets of its rows
#' @param D A `dgCMatrix`.
#' @param open A list of integers.
#' @param rank Integer, that of D, or NULL.
#' @noRd
nullities <- function(D, open, rank) {
  if (identical(rank, nrow(D))) return(ncol(D) - nrow(D) + lengths(open))
  edges <- c(difference_edges(D), list(mass = numeric(ncol(D))))
  vapply(open, function(rows) {
    if (length(edges$row) < nrow(D)) return(ncol(null_basis(without_rows_of(D, rows))))
    # Fusing the numbers of the vertices leaves one for each group that is not held at zero.
    labels <- list(support = list(c(rows, nrow(D) + seq_len(ncol(D)))),
                   values = list(c(rows, seq_len(ncol(D)))))
    fused <- core_split_points(labels, nrow(D), NULL, edges, core_options())
    length(unique(fused$minimizers$values[[1]]))
  }, 1)
}

#' @inheritParams nullities
#' @param rows Integer positions.
#' @noRd
without_rows_of <- function(D, rows) D[!seq_len(nrow(D)) %in% rows, , drop = FALSE]

#' @inheritParams nullities
#' @noRd
null_basis <- function(D) {
  found <- eliminate(Matrix::drop0(D))
  found$basis[, !seq_len(ncol(D)) %in% found$coordinate, drop = FALSE]
}

#' The same from the data, with the ridge, the equalities and the sign limits that hold
#' @inheritParams difference_freedom
#' @inheritParams nullities
#' @noRd
freedom_under_terms <- function(fit, D, open) {
  stored <- outline(fit)
  terms <- stored$terms
  gram <- fitted_gram(fit, seq_len(stored$cols), "Counting these degrees of freedom")
  gram[differences_of(stored)$ignored, ] <- 0
  gram[, differences_of(stored)$ignored] <- 0
  norms <- sqrt(diag(gram))
  norms[norms == 0] <- 1
  A <- if (!is.null(terms$equality)) shape(to_double(terms$equality$A), nrow(terms$equality$A))
  identity <- stencil_matrix(cbind(seq_len(stored$cols)), 1, stored$cols)
  unlist(Map(function(rows, used) {
    at_limit <- identity[setdiff(which(terms$nonnegative), used), , drop = FALSE]
    moves <- null_basis(rbind(at_limit, without_rows_of(D, rows), A))
    if (ncol(moves) == 0) return(0)
    moves <- qr.Q(qr(moves * norms, tol = 0)) / norms
    explained <- crossprod(moves, gram %*% moves)
    if (!is.null(terms$ridge)) return(ridge_freedom(explained, moves, to_double(terms$ridge)))
    sum(eigen(explained, TRUE, only.values = TRUE)$values > 1e-13 * stored$cols)
  }, open, arriving_supports(stored$minimizers$support)))
}
