skip_if_not_installed("survival")
Surv <- survival::Surv # nolint: object_name_linter.
strata <- survival::strata
survfit <- survival::survfit
cgd <- transform(survival::cgd, w = 0.5 + id %% 3, shift = sin(id) / 3)
# Months give many ties.
heart <- transform(survival::heart, start = start %/% 30, stop = stop %/% 30 + 1, w = 0.5 + id %% 3)
infections <- Surv(tstart, tstop, status) ~ treat + age + height + inherit + steroids

draw_spells <- function(eta, digits = 1) {
  n <- length(eta)
  start <- round(runif(n, -1, 2), digits)
  stop <- round(start + 10^-digits + rexp(n, exp(eta)), digits)
  structure(cbind(start, stop, status = rbinom(n, 1, 0.7)),
            strata = if (runif(1) < 0.5) sample(3, n, TRUE))
}

test_that("(start, stop] times give coxph's fit, residuals, criteria and concordance", {
  cases <- list(
    list(infections, cgd), list(update(infections, ~ . + strata(hos.cat) + offset(shift)), cgd),
    list(Surv(start, stop, event) ~ age + year + surgery + transplant, survival::heart),
    list(Surv(start, stop, event) ~ age * transplant + year + strata(surgery), heart)
  )
  for (case in cases) for (ties in c("efron", "breslow")) for (by in list(NULL, case[[2]]$w)) {
    formula <- case[[1]]
    data <- case[[2]]
    environment(formula) <- environment()
    fit <- lasso(formula, data, weights = by, family = "cox", ties = ties, lambda = 0, tol = 1e-9)
    peer <- survival::coxph(formula, data, weights = by, ties = ties, eps = 1e-11)
    expect_lt(max(abs(coef(fit, 0) - coef(peer))), 1e-7)
    expect_lt(max(abs(residuals(fit, 0) - residuals(peer))), 1e-7)
    expect_equal(summary(fit)$aic, AIC(peer))
    ranked <- survival::concordance(peer$y ~ predict(fit, lambda = 0), weights = by, reverse = TRUE)
    expect_equal(assess(fit, data, weights = by, lambda = 0)$concordance, ranked$concordance)
    expect_equal(assess(fit, data, weights = by, lambda = 0), assess(fit, lambda = 0))
  }
})

test_that("grids on (start, stop] times meet the conditions, with any options", {
  for (seed in 1:16) {
    set.seed(seed)
    n <- sample(c(15, 60, 150), 1)
    x <- awkward_matrix(n, sample(c(6, 20), 1))
    y <- draw_spells(drop(scale(x[, 1:2]) %*% c(0.7, -0.7)), digits = sample(c(0, 1, 4), 1))
    options <- c(random_options(n, ncol(x)), family = "cox", min_lambda_ratio = 0.05,
                 ties = sample(c("efron", "breslow"), 1))
    if (seed %% 3 == 0) x <- Matrix::Matrix(x, sparse = TRUE)
    fit <- do.call(expect_certified, c(list(x, y), options))
    expect_lte(max(kkt_error(fit, x, y)), 1e-7)
  }
})

test_that("sums over spells are right at every length and place", {
  set.seed(1)
  for (count in c(1, 7, 8, 9, 17, 40, 70)) {
    ends <- which(upper.tri(diag(count + 1)), arr.ind = TRUE) - 1
    y <- cbind(rbind(ends, cbind(seq_len(count) - 1, seq_len(count))),
               rep(0:1, c(nrow(ends), count)))
    colnames(y) <- NULL
    x <- cbind(rnorm(nrow(y)), rnorm(nrow(y)))
    fit <- expect_certified(x, y, family = "cox", lambda = 1e-4, alpha = 0.5)
    expect_equal(residuals(fit, 1e-4), ignore_attr = TRUE,
                 plain_cox_residuals(y, drop(x %*% coef(fit, 1e-4)), rep(1, nrow(y)), "efron"))
  }
})

test_that("risks that differ vastly between periods cost no digits", {
  set.seed(1)
  period <- rep(0:4, each = 40)
  x <- matrix(rnorm(200 * 4), 200)
  start <- period + round(runif(200, 0, 0.5), 2)
  length <- round(pmin(0.01 + rexp(200, 5 * exp(x[, 1])), 0.49), 2)
  y <- Surv(start, start + length, runif(200) < 0.8)
  # No risk set spans two periods, so an offset for each changes nothing.
  for (ties in c("efron", "breslow")) {
    fitted <- function(offset) {
      lasso(x, y, family = "cox", ties = ties, offset = offset, alpha = 0.5, lambda = c(0.05, 0),
            tol = 1e-9)
    }
    plain <- fitted(0 * period)
    for (gap in c(30, 90, 500, 5000)) {
      offset <- gap * c(0, 1, -1, 1, 0)[period + 1]
      fit <- expect_silent(fitted(offset))
      expect_equal(coef(fit), coef(plain), tolerance = 1e-8)
      expect_equal(deviance(fit), deviance(plain), tolerance = 1e-11)
      # With a ridge, these come from products with the Hessian.
      expect_equal(summary(fit)$df, summary(plain)$df, tolerance = 1e-8)
      if (gap > 500) next
      expect_equal(residuals(fit, 0), residuals(plain, 0), tolerance = 1e-8)
      expect_lte(max(kkt_error(fit, x, y)), 1e-9)
      spells <- Surv(0:4, 1:5, numeric(5))
      curve <- function(fit, offset) {
        survfit(fit, x[1:5, ], 0, offset = offset, id = rep(1, 5), y = spells)$cumhaz
      }
      expect_equal(curve(fit, offset[40 * 1:5]), curve(plain, numeric(5)), tolerance = 1e-8)
    }
  }
})

test_that("a few vast risks that come and go leave the others their digits", {
  set.seed(2)
  x <- matrix(rnorm(150 * 5), 150)
  y <- draw_spells(x[, 1], digits = 3)
  y[1:4, "stop"] <- y[1:4, "start"] + 0.05
  for (gap in c(30, 300)) {
    fit <- expect_certified(x, y, family = "cox", offset = rep(c(gap, 0), c(4, 146)), nlambda = 8)
    expect_lte(max(kkt_error(fit, x, y)), 1e-7)
  }
})

test_that("splitting each follow-up at random times changes no coefficient", {
  set.seed(1)
  whole <- transform(survival::veteran, time = ceiling(time / 7))
  pieces <- do.call(rbind, lapply(split(whole, seq_len(nrow(whole))), function(row) {
    cuts <- sort(unique(c(0, round(runif(rpois(1, 2), 0, row$time)), row$time)))
    transform(row[rep(1, length(cuts) - 1), ], start = cuts[-length(cuts)], time = cuts[-1],
              status = status * (cuts[-1] == row$time))
  }))
  right <- ~ karno + age + celltype + strata(trt)
  for (ties in c("efron", "breslow")) {
    both <- function(...) {
      list(lasso(update(right, Surv(time, status) ~ .), whole, family = "cox", ties = ties, ...),
           lasso(update(right, Surv(start, time, status) ~ .), pieces, family = "cox", ties = ties,
                 ...))
    }
    fits <- both(standardize = FALSE, alpha = 0.5, nlambda = 20, tol = 1e-10)
    expect_equal(fits[[2]]$lambda * nrow(pieces), fits[[1]]$lambda * nrow(whole))
    expect_lt(max(abs(coef(fits[[2]]) - coef(fits[[1]]))), 1e-7)
    expect_equal(summary(fits[[2]])$bic, summary(fits[[1]])$bic)
    fits <- both(lambda = 0, tol = 1e-10)
    expect_equal(coef(fits[[2]]), coef(fits[[1]]), tolerance = 1e-7)
    expect_equal(assess(fits[[2]])$concordance, assess(fits[[1]])$concordance)
    chances <- lapply(fits, predict, whole[1:3, ], 0, type = "survival", times = c(2, 10))
    expect_equal(chances[[2]], chances[[1]], tolerance = 1e-7)
  }
})

test_that("the grid and the errors of folds are glmnet's", {
  skip_if_not_installed("glmnet", "5.0")
  x <- model.matrix(infections, cgd)[, -1]
  y <- glmnet::stratifySurv(with(cgd, Surv(tstart, tstop, status)), cgd$sex)
  folds <- cgd$id %% 4 + 1
  for (measure in c("deviance", "C")) {
    cv <- cv_among(x, y, family = "cox", ties = "breslow", folds = folds, measure = measure,
                   lambda = c(0.05, 0.02, 0.01))
    peer <- converged_glmnet(x, y, family = "cox", foldid = folds, type.measure = measure,
                             lambda = cv$fit$lambda, run = glmnet::cv.glmnet)
    expect_equal(as_glmnet(cv)$cvm, peer$cvm, tolerance = 1e-5, ignore_attr = TRUE)
    expect_equal(coef(as_glmnet(cv$fit)), coef(peer$glmnet.fit), tolerance = 1e-5)
  }
})

test_that("groups, refits and the tidiers take (start, stop] times", {
  formula <- Surv(tstart, tstop, status) ~ treat + hos.cat + age
  fit <- lasso(formula, cgd, family = "cox", groups = "terms", nlambda = 10)
  expect_lte(max(kkt_error(fit, model.matrix(formula, cgd)[, -1],
                           with(cgd, Surv(tstart, tstop, status)))), 1e-7)
  expect_equal(coef(fit, fit$lambda[6], relax = 1), coef(survival::coxph(formula, cgd)),
               tolerance = 1e-6)
  skip_if_not_installed("generics")
  expect_equal(as.list(generics::augment(fit, lambda = 0.01)[1:3]),
               with(cgd, list(start = tstart, stop = tstop, status = status)))
})

test_that("curves are survival's, also for subjects whose columns change", {
  fields <- c("n", "time", "n.risk", "n.event", "n.censor", "strata", "surv")
  expect_curves <- function(ours, theirs) {
    expect_equal(unclass(ours)[fields], unclass(theirs)[fields], tolerance = 1e-6,
                 ignore_attr = TRUE)
  }
  new <- data.frame(who = c("b", "b", "a", "b"), start = c(0, 3, 0, 0), stop = c(3, 20, 30, 4),
                    event = 0, age = 1:4, surgery = c(0, 1, 1, 0), year = 2,
                    transplant = factor(c(0, 1, 0, 1)))
  formulas <- c(Surv(start, stop, event) ~ age + year + transplant,
                Surv(start, stop, event) ~ age + transplant + strata(surgery))
  for (formula in formulas) for (ties in c("efron", "breslow")) {
    fit <- lasso(formula, heart, weights = w, family = "cox", ties = ties, lambda = 0)
    peer <- survival::coxph(formula, heart, weights = w, ties = ties, model = TRUE, robust = FALSE)
    expect_curves(survfit(fit, new, 0), survfit(peer, new, se.fit = FALSE))
    expect_curves(survfit(fit, new, 0, id = who), survfit(peer, new, id = who, se.fit = FALSE))
  }
  cv <- cv_among(formula, heart, family = "cox", id = id, lambda = c(0.1, 0.01))
  expect_identical(survfit(cv, cbind(new, id = 1), 0.01, id = who),
                   survfit(cv$fit, new, 0.01, id = new$who))
  expect_named(survfit(fit, new, 0, id = who)$strata, c("b", "a"))
  expect_error(survfit(fit, new[-2], 0, id = who), "`newdata` lacks `Surv")
  expect_error(survfit(fit, new, 0, id = 1:2), "`id` has length 2")
  expect_error(survfit(fit, lambda = 0, id = 1), "`id`")
  expect_error(survfit(fit, new, 0, y = 1), "`y` is only for")
  expect_error(survfit(fit, new, 0, id = who, y = Surv(1:4)), "needs the \\(start, stop\\] times")
  expect_error(survfit(fit, transform(new, age = c(1, NA)), 0, id = who), "missing value in row 2")
  expect_error(survfit(fit, transform(new, start = 100, stop = 101), 0, id = who), "has no curve")
})

test_that("a matrix of (start, stop] times is read by name or in order, and checked", {
  x <- as.matrix(heart[c("age", "year")])
  y <- with(heart, cbind(start, stop, status = event))
  fitted <- function(y) coef(lasso(x, y, family = "cox", lambda = 0.01))
  expected <- fitted(Surv(y[, 1], y[, 2], y[, 3]))
  same <- list(y, unname(y), y[, 3:1], as.data.frame(y), y - rep(c(9, 9, 0), each = nrow(y)),
               `colnames<-`(y, c("time", "time2", "event")))
  for (other in same) expect_identical(fitted(other), expected)
  expect_error(fitted(y[, -2]), "has a column `start`, so it needs three")
  expect_error(fitted(replace(y, 2, 99)), "each start before its stop, but has 99 at row 2")
  expect_error(fitted(cbind(y[, 1:2], 2)), "status 0 or 1")
  expect_error(fitted(cbind(y, 1)), "or a matrix with those columns")
  expect_error(fitted(suppressWarnings(Surv(y[, 2], y[, 2], y[, 3]))), "not before its stop")
  expect_error(fitted(Surv(y[, 1], y[, 2], factor(y[, 3]))), "several kinds of event")
})

test_that("a status of 1 and 2 is read as it was fitted, also in rows without an event", {
  coded <- transform(heart, event = event + 1)
  fit <- lasso(Surv(start, stop, event) ~ age + year, coded, family = "cox", lambda = 0)
  expect_identical(assess(fit, coded[coded$event == 1, ], measure = "deviance")$deviance, 0)
})
