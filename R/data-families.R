# The table of families.

#' @param object A model or a fit: anything with the name of its `family`, `ties`, and any
#'   `family_object`.
#' @return A list from `new_family()`.
#' @noRd
family_of <- function(object) {
  given <- object[["family_object"]]
  if (!is.null(given)) return(glm_family(object$family, given))
  switch(object$family, gaussian = gaussian_family(), binomial = binomial_family(),
         poisson = poisson_family(), multinomial = multinomial_family(),
         cox = cox_family(object$ties), mgaussian = mgaussian_family(),
         fail("`family` is ", quoted(object$family), ", which this release of l1path lacks."))
}

#' @param options A list of some of the `model_options`.
#' @noRd
check_family <- function(options) {
  family <- if (is.null(options[["family"]])) "gaussian" else options[["family"]]
  if (is.function(family)) family <- blame(family(), "`family`")
  ties <- if (is.null(options[["ties"]])) "efron" else options[["ties"]]
  ties <- check_choice(ties, "ties", c("efron", "breslow"))
  if (inherits(family, "family")) return(family_of(check_family_object(family)))
  if (is.character(family) && any(grepl("^(gamma|inverse|quasi|neg|tweedie)", family, TRUE))) {
    fail("`family` is \"", family[1], "\", which must be given as an object, such as ",
         "`Gamma(\"log\")`, `quasipoisson()` or `MASS::negative.binomial(2)`.")
  }
  if (is.list(family)) fail("`family` must be a name, or a list of class \"family\".")
  names <- c("gaussian", "binomial", "poisson", "multinomial", "cox", "mgaussian")
  family_of(list(family = check_choice(family, "family", names), ties = ties))
}
