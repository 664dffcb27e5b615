# An object that the glue leaves unprotected is lost only if R collects garbage at that moment.
package <- asNamespace("l1path")
glue <- Filter(function(name) {
  is.function(package[[name]]) && ".Call" %in% all.names(body(package[[name]]))
}, ls(package))

# Runs the code with collections forced inside the glue alone, and says which glue it reached.
with_tortured_glue <- function(code) {
  reached <- character()
  begin <- function(name, frame) {
    as.list(frame) # evaluates the arguments first
    reached <<- union(reached, name)
    gctorture2(torture_step())
  }
  for (name in glue) {
    suppressMessages(trace(name, bquote(.(begin)(.(name), environment())),
                           exit = quote(gctorture(FALSE)), where = package, print = FALSE))
  }
  withr::defer(suppressMessages(untrace(glue, where = package)))
  list(value = code, reached = reached)
}

# The rows fit in the sample, so the glue that draws one is called by hand.
in_chunks <- function(x, y) {
  data <- chunked_data(list(1:16, 17:32), function(rows) list(x = x[rows, ], y = y[rows]))
  cv <- cv_among(data, family = "poisson", lambda = c(0.2, 0), folds = 1:2)
  problem <- list(design = as_design(x, "x"), rows_between = function(first, last) {
    list(loss = new_loss("poisson", list(y = y[first:last])), offset = NULL)
  })
  list(coef(cv), package$core_row_squares(problem$design, c(1, 2, 3), core_options()),
       package$core_secant_shares(problem, cbind(0, c(0.1, 0, 0, 1)), 1, core_options()))
}

use_all_the_glue <- function() {
  x <- as.matrix(mtcars[c("wt", "hp", "qsec")])
  y <- mtcars$mpg
  path <- lasso(x, y)
  grid <- function(y, family, design = x) {
    coef(lasso(design, y, family = family, alpha = 0.5, lambda = c(0.1, 0.05)))
  }
  validated <- function(measure) {
    cv <- cv_among(x, mtcars$am, family = "binomial", lambda = c(0.2, 0.1), folds = rep(1:2, 16),
                   measure = measure)
    cv_error(cv, 0.1)
  }
  exact <- cv_lasso(cbind(1:6, c(1, 0, 3, 1, 2, 0)), gmp::as.bigq(c(1, 2, 5, 3, 6, 5)),
                    folds = rep(1:2, 3), standardize = FALSE)
  K <- rbind(c(1, 2, 2), c(0, 1, 1))
  list(
    coef(path), coef(lasso(gram_statistics(x, y))), cv_lasso(x, y, folds = rep(1:2, 16))$lambda_min,
    confint(path, lambda = 1), predict(path, x[1, , drop = FALSE], 1, interval = "prediction"),
    grid(mtcars$carb, "poisson", Matrix::Matrix(x, sparse = TRUE)),
    grid(y, Gamma("identity")), in_chunks(x, mtcars$carb),
    grid(mtcars$cyl, "multinomial"), grid(cbind(time = y, status = mtcars$vs), "cox"),
    summary(lasso(x, y, alpha = 0.5, lambda = 1)), validated("deviance"), validated("auc"),
    coef(exact), coef(find_minimizer(K, c(1, -1), exact = TRUE)),
    coef(find_minimizer(as_operator(K), c(1, -1))), thresholded_landweber(K / 4, c(1, -1), 0.1)$x,
    cv_lasso(x, y, folds = rep(1:2, 16), threads = 2)$lambda_min,
    cv_among(x, y, lambda = c(2, 1), folds = rep(1:2, 16), threads = 2)$lambda_min,
    coef(lasso(x, y, groups = c(1, 1, 2), standardize = "groups", lambda = 1)),
    fitted(trend_filter(y, order = 0, lambda = 2), 1), fitted(trend_filter(y, lambda = 2:1)),
    coef(lasso(x, y, D = difference_matrix(3))), coef(find_minimizer(diag(3), 1:3, D = K[2, ] - 1)),
    thresholded_landweber(K / 4, c(1, -1), 0.1, D = diag(3))$x,
    soft_threshold(y, 20), project_l1_ball(y, 20), package$kernel_names()
  )
}

test_that("all the glue survives the garbage collector's torture", {
  skip_on_cran()
  expected <- use_all_the_glue()
  tortured <- with_tortured_glue(use_all_the_glue())
  expect_identical(tortured$value, expected)
  expect_setequal(tortured$reached, glue)
})
