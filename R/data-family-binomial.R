# Logistic regression. y is the share of events in a row, and its weight counts the trials.

#' @param mean,log_odds Functions of the linear predictor, for another link than the logit.
#' @noRd
binomial_family <- function(mean = stats::plogis, log_odds = identity) {
  residuals <- function(rows, points) rows$y - mean(linear_predictor(rows, points))
  read <- function(input, exact) {
    rows <- family_rows(input, read_binomial)
    rows$is_table <- NCOL(input$y) == 2
    with_floor(rows, colSums(row_weights(rows) * cbind(1 - rows$y, rows$y)))
  }
  new_family(
    "binomial", "logistic regression", read,
    # glmnet adds up the errors of both classes.
    measures = c(binomial_measures(log_odds), residual_measures(residuals, factor = 2)),
    mean = function(link, points) mean(link), residuals = residuals,
    observed = observed_events, read_new = read_new_events,
    classify = function(link, points) 1L + (log_odds(link) > 0),
    response = function(rows) {
      if (all(rows$y %in% 0:1)) factor(rows$y, 0:1, rows$classes) else rows$y
    },
    flaw = function(rows) {
      y <- rows$y[row_weights(rows) > 0]
      lone_class(rows$classes[c(any(y < 1), any(y > 0))])
    },
    fold_strata = function(rows) (rows$y > 0) + (rows$y == 1), likelihood = binomial_likelihood
  )
}

#' @param y Any object.
#' @param arg Character.
#' @noRd
read_binomial <- function(y, arg) {
  if (is.factor(y) || is.character(y)) {
    codes <- class_codes(y, arg)
    check_values(y, as.character(y) %in% unique(as.character(y))[-(1:2)], arg, "have two classes",
                 paste0(" For ", quoted(codes$classes), ", write `family = \"multinomial\"`."))
    return(list(y = codes$y - 1, classes = codes$classes))
  }
  refuse_survival_time(y, arg)
  if (NCOL(y) == 2) return(read_trials(y, arg))
  classes <- if (is.logical(y)) c("FALSE", "TRUE") else c("0", "1")
  y <- to_double(check_vector(y, arg))
  check_values(y, y < 0 | y > 1, arg, "be 0 or 1, or a share between",
               " Give other labels as a factor, and counts as `cbind(successes, failures)`.")
  list(y = y, classes = classes)
}

#' @param y A matrix of successes and failures.
#' @param arg Character.
#' @noRd
read_trials <- function(y, arg) {
  y <- as_dense(y, arg)
  check_finite(y, arg)
  check_values(y, y < 0, arg, "count successes and failures")
  counts <- as.vector(y[, 1] + y[, 2])
  check_range(max(counts), arg)
  is_named <- length(unique(colnames(y))) == 2 && isTRUE(all(nzchar(colnames(y), TRUE)))
  if (is_named && is_negation(colnames(y)[1], colnames(y)[2])) {
    warn("In `", arg, "` the first column, `", colnames(y)[1], "`, is the event, as for `glm()`; ",
         "glmnet takes the second. To model `", colnames(y)[2], "`, swap the columns. If the ",
         "order is meant, `unname()` ends this warning.")
  }
  list(y = ifelse(counts > 0, y[, 1] / counts, 0), counts = counts,
       classes = if (is_named) rev(colnames(y)) else c("0", "1"))
}

#' Does the first name say that what the second names did not happen?
#' @param first,second Character.
#' @noRd
is_negation <- function(first, second) {
  opposites <- c(`0` = "1", no = "yes", false = "true", failure = "success", fail = "pass",
                 failures = "successes", neg = "pos", negative = "positive", absent = "present",
                 absence = "presence", control = "case")
  first <- tolower(first)
  turned <- mapply(sub, names(opposites), opposites, first, fixed = TRUE)
  tolower(second) %in% setdiff(c(turned, sub("^no[nt]?[._ -]?", "", first)), first)
}

#' @inheritParams observed_classes
#' @noRd
observed_events <- function(y, arg, classes) {
  if (NCOL(y) == 2) {
    y <- events_first(y, arg, classes)
    return(as.vector(y[, 1] / (y[, 1] + y[, 2])))
  }
  # Unless they are the labels, 0 and 1 mean the first class and the second, and what
  # lies between a share of the second.
  is_coded <- (is.numeric(y) || is.logical(y)) && all(y >= 0 & y <= 1, na.rm = TRUE) &&
    !all(as.character(y) %in% c(classes, NA))
  if (is_coded) observed_numbers(y, arg) else observed_classes(y, arg, classes) - 1
}

#' @inheritParams observed_classes
#' @noRd
read_new_events <- function(y, arg, classes) {
  if (NCOL(y) != 2) return(list(y = observed_events(y, arg, classes)))
  read_trials(events_first(y, arg, classes), arg)
}

#' Two columns of new counts, by name if they are named for the classes
#' @inheritParams observed_classes
#' @noRd
events_first <- function(y, arg, classes) {
  refuse_survival_time(y, arg)
  y <- as_dense(y, arg)
  unname(if (identical(colnames(y), classes)) y[, 2:1, drop = FALSE] else y)
}

#' @inheritParams binomial_family
#' @noRd
binomial_measures <- function(log_odds) {
  odds_of <- function(rows, points) log_odds(linear_predictor(rows, points))
  deviance <- function(rows, points) {
    most <- -stats::qlogis(least_probability(rows))
    core_deviance(new_loss("binomial", rows), pmax(pmin(odds_of(rows, points), most), -most))
  }
  mistakes <- function(rows, points) {
    weighted_totals(rows, abs(rows$y - (odds_of(rows, points) > 0)), points)
  }
  # The concordance of events with non-events, where a row may be some of both.
  auc <- function(rows, points) {
    weights <- row_weights(rows)
    link <- matrix(odds_of(rows, points), length(weights))
    pairs <- list(y = cbind(0, rep(1:0, each = length(weights)), 0),
                  weights = weights * c(rows$y, 1 - rows$y))
    sum(weights) * core_concordance(pairs, rbind(link, link))
  }
  list(deviance = new_measure("Binomial deviance", deviance),
       class = new_measure("Share misclassified", mistakes),
       auc = new_measure("Area under the ROC curve", auc, sign = -1))
}

#' @param rows Rows.
#' @noRd
binomial_likelihood <- function(rows) {
  trials <- row_weights(rows)
  list(constant = constant_of_counts(cbind(rows$y, 1 - rows$y), trials), size = sum(trials > 0),
       floor = rows$floor, is_table = rows$is_table)
}
