skip_if_not_installed("survival")
Surv <- survival::Surv # nolint: object_name_linter.
strata <- survival::strata
survfit <- survival::survfit
# Months give many ties.
veteran <- transform(survival::veteran, time = ceiling(time / 30), w = 0.5 + seq_along(time) %% 3,
                     shift = 1 + sin(seq_along(time)) / 3)
new <- veteran[c(100, 1, 30, 137), ]
fields <- c("n", "time", "n.risk", "n.event", "n.censor", "strata", "surv")

expect_curves <- function(ours, theirs) {
  parts <- function(curves) c(unclass(curves)[fields], list(unname(curves$cumhaz)))
  testthat::expect_equal(parts(ours), parts(theirs), tolerance = 1e-6)
}

# A row for each curve of survival's, and a column for each time.
chances_of <- function(curves, times) {
  t(matrix(summary(curves, times = times, extend = TRUE)$surv, length(times)))
}

test_that("the curves are survival's, with strata, weights, offsets and both rules for ties", {
  formulas <- c(Surv(time, status) ~ karno + celltype,
                Surv(time, status) ~ karno + celltype + offset(shift) + strata(trt, prior),
                Surv(time, status) ~ karno + age + strata(celltype) + strata(trt))
  for (formula in formulas) for (ties in c("efron", "breslow")) for (by in list(NULL, veteran$w)) {
    fit <- lasso(formula, veteran, weights = by, family = "cox", ties = ties, lambda = c(0.1, 0))
    for (lambda in c(0, 0.04)) {
      peer <- survival::coxph(formula, veteran, weights = by, ties = ties, model = TRUE,
                              init = coef(fit, lambda) * (lambda > 0),
                              iter.max = 20 * (lambda == 0))
      theirs <- function(...) survfit(peer, ..., se.fit = FALSE)
      expect_curves(survfit(fit, lambda = lambda), theirs())
      # survival pads the labels of new rows by themselves, and so needs one with each prior.
      expect_curves(survfit(fit, veteran[c(1, 2, 100), ], lambda), theirs(veteran[c(1, 2, 100), ]))
      expect_equal(predict(fit, veteran[1:60, ], lambda, type = "survival", times = 0:3),
                   chances_of(theirs(veteran[1:60, ]), 0:3), tolerance = 1e-6, ignore_attr = TRUE)
    }
  }
})

test_that("rows that do not name a stratum get a curve in each", {
  formula <- Surv(time, status) ~ karno + age + strata(celltype)
  fit <- lasso(formula, veteran, family = "cox", lambda = 0)
  peer <- survival::coxph(formula, veteran, model = TRUE)
  for (rows in list(new[1, c("karno", "age")], new[c("karno", "age")])) {
    expect_curves(survfit(fit, rows), survfit(peer, rows))
    expect_error(predict(fit, rows, 0, type = "survival", times = 1), "put `celltype` in `newdata`")
  }
  expect_error(survfit(fit, transform(new, celltype = "other")), "the stratum `other`")
  expect_error(survfit(fit, new, strata = "adeno"), "`strata` must be left out")
})

test_that("strata on y are named by an argument, beside a matrix or a formula", {
  by_term <- lasso(Surv(time, status) ~ karno + age + strata(celltype) + offset(shift), veteran,
                   family = "cox", lambda = 0.02)
  chances <- function(fit, ...) predict(fit, ..., lambda = 0.02, type = "survival", times = 1:2)
  x <- as.matrix(veteran[c("karno", "age")])
  y <- structure(with(veteran, Surv(time, status)), strata = as.character(veteran$celltype))
  for (x in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    fit <- lasso(x, y, family = "cox", lambda = 0.02, offset = veteran$shift)
    expect_equal(chances(fit, new, offset = new$shift, strata = new$celltype),
                 chances(by_term, new))
    expect_equal(chances(fit), chances(by_term, veteran), ignore_attr = TRUE)
    expect_curves(survfit(fit, new, offset = new$shift, strata = new$celltype),
                  survfit(by_term, new))
    expect_equal(survfit(fit)[c("adeno", "large")]$surv, survfit(by_term)[c("adeno", "large")]$surv)
  }
  expect_error(chances(fit, new, offset = new$shift), "give `strata`")
  expect_error(chances(fit, new, offset = new$shift, strata = 1:2), "`strata` has length 2")
  expect_error(chances(fit, strata = "adeno"), "`strata` needs `newdata`")
  mixed <- lasso(y ~ karno + age + strata(trt) + offset(shift), veteran, family = "cox")
  expect_equal(chances(mixed, new, strata = new$celltype),
               chances(update(by_term, . ~ . + strata(trt)), new), tolerance = 1e-6)
})

test_that("a fit saved without the labels of its strata numbers them", {
  fit <- lasso(Surv(time, status) ~ karno + strata(trt), veteran, family = "cox", lambda = 0)
  old <- fit
  old$data$strata <- old$blueprint$strata <- NULL
  expect_named(survfit(old)$strata, c("stratum 1", "stratum 2"))
  expect_curves(survfit(old, new, strata = paste("stratum", new$trt)), survfit(fit, new))
  expect_error(survfit(old, new, strata = new$trt), "the fit has `stratum 1`, `stratum 2`")
})

test_that("survival's methods work on the curves", {
  formula <- Surv(time, status) ~ karno + age + strata(trt)
  cv <- cv_lasso(formula, veteran, family = "cox", folds = 3 + seq_len(137) %% 3, nlambda = 5)
  peer <- survival::coxph(formula, veteran, model = TRUE)
  withr::local_pdf(NULL)
  for (rows in list(new, new[1, ], new[c("karno", "age")])) {
    ours <- survfit(cv, rows, 0)
    theirs <- survfit(peer, rows, se.fit = FALSE)
    expect_equal(summary(ours)$table, summary(theirs)$table, tolerance = 1e-6)
    expect_equal(quantile(ours), quantile(theirs))
    expect_output(print(ours), "median")
    expect_output(print(summary(ours, times = 1:2)), "survival")
    expect_silent(c(plot(ours, mark.time = TRUE), lines(ours, fun = "cumhaz")))
  }
  expect_curves(ours[2, 3], theirs[2, 3])
  expect_curves(survfit(cv, new), survfit(cv$fit, new, cv$lambda_1se))
  expect_curves(survfit(cv, new, 1e-3, relax = 1), survfit(peer, new))
})

test_that("results have a row for each row, a column a time and a layer a lambda", {
  data <- veteran
  data$age[2] <- data$trt[3] <- NA
  fit <- lasso(Surv(time, status) ~ karno + age + strata(trt), data, family = "cox", nlambda = 3,
               na.action = na.exclude)
  chances <- function(...) predict(fit, ..., type = "survival", times = c(6, 0.5))
  several <- chances(data[1:4, ], c(0.1, 0))
  expect_identical(dimnames(several),
                   list(as.character(1:4), c("time=6", "time=0.5"), c("lambda=0.1", "lambda=0")))
  expect_identical(unname(several[, 2, 1]), c(1, NA, NA, 1))
  expect_equal(chances(lambda = 0)[1:4, ], several[, , 2])
  expect_identical(dim(chances(data[0, ], 0)), c(0L, 2L))
  expect_identical(dim(predict(fit, data[1, ], 0, type = "survival", times = 1)), c(1L, 1L))
  expect_warning(curves <- survfit(fit, data[1:4, ], c(0.1, 0)), "2 rows.*without a curve")
  expect_named(curves[["lambda=0"]]$strata, c("1", "4"))
})

test_that("rows of weight 0, a stratum without events and columns far from 0 do no harm", {
  data <- transform(veteran, status = status * (celltype != "large"), year = 2000 + karno / 20)
  is_used <- data$celltype != "adeno" & data$time < 20
  fit <- lasso(Surv(time, status) ~ year + strata(celltype), data, weights = 1 * is_used,
               family = "cox", lambda = 0)
  peer <- survival::coxph(Surv(time, status) ~ year + strata(celltype), droplevels(data[is_used, ]),
                          model = TRUE)
  expect_curves(survfit(fit, data[is_used, ]), survfit(peer, data[is_used, ]))
  expect_identical(is.na(predict(fit, lambda = 0, type = "survival", times = 1))[, 1],
                   setNames(data$celltype == "adeno", rownames(data)))
})

test_that("times outside the follow-up and other bad input are named", {
  fit <- lasso(Surv(time, status) ~ karno + strata(trt), veteran, family = "cox", lambda = 0)
  chances <- function(rows, ...) predict(fit, veteran[rows, ], 0, type = "survival", ...)
  expect_warning(late <- chances(c(1, 100), times = c(19, 25)),
                 "`times` has 25, but the follow-up of the stratum `trt=1` ends at 19")
  expect_identical(late[1, 1], late[1, 2])
  expect_silent(chances(100, times = 25))
  expect_error(chances(1, times = c(1, -1)), "`times` must not be negative")
  expect_error(chances(1, times = NA), "`times` has NA")
  expect_error(chances(1), "needs `times`")
  expect_error(predict(fit, new, 0, times = 1), "only for `type = \"survival\"`")
  expect_error(survfit(fit, se.fit = TRUE), "no standard errors")
  expect_error(survfit(update(fit, keep_data = FALSE)), "`keep_data = TRUE`")
  expect_error(survfit(lasso(mpg ~ wt, mtcars)), "the family is \"gaussian\"")
  expect_error(predict(lasso(mpg ~ wt, mtcars), type = "survival", times = 1), "survival times")
})

test_that("a criterion that is won by ranking the events with noise warns", {
  set.seed(3)
  x <- matrix(rnorm(30 * 80), 30)
  y <- Surv(1:30, rep(1, 30))
  expect_warning(coef(lasso(x, y, family = "cox"), "aic"), "degrees of freedom for 30 events")
  expect_silent(coef(lasso(x[, 1:5], y, family = "cox"), "aic"))
})

test_that("cross-validation says that concordance ignores strata", {
  run <- function(formula, ...) {
    cv_among(formula, veteran, family = "cox", folds = rep_len(1:3, 137), lambda = 2:1 / 20, ...)
  }
  stratified <- Surv(time, status) ~ karno + age + strata(trt)
  expect_message(run(stratified, measure = "concordance"), "rows of different strata")
  expect_silent(run(stratified))
  expect_silent(run(Surv(time, status) ~ karno + age, measure = "concordance"))
})

test_that("times in a unit of their own warn", {
  fit <- lasso(Surv(time, status) ~ karno + age, veteran, family = "cox", lambda = 0)
  expect_warning(predict(fit, new, 0, type = "survival", times = as.difftime(4, units = "weeks")),
                 "is in weeks, and is not converted")
})
