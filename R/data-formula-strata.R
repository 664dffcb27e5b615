# The terms of a survival formula that are not predictors.

#' Take the `strata()` terms out of a layout. One in an interaction stays, and also stratifies.
#' @param layout A list from `new_layout()`.
#' @return A list of the `layout` that is left, and the named `calls` to `strata()`.
#' @noRd
split_strata <- function(layout) {
  calls <- layout$calls[predictor_names(layout)]
  called <- vapply(calls, survival_function, "")
  lacking <- intersect(called, c("cluster", "tt", "frailty", "pspline", "ridge"))
  if (length(lacking) > 0) {
    fail("`formula` has `", lacking[1], "()`, which l1path lacks.", switch(
      lacking[1], tt = " Cut the follow-up into (start, stop] times, as `survSplit()` does.",
      cluster = " It changes no coefficient. To keep its rows in one fold, write `id`."
    ))
  }
  calls <- calls[called == "strata"]
  is_stratum <- vapply(layout$terms, function(term) all(term$variables %in% names(calls)), NA)
  layout$terms <- layout$terms[!is_stratum]
  if (length(layout$terms) == 0) fail("`formula` has no predictors.")
  list(layout = layout, calls = calls)
}

#' The name of the function that an expression calls, less any `survival::`
#' @param code An expression.
#' @noRd
survival_function <- function(code) {
  if (is.call(code)) sub("^survival:::?", "", deparse1(code[[1]])) else ""
}

#' @param variables A named list, the values of a formula's predictors.
#' @noRd
refuse_penalized_terms <- function(variables) {
  penalized <- names(Filter(function(x) inherits(x, "coxph.penalty"), variables))
  if (length(penalized) == 0) return(invisible())
  fail("`formula` has ", quoted(penalized[1]), ", a term with a penalty of its own, which l1path ",
       "lacks. Write a factor, `strata()` or `splines::ns()` in its place.")
}

#' The name of the status in a call to `Surv()`, if it is coded as 1 and 2; else NULL
#' @param response An expression.
#' @param scope An environment.
#' @noRd
status_from_one <- function(response, scope) {
  if (survival_function(response) != "Surv") return(NULL)
  parts <- as.list(response)
  parts <- parts[!seq_along(parts) %in% which(names(parts) %in% c("type", "origin"))]
  status <- if ("event" %in% names(parts)) parts$event else if (length(parts) > 2) {
    parts[[length(parts)]]
  }
  if (is.name(status) && 2 %in% eval(status, scope)) as.character(status)
}

#' One factor with a level for each combination that occurs, labelled as in survival
#' @param parts A list of vectors of one length.
#' @return A factor, or NULL if there are no parts.
#' @noRd
crossed_strata <- function(parts) {
  if (length(parts) == 0) return(NULL)
  parts <- unname(lapply(parts, as.factor))
  labels <- do.call(paste, c(parts, sep = ", "))
  factor(labels, unique(labels[do.call(order, c(parts, na.last = NA))]))
}

#' `strata()` pads its labels to the longest in the data at hand
#' @param labels Character.
#' @noRd
unpadded <- function(labels) gsub(" +([[:punct:]]|$)", "\\1", labels)
