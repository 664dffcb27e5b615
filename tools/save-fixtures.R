# Saves one small object of each class in the installed package's format. Run it once for each new
# format version. Files of older formats stay as they are: the tests must keep opening them.
library(l1path)

version <- find_minimizer(1, 1)$format_version
save_once <- function(objects, folder) {
  file <- sprintf("tests/testthat/%s/format-%d.rds", folder, version)
  if (file.exists(file)) return(message(file, " is released and stays as it is."))
  saveRDS(objects, file)
}

K <- rbind(c(-3, 4, 4), c(-5, 1, 4), c(5, 1, -4))
y <- c(24, 17, -7)
cars <- transform(mtcars[c("mpg", "wt", "cyl")], cyl = factor(cyl))
read_cars <- function(rows) list(x = datasets::mtcars[rows, 5:6], y = datasets::mtcars$carb[rows])
objects <- list(
  path = find_minimizer(K, y),
  exact_path = find_minimizer(K, y, exact = TRUE),
  constrained_path = find_minimizer(K, y, ridge = 1, equality = list(A = c(1, 1, 1), a = 1)),
  segments = path_segments(find_minimizer(K, y, exact = TRUE)),
  iterate = projected_steepest_descent(K, y, radius = 2),
  operator = linear_operator(function(x) cumsum(x), function(e) rev(cumsum(rev(e))), c(3, 3)),
  gram = gram_statistics(K, y),
  lasso = lasso(mpg ~ wt + cyl, cars),
  offset_lasso = lasso(mpg ~ poly(wt, 2) * cyl, cars, offset = wt, keep_data = FALSE),
  sparse_lasso = lasso(Matrix::Matrix(K, sparse = TRUE), y, min_lambda_ratio = 0),
  cv = cv_lasso(mpg ~ wt + cyl, cars, folds = rep(1:4, 8)),
  grid = lasso(mpg ~ wt + cyl, cars, alpha = 0.5, nlambda = 5, lower = -3),
  cv_grid = cv_lasso(mpg ~ wt + cyl, cars, folds = rep(1:4, 8), alpha = 0:1, lambda = 3:1),
  classes = lasso(cyl ~ wt + mpg, cars, family = "multinomial", lambda = c(0.3, 0.1)),
  survival = lasso(as.matrix(mtcars[c("wt", "hp")]), cbind(mtcars$carb, mtcars$vs), family = "cox",
                   ties = "breslow", lambda = 0.1),
  relaxed = cv_lasso(mpg ~ wt + cyl, cars, folds = rep(1:4, 8), relax = 1,
                     penalty_weights = "adaptive"),
  groups = lasso(mpg ~ wt + cyl, cars, groups = "terms", standardize = "groups", nlambda = 5),
  responses = lasso(cbind(mpg, wt) ~ cyl, cars, family = "mgaussian", nlambda = 5),
  gamma = lasso(mpg ~ wt + cyl, cars, family = Gamma("log"), nlambda = 5),
  called = lasso(mpg ~ wt + cyl, cars, family = Gamma("sqrt"), nlambda = 5, keep_data = FALSE),
  spells = lasso(survival::Surv(start, stop, event) ~ age + transplant, survival::heart[1:60, ],
                 family = "cox", nlambda = 5),
  chunked = lasso(chunked_data(list(1:16, 17:32), read_cars), family = "poisson", nlambda = 5),
  image = find_minimizer(diag(4), c(1, 3, 2, 6), D = difference_matrix(c(2, 2)), exact = TRUE),
  fused = cv_lasso(mpg ~ wt + drat + qsec, mtcars, D = difference_matrix(3), folds = rep(1:2, 16)),
  denoised = thresholded_landweber(diag(4), c(1, 3, 2, 6), 1, D = difference_matrix(4)),
  trend = trend_filter(mtcars$mpg, mtcars$wt, order = 2, lambda = c(10, 1)),
  cv_trend = cv_trend_filter(Nile, order = 0, folds = 5),
  stable = withr::with_seed(1, stability_selection(mpg ~ ., mtcars, pairs = 10))
)
save_once(objects, "saved")

# What a model of caret or parsnip keeps of this package: a fit, and functions that call ours.
x <- as.matrix(mtcars[c("wt", "hp")])
save_once(list(
  caret = caret_lasso(), parsnip = asNamespace("l1path")$prediction_module("numeric"),
  logistic = lasso(x, factor(mtcars$am), family = "binomial", lambda = 0.1),
  counts = lasso(x, mtcars$carb, family = "poisson", lambda = 0.1)
), "saved-tuning")
