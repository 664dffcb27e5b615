#' Survival curves from a Cox regression
#'
#' `survival::survfit()` gives the curves of some rows, for survival's `plot()`, `summary()`,
#' `quantile()` and `[`. `predict(fit, newdata, lambda, type = "survival", times = )` gives each
#' row's chance of surviving past some times.
#'
#' The baseline hazard is the one that `coxph()` gives for the same coefficients, weights, offsets
#' and rule for ties. It comes from the fitted rows, so `keep_data` must be `TRUE`. There are no
#' standard errors: the usual ones do not hold for coefficients that were shrunk and selected.
#'
#' Without `newdata`, `predict()` is for the fitted rows, and `survfit()` for survival's reference
#' row: the mean of the offset and of each column, but 0 in columns that hold only 0, 1 or -1.
#' These means are weighted, which for (start, stop] times survival's are not.
#'
#' A time past the end of a stratum's follow-up gets the curve's last value, and a warning. A row
#' with a missing value gets `NA` from `predict()`; `survfit()` leaves it out, and warns.
#'
#' @section Columns that change over time:
#' After a fit to (start, stop] times, each new row is a subject whose columns never change. Its
#' curve begins where the first fitted row does, so with late entry it is for those alive by then.
#'
#' For a subject whose columns do change, give `survfit()` a row for each stretch of time, in order,
#' and the same `id` in each. The times are in `newdata`, under the names in the formula's `Surv()`,
#' or else in `y`; the status must be there, but is not used. Each `id` gets one curve, from its
#' first start to its last stop, and may change its stratum on the way. As in survival, a gap
#' between two rows is closed, and a row that starts again at 0 is added on at the end. The clock
#' begins at the first start; older releases of survival, such as 3.5, set it back to 0.
#'
#' @section Strata:
#' New rows give the variables of a formula's `strata()` terms in `newdata`. Strata that were in the
#' attribute of y go in the argument `strata`. Each row then gets the curve of its own stratum. If
#' the rows have none, `survfit()` gives each a curve in every stratum, and `predict()` fails.
#'
#' @param formula A `lasso` or a `cv_lasso` of the family `"cox"`. The name is survival's.
#' @param lambda As for [coef.lasso()], and for a `cv_lasso` also `"1se"` or `"min"`.
#' @param newdata,offset,strata As for [predict.lasso()].
#' @param ... Further arguments of [coef.lasso()], such as `relax`.
#' @param id A vector with the subject of each row of `newdata`, or the name of such a column.
#'   `NULL` makes each row a subject.
#' @param y With `id`, the `Surv(start, stop, status)` of those rows, unless a formula gives it.
#' @param se.fit Logical; it must be `FALSE`.
#' @return A `survfit` object, or for several lambdas a list of them. `predict()` gives a matrix
#'   with a row for each row and a column for each time, or for several lambdas an array with a
#'   layer for each.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' library(survival)
#' set.seed(1)
#' cv <- cv_lasso(Surv(time, status) ~ karno + age + celltype + strata(trt), data = veteran,
#'                family = "cox")
#' patients <- data.frame(karno = c(40, 80), age = 60, celltype = "adeno", trt = 1)
#' predict(cv, patients, lambda = "min", type = "survival", times = c(30, 90, 365))
#'
#' curves <- survfit(cv, patients, lambda = "min")
#' curves
#' plot(curves, lty = 1:2, xlab = "Days", ylab = "Share alive")
#' legend("topright", c("Karnofsky score 40", "Karnofsky score 80"), lty = 1:2)
#'
#' # A patient who gets a new heart on day 50, and one who never does.
#' fit <- lasso(Surv(start, stop, event) ~ age + surgery + transplant, heart, family = "cox")
#' spells <- data.frame(who = c(1, 1, 2), start = c(0, 50, 0), stop = c(50, 365, 365), event = 0,
#'                      age = 0, surgery = 0, transplant = c("0", "1", "0"))
#' summary(survfit(fit, spells, lambda = 0.001, id = who), times = c(30, 300))
#' @name lasso-survival
NULL

# nolint start: object_name_linter.

#' @rdname lasso-survival
#' @exportS3Method survival::survfit
survfit.lasso <- function(formula, newdata = NULL, lambda = NULL, ..., offset = NULL,
                          strata = NULL, se.fit = FALSE, id = NULL, y = NULL) {
  fit <- formula
  if (check_flag(se.fit, "se.fit")) fail("`se.fit` must be FALSE: there are no standard errors.")
  fitted <- survival_rows(fit, "`survfit()`")
  points <- lasso_points(fit, lambda, ...)
  subjects <- survival_subjects(fit, newdata, offset, strata, points)
  id <- id_argument(newdata, environment(), parent.frame())
  if (is.null(newdata)) {
    refuse_without_newdata(id = id, y = y)
    subjects <- list(link = reference_predictor(fitted, points))
  }
  if (is.null(id)) {
    if (!is.null(y)) fail("`y` is only for the rows of an `id`.")
    subjects <- complete_subjects(subjects)
    curves <- function(baselines, link) new_survfit(baselines, link, subjects$stratum)
  } else {
    histories <- subject_histories(fit, newdata, id, y, subjects)
    curves <- function(baselines, link) history_survfit(baselines, link, histories)
  }
  baselines <- baselines_at(fit, points)
  by_position(lapply(seq_along(baselines), function(i) curves(baselines[[i]], subjects$link[, i])),
              points)
}

#' @rdname lasso-survival
#' @exportS3Method survival::survfit
survfit.cv_lasso <- function(formula, newdata = NULL, lambda = "1se", ..., id = NULL) {
  # Under its own name, the value would give way to a column called `id`.
  .id <- id_argument(newdata, environment(), parent.frame())
  on_chosen_model(survfit.lasso, formula, lambda, missing(lambda), newdata = newdata, id = .id, ...)
}

# nolint end

#' For each point, the baselines of the strata that have weight, by name
#' @param fit A `lasso`.
#' @param points Points.
#' @noRd
baselines_at <- function(fit, points) {
  link <- matrix(linear_predictor(fit$data, points), ncol = points$count)
  lapply(seq_len(points$count), function(i) {
    baselines <- family_of(fit)$baselines(fit$data, link[, i])
    Filter(Negate(is.null), with_names(baselines, stratum_labels(fit$data)))
  })
}

#' The rows whose survival is asked for
#' @inheritParams baselines_at
#' @param newdata,offset,strata Any objects.
#' @return A list of the `link`, a matrix with a column a point, and the number of each row's
#'   `stratum` among those with weight, which is NULL if the rows do not tell it.
#' @noRd
survival_subjects <- function(fit, newdata, offset, strata, points) {
  rows <- fit$data
  weighed <- sort(unique(rows$y[row_weights(rows) > 0, 3]))
  if (!is.null(strata) && !has_strata_on_y(fit) && length(rows$strata) != 1) {
    fail("`strata` must be left out: the fit had none in the attribute of y.")
  }
  if (is.null(newdata)) {
    refuse_without_newdata(offset = offset, strata = strata)
    source <- original_rows(fit)
    link <- matrix(pick_rows(linear_predictor(rows, points), points, source), ncol = points$count,
                   dimnames = list(names(source), NULL))
    return(list(link = link, stratum = match(rows$y[source, 3], weighed)))
  }
  new <- rows_to_predict(fit, newdata, offset)
  strata <- if (new$x$dim[1] > 0) new_strata(fit, newdata, strata, new$x$dim[1])
  list(link = matrix(linear_predictor(new, points), ncol = points$count,
                     dimnames = list(row_names(new$x), NULL)),
       stratum = if (!is.null(strata)) stratum_codes(strata, stratum_labels(rows)[weighed]))
}

#' The linear predictors of the row that survival takes by default, as a matrix with one row
#' @param rows Rows.
#' @param points Points.
#' @noRd
reference_predictor <- function(rows, points) {
  share <- row_weights(rows) / sum(row_weights(rows))
  x <- design_matrix(rows$x, FALSE, points$columns)
  is_coded <- Matrix::colSums(abs(x) != x^2) == 0
  centre <- ifelse(is_coded, 0, Matrix::colSums(share * x))
  centre %*% point_matrix(points) + sum(share * rows$offset)
}

#' @param subjects A list from `survival_subjects()`.
#' @noRd
complete_subjects <- function(subjects) {
  link <- subjects$link
  if (is.null(rownames(link))) rownames(link) <- seq_len(nrow(link))
  is_known <- stats::complete.cases(link, subjects$stratum)
  if (!any(is_known)) fail("`newdata` has no row without missing values.")
  if (!all(is_known)) {
    warn("Missing values leave ", counted(sum(!is_known), "row"), " of `newdata` without a curve: ",
         quoted(rownames(link)[!is_known]), ".")
  }
  list(link = link[is_known, , drop = FALSE], stratum = subjects$stratum[is_known])
}

#' Curves as survival lays them out: rows that know their stratum one after another, and others side
#' by side in each stratum
#' @param baselines A list, by stratum.
#' @param link Named doubles, the linear predictor of each row.
#' @param stratum Integer, or NULL.
#' @noRd
new_survfit <- function(baselines, link, stratum) {
  if (!is.null(stratum)) baselines <- with_names(baselines[stratum], names(link))
  links <- if (is.null(stratum)) list(link) else link
  counts <- vapply(baselines, function(baseline) length(baseline$time), 1L)
  check_memory(48 * sum(counts) * length(links[[1]]), "The curves", "Give fewer rows")
  hazard <- do.call(rbind, Map(cumulative_hazard, baselines, links))
  if (ncol(hazard) == 1) hazard <- as.vector(hazard)
  as_survfit(baselines, hazard, length(counts) > 1 || !is.null(stratum))
}

#' What `predict(type = "survival")` gives
#' @inheritParams survival_subjects
#' @param times Any object.
#' @noRd
survival_chances <- function(fit, newdata, offset, strata, times, points) {
  if (length(times) == 0) fail("`type = \"survival\"` needs `times`, in the unit of the response.")
  if (inherits(times, "difftime")) {
    warn("`times` is in ", units(times), ", and is not converted. Give plain numbers, in the unit ",
         "of the response.")
  }
  times <- to_double(check_vector(times, "times"))
  if (!has_starts(fit$data$y)) check_nonnegative(times, "times")
  subjects <- survival_subjects(fit, newdata, offset, strata, points)
  baselines <- baselines_at(fit, points)
  count <- nrow(subjects$link)
  stratum <- known_strata(fit, subjects)
  members <- split(seq_len(count), factor(stratum, seq_along(baselines[[1]])))
  warn_past_follow_up(times, baselines[[1]][lengths(members) > 0])
  check_memory(8 * count * length(times) * points$count, "The predictions",
               "Ask for fewer times or values of lambda")
  chances <- array(NA_real_, c(count, length(times), points$count))
  for (i in seq_along(baselines)) {
    for (k in which(lengths(members) > 0)) {
      hazard <- cumulative_hazard(baselines[[i]][[k]], subjects$link[members[[k]], i], times)
      chances[members[[k]], , i] <- t(exp(-hazard))
    }
  }
  # Times take the extent that classes would.
  points$classes <- sprintf("time=%.10g", times)
  points$count <- points$count * length(times)
  by_point(as.vector(chances), points, rownames(subjects$link))
}

#' @param times Doubles.
#' @param baselines A list, by stratum.
#' @noRd
warn_past_follow_up <- function(times, baselines) {
  ends <- vapply(baselines, function(baseline) last(baseline$time), 1)
  if (all(ends >= max(times))) return(invisible())
  warn("`times` has ", format(min(times[times > min(ends)])), ", but the follow-up ",
       if (!is.null(names(ends))) paste0("of the stratum ", quoted(names(which.min(ends))), " "),
       "ends at ", format(min(ends)), ". The last chance is carried on, and is likely too high.")
}
