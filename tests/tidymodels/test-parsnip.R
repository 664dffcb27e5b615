# `make release-check PARTS=tidymodels` runs these, with CRAN's parsnip and tune.
withr::local_envvar(TZ = "UTC") # or lubridate asks the system, and warns where that fails
withr::local_seed(1)

engine <- function(model, ...) parsnip::set_engine(model, "l1path", ...)

infertility <- transform(infert[c("case", "age", "parity", "education", "spontaneous")],
                         case = factor(case, 1:0, c("yes", "no")))
cases <- list(
  gaussian = list(model = parsnip::linear_reg, formula = mpg ~ ., data = mtcars),
  binomial = list(model = parsnip::logistic_reg, formula = case ~ ., data = infertility),
  multinomial = list(model = parsnip::multinom_reg, formula = Species ~ ., data = iris),
  poisson = list(model = parsnip::poisson_reg, formula = breaks ~ ., data = warpbreaks)
)

# What lasso() itself predicts, as a matrix with the columns that parsnip gives.
own_predictions <- function(family, fitted, new, lambda, alpha) {
  fit <- lasso(cases[[family]]$formula, fitted, family = family, alpha = alpha)
  values <- predict(fit, new, lambda, type = "response")
  unname(if (family == "binomial") cbind(1 - values, values) else as.matrix(values))
}

test_that("penalty is lambda and mixture is alpha, and one fit serves every penalty", {
  for (family in names(cases)) {
    case <- cases[[family]]
    fit <- parsnip::fit(engine(case$model(penalty = 0.1, mixture = 0.4)), case$formula, case$data)
    new <- case$data[c(1, 20, nrow(case$data)), ]
    type <- if (fit$spec$mode == "regression") "numeric" else "prob"
    expect_own <- function(found, lambda) {
      expect_equal(unname(as.matrix(found)), own_predictions(family, case$data, new, lambda, 0.4),
                   tolerance = 1e-6)
    }
    expect_own(predict(fit, new, type), 0.1)
    expect_own(predict(fit, new, type, penalty = 0.003), 0.003)
    for (kind in unique(c(type, if (type == "prob") "class"))) {
      many <- do.call(rbind, parsnip::multi_predict(fit, new, kind, penalty = c(5, 0.01))$.pred)
      expect_identical(many$penalty, rep(c(0.01, 5), 3))
      expect_equal(many[many$penalty == 0.01, -1], predict(fit, new, kind, penalty = 0.01),
                   tolerance = 1e-6)
    }
    expect_equal(parsnip::multi_predict(fit, new[1, ], type)$.pred[[1]][-1],
                 predict(fit, new[1, ], type))
    expect_own(generics::augment(fit, new, penalty = 0.003)[names(predict(fit, new, type))], 0.003)
    expect_equal(generics::tidy(fit, penalty = 0.02)$estimate, as.vector(coef(fit$fit, 0.02)))
    expect_equal(predict(fit, new, "raw", list(type = "coefficients")), coef(fit$fit, 0.1))
  }
})

test_that("a tuning run fits once for each mixture and fold, and predicts as lasso() does", {
  for (family in names(cases)) {
    case <- cases[[family]]
    folds <- rsample::vfold_cv(case$data, 3)
    counter <- new.env()
    counter$fits <- 0
    count <- function() (counter$fits <- counter$fits + 1) > 0
    model <- engine(case$model(penalty = tune::tune(), mixture = tune::tune()),
                    standardize = (!!count)())
    tuned <- tune::tune_grid(model, case$formula, folds,
                             grid = expand.grid(penalty = c(0.2, 0.002, 0.02), mixture = c(0, 1)),
                             control = tune::control_grid(save_pred = TRUE))
    expect_identical(nrow(tune::collect_notes(tuned)), 0L)
    expect_identical(counter$fits, 2 * 3)
    all <- tune::collect_predictions(tuned)
    expect_identical(nrow(all), 6L * nrow(case$data))
    for (some in split(all, all[c("id", "penalty", "mixture")])) {
      expected <- own_predictions(family, case$data[-some$.row, ], case$data[some$.row, ],
                                  some$penalty[1], some$mixture[1])
      found <- some[setdiff(grep("^[.]pred", names(some), value = TRUE), ".pred_class")]
      expect_equal(unname(as.matrix(found)), expected, tolerance = 1e-5)
    }
  }
})

test_that("a workflow with a recipe and case weights is tuned on a default grid, and saved", {
  data <- transform(mtcars, cyl = factor(cyl), w = hardhat::importance_weights(gear))
  recipe <- recipes::step_dummy(recipes::recipe(mpg ~ ., data), cyl)
  model <- engine(parsnip::linear_reg(penalty = tune::tune(), mixture = tune::tune()), upper = 1)
  workflow <- workflows::add_case_weights(workflows::workflow(recipe, model), w)
  tuned <- tune::tune_grid(workflow, rsample::vfold_cv(data, 3), grid = 4)
  best <- tune::select_best(tuned, metric = "rmse")
  fit <- parsnip::fit(tune::finalize_workflow(workflow, best), data)
  own <- lasso(mpg ~ . - w, transform(data, w = gear), weights = w, alpha = best$mixture, upper = 1)
  expect_equal(predict(fit, data)$.pred, unname(predict(own, transform(data, w = 1), best$penalty)),
               tolerance = 1e-6)

  file <- withr::local_tempfile()
  saveRDS(fit, file)
  elsewhere <- callr::r(function(file, data) {
    loadNamespace("workflows")
    stats::predict(readRDS(file), data, penalty = 0.5)
  }, list(file, data))
  expect_identical(elsewhere, predict(fit, data, penalty = 0.5))
})

test_that("without a penalty the fit is the whole path, on sparse x too", {
  x <- Matrix::Matrix(as.matrix(mtcars[-1]), sparse = TRUE)
  fit <- parsnip::fit_xy(engine(parsnip::linear_reg()), x, mtcars$mpg)
  expect_identical(class(fit$fit), "lasso")
  expect_equal(predict(fit, x, penalty = 0)$.pred, unname(fitted(stats::lm(mpg ~ ., mtcars))))
  expect_s3_class(ggplot2::autoplot(fit), "ggplot")
  expect_error(predict(fit, x), "`penalty` must be one value")
  expect_error(predict(fit, x, penalty = -1), "`penalty`")
  expect_error(parsnip::multi_predict(fit, x, "prob"), "`type`")
})

test_that("an absent class and a missing value keep their places", {
  fit <- parsnip::fit(engine(parsnip::multinom_reg(penalty = 0.01)), Species ~ ., iris[51:150, ])
  found <- predict(fit, transform(iris[c(51, 52), ], Sepal.Width = c(3, NA)), "prob")
  expect_identical(found$.pred_setosa, c(0, NA))
  expect_gt(found$.pred_versicolor[1], 0.9)
})

test_that("what the model asks for and the fit would ignore is an error", {
  predicted <- function(formula, ...) {
    model <- engine(parsnip::poisson_reg(penalty = 0.01), ...)
    predict(parsnip::fit(model, formula, MASS::Insurance), MASS::Insurance)
  }
  expect_error(predicted(Claims ~ Age + offset(log(Holders))), "dropped the `offset\\(\\)`")
  expect_error(predicted(Claims ~ Holders - 1), "`intercept = FALSE`")
  expect_identical(nrow(predicted(Claims ~ Holders - 1, intercept = FALSE)), 64L)
  expect_error(predicted(Claims ~ Age + Group, max_nonzero = 2), "`max_nonzero`")
})

test_that("raw predictions at several penalties are the linear predictors", {
  for (case in cases) {
    fit <- parsnip::fit(engine(case$model(penalty = 0.1)), case$formula, case$data)
    new <- case$data[c(1, 30), ]
    many <- do.call(rbind, parsnip::multi_predict(fit, new, "raw", penalty = c(0.1, 0.01))$.pred)
    expect_equal(as.vector(as.matrix(many[many$penalty == 0.1, -1])),
                 as.vector(predict(fit, new, "raw")))
  }
})

test_that("tidy() takes the options of a lasso's", {
  fit <- parsnip::fit(engine(parsnip::linear_reg(penalty = 1)), mpg ~ ., mtcars)
  all <- generics::tidy(fit)
  expect_identical(generics::tidy(fit, conf.int = FALSE), all)
  expect_identical(generics::tidy(fit, return_zeros = FALSE), all[all$estimate != 0, ])
  expect_equal(generics::tidy(fit, conf.int = TRUE)$p.value,
               generics::tidy(fit$fit, 1, TRUE, conf.int = TRUE)$p.value)
})

test_that("without its data a fit serves its own penalty, and says what tuning needs", {
  model <- engine(parsnip::linear_reg(penalty = 1), keep_data = FALSE)
  fit <- parsnip::fit(model, mpg ~ ., mtcars)
  expect_identical(nrow(predict(fit, mtcars)), 32L)
  expect_error(parsnip::multi_predict(fit, mtcars, penalty = c(0.1, 1)),
               "tuning.*out of `set_engine\\(\\)`")
})

test_that("the engine is there whichever package is loaded first, and after loading again", {
  orders <- list(c("l1path", "parsnip"), c("parsnip", "l1path"), c("poissonreg", "l1path"),
                 c("l1path", "poissonreg"))
  for (order in orders) {
    engines <- callr::r(function(order) {
      lapply(order, loadNamespace)
      first <- parsnip::show_engines("poisson_reg")$engine
      unloadNamespace("l1path")
      loadNamespace("l1path")
      c(first, parsnip::show_engines("poisson_reg")$engine)
    }, list(order))
    expect_identical(sum(engines == "l1path"), 2L)
  }
})

test_that("a family object takes the place of the model's own", {
  given <- list(gaussian = Gamma("log"), binomial = binomial("probit"),
                poisson = MASS::negative.binomial(3))
  for (name in names(given)) {
    case <- cases[[name]]
    model <- engine(case$model(penalty = 0), family = !!given[[name]])
    fit <- parsnip::fit(model, case$formula, case$data)
    peer <- stats::glm(case$formula, given[[name]], case$data, epsilon = 1e-14)
    found <- predict(fit, case$data, if (name == "binomial") "prob" else "numeric")
    expect_equal(found[[ncol(found)]], unname(fitted(peer)), tolerance = 1e-6)
    if (name == "binomial") {
      expect_identical(predict(fit, case$data)$.pred_class == "no", unname(fitted(peer) > 0.5))
    }
    tuned <- tune::tune_grid(stats::update(model, penalty = tune::tune()), case$formula,
                             rsample::vfold_cv(case$data, 2), grid = data.frame(penalty = 1:2 / 8))
    expect_identical(nrow(tune::collect_notes(tuned)), 0L)
  }
})
