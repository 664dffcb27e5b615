# The arguments of a formula method that may name columns of the data. Each is evaluated once.

#' @param arg Character, the name of an argument.
#' @param method The environment of the method.
#' @noRd
was_given <- function(arg, method) !eval(call("missing", as.name(arg)), method)

#' The expression that the user wrote for an argument
#' @inheritParams was_given
#' @noRd
written_as <- function(arg, method) eval(call("substitute", as.name(arg)), method)

#' The value of `data`: a list, an environment or NULL
#' @inheritParams was_given
#' @noRd
data_argument <- function(method) {
  data <- if (was_given("data", method)) method$data
  if (is.null(data) || is.list(data) || is.environment(data)) return(data)
  if (is.matrix(data) || is.object(data)) return(blame(as.data.frame(data), "Reading `data`"))
  fail("`data` must be a data frame, but is ", describe_type(data), ".")
}

#' The value of `weights`, `offset` or `subset`: where `lm()` finds it, or else where it is written
#' @inheritParams was_given
#' @param data A list, an environment or NULL.
#' @param scope The environment of the formula's variables.
#' @param caller The environment that the method was called from.
#' @noRd
row_argument <- function(arg, method, data, scope, caller) {
  if (!was_given(arg, method)) return(NULL)
  code <- written_as(arg, method)
  names <- as.character(free_names(code))
  is_found <- all(vapply(names, exists, NA, envir = scope)) &&
    !(is.name(code) && is.function(get(names, scope)))
  if (is_found) return(evaluate_variable(code, scope))
  if (!any(names %in% names(data))) return(method[[arg]])
  evaluate_variable(code, data_scope(data, caller))
}

#' @inheritParams row_argument
#' @noRd
na_action_of <- function(method, data) {
  if (was_given("na.action", method)) return(method$na.action)
  own <- attr(data, "na.action")
  if (is.null(own) || is.numeric(own)) getOption("na.action", stats::na.fail) else own
}
