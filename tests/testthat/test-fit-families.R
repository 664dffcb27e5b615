test_that("the conditions hold on real data", {
  for (family in other_families) {
    for (alpha in c(0, 0.5, 1)) {
      do.call(expect_certified,
              c(family_data(family), family = family, alpha = alpha, nlambda = 15))
    }
  }
})

test_that("the conditions hold on awkward columns, under any options", {
  for (seed in 1:80) {
    set.seed(seed)
    family <- other_families[seed %% 4 + 1]
    n <- 60
    p <- sample(c(5, 25, 80), 1)
    x <- awkward_matrix(n, p)
    y <- draw_response(family, drop(scale(x[, 1] - x[, 3])))
    options <- c(random_options(n, p), family = family, ties = sample(c("efron", "breslow"), 1))
    if (family == "multinomial" && !is.null(options$offset)) {
      options$offset <- cbind(options$offset, 0, rnorm(n))
    }
    x <- x * rep(10^runif(p, -6, 6), each = n)
    if (seed %% 3 == 0) x <- methods::as(x, "CsparseMatrix")
    fit <- do.call(expect_certified, c(list(x, y), options))
    expect_lte(kkt_error(fit, x, y), 1e-7)
  }
})

test_that("lambda = 0 gives glm's fit", {
  skip_if_not_installed("MASS")
  agrees <- function(fit, peer) {
    expect_near(coef(fit, 0), coef(peer), 1e-8)
    expect_near(c(deviance(fit, 0), fit$null_deviance), c(deviance(peer), peer$null.deviance))
    expect_near(fitted(fit, 0), fitted(peer), 1e-8)
    expect_near(residuals(fit, 0), residuals(peer, "response"), 1e-7)
    expect_near(unlist(summary(fit)[c("aic", "bic")]), c(AIC(peer), BIC(peer)))
  }
  cases <- list(
    list(type ~ ., MASS::Pima.tr, family = binomial),
    list(cbind(ncases, ncontrols) ~ agegp + tobgp, esoph, family = binomial()),
    list(Claims ~ District + Age + offset(log(Holders)), MASS::Insurance, family = "poisson")
  )
  for (case in cases) {
    names(case)[1:2] <- c("formula", "data")
    agrees(do.call(lasso, c(case, lambda = 0)), do.call(glm, c(case, epsilon = 1e-14)))
  }
})

test_that("lambda = 0 gives coxph's fit, with ties, time 0, weights and strata", {
  skip_if_not_installed("survival")
  Surv <- survival::Surv # nolint: object_name_linter.
  strata <- survival::strata
  lung <- transform(survival::lung, time = time %/% 100, w = 1 + age %% 3 / 2, site = inst %% 3)
  lung$status[lung$site %in% 0 & lung$sex == 1] <- 1
  formulas <- list(Surv(time, status) ~ age + factor(sex) + ph.ecog + offset(age / 50) - 1,
                   Surv(time, status) ~ age + strata(sex) + wt.loss + strata(site))
  for (formula in formulas) {
    for (ties in c("efron", "breslow")) {
      fit <- lasso(formula, lung, weights = w, family = "cox", ties = ties, lambda = 0)
      peer <- survival::coxph(formula, lung, weights = w, ties = ties, eps = 1e-11)
      expect_named(coef(fit, 0), names(coef(peer)))
      expect_near(coef(fit, 0), coef(peer), 1e-8)
      expect_near(fit$null_deviance - deviance(fit), 2 * diff(peer$loglik), 1e-8)
      expect_near(unlist(summary(fit)[c("aic", "bic")]), c(AIC(peer), BIC(peer)))
      expect_near(residuals(fit, 0), residuals(peer), 1e-7)
    }
  }
  expect_near(predict(fit, lung[2:3, c("age", "wt.loss")], 0, type = "response"),
              exp(as.matrix(lung[2:3, c("age", "wt.loss")]) %*% coef(peer)), 1e-7)
})

test_that("the coefficients are glmnet's", {
  skip_if_not_installed("glmnet")
  for (family in other_families) {
    data <- family_data(family)
    for (alpha in c(0.3, 1)) {
      options <- c(data, list(family = family, alpha = alpha, lambda = c(0.15, 0.08, 0.04),
                              weights = 1 + seq_len(nrow(data$x)) %% 2))
      fit <- do.call(lasso, c(options, ties = "breslow"))
      peer <- do.call(converged_glmnet, options)
      expect_near(c(fit$null_deviance, fit$discrepancy) / fit$null_deviance,
                  c(1, 1 - peer$dev.ratio), 1e-5)
      if (family == "multinomial") {
        expect_near(predict(fit, data$x, type = "response"),
                    predict(peer, data$x, type = "response"), 1e-5)
      } else {
        expect_near(coef(fit), coef(peer), 1e-5)
      }
    }
  }
})

test_that("separable classes have finite fits, and a warning where nothing is penalized", {
  x <- cbind(a = c(-3:-1, 1:3), b = c(1, 0, 2, 1, 3, 0))
  responses <- list(binomial = rep(0:1, each = 3), multinomial = c(1, 1, 2, 2, 3, 3),
                    cox = cbind(6:1, 1), poisson = c(0, 0, 0, 0, 0, 4))
  for (family in names(responses)) {
    y <- responses[[family]]
    fit <- expect_certified(x, y, family = family, lambda = c(0.1, 1e-4, 1e-7))
    expect_warning(beta <- coef(fit, 0), "No finite fit is best at lambda = 0.*separate")
    expect_true(all(is.finite(beta)))
    expect_warning(lasso(x, y, family = family, lambda = 0), "separate")
    expect_warning(lasso(x, y, family = family, lambda = 0.1, penalty_weights = c(a = 0)),
                   "separate")
    expect_certified(x, y, family = family, lambda = 0, ridge = 0.01)
  }
  expect_warning(lasso(Species ~ ., iris, family = "multinomial", lambda = 0), "separate")
})

test_that("copied columns at lambda = 0 are no separation", {
  for (family in other_families) {
    set.seed(1)
    x <- matrix(rnorm(600), 200)
    y <- draw_response(family, x[, 1])
    expect_certified(cbind(x, x[, 1], x[, 2] - x[, 3]), y, family = family, lambda = 0)
  }
})

test_that("huge counts and offsets do not overflow", {
  set.seed(1)
  x <- matrix(rnorm(300), 100)
  for (level in c(1e6, 1e12)) {
    expect_certified(x, round(level * exp(x[, 1] / 3 + rnorm(100) / 50)), family = "poisson")
  }
  y <- rpois(100, exp(x[, 1]))
  shifted <- lasso(x, y, family = "poisson", offset = rep(800, 100), lambda = 0.1)
  expect_near(shifted$x, lasso(x, y, family = "poisson", lambda = 0.1)$x, 1e-6)
  expect_error(lasso(x, y, family = "poisson", offset = rep(800, 100), intercept = FALSE),
               "`offset`")
  expect_certified(x, as.numeric(y > 0), family = "binomial", offset = 50 * x[, 2], nlambda = 5)
  expect_certified(x, cbind(rexp(100), 1), family = "cox", offset = 500 * x[, 2], nlambda = 5)
})

test_that("classes may be given in any of the usual ways", {
  x <- as.matrix(mtcars[c("wt", "hp")])
  run <- function(y, ...) lasso(x, y, family = "binomial", lambda = 0.05, ...)
  gears <- c("auto", "manual")[mtcars$am + 1]
  forms <- list(mtcars$am == 1, gears, factor(gears, c("none", "auto", "manual")),
                cbind(mtcars$am, 1 - mtcars$am), mtcars["am"])
  for (y in forms) expect_identical(run(y)$x, run(mtcars$am)$x)
  expect_near(run(factor(gears, c("manual", "auto")))$x, -run(gears)$x, 1e-6)
  unused <- factor(iris$Species, c("none", levels(iris$Species)))
  expect_identical(lasso(iris[1:4], unused, family = "multinomial", nlambda = 2)$classes,
                   levels(iris$Species))
})

test_that("a response that does not fit its family is refused at its first bad value", {
  x <- cbind(1:4, c(2, 0, 1, 5))
  refused <- function(y, family, pattern, ...) {
    expect_error(lasso(x, y, family = family, ...), pattern)
  }
  refused(c(0, 1, 2, 3), "binomial", "`y` must be 0 or 1, or a share.* has 2 at position 3")
  refused(c("a", "b", "a", "c"), "binomial", "has c at position 4.*multinomial")
  refused(c("a", NA, "a", "b"), "binomial", "has NA at position 2")
  refused(cbind(1, c(1, 2, -1, 0)), "binomial", "has -1 at row 3, column 2")
  refused(factor(rep("a", 4), c("a", "b")), "binomial", "only one class, \"a\"")
  refused(c(0, 0, 1, 1), "binomial", "only one class, \"1\"", weights = c(0, 0, 1, 1))
  refused(rep("a", 4), "multinomial", "only one class")
  refused(c(1, 2, 2.5, 3), "multinomial", "has 2.5 at position 3")
  refused(c(1, 2, 3, 3), "multinomial", "`offset` must have.*class that occurs", offset = 1:4)
  refused(c(1, -2, 0, 0), "poisson", "must not be negative, but is -2 at position 2")
  refused(numeric(4), "poisson", "is 0 in every row")
  refused(1:3, "poisson", "`y` has length 3")
  refused(1:4, "cox", "must be `Surv")
  refused(cbind(1:4, c(1, 2, 1, 1)), "cox", "status 0 or 1, but has 2 at row 2, column 2")
  refused(cbind(c(1, -1, 2, 3), 1), "cox", "negative time, but has -1 at row 2")
  refused(cbind(1:4, 0), "cox", "no events")
  refused(factor(c(1, 2, 1, 2)), "gaussian", "write `family = \"binomial\"`")
  expect_error(lasso(Species ~ ., iris), "`Species`.*write `family = \"multinomial\"`")
  skip_if_not_installed("survival")
  refused(survival::Surv(1:4, rep(1, 4)), "gaussian", "write `family = \"cox\"`")
  expect_error(lasso(survival::Surv(time, status) ~ age + survival::cluster(inst), survival::lung,
                     family = "cox"), "`cluster\\(\\)`")
})

test_that("what has no meaning for a family is refused by name", {
  x <- as.matrix(mtcars[c("wt", "hp")])
  refused <- function(pattern, ...) expect_error(lasso(x, mtcars$am, ...), pattern)
  refused("`exact` is only for a path.*`family`", family = "binomial", exact = TRUE)
  refused("`equality` is only for a path", family = "binomial", equality = list(A = 1:2, a = 0))
  refused("`family` must be one of", family = "weibull")
  refused("`ties` must be one of", ties = "exact")
  expect_error(lasso(gram_statistics(x, mtcars$am), family = "binomial"), "Gram statistics")
})

test_that("separation is told from a steep fit, on any columns and at any tolerance", {
  gasoline <- gasoline_data()
  for (level in 86:88) {
    expect_warning(lasso(unclass(gasoline$NIR), gasoline$octane > level, family = "binomial",
                         lambda = 0), "separate")
  }
  for (tol in c(1e-3, 1e-12)) {
    expect_warning(lasso(am ~ ., mtcars, family = "binomial", lambda = 0, tol = tol), "separate")
  }
  expect_certified(cbind(c(-50:-1, 1:50, -1e-4, 1e-4)), c(rep(0:1, each = 50), 1, 0),
                   family = "binomial", lambda = 0)
  set.seed(1)
  words <- matrix(rpois(40 * 200, rep(3 / 1:200, each = 40)), 40)
  for (time in list(rexp(40), ceiling(5 * rexp(40)))) {
    y <- cbind(time, rbinom(40, 1, 0.7))
    expect_warning(fit <- lasso(words, y, family = "cox", lambda = 0), "separate")
    expect_lte(fit$kkt, 1e-7)
  }
})

test_that("an unpenalized column sums to zero over the classes", {
  fit <- expect_certified(iris[1:2], iris$Species, family = "multinomial", nlambda = 20,
                          penalty_weights = c(1, 0))
  expect_lt(max(abs(Reduce(`+`, coef(fit))["Sepal.Width", ])), 1e-10)
})

test_that("columns that pull only by rounding give the null model", {
  set.seed(1)
  group <- rep(1:2, c(30, 41))
  y <- structure(cbind(rexp(71), 1), strata = group)
  fit <- expect_silent(lasso(cbind(group), y, family = "cox"))
  expect_identical(c(fit$lambda, unname(fit$x)), c(0, 0))
})

test_that("the refits of relax and the folds give each kind of warning once", {
  fit <- lasso(am ~ ., mtcars, family = "binomial", nlambda = 10)
  expect_match(capture_warnings(coef(fit, relax = 1)), "^In the refits for `relax`")
  expect_length(capture_warnings(coef(fit, relax = 1)), 1)
  said <- capture_warnings(cv_lasso(am ~ ., mtcars, family = "binomial", lambda = c(0.1, 0)))
  expect_identical(startsWith(said, "In the folds"), c(FALSE, TRUE))
})

test_that("a model with no unknown at all can be refitted", {
  x <- as.matrix(mtcars[c("wt", "hp")])
  responses <- list(cox = cbind(mtcars$mpg, mtcars$am), binomial = mtcars$am, poisson = mtcars$carb)
  for (family in names(responses)) {
    fit <- lasso(x, responses[[family]], family = family, intercept = FALSE, nlambda = 3)
    expect_true(all(coef(fit, lambda = fit$lambda[1], relax = 1) == 0))
  }
})

test_that("the degrees of freedom stay in range where rounding swamps the curvature", {
  fit <- suppressWarnings(lasso(mtcars[c(1, 3:7)], mtcars$cyl, family = "multinomial", alpha = 0.5,
                                lambda = 10^-(3:24), tol = 1e-12))
  table <- summary(fit)
  expect_true(all(table$df > 8.5 & table$df < 14.01))
})
