saved_files <- list.files(test_path("saved"), full.names = TRUE)

test_that("there is a fixture for the current format", {
  expect_true(sprintf("format-%d.rds", format_version) %in% basename(saved_files))
})

test_that("objects of every released format open, interpolate and plot", {
  cars <- transform(mtcars, cyl = factor(cyl))
  for (file in saved_files) {
    saved <- readRDS(file)
    for (object in saved) expect_output(print(object))
    for (name in c("path", "exact_path", "constrained_path", "iterate", "lasso", "cv")) {
      expect_gt(length(drawn_text(plot(saved[[name]]))), 5)
    }
    expect_near(coef(saved$path, lambda = 96), c(0, 0, 2))
    expect_identical(coef(saved$exact_path, lambda = 96), q(0, 0, 2))
    expect_lt(kkt_error(saved$constrained_path, paper$K, paper$y), 1e-13)
    expect_near(predict(saved$iterate, paper$K), c(8, 8, -8), 1e-8)
    expect_near(find_minimizer(saved$operator, c(1, 1, 3))$x, c(1, 0, 2))
    expect_near(find_minimizer(saved$gram + saved$gram)$x, c(-4, 5, -2))
    expect_near(predict(saved$lasso, cars, lambda = 0), fitted(lm(mpg ~ wt + cyl, cars)))
    expect_near(residuals(saved$lasso, lambda = "bic", relax = 1),
                residuals(lasso(mpg ~ wt + cyl, cars), lambda = "bic", relax = 1))
    expect_near(fitted(saved$sparse_lasso, lambda = 0), paper$y)
    expect_near(cv_error(saved$cv, 0:2),
                cv_error(cv_lasso(mpg ~ wt + cyl, cars, folds = rep(1:4, 8)), 0:2))
  }
})

test_that("saved fits work in a new R that loads only this package", {
  skip_if_not_installed("callr")
  answer <- callr::r(function(file) {
    loadNamespace("l1path")
    saved <- readRDS(file)
    grDevices::pdf(NULL)
    plot(saved$exact_path)
    list(utils::capture.output(saved$exact_path), as.character(coef(saved$exact_path, lambda = 63)),
         fitted(saved$sparse_lasso, lambda = 0))
  }, list(normalizePath(saved_files[1])))
  expect_match(answer[[1]], "256/991", all = FALSE)
  expect_identical(answer[[2]], c("0", "0", "43/16"))
  expect_near(answer[[3]], paper$y)
})

test_that("an object from a later format is refused", {
  fit <- find_minimizer(A, 1:2)
  fit$format_version <- format_version + 1L
  expect_error(coef(fit), "newer release")
})

test_that("a fit in format 1 has the fields that came later", {
  saved <- readRDS(test_path("saved", "format-1.rds"))
  for (fit in list(saved$path, saved$exact_path, saved$lasso, saved$cv$fit)) {
    expect_identical(fit$added_ridge, 0)
  }
  cars <- transform(mtcars, cyl = factor(cyl))
  expect_named(update(saved$cv, . ~ . - cyl)$fit$x, "wt")
  expect_identical(c(saved$cv$lambda.min, saved$cv$lambda.1se), summary(saved$cv)$lambda)
})

test_that("a fit in format 2 remembers its offset and its scales", {
  fit <- readRDS(test_path("saved", "format-2.rds"))$offset_lasso
  cars <- transform(mtcars, cyl = factor(cyl))
  expect_near(predict(fit, cars, lambda = 0, offset = cars$wt),
              fitted(lm(mpg ~ poly(wt, 2) * cyl, cars, offset = wt)), 1e-8)
  expect_error(predict(fit, cars), "give `offset`")
  expect_true("Standardized coefficient" %in% drawn_text(plot(fit, yvar = "standardized")))
})

test_that("a saved grid solves at further lambdas, and so does its cross-validation", {
  saved <- readRDS(test_path("saved", "format-2.rds"))
  cars <- transform(mtcars, cyl = factor(cyl))
  expect_near(coef(saved$grid, 0.3),
              coef(lasso(mpg ~ wt + cyl, cars, alpha = 0.5, lower = -3), 0.3), 1e-6)
  expect_identical(unname(predict(saved$classes, cars[c(20, 15), ], 0.05, type = "class")),
                   c("4", "8"))
  expect_near(coef(saved$survival, 0.05), update(saved$survival, lambda = 0.05)$x, 1e-6)
  expect_near(cv_error(saved$cv_grid, 0), cv_error(saved$cv, 0), 1e-7)
})

test_that("the functions in a saved model of caret or parsnip still work", {
  saved <- readRDS(test_path("saved-tuning", "format-2.rds"))
  x <- as.matrix(mtcars[c("wt", "hp")])
  expect_near(saved$parsnip$post(x, list(fit = saved$counts, penalty = 0)),
              fitted(glm(carb ~ wt + hp, poisson, mtcars)), 1e-6)

  model <- saved$caret
  grid <- model$loop(model$grid(x, factor(mtcars$am), 1))$loop
  refit <- model$fit(x, factor(mtcars$am), NULL, grid)
  expect_near(coef(refit, 0.1), coef(saved$logistic, 0.1), 1e-6)
  final <- saved$logistic
  final[c("tuneValue", "problemType", "obsLevels")] <- list(list(lambda = 0), "Classification", 0:1)
  chances <- fitted(glm(am ~ wt + hp, binomial, mtcars))
  expect_near(model$prob(final, x)[["1"]], chances, 1e-6)
  expect_identical(model$predict(final, x) == 1, unname(chances > 0.5))
  expect_identical(model$predictors(final), c("wt", "hp"))
})

test_that("fits of every released format work with broom and ggplot2", {
  skip_if_not_installed("generics")
  skip_if_not_installed("ggplot2")
  cars <- transform(mtcars, cyl = factor(cyl))
  for (saved in lapply(saved_files, readRDS)) {
    expected <- residuals(lm(mpg ~ wt + cyl, cars))
    expect_near(generics::augment(saved$lasso, cars, lambda = 0)$.resid, expected)
    expect_near(generics::augment(saved$cv, lambda = 0)$.resid, expected)
    for (fit in saved[c("exact_path", "lasso", "cv")]) {
      expect_gt(length(drawn_text(print(ggplot2::autoplot(fit)))), 5)
    }
  }
})

test_that("a grid in format 2 is judged on its columns' own scales when it solves further", {
  fit <- readRDS(test_path("saved", "format-2.rds"))$survival
  fresh <- update(fit)
  expect_identical(fit$penalty$size, fresh$penalty$size)
  expect_near(coef(fit, c(0.2, 0.01)), coef(fresh, c(0.2, 0.01)), 1e-6)
})

test_that("the choices and groups of format 3 solve further", {
  saved <- readRDS(test_path("saved", "format-3.rds"))
  cars <- transform(mtcars, cyl = factor(cyl))
  expect_near(coef(saved$groups, 0), coef(lm(mpg ~ wt + cyl, cars)), 1e-6)
  expect_near(coef(saved$responses, 0), coef(lm(cbind(mpg, wt) ~ cyl, cars)), 1e-6)
  expect_near(cv_error(saved$relaxed, 0), cv_error(saved$cv, 0), 1e-7)
  stable <- saved$stable
  expect_identical(variable.names(stable), names(which(stable$share >= stable$cutoff)))
})

test_that("the families, chunks, differences and trends of format 4 solve further", {
  skip_if_not_installed("survival")
  saved <- readRDS(test_path("saved", "format-4.rds"))
  cars <- transform(mtcars, cyl = factor(cyl))
  expect_near(coef(saved$gamma, 0), coef(converged_glm(mpg ~ wt + cyl, Gamma("log"), cars)), 1e-6)
  expect_near(predict(saved$called, cars, type = "response"), predict(saved$called, cars)^2)
  expect_near(coef(saved$spells, 0.01), update(saved$spells, lambda = 0.01)$x, 1e-6)
  expect_near(coef(saved$chunked, 0), coef(glm(carb ~ drat + wt, poisson, cars)), 1e-6)
  expect_identical(coef(saved$image, lambda = 0), q(1, 3, 2, 6))
  expect_near(coef(saved$fused, 0), coef(lm(mpg ~ wt + drat + qsec, cars)))
  expect_near(saved$denoised$x, c(2, 2.5, 2.5, 5), 1e-4)
  expect_near(fitted(saved$trend, Inf), fitted(lm(mpg ~ poly(wt, 2), cars)))
  expect_near(fitted(saved$cv_trend, 700), fitted(trend_filter(Nile, order = 0, lambda = 700)))
})
