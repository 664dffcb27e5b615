# The generalized linear model of a `family` object. The loss is half its deviance.

#' @param name Character.
#' @param object A `family`, from `check_family_object()`.
#' @noRd
glm_family <- function(name, object) {
  native <- attr(object, "native")
  formulas <- formulas_of(object)
  has_classes <- identical(attr(object, "form")$kind, "binomial")
  family <- if (has_classes) binomial_family(formulas$mean, formulas$log_odds) else
    numeric_family(object, formulas$mean)
  loss <- function(rows) {
    if (is.null(native)) return(new_loss("called", rows, calls = family_calls(object, rows)))
    new_loss(native$name, rows, parameter = native$parameter)
  }
  own <- list(
    name = name, object = object, loss = loss, deviance = deviance_of(loss),
    title = paste0("the ", object$family[1], " family",
                   sprintf(" (%s link)", sub("^mu\\^0$", "log", object$link[1]))),
    scores = function(rows, points) {
      link <- linear_predictor(rows, points)
      formulas$score(rep_len(rows$y, length(link)), link)
    },
    likelihood = function(rows) glm_likelihood(object, rows, if (has_classes) binomial_likelihood)
  )
  if (!has_classes) family$measures$deviance$total <- own$deviance
  if (is.null(native)) own <- c(own, with_checks(family, object))
  replace(family, names(own), own)
}

#' The parts of a family whose response is a quantity
#' @inheritParams glm_family
#' @param mean A function of the linear predictor.
#' @noRd
numeric_family <- function(object, mean) {
  residuals <- function(rows, points) rows$y - mean(linear_predictor(rows, points))
  errors <- function(rows, points) {
    values <- residuals(rows, points)
    replace(values, is.nan(values), Inf)
  }
  read <- function(y, arg, classes) read_in_range(y, arg, object)
  new_family(
    NULL, NULL, function(input, exact) family_rows(input, read),
    measures = c(list(deviance = new_measure(paste(object$family[1], "deviance"), NULL)),
                 residual_measures(errors)),
    mean = function(link, points) mean(link), residuals = residuals, read_new = read,
    flaw = function(rows) flaw_of_mean(object, rows)
  )
}

#' What changes where nothing is known of a family but what its functions say
#' @param family A list from `new_family()`.
#' @inheritParams glm_family
#' @noRd
with_checks <- function(family, object) {
  flaw <- function(rows) c(family$flaw(rows), flaw_of_mean(object, rows))[1]
  list(
    flaw = flaw,
    read = function(input, exact) {
      rows <- family$read(input, exact)
      can_fit <- row_totals(rows)$n > 0 && is.null(flaw(rows))
      if (can_fit) check_consistent(object, rows, input$y_name)
      rows
    },
    mean = function(link, points) {
      mu <- family$mean(link, points)
      is_given <- is.finite(link)
      if (!is_in_domain(object, link[is_given], mu[is_given])) {
        warn("Some linear predictors lie outside the domain of the link, so their means are none ",
             "that the ", object$family[1], " family can have.")
      }
      mu
    },
    unit = function(rows) family_start(object, rows)$unit
  )
}

#' As the `likelihood` of `new_family()`. Without a dispersion, -2 times the log-likelihood and the
#' deviance differ by a constant.
#' @inheritParams family_start
#' @param known A function of rows that gives the likelihood if there is no dispersion, or NULL.
#' @noRd
glm_likelihood <- function(object, rows, known) {
  start <- family_start(object, rows)
  some <- which(row_weights(rows) > 0)
  some <- some[unique(c(round(seq(1, length(some), length.out = 30)), which.max(rows$y[some])))]
  trial <- list(y = if (is.null(known)) rows$y[some] else round(rows$y[some]))
  gaps <- vapply(start$link + c(0, 0.1, -0.2) * start$unit, function(link) {
    likelihood_gap(object, trial, rep(quietly(object$linkinv(link)), length(some)))
  }, 1)
  gaps <- gaps[is.finite(gaps)]
  kind <- if (length(gaps) < 2) "unknown" else
    if (diff(range(gaps)) <= 1e-9 * (1 + abs(gaps[1]))) "fixed" else "estimated"
  found <- if (is.null(known)) list(constant = 0, size = row_totals(rows)$n) else known(rows)
  if (kind == "fixed" && is.null(known)) {
    found$constant <- likelihood_gap(object, rows, rep(start$mean, length(rows$y)))
  }
  c(found, list(dispersion = if (is.finite(found$constant)) kind else "unknown"))
}

#' -2 times the log-likelihood as `glm()` has it, less the deviance over a dispersion; or NA
#' @inheritParams family_start
#' @param mu Doubles, the means.
#' @param dispersion A double.
#' @noRd
likelihood_gap <- function(object, rows, mu, dispersion = 1) {
  weights <- if (is.null(rows$weights)) rep(1, length(mu)) else rows$weights
  y <- rows$y[weights > 0]
  mu <- mu[weights > 0]
  weights <- weights[weights > 0]
  as.double(quietly({
    deviance <- sum(object$dev.resids(y, mu, weights))
    object$aic(y, rep(1, length(y)), mu, weights, deviance)[1] - deviance / dispersion
  }))
}

#' The curvature of a row's loss at the start, which may follow the unit of y. Families by name
#' count as 1.
#' @param model A model.
#' @noRd
typical_curvature <- function(model) {
  object <- model[["family_object"]]
  if (is.null(object)) return(1)
  start <- family_start(object, witnesses_of(model$data))
  formulas_of(object)$slope(start$link)^2 / ask_family(object, "variance", start$mean)
}

#' @inheritParams glm_family
#' @noRd
formulas_of <- function(object) {
  native <- attr(object, "native")
  if (is.null(native)) called_formulas(object) else native_formulas(native)
}
