# Whether multipliers exist that make a node optimal, for check_minimizers().

#' With multipliers m, a condition reads -direction * A'm <= slack
#' @param A A bigq matrix.
#' @param conditions,slack Lists from `find_fault()`. Of two with one direction, the later
#'   is the stricter.
#' @noRd
find_node_without_multipliers <- function(A, conditions, slack) {
  cols <- ncol(A)
  free <- logical(nrow(A))
  simplex <- new_simplex(A)
  for (node in seq_len(ncol(conditions[[1]]$applies))) {
    bound <- function(direction) {
      own <- which(vapply(conditions, `[[`, 1, "direction") == direction)
      applies <- lapply(conditions[own], function(rule) rule$applies[, node])
      limits <- lapply(slack[own], take, (node - 1) * cols + seq_len(cols))
      value <- mask(limits[[1]], !applies[[2]]) + mask(limits[[2]], applies[[2]])
      list(applies = c(applies[[1]] | applies[[2]], free), value = join(-direction * value, free))
    }
    simplex <- within_bounds(simplex, bound(1), bound(-1))
    if (is.null(simplex)) return(sprintf("No multipliers make node %d optimal.", node - 1L))
  }
  NULL
}

#' The unknowns A'm and then m, as a tableau times those that are held: at first, m at zero
#' @param A A bigq matrix.
#' @noRd
new_simplex <- function(A) {
  unit <- shape(to_mode(diag(nrow(A)), TRUE), nrow(A))
  list(tableau = flat(stacked(t(A), unit)), held = ncol(A) + seq_len(nrow(A)),
       value = to_mode(numeric(sum(dim(A))), TRUE))
}

#' A point within the bounds, or NULL if there is none
#'
#' The first unknown out of bounds goes to its bound and is held there, in exchange for the first
#' held one that can move it that way. Taking the first cannot cycle (Bland 1977).
#' @param simplex A list from `new_simplex()`, at any point.
#' @param lower,upper Lists: for each unknown, the `value` of a bound, and whether it `applies`.
#' @noRd
within_bounds <- function(simplex, lower, upper) {
  if (any(lower$applies & upper$applies & lower$value > upper$value)) return(NULL)
  size <- length(lower$applies)
  held <- simplex$held
  repeat {
    above <- replace(signs(simplex$value - upper$value), !upper$applies, -1)
    below <- replace(signs(lower$value - simplex$value), !lower$applies, -1)
    broken <- which(above > 0 | below > 0)
    if (length(broken) == 0) return(replace(simplex, "held", list(held)))
    # A held unknown is out of bounds only at the start, and can simply move.
    i <- c(intersect(broken, held), broken)[1]
    row <- simplex$tableau[i + (seq_along(held) - 1) * size]
    way <- signs(row) * if (above[i] > 0) -1 else 1
    able <- which(way > 0 & above[held] < 0 | way < 0 & below[held] < 0)
    if (length(able) == 0) return(NULL)
    k <- able[which.min(held[able])]
    column <- simplex$tableau[(k - 1) * size + seq_len(size)] / row[k]
    goal <- (if (above[i] > 0) upper else lower)$value[i]
    simplex$value <- simplex$value + column * (goal - simplex$value[i])
    if (held[k] == i) next
    row <- row - as.integer(seq_along(held) == k)
    simplex$tableau <- simplex$tableau - flat(gmp::tcrossprod(shape(column, size), row))
    held[k] <- i
  }
}
