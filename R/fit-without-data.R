# `keep_data = FALSE`. The data could still be saved with a fit in two ways: as values in its call,
# which `do.call()` puts there, and in the environment of its formula.

data_arguments <- c("x", "y", "data", "weights", "offset", "subset", "folds", "id")

#' A call without values that are data, or functions whose environments may hold them
#' @param call A matched call.
#' @param formula The formula that the fit keeps, or NULL.
#' @noRd
call_without_data <- function(call, formula) {
  emptied <- function(code, is_data) {
    if (is.call(code)) return(as.call(lapply(code, emptied, is_data)))
    if (is.name(code) || is.pairlist(code) || inherits(code, "srcref")) return(code)
    is_value <- is_data && (!is.atomic(code) || length(code) > 1)
    is_local <- is.function(code) && !is_shared(environment(code))
    if (inherits(code, "family")) return(self_contained(code))
    if (is_value || is_local) as.name("<not kept>") else code
  }
  for (arg in setdiff(names(call), c("", "formula"))) {
    call[arg] <- list(emptied(call[[arg]], arg %in% data_arguments))
  }
  if (inherits(call$formula, "formula")) call$formula <- formula
  call
}

#' A blueprint whose formula sees only the constants and functions that new data needs
#' @param blueprint A blueprint.
#' @param rows Integer, the number of rows in the data.
#' @noRd
blueprint_without_data <- function(blueprint, rows) {
  env <- environment(blueprint$formula)
  calls <- blueprint$layout$calls
  calls <- calls[!(vapply(calls, is.name, NA) & names(calls) %in% blueprint$variables)]
  # The rows of a call come from a column or a vector, or failing these from all that it names.
  sources <- unlist(lapply(calls, function(call) {
    names <- free_names(call)
    outside <- values_in(setdiff(names, blueprint$variables), env)
    per_row <- names(Filter(function(x) is.atomic(x) && NROW(x) == rows, outside))
    if (length(per_row) > 0 || length(outside) < length(names)) per_row else names
  }), use.names = FALSE)
  needed <- setdiff(unlist(lapply(calls, free_names, functions = TRUE)),
                    c(blueprint$variables, sources))
  # A function may have the name of a column.
  functions <- Filter(is.function, values_in(setdiff(all.names(as.expression(calls)), needed), env))
  # Scoring new data also reads the response and the strata.
  scored <- all.names(as.expression(c(blueprint$formula[[2]], blueprint$strata$calls)))
  small <- Filter(function(x) is.function(x) || is.atomic(x) && length(x) == 1,
                  values_in(scored, env))
  kept <- c(needed, names(functions), names(small))
  environment(blueprint$formula) <- environment_with_only(kept, env)
  is_lost <- vapply(sources, function(name) !is.null(local_home(name, env)), NA)
  blueprint$variables <- union(blueprint$variables, sources[is_lost])
  blueprint
}
