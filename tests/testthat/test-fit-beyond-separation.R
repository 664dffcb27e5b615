# Choices of lambda on problems of the validation whose times or classes are separated.
skip_if_not_installed("survival")
for (file in c("hard-problems.R", "practice-problems.R", "grid-problems.R")) {
  source(system.file("validation", file, package = "l1path"), local = TRUE)
}
drawn_fit <- function(seed) do.call(lasso, grid_problem(seed)$arguments)
chosen_deviance <- function(seed, criterion) {
  suppressWarnings(deviance(drawn_fit(seed), lambda = criterion), classes = "l1path_few_events")
}

test_that("a criterion does not follow the degrees of freedom into a perfect fit", {
  expect_gt(chosen_deviance(1126, "bic"), 1e-3)
})

test_that("a criterion goes on towards a perfect fit, as columns may still leave", {
  expect_lt(chosen_deviance(1164, "aic"), 1)
})

test_that("a criterion is not led by a ridge's degrees of freedom that rounding lowers", {
  fit <- do.call(lasso, c(grid_problem(1197)$arguments, list(lambda = 10^-(2:16))))
  expect_gt(min(steady_freedom(fit, 3)[-(1:2)]), 60)
})

test_that("cross-validation follows a measure that creeps down on separated classes", {
  # The second has a first valley, and a hill after it.
  for (case in lapply(c(1941, 1635), grid_problem)) {
    cv <- do.call(cv_lasso, c(case$arguments, list(folds = case$folds, measure = "mae")))
    expect_lt(cv$lambda_min, 1e-4)
  }
})
