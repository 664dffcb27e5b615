#' Logistic, Poisson, multinomial and Cox regression
#'
#' With `family`, [lasso()] and [cv_lasso()] minimize half the deviance over n, plus the penalties.
#' The fit is a grid: every point meets `tol`, or you get a warning. It takes all the options and
#' methods of a Gaussian grid, except Gram statistics, Cp, [confint.lasso()] and prediction
#' intervals. For several Gaussian responses, `"mgaussian"`, see [lasso-groups]; for the Gamma, the
#' negative binomial, other links and any other `family` object, [lasso-glm].
#'
#' | `family` | y | The response scale |
#' |---|---|---|
#' | `"binomial"` | 0 to 1, two classes, or `cbind(successes, failures)` | chance of class two |
#' | `"poisson"` | counts, or other numbers that are not negative | mean |
#' | `"multinomial"` | a factor, text, whole numbers, or a matrix of counts | chance of each class |
#' | `"cox"` | `Surv(time, status)`, `Surv(start, stop, status)`, or such a matrix | relative risk |
#'
#' @section Classes:
#' Levels that do not occur are dropped. `predict(type = "class")` gives the likeliest as text. Of
#' two classes the second is the event, but of two columns of counts the first, as for [glm()]. You
#' get a warning if their names suggest the other order, as `no`, `yes` or `0`, `1` do. A y
#' between 0 and 1 is the share of events, and `weights` then count the trials.
#'
#' A multinomial y may be a matrix of counts or shares, with a column a class. A row's total
#' multiplies its weight, and columns of zeros are dropped. AIC and BIC are then those of the
#' counts, so they differ by a constant from those of a row for each trial, and BIC's n counts the
#' rows.
#'
#' In a multinomial fit each class has its own coefficients and penalty, and the intercepts sum to
#' zero, as do the coefficients of an unpenalized column. At one lambda, `coef()` and `predict()`
#' give a matrix with a column a class. At several, `coef()` gives a list with a matrix a class, and
#' `predict()` an array of rows, classes and lambdas. Non-zeros are counted over all classes,
#' `relax` refits the columns that any class uses, and an offset is a matrix with a column for each
#' class that occurs, by name or in order. With `groups = "columns"`, a column enters in all classes
#' at once: see [lasso-groups].
#'
#' There may be 1,000 classes, or as many as `options(l1path.max_classes)` says. Each row takes 64
#' bytes for each class, which count against the memory in [l1path-limits].
#'
#' @section Survival:
#' Cox's model has no intercept, and its linear predictor is not centred: a relative risk compares
#' with a row of zeros. Each `strata()` in a formula gives its groups their own baseline hazard, and
#' so do groups in the attribute `strata` of y, as from `glmnet::stratifySurv()`. Only equal times
#' are tied. `Surv2()`, `cluster()`, `tt()` and penalized terms such as `frailty()` are refused.
#' [lasso-survival] has survival curves. With about as many columns as events, AIC and BIC favour a
#' fit that ranks the events perfectly, even by noise: they warn, and [cv_lasso()] should choose.
#'
#' @section Late entry, and columns that change:
#' With `Surv(start, stop, status)`, a row is at risk after its start, up to and including its stop.
#' A subject whose columns change has a row for each stretch, as from `survival::tmerge()`. Give
#' [cv_lasso()] and [stability_selection()] its `id`, so that those rows stay together. A matrix has
#' the columns `start`, `stop` and `status`, by name or in that order. Residuals are for each row,
#' and concordance compares each event with the rows then at risk, as survival does.
#'
#' Cutting a follow-up into more rows changes neither the partial likelihood nor the fit at
#' lambda = 0. But as in glmnet, n counts rows (or their weights), and columns are standardized over
#' rows. So if n rows become m:
#' * With `standardize = FALSE`, the coefficients at lambda are now those at lambda n / m. The
#'   default grid shrinks by the same factor, so it holds the same coefficients, unless the rows
#'   come to outnumber the columns, which lengthens it.
#' * With standardizing, a subject with many rows counts for more in each column's scale, which
#'   changes the penalty a little. To avoid that, scale the columns yourself.
#'
#' @section Offsets:
#' An offset of `-Inf`, the logarithm of no exposure, gives a mean of 0. It may occur in new data,
#' and in fitted rows of weight 0.
#'
#' @section Separation:
#' If columns without a penalty predict some responses perfectly, no finite fit is best. That is
#' common at lambda = 0, and with `relax`. You get a warning, and large coefficients that meet
#' `tol`.
#'
#' @section Measures:
#' | `family` | `measure` |
#' |---|---|
#' | `"binomial"` | `"deviance"`, `"class"`, `"auc"`, `"mse"`, `"mae"` |
#' | `"poisson"` | `"deviance"`, `"mse"`, `"mae"` |
#' | `"multinomial"` | `"deviance"`, `"class"`, `"mse"`, `"mae"` |
#' | `"cox"` | `"deviance"`, `"concordance"` |
#'
#' They are glmnet's, except as below. For `"auc"` and `"concordance"` more is better, and
#' `lambda_min` is where they are largest. Both are found within each fold, and concordance takes no
#' account of strata. For classes, `"mse"` and `"mae"` add up the errors of all classes, and
#' `"deviance"` keeps probabilities 1e-5 away from 0 and 1. If the rarest class has a share below
#' 1e-4 in all the rows, a thousandth of that share is the margin, in every fold. Cox's deviance is
#' that of all rows less that of the training rows, for each held-out row, under the fit's own rule
#' for ties.
#'
#' [assess()] finds the same measures on test data.
#'
#' Drawn folds share out the classes, or the events, evenly. A fold is left out if it says nothing
#' of lambda: when the other rows have one class or no events, or it has no pair of rows to rank.
#'
#' @section Differences from glmnet:
#' These are beside those in [lasso()].
#' * Of a binomial y with two columns, glmnet takes the *second* as the event. Swap the columns, or
#'   every coefficient changes its sign.
#' * `family = gaussian()` is the same as `"gaussian"` here. glmnet does not scale y for a family
#'   object, so with `alpha` below 1 its fit differs: its s, in the objective of [lasso()], is 1.
#' * Ties follow Efron's rule by default, as in `coxph()`. glmnet has only Breslow's before release
#'   5, and in 5.0 that is its default. To compare, give both the same rule.
#' * glmnet's held-out Cox deviance always follows Breslow's rule, so under Efron's the curves
#'   differ even where the fits agree. Before release 5 it is for each event, not for each row.
#' * For counts, the folds' `"auc"` are weighted by their trials, and in glmnet by their rows.
#' * glmnet's deviance keeps probabilities 1e-5 from 0 and 1, however rare a class is.
#'
#' @examples
#' fit <- lasso(Species ~ ., data = iris, family = "multinomial")
#' coef(fit, lambda = 0.05)
#' predict(fit, iris[c(1, 51, 101), ], lambda = 0.05, type = "class")
#'
#' set.seed(1)
#' cv_lasso(case ~ age + parity + induced + spontaneous, infert, family = binomial, measure = "auc")
#' @name lasso-families
NULL
