# Cox regression. y is a matrix of the time, the status and the number of the stratum. For
# (start, stop] times the time is the stop, and a fourth column has the start.

#' @param ties Character: "efron" or "breslow".
#' @noRd
cox_family <- function(ties) {
  concordance <- function(rows, points) {
    sum(row_weights(rows)) * core_concordance(new_loss("cox", rows), linear_predictor(rows, points))
  }
  events <- function(rows) rows$y[, 2] * row_weights(rows)
  new_family(
    "cox", "Cox regression", function(input, exact) family_rows(input, read_survival),
    measures = list(
      deviance = new_measure("Partial likelihood deviance", core_deviance_of("cox", ties),
                             is_difference = TRUE),
      concordance = new_measure("Concordance", concordance, sign = -1, caveat = tell_of_strata)
    ),
    mean = relative_risk,
    residuals = function(rows, points) {
      link <- matrix(linear_predictor(rows, points), ncol = points$count)
      as.vector(rows$y[, 2] - expected_events(rows, link, ties))
    },
    flaw = function(rows) if (all(events(rows) == 0)) "has no events, so there is nothing to fit.",
    fold_strata = function(rows) rows$y[, 2],
    likelihood = function(rows) {
      times <- event_times(rows, seq_len(rows$x$dim[1]), ties)
      list(constant = 2 * sum(times$share * log(times$fraction * times$weight)),
           size = sum(events(rows) > 0))
    },
    response = function(rows) {
      y <- rows$y
      c(if (has_starts(y)) list(start = y[, 4], stop = y[, 1]) else list(time = y[, 1]),
        list(status = y[, 2]))
    },
    observed = NULL, read_new = function(y, arg, classes) read_survival(y, arg),
    baselines = function(rows, link) baseline_hazards(rows, link, ties), has_intercept = FALSE,
    ties = ties
  )
}

#' @param rows Rows.
#' @noRd
tell_of_strata <- function(rows) {
  if (all(rows$y[, 3] == rows$y[1, 3])) return(invisible())
  message("Concordance also compares rows of different strata, as glmnet's does, and misleads ",
          "if their baseline hazards differ much. `measure = \"deviance\"` stays within strata.")
}

#' @param link Doubles.
#' @param points Not used.
#' @noRd
relative_risk <- function(link, points) {
  if (any(is.finite(link) & abs(link) > -log(.Machine$double.xmin))) {
    warn("A relative risk is too near 0 or infinity for doubles, as it compares with a row of ",
         "zeros. Centre the columns that lie far from 0, such as years, or use `type = \"link\"`.")
  }
  exp(link)
}

#' @param y Any object. Strata may come in its attribute `strata`, as from `glmnet::stratifySurv()`.
#' @param arg Character.
#' @noRd
read_survival <- function(y, arg) {
  strata <- attr(y, "strata")
  check_censoring(y, arg)
  if (!NCOL(y) %in% 2:3) {
    fail("`", arg, "` must be `Surv(time, status)` or `Surv(start, stop, status)`, or a matrix ",
         "with those columns.")
  }
  is_made <- inherits(y, "Surv")
  y <- as_dense(unclass(y), arg)
  if (is_made && ncol(y) == 3) {
    check_values(y[, 1], is.na(y[, 1]), arg, "have a start for each row",
                 " `Surv()` gives NA for one that is not before its stop.")
  }
  check_finite(y, arg)
  at <- survival_columns(y, arg)
  check_values(y, col(y) == at[["status"]] & y != 0 & y != 1, arg, "have the status 0 or 1",
               " `Surv()` reads other codes.")
  if (ncol(y) == 2) {
    check_values(y, y < 0, arg, "have no negative time")
  } else {
    check_values(y, col(y) == at[["start"]] & y >= y[, at[["stop"]]], arg,
                 "have each start before its stop")
  }
  if (!is.null(strata)) {
    strata <- by_value(strata, "strata")
    if (!is.atomic(strata) || length(strata) != nrow(y) || anyNA(strata)) {
      fail("`", arg, "` needs a stratum for each row.")
    }
    strata <- factor(strata, exclude = NULL)
  }
  list(y = unname(cbind(y[, at[["stop"]]], y[, at[["status"]]], if (is.null(strata)) 1 else strata,
                        if (ncol(y) == 3) y[, at[["start"]]])),
       strata = levels(strata))
}

#' The positions of the columns `stop`, `status` and any `start`: by name, and the others in order
#' @param y A matrix with two or three columns.
#' @param arg Character.
#' @noRd
survival_columns <- function(y, arg) {
  names <- sub("^time$", "stop", colnames(y))
  if (ncol(y) == 2 && "start" %in% names) {
    fail("`", arg, "` has a column `start`, so it needs three: `start`, `stop` and `status`.")
  }
  # Beside a second time, as in `Surv()`'s own arguments, `time` is the start.
  if (ncol(y) == 3 && any(c("time2", "stop") %in% colnames(y))) names[colnames(y) == "time"] <- ""
  roles <- c(if (ncol(y) == 3) "start", "stop", "status")
  at <- match(roles, names)
  with_names(replace(at, is.na(at), setdiff(seq_along(roles), at)), roles)
}

#' @inheritParams read_survival
#' @noRd
check_censoring <- function(y, arg) {
  type <- if (inherits(y, "Surv")) attr(y, "type") else "right"
  if (inherits(y, "Surv2")) {
    fail("`", arg, "` comes from `Surv2()`, which l1path lacks. Write ",
         "`Surv(start, stop, status)`.")
  }
  if (type %in% c("mright", "mcounting")) {
    fail("`", arg, "` has a factor as its status, which to `Surv()` means several kinds of event. ",
         "Name the one to fit, as in `Surv(time, status == \"dead\")`.")
  }
  if (!type %in% c("right", "counting")) {
    fail("`", arg, "` must be right-censored, but its type is \"", type, "\".")
  }
}
