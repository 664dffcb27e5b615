withr::local_envvar(TZ = "UTC")
withr::local_seed(1)
withr::local_package("survival") # parsnip looks for `Surv()` on the search path
veteran <- survival::veteran
new <- veteran[c(1, 70, 100), ]

hazards <- function(..., options = list()) {
  parsnip::set_engine(parsnip::proportional_hazards(...), "l1path", !!!options)
}

test_that("without a penalty, each type of prediction is that of censored's coxph", {
  loadNamespace("censored")
  weights <- hardhat::importance_weights(1 + veteran$age %% 3)
  formulas <- c(Surv(time, status) ~ karno + celltype, Surv(time, status) ~ karno + strata(trt))
  for (formula in formulas) for (by in list(NULL, weights)) {
    fit <- parsnip::fit(hazards(penalty = 0), formula, veteran, case_weights = by)
    peer <- parsnip::fit(parsnip::proportional_hazards(), formula, veteran, case_weights = by)
    expect_equal(predict(fit, new), predict(peer, new), tolerance = 1e-6)
    expect_equal(predict(fit, new, "survival", eval_time = c(100, 0, 30)),
                 predict(peer, new, "survival", eval_time = c(100, 0, 30)), tolerance = 1e-6)
    # survival centres the predictor.
    gap <- function(fit, ...) diff(predict(fit, new[2:3, ], "linear_pred", ...)$.pred_linear_pred)
    expect_equal(gap(fit), gap(peer), tolerance = 1e-6, ignore_attr = TRUE)
    expect_equal(gap(fit, increasing = FALSE), -gap(fit))
  }
})

test_that("several penalties are laid out as by censored's glmnet", {
  loadNamespace("censored")
  formula <- Surv(time, status) ~ karno + age + celltype
  veteran$time <- veteran$time + seq_len(137) / 1000 # so that no rule for ties matters
  fit <- parsnip::fit(hazards(penalty = 0.1, mixture = 0.5), formula, veteran)
  peer <- parsnip::set_engine(parsnip::proportional_hazards(penalty = 0.1, mixture = 0.5), "glmnet",
                              path_values = c(0.1, 0.02), thresh = 1e-16)
  peer <- suppressWarnings(parsnip::fit(peer, formula, veteran))
  for (more in list(list(type = "time"), list(type = "linear_pred", increasing = FALSE),
                    list(type = "linear_pred"), list(type = "survival", eval_time = c(30, 100)))) {
    many <- function(fit) {
      found <- do.call(parsnip::multi_predict, c(list(fit, new, penalty = c(0.02, 0.1)), more))
      do.call(rbind, found$.pred)
    }
    expect_equal(many(fit), many(peer), tolerance = 1e-4, ignore_attr = "names")
    expect_named(many(fit), names(many(peer)))
    one <- do.call(predict, c(list(fit, new, penalty = 0.02), more))
    if (more$type == "survival") one <- do.call(rbind, one$.pred)
    expect_equal(many(fit)[many(fit)$penalty == 0.02, -1], one, tolerance = 1e-6)
  }
})

test_that("a workflow is tuned by the measures for censored times", {
  data <- transform(veteran[c("karno", "age", "celltype")], y = Surv(veteran$time, veteran$status))
  metrics <- yardstick::metric_set(yardstick::brier_survival, yardstick::concordance_survival)
  model <- hazards(penalty = tune::tune(), mixture = tune::tune())
  for (columns in list(y ~ ., recipes::recipe(y ~ ., data))) {
    tuned <- tune::tune_grid(model, columns, rsample::vfold_cv(data, 3), metrics = metrics,
                             grid = expand.grid(penalty = c(0.01, 0.1), mixture = 0.5),
                             eval_time = c(30, 100), control = tune::control_grid(save_pred = TRUE))
    expect_identical(nrow(tune::collect_notes(tuned)), 0L)
    all <- tune::collect_predictions(tuned)
    for (some in split(all, all[c("id", "penalty")])) {
      own <- lasso(y ~ ., data[-some$.row, ], family = "cox", alpha = 0.5)
      expect_equal(t(vapply(some$.pred, `[[`, numeric(2), ".pred_survival")), ignore_attr = TRUE,
                   predict(own, data[some$.row, ], some$penalty[1], type = "survival",
                           times = c(30, 100)), tolerance = 1e-5)
    }
  }
})

test_that("(start, stop] times, offsets and options reach lasso(), and missing values stay", {
  formula <- Surv(start, stop, event) ~ age + transplant + offset(year / 10) + strata(surgery)
  heart <- survival::heart
  fit <- parsnip::fit(hazards(penalty = 0.01, options = list(ties = "breslow")), formula, heart)
  own <- lasso(formula, heart, family = "cox", ties = "breslow", lambda = 0.01)
  expect_equal(generics::tidy(fit)$estimate, unname(coef(own, 0.01)))
  rows <- transform(heart[1:3, ], age = c(1, NA, 3), surgery = c(0, 1, NA))
  expect_equal(predict(fit, rows, "raw"), predict(own, rows, 0.01))
  expect_identical(is.na(predict(fit, rows)$.pred_time), c(FALSE, TRUE, TRUE))
  chances <- do.call(rbind, predict(fit, rows, "survival", eval_time = 9)$.pred)
  expect_identical(is.na(chances$.pred_survival), c(FALSE, TRUE, TRUE))
  expect_named(generics::augment(fit, rows, eval_time = 9)[1:2], c(".pred", ".pred_time"))
  expect_error(predict(fit, rows, "survival", eval_time = 9, interval = "confidence"), "`interval`")
  expect_error(parsnip::multi_predict(fit, rows, "survival"), "needs `eval_time`")
  expect_error(parsnip::multi_predict(fit, rows, "time", eval_time = 9), "`eval_time`")
})

test_that("the engine needs no censored package", {
  found <- callr::r(function() {
    library("l1path")
    library("survival")
    model <- parsnip::set_engine(parsnip::proportional_hazards(penalty = 0.1), "l1path")
    fit <- parsnip::fit(model, Surv(time, status) ~ karno + age, survival::veteran)
    c(nrow(stats::predict(fit, survival::veteran)), isNamespaceLoaded("censored"))
  })
  expect_equal(found, c(137, 0))
})
