# Survival curves of subjects whose columns change over time, each given by several rows.

#' The spells of each subject, in the order of their rows
#' @param fit A `lasso`.
#' @param newdata,id,y Any objects.
#' @param subjects A list from `survival_subjects()`, with an entry a row.
#' @return A named list, with a data frame of each subject's `row`, `start`, `stop` and `stratum`.
#' @noRd
subject_histories <- function(fit, newdata, id, y, subjects) {
  count <- nrow(subjects$link)
  if (count == 0) fail("`newdata` has no rows.")
  id <- check_labels(id, count, "row of `newdata`", arg = "id")
  arg <- if (is.null(y)) response_name(fit) else "y"
  y <- read_survival(response_to_score(fit, newdata, y, arg, count), arg)$y
  if (!has_starts(y)) {
    fail("`id` needs the (start, stop] times of the rows of `newdata`: write ",
         "`y = Surv(start, stop, status)`, with any status.")
  }
  stratum <- known_strata(fit, subjects)
  gap <- which(!stats::complete.cases(subjects$link, stratum))
  if (length(gap) > 0) {
    fail("`newdata` has a missing value in row ", gap[1], ", so its `id` has no curve.")
  }
  spells <- data.frame(row = seq_len(count), start = y[, 4], stop = y[, 1], stratum = stratum)
  with_names(split(spells, match(id, unique(id))), as.character(unique(id)))
}

#' One curve a subject. The clock runs on from each stop to the next row's start, as in survival.
#' @param baselines A list, by stratum.
#' @param link Doubles, the linear predictor of each row.
#' @param histories A list from `subject_histories()`.
#' @noRd
history_survfit <- function(baselines, link, histories) {
  longest <- max(vapply(baselines, function(baseline) length(baseline$time), 1L))
  check_memory(48 * longest * length(histories), "The curves", "Give fewer subjects")
  curves <- lapply(histories, function(spells) {
    shift <- cumsum(c(0, spells$stop[-nrow(spells)] - spells$start[-1]))
    pieces <- lapply(seq_len(nrow(spells)), function(k) {
      baseline <- baselines[[spells$stratum[k]]]
      ends <- findInterval(c(spells$start[k], spells$stop[k]), baseline$time)
      own <- lapply(baseline[c("time", "n.risk", "n.event", "n.censor", "step")], `[`,
                    ends[1] + seq_len(diff(ends)))
      own$time <- own$time + shift[k]
      own$step <- exp(log(own$step) + (link[[spells$row[k]]] - baseline$centre))
      own
    })
    curve <- joined_fields(pieces, names(pieces[[1]]))
    c(curve, list(n = baselines[[spells$stratum[1]]]$n, cumhaz = cumsum(curve$step)))
  })
  is_empty <- lengths(lapply(curves, `[[`, "time")) == 0
  if (any(is_empty)) {
    fail("The `id` ", quoted(names(curves)[is_empty][1]), " has no curve: none of the fitted ",
         "times lies in its (start, stop] times.")
  }
  as_survfit(curves, joined_fields(curves, "cumhaz")$cumhaz, length(curves) > 1)
}

#' @param curves A named list of lists, each with survival's counts.
#' @param hazard Doubles, the cumulative hazard at the times of one curve after another.
#' @param has_strata Logical: are the curves to be told apart by name?
#' @noRd
as_survfit <- function(curves, hazard, has_strata) {
  structure(c(joined_fields(curves, c("n", "time", "n.risk", "n.event", "n.censor")),
              if (has_strata) list(strata = lengths(lapply(curves, `[[`, "time"))),
              list(surv = exp(-hazard), cumhaz = hazard)), class = c("survfitcox", "survfit"))
}

#' @param parts A list of lists.
#' @param fields Character.
#' @noRd
joined_fields <- function(parts, fields) {
  lapply(with_names(fields, fields), function(field) {
    unlist(lapply(parts, `[[`, field), use.names = FALSE)
  })
}
