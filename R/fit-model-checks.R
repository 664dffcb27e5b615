# From the user's data and options to a model.

stop_options <- c("min_lambda", "min_lambda_ratio", "max_l1_norm", "min_discrepancy", "max_nonzero",
                  "max_nodes")
term_options <- c("nonnegative", "ridge", "equality", "lower", "upper")
grid_options <- c("lambda", "nlambda", "tol")
run_options <- c("stop_when", "collect", "keep_path", "threads", "verbose")
model_options <- c(stop_options, term_options, grid_options, run_options, "family", "ties",
                   "penalty_weights", "groups", "group_weights", "alpha", "standardize",
                   "keep_data", "exact", "D")

#' The user's data and options as a model
#' @param input A list from `new_input()`.
#' @param options A list from `with_our_names()`.
#' @param family A list from `new_family()`.
#' @param measure Character, the measure of cross-validation, or NULL outside it.
#' @noRd
check_model <- function(input, options, family, measure = NULL) {
  options <- options_beside_differences(options)
  flag <- function(name) !name %in% names(options) || check_flag(options[[name]], name)
  is_by_fit <- is_standardized_by_fit(options[["standardize"]], input, family)
  standardize <- is_by_fit || flag("standardize")
  keep_data <- flag("keep_data")
  options <- Filter(Negate(is.null), options)
  options$groups <- groups_asked(options, family)
  chosen <- function(names) options[names(options) %in% names]
  exact <- resolve_exact(options[["exact"]], input[c("x", "y", "weights", "offset")], options)
  alpha <- check_alpha(options[["alpha"]], if (is.null(measure)) 1)
  grid <- do.call(new_grid, chosen(grid_options))
  cause <- grid_cause(options, family, alpha, measure)
  if (is.na(cause)) grid <- NULL else refuse_path_options(options, exact, cause)
  data <- model_data(input, family, exact, input$intercept || standardize)
  if (standardize && exact) {
    fail("Standardizing takes square roots, so exact mode needs `standardize = FALSE`.")
  }
  size <- data_size(data)
  if (size$n == 0) fail("`weights` are all zero.")
  flaw <- family$flaw(witnesses_of(data))
  if (!is.null(flaw)) fail("`", input$y_name, "` ", flaw)
  blueprint <- input$blueprint
  if (!keep_data && !is.null(blueprint)) {
    blueprint <- blueprint_without_data(blueprint, input$source$count)
  }
  layout <- list(size$cols, size$names, exact, groups = blueprint$groups)
  weighting <- new_weighting(chosen(c("penalty_weights", "penalty.factor", "exclude")), input,
                             blueprint$groups)
  groups <- check_groups(options[["groups"]], options[["group_weights"]], is_by_fit, size$cols,
                         size$names, blueprint$groups)
  terms <- do.call(check_terms, c(layout, chosen(term_options)))
  model <- new_model(
    data, with_groups(terms, groups, family$predictors(data), names(options)),
    intercept = input$intercept && family$has_intercept, standardize = standardize,
    stops = model_stops(chosen(c(stop_options, "dfmax")), exact, size, grid),
    run = do.call(new_run, chosen(run_options)), keep_data = keep_data, blueprint = blueprint,
    needs_offset = input$needs_offset, has_default_ratio = is.null(options[["min_lambda_ratio"]]),
    grid = grid, alpha = alpha, family = family$name, ties = family$ties,
    family_object = family$object, weighting = if (!weighting$is_fixed) weighting
  )
  model_with_differences(with_weights_for_data(model, weighting), options, cause)
}

#' @param given A list of some of the `stop_options`, and perhaps `dfmax`.
#' @param exact Logical.
#' @param size A list from `data_size()`.
#' @inheritParams new_model
#' @noRd
model_stops <- function(given, exact, size, grid) {
  if (is.null(given[["min_lambda_ratio"]])) {
    given$min_lambda_ratio <- default_ratio(size, !is.null(grid))
  }
  stops <- do.call(new_stops, c(list(exact), given[names(given) != "dfmax"]))
  # glmnet stops at the first point with more columns than that, however many classes use each.
  stops$counts_columns <- !is.null(given[["dfmax"]])
  if (stops$counts_columns) stops$max_nonzero <- to_double(given$dfmax) + 1
  is_spaced <- !is.null(grid) && is.null(grid[["lambda"]])
  if (is_spaced && stops$min_lambda_ratio == 0 && stops$min_lambda == 0) {
    fail("`min_lambda_ratio` must be above 0 on a grid, which is evenly spaced in the logarithm. ",
         "Put 0 in `lambda`, or give it to `coef()`.")
  }
  stops
}

#' Rows, or Gram statistics
#' @inheritParams check_model
#' @param exact,needs_means Logical.
#' @noRd
model_data <- function(input, family, exact, needs_means) {
  if (is_chunked(input$x)) {
    if (is.null(input$x$sums)) fail("Only `lasso()` and `cv_lasso()` take data in chunks.")
    return(input$x)
  }
  if (!inherits(input$x, "gram_statistics")) return(family$read(input, exact))
  if (!family$is_least_squares) fail_without_rows(paste0("`family = \"", family$name, "\"`"))
  if (!is.null(input$y) || !is.null(input$weights)) {
    fail("`y` and `weights` must be left out: the statistics in `x` already hold them.")
  }
  if (!is.null(input$offset)) {
    fail("`offset` cannot be applied to Gram statistics: subtract it from y before summarizing.")
  }
  if (is.na(input$x$n)) fail("`x` lacks the number of rows: give `n` to `gram_from_products()`.")
  if (needs_means && !input$x$has_sums) {
    fail("An intercept and standardizing need the means: give `x_sums` and `y_sum` to ",
         "`gram_from_products()`, or set `intercept` and `standardize` to FALSE.")
  }
  gram_in_mode(input$x, exact)
}
