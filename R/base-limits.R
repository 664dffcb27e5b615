#' Limits and options
#'
#' A job that would pass a limit is refused before it allocates. A path, a grid or an
#' iteration that reaches one on its way returns what it has, with a warning and `stopped_by =
#' "limit"` (`"max_nodes"` for the node limit).
#'
#' @section Limits:
#' | Option | Default | Bounds |
#' |---|---|---|
#' | `l1path.max_memory` | 8e9 bytes | each of the structures below |
#' | `l1path.max_nodes` | 1e6 | the nodes of a path: the default of `max_nodes` |
#' | `l1path.max_digits` | 1e6 | exact determinants and iterates, as GMP cannot survive exhaustion |
#' | `l1path.max_classes` | 1,000 | the classes of a multinomial fit |
#' | `l1path.max_sample` | 2e8 bytes | the sample of rows that a fit of [chunked_data()] holds |
#' | `l1path.max_passes` | 100 | its passes over the chunks |
#' | `l1path.max_alphas` | 2,000 | the values of `alpha` that [cv_lasso()] compares |
#'
#' | Structure | Bytes | The default allows |
#' |---|---|---|
#' | factor and Gram matrix of k columns | 8 to 32 k^2 | 16,000 non-zeros or more |
#' | stored path | 12 for each non-zero of each node | 660 million; see `keep_path` |
#' | stored grid | 12 for each non-zero of each point | 660 million |
#' | [gram_statistics()] of p columns | 24 p^2 | 18,000 columns |
#' | dense coefficients or predictions | 8 an entry, 72 if exact | 1,000 million entries |
#' | exact K | 52 a non-zero, and its digits | 150 million non-zeros |
#'
#' K may have up to 2^31 - 1 rows and as many columns. A sparse K may have as many non-zeros; a
#' dense one may have more. Rows summarized by [gram_statistics()] have no limit. In doubles, the
#' norms of y and of the columns of K, and the penalty weights, must be zero or lie between 1e-100
#' and 1e100.
#'
#' @section Other options:
#' | Option | Default | Meaning |
#' |---|---|---|
#' | `l1path.threads` | 1 | the default of `threads` |
#' | `l1path.progress` | `interactive()` | show a progress line once a run has taken a second |
#' | `l1path.method` | `"automatic"` | or `"plain"`, `"gram"`, `"screened"`, `"screened_gram"` |
#' | `l1path.kernels` | the fastest | or `"avx512"`, `"avx2"`, `"baseline"` |
#'
#' The last two exist for tests and measurements. They change the speed and the memory, and where
#' the minimizer is not unique, rounding may then pick another. `"plain"` needs the least memory.
#'
#' @section Threads:
#' [cv_lasso()] solves a fold on each thread, and so holds that many fits in memory. A single fit
#' shares its larger products among the threads, and gains less.
#'
#' `threads` needs OpenMP. R's usual compilers on Linux and Windows have it. Apple's does not, and
#' the package then runs on one thread whatever is asked. So does a forked R, as in
#' [parallel::mclapply()], since OpenMP would hang there. Outside Linux, load the package before
#' forking, or it cannot tell. The folds of [cv_lasso()] can run on workers without OpenMP.
#'
#' @examples
#' old <- options(l1path.max_memory = 1e4)
#' try(gram_statistics(diag(100), 1:100))
#' options(old)
#' @name l1path-limits
NULL

#' @param name Character, an option less its prefix.
#' @param default Numeric.
#' @noRd
limit_option <- function(name, default) {
  value <- getOption(paste0("l1path.", name), default)
  if (!is.numeric(value) || !isTRUE(value > 0)) {
    fail("`options(l1path.", name, ")` must be one positive number.")
  }
  as.double(value)
}

max_memory <- function() limit_option("max_memory", 8e9)

max_sample <- function() min(limit_option("max_sample", 2e8), max_memory())

#' @param bytes Numeric.
#' @param what,way_out Character, the subject of the message and its advice.
#' @noRd
check_memory <- function(bytes, what, way_out) {
  if (bytes > max_memory()) {
    fail(what, " would need ", signif(bytes / 1e9, 3), " GB, above the limit of ",
         signif(max_memory() / 1e9, 3), " GB. ", way_out,
         ", or raise `options(l1path.max_memory)`.")
  }
}

#' Doubles must be able to hold the squares
#' @param size Numeric: norms or weights.
#' @param arg Character.
#' @noRd
check_range <- function(size, arg) {
  if (any(size > 1e100 | (size < 1e-100 & size > 0))) {
    fail("`", arg, "` is too large or too small for doubles (beyond 1e100 or 1e-100). ",
         "Rescale it. Only a path can take it as it is, with `exact = TRUE`.")
  }
}
