#' Penalties on differences: the generalized lasso
#'
#' With a matrix `D`, the penalty is on \eqn{Dx} in place of x. First differences give pieces that
#' are constant: change points, the fused lasso, and for an image, total variation. Second
#' differences give straight pieces. [difference_matrix()] builds these, and any other matrix will
#' do, of any rank.
#'
#' \deqn{\|Kx - y\|^2 + 2\lambda \sum_i w_i |(Dx)_i|}{|K x - y|^2 + 2 lambda sum(w |D x|)}
#'
#' | Function | Finds |
#' |---|---|
#' | [find_minimizer()] | the minimizer of this at every lambda |
#' | [lasso()], [cv_lasso()] | the same for RSS / 2n + lambda times the sum, with an intercept |
#' | [thresholded_landweber()] | one minimizer, where K or D is too large for a path |
#'
#' @section What refers to the rows of D:
#' `penalty_weights` has a value for each row: 0 leaves that difference free, and `Inf` holds it at
#' zero. The l1 norm, the counts of non-zeros, `max_nonzero`, `s$support` and what enters or leaves
#' at a node are all those of \eqn{Dx}. Rows without names are called `d1`, `d2` and so on.
#'
#' Everything else refers to x, or the coefficients: `coef()`, `predict()`, `tidy()`,
#' `variable.names()`, the curves of `plot()`, and `nonnegative`, `ridge` and `equality`. Columns of
#' D are matched by name where both sides have names. Components that are fused are exactly equal.
#'
#' A fit's `dual` has a column u for each node, with \eqn{K'(y - Kx) = D'u} and \eqn{|u_i| \le
#' \lambda w_i}{|u| <= lambda w}, on the bound of its sign where \eqn{(Dx)_i} is not zero. That
#' proves x a minimizer: see [kkt_error()] and [check_minimizers()]. Callbacks get it as `s$dual`.
#'
#' K may have any shape. If some x has both \eqn{Kx = 0} and \eqn{Dx = 0}, the path holds one of the
#' minimizers, and `unique` is `FALSE`. An intercept does that when the rows of `x` all have one
#' sum: to fit a signal itself, write `intercept = FALSE` or use [find_minimizer()]. Where the
#' sums are only nearly equal, as for rounded shares, the common level of the coefficients is barely
#' determined and can be vast: leave out the intercept there too.
#'
#' @section Regression:
#' D acts on the original scale, so columns are not standardized. It has no column for the
#' intercept. The path runs to lambda = 0, or with no more rows than columns to 1e-6 of its first
#' lambda. The degrees of freedom are the dimension of the fits that keep the zeros of
#' \eqn{D\beta}{D beta}: for a fused lasso, the number of groups, and one for the intercept.
#' `relax` blends in least squares with those zeros.
#'
#' With a formula, D is for the columns of [model.matrix()]. To fuse the levels of a factor, write
#' `y ~ f - 1`: with an intercept the first level has no column, and could not fuse with the second.
#'
#' The fit must be a path. So `D` is refused beside `lambda`, `nlambda`, `alpha` below 1, another
#' `family` or `measure`, `groups`, and limits other than `lower = 0`. It is also refused with
#' weights that depend on the data, intervals, [stability_selection()] and [as_glmnet()].
#'
#' @section Size and precision:
#' A path is quickest when K is diagonal, each row of D is a multiple of the difference of two
#' components or of just one, and no weight is 0 or `Inf`. An image of 50 by 50 then takes seconds.
#' Any other path works on dense matrices. It suits up to a few thousand columns, or up to about a
#' thousand rows of D if those depend on each other, or with `nonnegative`, `ridge` or `equality`.
#' An operator K is formed for it, a column at a time.
#'
#' Differences of a high order are ill-conditioned. For fourth differences of a few hundred points,
#' doubles may end the path early, with a warning. [trend_filter()] has no such limit.
#'
#' @references Tibshirani and Taylor (2011), The solution path of the generalized lasso. Tibshirani
#'   and Taylor (2012), Degrees of freedom in lasso problems.
#' @concept fused lasso
#' @concept total variation
#' @concept genlasso
#' @examples
#' # The Nile's flow falls once, after 1898.
#' nile <- find_minimizer(diag(100), as.numeric(Nile), D = difference_matrix(100))
#' head(summary(nile), 3)
#' plot(Nile)
#' lines(1871:1970, coef(nile, lambda = 1000), type = "s", lwd = 2)
#'
#' # Neighbouring columns with equal coefficients.
#' set.seed(1)
#' x <- matrix(rnorm(40 * 12), 40)
#' y <- drop(x %*% rep(c(0, 2, -1), each = 4)) + rnorm(40)
#' cv <- cv_lasso(x, y, D = difference_matrix(12))
#' coef(cv)
#' plot(cv$fit, type = "profile", lambda = cv$lambda_1se)
#'
#' # One minimizer, by products alone.
#' thresholded_landweber(x, y, lambda = 20, D = difference_matrix(12), accelerate = TRUE)
#' @name lasso-differences
NULL
