test_that("shares with their trials as weights are the two columns of counts", {
  cases <- transform(esoph, trials = ncases + ncontrols, share = ncases / (ncases + ncontrols))
  for (family in list("binomial", binomial("probit"))) {
    shares <- lasso(share ~ agegp + alcgp, cases, weights = trials, family = family, nlambda = 5)
    counts <- lasso(cbind(ncases, ncontrols) ~ agegp + alcgp, cases, family = family, nlambda = 5)
    expect_identical(coef(shares), coef(counts))
    expect_identical(summary(shares), summary(counts))
    expect_identical(assess(shares, cases, weights = cases$trials), assess(counts, cases))
    expect_near(coef(shares, 0), coef(glm(share ~ agegp + alcgp, family, cases, trials,
                                          control = list(epsilon = 1e-15))), 1e-7)
  }
  skip_if_not_installed("glmnet")
  expect_silent(as_glmnet(shares))
  expect_warning(as_glmnet(counts), class = "l1path_event_column")
})
