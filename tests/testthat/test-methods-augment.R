skip_if_not_installed("generics")
augment <- function(...) generics::augment(...)

test_that("at lambda = 0 the columns are those of lm and glm, on rows that were not fitted", {
  cases <- list(
    list(log(Ozone) ~ poly(Wind, 2) + factor(Month) + offset(Temp / 50), stats::na.omit(airquality),
         "gaussian"),
    list(factor(case, labels = c("control", "case")) ~ age + parity, infert, "binomial"),
    list(case == 1 ~ age + spontaneous, infert, "binomial"),
    list(cbind(ncases, ncontrols) ~ alcgp, esoph, "binomial"),
    list(breaks ~ wool + tension, warpbreaks, "poisson")
  )
  for (case in cases) {
    is_new <- seq_len(nrow(case[[2]])) %% 4 == 0
    new <- case[[2]][is_new, ]
    fit <- lasso(case[[1]], case[[2]][!is_new, ], family = case[[3]], lambda = 0, tol = 1e-10)
    peer <- stats::glm(case[[1]], case[[3]], case[[2]][!is_new, ], epsilon = 1e-13)
    y <- unname(stats::glm(case[[1]], case[[3]], case[[2]])$y[is_new])
    mean <- unname(predict(peer, new, type = "response"))
    expect_equal(augment(fit, newdata = new), cbind(new, .fitted = mean, .resid = y - mean))
    expect_equal(augment(fit, new, type.predict = "link")$.fitted, unname(predict(peer, new)))
    expect_equal(augment(fit)$.resid, unname(residuals(peer, "response")))
  }
})

test_that("there are residuals just where y is known", {
  fit <- lasso(mpg ~ wt + hp, mtcars)
  mpg <- mtcars$mpg
  expect_named(augment(fit, mtcars[c("wt", "hp")], lambda = 1), c("wt", "hp", ".fitted"))
  once <- augment(fit, data = mtcars, lambda = 1)
  expect_named(augment(fit, once[-1], lambda = 2), c(names(mtcars)[-1], ".fitted"))
  gaps <- transform(mtcars[1:3, ], mpg = c(NA, 20, 20), wt = c(2, NA, 2))
  expect_identical(is.na(augment(fit, gaps, lambda = 1)$.fitted), c(FALSE, TRUE, FALSE))
  expect_identical(is.na(augment(fit, gaps, lambda = 1)$.resid), c(TRUE, TRUE, FALSE))
  expect_identical(dim(augment(fit, mtcars[0, ], lambda = 1)), c(0L, 13L))
  # The centre and scale of the new rows are not those that were fitted.
  scaled <- lasso(scale(mpg) ~ wt + hp, mtcars)
  expect_warning(found <- augment(scaled, mtcars[1:5, ], lambda = 0.1), "scale\\(mpg\\)")
  expect_false(".resid" %in% names(found))
})

test_that("the fitted rows come with their response, and with those that na.exclude left out", {
  fit <- lasso(Ozone ~ Wind + offset(Temp), airquality, na.action = stats::na.exclude)
  found <- augment(fit, lambda = 1)
  expect_equal(found$Ozone, airquality$Ozone)
  expect_identical(found$.resid, unname(residuals(fit, 1)))
  cases <- lasso(factor(case, 0:1, c("no", "yes")) ~ age, infert, family = "binomial")
  expect_identical(augment(cases, lambda = 0.1)[[1]], factor(infert$case, 0:1, c("no", "yes")))
  trials <- lasso(cbind(ncases, ncontrols) ~ agegp, esoph, family = "binomial")
  expect_equal(augment(trials, lambda = 0.1)[[1]], with(esoph, ncases / (ncases + ncontrols)))
})

test_that("every form of x gives the same plain data frame", {
  x <- as.matrix(mtcars[c("cyl", "hp", "gear")])
  fit <- lasso(x, mtcars$mpg, standardize = FALSE)
  expected <- data.frame(x, .fitted = fitted(fit, 2), .resid = residuals(fit, 2))
  expect_equal(augment(fit, lambda = 2), data.frame(y = mtcars$mpg, expected))
  for (form in list(x, as.data.frame(x), Matrix::Matrix(x, sparse = TRUE))) {
    expect_equal(augment(fit, form, lambda = 2), expected[1:4])
    expect_equal(augment(fit, form, lambda = 2, y = mtcars$mpg), expected)
  }
  expect_equal(augment(stats::update(fit, exact = TRUE), lambda = 2)[-1], expected)
  row.names(expected) <- NULL
  expect_equal(augment(fit, unname(x), lambda = 2), expected[1:4])
  skip_if_not_installed("tibble")
  expect_equal(augment(fit, tibble::as_tibble(x), lambda = 2), expected[1:4])
})

test_that("classes, survival times and cross-validation have their own columns", {
  flowers <- lasso(Species ~ ., iris, family = "multinomial", lambda = 0.05)
  rows <- c(1, 71, 120)
  found <- augment(flowers, droplevels(iris[rows[-1], ]))
  chances <- predict(flowers, iris[rows[-1], ], 0.05, type = "response")
  expect_equal(as.matrix(found[paste0(".fitted_", levels(iris$Species))]), chances,
               ignore_attr = TRUE)
  expect_identical(found$.fitted, factor(colnames(chances)[max.col(chances)], levels(iris$Species)))
  expect_equal(found$.resid, 1 - chances[cbind(1:2, 2:3)])
  expect_equal(augment(flowers)[rows, ], augment(flowers, iris)[rows, c(5, 1:4, 6:10)],
               ignore_attr = "row.names")
  expect_error(augment(flowers, transform(iris, Species = "rose")), "`Species` must hold.*rose")

  cv <- cv_lasso(mpg ~ ., mtcars, folds = rep(1:4, 8))
  expect_equal(augment(cv, mtcars)$.resid, unname(residuals(cv)))
  expect_equal(augment(cv, lambda = "min", relax = 1)$.fitted, unname(fitted(cv, "min", relax = 1)))

  skip_if_not_installed("survival")
  cox <- lasso(survival::Surv(time, status) ~ age + karno, survival::veteran, family = "cox")
  expect_equal(augment(cox, lambda = 0.01)$.resid, unname(residuals(cox, 0.01)))
  expect_identical(augment(cox, lambda = 0.01)$time, survival::veteran$time)
  expect_false(".resid" %in% names(augment(cox, survival::veteran, lambda = 0.01)))
})

test_that("bad arguments are named", {
  fit <- lasso(mtcars[-1], mtcars$mpg)
  expect_error(augment(fit, mtcars), "`lambda` must be one value")
  expect_error(augment(fit, mtcars, lambda = 1:2), "`lambda` must be one value")
  expect_error(augment(fit, mtcars, lambda = 1, y = 1:3), "`y` has length 3")
  expect_error(augment(fit, mtcars, lambda = 1, y = row.names(mtcars)), "`y`")
  expect_error(augment(fit, lambda = 1, y = mtcars$mpg), "need `newdata`")
  expect_error(augment(fit, lambda = 1, type.predict = "class"), "`type.predict`")
  expect_error(augment(fit, lambda = 1, type = "link"), "Did you mean `type.predict`")
  expect_error(augment(fit, mtcars, lambda = 1, data = mtcars), "only one")
  expect_error(augment(stats::update(fit, keep_data = FALSE), lambda = 1), "keep_data")
})
