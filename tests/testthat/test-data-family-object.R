tree_x <- as.matrix(trees[1:2])
tree_y <- trees$Volume
altered <- function(.object, ...) utils::modifyList(.object, list(...))
loss_of <- function(family) {
  check_family(list(family = family))$loss(list(y = c(0.2, 0.6), weights = 1:2))$family
}

test_that("a native loss is told by what a family computes, not by its name", {
  skip_if_not_installed("MASS")
  skip_if_not_installed("statmod")
  expect_identical(loss_of(Gamma("log")), "tweedie")
  expect_identical(loss_of(statmod::tweedie(4 / 3, 0)), "tweedie")
  expect_identical(loss_of(MASS::negative.binomial(1234.56789)), "negative_binomial")
  expect_identical(loss_of(altered(binomial("probit"), family = "mine", link = "odd")), "probit")
  expect_identical(loss_of(quasipoisson()), "poisson")
  capped <- function(eta) pmin(exp(eta), 1e9)
  expect_identical(loss_of(altered(poisson(), linkinv = capped)), "called")
  expect_identical(loss_of(altered(Gamma("log"), validmu = function(mu) all(mu < 1e6))), "called")
  expect_identical(loss_of(altered(binomial("cauchit"), link = "logit")), "called")
  expect_identical(loss_of(altered(Gamma("log"), dev.resids = poisson()$dev.resids)), "called")
})

test_that("the three released objects are still their names", {
  for (name in c("gaussian", "binomial", "poisson")) {
    run <- function(family) lasso(tree_x, 1 * (tree_y > 30), family = family, lambda = 0.1)[-2]
    expect_identical(run(get(name)()), run(name))
  }
})

test_that("a family that only borrows a name is fitted as it computes", {
  disguised <- altered(poisson("sqrt"), link = "log")
  run <- function(family) coef(lasso(tree_x, round(tree_y), family = family, nlambda = 3))
  expect_identical(run(disguised), run(poisson("sqrt")))
})

test_that("a response outside the family's range is refused", {
  skip_if_not_installed("MASS")
  skip_if_not_installed("statmod")
  refused <- function(value, family, pattern, ...) {
    expect_error(lasso(tree_x, replace(tree_y, 3, value), family = family, ...), pattern)
  }
  refused(0, Gamma(), "`y` must be positive for the Gamma family, but has 0 at position 3")
  refused(0, quasi("log", "mu^2"), "must be positive")
  refused(-1, statmod::tweedie(1.5, 0), "must be 0 or more.*position 3")
  refused(-1, MASS::negative.binomial(9), "must be 0 or more")
  refused(0, binomial("probit"), "`y` must be")
  refused(-1e5, gaussian("log"), "has the mean .* which the link of `family` cannot give")
  refused(1, Gamma(), "may need an intercept", intercept = FALSE)
  refused(99, altered(Gamma(), initialize = expression(if (any(y > 80)) stop("too tall"))),
          "`family\\$initialize` failed: too tall")
  refused(1, altered(Gamma(), initialize = expression(y <- y + 1)), "changes `y`")
  fit <- lasso(tree_x, tree_y, family = Gamma("log"), nlambda = 2)
  expect_error(assess(fit, tree_x, -tree_y), "must be positive")
})

test_that("a faulty function of a family is named, at the start or in mid-fit", {
  refused <- function(pattern, ...) {
    expect_error(lasso(tree_x, tree_y, family = altered(Gamma("sqrt"), ...)), pattern)
  }
  refused("lacks the function `variance`", variance = NULL)
  refused("`family\\$linkinv` failed: no", linkinv = function(eta) stop("no"))
  refused("`family\\$linkinv` failed: late",
          linkinv = function(eta) if (max(eta) > 8) stop("late") else eta^2)
  refused("`family\\$variance` gave NA", variance = function(mu) ifelse(mu > 60, NA, mu^2))
  refused("`family\\$mu.eta` must give numbers", mu.eta = function(eta) "a")
  refused("`family\\$linkinv` gave 31 values for 1", linkinv = function(eta) eta^2 * rep(1, 31))
  refused("functions of `family` disagree", mu.eta = function(eta) eta)
  refused("functions of `family` disagree", variance = function(mu) mu)
  refused("functions of `family` disagree", variance = function(mu) pmin(mu, 50)^2)
  refused("`family\\$variance` gave 31 values", variance = function(mu) mu^2 * rep(1, 31))
  refused("`family\\$dev.resids` is negative",
          dev.resids = function(y, mu, wt) y / mu + log(mu) - 9)
  expect_error(lasso(tree_x, tree_y, family = "Gamma"), "must be given as an object")
  extended <- structure(list(), class = c("extended.family", "family"))
  expect_error(lasso(tree_x, tree_y, family = extended), "estimate parameters of their own")
})

test_that("a saved fit holds no data through its family, and predicts in a new R", {
  skip_if_not_installed("callr")
  make <- function(size) {
    secret <- runif(size)
    shape <- 2
    family <- altered(aranda_family(2), linkinv = function(eta) 1 - (1 + shape * exp(eta))^-0.5)
    fit <- do.call(lasso, list(tree_x, tree_y > 25, family = family, lambda = 0.1,
                               keep_data = FALSE))
    shape <- 3
    fit
  }
  expect_identical(length(serialize(make(1e5), NULL)), length(serialize(make(1), NULL)))
  file <- withr::local_tempfile()
  first <- callr::r(function(file) {
    assign("root", 1 / 3, globalenv())
    family <- stats::quasi(stats::power(1 / 3), "mu")
    family$linkinv <- eval(quote(function(eta) eta^(1 / root)), globalenv())
    fit <- l1path::lasso(Volume ~ ., datasets::trees, family = family, keep_data = FALSE)
    saveRDS(fit, file)
    stats::predict(fit, datasets::trees, type = "response")
  }, list(file))
  expect_identical(predict(readRDS(file), trees, type = "response"), first)
})
