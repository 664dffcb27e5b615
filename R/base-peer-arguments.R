# What to tell someone who passes an argument of glmnet or lars that a function here does not have.
# Each entry says what to write, that it is not needed, or that we lack it. What it says to write
# must give the same model. When such an argument is added here, its entry goes. The same holds for
# glmnet's fields.

instead <- function(name, ...) paste0("Did you mean `", name, "`?", ...)
not_needed <- function(...) paste0("It is not needed: ", ...)
lacking <- function(...) paste0("l1path lacks ", ...)
for_each <- function(names, advice) stats::setNames(rep(advice, length(names)), names)
or_convert <- " Or wrap the fit in `as_glmnet()`, and keep glmnet's code."

# A function names the groups that apply to it. The first that has an entry answers.
peer_arguments <- list(
  # find_minimizer() and the iterative schemes
  solver = c(
    weights = instead("penalty_weights", " Those weigh the columns. For weights on the rows, as ",
                      "in glmnet, use `lasso()`."),
    for_each(c("intercept", "standardize", "normalize", "offset", "penalty.factor"),
             "This function takes K and y as they are. For a regression, use `lasso()`."),
    for_each(c("alpha", "family", "upper", "upper.limits", "cox.ties", "type.multinomial",
               "groups", "group_weights"),
             "Write `lasso()` to use it."),
    D = "Write `thresholded_landweber()` or `find_minimizer()` to use it.",
    lambda.min.ratio = instead("min_lambda_ratio"),
    dfmax = instead("max_nonzero", " Give it `dfmax + 1`, as the fit stops at the first point ",
                    "with that many."),
    exclude = "Write `Inf` in `penalty_weights` for each column to keep out.",
    for_each(c("lower", "lower.limits"),
             "Write `nonnegative = TRUE` for a limit of 0, and use `lasso()` for others."),
    for_each(c("lambda", "nlambda"),
             not_needed("the path holds the fit at every lambda. Give `lambda` to `coef()` or ",
                        "`predict()`.")),
    for_each(c("thresh", "maxit", "eps"),
             not_needed("the path is solved to rounding error, with no threshold to set."))
  ),

  # find_minimizer(), lasso() and cv_lasso()
  path = c(
    lambda.min = instead("min_lambda_ratio"),
    pmax = lacking("a limit on the columns that were ever non-zero. `max_nonzero` limits those ",
                   "that are non-zero at once."),
    control = paste("Write its `dfmax` as `max_nonzero = dfmax + 1`, and its `trace.it` as",
                    "`verbose`. `thresh` and `maxit` are not needed, and l1path lacks `pmax`."),
    max.steps = "Write `max_nodes = max.steps + 1`.",
    type = lacking("lars's other algorithms. For \"lasso\", leave it out."),
    for_each(c("trace", "trace.it"), "Write `verbose = 1`."),
    for_each(c("type.gaussian", "use.Gram"), not_needed("the solver picks its own method.")),
    Gram = not_needed("the solver keeps the products that it needs. To fit from products alone, ",
                      "see `gram_from_products()`."),
    type.logistic = not_needed("every point is solved to `tol`, whatever the steps."),
    standardize.response = lacking("the scaling of several responses. For FALSE, leave it out. ",
                                   "Else divide each by its standard deviation (divisor n) first.")
  ),

  # lasso() and cv_lasso()
  regression = c(
    for_each(c("normalize", "standardise"), instead("standardize")),
    weight = instead("weights"),
    group = instead("groups", " A label of 0 has no meaning of its own: see `group_weights`."),
    for_each(c("group.multiplier", "group.weights"), instead("group_weights")),
    for_each(c("thresh", "maxit", "eps"),
             not_needed("a path is solved to rounding error, and a grid until the optimality ",
                        "conditions hold to `tol`.")),
    control = paste("Write its `dfmax` as an argument of its own, and its `trace.it` as `verbose`.",
                    "`thresh` and `maxit` are not needed, and l1path lacks `pmax`."),
    relax = not_needed("give `relax = 1 - gamma` to `coef()` or `predict()`. `cv_lasso(relax = )` ",
                       "chooses it. For glmnet's methods, write `as_glmnet(fit, relax = TRUE)`."),
    for_each(c("folds", "nfolds", "foldid", "keep", "repeats"),
             "Write `cv_lasso()` to cross-validate."),
    id = not_needed("it changes no fit. `cv_lasso()` and `stability_selection()` take it, to keep ",
                    "rows together."),
    for_each(c("measure", "type.measure"), "Write `cv_lasso(measure = )` to cross-validate."),
    for_each(c("data", "subset", "na.action"), "Write a formula to use it, as for `lm()`.")
  ),

  cv = c(
    for_each(c("nfold", "K"), instead("folds", " It takes a count or labels.")),
    type = instead("measure", " That is glmnet's `type.measure`. Of lars's algorithms, l1path has ",
                   "only the lasso."),
    alignment = lacking("alignment by fraction. For \"lambda\", leave it out."),
    mode = lacking("cross-validation by fraction or step: the folds are compared at equal lambda."),
    index = not_needed("the curve is known at every lambda: see `cv_error()`."),
    grouped = lacking("standard errors from single rows. For TRUE, leave it out."),
    parallel = not_needed("after `future::plan(\"multisession\")` the folds run on its workers."),
    gamma = "Write `relax = 1 - gamma`.",
    for_each(c("plot.it", "se"), not_needed("`plot()` draws the result, with standard errors."))
  ),

  # coef(), predict() and their relatives
  method = c(
    s = instead("lambda", " That is glmnet's `s`; lars's depends on its `mode`.", or_convert),
    mode = paste("Write `fraction = s` for \"fraction\", and",
                 "`lambda = approx(fit$lambda, xout = s)$y` for \"step\". With n rows and a",
                 "standardized `lasso()`, write `lambda = s / sqrt(n)` for \"lambda\", and",
                 "`l1_norm = s / sqrt(n)` for \"norm\". Without an intercept, lars scales the",
                 "columns differently."),
    newx = instead("newdata", or_convert),
    data = instead("newdata"),
    newy = instead("y", " `assess()` takes it.", or_convert),
    newoffset = instead("offset", " `predict()` takes it if `lasso()` was given one.", or_convert),
    exact = not_needed("a fit that has kept its data solves for every lambda."),
    gamma = "Write `relax = 1 - gamma`, for a fit from `lasso()` or `cv_lasso()`.",
    type = not_needed("`coef()` gives the coefficients, `predict()` the predictions, and ",
                      "`residuals()` y less its fitted mean, which is the only kind here.")
  ),

  plot = c(
    sign.lambda = not_needed("lambda falls from left to right. Write `xlim` to turn that round."),
    plottype = lacking("a plot of Cp, which is in `summary()`. For coefficients, leave it out."),
    breaks = lacking("lines at the nodes. After the plot, `abline(v = )` can add them."),
    for_each(c("omit.zeros", "eps"), not_needed("columns that stay at zero are never drawn.")),
    for_each(c("se", "se.bands"), not_needed("the best curve always has its standard errors.")),
    gamma = "Write `relax = 1 - gamma`.",
    type.coef = not_needed("a fit with groups draws their norms, and any other its coefficients.")
  )
)

# For `type = "nonzero"` in glmnet's predict().
peer_nonzero_advice <- paste0("Write `variable.names(fit, lambda)` for their names.", or_convert)

#' @param class Character, our class that stands for the one of glmnet's with these fields.
#' @param ... Character, named by the field: the code that holds the same facts here.
#' @noRd
fields_for <- function(class, ...) lapply(c(...), function(code) list(class = class, code = code))

# glmnet's fields that we lack, with the abbreviations that scripts use.
peer_fields <- c(
  fields_for(
    "lasso", for_each(c("a0", "beta", "dim"), "coef(fit)"), nulldev = "fit$null_deviance",
    for_each(c("df", "dfmat"), "summary(fit)$nonzero"), nobs = "nobs(fit)",
    for_each(c("dev.ratio", "dev"), "1 - deviance(fit) / fit$null_deviance"),
    classnames = "fit$classes", offset = "fit$needs_offset"
  ),
  fields_for(
    "cv_lasso", for_each(c("glmnet.fit", "glmnet"), "cv$fit"), lambda = "cv$fit$lambda",
    cvm = "cv_error(cv, cv$fit$lambda)", name = "cv$measure", foldid = "cv$folds",
    for_each(c("cvsd", "cvup", "cvlo"), "cv_error(cv, cv$fit$lambda, se = TRUE)"),
    for_each(c("nzero", "nz"), "summary(cv$fit)$nonzero"), index = "summary(cv)",
    fit.preval = "fitted(cv, cv$fit$lambda, held_out = TRUE)", relaxed = "cv$by_relax"
  )
)

#' @param x A fit that lacks the field.
#' @param name Character, one of the `peer_fields`.
#' @noRd
warn_of_peer_field <- function(x, name) {
  field <- peer_fields[[name]]
  if (!inherits(x, field$class)) return(invisible())
  warn("`$", name, "` is NULL: that is glmnet's field, which a `", field$class, "` lacks. See `",
       field$code, "`.", or_convert)
}
