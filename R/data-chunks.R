#' Data that is read chunk by chunk
#'
#' For regressions on more rows than fit in memory. `chunked_data()` says where the rows are, and
#' reads nothing. [lasso()] and [cv_lasso()] then go over the chunks several times, and no process
#' holds more than one chunk, a bounded sample of rows and the coefficients. The answer is that of
#' the rows in memory: each point is checked against all of them, to the same `tol`.
#'
#' With a [future::plan()] set and the future.apply package installed, each worker reads its share
#' of the chunks. It needs l1path, and must be able to find them. Neither the plan nor the random
#' seed changes a fit beyond `tol`.
#'
#' @section The chunks:
#' The rows may be sorted, a column or a class may occur in one chunk only, and a chunk may have no
#' rows. All chunks must have the same columns in the same order, so give a factor all its levels
#' before [model.matrix()] expands it. If one has `weights` or an `offset`, so must all. Dense and
#' sparse chunks may be mixed. A chunk of 10 to 100 MB is a good size.
#'
#' `reader` must give the same rows each time, in any order. A chunk that changes, a reader that
#' fails and a worker that dies each end the fit with an error.
#'
#' @section Passes:
#' The Gaussian family takes one pass, which sums [gram_statistics()]; the fit is then one of those.
#' Any other family takes 10 to 15 for all its lambdas together, and so does the Gaussian with over
#' 5,000 columns. Data that fits in the sample takes 3. For these `fit$passes` has the count, and
#' `verbose = 1` prints each pass. So use a format that is quick to read.
#'
#' The sample takes at most `options(l1path.max_sample)` bytes, 2e8 by default. It affects only
#' the number of passes: with 100 rows for each non-zero coefficient expect 15 to 20, and with 10
#' or fewer, 25 to 80. Outliers and nearly separated classes add some. After
#' `options(l1path.max_passes)`, 100 by default, the fit ends with a warning.
#'
#' [cv_lasso()] fits all rows and all folds in the same passes, for one `alpha` after another.
#' A few more score them, and look for a lower error past the end of the grid.
#' Its folds are whole chunks. If the rows are sorted by the response, such folds say little: deal
#' the rows into chunks at random first.
#'
#' @section What works without the rows:
#' The fit prints, plots and predicts without reading anything. At a lambda that it does not hold,
#' it goes over the chunks again, about 6 times for all the lambdas of one call. If they can no
#' longer be read as they were, it interpolates with a warning. The fit keeps `chunks`, `reader` and
#' `...` for this, unless `keep_data = FALSE`; but not any global variables that `reader` uses.
#' Choosing by `"aic"` or `"bic"` may read the chunks too, and a position such as `l1_norm` reads
#' them dozens of times.
#'
#' Cox's model and the measure `"auc"` are not sums over rows, and are refused. So is what needs all
#' rows at once: `fitted()`, `residuals()`, `kkt_error()` and a function as `penalty_weights`; and
#' for a fit that took several passes, `relax`, the estimate of a dispersion or a noise variance
#' (give `sigma2`), and the degrees of freedom with `alpha` below 1, `ridge` or `groups`.
#'
#' @param chunks A list or vector of whatever `reader` needs to find a chunk, such as file names.
#' @param reader A function of one chunk. It returns a list of `x`, `y` and perhaps `weights` and
#'   `offset`, each as [lasso()] takes them.
#' @param ... For `chunked_data()`, passed to `reader`. For the others, the options of [lasso()],
#'   by name.
#' @param x An object from `chunked_data()`.
#' @param folds A vector with a fold label for each chunk, or a whole number of folds into which the
#'   chunks are dealt at random.
#' @inheritParams cv_lasso
#' @return `chunked_data()` gives an object of class `chunked_data`. The fits are as from [lasso()]
#'   and [cv_lasso()].
#' @seealso `vignette("large-data")`; [gram_from_chunks()], to keep the statistics of one pass.
#' @examples
#' files <- file.path(tempdir(), paste0("infert-", 1:4, ".csv"))
#' for (i in 1:4) write.csv(infert[seq(i, 248, 4), ], files[i])
#' read_file <- function(file) {
#'   rows <- read.csv(file)
#'   list(x = rows[c("age", "parity", "induced", "spontaneous")], y = rows$case)
#' }
#' data <- chunked_data(files, read_file)
#' fit <- lasso(data, family = "binomial")
#' coef(fit, lambda = 0.02)
#' cv_lasso(data, family = "binomial", folds = 1:4)
#' unlink(files)
#' @export
chunked_data <- function(chunks, reader, ...) {
  check_function(reader, "reader", optional = FALSE)
  if (!is.list(chunks) && !is.atomic(chunks) || length(chunks) == 0) {
    fail("`chunks` must be a list or vector with at least one chunk.")
  }
  structure(
    list(format_version = format_version, chunks = chunks, reader = reader, extra = list(...)),
    class = "chunked_data"
  )
}

#' @export
print.chunked_data <- function(x, ...) {
  check_format(x)
  size <- x[["sums"]]
  cat("Data in ", counted(length(x$chunks), "chunk"),
      if (!is.null(size)) paste0(": ", counted(size$n, "row"), ", ",
                                 counted(length(size$mean) - 1, "column")), "\n", sep = "")
  invisible(x)
}

#' This is where a formula would take them for its `data`
#' @export
#' @noRd
as.data.frame.chunked_data <- function(x, ...) {
  fail("Data in chunks is no data frame, and takes no formula. Call `model.matrix()` in `reader`, ",
       "and give the chunks as `x`.")
}

#' Whatever takes chunks for rows is stopped here, before it can compute with NULL
#' @export
#' @noRd
`$.chunked_data` <- function(x, name) {
  if (name %in% c("x", "y", "weights", "offset")) fail_without_rows("This", x)
  .subset2(x, name)
}

#' @param data Any object.
#' @noRd
is_chunked <- function(data) inherits(data, "chunked_data")

#' @param data Rows, Gram statistics or chunks.
#' @noRd
holds_rows <- function(data) !inherits(data, c("gram_statistics", "chunked_data"))

#' @param chunks A list or vector.
#' @noRd
chunk_names <- function(chunks) {
  names <- names(chunks)
  if (is.null(names)) {
    names <- vapply(chunks, function(chunk) if (is.character(chunk)) chunk[1] else "", "")
  }
  paste0("chunk ", seq_along(chunks), ifelse(nzchar(names), paste0(" (", names, ")"), ""))
}

#' What the reader gives: an input, Gram statistics, or NULL if it has no rows
#' @param chunk Any object.
#' @param reader A function.
#' @param extra A list of its further arguments.
#' @noRd
read_chunk <- function(chunk, reader, extra) {
  given <- do.call(reader, c(list(chunk), extra), quote = TRUE)
  if (inherits(given, "gram_statistics")) return(given)
  if (!is.list(given) || !setequal(setdiff(names(given), c("weights", "offset")), c("x", "y"))) {
    fail("`reader` must return Gram statistics, or a list of `x`, `y` and perhaps `weights` and ",
         "`offset`.", if (is.list(given) && !is.null(names(given))) {
           paste0(" It has ", quoted(names(given)), ".")
         })
  }
  if (NROW(given[["y"]]) == 0 && NROW(given[["x"]]) == 0) return(NULL)
  new_input(given[["x"]], given[["y"]], given[["weights"]], given[["offset"]], TRUE)
}

#' One pass: the merged values of some work on each chunk in use. Its errors have the class
#' `l1path_pass_error`.
#' @param data Chunks.
#' @param work A function of what `read_chunk()` gives, the chunk's `place` and the `shared`
#'   arguments. The place is a list of its `number`, `name`, `cell` and `fingerprint`.
#' @param show A function of a few words on how far the pass is, or NULL.
#' @inheritParams reduce_work
#' @noRd
over_chunks <- function(data, work, merge, shared, show = NULL) {
  names <- chunk_names(data$chunks)
  places <- lapply(data$used, function(i) {
    list(chunk = data$chunks[[i]], number = i, name = names[i], cell = data$cells[i],
         fingerprint = data$fingerprints[i])
  })
  withCallingHandlers(
    reduce_work(places, work_on_chunk, merge,
                c(list(reader = data$reader, extra = data$extra, step = work), shared),
                paste("Reading", names[data$used]), show),
    error = function(e) stop(`class<-`(e, union("l1path_pass_error", class(e))))
  )
}

#' @param place,step The `place` and the `work` of `over_chunks()`.
#' @inheritParams read_chunk
#' @param ... For `step`.
#' @noRd
work_on_chunk <- function(place, reader, extra, step, ...) {
  step(read_chunk(place$chunk, reader, extra), place[names(place) != "chunk"], ...)
}

#' Text that changes with any value in the rows, but not with their order
#' @param input An input whose x has been checked.
#' @param design Its design.
#' @noRd
fingerprint <- function(input, design) {
  y <- plain_response(input$y, "y", design$dim[1], "row of `x`")
  labels <- if (is.factor(y) || is.character(y)) sort(unique(as.character(y)), method = "radix")
  if (!is.null(labels)) y <- match(as.character(y), labels)
  parts <- Filter(length, list(y = y, weights = input$weights, offset = input$offset))
  beside <- Map(function(part, arg) {
    part <- as_dense(if (is_exact(part)) to_double(part) else part, arg)
    check_length(nrow(part), arg, design$dim[1], "row")
    new_design("dense", part)
  }, parts, names(parts))
  text <- utf8ToInt(enc2utf8(paste(c("", design$names, labels, colnames(y)), collapse = "\n")))
  paste(core_fingerprint(c(list(design), beside), core_options()),
        core_fingerprint(list(new_design("dense", rbind(as.double(text)))), core_options()))
}

#' The rows with weight of a chunk that has been surveyed; NULL if there are none
#' @param input What `read_chunk()` gives.
#' @param place As for `over_chunks()`.
#' @param family A list from `new_family()`.
#' @param witnesses The rows of `surveyed_chunks()`, which know the classes.
#' @noRd
chunk_rows <- function(input, place, family, witnesses) {
  is_input <- !is.null(input) && !inherits(input, "gram_statistics")
  design <- if (is_input) design_in_mode(as_design(input$x, "x"), "x", FALSE)
  if (!identical(if (is_input) fingerprint(input, design) else "", place$fingerprint)) {
    fail("`reader` returned other rows than the first time. It must give the same ones in each ",
         "pass, so it may draw no random numbers, and the files may not change.")
  }
  if (!is_input) return(NULL)
  input$x <- design$data
  rows <- with_all_classes(input, family, witnesses$classes)
  rows["floor"] <- list(witnesses$floor)
  if (is.null(rows$weights) || all(rows$weights > 0)) return(rows)
  if (any(rows$weights > 0)) subset_rows(rows, which(rows$weights > 0))
}

#' A chunk alone may lack some of the classes, and would number them in its own way
#' @inheritParams chunk_rows
#' @param classes Character, or NULL.
#' @noRd
with_all_classes <- function(input, family, classes) {
  by_class <- family$predictors(list(classes = classes)) > 1
  y <- plain_response(input$y, "y", NROW(input$x), "row of `x`")
  is_labelled <- is.factor(y) || is.character(y)
  if (is.null(family$classify) || !by_class && !is_labelled) return(family$read(input, FALSE))
  input$y <- if (is.factor(y)) as.character(y) else y
  family_rows(input, function(y, arg) {
    replace(family$read_new(y, arg, classes), "classes", list(classes))
  }, by_class)
}
