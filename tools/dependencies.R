# Rscript tools/dependencies.R all|list|install <purpose>, newest <packages>, or library.
# install.sh names the purposes.
arguments <- commandArgs(trailingOnly = TRUE)

described <- function(fields) {
  entries <- unlist(strsplit(read.dcf("DESCRIPTION", fields), ","))
  trimws(sub("\\(.*", "", entries))
}

wanted_packages <- function(purpose) {
  unique(c(
    described(c("Imports", "LinkingTo")),
    if (purpose != "run") described("Suggests"),
    if (purpose %in% c("develop", "release")) c("lintr", "roxygen2"),
    if (purpose == "release") "remotes"
  ))
}

missing_packages <- function(purpose) {
  Filter(function(package) !nzchar(system.file(package = package)), wanted_packages(purpose))
}

# R searches the personal library by itself once it exists.
writable_library <- function() {
  if (file.access(.libPaths()[1], 2) == 0) return(.libPaths()[1])
  personal <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(personal, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(personal, .libPaths()))
  personal
}

choose_mirror <- function() {
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
}

install_missing <- function(purpose) {
  if (length(missing_packages(purpose)) == 0) return(invisible())
  choose_mirror()
  utils::install.packages(missing_packages(purpose), writable_library(), Ncpus = 2)
  left <- missing_packages(purpose)
  if (length(left) > 0) stop("Could not install from CRAN: ", toString(left), call. = FALSE)
}

install_newest <- function(packages) {
  choose_mirror()
  newest <- utils::available.packages()[packages, "Version"]
  installed <- function() {
    vapply(packages, function(name) {
      file <- system.file("DESCRIPTION", package = name)
      if (nzchar(file)) read.dcf(file, "Version")[1] else ""
    }, "")
  }
  outdated <- function() packages[installed() != newest]
  if (length(outdated()) > 0) utils::install.packages(outdated(), writable_library(), Ncpus = 2)
  if (length(outdated()) > 0) stop("Could not install: ", toString(outdated()), call. = FALSE)
  cat(toString(paste(packages, newest)), "\n")
}

switch(arguments[1],
  all = cat(wanted_packages(arguments[2])),
  list = cat(missing_packages(arguments[2])),
  install = install_missing(arguments[2]),
  newest = install_newest(arguments[-1]),
  library = cat(writable_library())
)
