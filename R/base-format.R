# The version of saved objects.

# Saved objects carry this number. Raise it only together with a migration in fit-saved.R.
format_version <- 4L

#' Refuse an object that a later release saved
#' @param object A list of one of the package's classes.
#' @noRd
check_format <- function(object) {
  if (!isTRUE(object$format_version <= format_version)) {
    fail("This object is damaged, or comes from a newer release of l1path: upgrade the package.")
  }
}
