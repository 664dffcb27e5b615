test_that("shares with their trials as weights are the two columns of counts", {
  cases <- transform(esoph, trials = ncases + ncontrols, share = ncases / (ncases + ncontrols))
  for (family in list("binomial", binomial("probit"))) {
    shares <- lasso(share ~ agegp + alcgp, cases, weights = trials, family = family, nlambda = 5)
    counts <- lasso(cbind(ncases, ncontrols) ~ agegp + alcgp, cases, family = family, nlambda = 5)
    expect_identical(coef(shares), coef(counts))
    expect_identical(summary(shares), summary(counts))
    expect_identical(assess(shares, cases, weights = cases$trials), assess(counts, cases))
    expect_message(assess(shares, cases), "give the trials as `weights`")
    expect_near(coef(shares, 0), coef(glm(share ~ agegp + alcgp, family, cases, trials,
                                          control = list(epsilon = 1e-15))), 1e-7)
  }
  skip_if_not_installed("glmnet")
  expect_silent(as_glmnet(shares))
  expect_warning(as_glmnet(counts), class = "l1path_event_column")
})

housing_counts <- function() {
  testthat::skip_if_not_installed("MASS")
  wide <- reshape(MASS::housing, direction = "wide", idvar = c("Infl", "Type", "Cont"),
                  timevar = "Sat")
  stats::setNames(wide, sub("Freq.", "", names(wide)))
}

test_that("a matrix of counts is fitted as its rows, one for each class, would be", {
  wide <- housing_counts()
  for (groups in list(NULL, "terms")) {
    run <- function(...) lasso(..., family = "multinomial", groups = groups, alpha = 0.9)
    counts <- run(cbind(Low, Medium, High) ~ ., wide)
    long <- run(Sat ~ Infl + Type + Cont, MASS::housing, weights = MASS::housing$Freq)
    expect_near(counts$lambda, long$lambda, 1e-7)
    expect_near(predict(counts, wide, type = "response"), predict(long, wide, type = "response"),
                1e-6)
    expect_near(diff(deviance(counts)), diff(deviance(long)), 1e-6)
    expect_lte(kkt_error(counts, model.matrix(~ Infl + Type + Cont, wide)[, -1], wide[4:6]), 1e-7)
    by_row <- assess(counts, MASS::housing, MASS::housing$Sat, weights = MASS::housing$Freq)
    expect_near(assess(counts, wide)$class, by_row$class)
  }
})

test_that("the deviance and AIC of counts are those of their multinomial likelihood", {
  wide <- housing_counts()
  y <- as.matrix(wide[4:6])
  fit <- lasso(cbind(Low, Medium, High) ~ ., wide, family = "multinomial", lambda = 0)
  chance <- predict(fit, wide, 0, type = "response")
  likelihood <- function(p) sum(log(sapply(1:24, function(i) dmultinom(y[i, ], NULL, p[i, ]))))
  expect_equal(deviance(fit), 2 * (likelihood(y) - likelihood(chance)))
  expect_equal(summary(fit)$aic, -2 * likelihood(chance) + 2 * 14)
  expect_equal(assess(fit, wide)$deviance, deviance(fit) / sum(y))
  expect_near(residuals(fit, 0), y / rowSums(y) - chance)
  shifted <- lasso(cbind(Low, Medium, High) ~ ., wide, family = "multinomial", lambda = 0,
                   offset = outer(rep(1, 24), c(High = 1, Low = -1, Medium = 0)))
  expect_near(coef(shifted, 0)[1, ], coef(fit, 0)[1, ] - c(-1, 0, 1), 1e-6)
})

test_that("counts of classes are cross-validated as by glmnet, and matched by name", {
  wide <- housing_counts()
  x <- model.matrix(~ Infl + Type + Cont, wide)[, -1]
  y <- as.matrix(wide[4:6])
  options <- list(family = "multinomial", foldid = rep(1:3, each = 8), lambda = c(0.05, 0.01))
  cv <- do.call(cv_among, c(list(x, cbind(y, None = 0)), options))
  expect_identical(cv$fit$classes, colnames(y))
  expect_identical(assess(cv, x, y[, 3:1]), assess(cv, x, unname(y)))
  expect_error(assess(cv, x, cbind(y, None = 1)), "count no other")
  expect_error(lasso(x, -y, family = "multinomial"), "count each class.* at row 1, column 1")
  expect_error(lasso(x, y[, c(1, 1, 2)], family = "multinomial"), "two columns named `Low`")
  expect_error(lasso(x, cbind(y[, 1], 0), family = "multinomial"), "only one class")
  peer <- do.call(converged_glmnet, c(list(x, y, run = glmnet::cv.glmnet), options))
  expect_near(cv_error(cv, options$lambda), peer$cvm, 1e-5)
})
