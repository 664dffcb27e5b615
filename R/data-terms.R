# The terms of a problem: everything but its data.

#' @param penalty_weights Numbers, one a column; 0 for a column that is kept out.
#' @param excluded,nonnegative Logical, one a column.
#' @param ridge Numbers, one a column, or NULL.
#' @param equality A list of the matrix `A` and the vector `a`, or NULL.
#' @param lower,upper,ridge_rate For a grid, doubles, one a column, or NULL: the limits, and the
#'   ridge for each unit of lambda at alpha = 0.
#' @param groups For a grid, a list from `new_groups()`, or NULL.
#' @param differences A list from `new_differences()`, or NULL.
#' @noRd
new_terms <- function(penalty_weights, excluded, nonnegative = logical(length(excluded)),
                      ridge = NULL, equality = NULL, lower = NULL, upper = NULL,
                      ridge_rate = NULL, groups = NULL, differences = NULL) {
  list(penalty_weights = penalty_weights, excluded = excluded, nonnegative = nonnegative,
       ridge = ridge, equality = equality, lower = lower, upper = upper, ridge_rate = ridge_rate,
       groups = groups, differences = differences)
}

#' The user's weights, sign limits, ridge and equalities as terms
#' @param cols Integer, the number of columns.
#' @param names Character column names, or NULL.
#' @param exact Logical.
#' @param penalty_weights,nonnegative,ridge,equality As for [find_minimizer()].
#' @param groups Character, a second name for each column (its term in a formula), or NULL.
#' @param lower,upper As for [lasso()].
#' @noRd
check_terms <- function(cols, names, exact, penalty_weights = NULL, nonnegative = FALSE, ridge = 0,
                        equality = NULL, groups = NULL, lower = -Inf, upper = Inf) {
  ridge <- check_scalar(ridge, "ridge", exact)
  if (!exact) check_range(sqrt(ridge), "ridge")
  weights <- check_penalty_weights(by_name(penalty_weights, "penalty_weights", 1, names, groups),
                                   cols, exact)
  nonnegative <- check_sign_limits(by_name(nonnegative, "nonnegative", FALSE, names, groups), cols)
  lower <- check_limit(lower, "lower", -1, cols, names, groups)
  if (!is.null(lower)) nonnegative <- nonnegative | lower == 0
  new_terms(
    weights$penalty_weights, weights$excluded, nonnegative,
    if (ridge > 0) rep(ridge, cols), check_equality(equality, cols, names, exact),
    if (any(lower > -Inf & lower < 0)) lower, check_limit(upper, "upper", 1, cols, names, groups)
  )
}

#' @param limit Any object.
#' @param arg Character.
#' @param side -1 for a lower limit, and 1 for an upper.
#' @inheritParams check_terms
#' @return Doubles, one a column, or NULL if none is finite.
#' @noRd
check_limit <- function(limit, arg, side, cols, names, groups) {
  if (identical(limit, side * Inf)) return(NULL)
  if (is.null(names) && !is.null(names(limit)) && length(limit) != cols) {
    fail("`", arg, "` has names, but the columns of `x` have none.")
  }
  limit <- by_name(limit, arg, side * Inf, names, groups)
  check_type(limit, arg)
  limit <- to_double(limit)
  if (!length(limit) %in% c(1, cols)) {
    fail("`", arg, "` has length ", length(limit), ", but needs 1 value, or one for each of the ",
         cols, " columns.")
  }
  bad <- which(is.na(limit) | side * limit < 0)[1]
  if (!is.na(bad)) {
    fail("`", arg, "` must be at ", if (side < 0) "most" else "least", " 0, but is ", limit[bad],
         " at position ", bad, ".")
  }
  if (any(is.finite(limit))) rep_len(limit, cols)
}

#' Put a named vector in the order of the columns, with a default for those it leaves out
#' @param x Any object; returned as it is unless both it and the columns have names.
#' @param arg Character.
#' @param default One value.
#' @inheritParams check_terms
#' @param noun Character, what has the names.
#' @noRd
by_name <- function(x, arg, default, names, groups, noun = "column") {
  x <- by_value(x, arg)
  given <- if (is.atomic(x) && !is_exact(x) && !is.factor(x)) names(x)
  if (is.null(given) || is.null(names) || identical(given, names)) return(x)
  if (!all(nzchar(given))) fail("`", arg, "` must name all its values, or none.")
  given <- with_backticks(given, c(names, groups))
  unknown <- setdiff(given, c(names, groups))
  if (length(unknown) > 0) fail("`", arg, "` names no ", noun, ": ", quoted(unknown), ".")
  if (anyDuplicated(given)) fail("`", arg, "` names ", quoted(given[duplicated(given)]), " twice.")
  position <- match(names, given)
  if (!is.null(groups)) position <- ifelse(is.na(position), match(groups, given), position)
  ifelse(is.na(position), default, x[position])
}

#' Names as a formula spells them, where the user left out its backticks
#' @param given,known Character; `given` may be NULL.
#' @noRd
with_backticks <- function(given, known) {
  found <- match(given, gsub("`", "", known, fixed = TRUE))
  is_bare <- !is.na(found) & !given %in% known
  replace(given, is_bare, known[found[is_bare]])
}

#' @param weights Any object.
#' @inheritParams check_terms
#' @param arg,counts Character: the argument, and what it has one value for.
#' @return Terms that hold nothing else.
#' @noRd
check_penalty_weights <- function(weights, cols, exact, arg = "penalty_weights",
                                  counts = "column") {
  if (is.null(weights)) return(new_terms(to_mode(rep(1, cols), exact), logical(cols)))
  weights <- check_vector(weights, arg, cols, counts, allow_inf = TRUE)
  check_nonnegative(weights, arg)
  excluded <- if (is_exact(weights)) logical(cols) else weights == Inf
  if (any(excluded)) weights[excluded] <- 0
  weights <- checked_mode(weights, arg, exact)
  if (!exact && arg == "penalty_weights") check_range(weights, arg)
  new_terms(weights, excluded)
}

#' @inheritParams check_terms
#' @noRd
check_sign_limits <- function(nonnegative, cols) {
  if (!is.logical(nonnegative) || !length(nonnegative) %in% c(1, cols)) {
    fail("`nonnegative` must be TRUE, FALSE, or one logical for each of the ", cols, " columns.")
  }
  check_finite(nonnegative, "nonnegative")
  rep_len(as.vector(nonnegative), cols)
}

#' @inheritParams check_terms
#' @return NULL, or a list of the matrix `A` and the vector `a`.
#' @noRd
check_equality <- function(equality, cols, names, exact) {
  if (is.null(equality)) return(NULL)
  if (is.list(equality) && length(equality) == 2 && is.null(names(equality))) {
    names(equality) <- c("A", "a")
  }
  if (!is.list(equality) || length(equality) != 2 || !setequal(names(equality), c("A", "a"))) {
    fail("`equality` must be a list of a matrix `A` and a vector `a`.")
  }
  A <- equality[["A"]]
  if (is_exact(A)) check_bigq(A, "equality$A")
  if (is.null(dim(A))) {
    A <- by_name(A, "equality$A", 0, names, NULL)
    A <- shape(check_vector(A, "equality$A"), 1)
  }
  design <- as_design(A, "equality$A")
  design["names"] <- list(with_backticks(design$names, names))
  design <- match_columns(design, "equality$A", cols, names)
  check_design_finite(design, "equality$A")
  A <- design_matrix(design, exact)
  a <- check_numbers(equality[["a"]], "equality$a", exact, design$dim[1], "row of `equality$A`")
  list(A = if (exact) A else unname(as.matrix(A)), a = a)
}
