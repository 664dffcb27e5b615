# Whether the least error of a cross-validation may lie past the end of its curve.

#' Might the error be lower beyond the end?
#'
#' It may if it is still falling. It also may if the deviance of the fit has some way to go: the
#' error is flat, or even rises, on a plateau before small columns enter.
#' @param trial A trial.
#' @param is_thorough Logical: is it enough that it could, or must there be a sign that it will?
#' @noRd
may_fall_further <- function(trial, is_thorough) {
  fit <- trial$fit
  if (is_exhausted(fit) || last(curve_knots(trial$curves, fit$lambda)) > last(fit$lambda)) {
    return(FALSE)
  }
  # A path is cheap to carry on, and its choice is exact.
  is_open <- is_thorough && are_continuous(trial$curves, fit) && !has_risen(trial, 1 / 4)
  if (is_open || is_thorough && heads_down(trial) || is_falling(trial)) return(TRUE)
  has_far_to_go(trial, is_thorough)
}

#' Has the deviance of the fit enough left to lose for the error to follow?
#' @inheritParams may_fall_further
#' @noRd
has_far_to_go <- function(trial, is_thorough) {
  fit <- trial$fit
  # At the minimum, and a decade before the end.
  at <- linear_place(fit$lambda, join(trial$lambda_min, 10 * last(fit$lambda)))$node
  deviance <- to_double(fit$discrepancy)[at]
  end <- to_double(last(fit$discrepancy))
  # A fall matters if it is more than a small share of the error's uncertainty, and of the fall
  # since the minimum, which did the error no good.
  matters <- max(0.01 * deviance[1] / sqrt(fit$n), 0.05 * (deviance[1] - end))
  if (end <= matters) return(FALSE)
  fall <- if (is_thorough) fall_to_zero(fit) else NA
  if (!is.na(fall)) return(fall > matters)
  # Once wide data are all but interpolated, the deviance collapses and the fit stays as it is. But
  # separated classes grow ever surer, and a measure may creep down with each decade.
  is_collapsing <- end < deviance[2] / 5
  is_creeping <- trial$lambda_min == last(fit$lambda) && exceeds(trial, fit$lambda[at[2]], 1 / 25)
  could_fall <- if (is_collapsing) is_creeping else !has_risen(trial, 1)
  is_thorough && could_fall || fall_held_back(fit) > matters
}

#' Does the curve fall at its very end? As classes separate, a measure may have a second valley.
#' @inheritParams may_fall_further
#' @noRd
heads_down <- function(trial) {
  if (is.null(trial$fit$likelihood)) return(FALSE)
  error <- fold_mean(trial$curves, utils::tail(trial$fit$lambda, 2))
  isTRUE(error[1] - error[2] > standard_error(trial$curves, trial$lambda_min) / 100)
}

#' Is the least error within a factor of two of the last lambda, and well below that further up?
#' @inheritParams may_fall_further
#' @noRd
is_falling <- function(trial) {
  lambda <- trial$fit$lambda
  if (length(lambda) == 1) return(FALSE)
  above <- lambda[min(length(lambda) - 1, max(1, which(lambda >= 2 * last(lambda))))]
  trial$lambda_min < above && exceeds(trial, above, 1 / 10) && !has_risen(trial, 1 / 4)
}

#' The curve has small dips all along, so a minimum just before the end does not show that the
#' error has stopped falling
#' @inheritParams exceeds
#' @noRd
has_risen <- function(trial, share) {
  exceeds(trial, last(curve_knots(trial$curves, trial$fit$lambda)), share)
}

#' Is the error at some lambda above its least value by more than a share of the standard error?
#' @inheritParams may_fall_further
#' @param lambda A number.
#' @param share A double.
#' @noRd
exceeds <- function(trial, lambda, share) {
  error <- to_double(fold_mean(trial$curves, join(trial$lambda_min, lambda)))
  margin <- share * to_double(standard_error(trial$curves, trial$lambda_min))
  # An error that has overflowed is above all.
  !isTRUE(error[2] - error[1] <= margin)
}

#' Is the least error of a longer trial lower, by more than a flat tail gives?
#' @param trial,before Trials.
#' @noRd
has_gained <- function(trial, before) exceeds(trial, before$lambda_min, 1 / 100)

#' Warn if the user's stop or lambdas may hide the least error
#' @inheritParams may_fall_further
#' @noRd
warn_if_minimum_hidden <- function(trial) {
  fit <- trial$fit
  if (!is.null(fit$family_object)) check_within_domain(trial)
  if (starts_low(fit) && trial$lambda_min == fit$lambda[1] &&
        exceeds(trial, fit$lambda[2], 1 / 10)) {
    return(warn_of_minimum_above(fit, "the error"))
  }
  # A fit that ran out of precision or memory has said so.
  if (ends_by_default(fit) || fit$stopped_by %in% c("precision", "limit")) return(invisible())
  is_at_stop <- fit$stopped_by %in% c(stop_options, "stop_when") && last(fit$lambda) > 0 &&
    5 * trial$lambda_min <= 6 * last(fit$lambda) && !has_risen(trial, 1 / 4)
  if (is_at_stop || length(fit$lambda) > 1 && may_fall_further(trial, is_thorough = FALSE)) {
    warn_of_minimum_below(fit, "the error")
  }
}

#' Say if held-out rows that leave the domain of a link decided the choice
#' @inheritParams warn_if_minimum_hidden
#' @noRd
check_within_domain <- function(trial) {
  lambda <- trial$fit$lambda
  is_lost <- fold_mean(trial$curves, lambda) == Inf
  cause <- paste("held-out rows are predicted outside the domain of `family`. A link such as the",
                 "log avoids that.")
  if (isTRUE(all(is_lost))) fail("The error is infinite at every lambda, as some ", cause)
  if (isTRUE(is_lost[which(lambda < trial$lambda_min)[1]])) {
    warn_of_choice("The error is least at the last lambda where it is finite. At ",
                   sum(is_lost, na.rm = TRUE), " of ", length(lambda), ", some ", cause)
  }
}
