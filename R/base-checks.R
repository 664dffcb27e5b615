# Checks of single arguments. Each error names the argument, the cause and the first bad position.

#' @param x Any object.
#' @param arg Character, the name of the argument.
#' @noRd
check_type <- function(x, arg) {
  if (is_exact(x)) return(check_bigq(x, arg))
  if (!is.numeric(x) && !is.logical(x)) {
    fail("`", arg, "` must be numeric, but is ", describe_type(x), ".")
  }
}

#' @inheritParams check_type
#' @return Numeric, the length.
#' @noRd
check_bigq <- function(x, arg) {
  if (!is.null(attr(x, "mod"))) fail("`", arg, "` has a modulus: use plain integers.")
  count <- tryCatch(bigq_check(x), `C++Error` = function(e) {
    fail("`", arg, "` has ", conditionMessage(e), ".")
  })
  rows <- attr(x, "nrow")
  fits <- is.numeric(rows) && isTRUE(rows < 0 | count == 0 | count %% rows == 0)
  if (!is.null(rows) && !fits) fail("`", arg, "` is damaged: its rows do not fit its length.")
  invisible(count)
}

#' @inheritParams check_type
#' @param allow_inf Logical: may `x` hold plus infinity?
#' @noRd
check_finite <- function(x, arg, allow_inf = FALSE) {
  if (is_exact(x) || is.finite(sum(as.double(x)))) return(invisible())
  bad <- which(if (allow_inf) is.na(x) | x == -Inf else !is.finite(x))[1]
  if (is.na(bad)) return(invisible())
  rows <- if (is.matrix(x) && ncol(x) > 1) nrow(x)
  fail("`", arg, "` has ", format(as.vector(x)[bad]), " at ", describe_position(bad, rows), ".")
}

#' @inheritParams check_type
#' @noRd
check_nonnegative <- function(x, arg) {
  bad <- which(signs(x) < 0)[1]
  if (!is.na(bad)) {
    fail("`", arg, "` must not be negative, but is ", show_numbers(take(x, bad)), " at position ",
         bad, ".")
  }
}

#' A vector, or a matrix or data frame with one column, as a vector in its own arithmetic
#' @inheritParams check_finite
#' @param size Integer, the length required; NULL for any.
#' @param counts Character, what there must be one value for.
#' @noRd
check_vector <- function(x, arg, size = NULL, counts = NULL, allow_inf = FALSE) {
  if (is.data.frame(x) && ncol(x) == 1) x <- x[[1]]
  if (inherits(x, "Matrix") && min(dim(x)) == 1) x <- as.matrix(x)
  x <- by_value(x, arg)
  check_type(x, arg)
  if (sum(dim(x) > 1) > 1) fail("`", arg, "` must be a vector, but has ", ncol(x), " columns.")
  if (!is.null(size)) check_length(length(x), arg, size, counts)
  check_finite(x, arg, allow_inf)
  to_mode(x, is_exact(x))
}

#' @param given,size Integers: the length of the argument, and the length required.
#' @inheritParams check_vector
#' @noRd
check_length <- function(given, arg, size, counts) {
  if (given != size) {
    fail("`", arg, "` has length ", given, ", but needs ", counted(size, "value"),
         if (!is.null(counts)) paste(", one for each", counts), ".")
  }
}

#' `check_vector()` in the given arithmetic
#' @inheritParams check_vector
#' @param exact Logical.
#' @noRd
check_numbers <- function(x, arg, exact, size, counts = NULL) {
  checked_mode(check_vector(x, arg, size, counts), arg, exact)
}

#' One number that is not negative; NULL for infinity, where that is allowed
#' @inheritParams check_finite
#' @param exact Logical, the arithmetic of the result.
#' @noRd
check_scalar <- function(x, arg, exact = FALSE, allow_inf = FALSE) {
  x <- check_vector(x, arg, 1, allow_inf = allow_inf)
  check_nonnegative(x, arg)
  if (identical(x, Inf)) return(NULL)
  checked_mode(x, arg, exact)
}

#' One double strictly between 0 and 1, such as a confidence level or a tolerance
#' @inheritParams check_type
#' @noRd
check_level <- function(x, arg = "level") {
  x <- check_scalar(x, arg)
  if (x == 0 || x >= 1) fail("`", arg, "` must lie between 0 and 1, but is ", x, ".")
  x
}

#' `to_mode()`, refusing a rational that overflows a double
#' @inheritParams check_scalar
#' @noRd
checked_mode <- function(x, arg, exact) {
  converted <- to_mode(x, exact)
  if (is_exact(x)) check_finite(converted, arg)
  converted
}

#' A whole number, as a double
#' @inheritParams check_type
#' @param least,most Numeric bounds.
#' @noRd
check_count <- function(x, arg, least = 0, most = .Machine$integer.max) {
  x <- to_double(check_vector(x, arg, 1, allow_inf = TRUE))
  if (x != floor(x) || x < least || x > most) {
    fail("`", arg, "` must be a whole number from ", least, if (most < Inf) paste(" to", most),
         ", but is ", x, ".")
  }
  x
}

#' @inheritParams check_type
#' @noRd
check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) fail("`", arg, "` must be TRUE or FALSE.")
  isTRUE(x)
}

#' @inheritParams check_type
#' @param optional Logical: is NULL allowed?
#' @noRd
check_function <- function(x, arg, optional = TRUE) {
  if (!is.function(x) && !(optional && is.null(x))) {
    fail("`", arg, "` must be a function, but is ", describe_type(x), ".")
  }
}

#' @inheritParams check_type
#' @param choices Character; `x` may abbreviate one of them.
#' @noRd
check_choice <- function(x, arg, choices) {
  found <- if (is.character(x) && length(x) == 1) pmatch(x, choices) else NA
  if (is.na(found)) fail("`", arg, "` must be one of ", toString(dQuote(choices, FALSE)), ".")
  choices[found]
}

#' @param labels Any object.
#' @param size Integer.
#' @param noun Character, what is labelled.
#' @param kept Integer, the positions whose labels are needed.
#' @param arg Character.
#' @noRd
check_labels <- function(labels, size, noun, kept = seq_len(size), arg = "folds") {
  if (inherits(labels, "integer64")) labels <- integer64_labels(labels, arg)
  if (inherits(labels, "haven_labelled")) labels <- by_value(labels, arg)
  if (!is.atomic(labels) || length(labels) != size) {
    fail("`", arg, "` has length ", length(labels), ", but needs a label for each ", noun, " (",
         size, ").")
  }
  bad <- kept[is.na(labels[kept])]
  if (length(bad) > 0) fail("`", arg, "` has NA at ", describe_position(bad[1]), ".")
  labels[kept]
}

#' Doubles where those hold every digit, and else text
#' @param x An `integer64`.
#' @param arg Character.
#' @noRd
integer64_labels <- function(x, arg) {
  is_long <- any(abs(integer64_halves(x)$high) >= 2^21, na.rm = TRUE)
  if (is_long && requireNamespace("bit64", quietly = TRUE)) as.character(x) else by_value(x, arg)
}

#' @param exact `NULL`, or logical.
#' @param ... The numeric arguments, or lists of them.
#' @noRd
resolve_exact <- function(exact, ...) {
  if (!is.null(exact)) return(check_flag(exact, "exact"))
  holds_exact <- function(x) {
    is_exact(x) || (is.list(x) && !is.data.frame(x) && any(vapply(x, holds_exact, NA)))
  }
  holds_exact(list(...))
}
