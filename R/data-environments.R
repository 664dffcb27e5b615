# Copies of environments that hold only what some code needs, so that no data is saved with it.

#' Is this an environment that `saveRDS()` only names?
#' @param env An environment, or NULL for that of a primitive function.
#' @noRd
is_shared <- function(env) {
  is.null(env) || identical(env, emptyenv()) || identical(env, topenv(env, NULL))
}

#' The local environment, from `env` outwards, that holds a name; NULL if there is none
#' @param name Character.
#' @param env An environment.
#' @param with_globals Logical: does the global environment count as local?
#' @noRd
local_home <- function(name, env, with_globals = FALSE) {
  while (!is_shared(env)) {
    if (exists(name, env, inherits = FALSE)) return(env)
    env <- parent.env(env)
  }
  if (with_globals && identical(env, globalenv()) && exists(name, env, inherits = FALSE)) env
}

#' A copy of an environment and its local parents, with some names and what their functions use
#' @param names Character.
#' @inheritParams local_home
#' @noRd
environment_with_only <- function(names, env, with_globals = FALSE) {
  originals <- list()
  copies <- list()
  copy_of <- function(env) {
    is_global <- with_globals && identical(env, globalenv())
    if (is_shared(env) && !is_global) return(env)
    known <- Position(function(original) identical(original, env), originals)
    if (!is.na(known)) return(copies[[known]])
    copy <- new.env(parent = if (is_global) env else copy_of(parent.env(env)))
    originals <<- c(originals, env)
    copies <<- c(copies, copy)
    copy
  }
  keep <- function(name, env) {
    home <- local_home(name, env, with_globals)
    if (is.null(home) || exists(name, copy_of(home), inherits = FALSE)) return()
    value <- mget(name, home)
    is_closure <- typeof(value[[1]]) == "closure"
    inner <- if (is_closure) environment(value[[1]])
    if (is_closure) environment(value[[1]]) <- copy_of(inner)
    list2env(value, copy_of(home))
    if (!is_closure) return()
    definition <- call("function", formals(value[[1]]), body(value[[1]]))
    for (used in free_names(definition, functions = TRUE)) keep(used, inner)
  }
  for (name in names) keep(name, env)
  copy_of(env)
}
