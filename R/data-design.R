# A design is the checked form of K that the core reads.

#' @param kind Character: "dense", "sparse", "operator", or "gram" for an exact K'K.
#' @param data A double matrix, a `dgCMatrix`, a bigq matrix, or NULL.
#' @param dim Two integers.
#' @param names Character column names, or NULL.
#' @param units The `time_units()` of the data frame that it came from, or NULL.
#' @param centre,root_weight Doubles or NULL. The core reads root_weight * (data - centre).
#' @param survey A list of K'y and the squared norms, which saves the core a pass, or NULL.
#' @param total A bigq, y'y, for the kind "gram".
#' @param forward,adjoint,column Functions, for the kind "operator".
#' @noRd
new_design <- function(kind, data, dim = base::dim(data), names = colnames(data), units = NULL,
                       centre = NULL, root_weight = NULL, survey = NULL, total = NULL,
                       forward = NULL, adjoint = NULL, column = NULL) {
  design <- list(kind = kind, data = data, dim = as.integer(dim), names = names, units = units,
                 centre = centre, root_weight = root_weight, total = total, forward = forward,
                 adjoint = adjoint, column = column)
  # The core asks whether this field is there, not whether it is NULL.
  c(design, if (!is.null(survey)) list(survey = survey))
}

#' A stored matrix of any class as a design
#'
#' Dense doubles are neither copied nor read: the core's first pass finds what is not finite.
#' @param K Any object.
#' @param arg Character, the name of the argument.
#' @param may_be_empty Logical: is a matrix without rows allowed?
#' @noRd
as_design <- function(K, arg, may_be_empty = FALSE) {
  design <- if (inherits(K, "sparseMatrix")) {
    new_design("sparse", as_compressed(K, arg))
  } else if (is_exact(K)) {
    # gmp's own length() and dim() would decode every element.
    count <- check_bigq(K, arg)
    rows <- if (isTRUE(attr(K, "nrow") >= 0)) attr(K, "nrow") else count
    new_design("dense", shape(K, rows), c(rows, count / max(rows, 1)), NULL)
  } else {
    new_design("dense", as_dense(K, arg), units = if (is.data.frame(K)) time_units(K))
  }
  if (design$dim[1] == 0 && !may_be_empty) fail("`", arg, "` has no rows.")
  if (design$dim[2] == 0) fail("`", arg, "` has no columns.")
  design
}

#' @inheritParams as_design
#' @noRd
as_dense <- function(K, arg) {
  K <- by_value(K, arg)
  if (is.data.frame(K)) {
    K <- as_frame(Map(by_value, K, paste0(arg, "$", names(K))), .row_names_info(K, 0L))
    usable <- vapply(K, function(column) is.numeric(column) || is.logical(column), NA)
    if (!all(usable)) {
      bad <- which(!usable)[1]
      fail("`", arg, "` must be numeric, but its column ", bad, " (`", names(K)[bad], "`) is ",
           describe_type(K[[bad]]), ". For a regression, a formula expands factors.")
    }
  }
  if (inherits(K, "Matrix")) check_valid(K, arg)
  if (is.data.frame(K) || inherits(K, "Matrix")) K <- as.matrix(K)
  check_type(K, arg)
  if (length(dim(K)) > 2) {
    fail("`", arg, "` must be a matrix, but has ", length(dim(K)), " extents.")
  }
  if (!is.matrix(K)) K <- matrix(K, ncol = 1)
  if (!is.double(K)) storage.mode(K) <- "double"
  if (is.object(K)) unclass(K) else K
}

#' @inheritParams as_design
#' @noRd
as_compressed <- function(K, arg) {
  check_valid(K, arg)
  if (inherits(K, "dgCMatrix")) return(K)
  methods::as(methods::as(methods::as(K, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}

#' @inheritParams as_design
#' @noRd
check_valid <- function(K, arg) {
  tryCatch(methods::validObject(K), error = function(e) {
    fail("`", arg, "` is a damaged ", class(K)[1], ": ", conditionMessage(e))
  })
}

#' @param design A design.
#' @param arg Character.
#' @noRd
check_design_finite <- function(design, arg) {
  data <- design$data
  if (design$kind != "sparse") return(check_finite(data, arg))
  bad <- which(!is.finite(data@x))[1]
  if (is.na(bad)) return(invisible())
  fail("`", arg, "` has ", format(data@x[bad]), " at row ", data@i[bad] + 1L, ", column ",
       findInterval(bad - 1, data@p), ".")
}

#' A stored design that the core can read in the given arithmetic
#' @inheritParams check_design_finite
#' @param exact Logical.
#' @noRd
design_in_mode <- function(design, arg, exact) {
  if (exact) {
    check_design_finite(design, arg)
  } else if (is_exact(design$data)) {
    design$data <- shape(to_double(design$data), design$dim[1])
  }
  design
}

#' Some columns of a stored design
#' @param design A design.
#' @param columns Integer positions.
#' @noRd
design_columns <- function(design, columns) {
  if (identical(columns, seq_len(design$dim[2]))) return(design)
  data <- design$data
  data <- if (is_exact(data)) {
    shape(data[, columns], design$dim[1])
  } else {
    data[, columns, drop = FALSE]
  }
  new_design(design$kind, data, c(design$dim[1], length(columns)), design$names[columns])
}

#' The matrix of a stored design, for products in R
#' @inheritParams design_in_mode
#' @param columns Integer positions, or NULL for all.
#' @noRd
design_matrix <- function(design, exact, columns = NULL) {
  data <- if (is.null(columns)) design$data else design_columns(design, columns)$data
  if (exact && isS4(data)) {
    check_memory(72 * prod(dim(data)), "`x` as a dense exact matrix", "Pass `exact = TRUE` instead")
    data <- as.matrix(data)
  }
  if (exact || is_exact(data)) shape(to_mode(data, exact), design$dim[1]) else data
}

#' Turn the core's exceptions into plain errors that name the argument
#' @param code An expression.
#' @param design The design that it reads.
#' @param arg Character, the name of that design.
#' @noRd
with_core <- function(code, design, arg) {
  withCallingHandlers(code, `C++Error` = function(e) {
    if (!grepl("UnusableColumn", class(e)[1])) fail(conditionMessage(e))
    check_design_finite(design, arg)
    check_range(Inf, arg)
  })
}

#' @param design A design.
#' @noRd
row_names <- function(design) if (!is_exact(design$data)) rownames(design$data)
