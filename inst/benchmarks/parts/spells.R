# Cox regression on 100,000 rows of (start, stop] times, on glmnet's lambdas, by Efron's rule.
rows <- 1e5

# survival's NAFLD cohort, by age. A row ends at each new laboratory value or diagnosis. The columns
# are those at its start, and their products with sex.
# nolint start: object_usage_linter.
cohort <- function() {
  people <- survival::nafld1
  people$bmi[is.na(people$bmi)] <- stats::median(people$bmi, na.rm = TRUE)
  changes <- rbind(with(survival::nafld2, data.frame(id, days, what = test, value)),
                   with(survival::nafld3, data.frame(id, days, what = event, value = 1)))
  spells <- survival::tmerge(people[c("id", "age", "male", "bmi")], people, id = id,
                             death = event(futime, status))
  for (what in unique(changes$what)) {
    own <- changes[changes$what == what & !is.na(changes$value), ]
    own <- own[order(own$id, own$days), ]
    spells <- suppressWarnings(survival::tmerge(spells, own, id = id, latest = tdc(days, value)))
    unknown <- if (all(own$value == 1)) 0 else stats::median(own$value)
    spells[[make.names(what)]] <- replace(spells$latest, is.na(spells$latest), unknown)
    spells$latest <- NULL
  }
  spells <- spells[seq_len(rows), ]
  x <- model.matrix(~ male * (. - id - age - tstart - tstop - death), spells)[, -1]
  entry <- round(365.25 * spells$age)
  real_problem(x, survival::Surv(entry + spells$tstart, entry + spells$tstop, spells$death), "cox")
}
# nolint end

# Late entry, correlated columns, and an event in half of the rows. No times are tied.
simulated <- function(cols) {
  x <- matrix(rnorm(rows * cols), rows) + rnorm(rows) / 2
  start <- runif(rows, 0, 2)
  event <- rexp(rows, exp(x[, 1:10] %*% rep(c(0.2, -0.2), 5)))
  end <- rexp(rows)
  real_problem(x, survival::Surv(start, start + pmin(event, end), event < end), "cox")
}

problems <- list(nafld = cohort, entry_20 = function() simulated(20),
                 entry_100 = function() simulated(100))

# As `optimality_error()`, with survival's residuals.
spell_error <- function(problem, fit) {
  lambda <- min(fit$lambda)
  beta <- as.vector(as.matrix(coef(fit, lambda)))
  misfit <- residuals(survival::coxph(y ~ offset(drop(x %*% beta)), problem, timefix = FALSE))
  pull <- colMeans(scale(problem$x) * misfit) * sqrt(rows / (rows - 1))
  max(ifelse(beta != 0, abs(pull - lambda * sign(beta)), abs(pull) - lambda), na.rm = TRUE) / lambda
}

if (packageVersion("glmnet") < "5") {
  cat("\nThe part on (start, stop] times needs glmnet 5.\n")
} else {
  report("(start, stop] times, against glmnet's default", picked(problems), function(name) {
    problem <- seeded(problems[[name]])
    theirs <- function() glmnet::glmnet(problem$x, problem$y, family = "cox", cox.ties = "efron")
    lambda <- theirs()$lambda
    time <- side_by_side(
      ours = fit <- lasso(problem$x, problem$y, family = "cox", lambda = lambda, threads = 1),
      peer = peer <- theirs(), rounds = 3
    )
    list(cols = ncol(problem$x), events = sum(problem$y[, 3]), lambdas = length(lambda),
         seconds = time$ours, glmnet_seconds = time$peer, times_faster = time$peer / time$ours,
         error = spell_error(problem, fit), glmnet_error = spell_error(problem, peer))
  })
}
