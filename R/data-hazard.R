# The baseline hazard of Cox's model, for given linear predictors.

#' @param y A response as rows keep it.
#' @noRd
has_starts <- function(y) ncol(y) > 3

#' The terms of the partial likelihood: one for each event with weight
#' @param rows Rows.
#' @param which Integer, some of them.
#' @param ties Character: "efron" or "breslow".
#' @return A list with, for each event, its `row`, the `group` of events that it is tied with, their
#'   total `weight` and their mean weight `share`, and the `fraction` of them that stay at risk.
#' @noRd
event_times <- function(rows, which, ties) {
  y <- rows$y
  weights <- row_weights(rows)
  row <- which[y[which, 2] == 1 & weights[which] > 0]
  row <- row[order(y[row, 3], y[row, 1])]
  group <- cumsum(c(TRUE, diff(y[row, 1]) != 0 | diff(y[row, 3]) != 0))[seq_along(row)]
  count <- tabulate(group, max(0, group))
  weight <- rowsum(weights[row], group)[group]
  list(row = row, group = group, weight = weight, share = weight / count[group],
       fraction = if (ties == "efron") sequence(count) / count[group] else rep(1, length(row)))
}

#' The rows of each stratum, by time
#' @param rows Rows.
#' @noRd
stratum_rows <- function(rows) {
  by_time <- order(rows$y[, 1])
  unname(split(by_time, as.integer(rows$y[by_time, 3])))
}

#' For each of some rising times, the sum of the values of the rows that are at risk then
#' @param y The response of a stratum's rows, by time.
#' @param values,times Doubles.
#' @noRd
sum_at_risk <- function(y, values, times) {
  if (!has_starts(y)) return(rev(cumsum(rev(values)))[match(times, y[, 1])])
  sums_at_places(spells_among(y, times), values, length(times))
}

#' For each row, the sum of the values of the times at which it is at risk
#' @inheritParams sum_at_risk
#' @noRd
sum_while_at_risk <- function(y, values, times) {
  if (!has_starts(y)) return(c(0, cumsum(values))[findInterval(y[, 1], times) + 1])
  sums_over_intervals(spells_among(y, times), values)
}

#' @inheritParams sum_at_risk
#' @noRd
spells_among <- function(y, times) {
  list(before = findInterval(y[, 4], times), last = findInterval(y[, 1], times))
}

#' The steps of one stratum's hazard: Breslow's estimate, or Efron's
#' @param weights,link Doubles for the rows of the stratum, by time.
#' @param events A list from `event_times()`.
#' @param own Integer, where the events are among those rows.
#' @inheritParams sum_at_risk
#' @return A list of each row's `risk` and each event's `step`, both for a row whose linear
#'   predictor is `centre`.
#' @noRd
hazard_steps <- function(y, weights, link, events, own) {
  centre <- mean(range(link[weights > 0]))
  risk <- exp(link - centre)
  weighted <- replace(weights * risk, weights == 0, 0)
  tied <- rowsum(weighted[own], events$group)[events$group]
  at_risk <- sum_at_risk(y, weighted, y[own, 1]) - (1 - events$fraction) * tied
  list(centre = centre, risk = risk, step = events$share / at_risk)
}

#' (start, stop] times with the same risk sets in one stratum: each has a stretch of time of its own
#' @inheritParams has_starts
#' @noRd
strata_in_turn <- function(y) {
  stratum <- rep(y[, 3], 2)
  time <- c(y[, 1], y[, 4])
  by_time <- order(stratum, time)
  time[by_time] <- cumsum(c(TRUE, diff(stratum[by_time]) != 0 | diff(time[by_time]) != 0))
  y[, c(1, 4)] <- time
  y[, 3] <- 1
  y
}

#' Each row's risk times the hazard that it has been exposed to
#' @inheritParams event_times
#' @param link A matrix of linear predictors, with a column a point.
#' @noRd
expected_events <- function(rows, link, ties) {
  weights <- row_weights(rows)
  if (has_starts(rows$y) && any(rows$y[, 3] != rows$y[1, 3])) {
    # One pass serves any number of strata. A stratum's level cancels, and would only cost range.
    stratum <- match(rows$y[, 3], unique(rows$y[, 3]))
    level <- rowsum(replace(link, weights == 0, 0), stratum) /
      pmax(tabulate(stratum[weights > 0], max(stratum)), 1)
    link <- link - level[stratum, , drop = FALSE]
    rows$y <- strata_in_turn(rows$y)
  }
  expected <- array(0, dim(link))
  for (stratum in stratum_rows(rows)) {
    y <- rows$y[stratum, , drop = FALSE]
    events <- event_times(rows, stratum, ties)
    if (length(events$row) == 0) next
    own <- match(events$row, stratum)
    expected[stratum, ] <- apply(link[stratum, , drop = FALSE], 2, function(eta) {
      steps <- hazard_steps(y, weights[stratum], eta, events, own)
      hazard <- sum_while_at_risk(y, steps$step, y[own, 1])
      spared <- rowsum((1 - events$fraction) * steps$step, events$group)[events$group]
      steps$risk * replace(hazard, own, hazard[own] - spared)
    })
  }
  expected
}

#' @inheritParams event_times
#' @param link Doubles, the linear predictor of each row.
#' @return A baseline for each stratum, or NULL where it has no weight: a list of its `n` rows, its
#'   distinct times `time`, the weights `n.risk`, `n.event` and `n.censor` there, and the cumulative
#'   `hazard` of a row whose linear predictor is `centre`, with its `step` at each time.
#' @noRd
baseline_hazards <- function(rows, link, ties) {
  all_weights <- row_weights(rows)
  lapply(stratum_rows(rows), function(stratum) {
    stratum <- stratum[all_weights[stratum] > 0]
    if (length(stratum) == 0) return(NULL)
    y <- rows$y[stratum, , drop = FALSE]
    time <- y[, 1]
    weights <- all_weights[stratum]
    events <- event_times(rows, stratum, ties)
    own <- match(events$row, stratum)
    steps <- hazard_steps(y, weights, link[stratum], events, own)
    by_time <- function(values) as.vector(rowsum(values, match(time, time)))
    list(n = length(stratum), time = unique(time), n.risk = sum_at_risk(y, weights, unique(time)),
         n.event = by_time(weights * y[, 2]),
         n.censor = by_time(weights * (1 - y[, 2])), centre = steps$centre,
         hazard = c(0, cumsum(steps$step))[findInterval(unique(time), time[own]) + 1],
         step = by_time(replace(0 * time, own, steps$step)))
  })
}

#' A matrix with a row for each time, and a column for each linear predictor
#' @param baseline One from `baseline_hazards()`.
#' @param link,times Doubles.
#' @noRd
cumulative_hazard <- function(baseline, link, times = baseline$time) {
  hazard <- c(0, baseline$hazard)[findInterval(times, baseline$time) + 1]
  # By logarithms, a risk that overflows has no hazard before the first event.
  exp(outer(log(hazard), link - baseline$centre, `+`))
}
