chicks <- as.data.frame(datasets::ChickWeight)
growth <- weight ~ Time + Diet
is_together <- function(labels, id) all(labels == labels[match(id, id)])

test_that("drawn folds share out whole subjects evenly, in each repeat", {
  set.seed(1)
  cv <- cv_lasso(growth, chicks, id = Chick, repeats = 3)
  for (labels in asplit(cv$folds, 2)) {
    expect_true(is_together(labels, chicks$Chick))
    expect_equal(tabulate(labels[!duplicated(chicks$Chick)]), rep(5, 10))
  }
  expect_false(identical(cv$folds[, 1], cv$folds[, 2]))
  expect_equal(cv_lasso(growth, chicks, folds = cv$folds, id = Chick)$lambda_min, cv$lambda_min)
  expect_equal(coef(eval(cv$fit$call), 1), coef(cv, 1))
  expect_length(unique(cv_lasso(growth, chicks, id = Chick, folds = 50)$folds), 50)
  expect_length(unique(cv_lasso(growth, chicks, id = Diet)$folds), 4)
})

test_that("subjects of one row each get the folds and halves of no id", {
  seeded <- function(run, ...) {
    set.seed(1)
    run(case ~ age + parity + induced + spontaneous, infert, family = "binomial", ...)
  }
  expect_identical(seeded(cv_lasso, id = 248:1)$folds, seeded(cv_lasso)$folds)
  expect_identical(seeded(stability_selection, id = 248:1, pairs = 3, size = 1)$halves,
                   seeded(stability_selection, pairs = 3, size = 1)$halves)
})

test_that("the subjects with a rare class or an event are spread over the folds", {
  set.seed(1)
  id <- sample(rep(1:40, 3))
  y <- as.numeric(id <= 5 & !duplicated(id, fromLast = TRUE))
  x <- matrix(rnorm(240), 120)
  for (case in list(list(y, "binomial"), list(cbind(0, 1:120, y), "cox"))) {
    cv <- cv_among(x, case[[1]], family = case[[2]], id = id, nfolds = 5, lambda = c(1, 0.1))
    expect_true(is_together(cv$folds, id))
    expect_setequal(cv$folds[y == 1], 1:5)
  }
})

test_that("an id follows the rows that subset and na.action leave", {
  data <- transform(chicks, Time = replace(Time, 1:3, NA), Chick = replace(Chick, 2, NA))
  kept <- which(!is.na(data$Time) & data$Diet != 4)
  drawn <- function(...) {
    set.seed(1)
    cv_lasso(growth, data, subset = Diet != 4, ...)$folds
  }
  expected <- drawn(id = data$Chick)
  expect_true(is_together(expected, data$Chick[kept]))
  expect_identical(drawn(id = data$Chick[kept]), expected)
  expect_identical(drawn(id = data["Chick"]), expected)
  set.seed(1)
  expect_identical(cv_lasso(growth, data, subset = Diet != 4, id = paste(Diet, Chick))$folds,
                   expected)
  expect_length(unique(drawn(id = data$Chick, folds = 50)), 40)
  skip_if_not_installed("bit64")
  long <- bit64::as.integer64("9007199254740992") + as.integer(data$Chick)
  expect_identical(drawn(id = long), expected)
})

test_that("an id that cannot be kept together is refused", {
  refused <- function(message, ...) expect_error(cv_lasso(growth, chicks, ...), message)
  id <- chicks$Chick
  refused("`folds` splits the `id` `1`: its rows 1 and 2", id = id, folds = rep_len(1:2, 578))
  refused("splits the `id`", id = id, foldid = rep_len(1:2, 578))
  refused("splits the `id`", id = id, folds = cbind(as.integer(id) %% 2L, 1:2))
  refused("`folds` must be at most 50, the number of values of `id`", id = id, folds = 51)
  refused("`id` has NA at position 3", id = replace(id, 3, NA))
  refused("`id` has length 2", id = 1:2)
  refused("without quotes", id = "Chick")
  refused("at least 2 values of `id`", id = rep(1, 578))
  blocks <- rep(list(gram_statistics(as.matrix(mtcars[-1]), mtcars$mpg)), 2)
  expect_error(cv_lasso(blocks, id = 1:2), "`id` must be left out")
  expect_error(lasso(growth, chicks, id = Chick), "`cv_lasso\\(\\)` and")
  expect_error(stability_selection(growth, chicks, id = Time > 9), "4 values of `id` with weight")
})

test_that("halves hold equally many whole subjects, less their rows without weight", {
  set.seed(1)
  weights <- as.numeric(chicks$Chick != "1" & chicks$Time != 4)
  halves <- stability_selection(growth, chicks, id = Chick, weights = weights, pairs = 4,
                                size = 1)$halves
  expect_true(all(halves[weights == 0, ] == 0))
  id <- chicks$Chick[weights > 0]
  for (half in asplit(halves[weights > 0, ], 2)) {
    expect_true(is_together(half, id))
    expect_equal(tabulate(half[!duplicated(id)] + 1), c(1, 24, 24))
  }
})

test_that("a fit without its data keeps no id", {
  cv <- do.call(cv_lasso, list(growth, chicks, id = chicks$Chick, keep_data = FALSE))
  expect_identical(cv$call$id, as.name("<not kept>"))
})

test_that("an id that a dot makes a predictor is pointed out", {
  set.seed(1)
  expect_warning(cv_lasso(weight ~ ., chicks, id = Chick), "write `. - Chick`", fixed = TRUE)
  expect_silent(cv_lasso(weight ~ . - Chick, chicks, id = Chick))
})
