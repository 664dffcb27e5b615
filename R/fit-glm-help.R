#' Any generalized linear model
#'
#' `family` may be a [stats::family] object: one of R's with any link, a quasi family,
#' `MASS::negative.binomial()`, `statmod::tweedie()`, or your own. [lasso()] and [cv_lasso()] then
#' minimize half its deviance over n, plus the penalties, on a grid. All that [lasso-families] says
#' holds here too, and at lambda = 0 the fit is that of [glm()]. The fit keeps it as
#' `family_object`.
#'
#' | For | `family` |
#' |---|---|
#' | costs, or other positive amounts | `Gamma("log")` |
#' | amounts that are often 0 | `statmod::tweedie(1.5, link.power = 0)` |
#' | counts that vary more than Poisson's | `MASS::negative.binomial(theta)`, `quasipoisson()` |
#' | two classes | `binomial("probit")`, `binomial("cloglog")` |
#'
#' A family with the binomial's variance takes its responses and measures. The others take a vector
#' of numbers, and the measures `"deviance"`, `"mse"` and `"mae"`. A theta or a power is fixed,
#' never estimated. With `alpha` below 1, the s in the objective of [lasso()] is 1, except for
#' `gaussian()` itself. For a family that is not compiled, a ridge's default grid follows the scale
#' of the link, so it differs from glmnet's.
#'
#' @section What a point is:
#' Each point meets the optimality conditions to `tol`, or you get a warning. If the loss is convex,
#' it is then a minimum. That is so for a family's canonical link; the log link with the binomial,
#' the Gamma, the negative binomial or a Tweedie power up to 2; the probit and cloglog links; and
#' the Poisson's identity and square root. **Otherwise it is a stationary point**, reached by going
#' downhill from the fit at the lambda before, and a better one may lie elsewhere. Examples are
#' `gaussian("log")`, `Gamma("identity")`, `inverse.gaussian("log")` and `binomial("cauchit")`.
#'
#' @section Links with an edge:
#' Some links allow only some linear predictors: those of `Gamma()` and `poisson("identity")` must
#' be positive, and those of `binomial("log")` negative. A fit starts from the mean of y, so these
#' need an intercept or an offset, and it never leaves the domain. If the best fit lies on the edge,
#' the conditions cannot be met: you get a warning, `kkt` shows which points it concerns, and their
#' coefficients are rough.
#'
#' New rows may fall outside. [predict()] then warns on the response scale, and their deviance is
#' infinite, so [cv_lasso()] does not choose a lambda at which that befalls a held-out row. It warns
#' if that decided its choice. For two classes the chance is cut off instead. The log link of a
#' positive y has none of these troubles.
#'
#' @section AIC and BIC:
#' They come from the family's `aic`, and at lambda = 0 they are those of [glm()]. A dispersion, as
#' the Gamma's, is Pearson's estimate from the fit at lambda = 0, and the criteria change with the
#' deviance over it, as in [drop1()]. That needs the data, and more rows than columns. Otherwise
#' give it as `sigma2`; the criteria then lack their constant. The quasi families and statmod's
#' Tweedie have no likelihood, so choose their lambda with [cv_lasso()].
#'
#' @section Your own family:
#' It needs `linkfun`, `linkinv`, `mu.eta`, `variance` and `dev.resids`, and may have `validmu`,
#' `valideta`, `aic`, and an `initialize` that checks y. The functions must treat each row alike,
#' and agree with each other, which is checked at three means in the range of y. One that fails or
#' gives NA stops the fit with an error that names it. `NaN` and `Inf` count as outside the domain.
#'
#' The fit keeps the functions, with a copy of the variables that they name, global ones too, and
#' nothing else of their environments. A variable that is itself an environment is kept whole. Call
#' functions of other packages with `::`, so that a saved fit finds them.
#'
#' @section Speed:
#' These losses are compiled: the log link with the negative binomial or a variance of mean^p for p
#' of 1 or more, and the binomial's logit, probit and cloglog. A family is told by what its
#' functions compute at some hundreds of points, whatever its name. Any other is computed by calling
#' those functions, which is slower, and its folds do not share `threads`; they do run on a `future`
#' plan.
#'
#' @examples
#' fit <- lasso(Ozone ~ ., data = airquality, family = Gamma("log"))
#' coef(fit, lambda = "bic")
#' predict(fit, airquality[1:3, ], lambda = "bic", type = "response")
#'
#' set.seed(1)
#' cv_lasso(breaks ~ wool * tension, data = warpbreaks, family = quasipoisson)
#' @name lasso-glm
NULL
