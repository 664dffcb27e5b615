test_that("every family and link is glm's at lambda = 0, and meets the conditions on its grid", {
  set.seed(1)
  x <- matrix(rnorm(1200), 300)
  for (case in family_cases()) {
    y <- case$draw(x[, 1] - x[, 2])
    fit <- expect_certified(x, y, family = case$family, nlambda = 8)
    expect_lte(kkt_error(fit, x, y), 1e-7)
    start <- c(case$family$linkfun(mean(y)), 0, 0, 0, 0)
    peer <- converged_glm(y ~ x, case$family, list(x = x, y = y), start)
    expect_lt(max(abs(coef(fit, lambda = 0) - coef(peer))), 1e-7 * max(abs(start), 1))
    expect_equal(deviance(fit, lambda = 0), deviance(peer), tolerance = 1e-10)
    expect_equal(fitted(fit, lambda = 0), fitted(peer), tolerance = 1e-7, ignore_attr = TRUE)
  }
})

test_that("absences from school and insurance claims are fitted as by glm", {
  skip_if_not_installed("MASS")
  skip_if_not_installed("statmod")
  agrees <- function(formula, family, data) {
    fit <- lasso(formula, data, family = family, lambda = 0)
    expect_near(coef(fit, lambda = 0), coef(converged_glm(formula, family, data)), 1e-7)
  }
  agrees(Days ~ Eth * Age + Sex + Lrn, MASS::negative.binomial(1.27), MASS::quine)
  agrees(Days ~ ., quasipoisson(), MASS::quine)
  agrees(Days + 1 ~ ., Gamma(), MASS::quine)
  claims <- Claims ~ District + Group + Age + offset(log(Holders))
  agrees(claims, statmod::tweedie(1.4, 0), MASS::Insurance)
  agrees(claims, MASS::negative.binomial(40), MASS::Insurance)
  agrees(cbind(Claims, Holders - Claims) ~ District + Age, binomial("cloglog"), MASS::Insurance)
  agrees(cbind(Claims, Holders - Claims) ~ District + Age, binomial("log"), MASS::Insurance)
  agrees(type ~ ., binomial("probit"), MASS::Pima.tr)
})

test_that("families meet the conditions with any options, on awkward and on sparse columns", {
  # With outlying rows, a binomial's log link has its minimum at the edge of its domain.
  cases <- Filter(function(case) case$family$family != "binomial" || case$family$link != "log",
                  family_cases())
  for (seed in 1:50) {
    set.seed(seed)
    case <- cases[[(seed - 1) %% length(cases) + 1]]
    x <- awkward_matrix(200, 6)
    y <- case$draw(scale(x[, 3])[, 1])
    options <- random_options(200, 6)
    has_free_scale <- case$family$link %in% c("log", "probit", "cloglog", "logit", "cauchit")
    if (!has_free_scale) options[c("intercept", "offset")] <- NULL
    if (seed %% 3 == 0) x <- Matrix::Matrix(x, sparse = TRUE)
    do.call(expect_certified, c(list(x, y, family = case$family), options))
  }
})

test_that("the scale of y changes only the scale of a fit", {
  x <- as.matrix(trees[1:2])
  for (size in c(1e-25, 1e12)) {
    slopes <- function(y, family, factor) {
      unname(as.matrix(coef(lasso(x, y, family = family, nlambda = 9)))[-1, ]) / factor
    }
    expect_equal(slopes(size * trees$Volume, Gamma("log"), 1),
                 slopes(trees$Volume, Gamma("log"), 1), tolerance = 1e-6)
    expect_equal(slopes(size * trees$Volume, Gamma(), 1 / size), slopes(trees$Volume, Gamma(), 1),
                 tolerance = 1e-6)
    expect_equal(slopes(size * trees$Volume, Gamma("identity"), size),
                 slopes(trees$Volume, Gamma("identity"), 1), tolerance = 1e-6)
  }
})

test_that("the core's links keep their digits far into both tails", {
  eta <- c(-300, -45, -31, -29, -9, -1, 0, 0.5, 3, 6.5, 9, 45)
  half <- function(name, y) core_deviance(new_loss(name, list(y = y)), eta) / 2
  expect_lt(max(abs(half("probit", 1) / -pnorm(eta, log.p = TRUE) - 1), na.rm = TRUE), 1e-13)
  expect_lt(max(abs(half("probit", 0) / -pnorm(-eta, log.p = TRUE) - 1), na.rm = TRUE), 1e-12)
  expect_lt(max(abs(half("cloglog", 1) / -pexp(exp(eta), log.p = TRUE) - 1), na.rm = TRUE), 1e-12)
  expect_false(anyNA(c(half("probit", 0.5), half("cloglog", 0.5))))
})

test_that("groups, relaxing, adaptive weights and stability selection keep the family", {
  skip_if_not_installed("MASS")
  for (family in list(MASS::negative.binomial(1.3), MASS::negative.binomial(1.3, "sqrt"))) {
    fit <- lasso(Days ~ ., MASS::quine, family = family, groups = "terms", nlambda = 10)
    expect_lte(kkt_error(fit, model.matrix(Days ~ ., MASS::quine)[, -1], MASS::quine$Days), 1e-7)
    first <- 0.99 * fit$lambda[1]
    expect_setequal(variable.names(fit, first), "EthN")
    expect_near(coef(fit, first, relax = 1)[1:2],
                coef(converged_glm(Days ~ Eth, family, MASS::quine)), 1e-6)
    adaptive <- lasso(Days ~ ., MASS::quine, family = family, penalty_weights = "adaptive",
                      nlambda = 3)
    expect_near(coef(adaptive, 0), coef(fit, 0), 1e-6)
    set.seed(1)
    stable <- stability_selection(Days ~ ., MASS::quine, family = family, pairs = 3, size = 1)
    expect_output(print(stable), "Negative Binomial")
  }
})

test_that("a minimum at the edge of a link's domain warns, and every mean is valid", {
  x <- cbind(1:12, rep(c(1, -1, 0), 4))
  y <- c(0, 0, 0, 0, 0, 1, 0, 3, 6, 9, 14, 20)
  expect_warning(fit <- lasso(x, y, family = poisson("identity"), nlambda = 10), "edge of the")
  expect_identical(fit$kkt <= 1e-7, apply(unname(predict(fit, x)), 2, min) > 1e-6)
  expect_gt(min(predict(fit, x)), -1e-12)
  expect_gt(kkt_error(fit, x, y), 1e-7)
  expect_warning(predict(fit, cbind(-50, 0), fit$lambda[2], type = "response"), "outside the")
})

test_that("separation is reported under any link", {
  run <- function(family) {
    lasso(cbind(1:10, rep(1:2, 5)), rep(0:1, each = 5), family = family, lambda = 0)
  }
  for (link in c("probit", "cloglog")) expect_warning(run(binomial(link)), "No finite fit")
  expect_match(capture_warnings(run(aranda_family(2))), "No finite fit|edge of the domain")
})

test_that("cross-validation scores each fold by the family, on threads and on workers", {
  x <- as.matrix(trees[1:2])
  y <- trees$Volume
  folds <- rep_len(1:3, 31)
  lambda <- c(0.3, 0.1, 0.01)
  for (family in list(Gamma("log"), Gamma("sqrt"))) {
    run <- function(...) cv_among(x, y, family = family, folds = folds, lambda = lambda, ...)
    plain <- rowSums(sapply(1:3, function(k) {
      fit <- lasso(x[folds != k, ], y[folds != k], family = family, lambda = lambda)
      mu <- predict(fit, x[folds == k, ], type = "response")
      apply(mu, 2, function(mu) sum(family$dev.resids(y[folds == k], mu, 1)))
    })) / 31
    expect_equal(cv_error(run(), lambda), plain, tolerance = 1e-6, ignore_attr = TRUE)
    expect_identical(run(threads = 2)$curves, run()$curves)
  }
})

test_that("a held-out mean outside the domain rules out its lambda, and no other", {
  x <- cbind(c(1:11, 30))
  y <- c(2.1, 1.9, 2.4, 2.5, 2.6, 3.2, 3.1, 3.9, 4.2, 5.1, 6, 40)
  lambda <- c(200, 100, 0.5, 0.01)
  cv <- cv_among(x, y, family = Gamma(), folds = rep(1:2, 6), lambda = lambda)
  errors <- cv_error(cv, lambda)
  expect_identical(is.finite(errors), c(TRUE, TRUE, FALSE, FALSE))
  expect_identical(cv$lambda_min, lambda[which.min(errors)])
})

test_that("the criteria estimate a dispersion, take none, or refuse", {
  skip_if_not_installed("MASS")
  for (family in list(Gamma("log"), inverse.gaussian("log"), gaussian("log"))) {
    table <- summary(lasso(Volume ~ ., trees, family = family, lambda = c(0.001, 0)))
    peer <- converged_glm(Volume ~ ., family, trees)
    dispersion <- summary(peer)$dispersion
    expect_equal(c(table$aic[2], table$bic[2]), c(AIC(peer), BIC(peer)), tolerance = 1e-8)
    expect_equal(attr(table, "sigma2"), dispersion, tolerance = 1e-6)
    expect_equal(diff(table$aic), diff(table$discrepancy / dispersion + 2 * table$df),
                 tolerance = 1e-6)
  }
  for (family in list(MASS::negative.binomial(2), poisson("sqrt"))) {
    fit <- lasso(Days ~ ., MASS::quine, family = family, lambda = 0)
    expect_equal(summary(fit)$aic, AIC(converged_glm(Days ~ ., family, MASS::quine)))
    expect_error(summary(fit, sigma2 = 2), "`sigma2` is only")
  }
  quasi <- lasso(Days ~ ., MASS::quine, family = quasipoisson, nlambda = 3)
  expect_error(coef(quasi, "bic"), "need a likelihood, and the family quasipoisson")
  expect_message(table <- summary(quasi), "need a likelihood")
  expect_null(table$aic)
  set.seed(1)
  wide <- lasso(matrix(rnorm(200), 10), rexp(10), family = Gamma("log"), nlambda = 5)
  expect_error(coef(wide, "bic"), "need the dispersion")
  expect_identical(summary(wide, sigma2 = 2)$aic, wide$discrepancy / 2 + 2 * summary(wide, 2)$df)
})

test_that("another link has the classes and the measures of the logit", {
  x <- as.matrix(mtcars[c("wt", "qsec")])
  y <- factor(mtcars$am, 0:1, c("auto", "manual"))
  fit <- lasso(x, y, family = binomial("cloglog"), lambda = 0.1)
  chance <- predict(fit, x, 0.1, type = "response")
  expect_identical(unname(predict(fit, x, 0.1, type = "class")), levels(y)[1 + (chance > 0.5)])
  scores <- assess(fit, x, y, 0.1)
  expect_equal(scores$class, mean((chance > 0.5) != mtcars$am))
  expect_equal(scores$deviance, mean(binomial()$dev.resids(mtcars$am, chance, 1)))
  expect_equal(scores$auc, mean(outer(chance[y == "manual"], chance[y == "auto"], `>`)))
})

test_that("glmnet agrees, and its methods read a converted fit", {
  x <- as.matrix(trees[1:2])
  fit <- lasso(x, trees$Volume, family = Gamma("log"), alpha = 0.5, lambda = c(0.3, 0.1))
  peer <- converged_glmnet(x, trees$Volume, family = Gamma("log"), alpha = 0.5, lambda = fit$lambda)
  expect_near(coef(fit), as.matrix(coef(peer)), 1e-3)
  expect_near(predict(as_glmnet(fit), x, type = "response"), predict(fit, x, type = "response"))
})

test_that("a loss that bends down in many rows is certified, with sparse columns or groups", {
  set.seed(1)
  x <- matrix(rnorm(8000) * rbinom(8000, 1, 0.5), 200)
  cases <- list(list(rgamma(200, 1, exp(-x[, 1])), inverse.gaussian("log")),
                list(exp(x[, 1] / 2) + 3 * rnorm(200), gaussian("log")))
  for (case in cases) {
    expect_certified(x, case[[1]], family = case[[2]], nlambda = 40)
    expect_certified(Matrix::Matrix(x, sparse = TRUE), case[[1]], family = case[[2]], nlambda = 40)
  }
  expect_silent(lasso(Matrix::Matrix(x, sparse = TRUE), cases[[1]][[1]], family = cases[[1]][[2]],
                      groups = rep(1:10, 4), nlambda = 40))
})

test_that("a large intercept beside many dummies and a far-off column costs no digits", {
  set.seed(1)
  x <- cbind(rnorm(600, 93, 0.02), matrix(rbinom(600 * 150, 1, 0.03), 600))
  fit <- expect_silent(lasso(x, rgamma(600, 400, 400 / exp(12 + x[, 2])), family = Gamma("log")))
  expect_lte(max(fit$kkt), 1e-7)
})

test_that("the unit of y changes neither the best ridge nor adaptive weights", {
  air <- na.omit(airquality)
  folds <- rep_len(1:3, 111)
  for (family in list(Gamma(), Gamma("identity"), inverse.gaussian("log"), quasi())) {
    by_unit <- sapply(c(1e-6, 1, 1e9), function(unit) {
      run <- function(fit, ...) fit(air[-1], unit * air$Ozone, family = family, nlambda = 15, ...)
      cv <- suppressWarnings(run(cv_lasso, alpha = 0, folds = folds), "l1path_hidden_minimum")
      weights <- run(lasso, penalty_weights = "adaptive")$penalty_weights
      c(deviance(cv$fit, cv$lambda_min) / cv$fit$null_deviance, weights / weights[1])
    })
    expect_near(by_unit[, -2], by_unit[, c(2, 2)], 1e-3)
  }
})

test_that("a choice that infinite errors cut short says so", {
  run <- function(...) cv_lasso(Volume ~ ., trees, family = inverse.gaussian(), folds = 31, ...)
  expect_warning(run(nlambda = 20), "outside the domain", class = "l1path_hidden_minimum")
  expect_error(run(lambda = c(0.1, 0.01)), "infinite at every lambda")
})

test_that("a constant y gives the null model", {
  for (family in family_cases()[c(1:4, 12, 15, 24)]) {
    fit <- expect_silent(lasso(trees[1:2], rep(3, 31), family = family$family))
    expect_identical(unname(fit$x), c(0, 0))
  }
})

test_that("a plot's band is one piece where the error becomes infinite", {
  cv <- cv_among(Volume ~ ., trees, family = inverse.gaussian(), folds = rep_len(1:4, 31))
  expect_true(any(cv_error(cv, cv$fit$lambda) == Inf))
  band <- graphics_calls("polygon", plot(cv))[[1]]
  expect_true(all(is.finite(band$y)))
})
