# An input is what a regression was given, as a matrix or through a formula, before it is checked.

#' @param x,y,weights,offset,intercept As for [lasso()].
#' @param blueprint A blueprint, or NULL without a formula.
#' @param source With a formula, a list of the `count` of rows in the data and the positions of the
#'   `rows` that `subset` and `na.action` left.
#' @param needs_offset Logical: did some of the offset come as an argument, not in a formula?
#' @param y_name Character, for messages.
#' @noRd
new_input <- function(x, y, weights, offset, intercept, blueprint = NULL, source = NULL,
                      needs_offset = !is.null(offset), y_name = "y") {
  list(x = x, y = y, y_name = y_name, weights = weights, offset = offset,
       needs_offset = needs_offset, intercept = check_flag(intercept, "intercept"),
       blueprint = blueprint, source = source)
}
