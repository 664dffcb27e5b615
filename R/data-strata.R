# The strata of new rows.

#' The label of each stratum; NULL without strata
#' @param rows Rows of a Cox fit. An earlier release kept no labels, and numbered the strata.
#' @noRd
stratum_labels <- function(rows) {
  count <- max(rows$y[, 3])
  if (is.null(rows$strata) && count > 1) paste("stratum", seq_len(count)) else rows$strata
}

#' Did strata come with y, so that the columns of new data do not tell them?
#' @param fit A `lasso`.
#' @noRd
has_strata_on_y <- function(fit) {
  known <- fit$blueprint$strata
  if (is.null(known)) !is.null(fit$data) && length(stratum_labels(fit$data)) > 1 else known$is_on_y
}

#' The stratum of each new row as a factor; NULL if the fit has none, or the rows do not give them
#' @param fit A `lasso`.
#' @param newdata Any object that gives rows.
#' @param given Any object: the strata of the kind that the fit had on y, or NULL.
#' @param count Integer, the number of rows.
#' @noRd
new_strata <- function(fit, newdata, given, count) {
  blueprint <- fit$blueprint
  if (!is.null(given)) {
    given <- by_value(given, "strata")
    if (!is.atomic(given)) fail("`strata` must be a vector, but is ", describe_type(given), ".")
    if (length(given) == 1) given <- rep(given, count)
    check_length(length(given), "strata", count, "row of `newdata`")
  } else if (has_strata_on_y(fit)) {
    given <- if (!is.null(blueprint)) attr(newdata_response(blueprint, newdata, fail), "strata")
    if (is.null(given)) return(NULL)
  }
  terms <- lapply(blueprint$strata$calls, newdata_variable, blueprint, newdata)
  if (any(vapply(terms, is.null, NA))) return(NULL)
  Map(check_length, lengths(terms), names(terms), count, "row of `newdata`")
  crossed_strata(c(if (!is.null(given)) list(given), terms))
}

#' The numbers of some strata among those that were fitted; missing ones stay
#' @param strata A factor.
#' @param labels Character.
#' @noRd
stratum_codes <- function(strata, labels) {
  code <- match_labels(unpadded(levels(strata)), unpadded(labels))
  if (anyNA(code)) {
    fail("`newdata` has the stratum ", quoted(levels(strata)[is.na(code)]), ", but the fit has ",
         quoted(labels), ".")
  }
  code[as.integer(strata)]
}

#' @param fit A `lasso`.
#' @param how Character, how to give the strata that were on y.
#' @noRd
fail_without_strata <- function(fit, how) {
  columns <- unlist(lapply(fit$blueprint$strata$calls, free_names))
  ways <- c(if (has_strata_on_y(fit)) how,
            if (length(columns) > 0) paste("put", quoted(columns), "in `newdata`"))
  fail("The fit has strata, so each new row needs one: ", paste(ways, collapse = ", and "), ".")
}

#' The number of each new row's stratum, which it must tell if the fit has several
#' @param fit A `lasso`.
#' @param subjects A list from `survival_subjects()`.
#' @noRd
known_strata <- function(fit, subjects) {
  if (!is.null(subjects$stratum)) return(subjects$stratum)
  count <- nrow(subjects$link)
  if (count > 0 && length(stratum_labels(fit$data)) > 1) fail_without_strata(fit, "give `strata`")
  rep(1L, count)
}
