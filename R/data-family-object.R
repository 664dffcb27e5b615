# Checking a `family` object, and a response against it.

family_functions <- c("linkfun", "linkinv", "mu.eta", "variance", "dev.resids")

#' A `family` as models and fits keep it
#' @param object A `family`.
#' @return A list of the name of the `family`, and unless that says it all, the `family_object`. The
#'   object's attributes `form` and `native` are from `variance_form()` and `native_loss()`.
#' @noRd
check_family_object <- function(object) {
  if (inherits(object, c("extended.family", "general.family"))) {
    fail("`family` is one of mgcv's that estimate parameters of their own. Fix those, as in ",
         "`MASS::negative.binomial(theta)` or `statmod::tweedie(power, 0)`.")
  }
  lacking <- setdiff(family_functions, names(Filter(is.function, unclass(object))))
  if (length(lacking) > 0) fail("`family` lacks the function ", quoted(lacking), ".")
  form <- variance_form(object)
  native <- native_loss(object, form)
  if (isTRUE(native$name %in% intersect(object$family, c("gaussian", "binomial", "poisson")))) {
    return(list(family = native$name))
  }
  # The core's squared error knows nothing of the unit of y, which here is not in the penalty.
  if (identical(native$name, "gaussian")) native <- NULL
  list(family = paste0(c(object$family, "family")[1], "(", object$link[1], ")"),
       family_object = structure(self_contained(object), form = form, native = native))
}

#' A family whose functions hold just what they use, as it is now. So no data is saved with them,
#' and they work on a worker, in a new R, or after a loop has moved on.
#' @inheritParams check_family_object
#' @noRd
self_contained <- function(object) {
  is_closure <- vapply(object, function(part) typeof(part) == "closure", NA)
  object[is_closure] <- lapply(object[is_closure], function(part) {
    if (isNamespace(environment(part))) return(part)
    # Some families fetch a parameter with get("name").
    code <- call("function", formals(part), body(part))
    names <- c(free_names(code, functions = TRUE), fetched_names(code))
    `environment<-`(part, environment_with_only(names, environment(part), with_globals = TRUE))
  })
  object
}

#' @param code An expression.
#' @noRd
fetched_names <- function(code) {
  if (!is.call(code)) return(NULL)
  if (is_call_to(code, c("get", "get0")) && is.character(code[[2]])) return(code[[2]])
  unlist(lapply(as.list(code), function(part) if (!missing(part)) fetched_names(part)))
}

#' A response that is not made of successes and failures
#' @inheritParams check_family_object
#' @param y Any object.
#' @param arg Character.
#' @noRd
read_in_range <- function(y, arg, object) {
  refuse_survival_time(y, arg)
  y <- to_double(check_vector(y, arg))
  check_range(max(abs(y)), arg)
  form <- attr(object, "form")
  power <- if (is.null(form)) 0 else if (form$kind == "power") form$parameter else 1
  of_family <- paste("for the", object$family[1], "family")
  if (power >= 2) check_values(y, y <= 0, arg, paste("be positive", of_family))
  if (power >= 1) check_values(y, y < 0, arg, paste("be 0 or more", of_family))
  if (is.null(form)) {
    check_values(y, quietly(object$variance(y)) < 0, arg, paste("be a possible value", of_family))
  }
  # The variables of glm.fit(). With a start given, `initialize` only checks y.
  frame <- list2env(parent = asNamespace("stats"), list(
    y = y, nobs = length(y), weights = rep(1, length(y)), offset = 0 * y, family = object,
    start = 0, etastart = y, mustart = y
  ))
  blame(suppressWarnings(eval(object$initialize, frame)),
        paste0("The check of `", arg, "` in `family$initialize`"))
  if (!is_near(frame$y, y, 0)) {
    fail("`family$initialize` changes `", arg, "`. Give the response as the family would fit it.")
  }
  list(y = y)
}

#' Why a family cannot be fitted to some rows, to follow the name of y; or NULL
#' @inheritParams family_start
#' @noRd
flaw_of_mean <- function(object, rows) {
  start <- family_start(object, rows)
  is_valid <- is.finite(start$link) &&
    is_in_domain(object, start$link, ask_family(object, "linkinv", start$link))
  if (is_valid) return(NULL)
  paste0("has the mean ", show_numbers(start$mean), ", which the link of `family` cannot give.")
}

#' Refuse a family whose functions contradict each other: its fit would minimize nothing
#' @inheritParams family_start
#' @param arg Character, the name of y.
#' @noRd
check_consistent <- function(object, rows, arg) {
  start <- family_start(object, rows)
  y <- rows$y
  at_start <- deviances_at(object, y, start$link)
  check_values(y, !is.finite(at_start), arg, "be in the range where `family` has a deviance")
  if (min(at_start) < -1e-8 * max(1, at_start)) {
    fail("`family$dev.resids` is negative. It must be 0 where the mean is y, and more elsewhere.")
  }
  if (!all(is.finite(called_formulas(object)$score(y, rep(start$link, length(y)))))) {
    fail("`family$mu.eta` over `family$variance` is not finite at the mean of `", arg, "`.")
  }
  some <- c(range(y), y[seq(1, length(y), length.out = 20)])
  for (mean in start$mean + c(0, 0.8 * (range(y) - start$mean))) {
    if (has_other_slope(object, some, mean, start$unit)) {
      fail("The functions of `family` disagree at the mean ", show_numbers(mean), ": the ",
           "derivative of `dev.resids` by the linear predictor must be -2 (y - mean) `mu.eta` / ",
           "`variance`.")
    }
  }
}

#' @inheritParams family_start
#' @param y Doubles.
#' @param link A double, the linear predictor of them all.
#' @noRd
deviances_at <- function(object, y, link) {
  mu <- ask_family(object, "linkinv", link)
  ask_family(object, "dev.resids", y, rep(mu, length(y)), rep(1, length(y)))
}

#' Does the score differ from the slope of the deviance, by more than two difference quotients do?
#' @inheritParams deviances_at
#' @param mean,unit Doubles, as from `family_start()`.
#' @noRd
has_other_slope <- function(object, y, mean, unit) {
  link <- ask_family(object, "linkfun", mean)
  step <- 1e-4 * unit
  around <- link + c(-step, 0, step)
  if (!is_in_domain(object, around, ask_family(object, "linkinv", around))) return(FALSE)
  here <- deviances_at(object, y, link)
  left <- (deviances_at(object, y, link - step) - here) / (2 * step)
  right <- (here - deviances_at(object, y, link + step)) / (2 * step)
  score <- called_formulas(object)$score(y, rep(link, length(y)))
  doubt <- 1e-3 * max(abs(score)) + max(abs(left - right)) + 1e-11 * max(1, here) / step
  isTRUE(max(abs((left + right) / 2 - score)) > doubt)
}
