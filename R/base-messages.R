# Errors, warnings and the words in them.

#' @param ... Character pieces of the message.
#' @noRd
fail <- function(...) stop(paste0(...), call. = FALSE)

#' @param ... Character pieces of the message.
#' @noRd
warn <- function(...) warning(paste0(...), call. = FALSE)

#' @param names Character.
#' @noRd
quoted <- function(names) {
  paste0(toString(paste0("`", utils::head(names, 8), "`")), if (length(names) > 8) ", ...")
}

#' @param x Any object.
#' @noRd
describe_type <- function(x) {
  if (is.factor(x)) return("a factor")
  if (is.character(x)) return("text")
  if (is.complex(x)) return("complex")
  if (is.null(x)) "NULL" else paste("of class", class(x)[1])
}

#' @param index Numeric, a position in a vector or, by columns, in a matrix.
#' @param rows Integer, or NULL for a vector.
#' @noRd
describe_position <- function(index, rows = NULL) {
  if (is.null(rows)) return(sprintf("position %.0f", index))
  sprintf("row %.0f, column %.0f", (index - 1) %% rows + 1, (index - 1) %/% rows + 1)
}

#' Run a user's function so that its errors say which function it was
#' @param code An expression.
#' @param what Character, the subject of the message.
#' @noRd
blame <- function(code, what) {
  withCallingHandlers(code, error = function(e) {
    e$message <- paste0(what, " failed: ", e$message)
    stop(e)
  })
}

#' Evaluate code without giving its warnings
#' @param code An expression.
#' @return A list of its `value`, and the text of its `warnings`.
#' @noRd
holding_warnings <- function(code) {
  said <- character()
  value <- withCallingHandlers(code, warning = function(w) {
    said <<- c(said, conditionMessage(w))
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = said)
}

#' Run many fits, and give only the first warning of each kind
#' @param code An expression.
#' @param where Character, what the fits are for.
#' @noRd
warning_once <- function(code, where) {
  held <- holding_warnings(code)
  kinds <- substr(held$warnings, 1, 24)
  for (text in held$warnings[!duplicated(kinds)]) warn("In ", where, ": ", text)
  held$value
}

#' @param count Integer.
#' @param noun Character, in the singular.
#' @noRd
counted <- function(count, noun) {
  paste0(format(count, big.mark = ",", scientific = FALSE), " ", noun, if (count != 1) "s")
}

#' @param names Character column names, or NULL.
#' @param columns Integer positions.
#' @param letter Character, what stands before the number of a column without a name.
#' @noRd
column_labels <- function(names, columns, letter = "x") {
  labels <- sprintf("%s%d", letter, columns)
  named <- !is.na(names[columns]) & nzchar(names[columns])
  replace(labels, which(named), names[columns][named])
}

#' @param what Character.
#' @param data Chunks, or anything else for Gram statistics.
#' @noRd
fail_without_rows <- function(what, data = NULL) {
  if (inherits(data, "chunked_data")) {
    fail(what, " needs all the rows in memory, so it does not work on data in chunks.")
  }
  fail(what, " needs the rows of the data, which Gram statistics do not hold.")
}
